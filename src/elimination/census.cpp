// Counts states and transitions with the first pass alone.
#include <algorithm>

#include "base/allocation_guard.hpp"
#include "elimination/engine.hpp"
#include "elimination/exploration.hpp"
#include "elimination/initial_states.hpp"
#include "model/faults.hpp"

namespace sojourn::elimination {
namespace {

class Census {
 public:
  Census(const model::Model& model, const StateLayout& layout, Run& run)
      : model_(model),
        run_(run),
        successors_(model, layout, run.options().exact),
        lookahead_(model, layout, run.options().exact),
        reached_(layout.words()) {
    for (const model::Variable& variable : model.variables) ranges_.push_back({variable.name, INT64_MAX, INT64_MIN});
  }

  StateCounts take(std::span<const model::State> starts) {
    const Exploration found = explore(successors_, starts, Question(), Budget(), run_, [&] { visit(); });
    const bool timed = model_.type != model::ModelType::kUntimed;
    return {.type = !timed                                   ? "net"
                    : model_.type == model::ModelType::kCtmc ? "ctmc"
                                                             : "dtmc",
            .states = std::to_string(found.states - found.vanishing),
            .transitions = timed ? std::to_string(transitions_ + deadlocks_) : "",
            .vanishing = std::to_string(found.vanishing),
            .deadlocks = std::to_string(deadlocks_),
            .ranges = ranges_,
            .nodes = found.counts.nodes(),
            .engine = std::string(name_of(Engine::kEliminate)),
            .statistics = {{"peak_states", found.widest_layer}}};
  }

 private:
  void visit() {
    const StateLayout& layout = successors_.evaluator().layout();
    if (successors_.is_vanishing()) {
      if (tangible_targets(1) == 0) throw model::timeless_trap(model_, layout.unpack(successors_.source()));
      return;
    }
    deadlocks_ += successors_.size() == 0 ? 1 : 0;
    transitions_ += tangible_targets(SIZE_MAX);
    for (std::size_t id = 0; id < ranges_.size(); ++id) {
      const std::int64_t value = layout.fields()[id].value(successors_.source());
      ranges_[id].least = std::min(ranges_[id].least, value);
      ranges_[id].greatest = std::max(ranges_[id].greatest, value);
    }
  }

  // The distinct tangible states that the current one reaches through vanishing ones, counted up to `enough`.
  std::size_t tangible_targets(std::size_t enough) {
    const auto add_targets = [&](const Successors& firings) {
      for (std::size_t firing = 0; firing < firings.size(); ++firing) reached_.number(firings[firing]);
    };
    reached_.clear();
    add_targets(successors_);
    if (!successors_.has_immediate()) return reached_.size();
    std::size_t tangible = 0;
    for (StateId id = 0; id < reached_.size() && tangible < enough; ++id) {
      if (++lookaheads_ % kStatesPerPoll == 0) run_.poll([] { return "following immediate transitions"; });
      lookahead_.generate(reached_[id]);
      if (lookahead_.is_vanishing()) {
        add_targets(lookahead_);
      } else {
        ++tangible;
      }
    }
    return tangible;
  }

  const model::Model& model_;
  Run& run_;
  Successors successors_;
  Successors lookahead_;
  StateTable reached_;
  std::uint64_t lookaheads_ = 0;
  std::uint64_t transitions_ = 0;
  std::uint64_t deadlocks_ = 0;
  std::vector<StateCounts::Range> ranges_;
};

}  // namespace

StateCounts count_states(const model::Model& model, Run& run) {
  const AllocationGuard guard(run);
  const std::vector<model::State> starts = initial_states(model, run);
  StateLayout layout(model);
  return layout.widen_for([&] { return Census(model, layout, run).take(starts); });
}

}  // namespace sojourn::elimination
