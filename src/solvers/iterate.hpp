// The vector of a stationary solver, for callers that have a guess at it or want it back.
#pragma once

#include <cstdint>
#include <limits>

#include "base/memory.hpp"

namespace sojourn::solvers {

/// In a whole distribution, smaller probabilities need only the absolute error that this one may have.
inline constexpr double kLeastProbability = 1e-20;

struct Iterate {
  /// In: positive numbers to start from, or none. Out: the distribution, times some factor.
  Vector x;
  /// In: how far the start is thought to be from the solution. It is checked. Out: how far it was.
  double miss = std::numeric_limits<double>::infinity();
  /// The contraction that the stopping rule saw when it last ran in full, on this chain or a similar one.
  double rate = 0;
  /// The most by which the way still to go exceeds a step. In: what to allow for. Out: what was seen after the
  /// disturbance; infinite if the first method did not come back at once.
  double reach = 0;
  /// In: the caller vouches that `reach` covers every mode. Out: the start was indeed not disturbed.
  bool is_trusted = false;
  /// After this many iterations the start is dropped.
  std::uint64_t patience = UINT64_MAX;
  /// Whether each probability must meet the tolerance, and not only the means.
  bool entrywise = false;
  double least = kLeastProbability;  ///< what stands for kLeastProbability here
  /// Out: the iteration has failed because a barrier lies beyond the range of doubles, as any other would.
  bool is_out_of_range = false;
};

}  // namespace sojourn::solvers
