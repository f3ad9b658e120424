// A small chain held explicitly in rationals, for properties that need the value of every state.
#pragma once

#include <optional>
#include <vector>

#include "base/memory.hpp"
#include "base/run.hpp"
#include "elimination/question.hpp"
#include "elimination/reduced_chain.hpp"
#include "elimination/state_table.hpp"
#include "elimination/weights.hpp"

namespace sojourn::elimination {

/// A fraction, or what no fraction can be.
struct ExactValue {
  mpq_class fraction;
  double special = 0;  ///< infinite, or NaN for undefined or irrational; 0 for a fraction

  bool is_fraction() const { return special == 0; }
  bool operator==(const ExactValue& other) const {
    return special == other.special && (!is_fraction() || fraction == other.fraction);
  }
};

/// By state, the vanishing ones included.
using ExactValues = std::vector<ExactValue>;
/// By state, the payoff with which paths end there, if they do.
using Endings = std::vector<std::optional<mpq_class>>;

class ExactChain {
 public:
  /// Explores the model. Throws FieldOverflow if the layout is too narrow.
  ExactChain(const model::Model& model, const StateLayout& layout, Run& run);

  std::size_t size() const { return rows_.size(); }
  model::State state(StateId id) const { return layout_.unpack(table_[id]); }
  bool is_vanishing(StateId id) const { return rows_[id].vanishing; }
  bool is_deadlock(StateId id) const { return rows_[id].deadlock; }
  /// The states with the lowest numbers are those the model starts in. They may be vanishing.
  std::size_t starts() const { return starts_; }
  /// The tangible states in which time can begin.
  std::vector<bool> initial() const;

  /// The value of the measure in each state. Paths end only in tangible states.
  ExactValues solve(Measure measure, const Endings& endings, const model::Rewards& rewards);
  /// The long-run average of fractions given for the tangible states.
  ExactValues long_run(const ExactValues& values);
  /// Gives each vanishing state the mean value of the tangible states it leads to, plus the impulses on the way.
  ExactValues settle(ExactValues values, const model::Rewards& rewards = {});
  /// The expected value after one step, plus the reward of that step. The values must be fractions.
  ExactValues step(const ExactValues& values, const model::Rewards& rewards = {});

 private:
  struct Row {
    std::vector<std::pair<StateId, mpq_class>> probabilities;
    mpq_class total;  ///< of the weights that they came from
    mpq_class time;   ///< of one visit
    bool vanishing = false;
    bool deadlock = false;
  };

  struct Solution {
    mpq_class payoff;
    mpq_class reward;
  };

  /// By state, what one visit earns.
  std::vector<mpq_class> earnings(const model::Rewards& rewards, RewardSign sign);
  std::vector<mpq_class> net_earnings(const model::Rewards& rewards);
  ReducedChain<mpq_class> cut_at(const Endings& endings, const std::vector<mpq_class>& earned, bool with_time) const;
  std::vector<Solution> eliminate_all(Measure measure, const Endings& endings, const std::vector<mpq_class>& earned);

  StateLayout layout_;
  Run& run_;
  Successors successors_;
  StateTable table_;
  LargeArray<Row> rows_;
  std::size_t starts_ = 0;
};

}  // namespace sojourn::elimination
