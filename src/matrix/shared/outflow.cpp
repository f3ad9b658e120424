#include "matrix/shared/outflow.hpp"

#include <algorithm>
#include <unordered_map>

#include "diagrams/slices.hpp"
#include "matrix/blocks/block_rows.hpp"

namespace sojourn::matrix {
namespace {

/// The sums of a patch stay in the cache, and one that few entries lead to wastes little of a message.
constexpr std::uint64_t kPatchRows = 8192;
constexpr std::uint64_t kRowsPerZero = 8;

}  // namespace

void add_scaled(const double* from, double weight, double* to, std::uint64_t length) {
#pragma omp simd
  for (std::uint64_t i = 0; i < length; ++i) to[i] += weight * from[i];
}

// Most rows have a single entry, so the first run that reaches a row sets it, and none is cleared beforehand.
void Patch::multiply(ConstSpan x, double* sums) const {
  std::uint64_t filled = 0;
  for (const Run& run : runs) {
    const std::uint64_t first = run.row - rows.first;
    for (; filled < first; ++filled) sums[filled] = 0;
    const double* from = x.data() + run.column;
    double* to = sums + first;
    const double weight = run.weight;
    const std::uint64_t again = std::min(filled - first, run.length);
    filled = std::max(filled, first + run.length);
    if (run.length == 1) {
      *to = (again > 0 ? *to : 0) + weight * *from;
      continue;
    }
    add_scaled(from, weight, to, again);
#pragma omp simd
    for (std::uint64_t i = again; i < run.length; ++i) to[i] = weight * from[i];
  }
  std::fill(sums + filled, sums + rows.length, 0);
  for_each_run_of_uses(
      [&](const Run& run) { add_scaled(&x[run.column], run.weight, sums + (run.row - rows.first), run.length); });
}

class Outflow::Builder {
 public:
  Builder(Outflow& result, const ranks::Share& share) : result_(result), share_(share) {}

  void add(const Patch::Run& whole) {
    for_each_patch({whole.row, whole.length}, [&](Patch& patch, Stretch rows) {
      patch.runs.push_back({rows.first, whole.column + (rows.first - whole.row), rows.length, whole.weight});
    });
  }

  // The transitions into the states from `first_target` on.
  void add(const BlockRows& rows, StateIndex first_target) {
    std::unordered_map<const Leaf*, const Diagonals*> copies;
    for (std::size_t index = 0; index < rows.layout().blocks().size(); ++index) {
      const Block& block = rows.layout().blocks()[index];
      for (const Stream& stream : rows.inflow(index).streams) {
        add({first_target + stream.column, block.first, block.size, stream.weight});
      }
      for (const LeafUse& use : rows.inflow(index).leaves) {
        const Diagonals*& leaf = copies[use.leaf];
        if (leaf == nullptr) leaf = &result_.leaves_.emplace_back(use.leaf->entries.diagonals);
        const Patch::Use turned{first_target + use.column, block.first, use.weight, leaf};
        for_each_patch({turned.row, use.leaf->entries.columns},
                       [&](Patch& patch, Stretch) { patch.uses.push_back(turned); });
      }
    }
  }

  // Small gaps are sent as zeros, since a message without any can be received in place.
  void finish() {
    std::vector<Patch>& all = result_.patches_;
    all.reserve(patches_.size());
    for (auto& [place, patch] : patches_) {
      if (!all.empty() && all.back().owner == patch.owner) {
        const std::uint64_t gap = patch.rows.first - all.back().rows.end();
        if (gap <= patch.rows.length / kRowsPerZero) patch.rows = {patch.rows.first - gap, patch.rows.length + gap};
      }
      std::ranges::stable_sort(patch.runs, {}, &Patch::Run::row);
      all.push_back(std::move(patch));
    }
  }

 private:
  // Also widens each patch to hold its part of the rows.
  void for_each_patch(Stretch rows, const auto& visit) {
    for (std::uint64_t first = rows.first; first < rows.first + rows.length;) {
      const int owner = share_.owner_of(first);
      const std::uint64_t place = first - (first - share_.first_of(owner)) % kPatchRows;
      const auto end =
          std::min<std::uint64_t>({rows.first + rows.length, place + kPatchRows, share_.first_of(owner + 1)});
      Patch& patch = patches_.try_emplace(place, Patch{owner, {first, 0}}).first->second;
      const std::uint64_t low = std::min(first, patch.rows.first);
      patch.rows = {low, std::max(end, patch.rows.first + patch.rows.length) - low};
      visit(patch, Stretch{first, end - first});
      first = end;
    }
  }

  Outflow& result_;
  const ranks::Share& share_;
  std::map<std::uint64_t, Patch> patches_;
};

Outflow::Outflow(const diagrams::WeightedRelation& transitions, const NumberedSet& states, const NumberedSet& own,
                 const ranks::Share& share, Run& run) {
  Builder builder(*this, share);
  const Layout layout(own);
  const StateIndex after = share.first() + share.size();
  for (const Stretch others : {Stretch{0, share.first()}, Stretch{after, share.total() - after}}) {
    if (others.length == 0) continue;
    const NumberedSet targets = slice(states, others.first, others.first + others.length);
    builder.add(BlockRows(transitions, layout, targets, run), others.first);
  }
  builder.finish();
}

Outflow::Outflow(std::span<const Patch::Run> entries, const ranks::Share& share) : changes_(true) {
  Builder builder(*this, share);
  for (const Patch::Run& entry : entries) builder.add(entry);
  builder.finish();
}

void Outflow::set_weights(ConstSpan weights) {
  auto weight = weights.begin();
  for (Patch& patch : patches_) {
    for (Patch::Run& run : patch.runs) run.weight = *weight++;
  }
}

}  // namespace sojourn::matrix
