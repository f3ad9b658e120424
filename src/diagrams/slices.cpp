#include "diagrams/slices.hpp"

#include <algorithm>
#include <iterator>

namespace sojourn::diagrams {
namespace {

constexpr StateIndex kCutsPerPart = 128;

class Slicer {
 public:
  explicit Slicer(const NumberedSet& from) : from_(from), copies_(from.node_count(), NumberedSet::kTerminal) {}

  NumberedSet slice(StateIndex first, StateIndex end) && {
    copy(from_.root(), first, end);
    return std::move(result_);
  }

 private:
  // The range counts from the node's first state.
  NodeIndex copy(NodeIndex node, StateIndex first, StateIndex end) {
    const bool is_whole = first == 0 && end == from_.size(node);
    if (is_whole && (node == NumberedSet::kTerminal || copies_[node] != NumberedSet::kTerminal)) return copies_[node];
    std::vector<NumberedSet::Edge> edges;
    for (const NumberedSet::Edge& edge : from_.edges(node)) {
      const StateIndex low = std::max(first, edge.offset);
      const StateIndex high = std::min(end, edge.offset + from_.size(edge.child));
      if (low < high) edges.push_back({edge.value, copy(edge.child, low - edge.offset, high - edge.offset)});
    }
    const NodeIndex made = result_.add_node(from_.level(node), edges);
    if (is_whole) copies_[node] = made;
    return made;
  }

  const NumberedSet& from_;
  std::vector<NodeIndex> copies_;
  NumberedSet result_;
};

StateIndex cut_near(const NumberedSet& states, StateIndex ideal, StateIndex slack) {
  StateIndex first = 0;
  for (NodeIndex node = states.root();;) {
    const auto& edge =
        *std::prev(std::ranges::upper_bound(states.edges(node), ideal - first, {}, &NumberedSet::Edge::offset));
    first += edge.offset;
    node = edge.child;
    if (ideal - first <= slack) return first;
    if (first + states.size(node) - ideal <= slack) return first + states.size(node);
  }
}

}  // namespace

NumberedSet slice(const NumberedSet& states, StateIndex first, StateIndex end) {
  return Slicer(states).slice(first, end);
}

std::vector<StateIndex> even_cuts(const NumberedSet& states, int parts) {
  const auto count = static_cast<StateIndex>(parts);
  const StateIndex each = states.size() / count;
  std::vector<StateIndex> cuts;
  cuts.reserve(count + 1);
  for (StateIndex part = 0; part < count; ++part) {
    cuts.push_back(cut_near(states, part * each + std::min(part, states.size() % count), each / kCutsPerPart));
  }
  cuts.push_back(states.size());
  return cuts;
}

}  // namespace sojourn::diagrams
