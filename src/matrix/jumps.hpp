// The transitions of a closed chain for one state at a time, as a random walk needs them.
#pragma once

#include <functional>
#include <memory>
#include <random>

#include "diagrams/weighted_relation.hpp"
#include "matrix/sparse_rows.hpp"

namespace sojourn::matrix {

/// States are numbered among all, on every rank.
class Jumps {
 public:
  virtual ~Jumps() = default;

  /// The rates of the transitions to other states. They last until the next call.
  virtual ConstSpan rates_from(diagrams::StateIndex state) = 0;
  /// Where one of those leads. At most one call for each of the above.
  virtual diagrams::StateIndex target(std::size_t transition) = 0;
  /// A state in which most variables are at an end of their range.
  virtual diagrams::StateIndex corner(std::mt19937_64& random) const = 0;
};

/// Most solutions need no walks, so jumps are made on demand.
using MakeJumps = std::function<std::unique_ptr<Jumps>()>;

/// The diagrams must outlive the result.
std::unique_ptr<Jumps> jumps_in(const diagrams::WeightedRelation& rates, const diagrams::NumberedSet& states);
/// Row i holds the rates from state i to others.
std::unique_ptr<Jumps> jumps_in(SparseRows rates);

}  // namespace sojourn::matrix
