#include "elimination/engine.hpp"

#include <utility>

#include "base/allocation_guard.hpp"
#include "elimination/answer.hpp"
#include "elimination/exact_checker.hpp"
#include "elimination/initial_states.hpp"
#include "elimination/thin_chains.hpp"

namespace sojourn::elimination {
namespace {

Result signed_by_engine(Result result) {
  result.engine = name_of(Engine::kEliminate);
  result.solver = name_of(Solver::kDirect);
  return result;
}

struct Stream {
  Question question;
  model::State start;
};

std::optional<Stream> stream_for(const model::Model& model, const model::Expression& property, Run& run) {
  std::optional<Question> question = question_of(model, property);
  if (!question) return std::nullopt;
  std::vector<model::State> starts = initial_states(model, run, 2);
  if (starts.size() > 1) return std::nullopt;
  return Stream{std::move(*question), std::move(starts.front())};
}

std::optional<Result> answer_within(const Budget& budget, const model::Model& model, const Stream& stream, Run& run) {
  const AllocationGuard guard(run);
  try {
    return signed_by_engine(answer(model, stream.start, stream.question, budget, run));
  } catch (const Budget::Exceeded&) {
    return std::nullopt;
  } catch (const GaveUp&) {
    return std::nullopt;  // the other engines may do better, or say more
  }
}

}  // namespace

Result check(const model::Model& model, const model::Expression& property, Run& run) {
  const AllocationGuard guard(run);
  const std::optional<Stream> stream = stream_for(model, property, run);
  return signed_by_engine(stream ? answer(model, stream->start, stream->question, Budget(), run)
                                 : check_in_all_states(model, property, run));
}

std::optional<Result> check_if_thin(const model::Model& model, const model::Expression& property, Run& run) {
  // Listing the states of an initial condition can take long, and most have many.
  if (model.initial_states) return std::nullopt;
  const std::optional<Stream> stream = stream_for(model, property, run);
  if (!stream || !begins_thin(model, stream->start, stream->question, run)) return std::nullopt;
  return answer_within(kThinBudget, model, *stream, run);
}

std::optional<Result> check_if_feasible(const model::Model& model, const model::Expression& property, Run& run) {
  const std::optional<Stream> stream = stream_for(model, property, run);
  return stream ? answer_within(kLastResortBudget, model, *stream, run) : std::nullopt;
}

}  // namespace sojourn::elimination
