// Checkpoints for the methods that bound their error by a residual, and so need nothing but their vector to go on.
#pragma once

#include <functional>

#include "checkpoint/resumable.hpp"

namespace sojourn::solvers {

class SavedGuess {
 public:
  /// Sets x and `sweeps` to their saved values, if there are any. Both must outlive this.
  SavedGuess(std::string name, Span x, std::uint64_t& sweeps, Run& run)
      : x_(x),
        sweeps_(sweeps),
        saved_sweeps_(sweeps),
        resumable_(
            std::move(name), ranks::Share(x.size()), saved_sweeps_,
            [this](checkpoint::Snapshot& fields) { list(fields); }, run) {
    if (resumable_.resume()) sweeps = saved_sweeps_;
  }

  /// As Resumable::offer, after sweeps that are not counted yet. `update`, if given, completes x before it is saved.
  void offer(std::uint64_t further_sweeps, const std::function<void()>& update = {}) {
    saved_sweeps_ = sweeps_ + further_sweeps;
    update_ = &update;
    resumable_.offer();
  }

 private:
  void list(checkpoint::Snapshot& fields) {
    if (!fields.unpacks() && *update_) (*update_)();
    fields.spread(x_);
  }

  Span x_;
  const std::uint64_t& sweeps_;
  std::uint64_t saved_sweeps_;
  const std::function<void()>* update_ = nullptr;
  checkpoint::Resumable resumable_;
};

}  // namespace sojourn::solvers
