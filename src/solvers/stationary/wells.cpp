#include "solvers/stationary/wells.hpp"

namespace sojourn::solvers {
namespace {

// A jump takes about as long as a sweep of this many states.
constexpr double kStatesPerJump = 100;
constexpr double kFewestJumps = 5e4;
// Before an iteration's result is thrown away, scouts get more time.
constexpr double kLastChance = 20;

}  // namespace

Wells::Wells(const matrix::MakeJumps& make_jumps, ranks::Share share, std::function<std::uint64_t()> likely_state,
             Run& run)
    : make_jumps_(make_jumps), share_(std::move(share)), likely_state_(std::move(likely_state)), run_(run) {}

bool Wells::look_for_one(double sweeps) {
  if (!scouts_) {
    jumps_ = make_jumps_();
    scouts_.emplace(*jumps_, share_.total(), likely_state_(), Scouts::Terrain::kTrue);
  }
  return scouts_->meet_within(jumps_worth(sweeps / 2), run_);
}

bool Wells::are_within_range(double sweeps) {
  return look_for_one(sweeps) || Scouts(*jumps_, share_.total(), likely_state_(), Scouts::Terrain::kFlattened)
                                     .meet_within(kLastChance * jumps_worth(sweeps / 2), run_);
}

double Wells::jumps_worth(double sweeps) const {
  return kFewestJumps + sweeps * static_cast<double>(share_.total()) / share_.ranks() / kStatesPerJump;
}

}  // namespace sojourn::solvers
