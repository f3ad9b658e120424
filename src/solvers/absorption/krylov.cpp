// BiCGStab for absorption. A small residual alone says nothing about the error, so the expected number of jumps until
// absorption is solved for too, roughly.
// Invariant: if no equation is off by more than d per jump, no value is off by more than d times its expected jumps.
// Where all states earn, their earnings can stand in for the jumps, and the value bounds its own error.
#include "solvers/absorption/krylov.hpp"

#include <cmath>
#include <limits>

#include "solvers/bicgstab.hpp"
#include "solvers/swept_system.hpp"

namespace sojourn::solvers {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();
constexpr double kJumpsDefect = 0.4;
/// Where some jumps earn less than this share of what others do, the earnings are too fine a yardstick.
constexpr double kLeastEarningShare = 1e-5;
constexpr int kMostFruitlessRestarts = 3;

class KrylovSolver {
 public:
  KrylovSolver(const OpenChain& chain, matrix::Order order, double most_sweeps, Run& run)
      : chain_(chain), order_(order), most_sweeps_(most_sweeps), run_(run), exit_rates_(exit_rates_of(*chain.matrix)) {}

  Absorbed solve(ConstSpan earnings, const Wanted& wanted) {
    const Scaled scaled(earnings, std::ranges::max(exit_rates_));
    Vector x(earnings.size());
    Estimates estimates(wanted.states.size(), {0, kUnbounded});
    bound_by_earnings(scaled, wanted, x, estimates);
    if (!all_within(estimates, wanted.tolerance)) bound_by_jumps(scaled, wanted, x, estimates);
    return {std::move(estimates), {std::string(name_of(Solver::kBicgstab)), sweeps_}};
  }

 private:
  void bound_by_earnings(const Scaled& earnings, const Wanted& wanted, Span x, Estimates& estimates) {
    const auto [least, greatest] = range_per_jump(earnings.values);
    if (!(least > kLeastEarningShare * greatest)) return;
    const double defect =
        improve("by-earnings", x, earnings.values, earnings.values, [&] { return wanted.tolerance / 2; });
    if (!(defect < 1)) std::ranges::fill(x, 0);
    for (std::size_t i = 0; i < estimates.size() && defect < 1; ++i) {
      const Wide value = earnings.unit * x[wanted.states[i]];
      estimates[i] = {value, value * (defect / (1 - defect))};
    }
  }

  void bound_by_jumps(const Scaled& earnings, const Wanted& wanted, Span x, Estimates& estimates) {
    const Vector jumps = most_jumps(wanted);
    if (jumps.empty()) return;
    const double defect = improve("by-jumps", x, earnings.values, exit_rates_, [&] {
      double least = kUnbounded;
      for (std::size_t i = 0; i < jumps.size(); ++i) least = std::min(least, x[wanted.states[i]] / jumps[i]);
      return least * wanted.tolerance / 2;
    });
    for (std::size_t i = 0; i < jumps.size() && defect < kUnbounded; ++i)
      estimates[i] = {earnings.unit * x[wanted.states[i]], earnings.unit * defect * jumps[i]};
  }

  // Empty if no bound is found.
  Vector most_jumps(const Wanted& wanted) {
    Vector x(exit_rates_.size());
    const double slack = 1 - improve("jumps", x, exit_rates_, exit_rates_, [] { return kJumpsDefect; });
    if (!(slack > 0)) return {};
    Vector jumps(wanted.states.size());
    std::ranges::transform(wanted.states, jumps.begin(), [&](std::size_t state) { return x[state] / slack; });
    return jumps;
  }

  std::pair<double, double> range_per_jump(ConstSpan rates) const {
    std::pair<double, double> range{kUnbounded, 0};
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const double share = rates[i] / exit_rates_[i];
      range = {std::min(range.first, share), std::max(range.second, share)};
    }
    return range;
  }

  // Restarts from the true residual until the defect, in `units`, is within `goal()` or stops falling. Returns it.
  double improve(const std::string& name, Span x, ConstSpan earnings, ConstSpan units,
                 const std::function<double()>& goal) {
    const double least_unit = range_per_jump(units).first;
    SavedGuess saved("bicgstab.1/" + name, x, sweeps_, run_);
    double best = kUnbounded;
    for (int fruitless = 0;;) {
      Residual residual(*chain_.matrix, exit_rates_, earnings, x, chain_.rounding);
      sweeps_ += 2;
      if (greatest_magnitude(residual.values) == kUnbounded) return kUnbounded;
      double defect = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        defect = std::max(defect, (std::abs(residual.values[i]) + residual.errors[i]) / units[i]);
      }
      fruitless = defect < best / 2 ? 0 : fruitless + 1;
      best = std::min(best, defect);
      const double sweeps_left = most_sweeps_ - static_cast<double>(sweeps_);
      if (defect <= goal() || fruitless > kMostFruitlessRestarts || sweeps_left <= 0) return defect;
      residual.errors = Vector();
      sweeps_ += correct(
          {*chain_.matrix, {.order = order_}}, std::move(residual.values), x, sweeps_left,
          [&](double) { return std::min(goal(), defect) * least_unit / 4; }, run_, &saved);
      saved.offer(0);
    }
  }

  const OpenChain& chain_;
  matrix::Order order_;
  double most_sweeps_;
  Run& run_;
  Vector exit_rates_;
  std::uint64_t sweeps_ = 0;
};

}  // namespace

Absorbed absorb_by_bicgstab(const OpenChain& chain, ConstSpan earnings, const Wanted& wanted, matrix::Order order,
                            double most_sweeps, Run& run) {
  run.require_memory((Bicgstab::kVectors + 4) * sizeof(double) * earnings.size(), "BiCGStab");
  return KrylovSolver(chain, order, most_sweeps, run).solve(earnings, wanted);
}

}  // namespace sojourn::solvers
