#include "matrix/jumps.hpp"

#include <algorithm>
#include <stdexcept>
#include <vector>

namespace sojourn::matrix {
namespace {

using diagrams::NodeIndex;
using diagrams::NumberedSet;
using diagrams::StateIndex;
using diagrams::WeightedRelation;

class DiagramJumps final : public Jumps {
 public:
  DiagramJumps(const WeightedRelation& relation, const NumberedSet& states) : relation_(relation), states_(states) {}

  ConstSpan rates_from(StateIndex state) override {
    if (state != state_) path_ = states_.path_to(state);
    state_ = state;
    rates_.clear();
    last_changes_.clear();
    changes_.clear();
    for (const WeightedRelation::Term& term : relation_.terms()) follow(term.node, term.weight, kNoChange);
    return rates_;
  }

  StateIndex target(std::size_t transition) override {
    for (std::size_t change = last_changes_[transition]; change != kNoChange; change = changes_[change].previous) {
      path_[changes_[change].place] = changes_[change].value;
    }
    const std::optional<StateIndex> index = states_.index_of(path_);
    if (!index) throw std::logic_error("a transition leaves a closed set of states");
    return state_ = *index;
  }

  StateIndex corner(std::mt19937_64& random) const override {
    StateIndex index = 0;
    for (NodeIndex node = states_.root(); node != NumberedSet::kTerminal;) {
      const auto edges = states_.edges(node);
      const NumberedSet::Edge& edge = random() % 2 == 0 ? edges.front() : edges.back();
      index += edge.offset;
      node = edge.child;
    }
    return index;
  }

 private:
  static constexpr std::size_t kNoChange = SIZE_MAX;
  struct Change {
    std::size_t place;
    std::int32_t value;
    std::size_t previous;  ///< on the same path
  };

  void follow(NodeIndex node, double rate, std::size_t last_change) {
    if (node == WeightedRelation::kIdentity) {
      if (last_change == kNoChange || !(rate > 0)) return;
      rates_.push_back(rate);
      last_changes_.push_back(last_change);
      return;
    }
    const std::size_t place = path_.size() - relation_.level(node);
    const auto entries = relation_.entries(node);
    for (auto entry = std::ranges::lower_bound(entries, path_[place], {}, &WeightedRelation::Entry::from);
         entry != entries.end() && entry->from == path_[place]; ++entry) {
      const bool moves = entry->to != entry->from;
      if (moves) changes_.push_back({place, entry->to, last_change});
      follow(entry->child, rate * entry->weight, moves ? changes_.size() - 1 : last_change);
    }
  }

  const WeightedRelation& relation_;
  const NumberedSet& states_;
  StateIndex state_ = UINT64_MAX;
  std::vector<std::int32_t> path_;  ///< to state_
  std::vector<double> rates_;
  std::vector<std::size_t> last_changes_;  ///< of each transition
  std::vector<Change> changes_;
};

class StoredJumps final : public Jumps {
 public:
  explicit StoredJumps(SparseRows rows) : rows_(std::move(rows)) {}

  ConstSpan rates_from(StateIndex state) override {
    first_ = rows_.starts[state];
    return ConstSpan(rows_.values).subspan(first_, rows_.starts[state + 1] - first_);
  }
  StateIndex target(std::size_t transition) override { return rows_.columns[first_ + transition]; }
  StateIndex corner(std::mt19937_64& random) const override { return random() % 2 == 0 ? 0 : rows_.size() - 1; }

 private:
  SparseRows rows_;
  std::size_t first_ = 0;
};

}  // namespace

std::unique_ptr<Jumps> jumps_in(const WeightedRelation& rates, const NumberedSet& states) {
  return std::make_unique<DiagramJumps>(rates, states);
}

std::unique_ptr<Jumps> jumps_in(SparseRows rates) { return std::make_unique<StoredJumps>(std::move(rates)); }

}  // namespace sojourn::matrix
