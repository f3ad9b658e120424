// For each reachable state, how many firings of other states lead to it, or that paths end there.
//
// The counts live in a zero-suppressed multi-terminal diagram, whose terminals hold a byte for each of eight
// neighbouring states. Pages of 64 states that are in use sit in a table, which is merged into the diagram in one
// sorted batch when it is full.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/memory.hpp"
#include "diagrams/binary_forest.hpp"
#include "elimination/state_table.hpp"

namespace sojourn::elimination {

enum class Fate : std::uint8_t { kGoal = 1, kDeadEnd, kContinues };

class PredecessorCounts {
 public:
  struct Entry {
    Fate fate;
    std::uint64_t arrivals;  ///< only if paths continue
  };

  explicit PredecessorCounts(std::size_t words);

  /// Counts one more firing into the state, and returns whether it is the first.
  bool arrive(Packed state) {
    std::uint8_t& code = code_of(state);
    changed_ = true;
    if (code == 0) {
      code = kOneArrival;
      return true;
    }
    if (code == kSaturated) {
      add_excess(state);
    } else if (code >= kOneArrival) {
      ++code;
    }
    return false;
  }

  void end_paths_at(Packed state, Fate fate);

  /// The state must have been reached.
  Entry at(Packed state) {
    const std::uint64_t code = code_of(state);
    if (code < kOneArrival) return {static_cast<Fate>(code), 0};
    return {Fate::kContinues, code - kOneArrival + 1 + (code == kSaturated ? excess_of(state) : 0)};
  }

  /// Moves all pages into the diagram, and frees its unused nodes.
  void finish();
  std::size_t nodes() const { return forest_.size(); }

 private:
  static constexpr Word kPageStates = 64;
  static constexpr std::size_t kPageTerminals = kPageStates / sizeof(Word);
  static constexpr std::uint8_t kOneArrival = static_cast<std::uint8_t>(Fate::kContinues);
  static constexpr std::uint8_t kSaturated = 255;
  static constexpr int kRecentBits = 9;

  using Page = std::array<std::uint8_t, kPageStates>;

  /// A page that was used lately. Only states of one word have such shortcuts.
  struct Recent {
    Word number = ~Word{0};
    std::size_t page = 0;
  };

  std::uint8_t& code_of(Packed state) {
    const Word number = state[0] / kPageStates;
    const Word place = state[0] % kPageStates;
    Recent& recent = recent_[leading_hash(number, kRecentBits)];
    if (recent.number == number) return pages_[recent.page][place];
    const StateId page = page_of(state);
    if (words_ == 1) recent = {number, page};
    return pages_[page][place];
  }

  StateId page_of(Packed state);
  StateId load_page();
  void merge_pages();
  void write_back();
  void add_excess(Packed state);
  std::uint64_t excess_of(Packed state) const;

  diagrams::BinaryForest<diagrams::SkipZero> forest_;
  diagrams::BinaryNode root_ = diagrams::kZeroTerminal;
  std::size_t live_nodes_ = 0;

  std::size_t words_;
  std::vector<Word> key_;  ///< of the first terminal of a page
  StateTable cached_;
  LargeArray<Page> pages_;
  std::array<Recent, 1 << kRecentBits> recent_;
  bool changed_ = false;

  /// The few states with more arrivals than a byte can count.
  StateTable crowded_;
  std::vector<std::uint64_t> excess_;
};

}  // namespace sojourn::elimination
