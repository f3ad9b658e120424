#include "diagrams/binary_forest.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "sojourn/error.hpp"

namespace sojourn::diagrams {
namespace {

unsigned bit_at(const std::uint64_t* key, int level) { return key[level >> 6] >> (level & 63) & 1; }

// -1 if there is none.
int highest_one_below(const std::uint64_t* key, int above) {
  for (int level = above - 1; level >= 0; level = (level & ~63) - 1) {
    if (const std::uint64_t rest = key[level >> 6] << (63 - (level & 63))) return level - std::countl_zero(rest);
  }
  return -1;
}

}  // namespace

template <class Rule>
BinaryForest<Rule>::BinaryForest(std::size_t key_words) : key_words_(key_words), nodes_{{kTerminalLevel, {0, 0}}} {
  rebuild_table();
}

template <class Rule>
BinaryNode BinaryForest<Rule>::terminal(std::uint64_t value) {
  if (value == 0) return kZeroTerminal;
  return unique({kTerminalLevel, {static_cast<BinaryNode>(value), static_cast<BinaryNode>(value >> 32)}});
}

template <class Rule>
BinaryNode BinaryForest<Rule>::node(int level, BinaryNode low, BinaryNode high) {
  return high == Rule::implied_high(low) ? low : unique({level, {low, high}});
}

template <class Rule>
std::size_t BinaryForest<Rule>::slot_of(const Node& node) const {
  const std::uint64_t children = std::uint64_t{node.children[0]} << 32 | node.children[1];
  std::uint64_t hash = (children + static_cast<std::uint64_t>(node.level) * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15;
  hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93;
  const std::size_t mask = table_.size() - 1;
  std::size_t slot = hash >> 32 & mask;
  while (table_[slot] != kZeroTerminal && nodes_[table_[slot]] != node) slot = (slot + 1) & mask;
  return slot;
}

template <class Rule>
BinaryNode BinaryForest<Rule>::unique(const Node& node) {
  BinaryNode& slot = table_[slot_of(node)];
  if (slot != kZeroTerminal) return slot;
  if (nodes_.size() >= std::numeric_limits<BinaryNode>::max() / 4) {
    throw GaveUp("a binary decision diagram outgrew a billion nodes; try another engine");
  }
  const auto created = static_cast<BinaryNode>(nodes_.size());
  slot = created;
  nodes_.push_back(node);
  if (2 * nodes_.size() > table_.size()) rebuild_table();
  return created;
}

template <class Rule>
void BinaryForest<Rule>::rebuild_table() {
  table_.assign(std::bit_ceil(3 * nodes_.size() + 1024), kZeroTerminal);
  for (BinaryNode id = 1; id < nodes_.size(); ++id) table_[slot_of(nodes_[id])] = id;
}

template <class Rule>
void BinaryForest<Rule>::read(BinaryNode root, const std::uint64_t* key, std::span<std::uint64_t> values) const {
  const int levels = std::countr_zero(values.size());
  unsigned ones_tested = 0;
  while (nodes_[root].level >= levels) {
    const unsigned bit = bit_at(key, nodes_[root].level);
    ones_tested += bit;
    root = nodes_[root].children[bit];
  }
  if constexpr (Rule::kSkippedBitsAreZero) {
    for (std::size_t word = 0; word < key_words_; ++word) ones_tested -= std::popcount(key[word]);
    if (ones_tested != 0) root = kZeroTerminal;
  }
  std::ranges::fill(values, 0);
  expand(root, levels, values.data());
}

template <class Rule>
void BinaryForest<Rule>::expand(BinaryNode root, int levels, std::uint64_t* values) const {
  for (; levels > 0 && root != kZeroTerminal; --levels) {
    const auto [low, high] = cofactors(root, levels - 1);
    if (high != kZeroTerminal) expand(high, levels - 1, values + (std::size_t{1} << (levels - 1)));
    root = low;
  }
  *values = std::uint64_t{nodes_[root].children[1]} << 32 | nodes_[root].children[0];
}

template <class Rule>
BinaryNode BinaryForest<Rule>::assign(BinaryNode root, std::span<const Entry> batch) {
  return assign_below(static_cast<int>(64 * key_words_), root, batch);
}

// The keys of the batch agree on all levels from `above` upwards.
template <class Rule>
BinaryNode BinaryForest<Rule>::assign_below(int above, BinaryNode root, std::span<const Entry> batch) {
  if (batch.empty()) return root;
  const int level =
      Rule::kSkippedBitsAreZero ? std::max(nodes_[root].level, highest_one_below(batch.back().key, above)) : above - 1;
  if (level == kTerminalLevel) return terminal(batch.front().value);
  const auto children = cofactors(root, level);
  const auto is_low = [level](const Entry& entry) { return bit_at(entry.key, level) == 0; };
  const auto lows = static_cast<std::size_t>(std::ranges::partition_point(batch, is_low) - batch.begin());
  const BinaryNode low = assign_below(level, children[0], batch.first(lows));
  const BinaryNode high = assign_below(level, children[1], batch.subspan(lows));
  return node(level, low, high);
}

template <class Rule>
void BinaryForest<Rule>::collect(std::span<BinaryNode> roots) {
  // First a mark, then the new number.
  LargeArray<BinaryNode> kept(nodes_.size());
  for (const BinaryNode root : roots) kept[root] = 1;
  for (std::size_t id = nodes_.size() - 1; id > 0; --id) {
    if (kept[id] == 0 || nodes_[id].level == kTerminalLevel) continue;
    for (const BinaryNode child : nodes_[id].children) kept[child] = 1;
  }
  kept[kZeroTerminal] = kZeroTerminal;
  BinaryNode count = 1;
  for (std::size_t id = 1; id < nodes_.size(); ++id) {
    if (kept[id] == 0) continue;
    Node moved = nodes_[id];
    if (moved.level != kTerminalLevel) moved.children = {kept[moved.children[0]], kept[moved.children[1]]};
    nodes_[count] = moved;
    kept[id] = count++;
  }
  nodes_.resize(count);
  for (BinaryNode& root : roots) root = kept[root];
  rebuild_table();
}

template class BinaryForest<SkipEqual>;
template class BinaryForest<SkipZero>;

}  // namespace sojourn::diagrams
