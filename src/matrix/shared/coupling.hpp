// The part of a product that crosses ranks: each computes what its states add to the rows of others, and sends that.
#pragma once

#include <functional>
#include <vector>

#include "matrix/shared/outflow.hpp"

namespace sojourn::matrix {

class Coupling {
 public:
  /// All ranks construct theirs together.
  Coupling(Outflow outflow, ranks::Share share, int threads);

  const ranks::Share& share() const { return share_; }
  const Outflow& outflow() const { return outflow_; }
  Outflow& outflow() { return outflow_; }
  /// For each rank, the rows of its patches that lead here, in its order.
  const std::vector<std::vector<Stretch>>& incoming() const { return incoming_; }
  /// The shortest stretch of this share that holds all of those, counted from its start.
  Stretch fed_rows() const { return fed_rows_; }

  /// Adds `scale` times the other ranks' part of A x to y. `meanwhile` runs while the first messages travel, and before
  /// y is touched.
  void add_inflow(ConstSpan x, double scale, Span y, const std::function<void()>& meanwhile) const;
  /// Sets the incoming rows of y to that part, and touches no others.
  void set_inflow(ConstSpan x, Span y) const;

 private:
  class Transfer;
  /// Some consecutive patches for one rank, or from one.
  struct Message {
    int peer;
    std::size_t first_patch;
    std::vector<std::size_t> starts;  ///< of each patch's sums, and then their number
    bool has_gaps = false;            ///< between the rows of its patches
  };
  void plan_messages(int peer, std::span<const Stretch> rows, std::size_t first_patch,
                     std::vector<Message>& into) const;

  Outflow outflow_;
  ranks::Share share_;
  int threads_;
  std::vector<std::vector<Stretch>> incoming_;
  Stretch fed_rows_;
  std::vector<Message> sends_;
  std::vector<Message> receives_;
  mutable std::vector<Vector> buffers_;
};

}  // namespace sojourn::matrix
