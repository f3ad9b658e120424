// Whole distributions. Each probability meets the relative tolerance, or has the error that kLeastProbability would.
// All throw GaveUp where they cannot do that.
#pragma once

#include <functional>

#include "base/run.hpp"
#include "matrix/jumps.hpp"
#include "matrix/rate_matrix.hpp"
#include "solvers/iterate.hpp"

namespace sojourn::solvers {

struct Accuracy {
  double tolerance = 0;
  double least = kLeastProbability;
};

/// Of a forward matrix over a closed, strongly connected set of states.
Vector stationary_distribution(const matrix::RateMatrix& chain, Accuracy accuracy, Run& run,
                               const matrix::MakeJumps& make_jumps = {});

/// The long-run share of time in each state of any chain. Row i of `rates` holds the rates from state i to others.
Vector limit_distribution(const matrix::SparseRows& rates, ConstSpan start, Accuracy accuracy, Run& run);

struct Evolution {
  const matrix::RateMatrix& chain;  ///< forward, over a closed set of states
  ConstSpan self_loops;             ///< the probabilities of staying, in discrete time; empty in continuous time
  double time = 0;
  /// Asked for only if the time is long, as the steps may end once they have arrived there.
  std::function<Vector(Accuracy)> limit;
};

/// The number of products with the matrix that `transient_distribution` takes at most, roughly.
double steps_of(const Evolution& evolution);
Vector transient_distribution(const Evolution& evolution, Vector start, double tolerance, Run& run);

}  // namespace sojourn::solvers
