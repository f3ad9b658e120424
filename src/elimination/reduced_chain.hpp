// State elimination without subtraction (Grassmann, Taksar and Heyman, 1985), with rewards.
//
// Invariant: the rows describe the chain watched only in the nodes that are left. A row has no self-loop; its total
// is summed afresh when the node goes, so no digits cancel. Paths that end lead to no node, but into the tallies.
// Mass that has entered the chain lies on the nodes where it arrives first, or in the tallies of the whole.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/memory.hpp"
#include "elimination/numbers.hpp"

namespace sojourn::elimination {

using NodeId = std::uint32_t;

/// What a row carries beside its edges, all on the scale of its weights.
enum Tally : std::uint8_t {
  kEnded,   ///< the weight of the paths that end
  kPayoff,  ///< the same, each times the value of its ending
  kReward,
  kTime,
  kTallies,
};

template <class Number>
class ReducedChain {
 public:
  struct Edge {
    Edge(NodeId to, std::size_t at, Number with)
        : target(to), link(static_cast<std::uint32_t>(at)), weight(std::move(with)) {}
    NodeId target;
    std::uint32_t link;  ///< its position among the target's links
    Number weight;
  };
  /// An edge, seen from its target.
  struct Link {
    NodeId source;
    std::uint32_t edge;
  };
  using Tallies = std::array<Number, kTallies>;

  /// Makes room for the nodes below `count`.
  void reserve(std::size_t count) {
    if (count > nodes_.size()) nodes_.resize(count);
  }

  const std::vector<Edge>& edges(NodeId node) const { return nodes_[node].edges; }
  const std::vector<Link>& links(NodeId node) const { return nodes_[node].links; }
  Tallies& tallies(NodeId node) { return nodes_[node].tallies; }
  /// Puts mass on a node that has none.
  void enter(NodeId node, Number mass) {
    nodes_[node].mass = std::move(mass);
    ++edge_count_;
  }
  /// What the mass has met in the nodes that are gone.
  const Tallies& totals() const { return totals_; }
  /// Whether the node stands for a closed class: nothing leads out of it.
  bool is_closed(NodeId node) const { return edges(node).empty() && is_zero(nodes_[node].tallies[kEnded]); }

  /// All edges of one source must be added before those of another, and before the next elimination.
  void add(NodeId source, NodeId target, const Number& weight) {
    if (const auto& links = nodes_[target].links; !links.empty() && links.back().source == source) {
      nodes_[source].edges[links.back().edge].weight += weight;
    } else {
      connect(source, target, weight);
    }
  }

  /// Gives the node's predecessors its edges and tallies, and leaves it empty for reuse. It must not be closed.
  /// `inspect` is called when its weights have become probabilities, and its tallies those of one visit.
  template <class Inspect>
  void eliminate(NodeId id, const Inspect& inspect) {
    Node& node = nodes_[id];
    pour(node, node.edges, inspect);
    const std::size_t edges = node.edges.size();
    const std::size_t links = node.links.size();
    std::size_t link_count = 0;
    std::uint32_t position = 0;
    for (const Edge& edge : node.edges) {
      Node& target = nodes_[edge.target];
      unlink(target, edge.link);
      target.mark = position++;
      link_count += target.links.size();
    }
    if (matches_.size() < edges) matches_.resize(edges, kUnmarked);
    for (const Link& link : node.links) bypass(node, link, link_count);
    work_ += links * (edges + 1);
    roundings_ += links * (edges + 4);
    edge_count_ -= edges;
    for (const Edge& edge : node.edges) nodes_[edge.target].mark = kUnmarked;
    node.edges.clear();
    node.links.clear();
    clear(node.tallies);
  }

  /// The same as adding the edges of a node that has no predecessors, and eliminating it, but spares their links.
  void pass_through(NodeId id, std::span<Edge> edges) {
    Node& node = nodes_[id];
    edge_count_ += edges.size();
    pour(node, edges, [] {});
    edge_count_ -= edges.size();
    clear(node.tallies);
  }

  /// A node's mass counts as an edge.
  std::size_t edge_count() const { return edge_count_; }
  /// The most that there were at the start of an elimination.
  std::size_t peak_edge_count() const { return peak_edge_count_; }
  /// The multiplications so far.
  std::uint64_t work() const { return work_; }
  /// Summed over all changes of a row: the most roundings that one of its entries suffered.
  std::uint64_t roundings() const { return roundings_; }

 private:
  static constexpr std::uint32_t kUnmarked = ~std::uint32_t{0};

  struct Node {
    std::vector<Edge> edges;
    std::vector<Link> links;
    std::uint32_t mark = kUnmarked;  ///< its position among the edges of the node being eliminated
    Number mass;
    Tallies tallies;
  };

  void connect(NodeId source, NodeId target, Number weight) {
    auto& edges = nodes_[source].edges;
    auto& links = nodes_[target].links;
    const auto edge = static_cast<std::uint32_t>(edges.size());
    edges.emplace_back(target, links.size(), std::move(weight));
    links.push_back({source, edge});
    ++edge_count_;
  }

  void unlink(Node& target, std::uint32_t position) {
    const Link moved = target.links[position] = target.links.back();
    nodes_[moved.source].edges[moved.edge].link = position;
    target.links.pop_back();
  }

  Number take_edge(Node& source, std::uint32_t position) {
    Number weight = std::move(source.edges[position].weight);
    if (position + 1 < source.edges.size()) {
      const Edge& moved = source.edges[position] = std::move(source.edges.back());
      nodes_[moved.target].links[moved.link].edge = position;
    }
    source.edges.pop_back();
    --edge_count_;
    return weight;
  }

  static void clear(Tallies& tallies) {
#pragma GCC unroll 4
    for (Number& tally : tallies) tally = Number();
  }

  static void add_scaled(Tallies& sums, const Number& weight, const Tallies& tallies) {
#pragma GCC unroll 4
    for (int tally = 0; tally < kTallies; ++tally) {
      if (!is_zero(tallies[tally])) sums[tally] += weight * tallies[tally];
    }
  }

  static void normalise(Tallies& tallies, std::span<Edge> edges) {
    const bool ends = !is_zero(tallies[kEnded]);
    Number total = ends ? tallies[kEnded] : edges.front().weight;
    for (const Edge& edge : edges.subspan(ends ? 0 : 1)) total += edge.weight;
    for (Edge& edge : edges) edge.weight = share(edge.weight, total);
    if (ends) tallies[kEnded] = share(tallies[kEnded], total);
#pragma GCC unroll 4
    for (int tally = kPayoff; tally < kTallies; ++tally) {
      if (!is_zero(tallies[tally])) tallies[tally] = tallies[tally] / total;
    }
  }

  // Normalises the node's row, and sends its mass along it.
  template <class Inspect>
  void pour(Node& node, std::span<Edge> edges, const Inspect& inspect) {
    peak_edge_count_ = std::max(peak_edge_count_, edge_count_);
    normalise(node.tallies, edges);
    roundings_ += edges.size() + 4;
    inspect();
    if (is_zero(node.mass)) return;
    const Number mass = std::exchange(node.mass, Number());
    --edge_count_;
    add_scaled(totals_, mass, node.tallies);
    for (const Edge& edge : edges) {
      if (Number& there = nodes_[edge.target].mass; is_zero(there)) {
        enter(edge.target, mass * edge.weight);
      } else {
        there += mass * edge.weight;
      }
    }
    work_ += edges.size() + 1;
    roundings_ += edges.size() + 4;
  }

  // Finds the source's edges to the node's targets, from whichever end has fewer to look through.
  void match_edges(const Node& node, NodeId source, std::size_t link_count) {
    const auto& edges = nodes_[source].edges;
    if (edges.size() <= link_count) {
      std::uint32_t position = 0;
      for (const Edge& edge : edges) {
        if (const std::uint32_t mark = nodes_[edge.target].mark; mark != kUnmarked) matches_[mark] = position;
        ++position;
      }
      return;
    }
    std::uint32_t* match = matches_.data();
    for (const Edge& edge : node.edges) {
      for (const Link& link : nodes_[edge.target].links) {
        if (link.source == source) *match = link.edge;
      }
      ++match;
    }
  }

  void bypass(const Node& node, const Link link, std::size_t link_count) {
    Node& source = nodes_[link.source];
    const Number weight = take_edge(source, link.edge);
    add_scaled(source.tallies, weight, node.tallies);
    if (link_count > 0) match_edges(node, link.source, link_count);
    std::uint32_t* next_match = matches_.data();
    for (const Edge& edge : node.edges) {
      if (std::uint32_t& match = *next_match++; match != kUnmarked) {
        source.edges[match].weight += weight * edge.weight;
        match = kUnmarked;
      } else if (edge.target != link.source) {
        connect(link.source, edge.target, weight * edge.weight);
      }
    }
  }

  LargeArray<Node> nodes_;
  Tallies totals_;
  std::vector<std::uint32_t> matches_;
  std::size_t edge_count_ = 0;
  std::size_t peak_edge_count_ = 0;
  std::uint64_t work_ = 0;
  std::uint64_t roundings_ = 0;
};

}  // namespace sojourn::elimination
