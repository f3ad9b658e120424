// Chooses among the methods for a stationary distribution. `auto` tries them from the cheapest to the most robust.
#include "solvers/stationary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "base/allocation_guard.hpp"
#include "matrix/engines.hpp"
#include "sojourn/error.hpp"
#include "solvers/direct.hpp"
#include "solvers/open_chain.hpp"
#include "solvers/stationary/convergence.hpp"
#include "solvers/stationary/footprint.hpp"

namespace sojourn::solvers {
namespace {

using matrix::RateMatrix;
using Means = std::optional<std::vector<Estimate>>;

// Elimination is tried first on chains this small, or with this few transitions for each state.
constexpr std::size_t kSmallChain = 5000;
constexpr double kThinChain = 2.5;
// Rounding is all the error that elimination has; this bounds it for any chain that fits in memory.
constexpr double kDirectError = 1e-12;
// Iterations work in doubles, and raise masses to a floor, so smaller means cannot be trusted.
constexpr double kSmallestMean = 1e-240;

void for_each_value(const matrix::StateFunction& function, const auto& visit) {
  std::array<double, 1024> values{};
  for (std::size_t first = 0; first < function.size(); first += values.size()) {
    const std::size_t count = std::min(values.size(), function.size() - first);
    function.read(first, {values.data(), count});
    for (std::size_t i = 0; i < count; ++i) {
      if (values[i] != 0) visit(first + i, values[i]);
    }
  }
}

class StationaryAttempts {
 public:
  StationaryAttempts(const RateMatrix& chain, const matrix::MakeJumps& make_jumps, Functions functions,
                     double tolerance, Run& run, Iterate* kept)
      : chain_(chain),
        make_jumps_(make_jumps),
        share_(chain.share()),
        functions_(functions),
        tolerance_(tolerance),
        run_(run),
        kept_(kept) {}

  const Effort& effort() const { return effort_; }

  Means automatically() {
    const double entries = work_of_a_sweep();
    const bool is_thin = entries <= kThinChain * static_cast<double>(share_.total());
    // Whoever has a small chain shared out among ranks wants it solved there.
    const bool is_easy = share_.total() <= kSmallChain ? share_.is_whole() : is_thin;
    if (Means means = is_easy ? directly(2e7 + 50 * entries) : std::nullopt) return means;
    const std::optional<std::size_t> prefix_levels = affordable_prefix_levels(chain_, run_);
    if (Means means = prefix_levels ? by_levels(chain_, *prefix_levels, 3000) : std::nullopt) return means;
    if (out_of_range_) return directly(1e11);
    if (Means means = directly(600 * entries)) return means;
    if (Means means = by_flows()) return means;
    if (Means means = directly(1e11); means || out_of_range_) return means;
    return iterate(*gauss_seidel(Solver::kGaussSeidel, chain_), chain_, patience());
  }

  Means by(Solver method) {
    switch (method) {
      case Solver::kAuto: return automatically();
      case Solver::kDirect: return directly(std::numeric_limits<double>::max());
      case Solver::kMultilevel: {
        Means means = by_levels(chain_, SIZE_MAX, patience());
        return means || out_of_range_ ? means : by_flows();
      }
      case Solver::kBicgstab: return iterate(*bicgstab(chain_, run_), chain_, patience());
      case Solver::kJacobi:
      case Solver::kJor:
      case Solver::kPower: return iterate(*jacobi(method, chain_, run_), chain_, patience());
      default: return iterate(*gauss_seidel(method, chain_), chain_, patience());
    }
  }

  std::string failure() const {
    if (out_of_range_) {
      return fmt::format("the value depends on probabilities that are too small for iteration{}",
                         run_.options().solver == Solver::kAuto ? ", and the chain is too large for elimination"
                                                                : "; try --solver auto");
    }
    if (run_.options().solver == Solver::kDirect) return "elimination does not fit in memory; try --solver auto";
    return fmt::format("no convergence to the tolerance {:.2g} in {} iterations; try {}or a larger --tolerance",
                       tolerance_, effort_.iterations,
                       run_.options().solver == Solver::kAuto ? "--solver direct " : "--solver auto ");
  }

 private:
  double work_of_a_sweep() const { return static_cast<double>(chain_.entries()); }
  // Some minutes' worth of sweeps on a chain of middling size.
  double patience() const { return std::clamp(1e11 / work_of_a_sweep(), 2e4, 5e5); }
  bool fits_stored() const { return share_.all(3 * matrix::stored_bytes(chain_) < run_.memory_left()); }

  Means directly(double budget) {
    if (!fits_stored()) return std::nullopt;
    const auto distribution = stationary_directly(matrix::transposed(chain_.to_rows()), budget, run_);
    if (!distribution) return std::nullopt;
    effort_.method = name_of(Solver::kDirect);
    if (kept_ != nullptr) {
      *kept_ = {.x = Vector(distribution->size())};
      std::ranges::transform(*distribution, kept_->x.begin(), &Wide::to_double);
    }
    std::vector<Estimate> means;
    for (const matrix::StateFunction* function : functions_) {
      Estimate& mean = means.emplace_back();
      for_each_value(*function, [&](std::size_t state, double value) {
        mean.value += (*distribution)[state] * value;
        mean.error += (*distribution)[state] * std::abs(value);
      });
      mean.error *= std::min(kDirectError, 1e-15 * std::sqrt(static_cast<double>(chain_.size())));
    }
    return means;
  }

  Means by_flows() {
    if (!fits_stored()) return std::nullopt;
    const auto stored = matrix::make_sparse_matrix(chain_.to_rows(), exit_rates_of(chain_), run_.threads());
    return by_levels(*stored, 0, patience());
  }

  Means by_levels(const RateMatrix& chain, std::size_t prefix_levels, double sweeps) {
    const int depth = run_.options().smoothing.empty() ? affordable_mixing_depth(chain, prefix_levels, run_) : 0;
    return iterate(*accelerated(multilevel(chain, prefix_levels, run_), chain, depth, run_.threads()), chain, sweeps);
  }

  Means iterate(Iteration& iteration, const RateMatrix& chain, double sweeps) {
    // Only the first attempt starts from the caller's guess.
    Iterate own =
        kept_ != nullptr ? std::exchange(*kept_, {.entrywise = kept_->entrywise, .least = kept_->least}) : Iterate();
    if (own.x.empty()) {
      run_.require_memory(sizeof(double) * chain.size(), "the distribution");
      own.x.assign(chain.size(), 1 / static_cast<double>(share_.total()));
    }
    const auto [least, greatest] = chain.rate_range();
    Means means =
        converge(iteration, own, {chain, make_jumps_, functions_, tolerance_, least / greatest, sweeps, ++attempts_},
                 effort_, run_);
    out_of_range_ = out_of_range_ || own.is_out_of_range;
    for (std::size_t index = 0; means && index < functions_.size(); ++index) {
      if (!is_in_range((*means)[index].value, *functions_[index])) {
        out_of_range_ = true;
        return std::nullopt;
      }
    }
    if (means && kept_ != nullptr) *kept_ = std::move(own);
    return means;
  }

  bool is_in_range(Wide mean, const matrix::StateFunction& function) const {
    if (abs(mean) > 1e-100) return true;
    double largest = 0;
    for_each_value(function, [&](std::size_t, double value) { largest = std::max(largest, std::abs(value)); });
    return abs(mean) >= Wide(kSmallestMean) * share_.greatest(largest);
  }

  const RateMatrix& chain_;
  const matrix::MakeJumps& make_jumps_;
  ranks::Share share_;
  Functions functions_;
  double tolerance_;
  Run& run_;
  Iterate* kept_;
  Effort effort_;
  int attempts_ = 0;
  bool out_of_range_ = false;
};

}  // namespace

StationaryMeans stationary_means(const RateMatrix& chain, Functions functions, double tolerance, Run& run,
                                 const matrix::MakeJumps& make_jumps, Iterate* iterate) {
  const AllocationGuard guard(run, chain.size());
  // A single state leaves nothing to iterate on.
  const Solver method = chain.share().total() == 1 ? Solver::kDirect : run.options().solver;
  const matrix::MakeJumps from_rows = [&] { return matrix::jumps_in(matrix::transposed(chain.to_rows())); };
  StationaryAttempts attempts(chain, make_jumps ? make_jumps : from_rows, functions, tolerance, run, iterate);
  Means means = attempts.by(method);
  if (!means) throw GaveUp(attempts.failure());
  if (method != Solver::kAuto && attempts.effort().method != name_of(method)) {
    run.warn(fmt::format("{} did not settle on this chain; it was damped, which makes it {}", name_of(method),
                         attempts.effort().method));
  }
  return {std::move(*means), attempts.effort()};
}

}  // namespace sojourn::solvers
