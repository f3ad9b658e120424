#include "elimination/state_table.hpp"

#include <utility>

#include "sojourn/error.hpp"

namespace sojourn::elimination {

[[gnu::noinline]] void StateTable::grow() {
  if (size_ >= kNoState / 8) throw GaveUp("over 500 million states are explicit at once; try another engine");
  const LargeArray<Slot> old = std::exchange(slots_, LargeArray<Slot>(2 * slots_.size()));
  mask_ = slots_.size() - 1;
  for (const Slot& entry : old) {
    if (entry.id == kNoState) continue;
    std::size_t slot = home_of(entry.hash);
    while (slots_[slot].id != kNoState) slot = (slot + 1) & mask_;
    slots_[slot] = entry;
  }
}

}  // namespace sojourn::elimination
