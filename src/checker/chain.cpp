#include "checker/chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "base/allocation_guard.hpp"
#include "checker/engine_choice.hpp"
#include "checker/precedent.hpp"
#include "checker/shared_problem.hpp"
#include "matrix/binary/binary_matrix.hpp"
#include "matrix/engines.hpp"

namespace sojourn::checker {

void Work::add(const solvers::Effort& effort) {
  if (std::ranges::find(methods, effort.method) == methods.end()) methods.push_back(effort.method);
  iterations += effort.iterations;
}

void Work::add(const Work& other) {
  if (other.largest_matrix > largest_matrix) {
    largest_matrix = other.largest_matrix;
    engine = other.engine;
  }
  for (const std::string& method : other.methods) add(solvers::Effort{method});
  iterations += other.iterations;
  history.insert(history.end(), other.history.begin(), other.history.end());
  for (const auto& [name, count] : other.statistics) statistics[name] = std::max(statistics[name], count);
}

Chain::Chain(const model::Model& model, Run& run, Precedent* precedent)
    : model(model),
      run(run),
      space(model, run, precedent != nullptr ? &precedent->states : nullptr),
      trend(precedent != nullptr ? &precedent->trend : nullptr) {
  if (run.options().engine != Engine::kZdd && run.options().engine != Engine::kMtbdd) return;
  if (binary.emplace(model, space.order(), run).size() != space.reachable().count()) {
    throw std::logic_error("the binary and the multi-way diagrams disagree on the number of states");
  }
}

StateSet Chain::closure(const StateSet& states) {
  if ((space.initial() - states).empty()) return space.reachable();
  if (states != last_start_) {
    last_closure_ = space.reach_forward(states, space.reachable());
    last_start_ = states;
  }
  return last_closure_;
}

NumberedSet Chain::number(const StateSet& states) {
  NumberedSet numbered = space.number(states);
  if (numbered.size() > 1'000'000) {
    run.require_memory(std::min<std::uint64_t>(numbered.size(), 1ULL << 60) * sizeof(double) /
                           shares_for(run.options(), numbered.size()),
                       fmt::format("a vector over {} states", numbered.size()));
  }
  return numbered;
}

std::unique_ptr<matrix::RateMatrix> Chain::matrix(const NumberedSet& states, matrix::Flow flow) {
  const Engine engine = engine_for(run.options(), states);
  work.add(Work{.engine = engine, .largest_matrix = states.size()});
  if (binary) return matrix::make_binary_matrix(binary->rates(), binary->in_bits(states), flow, run);
  return matrix::make_matrix(engine, space.rates(), states, flow, run);
}

matrix::MakeJumps Chain::jumps(const NumberedSet& states) {
  return [this, &states] {
    const AllocationGuard none_for_diagrams;
    return matrix::jumps_in(space.rates(), states);
  };
}

matrix::SparseRows Chain::rows(const NumberedSet& states, unsigned copies) {
  const auto backward = binary
                            ? matrix(states, matrix::Flow::kBackward)
                            : matrix::make_matrix(Engine::kBlocks, space.rates(), states, matrix::Flow::kBackward, run);
  run.require_memory(copies * stored_bytes(*backward), "writing out the matrix");
  return backward->to_rows();
}

void Chain::collect_history() { work.add(Work{.history = run.take_history()}); }

Vector Chain::rates_into(const NumberedSet& from, const NumberedSet& to, ConstSpan x) {
  if (binary) return matrix::rates_into(binary->rates(), binary->in_bits(from), binary->in_bits(to), x, run);
  return matrix::rates_into(space.rates(), from, to, x, run);
}

Vector Chain::self_loop_rates(const NumberedSet& states) {
  if (binary) return matrix::self_loop_rates(binary->rates(), binary->in_bits(states), run);
  return matrix::self_loop_rates(space.rates(), states, run);
}

std::unique_ptr<matrix::StateFunction> Chain::reward_rates(const model::Rewards& rewards, bool with_impulses,
                                                           const NumberedSet& states) {
  // This also refuses rewards that are not finite.
  const diagrams::WeightedRelation multi_way = space.reward_rates(rewards, with_impulses);
  if (binary) return matrix::row_sums(binary->reward_rates(rewards, with_impulses), binary->in_bits(states), run);
  return matrix::row_sums(multi_way, states, run);
}

}  // namespace sojourn::checker
