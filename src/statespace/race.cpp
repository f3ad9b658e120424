// The time that saturation takes varies by orders of magnitude with the order of the variables, and scores predict it
// poorly. So if the first choice is slow, several orders take turns, each turn as long as all the runner's earlier
// ones. Those that had found the most states at the same mark get the most turns.
#include "statespace/race.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <exception>
#include <limits>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "base/allocation_guard.hpp"
#include "diagrams/matrix_forest.hpp"
#include "statespace/growth.hpp"
#include "statespace/order/candidates.hpp"
#include "statespace/rehearsal.hpp"

namespace sojourn::statespace {
namespace {

constexpr std::uint64_t kFirstTurn = 1'000'000;
constexpr std::uint64_t kFirstTurnPerElement = 1000;
/// The turns that the first choice has to itself, and those before other orders are looked for.
constexpr std::size_t kTurnsAlone = 3;
constexpr std::size_t kTurnsWithVariants = 5;
/// A rehearsal waits until the others have done about as much work as it takes.
constexpr double kRehearsalHandicap = 30;
constexpr std::size_t kManyValues = 256;
/// Deeper diagrams need the large stack of the calling thread.
constexpr std::size_t kMostVariablesOnThreads = 4000;

struct Cancelled : std::exception {};

// After the race there is no driver, and whichever thread uses the winner polls.
void poll(Run& run, std::thread::id driver) {
  if (driver == std::thread::id() || driver == std::this_thread::get_id())
    run.poll([] { return "working on the diagrams of the states"; });
}

std::optional<model::VariableId> widest_variable(Exploration& exploration) {
  const Encoding& encoding = exploration.encoding();
  const diagrams::Domains domains = domains_of(encoding.sets, encoding.sets.layers(exploration.found().node()));
  const auto widest = std::ranges::max_element(domains, {}, [](const auto& values) { return values.size(); });
  if (widest->size() < kManyValues) return std::nullopt;
  return encoding.layout.variables(static_cast<int>(widest - domains.begin())).front();
}

class Race {
 public:
  Race(const model::Model& model, Run& run)
      : model_(model),
        run_(run),
        memory_(run.memory_left()),
        first_turn_(kFirstTurn + kFirstTurnPerElement * (model.variables.size() + model.activities.size())) {}

  Race(const Race&) = delete;
  Race& operator=(const Race&) = delete;
  ~Race() { *driver_ = {}; }

  std::unique_ptr<Exploration> run() {
    const Order first = order::first_choice(model_);
    enter({first});
    if (is_won_within(kTurnsAlone)) return std::move(winner_);

    Exploration& so_far = *runners_.front().exploration;
    if (model_.variables.size() <= kMostVariablesOnThreads && !so_far.encoding().terms.has_callbacks()) {
      threads_ = run_.threads();
    }
    enter(order::variants(first, widest_variable(so_far)));
    if (is_won_within(kTurnsWithVariants)) return std::move(winner_);

    enter(order::alternatives(model_, run_.threads()));
    if (can_rehearse(model_)) runners_.emplace_back(Order()).is_rehearsed = true;
    is_won_within(std::numeric_limits<std::size_t>::max());
    return std::move(winner_);
  }

 private:
  struct Runner {
    explicit Runner(Order levels) : order(std::move(levels)) {}

    Order order;
    std::unique_ptr<Exploration> exploration;
    std::vector<mpz_class> marks;  ///< the states found after each turn
    bool is_available = true;
    bool is_rehearsed = false;  ///< its order is found at its first turn
  };

  void enter(const std::vector<Order>& orders) {
    for (const Order& order : orders) {
      if (std::ranges::find(orders_, order) == orders_.end()) runners_.emplace_back(orders_.emplace_back(order));
    }
  }

  // Runs until one runner has finished, or all have had this many turns.
  bool is_won_within(std::size_t turns) {
    all_rest_ = false;
    std::vector<std::jthread> others(std::min<std::size_t>(threads_, runners_.size()) - 1);
    for (std::jthread& other : others) other = std::jthread([&] { keep_running(turns); });
    keep_running(turns);
    others.clear();
    if (error_) std::rethrow_exception(error_);
    return is_over_->exchange(false);
  }

  // Returns the number of states found, or nothing if that is all of them.
  std::optional<mpz_class> take_turn(Runner& runner) {
    if (!runner.exploration) {
      const diagrams::Effort allowance(memory_, [&run = run_, driver = driver_, is_over = is_over_] {
        if (*is_over) throw Cancelled();
        poll(run, *driver);
      });
      if (runner.is_rehearsed) runner.order = rehearse(model_, orders_, allowance);
      runner.exploration = std::make_unique<Exploration>(model_, runner.order, allowance);
    }
    const std::uint64_t work = first_turn_ << (std::max<std::size_t>(runner.marks.size(), 1) - 1);
    const bool is_done = runner.exploration->advance(work);
    runner.exploration->require_sound_firings();
    if (is_done) return std::nullopt;
    if (&runner == &runners_.front()) require_bounded(*runner.exploration, work / 8);
    return runner.exploration->found().count();
  }

  // A thread with nothing to do stays while others run: one of them has to report progress and watch the limits.
  void keep_running(std::size_t most_turns) noexcept {
    const AllocationGuard guard(run_);
    try {
      while (!*is_over_ && !all_rest_) {
        if (Runner* runner = next_runner(most_turns)) {
          report(*runner, take_turn(*runner));
        } else if (!all_rest_) {
          poll(run_, *driver_);
          std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
      }
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!is_over_->exchange(true)) error_ = std::current_exception();
    }
  }

  void report(Runner& runner, const std::optional<mpz_class>& found) {
    const std::scoped_lock lock(mutex_);
    --running_;
    if (found) {
      runner.marks.push_back(*found);
      runner.is_available = true;
    } else if (!is_over_->exchange(true)) {
      winner_ = std::move(runner.exploration);
    }
  }

  // The work that the runner will have done after another turn, weighted by its place. The least goes next.
  double handicap(const Runner& runner) const {
    const std::size_t turns = runner.marks.size();
    if (turns == 0) return runner.is_rehearsed ? kRehearsalHandicap : 0;
    if (runner.is_rehearsed) return std::ldexp(0.5, static_cast<int>(turns));
    const auto is_ahead = [&](const Runner& other) {
      if (other.marks.size() < turns) return false;
      const int comparison = cmp(other.marks[turns - 1], runner.marks.back());
      return comparison > 0 || (comparison == 0 && &other < &runner);
    };
    const auto place = static_cast<double>(std::ranges::count_if(runners_, is_ahead) + 1);
    return std::ldexp(place, static_cast<int>(turns));
  }

  Runner* next_runner(std::size_t most_turns) {
    const std::scoped_lock lock(mutex_);
    std::vector<Runner*> waiting;
    for (Runner& runner : runners_) {
      if (runner.is_available && runner.marks.size() < most_turns) waiting.push_back(&runner);
    }
    std::ranges::stable_sort(waiting, {}, [&](const Runner* runner) { return handicap(*runner); });
    // When memory runs short, the worst retire.
    for (; waiting.size() > 1 && run_.memory_left() < memory_ / 2; waiting.pop_back()) {
      waiting.back()->is_available = false;
      waiting.back()->exploration.reset();
    }
    all_rest_ = waiting.empty() && running_ == 0;
    if (waiting.empty()) return nullptr;
    ++running_;
    waiting.front()->is_available = false;
    return waiting.front();
  }

  const model::Model& model_;
  Run& run_;
  std::shared_ptr<std::thread::id> driver_ = std::make_shared<std::thread::id>(std::this_thread::get_id());
  std::uint64_t memory_;
  std::uint64_t first_turn_;
  std::vector<Order> orders_;
  std::vector<Runner> runners_;
  int threads_ = 1;
  std::mutex mutex_;
  int running_ = 0;
  std::atomic<bool> all_rest_ = false;
  /// Shared, because the winner outlives the race.
  std::shared_ptr<std::atomic<bool>> is_over_ = std::make_shared<std::atomic<bool>>(false);
  std::unique_ptr<Exploration> winner_;
  std::exception_ptr error_;
};

}  // namespace

std::unique_ptr<Exploration> explore(const model::Model& model, Run& run) { return Race(model, run).run(); }

}  // namespace sojourn::statespace
