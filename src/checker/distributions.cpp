#include "checker/distributions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "checker/arithmetic.hpp"
#include "checker/bottom_components.hpp"
#include "checker/propagation.hpp"
#include "sojourn/error.hpp"
#include "solvers/distributions.hpp"
#include "solvers/open_chain.hpp"

namespace sojourn::checker {
namespace {

using diagrams::StateIndex;

// The solvers of properties leap over long times, but give the probability of just one state.
constexpr std::size_t kMostSolvedSingly = 200;
constexpr double kStepsWorthLeaping = 1e6;
// A smaller tolerance is lost in the rounding of single probabilities.
constexpr double kTightestEntrywise = 1e-12;

Vector spread(ConstSpan values, const NumberedSet& from, const NumberedSet& to) {
  Vector result(to.size());
  for_each_common_run(from, to, [&](StateIndex source, StateIndex target, StateIndex length) {
    std::copy_n(&values[source], length, &result[target]);
  });
  return result;
}

// Over the initial states.
Vector start_of(Chain& chain) {
  require_rates(chain);
  if (chain.run.options().certify) chain.run.warn("--certify proves nothing about whole distributions");
  if (chain.run.options().tolerance < kTightestEntrywise) {
    throw GaveUp(fmt::format("a distribution needs a --tolerance of at least {}", kTightestEntrywise));
  }
  const StateSet& initial = chain.space.initial();
  if (const auto shares = chain.space.initial_distribution()) {
    return matrix::row_sums(*shares, chain.number(initial), chain.run)->to_vector();
  }
  if (initial.count() == 1) return Vector(1, 1.0);
  throw InputError(
      fmt::format("a distribution needs one initial state, but the model has {}", initial.count().get_str()));
}

Vector limit_of(Chain& chain, ConstSpan start, solvers::Accuracy accuracy) {
  const NumberedSet all = chain.number(chain.space.reachable());
  const BottomComponents ends = bottom_components(chain, chain.space.reachable());
  if (ends.listed.size() == 1 && ends.absorbing.empty() && ends.unsorted.empty()) {
    const NumberedSet closed = chain.number(ends.listed.front());
    Vector shares = solvers::stationary_distribution(*chain.matrix(closed, matrix::Flow::kForward), accuracy, chain.run,
                                                     chain.jumps(closed));
    return closed.size() == all.size() ? std::move(shares) : spread(shares, closed, all);
  }
  return solvers::limit_distribution(chain.rows(all, 4), spread(start, chain.number(chain.space.initial()), all),
                                     accuracy, chain.run);
}

Vector solved_singly(Chain& chain, ConstSpan start, double time) {
  const double tolerance = chain.run.options().tolerance;
  const NumberedSet all = chain.number(chain.space.reachable());
  const Values shares(chain, chain.space.initial(), start, 0);
  const Propagation paths(chain, chain.space.reachable(), {chain.space.initial(), tolerance / 2});
  Vector distribution(all.size());
  for (std::size_t state = 0; state < all.size(); ++state) {
    const Field there = indicator(chain, chain.space.singleton(chain.space.state_at(all, state)));
    const auto [value, error] = paths.at(time, there).combine(shares, product).total();
    if (!(error <= std::max(value, Wide(solvers::kLeastProbability)) * tolerance)) {
      throw GaveUp("doubles do not give this distribution to the tolerance; try a larger --tolerance");
    }
    distribution[state] = value.to_double();
  }
  return distribution;
}

}  // namespace

void require_rates(const Chain& chain) {
  if (chain.model.type == model::ModelType::kUntimed) throw InputError("a net without rates has no Markov chain");
}

Vector steady_state(Chain& chain) { return limit_of(chain, start_of(chain), {chain.run.options().tolerance}); }

Vector distribution_at(Chain& chain, double time) {
  if (!(time >= 0 && std::isfinite(time)))
    throw UsageError(fmt::format("the time must be finite and 0 or more, not {}", time));
  if (chain.is_discrete() && time != std::floor(time)) {
    throw UsageError(fmt::format("a DTMC takes a whole number of steps, not {}", time));
  }
  const Vector start = start_of(chain);
  const NumberedSet all = chain.number(chain.space.reachable());
  const auto forward = chain.matrix(all, matrix::Flow::kForward);
  const Vector loops = chain.is_discrete() ? chain.self_loop_rates(all) : Vector();
  const solvers::Evolution evolution{*forward, loops, time,
                                     [&](solvers::Accuracy accuracy) { return limit_of(chain, start, accuracy); }};
  if (all.size() <= kMostSolvedSingly && steps_of(evolution) > kStepsWorthLeaping)
    return solved_singly(chain, start, time);
  return transient_distribution(evolution, spread(start, chain.number(chain.space.initial()), all),
                                chain.run.options().tolerance, chain.run);
}

}  // namespace sojourn::checker
