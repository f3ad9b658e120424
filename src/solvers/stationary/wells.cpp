#include "solvers/stationary/wells.hpp"

#include <algorithm>

namespace sojourn::solvers {
namespace {

// A jump takes about as long as a sweep of this many states.
constexpr double kStatesPerJump = 100;
constexpr double kFewestJumps = 5e4;
// A stop may be waiting for the next checkpoint.
constexpr double kMostSweepsAtOnce = 10;
// Before an iteration's result is thrown away, scouts get more time.
constexpr double kLastChance = 20;

}  // namespace

Wells::Wells(const matrix::MakeJumps& make_jumps, ranks::Share share, std::function<std::uint64_t()> likely_state,
             Run& run)
    : make_jumps_(make_jumps), share_(std::move(share)), likely_state_(std::move(likely_state)), run_(run) {}

bool Wells::look_for_one(double sweeps) {
  allowance_ = std::min(jumps_worth(sweeps / 2), allowance_ + jumps_worth(kMostSweepsAtOnce));
  return scouts().meet_within(allowance_, run_);
}

bool Wells::are_within_range(double sweeps) {
  const double jumps = jumps_worth(sweeps / 2);
  return scouts().meet_within(jumps, run_) ||
         Scouts(*jumps_, share_.total(), likely_state_(), Scouts::Terrain::kFlattened)
             .meet_within(kLastChance * jumps, run_);
}

Scouts& Wells::scouts() {
  if (scouts_) return *scouts_;
  jumps_ = make_jumps_();
  return scouts_.emplace(*jumps_, share_.total(), likely_state_(), Scouts::Terrain::kTrue);
}

double Wells::jumps_worth(double sweeps) const {
  return kFewestJumps + sweeps * static_cast<double>(share_.total()) / share_.ranks() / kStatesPerJump;
}

}  // namespace sojourn::solvers
