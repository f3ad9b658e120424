// Coalescing random walks, as in Wilson's algorithm (1996): a walker that comes upon another's trail adopts that one's
// future, and stops. Invariant: each party's trail leads to its one walker, as a true run of the chain might.
// So where n jumps have brought all together, none had a barrier much beyond 1/n in its way.
#include "solvers/stationary/scouts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace sojourn::solvers {
namespace {

constexpr std::size_t kScouts = 256;
// A well in a corner may have a basin too small to be hit by chance.
constexpr std::size_t kScoutsInCorners = 48;
constexpr int kJumpsInATurn = 64;

std::size_t trail_slots(std::uint64_t states) {
  return std::bit_ceil(std::min(4 * states, std::clamp<std::uint64_t>(states / 32, 1U << 17U, 1U << 22U)));
}

double sixteenth_root(double rate) { return std::sqrt(std::sqrt(std::sqrt(std::sqrt(rate)))); }

}  // namespace

Scouts::Scouts(matrix::Jumps& jumps, std::uint64_t states, std::uint64_t likely, Terrain terrain)
    : jumps_(jumps), terrain_(terrain), random_(states), trails_(trail_slots(states), UINT64_MAX) {
  for (std::size_t name = 0; name < kScouts; ++name) {
    const std::uint64_t start = name == 0                  ? likely
                                : name <= kScoutsInCorners ? jumps.corner(random_)
                                                           : random_() % states;
    const Walker walker{static_cast<std::uint8_t>(name), start};
    joined_.push_back(walker.name);
    if (!leave_trail(walker)) walkers_.push_back(walker);
  }
}

bool Scouts::meet_within(double jumps, Run& run) {
  while (!have_met() && made_ < jumps) {
    for (auto walker = walkers_.begin(); walker != walkers_.end() && !have_met();) {
      bool has_joined = false;
      for (int jump = 0; jump < kJumpsInATurn && !has_joined; ++jump, ++made_) {
        walker->state = jump_from(walker->state);
        has_joined = leave_trail(*walker);
      }
      walker = has_joined ? walkers_.erase(walker) : walker + 1;
    }
    run.poll([] { return "looking for hidden wells"; });
  }
  return have_met();
}

std::uint64_t Scouts::jump_from(std::uint64_t state) {
  running_sums_.clear();
  double total = 0;
  for (const double rate : jumps_.rates_from(state)) {
    running_sums_.push_back(total += terrain_ == Terrain::kFlattened ? sixteenth_root(rate) : rate);
  }
  if (running_sums_.empty()) return state;
  const double drawn = total * static_cast<double>(random_() >> 11U) * 0x1p-53;
  return jumps_.target(std::upper_bound(running_sums_.begin(), running_sums_.end() - 1, drawn) - running_sums_.begin());
}

bool Scouts::leave_trail(const Walker& walker) {
  std::uint64_t& slot = trails_[(walker.state * 0x9E3779B97F4A7C15U) >> (64 - std::countr_zero(trails_.size()))];
  if (slot >> 8U == walker.state) {
    joined_[walker.name] = party_of(static_cast<std::uint8_t>(slot));
    if (joined_[walker.name] != walker.name) return true;
  }
  slot = walker.state << 8U | walker.name;
  return false;
}

std::uint8_t Scouts::party_of(std::uint8_t name) {
  while (joined_[name] != name) name = joined_[name] = joined_[joined_[name]];
  return name;
}

}  // namespace sojourn::solvers
