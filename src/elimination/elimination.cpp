// Invariant: the explicit states are those found but not yet eliminated, and each holds the probability of arriving at
// it first. Unlike in the paper, the initial state goes like any other, and goals, dead ends and closed classes become
// tallies of their predecessors.
//
// The scout explores the next batch of rows while this one is eliminated. The batches, and so all results, are the
// same whether that happens on one thread or on two.
#include "elimination/elimination.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <type_traits>
#include <utility>

#include "base/allocation_guard.hpp"
#include "elimination/cheapest_first.hpp"
#include "elimination/endings.hpp"
#include "elimination/overlap.hpp"
#include "elimination/reduced_chain.hpp"
#include "elimination/scout.hpp"
#include "model/faults.hpp"

namespace sojourn::elimination {
namespace {

constexpr std::uint64_t kFirstSize = 32;
// At equal size a sweep does less work, so it may hold this much more than breadth-first search.
constexpr std::uint64_t kSweepAdvantage = 4;
constexpr std::uint64_t kMostStatesAtOnce = 30'000;
constexpr std::uint64_t kLeastStatesToOverlap = 100'000;
// The budget of work starts with an allowance for so many states.
constexpr std::uint64_t kStatesOnCredit = 4096;

// Inlining whole loops saves a fifth of the time where the arithmetic is cheap.
template <class Work>
[[gnu::flatten]] void call_inlined(const Work& work) {
  work();
}

template <class Entry>
std::span<Entry> between(std::vector<Entry>& list, std::size_t first, std::size_t end) {
  return {list.data() + first, list.data() + end};
}

template <class Number>
class Elimination {
 public:
  Elimination(const Task& task, RewardSign sign, const ProgressMeasure* progress)
      : scout_(task, sign, progress),
        task_(task),
        overlap_(kHasFixedSize && task.run.threads() > 1 && task.exploration.states >= kLeastStatesToOverlap),
        one_(scout_.one()) {
    chain_.reserve(kEntry + 1);
    chain_.enter(kEntry, one_);
  }

  /// Works until all is done, which it returns, or until it holds more than `size` states and transitions.
  bool advance(std::uint64_t size) {
    for (;;) {
      if (is_batch_done() && !take_next_batch()) return true;
      if (!has_eliminations() && is_beyond(size)) return false;
      if (next_.rows.empty()) {
        overlap_.run([&] { work_off(size); }, [&] { scout(); });
      } else {
        work_off(size);
      }
      poll();
    }
  }

  /// Explores everything before it eliminates anything.
  void finish_at_once() requires std::is_same_v<Number, mpq_class> {
    scout_.keep_all_states();
    advance(Budget::kUnlimited);
    const StateTable& states = scout_.states();
    for (CheapestFirst order(chain_, states.size()); !order.empty(); poll()) {
      const NodeId node = order.take();
      eliminate(node, states[node]);
    }
  }

  Outcome<Number> outcome() {
    const auto& tallies = chain_.totals();
    const bool sums_rewards = accumulates(task_.question.measure);
    return {.value = tallies[sums_rewards ? kReward : kPayoff] / tallies[kEnded],
            .infinite = sums_rewards && !is_zero(tallies[kPayoff]),
            .met_other_sign = scout_.met_other_sign(),
            .effort = {.peak_states = peak_states_,
                       .peak_transitions = chain_.peak_edge_count(),
                       .work = chain_.work(),
                       .roundings = scout_.roundings() + chain_.roundings() + 1}};
  }

 private:
  using Row = typename RowBatch<Number>::Row;

  static constexpr bool kHasFixedSize = std::is_trivially_copyable_v<Number>;
  // One step on long numbers can take as long as thousands of others.
  static constexpr std::uint64_t kWorkPerPoll = kHasFixedSize ? 1 << 17 : 16;

  bool has_eliminations() const { return next_elimination_ < last_row_.eliminations_end; }
  bool is_batch_done() const { return next_row_ == batch_.rows.size() && !has_eliminations(); }
  bool is_beyond(std::uint64_t size) const { return held_ + chain_.edge_count() > size; }

  template <class Work>
  static void call(const Work& work) {
    if constexpr (std::is_same_v<Number, Wide>) {
      call_inlined(work);
    } else {
      work();
    }
  }

  [[gnu::noinline]] void scout() {
    call([&] { scout_.fill(next_); });
  }

  bool take_next_batch() {
    if (next_.rows.empty()) scout();
    std::swap(batch_, next_);
    next_.clear();
    chain_.reserve(batch_.nodes);
    next_row_ = next_elimination_ = 0;
    last_row_ = {};
    return !batch_.rows.empty();
  }

  // Stops at the end of the batch, beyond the size, or when it is time to poll.
  [[gnu::noinline]] void work_off(std::uint64_t size) {
    const AllocationGuard guard(task_.run);
    call([&] {
      const std::uint64_t pause = chain_.work() + kWorkPerPoll;
      const std::size_t words = batch_.eliminated_states.empty() ? 0 : task_.successors.words();
      while (chain_.work() < pause) {
        if (has_eliminations()) {
          eliminate(batch_.eliminations[next_elimination_],
                    batch_.eliminated_states.data() + next_elimination_ * words);
          ++next_elimination_;
          --held_;
        } else if (next_row_ < batch_.rows.size() && !is_beyond(size)) {
          add_row(batch_.rows[next_row_++]);
        } else {
          return;
        }
      }
    });
  }

  void add_row(const Row& row) {
    auto& tallies = chain_.tallies(row.node);
    for (const auto& [tally, amount] : between(batch_.gains, last_row_.gains_end, row.gains_end)) {
      add_to(tallies[tally], amount);
    }
    const auto firings = between(batch_.firings, last_row_.firings_end, row.firings_end);
    last_row_ = row;
    held_ = row.held;
    peak_states_ = std::max(peak_states_, held_);
    ++rows_;
    if (has_eliminations() && batch_.eliminations[next_elimination_] == row.node && !firings.empty() &&
        chain_.links(row.node).empty()) {
      chain_.pass_through(row.node, firings);
      ++next_elimination_;
      --held_;
    } else {
      for (const auto& firing : firings) chain_.add(row.node, firing.target, firing.weight);
    }
  }

  void eliminate(NodeId node, Packed state) {
    if (chain_.is_closed(node)) close(node, state);
    chain_.eliminate(node, [] {});
  }

  [[gnu::noinline]] void close(NodeId node, Packed state) {
    auto& tallies = chain_.tallies(node);
    if (task_.successors.has_immediate() && is_zero(tallies[kTime])) {
      const Evaluator& evaluator = task_.successors.evaluator();
      throw model::timeless_trap(evaluator.model(), evaluator.layout().unpack(state));
    }
    end_closed_class(task_.question.measure, tallies, one_);
  }

  void poll() {
    if (chain_.work() / (rows_ + kStatesOnCredit) >= task_.budget.work_per_state) throw Budget::Exceeded();
    task_.run.poll(static_cast<double>(rows_ - 1) / static_cast<double>(task_.exploration.states), [&] {
      return fmt::format("eliminating: at state {} of {}, with {} states and {} transitions explicit", rows_ - 1,
                         task_.exploration.states, held_, chain_.edge_count());
    });
  }

  Scout<Number> scout_;
  RowBatch<Number> next_;
  RowBatch<Number> batch_;

  const Task& task_;
  Overlap overlap_;
  Number one_;
  ReducedChain<Number> chain_;
  Row last_row_{};
  std::size_t next_row_ = 0;
  std::size_t next_elimination_ = 0;
  std::uint64_t rows_ = 0;  ///< the entry's and the states' so far
  std::uint64_t held_ = 0;
  std::uint64_t peak_states_ = 0;
};

}  // namespace

// No order is best for all chains, so two race within a size that doubles.
template <class Number>
Outcome<Number> eliminate(const Task& task, RewardSign sign) {
  const bool chooses = task.run.options().search == Search::kAuto;
  Elimination<Number> breadth_first(task, sign, nullptr);
  if constexpr (std::is_same_v<Number, mpq_class>) {
    if (chooses && task.exploration.states <= kMostStatesAtOnce) {
      breadth_first.finish_at_once();
      return breadth_first.outcome();
    }
  }
  Elimination<Number> sweep(task, sign, &task.exploration.progress);
  for (std::uint64_t size = kFirstSize; size <= task.budget.explicit_size; size *= 2) {
    if (chooses && sweep.advance(size)) return sweep.outcome();
    if (breadth_first.advance(size / kSweepAdvantage)) return breadth_first.outcome();
  }
  throw Budget::Exceeded();
}

template Outcome<Wide> eliminate(const Task&, RewardSign);
template Outcome<mpq_class> eliminate(const Task&, RewardSign);
template Outcome<BigFloat> eliminate(const Task&, RewardSign);
template Outcome<Interval> eliminate(const Task&, RewardSign);

}  // namespace sojourn::elimination
