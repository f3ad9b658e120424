// Binary multi-terminal decision diagrams, with the reduction rule as a policy: Bryant's (1986) gives MTBDDs, and
// Minato's (1993) zero-suppressed ones. A diagram maps bit strings to 64-bit values.
// Invariant: no two nodes are equal, none can be collapsed, and a node's children are older than it is.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>
#include "base/memory.hpp"

namespace sojourn::diagrams {

using BinaryNode = std::uint32_t;
/// The terminal of value 0, and thus the function that is 0 everywhere.
inline constexpr BinaryNode kZeroTerminal = 0;
inline constexpr int kTerminalLevel = -1;

/// A skipped bit does not matter.
struct SkipEqual {
  static constexpr bool kSkippedBitsAreZero = false;
  /// The 1-child of a node that is left out in favour of its 0-child.
  static BinaryNode implied_high(BinaryNode low) { return low; }
};

/// A skipped bit must be 0.
struct SkipZero {
  static constexpr bool kSkippedBitsAreZero = true;
  static BinaryNode implied_high(BinaryNode /*low*/) { return kZeroTerminal; }
};

/// Level `i` tests bit `i % 64` of word `i / 64` of a key, and the highest level comes first.
template <class Rule>
class BinaryForest {
 public:
  struct Entry {
    const std::uint64_t* key;
    std::uint64_t value;
  };

  /// Only `read` and `assign` need keys.
  explicit BinaryForest(std::size_t key_words = 0);

  BinaryNode terminal(std::uint64_t value);
  BinaryNode node(int level, BinaryNode low, BinaryNode high);

  int level(BinaryNode node) const { return nodes_[node].level; }
  std::uint64_t value(BinaryNode terminal) const {
    return std::uint64_t{nodes_[terminal].children[1]} << 32 | nodes_[terminal].children[0];
  }
  /// What is left of a diagram if the bit of `level` is 0, and if it is 1. The diagram tests no higher level.
  std::array<BinaryNode, 2> cofactors(BinaryNode node, int level) const {
    return nodes_[node].level == level ? nodes_[node].children : std::array{node, Rule::implied_high(node)};
  }

  /// The values of consecutive keys, from `key` on. Their number is a power of two that divides the key.
  void read(BinaryNode root, const std::uint64_t* key, std::span<std::uint64_t> values) const;
  /// The diagram with some values replaced. The keys must ascend, so that those with a common prefix share the work.
  BinaryNode assign(BinaryNode root, std::span<const Entry> batch);

  /// Frees all nodes that the roots do not reach, and renumbers the others.
  void collect(std::span<BinaryNode> roots);
  std::size_t size() const { return nodes_.size(); }

 private:
  struct Node {
    int level;
    std::array<BinaryNode, 2> children;  ///< of a terminal: the halves of its value
    friend bool operator==(const Node&, const Node&) = default;
  };

  BinaryNode unique(const Node& node);
  std::size_t slot_of(const Node& node) const;
  void rebuild_table();
  void expand(BinaryNode root, int levels, std::uint64_t* values) const;
  BinaryNode assign_below(int above, BinaryNode root, std::span<const Entry> batch);

  std::size_t key_words_;
  LargeArray<Node> nodes_;
  LargeArray<BinaryNode> table_;  ///< open addressing; the zero terminal marks a free slot
};

}  // namespace sojourn::diagrams
