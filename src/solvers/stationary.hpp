// Long-run means of an irreducible chain.
#pragma once

#include <span>
#include <vector>

#include "base/run.hpp"
#include "matrix/jumps.hpp"
#include "matrix/rate_matrix.hpp"
#include "matrix/state_function.hpp"
#include "solvers/estimate.hpp"
#include "solvers/iterate.hpp"

namespace sojourn::solvers {

struct StationaryMeans {
  std::vector<Estimate> means;  ///< one for each function
  Effort effort;
};

/// The mean of each function under the stationary distribution, to the relative `tolerance`, by the run's solver.
/// `chain` is a forward matrix over a closed, strongly connected set of states. A DTMC is treated as the CTMC with its
/// probabilities for rates, which has the same distribution, periodic or not.
/// Without `make_jumps`, the matrix is written out if random walks are needed. Throws GaveUp if the tolerance cannot be
/// met.
StationaryMeans stationary_means(const matrix::RateMatrix& chain,
                                 std::span<const matrix::StateFunction* const> functions, double tolerance, Run& run,
                                 const matrix::MakeJumps& make_jumps = {}, Iterate* iterate = nullptr);

}  // namespace sojourn::solvers
