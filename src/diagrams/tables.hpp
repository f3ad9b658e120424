// The containers on the hot paths of all diagram algorithms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/memory.hpp"

namespace sojourn::diagrams {

inline std::uint64_t pack(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32U | low; }

/// Folds a word into a hash.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  const std::uint64_t product = (hash ^ word ^ word >> 29U) * 0x9e3779b97f4a7c15U;
  return product ^ product >> 32U;
}

/// Copies of arrays that never move.
template <class T>
class Arena {
 public:
  const T* copy(std::span<const T> items) {
    if (chunks_.empty() || chunks_.back().capacity() - chunks_.back().size() < items.size()) {
      chunks_.emplace_back().reserve(std::max(items.size(), std::clamp(size_, kSmallestChunk, kLargestChunk)));
    }
    LargeArray<T>& chunk = chunks_.back();
    chunk.insert(chunk.end(), items.begin(), items.end());
    size_ += items.size();
    return chunk.data() + (chunk.size() - items.size());
  }
  std::size_t size() const { return size_; }

 private:
  static constexpr std::size_t kSmallestChunk = 256;
  static constexpr std::size_t kLargestChunk = std::size_t{1} << 20U;

  std::vector<LargeArray<T>> chunks_;
  std::size_t size_ = 0;
};

/// A hash map with open addressing. No key has all its bits set. Insertions move the values.
template <class Value>
class FlatMap {
 public:
  const Value* find(std::uint64_t key) const {
    const Slot& slot = slots_[position(key)];
    return slot.key == key ? &slot.value : nullptr;
  }
  /// Returns false, and changes nothing, if the key is there already.
  bool insert(std::uint64_t key, const Value& value) {
    Slot& slot = slots_[position(key)];
    if (slot.key == key) return false;
    slot = {key, value};
    if (2 * ++size_ > slots_.size()) grow();
    return true;
  }
  /// The value of a key, computed on the first request. `compute` may use the map.
  template <class Compute>
  Value remember(std::uint64_t key, const Compute& compute) {
    if (const Value* known = find(key)) return *known;
    const Value value = compute();
    insert(key, value);
    return value;
  }

 private:
  static constexpr std::uint64_t kVacant = ~std::uint64_t{0};
  struct Slot {
    std::uint64_t key = kVacant;
    Value value{};
  };

  std::size_t position(std::uint64_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = mix(0, key) & mask;
    while (slots_[at].key != key && slots_[at].key != kVacant) at = (at + 1) & mask;
    return at;
  }
  void grow() {
    for (const Slot& slot : std::exchange(slots_, LargeArray<Slot>(2 * slots_.size()))) {
      if (slot.key != kVacant) slots_[position(slot.key)] = slot;
    }
  }

  LargeArray<Slot> slots_ = LargeArray<Slot>(16);
  std::size_t size_ = 0;
};

/// Finds the id of an object by its content, which is kept elsewhere. Ids are positive.
class UniqueTable {
 public:
  /// The id for which `matches(id)` holds, or else the one that `create()` returns.
  template <class Matches, class Create>
  std::uint32_t intern(std::uint64_t hash, const Matches& matches, const Create& create) {
    const auto tag = static_cast<std::uint32_t>(hash);
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = tag & mask;
    for (; slots_[at].id != 0; at = (at + 1) & mask) {
      if (slots_[at].tag == tag && matches(slots_[at].id)) return slots_[at].id;
    }
    const std::uint32_t id = create();
    slots_[at] = {tag, id};
    if (3 * ++size_ > 2 * slots_.size()) rebuild(2 * slots_.size(), [](std::uint32_t) { return true; });
    return id;
  }
  template <class Keep>
  void retain(const Keep& keep) {
    rebuild(slots_.size(), keep);
  }
  std::size_t size() const { return size_; }

 private:
  struct Slot {
    std::uint32_t tag = 0;
    std::uint32_t id = 0;
  };

  template <class Keep>
  void rebuild(std::size_t capacity, const Keep& keep) {
    size_ = 0;
    for (const Slot& slot : std::exchange(slots_, LargeArray<Slot>(capacity))) {
      if (slot.id == 0 || !keep(slot.id)) continue;
      std::size_t at = slot.tag & (capacity - 1);
      while (slots_[at].id != 0) at = (at + 1) & (capacity - 1);
      slots_[at] = slot;
      ++size_;
    }
  }

  LargeArray<Slot> slots_ = LargeArray<Slot>(256);
  std::size_t size_ = 0;
};

}  // namespace sojourn::diagrams
