// What the stopping rule knows of a chain's wells, and how much work it spends on finding out.
#pragma once

#include <optional>

#include "ranks/share.hpp"
#include "solvers/stationary/scouts.hpp"

namespace sojourn::solvers {

/// All ranks make the same calls. `sweeps` is the work that the iteration has done so far.
class Wells {
 public:
  /// `likely_state` is called when scouts set out.
  Wells(const matrix::MakeJumps& make_jumps, ranks::Share share, std::function<std::uint64_t()> likely_state, Run& run);

  bool is_one() const { return scouts_ && scouts_->have_met(); }
  /// Scouts are out, and have not met.
  bool may_be_several() const { return scouts_ && !scouts_->have_met(); }
  /// Lets them walk on for a while, but in all for no more than about half as long as the iteration has taken.
  bool look_for_one(double sweeps);
  /// Whether no barrier between wells seems to be beyond the range of doubles.
  bool are_within_range(double sweeps);

 private:
  Scouts& scouts();
  double jumps_worth(double sweeps) const;

  const matrix::MakeJumps& make_jumps_;
  ranks::Share share_;
  std::function<std::uint64_t()> likely_state_;
  Run& run_;
  std::unique_ptr<matrix::Jumps> jumps_;
  std::optional<Scouts> scouts_;
  double allowance_ = 0;  ///< of jumps
};

}  // namespace sojourn::solvers
