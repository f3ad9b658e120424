#include "solvers/swept_system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "ranks/share.hpp"
#include "solvers/bicgstab.hpp"

namespace sojourn::solvers {
namespace {

constexpr int kTrialSweeps = 3;
/// What an entry of a product can lose to underflow, at most.
constexpr double kFlushed = 1e-298;

}  // namespace

std::uint64_t correct(const SweptSystem& system, Vector residual, Span x, double most_sweeps,
                      const std::function<double(double)>& goal, Run& run, SavedGuess* saved) {
  Vector swept(x.size());
  matrix::Sweep first = system.how;
  first.b = residual;
  system.matrix.sweep(swept, first);
  residual = Vector();
  const double start = greatest_magnitude(swept);

  std::uint64_t sweeps = 1;
  const auto apply = [&](ConstSpan in, Span out) {
    std::ranges::copy(in, out.begin());
    system.matrix.sweep(out, system.how);
#pragma omp simd
    for (std::size_t i = 0; i < in.size(); ++i) out[i] = in[i] - out[i];
    for (std::size_t i = 0; i < system.border.size(); ++i) out[i] += system.border[i] * in[0];
    ++sweeps;
  };
  Bicgstab method(apply, std::move(swept));
  double milestone = start;
  std::uint64_t milestone_at = 0;
  while (static_cast<double>(sweeps) < most_sweeps && method.step(x) &&
         method.residual() > std::max(goal(start), start * 1e-15)) {
    run.poll([&] { return fmt::format("BiCGStab, sweep {}, residual {:.1e}", sweeps, method.residual()); });
    if (saved != nullptr) saved->offer(sweeps);
    if (method.residual() < milestone / 10) {
      milestone = method.residual();
      milestone_at = sweeps;
    }
    if (static_cast<double>(sweeps - milestone_at) > system.patience) break;
  }
  return sweeps;
}

double greatest_magnitude(ConstSpan x) {
  double greatest = 0;
  double sum = 0;
#pragma omp simd reduction(max : greatest) reduction(+ : sum)
  for (std::size_t i = 0; i < x.size(); ++i) {
    greatest = std::max(greatest, std::abs(x[i]));
    sum += x[i];
  }
  return std::isnan(sum) ? std::numeric_limits<double>::infinity() : greatest;
}

Residual::Residual(const matrix::RateMatrix& matrix, ConstSpan exit_rates, ConstSpan b, ConstSpan x, double rounding)
    : values(x.size()), errors(x.size()) {
  std::ranges::transform(x, values.begin(), [](double value) { return std::abs(value); });
  matrix.multiply(values, errors, 1, exit_rates);
  matrix.multiply(x, values, 1, {});
  for (std::size_t i = 0; i < x.size(); ++i) {
    values[i] += b[i] - exit_rates[i] * x[i];
    errors[i] = rounding * (errors[i] + std::abs(b[i])) + kFlushed;
  }
}

matrix::Order better_order(const matrix::RateMatrix& matrix, ConstSpan b, double discount) {
  // Iterates rise towards the solution, so the greater sum is the closer one.
  Vector values(matrix.size());
  const auto headway = [&](matrix::Order order) {
    std::ranges::fill(values, 0);
    for (int sweep = 0; sweep < kTrialSweeps; ++sweep)
      matrix.sweep(values, {.order = order, .b = b, .discount = discount});
    return matrix.share().sum(std::reduce(values.begin(), values.end()));
  };
  const double ascending = headway(matrix::Order::kAscending);
  return ascending > headway(matrix::Order::kDescending) ? matrix::Order::kAscending : matrix::Order::kDescending;
}

}  // namespace sojourn::solvers
