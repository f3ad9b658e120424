// Solves Poisson's equation, r + Q h = mean, on a hierarchy of ever smaller chains.
#pragma once

#include <memory>
#include <vector>

#include "base/run.hpp"
#include "matrix/rate_matrix.hpp"
#include "solvers/saved_guess.hpp"
#include "solvers/transient/small_flow.hpp"

namespace sojourn::solvers {

/// For chains with long drifts, across which single sweeps carry the solution only one step.
class PoissonLevels {
 public:
  /// A backward matrix of an irreducible chain. Both arguments must outlive this.
  PoissonLevels(const matrix::RateMatrix& chain, Run& run);

  static bool fits(const matrix::RateMatrix& chain, const Run& run);

  /// Adds to `potential` the h for r = `residual`. Stops when the residual has shrunk by this factor, at a breakdown,
  /// or after the work of `most_sweeps`. Returns the work in sweeps.
  std::uint64_t correct(Vector residual, Span potential, double shrink, double most_sweeps, SavedGuess& saved);

 private:
  struct Level {
    const matrix::RateMatrix* chain = nullptr;
    std::unique_ptr<matrix::RateMatrix> owned;
    Vector negated_exit_rates;
    int cycles = 1;  ///< for each one of the level before
    LargeArray<std::uint32_t> group_of;
    Vector shares;
    Vector rewards;  ///< less the mean so far
    Vector potential;
    Vector change;
  };

  void add_level(const matrix::RateMatrix& chain, ConstSpan exit_rates);
  static void smooth(Level& level);
  double approximate(std::size_t depth);
  double cycle(std::size_t depth);
  double solve_coarsest();

  Run& run_;
  std::vector<Level> levels_;
  SmallMatrix inverse_{0};  ///< of the coarsest system, in which the mean takes the place of the first potential
};

}  // namespace sojourn::solvers
