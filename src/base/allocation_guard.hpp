// Holds large arrays to a run's memory limit before they are allocated, where no estimate has foreseen them.
#pragma once

#include <cstddef>

#include "base/run.hpp"

namespace sojourn {

/// While it lives, a LargeArray that would not fit throws GaveUp on this thread. The innermost guard counts.
class AllocationGuard {
 public:
  /// For work on vectors over so many states.
  AllocationGuard(const Run& run, std::size_t states);
  /// For work on tables that double, all of which is thrown away if it fails.
  explicit AllocationGuard(const Run& run);
  /// Guards nothing, for code that must not fail in the middle.
  AllocationGuard();
  ~AllocationGuard();
  AllocationGuard(const AllocationGuard&) = delete;
  AllocationGuard& operator=(const AllocationGuard&) = delete;

  /// Asked by `allocate_pages`.
  static void admit(std::size_t bytes);

 private:
  const Run* run_ = nullptr;
  std::size_t states_ = 0;  ///< for work on vectors
  const AllocationGuard* outer_;
};

}  // namespace sojourn
