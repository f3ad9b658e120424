// Both engines against a list of entries, on random diagrams that are large enough for many blocks and threads.
#include "matrix/engines.hpp"

#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <random>

#include "matrix/aggregation.hpp"
#include "matrix/jumps.hpp"
#include "matrix/state_function.hpp"
#include "support/closeness.hpp"

namespace sojourn::matrix {
namespace {

using Path = std::vector<std::int32_t>;
using diagrams::NodeIndex;
using diagrams::StateIndex;

// Token counts on several levels, with a limit on their total.
NumberedSet bounded_sum(const Path& widths, int limit) {
  NumberedSet set;
  std::vector<NodeIndex> below(limit + 1, NumberedSet::kTerminal);
  for (int level = 1; level <= std::ssize(widths); ++level) {
    std::vector<NodeIndex> nodes;
    for (int left = level == std::ssize(widths) ? limit : 0; left <= limit; ++left) {
      std::vector<NumberedSet::Edge> edges;
      for (int value = 0; value <= left && value < widths[widths.size() - level]; ++value) {
        edges.push_back({value, below[left - value]});
      }
      nodes.push_back(set.add_node(level, edges));
    }
    below = nodes;
  }
  return set;
}

// A random chain, both as a diagram and as rows of entries. Each term shifts some levels at value-dependent rates.
class Chain {
 public:
  Chain(const Path& widths, int limit, unsigned seed) : states(bounded_sum(widths, limit)), random_(seed) {
    rows.resize(states.size());
    exits.resize(states.size());
    loops.resize(states.size());
    for (StateIndex i = 0; i < states.size(); ++i) paths_.push_back(states.path_to(i));
    for (int term = 0; term < 6; ++term) add_term(widths, term == 0);
  }

  Vector random_vector() {
    Vector x(states.size());
    for (double& entry : x) entry = 1 + static_cast<double>(random_() % 100);
    return x;
  }

  std::vector<std::map<StateIndex, double>> oriented(Flow flow) const {
    if (flow == Flow::kBackward) return rows;
    std::vector<std::map<StateIndex, double>> columns(rows.size());
    for (StateIndex i = 0; i < rows.size(); ++i) {
      for (const auto& [j, rate] : rows[i]) columns[j][i] = rate;
    }
    return columns;
  }

  NumberedSet states;
  WeightedRelation relation;
  std::vector<std::map<StateIndex, double>> rows;
  Vector exits, loops;

 private:
  // The first term moves in every state, so that no exit rate is zero.
  void add_term(const Path& widths, bool always_moves) {
    Path shifts(widths.size());
    std::vector<double> slopes(widths.size());
    NodeIndex node = WeightedRelation::kIdentity;
    for (int level = 1; level <= std::ssize(widths); ++level) {
      const std::size_t at = widths.size() - level;
      if (always_moves ? level > 1 : random_() % 2 == 0) continue;
      shifts[at] = always_moves ? 1 : static_cast<int>(random_() % 3) - 1;
      slopes[at] = random_() % 3 == 0 ? 0.5 : 0;
      std::vector<WeightedRelation::Entry> entries(widths[at]);
      for (int value = 0; value < widths[at]; ++value)
        entries[value] = {value, value + shifts[at], node, 1 + slopes[at] * value};
      node = relation.add_node(level, entries);
    }
    relation.add_term(node, 0.25);
    for (StateIndex i = 0; i < states.size(); ++i) {
      Path target = paths_[i];
      double rate = 0.25;
      for (std::size_t at = 0; at < widths.size(); ++at) {
        rate *= 1 + slopes[at] * target[at];
        target[at] += shifts[at];
      }
      (target == paths_[i] ? loops : exits)[i] += rate;
      if (const auto j = states.index_of(target); j && *j != i) rows[i][*j] += rate;
    }
  }

  std::mt19937 random_;
  std::vector<Path> paths_;
};

void expect_close(ConstSpan actual, ConstSpan expected) {
  ASSERT_EQ(actual.size(), expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i) ASSERT_TRUE(test::close(actual[i], expected[i], 1e-10)) << "at " << i;
}

double times(const std::map<StateIndex, double>& row, ConstSpan x) {
  double sum = 0;
  for (const auto& [column, rate] : row) sum += rate * x[column];
  return sum;
}

std::vector<Chain> chains() {
  std::vector<Chain> all;
  for (unsigned seed = 0; seed < 3; ++seed) {
    all.emplace_back(Path{3, 2, 4}, 4, seed);
    all.emplace_back(Path{4, 5, 6, 7, 8}, 14, seed + 10);
    all.emplace_back(Path{2, 1200, 2}, 1150, seed + 20);
  }
  return all;
}

TEST(Engines, MultiplyAndSweepLikeTheListOfEntries) {
  sojourn::Run run;
  for (Chain& chain : chains()) {
    for (const Flow flow : {Flow::kForward, Flow::kBackward}) {
      const auto rows = chain.oriented(flow);
      const Vector x = chain.random_vector();
      const Vector b = chain.random_vector();
      const Order order = flow == Flow::kForward ? Order::kAscending : Order::kDescending;
      Vector product(x.size());
      Vector swept = x;
      for (std::size_t step = 0; step < x.size(); ++step) {
        const std::size_t i = order == Order::kAscending ? step : x.size() - 1 - step;
        product[i] = b[i] * x[i] + 2 * times(rows[i], x);
        swept[i] = 0.75 * swept[i] + 0.25 * (times(rows[i], swept) + b[i]) / chain.exits[i];
      }
      for (const Engine engine : {Engine::kBlocks, Engine::kSparse}) {
        const auto matrix = make_matrix(engine, chain.relation, chain.states, flow, run);
        Vector y(x.size());
        matrix->multiply(x, y, 2, b);
        expect_close(y, product);
        y = x;
        matrix->sweep(y, {.order = order, .relaxation = 0.25, .b = b});
        expect_close(y, swept);
      }
    }
  }
}

TEST(Engines, SumRowsLikeTheListOfEntries) {
  sojourn::Run run;
  for (Chain& chain : chains()) {
    const Vector x = chain.random_vector();
    Vector totals;
    Vector products;
    for (std::size_t i = 0; i < x.size(); ++i) {
      totals.push_back(chain.exits[i] + chain.loops[i]);
      products.push_back(times(chain.rows[i], x) + chain.loops[i] * x[i]);
    }
    const NumberedSet copy = chain.states;
    expect_close(row_sums(chain.relation, chain.states, run)->to_vector(), totals);
    expect_close(self_loop_rates(chain.relation, chain.states, run), chain.loops);
    expect_close(rates_into(chain.relation, chain.states, copy, x, run), products);
  }
}

TEST(Engines, ThreadsDoNotChangeASweep) {
  Chain chain({6, 6, 6, 6, 10, 10}, 30, 5);
  const Vector start = chain.random_vector();
  for (const Order order : {Order::kAscending, Order::kDescending}) {
    std::vector<Vector> results;
    for (const int threads : {1, 3}) {
      sojourn::Run run({.threads = threads});
      make_matrix(Engine::kBlocks, chain.relation, chain.states, Flow::kForward, run)
          ->sweep(results.emplace_back(start), {.order = order});
    }
    EXPECT_TRUE(results[0] == results[1]);
  }
}

TEST(Engines, CoarseChainsCarryTheFlowsBetweenMacroStates) {
  sojourn::Run run;
  for (Chain& chain : chains()) {
    const Vector x = chain.random_vector();
    for (const auto& [engine, grouping] : {std::pair{Engine::kBlocks, Grouping::kByPrefix},
                                           {Engine::kSparse, Grouping::kByPrefix},
                                           {Engine::kSparse, Grouping::kByFlow}}) {
      const auto matrix = make_matrix(engine, chain.relation, chain.states, Flow::kForward, run);
      const auto aggregation = matrix->aggregation(grouping, x);
      Vector masses(aggregation->coarse().size());
      Vector numbers(masses.size());
      std::iota(numbers.begin(), numbers.end(), 0);
      Vector group_of(x.size(), 1);
      aggregation->rescale(group_of, numbers);

      Vector expected(masses.size());
      for (std::size_t i = 0; i < x.size(); ++i) {
        for (const auto& [j, rate] : chain.rows[i]) {
          if (group_of[i] != group_of[j]) expected[static_cast<std::size_t>(group_of[j])] += x[i] * rate;
        }
      }
      Vector inflow(masses.size());
      aggregation->coarsen(x, masses);
      aggregation->coarse().multiply(masses, inflow, 1, {});
      expect_close(inflow, expected);
    }
  }
}

// The random chains are not closed, so a walk's transitions may also lead nowhere.
TEST(Jumps, AreTheRowsOfTheDiagram) {
  const Chain chain({4, 5, 3, 6}, 9, 1);
  for (StateIndex state = 0; state < chain.states.size(); ++state) {
    std::map<StateIndex, double> row;
    double total = 0;
    for (std::size_t index = 0;; ++index) {
      const auto jumps = jumps_in(chain.relation, chain.states);
      const ConstSpan rates = jumps->rates_from(state);
      if (index == rates.size()) break;
      total += rates[index];
      try {
        row[jumps->target(index)] += rates[index];
      } catch (const std::logic_error&) {
        continue;
      }
    }
    EXPECT_TRUE(test::close(total, chain.exits[state], 1e-14));
    ASSERT_EQ(row.size(), chain.rows[state].size());
    for (const auto& [target, rate] : chain.rows[state]) EXPECT_TRUE(test::close(row[target], rate, 1e-14));
  }
}

}  // namespace
}  // namespace sojourn::matrix
