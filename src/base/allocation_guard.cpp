#include "base/allocation_guard.hpp"

#include <algorithm>
#include <utility>

namespace sojourn {
namespace {

// An allocator has no other way to the run that it works for.
thread_local const AllocationGuard* innermost_guard = nullptr;

}  // namespace

AllocationGuard::AllocationGuard(const Run& run, std::size_t states)
    : run_(&run), states_(std::max<std::size_t>(states, 1)), outer_(std::exchange(innermost_guard, this)) {}

AllocationGuard::AllocationGuard(const Run& run) : run_(&run), outer_(std::exchange(innermost_guard, this)) {}

AllocationGuard::AllocationGuard() : outer_(std::exchange(innermost_guard, this)) {}

AllocationGuard::~AllocationGuard() { innermost_guard = outer_; }

// A vector over the states is filled at once. Any other array may be growing, and then fills only half of its room.
void AllocationGuard::admit(std::size_t bytes) {
  const AllocationGuard* guard = innermost_guard;
  if (guard == nullptr || guard->run_ == nullptr) return;
  if (guard->states_ == 0) return guard->run_->require_memory(bytes, "a growing table of states");
  const bool is_vector = bytes % guard->states_ == 0;
  guard->run_->require_memory(is_vector ? bytes : bytes / 2, is_vector ? "a further vector" : "a table of the solver");
}

}  // namespace sojourn
