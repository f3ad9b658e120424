// The limit of a reducible chain is the stationary distribution of each closed class, times the chance of ending there.
// All those chances come from one solution: a chain that starts over whenever it would enter a closed class is
// irreducible, and its flows into the classes are in their proportion. Nothing is subtracted, so relative errors add
// up.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "matrix/engines.hpp"
#include "sojourn/error.hpp"
#include "solvers/components.hpp"
#include "solvers/distributions.hpp"
#include "solvers/stationary.hpp"

namespace sojourn::solvers {
namespace {

using matrix::SparseRows;

// Iterations raise masses to a floor not far below this.
constexpr double kLeastResolved = 1e-240;

Vector stationary_of_rows(const SparseRows& rates, Accuracy accuracy, Run& run) {
  if (rates.size() == 1) return Vector(1, 1.0);
  return stationary_distribution(*matrix::make_closed_matrix(rates, matrix::Flow::kForward, run.threads()), accuracy,
                                 run);
}

class Entering {
 public:
  Entering(const SparseRows& rates, ConstSpan start, const Components& components, const std::vector<bool>& is_closed)
      : rates_(rates), start_(start), components_(components), places_(rates.size(), kClosed) {
    for (std::uint32_t state = 0; state < rates.size(); ++state) {
      if (is_closed[components.of(state)]) continue;
      places_[state] = static_cast<std::uint32_t>(transient_.size());
      transient_.push_back(state);
    }
  }

  /// For each component, the probability that it is the closed class in which the chain ends.
  Vector chances(Accuracy accuracy, Run& run) const {
    const SparseRows restarting = restarting_chain();
    const double all_rates = std::reduce(restarting.values.begin(), restarting.values.end());
    // A small mass matters as much more as restarts are rare, which only the solution tells.
    for (double least = accuracy.least * kLeastProbability; least > kLeastResolved;) {
      const Vector masses = stationary_of_rows(restarting, {accuracy.tolerance / 2, least}, run);
      const double needed = accuracy.least * masses.back() / all_rates;
      if (least <= needed) return flows(masses);
      least = needed / 1000;
    }
    throw GaveUp("the chain ends in a closed class too slowly for doubles; ask for single values with S=? instead");
  }

 private:
  static constexpr std::uint32_t kClosed = UINT32_MAX;

  // The transient states, and after them one from which the chain starts at rate 1.
  SparseRows restarting_chain() const {
    SparseRows rows;
    const auto add = [&](std::size_t column, double rate) {
      rows.columns.push_back(static_cast<std::uint32_t>(column));
      rows.values.push_back(rate);
    };
    for (const std::uint32_t state : transient_) {
      double ending = 0;
      for (std::uint64_t entry = rates_.starts[state]; entry < rates_.starts[state + 1]; ++entry) {
        const std::uint32_t place = places_[rates_.columns[entry]];
        place == kClosed ? void(ending += rates_.values[entry]) : add(place, rates_.values[entry]);
      }
      if (ending > 0) add(transient_.size(), ending);
      rows.starts.push_back(rows.columns.size());
    }
    for (const std::uint32_t state : transient_) {
      if (start_[state] > 0) add(places_[state], start_[state]);
    }
    rows.starts.push_back(rows.columns.size());
    return rows;
  }

  Vector flows(ConstSpan masses) const {
    Vector chances(components_.size());
    for (std::size_t state = 0; state < rates_.size(); ++state) {
      if (places_[state] == kClosed) {
        chances[components_.of(state)] += start_[state];
        continue;
      }
      const double sojourn = masses[places_[state]] / masses.back();
      for (std::uint64_t entry = rates_.starts[state]; entry < rates_.starts[state + 1]; ++entry) {
        const std::uint32_t target = rates_.columns[entry];
        if (places_[target] == kClosed) chances[components_.of(target)] += sojourn * rates_.values[entry];
      }
    }
    return chances;
  }

  const SparseRows& rates_;
  ConstSpan start_;
  const Components& components_;
  LargeArray<std::uint32_t> places_;  ///< among the transient states
  LargeArray<std::uint32_t> transient_;
};

}  // namespace

Vector stationary_distribution(const matrix::RateMatrix& chain, Accuracy accuracy, Run& run,
                               const matrix::MakeJumps& make_jumps) {
  Iterate iterate{.entrywise = true, .least = accuracy.least};
  stationary_means(chain, {}, accuracy.tolerance, run, make_jumps, &iterate);
  const long double mass = std::accumulate(iterate.x.begin(), iterate.x.end(), 0.0L);
  for (double& probability : iterate.x) probability /= static_cast<double>(mass);
  return std::move(iterate.x);
}

Vector limit_distribution(const SparseRows& rates, ConstSpan start, Accuracy accuracy, Run& run) {
  accuracy.tolerance /= 2;
  const Components components(rates);
  const std::vector<bool> is_closed = components.closed();
  const Vector chances = Entering(rates, start, components, is_closed).chances(accuracy, run);
  Vector limit(rates.size());
  for (std::size_t component = 0; component < components.size(); ++component) {
    if (!is_closed[component]) continue;
    const Vector shares = stationary_of_rows(components.inner_rows(component), accuracy, run);
    const auto members = components.members(component);
    for (std::size_t i = 0; i < members.size(); ++i) limit[members[i]] = chances[component] * shares[i];
    run.poll([&] { return fmt::format("closed class {} of at most {}", component + 1, components.size()); });
  }
  return limit;
}

}  // namespace sojourn::solvers
