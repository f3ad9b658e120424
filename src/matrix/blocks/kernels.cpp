#include "matrix/blocks/kernels.hpp"

#include <algorithm>

#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "matrix/blocks/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sojourn::matrix::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kWidestChunk>;
// Chunks of several rows need loads that leave some lanes alone.
using ChunkTag = hn::CappedTag<double, SOJOURN_MASKS_DOUBLES ? kWidestChunk : 1>;

// sums = the sum of the streams. Reading them side by side keeps many cache misses in flight.
HWY_INLINE void sum_streams(std::span<const Stream> streams, const double* x, std::size_t size, double* sums) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  if (size < 2 * lanes) {
    for (std::size_t i = 0; i < size; ++i) {
      sums[i] = 0;
      for (const Stream& stream : streams) sums[i] += stream.weight * x[stream.column + i];
    }
    return;
  }
  for (std::size_t next = 0; next < size; next += 2 * lanes) {
    const std::size_t i = HWY_MIN(next, size - 2 * lanes);
    auto low = hn::Zero(tag);
    auto high = hn::Zero(tag);
    for (const Stream& stream : streams) {
      const auto weight = hn::Set(tag, stream.weight);
      low = hn::MulAdd(weight, hn::LoadU(tag, x + stream.column + i), low);
      high = hn::MulAdd(weight, hn::LoadU(tag, x + stream.column + i + lanes), high);
    }
    hn::StoreU(low, tag, sums + i);
    hn::StoreU(high, tag, sums + i + lanes);
  }
}

HWY_INLINE void add_diagonals(std::span<const Diagonal> diagonals, double scale, const double* x, double* sums) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (const Diagonal& diagonal : diagonals) {
    const auto weight = hn::Set(tag, scale * diagonal.weight);
    const double* from = x + diagonal.column;
    double* to = sums + diagonal.row;
    // The last vector may overlap the one before it, so it is computed first and stored last.
    const std::size_t last = diagonal.length - lanes;
    const auto tail = hn::MulAdd(weight, hn::LoadU(tag, from + last), hn::LoadU(tag, to + last));
    for (std::size_t i = 0; i < last; i += lanes) {
      hn::StoreU(hn::MulAdd(weight, hn::LoadU(tag, from + i), hn::LoadU(tag, to + i)), tag, to + i);
    }
    hn::StoreU(tail, tag, to + last);
  }
}

HWY_INLINE auto weights_at(const std::uint64_t* lanes, std::uint32_t place) {
  return hn::BitCast(ChunkTag(), hn::Load(hn::RebindToUnsigned<ChunkTag>(), lanes + place));
}

HWY_INLINE void add_chunks(const Chunks& all, const std::uint64_t* lanes, double scale, const double* x, double* sums) {
  const ChunkTag tag;
  const auto factor = hn::Set(tag, scale);
  const Chunks::Piece* piece = all.pieces.data();
  for (const Chunks::Chunk chunk : all.chunks) {
    auto sum = hn::Zero(tag);
    for (const Chunks::Piece* end = piece + chunk.pieces; piece != end; ++piece) {
      const auto weights = weights_at(lanes, piece->weights);
      // Lanes without an entry may lie outside x.
      sum = hn::MulAdd(weights, hn::MaskedLoad(hn::Ne(weights, hn::Zero(tag)), tag, x + piece->source), sum);
    }
    hn::Store(hn::MulAdd(factor, sum, hn::Load(tag, sums + chunk.row)), tag, sums + chunk.row);
  }
}

// Forward substitution in place: values[row] += factors[row] * (the row times the values).
HWY_INLINE void substitute(const Chunks& all, const std::uint64_t* lanes, const double* factors, double* values,
                           const double* x, const Upcoming upcoming, const double* upcoming_b) {
  const ChunkTag tag;
  const Chunks::Piece* piece = all.pieces.data();
  for (const Chunks::Chunk chunk : all.chunks) {
#pragma GCC unroll 4
    for (const StateIndex column : upcoming) __builtin_prefetch(x + column, 0, 2);
    x += hn::Lanes(tag);
    if (upcoming_b != nullptr) __builtin_prefetch(upcoming_b + chunk.row, 0, 2);
    const auto factor = hn::Load(tag, factors + chunk.row);
    auto sum = hn::Zero(tag);
    for (const Chunks::Piece* end = piece + chunk.pieces; piece != end; ++piece) {
      sum = hn::MulAdd(weights_at(lanes, piece->weights), hn::LoadU(tag, values + piece->source), sum);
    }
    auto own = hn::MulAdd(factor, sum, hn::Load(tag, values + chunk.row));
    for (const Chunks::Piece* end = piece + chunk.steps; piece != end; ++piece) {
      const auto sources = hn::IndicesFromVec(tag, hn::Load(hn::RebindToUnsigned<ChunkTag>(), lanes + piece->source));
      own = hn::MulAdd(hn::Mul(factor, weights_at(lanes, piece->weights)), hn::TableLookupLanes(own, sources), own);
    }
    hn::Store(own, tag, values + chunk.row);
  }
}

HWY_NOINLINE void add_leaf(const Product& leaf, const std::uint64_t* lanes, double weight, const double* x,
                           double* sums) {
  add_diagonals(leaf.long_diagonals, weight, x, sums);
  add_chunks(leaf.rest, lanes, weight, x, sums);
}

HWY_INLINE void sum_inflow(const Inflow& inflow, const double* x, std::size_t size, double* sums) {
  sum_streams(inflow.streams, x, size, sums);
  for (const LeafUse& use : inflow.leaves) add_leaf(use.leaf->product, inflow.lanes, use.weight, x + use.column, sums);
}

// A number for each state of a block, between margins of zeros for the chunks that reach over its ends.
class Scratch {
 public:
  explicit Scratch(std::size_t size) {
    std::fill_n(data() - kWidestChunk, kWidestChunk, 0);
    std::fill_n(data() + size, 2 * kWidestChunk, 0);
  }
  double* data() { return values_ + kWidestChunk; }

 private:
  alignas(64) double values_[kLargestBlock + 3 * kWidestChunk];
};

std::uint32_t lanes_in_a_chunk() { return hn::Lanes(ChunkTag()); }

void multiply(const Block& block, const Inflow& inflow, const Product& interior, ConstSpan x, Span y, double scale,
              ConstSpan keep) {
  const std::size_t size = block.size;
  Scratch scratch(size);
  double* sums = scratch.data();
  const double* own = x.data() + block.first;
  double* out = y.data() + block.first;
  sum_inflow(inflow, x.data(), size, sums);
  add_leaf(interior, inflow.lanes, 1, own, sums);
  if (keep.empty()) {
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) out[i] = scale * sums[i];
  } else {
    const double* kept = keep.data() + block.first;
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) out[i] = kept[i] * own[i] + scale * sums[i];
  }
}

void sweep(const Block& block, const Inflow& inflow, const Upcoming& upcoming, const Product& stale,
           const Chunks* fresh, BlockSums::Values exits, Span x, const Sweep& how) {
  const std::size_t size = block.size;
  Scratch for_sums(size);
  Scratch for_factors(size);
  double* sums = for_sums.data();
  double* factors = for_factors.data();
  double* own = x.data() + block.first;
  sum_inflow(inflow, x.data(), size, sums);
  add_leaf(stale, inflow.lanes, 1, own, sums);
  const std::size_t b_end = HWY_MIN(block.first + size, how.b_first + how.b.size());
#pragma omp simd
  for (std::size_t i = HWY_MAX(block.first, how.b_first); i < b_end; ++i)
    sums[i - block.first] += how.b[i - how.b_first];
  const double relaxation = how.relaxation;
  const bool is_coupled = fresh != nullptr && !fresh->chunks.empty();
  double* out = is_coupled ? sums : own;
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) {
    factors[i] = relaxation / (exits.constant + how.discount + exits.shared[i]);
    out[i] = factors[i] * sums[i] + (1 - relaxation) * own[i];
  }
  if (!is_coupled) return;
  const std::size_t next = (how.order == Order::kAscending ? block.first + size : block.first - size) - how.b_first;
  substitute(*fresh, inflow.lanes, factors, sums, x.data(), upcoming, next < how.b.size() ? &how.b[next] : nullptr);
  std::copy_n(sums, size, own);
}

}  // namespace sojourn::matrix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sojourn::matrix {

HWY_EXPORT(multiply);
HWY_EXPORT(sweep);
HWY_EXPORT(lanes_in_a_chunk);

std::uint32_t chunk_width() { return HWY_DYNAMIC_DISPATCH(lanes_in_a_chunk)(); }

void multiply_block(const Block& block, const Inflow& inflow, const Product& interior, ConstSpan x, Span y,
                    double scale, ConstSpan keep) {
  HWY_DYNAMIC_DISPATCH(multiply)(block, inflow, interior, x, y, scale, keep);
}

void sweep_block(const Block& block, const Inflow& inflow, const Upcoming& upcoming, const Product& stale,
                 const Chunks* fresh, BlockSums::Values exits, Span x, const Sweep& how) {
  HWY_DYNAMIC_DISPATCH(sweep)(block, inflow, upcoming, stale, fresh, exits, x, how);
}

}  // namespace sojourn::matrix
#endif
