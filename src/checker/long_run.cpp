// A long-run mean is the stationary mean of each bottom component, weighted by the probability of ending up there.
// Nothing here allocates a vector for an irreducible chain.
#include "checker/long_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "base/digest.hpp"
#include "checker/arithmetic.hpp"
#include "checker/graph.hpp"
#include "checker/likeness.hpp"
#include "checker/remembered.hpp"
#include "checker/rounding.hpp"
#include "checker/shared_problem.hpp"
#include "checker/trend.hpp"
#include "diagrams/digests.hpp"
#include "matrix/engines.hpp"
#include "sojourn/error.hpp"
#include "solvers/components.hpp"
#include "solvers/proven_stationary.hpp"

namespace sojourn::checker {
namespace {

using FunctionPtr = std::unique_ptr<matrix::StateFunction>;

bool same_measure(const Measure& a, const Measure& b) {
  if (a.index() != b.index()) return false;
  if (const auto* states = std::get_if<StateSet>(&a)) return *states == std::get<StateSet>(b);
  return same_rewards(std::get<model::Rewards>(a), std::get<model::Rewards>(b));
}

// A mean that needs no solving, or the function to take it of.
using Integrand = std::variant<Estimate, FunctionPtr>;

solvers::StationaryMeans means_along(Trend* trend, Chain& chain, const matrix::RateMatrix& forward,
                                     const matrix::MakeJumps& jumps,
                                     std::span<const matrix::StateFunction* const> functions, double tolerance) {
  const auto solve = [&](solvers::Iterate* iterate) {
    return solvers::stationary_means(forward, functions, tolerance, chain.run, jumps, iterate);
  };
  return trend != nullptr ? trend->follow(chain, forward, solve) : solve(nullptr);
}

std::vector<Estimate> means_of(Chain& chain, const std::vector<Integrand>& integrands, double tolerance,
                               double rounding, Trend* trend, const matrix::MakeJumps& jumps,
                               const std::function<std::unique_ptr<matrix::RateMatrix>(matrix::Flow)>& make_matrix) {
  std::vector<const matrix::StateFunction*> functions;
  for (const Integrand& integrand : integrands) {
    if (const auto* function = std::get_if<FunctionPtr>(&integrand)) functions.push_back(function->get());
  }
  solvers::StationaryMeans solved;
  if (!functions.empty()) {
    solved = chain.run.options().certify
                 ? solvers::proven_stationary_means(*make_matrix(matrix::Flow::kBackward), functions, tolerance,
                                                    rounding + product_rounding(chain), chain.run)
                 : means_along(trend, chain, *make_matrix(matrix::Flow::kForward), jumps, functions, tolerance);
    chain.work.add(solved.effort);
  }
  std::vector<Estimate> means;
  means.reserve(integrands.size());
  for (std::size_t next = 0; const Integrand& integrand : integrands) {
    const auto* known = std::get_if<Estimate>(&integrand);
    means.push_back(known != nullptr ? *known : solved.means[next++]);
  }
  return means;
}

Integrand integrand_on(std::span<const std::uint32_t> members, ConstSpan function, double rounding) {
  Vector values(members.size());
  std::ranges::transform(members, values.begin(), [&](std::uint32_t state) { return function[state]; });
  const auto [least, greatest] = std::ranges::minmax(values);
  if (least != greatest) return matrix::stored(std::move(values));
  return Estimate{least, std::abs(least) * rounding};
}

}  // namespace

Values LongRun::mean(const Measure& measure, const Request& request) {
  if (const StateSet scope = chain_.closure(request.states); scope != scope_) {
    components_ = bottom_components(chain_, scope);
    solutions_.clear();
    scope_ = scope;
  }
  const bool single = components_.listed.size() == 1 && components_.absorbing.empty() && components_.unsorted.empty();
  const double tolerance = single ? request.tolerance : request.tolerance / 2;
  const Solution& solved = solution(measure, tolerance);
  chain_.work.add(solved.work);
  const Values& means = solved.means;
  if (single) return {chain_, request.states, means.least()};

  // Where all components within reach have the mean 1, as within the set that S asks about, that is exact.
  const StateSet others = means.where([](const Estimate& mean) { return !is_exactly(mean, 1); });
  const StateSet transient = scope_ - means.states();
  Values result = means.restricted(request.states);
  result.fill(request.states - Graph(chain_, scope_).possible({.stay = transient, .goal = others}), {1, 0});
  const Propagation paths(chain_, transient, {request.states - result.states(), tolerance});
  if (result.states() == request.states) return result;
  result.add(
      map_values(chain_, means, [&](const Field& field) { return paths.up_to(kForever, inflow(chain_, field)); }));
  return result;
}

const LongRun::Solution& LongRun::solution(const Measure& measure, double tolerance) {
  const auto find = [&] {
    return std::ranges::find_if(solutions_, [&](const Solution& known) {
      return known.tolerance <= tolerance && same_measure(known.measure, measure);
    });
  };
  if (find() != solutions_.end()) return *find();
  std::vector<Measure> measures{measure};
  for (Measure& other : std::exchange(expected_, {})) {
    if (std::ranges::none_of(measures, [&](const Measure& taken) { return same_measure(taken, other); })) {
      measures.push_back(std::move(other));
    }
  }
  try {
    solve(measures, tolerance);
  } catch (const Error&) {
    // The fault may lie with one of the others.
    if (measures.size() == 1) throw;
    solve({measure}, tolerance);
  }
  return *find();
}

void LongRun::solve(const std::vector<Measure>& measures, double tolerance) {
  std::vector<Solution> solutions;
  solutions.reserve(measures.size());
  for (const Measure& measure : measures) {
    const auto* states = std::get_if<StateSet>(&measure);
    Values means = states != nullptr
                       ? Values(chain_, components_.absorbing & *states, Estimate{1, 0})
                       : reward_values(chain_, std::get<model::Rewards>(measure), true, components_.absorbing);
    means.fill(components_.absorbing, {});
    const double rounding = states != nullptr ? 0 : reward_rounding(chain_, std::get<model::Rewards>(measure), true);
    solutions.push_back({measure, tolerance, rounding, std::move(means), {}});
  }
  chain_.collect_history();
  Work before = std::exchange(chain_.work, {});
  for (const StateSet& component : components_.listed) solve_listed(component, solutions);
  if (!components_.unsorted.empty()) solve_unsorted(solutions);
  chain_.collect_history();
  for (Solution& solved : solutions) {
    solved.work = chain_.work;
    solutions_.push_back(std::move(solved));
  }
  chain_.work = std::move(before);
}

void LongRun::solve_listed(const StateSet& component, std::vector<Solution>& solutions) {
  std::vector<Solution*> open;
  for (Solution& solved : solutions) {
    const StateSet earning = component & support(solved.measure);
    if (earning.empty() || (earning == component && std::holds_alternative<StateSet>(solved.measure))) {
      solved.means.fill(component, {earning.empty() ? 0 : 1, 0});
    } else {
      open.push_back(&solved);
    }
  }
  if (open.empty()) return;
  const NumberedSet numbered = chain_.number(component);
  const double tolerance = solutions.front().tolerance;
  const auto identify = [&] {
    Identity identity{Digest().add(digest_of(numbered)).add_number(tolerance).value()};
    for (const Solution* solved : open) identity.questions.push_back(digest_of(relation(solved->measure, component)));
    return identity;
  };
  const auto pose = [&] {
    SharedProblem problem{numbered, tolerance};
    for (const Solution* solved : open) problem.measures.push_back(relation(solved->measure, component));
    return problem;
  };
  const Answers means = remembered(chain_, identify, [&] {
    if (std::optional<Answers> shared = solve_on_all_ranks(chain_, numbered.size(), pose)) return std::move(*shared);
    Answers answers;
    for (const Estimate& mean : means_here(component, numbered, open)) answers.emplace_back(1, mean);
    return answers;
  });
  for (std::size_t i = 0; i < open.size(); ++i) open[i]->means.fill(component, means[i].at(0));
}

std::vector<Estimate> LongRun::means_here(const StateSet& component, const NumberedSet& numbered,
                                          std::span<Solution* const> solutions) {
  std::vector<Integrand> integrands;
  double rounding = 0;
  for (const Solution* solved : solutions) {
    if (FunctionPtr values = function(solved->measure, component, numbered); values->size() == 1) {
      integrands.push_back(integrand_on(std::array{0U}, values->to_vector(), solved->rounding));
    } else {
      integrands.emplace_back(std::move(values));
    }
    rounding = std::max(rounding, solved->rounding);
  }
  return means_of(chain_, integrands, solutions.front()->tolerance, rounding,
                  components_.listed.size() == 1 ? chain_.trend : nullptr, chain_.jumps(numbered),
                  [&](matrix::Flow flow) { return chain_.matrix(numbered, flow); });
}

void LongRun::solve_unsorted(std::vector<Solution>& solutions) {
  const NumberedSet numbered = chain_.number(components_.unsorted);
  const matrix::SparseRows rates = chain_.matrix(numbered, matrix::Flow::kBackward)->to_rows();
  const solvers::Components components(rates);
  const std::vector<bool> is_bottom = components.closed();
  std::vector<Vector> functions;
  functions.reserve(solutions.size());
  for (const Solution& solved : solutions)
    functions.push_back(function(solved.measure, components_.unsorted, numbered)->to_vector());

  std::vector<std::vector<Estimate>> means(components.size());
  for (std::size_t c = 0; c < components.size(); ++c) {
    if (!is_bottom[c]) continue;
    std::vector<Integrand> integrands;
    integrands.reserve(functions.size());
    for (std::size_t i = 0; i < functions.size(); ++i) {
      integrands.push_back(integrand_on(components.members(c), functions[i], solutions[i].rounding));
    }
    means[c] = means_of(chain_, integrands, solutions.front().tolerance,
                        std::ranges::max_element(solutions, {}, &Solution::rounding)->rounding, nullptr, {},
                        [&](matrix::Flow flow) {
                          return matrix::make_closed_matrix(components.inner_rows(c), flow, chain_.run.threads());
                        });
    chain_.run.poll([&] { return fmt::format("closed class {} of at most {}", c + 1, components.size()); });
  }

  const StateSet bottom =
      chain_.space.select(numbered, [&](diagrams::StateIndex i) { return is_bottom[components.of(i)]; });
  for (std::size_t measure = 0; measure < solutions.size(); ++measure) {
    LargeArray<Estimate> values;
    for (std::size_t state = 0; state < rates.size(); ++state) {
      if (is_bottom[components.of(state)]) values.push_back(means[components.of(state)][measure]);
    }
    solutions[measure].means.add({chain_, bottom, std::move(values)});
  }
}

StateSet LongRun::support(const Measure& measure) {
  const auto* states = std::get_if<StateSet>(&measure);
  return states != nullptr ? *states : chain_.space.earning(std::get<model::Rewards>(measure), true);
}

diagrams::WeightedRelation LongRun::relation(const Measure& measure, const StateSet& states) {
  const auto* members = std::get_if<StateSet>(&measure);
  return members != nullptr ? matrix::diagonal_of(chain_.space.number(*members & states))
                            : chain_.space.reward_rates(std::get<model::Rewards>(measure), true);
}

FunctionPtr LongRun::function(const Measure& measure, const StateSet& states, const NumberedSet& numbered) {
  if (const auto* members = std::get_if<StateSet>(&measure)) {
    return matrix::indicator(chain_.space.number(*members & states), numbered, chain_.run);
  }
  return chain_.reward_rates(std::get<model::Rewards>(measure), true, numbered);
}

}  // namespace sojourn::checker
