// What solvers see of a chain, whichever engine stores it.
#pragma once

#include <cstdint>
#include <memory>

#include "base/memory.hpp"
#include "matrix/sparse_rows.hpp"

namespace sojourn::ranks {
class Share;  // ranks/share.hpp
}

namespace sojourn::matrix {

/// With R the rates between different states of the matrix's set, the matrix A stands for one of two products.
enum class Flow {
  kForward,   ///< (A x)[j] = sum of x[i] R[i][j]: moves a distribution
  kBackward,  ///< (A x)[i] = sum of R[i][j] x[j]: pulls values back
};

enum class Order { kAscending, kDescending };

/// One pass over the equations exit[i] x[i] = (A x)[i] + b[i], in place.
struct Sweep {
  Order order = Order::kAscending;
  /// x[i] becomes (1 - relaxation) x[i] + relaxation * (its Gauss-Seidel value).
  double relaxation = 1;
  /// Pseudo Gauss-Seidel: new values are used across blocks, old ones within a block.
  bool jacobi_within_blocks = false;
  /// The right-hand side for the states from `b_first` on. It is zero elsewhere.
  ConstSpan b;
  std::size_t b_first = 0;
  /// Added to every exit rate.
  double discount = 0;
};

/// How states are joined into macro states.
enum class Grouping {
  kByPrefix,  ///< along the levels of the diagram
  kByFlow,    ///< along the strongest flows; engines that store no single entries go by prefix all the same
};

class Aggregation;  // matrix/aggregation.hpp

/// A square matrix over a set of states. All operations use the run's threads, give the same result for any number
/// of them, subtract nothing, and flush results below 2.2e-308 to zero.
class RateMatrix {
 public:
  virtual ~RateMatrix() = default;

  /// The length of the vectors: the states that this process holds.
  virtual std::size_t size() const = 0;
  /// Where those lie among all states, and how to combine numbers with the ranks that hold the others. By default
  /// there are none. All ranks call the operations below together, but for `exit_rates`.
  virtual ranks::Share share() const;
  /// The number of entries of A, where parallel transitions may count separately.
  virtual std::uint64_t entries() const = 0;
  /// The share of those that lead from one rank to another.
  virtual double crossing_share() const { return 0; }
  /// The number of entries that are written out in memory, where an engine shares them or makes them on the fly.
  virtual std::uint64_t tabled_entries() const { return 0; }
  /// The least and the greatest entry of A, roughly.
  virtual std::pair<double, double> rate_range() const = 0;

  /// Fills in the total rates from states `first`, `first + 1`, ... to other states, inside the set or not.
  virtual void exit_rates(std::size_t first, Span rates) const = 0;

  /// y[i] = keep[i] x[i] + scale (A x)[i]. An empty `keep` is zero. x and y do not overlap.
  virtual void multiply(ConstSpan x, Span y, double scale, ConstSpan keep) const = 0;
  /// Every exit rate must be positive, with the discount.
  virtual void sweep(Span x, const Sweep& how) const = 0;

  /// For a forward matrix and a distribution x: roughly what share of the flow goes to states with higher numbers.
  virtual double ascending_share(ConstSpan /*x*/) const { return 0.5; }

  /// A, written out.
  virtual SparseRows to_rows() const = 0;
  /// The first coarsening of a forward matrix, given a guess x at the distribution. It must not outlive the matrix.
  virtual std::unique_ptr<Aggregation> aggregation(Grouping grouping, ConstSpan x) const = 0;
};

/// The memory that the sparse engine needs for this matrix.
inline std::uint64_t stored_bytes(const RateMatrix& matrix) { return 12 * matrix.entries() + 20 * matrix.size(); }

}  // namespace sojourn::matrix
