// A W-cycle of aggregation multigrid (Notay 2012) as the preconditioner of BiCGStab. The mean is one more unknown: the
// coarsest chain finds it, and each level takes it off its rewards on the way back.
// Invariant: a cycle from zero is linear in the rewards, as BiCGStab needs.
#include "solvers/poisson/poisson_levels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "matrix/engines.hpp"
#include "solvers/bicgstab.hpp"
#include "solvers/open_chain.hpp"
#include "solvers/poisson/coarse_chain.hpp"
#include "solvers/swept_system.hpp"

namespace sojourn::solvers {
namespace {

constexpr std::size_t kSolvedDensely = 32;
/// A level gets two cycles if it has this many times fewer entries than the last one that did.
constexpr double kShrinkageForTwo = 3;
constexpr std::uint64_t kSweepsPerCycle = 10;
constexpr std::size_t kLevelVectors = 20;

SmallMatrix coarsest_system(const matrix::SparseRows& rates, ConstSpan exit_rates) {
  SmallMatrix system(rates.size());
  for (std::size_t state = 0; state < rates.size(); ++state) {
    system.at(state, state) = exit_rates[state];
    for (std::uint64_t entry = rates.starts[state]; entry < rates.starts[state + 1]; ++entry)
      system.at(state, rates.columns[entry]) = -rates.values[entry];
    system.at(state, 0) = 1;
  }
  return system;
}

}  // namespace

bool PoissonLevels::fits(const matrix::RateMatrix& chain, const Run& run) {
  return chain.size() < UINT32_MAX &&
         3 * matrix::stored_bytes(chain) + kLevelVectors * sizeof(double) * chain.size() < run.memory_left();
}

PoissonLevels::PoissonLevels(const matrix::RateMatrix& chain, Run& run) : run_(run) {
  matrix::SparseRows rates = chain.to_rows();
  Vector exit_rates = exit_rates_of(chain);
  add_level(chain, exit_rates);
  auto entries = static_cast<double>(rates.values.size());
  // Only underflow can keep a chain from shrinking.
  for (std::size_t before = SIZE_MAX; rates.size() > kSolvedDensely && rates.size() < before;) {
    run.poll([&] { return fmt::format("coarsening {} states", rates.size()); });
    before = rates.size();
    CoarseChain coarse(rates, exit_rates);
    levels_.back().group_of = std::move(coarse.group_of);
    levels_.back().shares = std::move(coarse.shares);
    rates = std::move(coarse.rates);
    exit_rates = std::move(coarse.exit_rates);
    auto owned = matrix::make_sparse_matrix(rates, exit_rates, run.threads());
    add_level(*owned, exit_rates);
    levels_.back().owned = std::move(owned);
    if (kShrinkageForTwo * static_cast<double>(rates.values.size()) > entries) continue;
    levels_.back().cycles = 2;
    entries = static_cast<double>(rates.values.size());
  }
  if (rates.size() <= kSolvedDensely) inverse_ = coarsest_system(rates, exit_rates).inverse();
}

void PoissonLevels::add_level(const matrix::RateMatrix& chain, ConstSpan exit_rates) {
  const std::size_t size = chain.size();
  Level& level = levels_.emplace_back(Level{.chain = &chain,
                                            .negated_exit_rates = Vector(size),
                                            .rewards = Vector(size),
                                            .potential = Vector(size),
                                            .change = Vector(size)});
  std::ranges::transform(exit_rates, level.negated_exit_rates.begin(), std::negate());
}

void PoissonLevels::smooth(Level& level) {
  for (const matrix::Order order : {matrix::Order::kAscending, matrix::Order::kDescending})
    level.chain->sweep(level.potential, {.order = order, .b = level.rewards});
}

// Each of these works on a level's rewards and potential, and returns what it has found of the mean.

double PoissonLevels::approximate(std::size_t depth) {
  if (depth + 1 == levels_.size()) return solve_coarsest();
  std::ranges::fill(levels_[depth].potential, 0);
  double mean = 0;
  for (int count = 0; count < levels_[depth].cycles; ++count) mean += cycle(depth);
  return mean;
}

double PoissonLevels::cycle(std::size_t depth) {
  Level& level = levels_[depth];
  Level& coarse = levels_[depth + 1];
  smooth(level);
  level.chain->multiply(level.potential, level.change, 1, level.negated_exit_rates);
  std::ranges::fill(coarse.rewards, 0);
  for (std::size_t i = 0; i < level.rewards.size(); ++i)
    coarse.rewards[level.group_of[i]] += level.shares[i] * (level.rewards[i] + level.change[i]);
  const double mean = approximate(depth + 1);
  for (std::size_t i = 0; i < level.rewards.size(); ++i) {
    level.potential[i] += coarse.potential[level.group_of[i]];
    level.rewards[i] -= mean;
  }
  smooth(level);
  return mean;
}

double PoissonLevels::solve_coarsest() {
  Level& level = levels_.back();
  if (inverse_.size() == 0) return 0;
  const SmallMatrix::Column solution = inverse_ * SmallMatrix::Column(level.rewards.begin(), level.rewards.end());
  std::ranges::copy(solution, level.potential.begin());
  return std::exchange(level.potential.front(), 0);
}

std::uint64_t PoissonLevels::correct(Vector residual, Span potential, double shrink, double most_sweeps,
                                     SavedGuess& saved) {
  Level& finest = levels_.front();
  std::uint64_t sweeps = 0;
  const auto precondition = [&](ConstSpan rewards) {
    std::ranges::copy(rewards, finest.rewards.begin());
    sweeps += kSweepsPerCycle;
    return approximate(0);
  };
  const auto apply = [&](ConstSpan in, Span out) {
    const double mean = precondition(in);
    finest.chain->multiply(finest.potential, out, 1, finest.negated_exit_rates);
    for (double& entry : out) entry = mean - entry;
  };
  const double goal = shrink * greatest_magnitude(residual);
  Vector solution(potential.size());
  const std::function<void()> move_into_potential = [&] {
    precondition(solution);
    for (std::size_t i = 0; i < potential.size(); ++i) potential[i] += finest.potential[i];
    std::ranges::fill(solution, 0);
  };
  Bicgstab method(apply, std::move(residual));
  while (static_cast<double>(sweeps) < most_sweeps && method.step(solution) && method.residual() > goal) {
    run_.poll([&] { return fmt::format("multilevel BiCGStab, residual {:.1e}", method.residual()); });
    saved.offer(sweeps, move_into_potential);
  }
  move_into_potential();
  return sweeps;
}

}  // namespace sojourn::solvers
