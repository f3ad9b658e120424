// BiCGStab on the equations of a backward matrix, with a Gauss-Seidel sweep for preconditioner.
#pragma once

#include <functional>
#include <limits>

#include "base/run.hpp"
#include "matrix/rate_matrix.hpp"
#include "solvers/saved_guess.hpp"

namespace sojourn::solvers {

/// (exit + discount) x - A x = b
struct SweptSystem {
  const matrix::RateMatrix& matrix;
  matrix::Sweep how;
  /// If given, x[0] times this is added to the left side after the sweep, which makes a closed chain's system regular.
  ConstSpan border;
  /// The sweeps that the residual may take to shrink tenfold.
  double patience = std::numeric_limits<double>::infinity();
};

/// Adds to x the solution for the right side `residual`. Stops when the swept residual is within goal(what it was at
/// first), at a breakdown, when patience runs out, or after `most_sweeps`. Returns the sweeps taken.
std::uint64_t correct(const SweptSystem& system, Vector residual, Span x, double most_sweeps,
                      const std::function<double(double)>& goal, Run& run, SavedGuess* saved = nullptr);

/// Infinite if an entry is not a number.
double greatest_magnitude(ConstSpan x);

/// b + A x - exit x, with a bound on the error of each entry if the matrix and b carry the relative error `rounding`.
struct Residual {
  Residual(const matrix::RateMatrix& matrix, ConstSpan exit_rates, ConstSpan b, ConstSpan x, double rounding);

  Vector values;
  Vector errors;
};

/// The direction of sweeps that makes more headway, for a right side that is not negative.
matrix::Order better_order(const matrix::RateMatrix& matrix, ConstSpan b, double discount = 0);

}  // namespace sojourn::solvers
