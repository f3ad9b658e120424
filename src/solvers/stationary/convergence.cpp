// The stopping rule. That two iterates are close proves nothing, so it rests on four things:
//  1. The error is the sum of all steps still to come, estimated from the slowest contraction seen lately.
//  2. A mode too slow to be seen among the steps does not move at all. So some mass is once poured into a single
//     state, the whole iterate is flattened, and the iteration must find its way back to where it was.
//  3. Where rates differ widely, such a mode may be as slow as their ratio, and steps must be smaller by as much.
//  4. Aggregation can drain a well while the barrier before it is out of shape, and fills it again only later. So rare
//     states must settle and return too, in relative terms: all of them, unless scouts find that there is one well.
// A guess near the solution is disturbed at once, by as many times its distance as any other iterate, and must come
// back as close. It may have left empty a well that the uniform start would fill, so mass is poured into all states.
// If it does not come back, it is dropped. Only a caller who knows how a very similar chain came back can waive this.
#include "solvers/stationary/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/forecast.hpp"
#include "base/parallel.hpp"
#include "checkpoint/resumable.hpp"
#include "solvers/stationary/steps.hpp"
#include "solvers/stationary/wells.hpp"

namespace sojourn::solvers {
namespace {

// How close the iteration comes before it is disturbed, and how much mass is moved.
constexpr double kRoughDistance = 2e-3;
constexpr double kDisturbance = 0.01;
// Aggregation scales most of that mass away at once, so all states are changed too, by this multiple.
constexpr double kFlattening = 10;
// A start is never taken to be closer than this many times the tolerance.
constexpr double kLeastSlack = 10;
// Below this ratio of rates, the iteration is disturbed only after full convergence, so that small parts show too.
constexpr double kStiff = 1e-6;
// A hidden mode is taken to contract by at least this multiple of the ratio in each step.
constexpr double kStiffSteps = 1e4;

// The least probabilities that must settle, with one well and with several. Iterations have a floor not far below.
constexpr double kShallow = 1e-12;
constexpr double kDeep = 1e-250;

// The iteration as it looks down to some probability.
struct View {
  double least;
  Steps steps;
};

// How far the rule has got. A checkpoint holds it as it lies in memory.
struct Stage {
  enum Phase : std::uint64_t { kApproaching, kReturningToGuess, kReturning, kTrustingGuess };

  Phase phase = kApproaching;
  std::uint64_t checks = 0;       ///< disturbances after the approach
  std::uint64_t adaptations = 0;  ///< of the method
  double slack = 0;               ///< how close it must return
  double rate_before = 0;         ///< the contraction before the disturbance
  double latest_rate = 0;
  double spent = 0;  ///< sweeps
};

// Changes the ratio of any two wells that differ in their typical probability, as raising x to the power 1 - amount
// would. The bits of a double are near enough to its logarithm.
void flatten(Span x, double mass, double amount, int threads) {
  parallel_ranges(threads, x.size(), [&](std::size_t first, std::size_t length) {
    for (double& part : x.subspan(first, length)) {
      const std::int64_t depth = std::bit_cast<std::int64_t>(mass) - std::bit_cast<std::int64_t>(part);
      part *= 1 + amount * std::numbers::ln2 * 0x1p-52 * static_cast<double>(std::max<std::int64_t>(depth, 0));
    }
  });
}

class Driver {
 public:
  Driver(Iteration& iteration, Iterate& iterate, const Target& target, Effort& effort, Run& run)
      : iteration_(iteration),
        iterate_(iterate),
        x_(iterate.x),
        share_(target.chain.share()),
        target_(target),
        effort_(effort),
        run_(run),
        profile_(look()),
        reference_(profile_),
        shallow_{kShallow, Steps(iterate.rate)},
        deep_{kDeep, Steps(iterate.rate)},
        bulk_steps_(iterate.rate),
        wells_(
            target.make_jumps, share_, [this] { return pick_state(1); }, run),
        resumable_(
            fmt::format("stationary.1/{}", target.attempt), share_, effort.iterations,
            [this](checkpoint::Snapshot& fields) { list(fields); }, run) {}

  std::optional<std::vector<Estimate>> run() {
    const Profile start = profile_;
    if (resumable_.resume()) {
      take_up();
      if (stage_.phase == Stage::kTrustingGuess) drop_guess();  // whoever vouched for it is gone
    } else if (iterate_.is_trusted && target_.stiffness >= kStiff) {
      stage_.phase = Stage::kTrustingGuess;
      iteration_.begin(true);
    } else if (std::isfinite(iterate_.miss)) {
      disturb_guess();
    }
    const bool is_confirmed = confirms_guess();
    if (!is_confirmed && !settles_twice()) return std::nullopt;
    run_.hold_stops(false);  // nothing more is saved
    if (profile_.least_witness() < kDeep && !wells_.are_within_range(stage_.spent)) {
      iterate_.is_out_of_range = true;
      return std::nullopt;
    }
    const double error = std::max(estimated_error(), is_confirmed ? iterate_.reach * shallow_.steps.latest() : 0);
    const bool had_trouble = target_.attempt > 1 || stage_.adaptations > 0 || stage_.checks > 1;
    iterate_.reach = had_trouble ? HUGE_VAL : shallow_.steps.reach();
    iterate_.is_trusted = stage_.phase == Stage::kTrustingGuess;
    iterate_.miss = distance(profile_, start, shallow_);
    return estimates(error);
  }

 private:
  double tolerance() const { return std::min(target_.tolerance, kRoughDistance); }
  double states() const { return static_cast<double>(share_.total()); }
  Profile look() const { return {x_, share_, target_.functions, run_.threads()}; }

  void list(checkpoint::Snapshot& fields) {
    fields(stage_);
    reference_.list(fields);
    fields.spread(x_);
  }

  // The method has lost its history, so its steps are judged afresh, and never as faster than they were.
  void take_up() {
    for (std::uint64_t count = 0; count < stage_.adaptations; ++count) iteration_.adapt();
    profile_ = look();
    forget_steps(std::max(stage_.rate_before, stage_.latest_rate));
  }

  // BiCGStab stalls once its residual is rounding noise beside the likeliest state. Rare states never settle then, and
  // only a second full solution shows how far off a slow mode is.
  bool is_krylov() const { return iteration_.method() == Solver::kBicgstab; }
  double distance(const Profile& one, const Profile& other, const View& view) const {
    return is_krylov() ? one.change_of_bulk(other) : one.distance_to(other, view.least);
  }

  // Whether all states that matter meet the condition. Scouts set out only when the rarest ones would cause delay.
  bool holds(const auto& condition) {
    return condition(shallow_) && (wells_.is_one() || condition(deep_) || wells_.look_for_one(stage_.spent));
  }

  double estimated_error() const { return std::max(shallow_.steps.error(), bulk_steps_.error()); }

  bool is_settled() {
    const double largest_step = std::max(kStepNoise, kStiffSteps * tolerance() * target_.stiffness);
    return estimated_error() <= tolerance() && bulk_steps_.latest() <= largest_step &&
           bulk_steps_.error_after_a_lull() <= tolerance() &&
           holds([&](const View& view) { return view.steps.error() <= tolerance(); });
  }

  void disturb_guess() {
    const double slack = std::max(iterate_.miss, kLeastSlack * tolerance());
    if (!(slack < kRoughDistance && target_.stiffness >= kStiff)) return drop_guess();
    stage_ = {.phase = Stage::kReturningToGuess, .slack = slack, .rate_before = iterate_.rate};
    const double share = kDisturbance * slack / kRoughDistance;
    for (double& mass : x_) mass += share * profile_.mass() / states();
    iteration_.begin(true);
    disturb(3, share, iterate_.rate);
  }

  bool confirms_guess() {
    const bool is_trusted = stage_.phase == Stage::kTrustingGuess;
    if (!is_trusted && stage_.phase != Stage::kReturningToGuess) return false;
    const auto has_settled = [&] {
      return is_settled() && iterate_.reach * shallow_.steps.latest() <= tolerance() &&
             (is_trusted || shallow_.steps.distance_left() <= stage_.slack);
    };
    if (iterate_until([&] { return has_settled() || effort_.iterations >= iterate_.patience; }) && has_settled() &&
        (is_trusted || holds([&](const View& view) { return distance(profile_, reference_, view) <= stage_.slack; }))) {
      return true;
    }
    drop_guess();
    return false;
  }

  void drop_guess() {
    stage_ = {.adaptations = stage_.adaptations, .spent = stage_.spent};
    std::ranges::fill(x_, 1 / states());
    iteration_.begin(false);
    start_anew(0);
  }

  bool is_ready_for_check() {
    return holds([&](const View& view) {
      const bool is_delicate =
          is_krylov() || target_.stiffness < kStiff || (&view == &deep_ && wells_.may_be_several());
      return view.steps.distance_left() <= (is_delicate ? tolerance() : kRoughDistance);
    });
  }

  bool settles_twice() {
    if (stage_.phase == Stage::kApproaching) {
      if (!iterate_until([&] { return is_ready_for_check(); })) return false;
      start_check();
    }
    while (iterate_until([&] { return is_settled(); })) {
      iterate_.rate = std::max(stage_.rate_before, known_rate());
      if (has_returned()) return true;
      // The first miss may only mean that the rough distance was underestimated.
      if (stage_.checks >= 2) break;
      start_check();
    }
    return false;
  }

  bool has_returned() {
    if (is_krylov()) {
      return profile_.change_of_bulk(reference_) <= 100 * tolerance() &&
             profile_.change_of_means(reference_) <= tolerance() / 10;
    }
    return holds([&](const View& view) {
      return distance(profile_, reference_, view) <= stage_.slack + view.steps.distance_left();
    });
  }

  void start_check() {
    reference_ = profile_;
    stage_.phase = Stage::kReturning;
    stage_.slack =
        std::max({shallow_.steps.distance_left(), wells_.is_one() ? 0 : deep_.steps.distance_left(), tolerance() / 4});
    stage_.rate_before = known_rate();
    disturb(static_cast<int>(++stage_.checks), kDisturbance, stage_.rate_before);
  }

  double known_rate() const { return shallow_.steps.rate() < 1 ? shallow_.steps.rate() : 0; }

  bool iterate_until(const auto& is_done) {
    while (step()) {
      const double error = estimated_error();
      run_.record_error(error);
      if (is_done()) return true;
      run_.poll(fraction_converged(error, target_.tolerance), [&] {
        const std::string estimate = std::isfinite(error) ? fmt::format(", estimated error {:.0e}", error) : "";
        return fmt::format("{}: iteration {}{}", name_of(iteration_.method()), effort_.iterations, estimate);
      });
      if (is_hopeless()) {
        if (!iteration_.adapt()) return false;
        ++stage_.adaptations;
        forget_steps(0);
      }
      if (known_rate() > 0) stage_.latest_rate = known_rate();
      resumable_.offer();
    }
    return false;
  }

  bool step() {
    if (iterate_.entrywise) previous_.assign(x_.begin(), x_.end());
    iteration_.step(x_);
    ++effort_.iterations;
    stage_.spent += iteration_.cost();
    Profile next = look();
    if (!std::isnormal(next.mass())) return false;
    const double entrywise = greatest_change(profile_.mass(), next.mass());
    const double effect = std::max(entrywise, next.change_of_means(profile_));
    for (View* view : {&shallow_, &deep_})
      view->steps.add(std::max(entrywise, distance(next, profile_, *view)), effect);
    bulk_steps_.add(std::max(entrywise, next.change_of_bulk(profile_)), effect);
    profile_ = std::move(next);
    if (std::abs(std::log(profile_.mass())) > 10) {
      for (double& mass : x_) mass /= profile_.mass();
      profile_ = look();
      iteration_.restart();
    }
    return stage_.spent <= target_.patience;
  }

  // The relative change of single probabilities, if the previous iterate has been kept.
  double greatest_change(double previous_mass, double mass) const {
    double greatest = 0;
    for (std::size_t state = 0; state < previous_.size(); ++state) {
      const double before = previous_[state] / previous_mass;
      const double now = x_[state] / mass;
      greatest = std::max(greatest, std::abs(now - before) / std::max({now, before, iterate_.least}));
    }
    return greatest;
  }

  // Mass may drift across the chain for a long time before the steps begin to shrink, so judgement waits.
  bool is_hopeless() const {
    // A cycle of BiCGStab that fails carries it no further than its two sweeps.
    const double waited = static_cast<double>(shallow_.steps.count()) * (is_krylov() ? 2 : iteration_.cost());
    // Enough to cross a square grid, and a line too where sweeps are cheap.
    const double size = states();
    const double crossing = 200 + 10 * std::sqrt(size) + std::min(20 * size, 2e7 / size);
    const Steps& awaited = wells_.may_be_several() ? deep_.steps : shallow_.steps;
    return shallow_.steps.count() >= 20 && waited >= std::min(target_.patience / 6, crossing) &&
           awaited.needed_for(target_.tolerance) * iteration_.cost() > 2 * (target_.patience - stage_.spent);
  }

  // Picks a state with its present probability, by a low-discrepancy number.
  std::size_t pick_state(int attempt) const {
    double rest = std::fmod(attempt * std::numbers::phi, 1) * profile_.mass();
    if (!share_.is_whole()) rest -= share_.sum_before(std::reduce(x_.begin(), x_.end()));
    std::size_t own = 0;
    while (own < x_.size() && (rest -= x_[own]) > 0) ++own;
    const std::size_t state = share_.least(own < x_.size() ? share_.first() + own : share_.total() - 1);
    // Doubling a state that holds nearly everything would change nothing.
    const bool is_dominant = share_.any(share_.holds(state) && x_[state - share_.first()] > 0.5 * profile_.mass());
    return is_dominant ? (state + share_.total() / 2) % share_.total() : state;
  }

  // A sweep would just overwrite extra mass in one state, so it enters as a flow, in both directions.
  void disturb(int attempt, double part, double known_rate) {
    matrix::Sweep how;
    double inflow = 0;
    if (const std::size_t state = pick_state(attempt); share_.holds(state)) {
      how = {.b = {&inflow, 1}, .b_first = state - share_.first()};
      target_.chain.exit_rates(how.b_first, {&inflow, 1});
      inflow *= part * profile_.mass();
    }
    for (const matrix::Order order : {matrix::Order::kAscending, matrix::Order::kDescending}) {
      how.order = order;
      target_.chain.sweep(x_, how);
    }
    flatten(x_, profile_.mass(), kFlattening * part, run_.threads());
    start_anew(known_rate);
  }

  void start_anew(double known_rate) {
    profile_ = look();
    iteration_.restart();
    forget_steps(known_rate);
  }

  void forget_steps(double known_rate) { shallow_.steps = deep_.steps = bulk_steps_ = Steps(known_rate); }

  std::vector<Estimate> estimates(double error) const {
    std::vector<Estimate> means;
    for (std::size_t function = 0; function < target_.functions.size(); ++function) {
      means.push_back({profile_.mean(function), error * std::abs(profile_.mean(function))});
    }
    return means;
  }

  Iteration& iteration_;
  Iterate& iterate_;
  Span x_;
  ranks::Share share_;
  Vector previous_;
  const Target& target_;
  Effort& effort_;
  Run& run_;
  Profile profile_;
  Profile reference_;  ///< where the iteration must return to
  View shallow_;
  View deep_;
  Steps bulk_steps_;  ///< the quick settling of rare states must not hide a slow mode of the likely ones
  Wells wells_;
  Stage stage_;
  checkpoint::Resumable resumable_;
};

}  // namespace

std::optional<std::vector<Estimate>> converge(Iteration& iteration, Iterate& iterate, const Target& target,
                                              Effort& effort, Run& run) {
  auto means = Driver(iteration, iterate, target, effort, run).run();
  effort.method = name_of(iteration.method());
  return means;
}

}  // namespace sojourn::solvers
