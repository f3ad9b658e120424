// Drives an iteration until the error of the reported means is within the tolerance.
#pragma once

#include <optional>

#include "matrix/jumps.hpp"
#include "solvers/estimate.hpp"
#include "solvers/iterate.hpp"
#include "solvers/stationary/iteration.hpp"
#include "solvers/stationary/profile.hpp"

namespace sojourn::solvers {

struct Target {
  const matrix::RateMatrix& chain;
  const matrix::MakeJumps& make_jumps;
  Functions functions;
  double tolerance;
  double stiffness;  ///< the chain's least rate over its greatest
  double patience;   ///< the number of sweeps that the method is worth
  int attempt = 1;   ///< tells its saved work from that of other methods on the same problem
};

/// Gives nothing if the method is too slow, or fails its check. Counts its steps in `effort`.
std::optional<std::vector<Estimate>> converge(Iteration& iteration, Iterate& iterate, const Target& target,
                                              Effort& effort, Run& run);

}  // namespace sojourn::solvers
