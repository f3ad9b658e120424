#include "elimination/predecessor_counts.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace sojourn::elimination {
namespace {

constexpr std::size_t kLeastPages = 20'000;
constexpr std::size_t kLeastGarbage = 1 << 14;

}  // namespace

PredecessorCounts::PredecessorCounts(std::size_t words)
    : forest_(words), words_(words), key_(words), cached_(words), crowded_(words) {}

void PredecessorCounts::end_paths_at(Packed state, Fate fate) {
  code_of(state) = static_cast<std::uint8_t>(fate);
  changed_ = true;
}

[[gnu::noinline]] StateId PredecessorCounts::page_of(Packed state) {
  copy_state(state, key_.data(), words_);
  key_[0] = state[0] / kPageStates * kPageTerminals;
  const StateId id = cached_.find(key_.data()).id;
  return id != kNoState ? id : load_page();
}

StateId PredecessorCounts::load_page() {
  // A batch rebuilds much of the diagram, so it should not be much smaller.
  if (pages_.size() >= std::max(kLeastPages / words_, live_nodes_ / kPageTerminals)) write_back();
  std::array<Word, kPageTerminals> terminals{};
  forest_.read(root_, key_.data(), terminals);
  pages_.push_back(std::bit_cast<Page>(terminals));
  return cached_.number(key_.data());
}

void PredecessorCounts::merge_pages() {
  std::vector<StateId> order(pages_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](StateId a, StateId b) {
    std::size_t word = words_ - 1;
    while (word > 0 && cached_[a][word] == cached_[b][word]) --word;
    return cached_[a][word] < cached_[b][word];
  });
  LargeArray<Word> keys;
  LargeArray<decltype(forest_)::Entry> batch;
  for (const StateId id : order) {
    const auto terminals = std::bit_cast<std::array<Word, kPageTerminals>>(pages_[id]);
    for (std::size_t i = 0; i < kPageTerminals; ++i) {
      if (terminals[i] == 0) continue;
      keys.push_back(cached_[id][0] + i);
      for (std::size_t word = 1; word < words_; ++word) keys.push_back(cached_[id][word]);
      batch.push_back({.value = terminals[i]});
    }
  }
  for (std::size_t i = 0; i < batch.size(); ++i) batch[i].key = &keys[i * words_];
  root_ = forest_.assign(root_, batch);
}

[[gnu::noinline]] void PredecessorCounts::write_back() {
  if (changed_) merge_pages();
  if (forest_.size() > 2 * live_nodes_ + kLeastGarbage) {
    forest_.collect({&root_, 1});
    live_nodes_ = forest_.size();
  }
  cached_.clear();
  pages_.clear();
  recent_.fill({});
  changed_ = false;
}

void PredecessorCounts::finish() {
  write_back();
  forest_.collect({&root_, 1});
  live_nodes_ = forest_.size();
}

[[gnu::noinline]] void PredecessorCounts::add_excess(Packed state) {
  const StateId id = crowded_.number(state);
  excess_.resize(crowded_.size());
  ++excess_[id];
}

[[gnu::noinline]] std::uint64_t PredecessorCounts::excess_of(Packed state) const {
  const StateId id = crowded_.find(state).id;
  return id == kNoState ? 0 : excess_[id];
}

}  // namespace sojourn::elimination
