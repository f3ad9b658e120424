#include "elimination/exploration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace sojourn::elimination {
namespace {

class FateJudge {
 public:
  FateJudge(Successors& successors, const Question& question, std::optional<model::State>& deadlock)
      : successors_(successors),
        question_(question),
        deadlock_(deadlock),
        goal_(successors.evaluator().compile(question.goal)),
        stay_(successors.evaluator().compile(question.stay)),
        has_goal_(question.has_goal()),
        needs_firings_(successors.has_immediate() || question.goal.needs_checker() || question.stay.needs_checker()) {}

  /// Leaves the successors generated, unless paths end in the state.
  Fate judge(Packed state) {
    if (needs_firings_ || !has_goal_) {
      generate(state);
      if (successors_.is_vanishing() || !has_goal_) return Fate::kContinues;
    }
    Evaluator& evaluator = successors_.evaluator();
    evaluator.set_deadlock(successors_.size() == 0);
    if (evaluator.finite_value(goal_, state, question_.where) != 0) return Fate::kGoal;
    if (evaluator.finite_value(stay_, state, question_.where) == 0) return Fate::kDeadEnd;
    if (!needs_firings_) generate(state);
    for (std::size_t firing = 0; firing < successors_.size(); ++firing) {
      if (!successors_.is_loop(firing)) return Fate::kContinues;
    }
    return Fate::kDeadEnd;
  }

 private:
  void generate(Packed state) {
    successors_.generate(state);
    if (successors_.size() == 0 && !deadlock_) deadlock_ = successors_.evaluator().layout().unpack(state);
  }

  Successors& successors_;
  const Question& question_;
  std::optional<model::State>& deadlock_;
  const Term* goal_;
  const Term* stay_;
  bool has_goal_;
  bool needs_firings_;  ///< to tell whether a state is vanishing or a deadlock
};

void count_arrivals(const Successors& successors, Exploration& found, LargeArray<Word>& next_layer) {
  for (std::size_t firing = 0; firing < successors.size(); ++firing) {
    if (successors.is_loop(firing)) continue;
    const Packed target = successors[firing];
    found.progress.observe(successors.source(), target);
    if (!found.counts.arrive(target)) continue;
    for (std::size_t word = 0; word < successors.words(); ++word) next_layer.push_back(target[word]);
  }
}

}  // namespace

[[gnu::flatten]] Exploration explore(Successors& successors, std::span<const model::State> starts,
                                     const Question& question, const Budget& budget, Run& run,
                                     const std::function<void()>& visit) {
  const StateLayout& layout = successors.evaluator().layout();
  Exploration found(layout);
  FateJudge judge(successors, question, found.deadlock);
  std::uint64_t most_words = std::min(budget.layer_width, Budget::kUnlimited / layout.words()) * layout.words();
  LargeArray<Word> layer;
  for (const model::State& start : starts) {
    const std::vector<Word> packed = layout.pack(start);
    if (found.counts.arrive(packed.data())) layer.insert(layer.end(), packed.begin(), packed.end());
  }
  for (LargeArray<Word> next_layer; !layer.empty(); layer.swap(next_layer), next_layer.clear()) {
    const std::uint64_t states_before = found.states;
    for (std::size_t offset = 0; offset < layer.size(); offset += layout.words()) {
      if (found.states++ % kStatesPerPoll == 0)
        run.poll([&] { return fmt::format("explored {} states", found.states); });
      const Packed state = &layer[offset];
      if (const Fate fate = found.states > budget.horizon ? Fate::kDeadEnd : judge.judge(state);
          fate != Fate::kContinues) {
        found.counts.end_paths_at(state, fate);
        continue;
      }
      found.vanishing += successors.is_vanishing() ? 1 : 0;
      count_arrivals(successors, found, next_layer);
      if (next_layer.size() > most_words) throw Budget::Exceeded();
      if (visit) visit();
    }
    ++found.layers;
    most_words += budget.widening * layout.words();
    const std::uint64_t width = found.states - states_before;
    if (width > found.widest_layer + found.widest_layer / 64) found.last_widening = states_before;
    found.widest_layer = std::max(found.widest_layer, width);
  }
  found.counts.finish();
  found.progress.finish();
  return found;
}

StateLayout layout_for(const model::Model& model, const model::State& start, const Question& question, bool exactly,
                       Run& run) {
  constexpr Budget kGlance{.horizon = 1000};
  const auto is_counter = [](const Field& field) { return field.mask >= 63; };
  StateLayout layout(model);
  if (std::ranges::count_if(layout.fields(), is_counter) < 2) return layout;
  const Exploration glance = layout.widen_for([&] {
    Successors successors(model, layout, exactly);
    return explore(successors, {&start, 1}, question, kGlance, run);
  });
  const auto fitness = [&](const Field& field) {
    return std::pair(is_counter(field) && glance.progress.has_moved_both_ways(field), field.mask);
  };
  layout.put_lowest(std::ranges::max_element(layout.fields(), {}, fitness) - layout.fields().begin());
  return layout;
}

}  // namespace sojourn::elimination
