// An open-addressed table that gives packed states small numbers, and reuses those of erased states.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/memory.hpp"
#include "elimination/state_layout.hpp"

namespace sojourn::elimination {

using StateId = std::uint32_t;
inline constexpr StateId kNoState = std::numeric_limits<StateId>::max();

class StateTable {
 public:
  explicit StateTable(std::size_t words) : words_(words), slots_(kFirstSlots) {}

  /// The result of a search: the state's number, or where `insert` will put it.
  struct Position {
    StateId id;
    std::uint32_t hash;
    std::size_t slot;
  };

  Position find(Packed state) const {
    const std::uint32_t hash = hash_of(state);
    std::size_t slot = home_of(hash);
    for (; slots_[slot].id != kNoState; slot = (slot + 1) & mask_) {
      if (slots_[slot].hash == hash && same_state(state, (*this)[slots_[slot].id], words_)) break;
    }
    return {slots_[slot].id, hash, slot};
  }

  /// Adds a state that `find` has just missed.
  StateId insert(Packed state, const Position& position) {
    const StateId id = hold(state);
    slots_[position.slot] = {position.hash, id};
    if (kSlotsPerState * size_ > mask_) grow();
    return id;
  }

  /// Gives a number to a state that nobody will search for. It is taken back by `release`.
  StateId hold(Packed state) {
    auto id = static_cast<StateId>(size_++);
    if (!unused_.empty()) {
      id = unused_.back();
      unused_.pop_back();
    } else if (size_ * words_ > keys_.size()) {
      keys_.resize(2 * size_ * words_);
    }
    copy_state(state, &keys_[id * words_], words_);
    return id;
  }

  void release(StateId id) {
    unused_.push_back(id);
    --size_;
  }

  /// The number of the state, which is added if it is new.
  StateId number(Packed state) {
    const Position position = find(state);
    return position.id == kNoState ? insert(state, position) : position.id;
  }

  void erase(StateId id) {
    std::size_t gap = home_of(hash_of((*this)[id]));
    while (slots_[gap].id != id) gap = (gap + 1) & mask_;
    // Later entries move up, so that no search stops short of them.
    for (std::size_t slot = (gap + 1) & mask_; slots_[slot].id != kNoState; slot = (slot + 1) & mask_) {
      if (((slot - home_of(slots_[slot].hash)) & mask_) < ((slot - gap) & mask_)) continue;
      slots_[gap] = slots_[slot];
      gap = slot;
    }
    slots_[gap] = {};
    release(id);
  }

  /// Takes time in proportion to the states held.
  void clear() {
    if (slots_.size() > std::max(kFirstSlots, 16 * size_)) slots_.resize(kFirstSlots);
    std::ranges::fill(slots_, Slot{});
    mask_ = slots_.size() - 1;
    unused_.clear();
    size_ = 0;
  }

  /// Valid until the next insertion.
  Packed operator[](StateId id) const { return &keys_[id * words_]; }
  std::size_t size() const { return size_; }

 private:
  static constexpr std::size_t kFirstSlots = 128;
  static constexpr std::size_t kSlotsPerState = 3;

  struct Slot {
    std::uint32_t hash = 0;
    StateId id = kNoState;
  };

  std::uint32_t hash_of(Packed state) const {
    Word hash = state[0] * 0x9E3779B97F4A7C15;
    for (std::size_t word = 1; word < words_; ++word) hash = ((hash ^ hash >> 29) + state[word]) * 0x9E3779B97F4A7C15;
    return static_cast<std::uint32_t>(hash >> 32);
  }

  // The leading bits of a product are the well-mixed ones.
  std::size_t home_of(std::uint32_t hash) const { return hash * (mask_ + 1) >> 32; }

  void grow();

  std::size_t words_;
  LargeArray<Slot> slots_;
  std::size_t mask_ = kFirstSlots - 1;
  std::size_t size_ = 0;
  LargeArray<Word> keys_;
  std::vector<StateId> unused_;
};

}  // namespace sojourn::elimination
