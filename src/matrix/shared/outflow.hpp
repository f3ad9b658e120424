// The entries of a matrix whose columns this rank holds, and whose rows another does.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <vector>

#include "base/run.hpp"
#include "diagrams/weighted_relation.hpp"
#include "matrix/blocks/leaf.hpp"
#include "ranks/share.hpp"

namespace sojourn::matrix {

/// Consecutive states, numbered among all.
struct Stretch {
  std::uint64_t first = 0;
  std::uint64_t length = 0;

  std::uint64_t end() const { return first + length; }
};

/// to[i] += weight * from[i]
void add_scaled(const double* from, double weight, double* to, std::uint64_t length);

/// The entries that lead into a few thousand consecutive rows of one other rank.
struct Patch {
  /// A shared leaf of the block matrix, applied the other way round. It may reach beyond the patch.
  struct Use {
    std::uint64_t row;
    std::uint64_t column;
    double weight;
    const Diagonals* leaf;
  };
  /// y[row + i] += weight * x[column + i], with rows numbered among all states and columns within the share.
  struct Run {
    std::uint64_t row;
    std::uint64_t column;
    std::uint64_t length;
    double weight;
  };

  void for_each_run(const auto& visit) const {
    for (const Run& run : runs) visit(run);
    for_each_run_of_uses(visit);
  }
  void for_each_run_of_uses(const auto& visit) const {
    for (const Use& use : uses) {
      for (const Diagonal& part : *use.leaf) {
        const std::uint64_t start = use.row + part.column;
        const std::uint64_t low = std::max(start, rows.first);
        const std::uint64_t high = std::min(start + part.length, rows.first + rows.length);
        if (low < high) visit(Run{low, use.column + part.row + (low - start), high - low, use.weight * part.weight});
      }
    }
  }
  /// Sets `sums` to these rows of the product with x.
  void multiply(ConstSpan x, double* sums) const;

  int owner = 0;
  Stretch rows;
  std::vector<Run> runs;  ///< ascending by row
  std::vector<Use> uses;
};

class Outflow {
 public:
  /// Row i of `transitions` lists the entries of column i. `own` is this rank's slice of `states`.
  Outflow(const diagrams::WeightedRelation& transitions, const diagrams::NumberedSet& states,
          const diagrams::NumberedSet& own, const ranks::Share& share, Run& run);
  /// Single entries, ascending by row.
  Outflow(std::span<const Patch::Run> entries, const ranks::Share& share);
  Outflow(Outflow&&) = default;
  Outflow(const Outflow&) = delete;

  /// Ascending by row.
  const std::vector<Patch>& patches() const { return patches_; }
  /// Whether it is made of single entries, whose weights may change.
  bool changes() const { return changes_; }
  /// Gives single entries new values, in the order in which they were listed.
  void set_weights(ConstSpan weights);

 private:
  class Builder;

  std::vector<Patch> patches_;
  std::deque<Diagonals> leaves_;
  bool changes_ = false;
};

}  // namespace sojourn::matrix
