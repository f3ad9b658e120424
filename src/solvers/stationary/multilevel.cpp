// Multilevel aggregation (Horton and Leutenegger 1994; on decision diagrams, Schuster and Siegle 2008).
// A cycle smooths, aggregates, solves the coarse chain by the same method, scales each state by its macro state's new
// mass over its old, and smooths again. Invariant: every entry stays positive, and the solution is a fixed point.
//
// Plain aggregation corrects diffusion too timidly. So where the chain has shrunk enough to afford it, the coarse chain
// gets two cycles, and their results are mixed (De Sterck et al. 2010).
#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <utility>

#include "matrix/aggregation.hpp"
#include "solvers/direct.hpp"
#include "solvers/stationary/iteration.hpp"

namespace sojourn::solvers {
namespace {

using matrix::Grouping;
using matrix::Order;
using matrix::RateMatrix;

constexpr std::size_t kCoarsest = 64;
constexpr double kShrinkageForTwoCycles = 3.5;
// A sweep of the finest chain costs little beside its aggregation and mixing, so it pays to make more of them there.
constexpr int kFineSweeps = 2;
constexpr int kCoarseSweeps = 1;
// A sweep carries mass all the way along its direction, and one step against it. So where this share of the flow runs
// one way, all sweeps go that way.
constexpr double kPrevailingShare = 0.6;
// Between ranks a sweep is Jacobi, which undamped lets mass swing to and fro across a border. Where few
// entries cross, damping costs more than that.
constexpr double kSharedRelaxation = 0.95;
constexpr double kFewCrossingFine = 0.05;
constexpr double kFewCrossingCoarse = 0.1;
// Flows are only as good as the guess that they come from, so groups are formed anew in the first cycles.
constexpr std::uint64_t kLastRegrouping = 8;

class Multilevel final : public Iteration {
 public:
  // `shrinkage` is how much smaller the chain is than the last one that got two cycles.
  Multilevel(const RateMatrix& chain, std::size_t prefix_levels, Run& run, bool is_finest, double shrinkage)
      : chain_(chain), prefix_levels_(prefix_levels), run_(run), is_finest_(is_finest), shrinkage_(shrinkage) {}

  void step(Span x) override {
    if (is_finest_ && std::has_single_bit(++cycles_) && cycles_ <= kLastRegrouping) review_flows(x);
    smooth(x, Order::kAscending);
    if (!aggregation_) aggregate(x);
    aggregation_->coarsen(x, masses_);
    solution_ = masses_;
    solve_coarse_chain();
    const double total = aggregation_->coarse().share().sum(std::reduce(solution_.begin(), solution_.end()));
    for (std::size_t i = 0; i < solution_.size(); ++i) solution_[i] = solution_[i] / total / masses_[i];
    aggregation_->rescale(x, solution_);
    smooth(x, Order::kDescending);
  }

  void begin(bool is_near) override {
    cycles_ = is_near ? kLastRegrouping - 1 : 0;
    prevailing_.reset();
  }

  bool adapt() override {
    coarse_method_.reset();
    aggregation_.reset();
    prevailing_.reset();
    return std::exchange(relaxation_, 0.8) == 1;
  }

  Solver method() const override { return Solver::kMultilevel; }
  double cost() const override { return 6; }

 private:
  // The cycle as published: a V, with as many JOR steps as the options say.
  bool is_plain() const { return !run_.options().smoothing.empty(); }

  void smooth_plainly(Span x, bool before) const {
    const std::vector<int>& counts = run_.options().smoothing;
    const int steps = counts[(is_finest_ ? 0 : counts.size() - 2) + (before ? 0 : 1)];
    const std::unique_ptr<Iteration> smoother = jacobi(Solver::kJor, chain_, run_);
    for (int step = 0; step < steps; ++step) smoother->step(x);
  }

  void smooth(Span x, Order order) const {
    if (is_plain()) return smooth_plainly(x, order == Order::kAscending);
    const bool few_cross = chain_.crossing_share() < (is_finest_ ? kFewCrossingFine : kFewCrossingCoarse);
    const double relaxation = std::min(relaxation_, few_cross ? 1 : kSharedRelaxation);
    for (int sweep = 0; sweep < (is_finest_ ? kFineSweeps : kCoarseSweeps); ++sweep) {
      chain_.sweep(x, {.order = prevailing_.value_or(order), .relaxation = relaxation});
    }
  }

  void review_flows(ConstSpan x) {
    forget_flows();
    if (cycles_ == 1 || is_plain()) return;
    const double share = chain_.ascending_share(x);
    prevailing_.reset();
    if (share >= kPrevailingShare) prevailing_ = Order::kAscending;
    if (share <= 1 - kPrevailingShare) prevailing_ = Order::kDescending;
  }

  void forget_flows() {
    if (prefix_levels_ == 0) {
      coarse_method_.reset();
      aggregation_.reset();
    } else if (coarse_method_) {
      next_level_->forget_flows();
    }
  }

  void aggregate(ConstSpan x) {
    aggregation_ = chain_.aggregation(prefix_levels_ > 0 ? Grouping::kByPrefix : Grouping::kByFlow, x);
    const RateMatrix& coarse = aggregation_->coarse();
    masses_.resize(coarse.size());
    if (coarse.share().total() <= kCoarsest) return;
    const double shrinkage = shrinkage_ * static_cast<double>(chain_.entries()) / static_cast<double>(coarse.entries());
    coarse_cycles_ = shrinkage >= kShrinkageForTwoCycles && !is_plain() ? 2 : 1;
    auto next = std::make_unique<Multilevel>(coarse, std::max<std::size_t>(prefix_levels_, 1) - 1, run_, false,
                                             coarse_cycles_ == 2 ? 1 : shrinkage);
    next->relaxation_ = relaxation_;
    next_level_ = next.get();
    coarse_method_ = accelerated(std::move(next), coarse, coarse_cycles_ - 1, run_.threads());
  }

  void solve_coarse_chain() {
    if (coarse_method_) {
      coarse_method_->restart();
      for (int cycle = 0; cycle < coarse_cycles_; ++cycle) coarse_method_->step(solution_);
    } else if (const auto exact = stationary_directly(matrix::transposed(aggregation_->coarse().to_rows()),
                                                      std::numeric_limits<double>::max(), run_)) {
      std::ranges::transform(*exact, solution_.begin(), &Wide::to_double);
    }
  }

  const RateMatrix& chain_;
  std::size_t prefix_levels_;
  Run& run_;
  bool is_finest_;
  double shrinkage_;
  double relaxation_ = 1;
  std::uint64_t cycles_ = 0;
  std::optional<Order> prevailing_;

  std::unique_ptr<matrix::Aggregation> aggregation_;
  std::unique_ptr<Iteration> coarse_method_;  ///< null where the coarse chain is solved directly
  Multilevel* next_level_ = nullptr;          ///< inside coarse_method_
  int coarse_cycles_ = 1;
  Vector masses_;
  Vector solution_;
};

}  // namespace

std::unique_ptr<Iteration> multilevel(const RateMatrix& chain, std::size_t prefix_levels, Run& run) {
  return std::make_unique<Multilevel>(chain, prefix_levels, run, true, 1);
}

}  // namespace sojourn::solvers
