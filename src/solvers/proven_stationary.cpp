// Elimination has a bound of its own. Where it is dear, Poisson's equation r + Q h = mean is solved for h instead.
// Invariant: the stationary distribution annihilates Q, so for any h at all, the mean of r lies between the least and
// the greatest entry of r + Q h (Odoni 1969).
#include "solvers/proven_stationary.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "sojourn/error.hpp"
#include "solvers/bicgstab.hpp"
#include "solvers/direct.hpp"
#include "solvers/open_chain.hpp"
#include "solvers/poisson/poisson_levels.hpp"
#include "solvers/swept_system.hpp"

namespace sojourn::solvers {
namespace {

using Means = std::optional<std::vector<Estimate>>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::size_t kProvenDirectly = 5000;
constexpr double kMargin = 0.01;
constexpr double kMostShrinking = 1e-13;
constexpr double kSweepsBeforeLevels = 300;
constexpr double kPatienceBeforeLevels = 36;
/// In multiplications: some minutes of work.
constexpr double kLastProofBudget = 1e11;

/// A restart is fruitless if it does not narrow the bounds by `least_gain`.
struct Restarts {
  double least_gain;
  int most_fruitless;  ///< in a row
};
constexpr Restarts kPersistent{2, 3};
constexpr Restarts kHasty{1000, 0};

class Proof {
 public:
  Proof(const matrix::RateMatrix& chain, std::span<const matrix::StateFunction* const> functions, double tolerance,
        double rounding, Run& run)
      : chain_(chain), functions_(functions), tolerance_(tolerance), rounding_(rounding), run_(run) {}

  const Effort& effort() const { return effort_; }

  Means directly(double budget) {
    if (3 * matrix::stored_bytes(chain_) > run_.memory_left()) return std::nullopt;
    double error = 0;
    const auto masses = stationary_directly(chain_.to_rows(), budget, run_, &error);
    if (!masses) return std::nullopt;
    // The masses are ratios of sums of products, with one factor from each row.
    error += 4 * static_cast<double>(chain_.size()) * rounding_;
    std::vector<Estimate> means(functions_.size());
    for (std::size_t index = 0; index < means.size(); ++index) {
      const Vector values = functions_[index]->to_vector();
      for (std::size_t state = 0; state < values.size(); ++state) {
        const Wide term = (*masses)[state] * values[state];
        means[index] = {means[index].value + term, means[index].error + abs(term) * error};
      }
    }
    effort_.method = name_of(Solver::kDirect);
    return means;
  }

  /// With `patience`, it gives up when that many sweeps have not cut the residual tenfold.
  Means iteratively(double most_sweeps, double patience = kInfinity) {
    run_.require_memory((Bicgstab::kVectors + 5) * sizeof(double) * chain_.size(), "the proof");
    const Vector ones(chain_.size(), 1);
    const matrix::Order order = better_order(chain_, ones);
    Vector border(chain_.size());
    chain_.sweep(border, {.order = order, .b = ones});
    border = Scaled(border, 1).values;
    const auto correction = [&](Vector residual, Span potential, double shrink, double sweeps_left, SavedGuess& saved) {
      // The swept residual understates the true one in fast states, so it is driven well below what is needed.
      const auto goal = [&](double start) { return start * std::max(shrink * kMargin, kMostShrinking); };
      return correct({chain_, {.order = order}, border, patience}, std::move(residual), potential, sweeps_left, goal,
                     run_, &saved);
    };
    return by_potentials(most_sweeps, correction, patience < kInfinity ? kHasty : kPersistent);
  }

  Means by_levels(double most_sweeps) {
    PoissonLevels levels(chain_, run_);
    const auto correction = [&](Vector residual, Span potential, double shrink, double sweeps_left, SavedGuess& saved) {
      return levels.correct(std::move(residual), potential, std::max(shrink / 2, kMostShrinking), sweeps_left, saved);
    };
    return by_potentials(most_sweeps, correction, kPersistent);
  }

 private:
  /// Improves the potential, aiming at a residual smaller by the factor `shrink`. Returns the sweeps taken.
  using Correction =
      std::function<std::uint64_t(Vector residual, Span potential, double shrink, double most_sweeps, SavedGuess&)>;

  Means by_potentials(double most_sweeps, const Correction& correction, Restarts restarts) {
    std::vector<Estimate> means;
    means.reserve(functions_.size());
    for (const matrix::StateFunction* function : functions_) {
      means.push_back(bracket(function->to_vector(), most_sweeps, correction, restarts));
      if (!within(means.back(), tolerance_)) return std::nullopt;
    }
    effort_.method = name_of(Solver::kBicgstab);
    return means;
  }

  static Estimate range_of(const Residual& residual) {
    if (greatest_magnitude(residual.values) == kInfinity) return {0, kInfinity};
    double least = kInfinity;
    double greatest = -kInfinity;
    for (std::size_t i = 0; i < residual.values.size(); ++i) {
      least = std::min(least, residual.values[i] - 2 * residual.errors[i]);
      greatest = std::max(greatest, residual.values[i] + 2 * residual.errors[i]);
    }
    return {(least + greatest) / 2, (greatest - least) / 2};
  }

  Estimate bracket(const Vector& function, double most_sweeps, const Correction& correction, Restarts restarts) {
    const Vector exit_rates = exit_rates_of(chain_);
    Vector potential(function.size());
    const double last_sweep = static_cast<double>(effort_.iterations) + most_sweeps;
    SavedGuess saved(fmt::format("potential.1/{}", ++brackets_), potential, effort_.iterations, run_);
    Estimate best{0, kInfinity};
    for (int fruitless = 0;;) {
      Residual residual(chain_, exit_rates, function, potential, rounding_);
      const Estimate mean = range_of(residual);
      fruitless = mean.error < best.error / restarts.least_gain ? 0 : fruitless + 1;
      if (mean.error < best.error) best = mean;
      const double sweeps_left = last_sweep - static_cast<double>(effort_.iterations);
      if (within(best, tolerance_) || fruitless > restarts.most_fruitless || sweeps_left <= 0 ||
          !mean.error.is_finite())
        return best;
      for (double& entry : residual.values) entry -= mean.value.to_double();
      residual.errors = Vector();
      const double needed = std::min((abs(mean.value) * tolerance_ / mean.error).to_double(), 0.1);
      effort_.iterations +=
          correction(std::move(residual.values), potential, needed * std::pow(kMargin, fruitless), sweeps_left, saved);
      saved.offer(0);
    }
  }

  const matrix::RateMatrix& chain_;
  std::span<const matrix::StateFunction* const> functions_;
  double tolerance_;
  double rounding_;
  Run& run_;
  Effort effort_;
  int brackets_ = 0;
};

}  // namespace

StationaryMeans proven_stationary_means(const matrix::RateMatrix& chain,
                                        std::span<const matrix::StateFunction* const> functions, double tolerance,
                                        double rounding, Run& run) {
  const Solver solver = run.options().solver;
  if (solver != Solver::kAuto && solver != Solver::kDirect && solver != Solver::kBicgstab) {
    run.warn("long-run values are proven only by the solvers direct and bicgstab; one of them is chosen automatically");
  }
  Proof proof(chain, functions, tolerance, rounding, run);
  const double sweep = product_cost(chain);
  const bool is_easy = chain.size() <= kProvenDirectly || 2 * chain.entries() <= 5 * chain.size();
  Means means;
  if (solver == Solver::kDirect) {
    means = proof.directly(kInfinity);
  } else if (solver == Solver::kBicgstab) {
    means = proof.iteratively(kLastProofBudget / sweep);
  } else {
    if (is_easy) means = proof.directly(2e7 + 50 * sweep);
    if (!means && PoissonLevels::fits(chain, run)) {
      means = proof.iteratively(kSweepsBeforeLevels, kPatienceBeforeLevels);
      if (!means) means = proof.by_levels(1500);
    }
    if (!means) means = proof.iteratively(1500);
    if (!means) means = proof.directly(1500 * sweep);
    if (!means) means = proof.iteratively(std::max(2e4, kLastProofBudget / 10 / sweep));
    if (!means) means = proof.directly(kLastProofBudget);
  }
  if (!means) throw GaveUp("the long-run value could not be proven; try a larger --tolerance, or leave out --certify");
  return {std::move(*means), proof.effort()};
}

}  // namespace sojourn::solvers
