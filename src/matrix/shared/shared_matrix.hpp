// A matrix whose states are shared out among ranks. Each has the entries within its share as a matrix of any engine,
// and a coupling for the rest. A sweep is Gauss-Seidel within each share, and Jacobi between them.
#pragma once

#include <cstdlib>
#include <memory>

#include "matrix/rate_matrix.hpp"
#include "matrix/shared/coupling.hpp"

namespace sojourn::matrix {

class SharedMatrix final : public RateMatrix {
 public:
  /// `local` must outlive this, and its exit rates count transitions to other shares too. Coarse chains of at most
  /// `most_copied` states go to every rank whole.
  SharedMatrix(const RateMatrix& local, Coupling coupling, std::size_t most_copied, int threads);

  std::size_t size() const override { return local_.size(); }
  ranks::Share share() const override { return coupling_.share(); }
  std::uint64_t entries() const override { return entries_; }
  double crossing_share() const override { return static_cast<double>(crossing_) / static_cast<double>(entries_); }
  std::uint64_t tabled_entries() const override { return local_.tabled_entries(); }
  std::pair<double, double> rate_range() const override;
  void exit_rates(std::size_t first, Span rates) const override { local_.exit_rates(first, rates); }
  void multiply(ConstSpan x, Span y, double scale, ConstSpan keep) const override;
  void sweep(Span x, const Sweep& how) const override;
  double ascending_share(ConstSpan x) const override;
  SparseRows to_rows() const override { throw ranks::NeedsOneRank(); }
  std::unique_ptr<Aggregation> aggregation(Grouping grouping, ConstSpan x) const override;

  const Coupling& coupling() const { return coupling_; }
  Coupling& coupling() { return coupling_; }

 private:
  const RateMatrix& local_;
  Coupling coupling_;
  std::size_t most_copied_;
  int threads_;
  std::uint64_t crossing_ = 0;
  std::uint64_t entries_ = 0;
  /// From other ranks, for a sweep. Rows that none of them feeds stay zero, and so take no memory.
  mutable std::unique_ptr<double, void (*)(void*)> inflow_{nullptr, std::free};
};

/// One rank's part of the chain on `states`.
class MatrixShare {
 public:
  /// `own` is its slice of them.
  MatrixShare(Engine engine, const diagrams::WeightedRelation& rates, const diagrams::NumberedSet& states,
              const diagrams::NumberedSet& own, Flow flow, ranks::Team& team, Run& run);

  const RateMatrix& matrix() const { return shared_; }
  /// What this rank sends in one sweep or product.
  std::uint64_t bytes_per_sweep() const;

 private:
  std::unique_ptr<RateMatrix> local_;
  SharedMatrix shared_;
};

}  // namespace sojourn::matrix
