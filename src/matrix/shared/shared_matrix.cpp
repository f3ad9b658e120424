#include "matrix/shared/shared_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <new>

#include "diagrams/transposition.hpp"
#include "matrix/engines.hpp"
#include "matrix/shared/shared_aggregation.hpp"

namespace sojourn::matrix {
namespace {

// Below this size, the time that a message takes outweighs the work that sharing saves.
constexpr std::uint64_t kMostCopied = 2000;
constexpr std::uint64_t kAlwaysCopied = 100;

Coupling coupling_of(const WeightedRelation& rates, const NumberedSet& states, const NumberedSet& own, Flow flow,
                     ranks::Team& team, Run& run) {
  const ranks::Share share(team, own.size());
  return {Outflow(flow == Flow::kForward ? rates : transposed(rates), states, own, share, run), share, run.threads()};
}

}  // namespace

SharedMatrix::SharedMatrix(const RateMatrix& local, Coupling coupling, std::size_t most_copied, int threads)
    : local_(local), coupling_(std::move(coupling)), most_copied_(most_copied), threads_(threads) {
  for (const Patch& patch : coupling_.outflow().patches()) {
    patch.for_each_run([&](const Patch::Run& run) { crossing_ += run.length; });
  }
  crossing_ = coupling_.share().sum(crossing_);
  entries_ = crossing_ + coupling_.share().sum(local.entries());
}

std::pair<double, double> SharedMatrix::rate_range() const {
  std::pair<double, double> range = local_.entries() > 0 ? local_.rate_range() : std::pair(HUGE_VAL, 0.0);
  for (const Patch& patch : coupling_.outflow().patches()) {
    patch.for_each_run([&](const Patch::Run& run) {
      range = {std::min(range.first, run.weight), std::max(range.second, run.weight)};
    });
  }
  if (entries_ == 0) return {1, 1};
  return {coupling_.share().least(range.first), coupling_.share().greatest(range.second)};
}

void SharedMatrix::multiply(ConstSpan x, Span y, double scale, ConstSpan keep) const {
  coupling_.add_inflow(x, scale, y, [&] { local_.multiply(x, y, scale, keep); });
}

void SharedMatrix::sweep(Span x, const Sweep& how) const {
  if (!inflow_) inflow_.reset(static_cast<double*>(std::calloc(size(), sizeof(double))));
  if (!inflow_) throw std::bad_alloc();
  const Span inflow(inflow_.get(), size());
  coupling_.set_inflow(x, inflow);
  const Span given = inflow.subspan(how.b_first, how.b.size());
  std::ranges::transform(given, how.b, given.begin(), std::plus<>());
  const Stretch rows = how.b.empty() ? coupling_.fed_rows() : Stretch{0, size()};
  Sweep fed = how;
  fed.b = inflow.subspan(rows.first, rows.length);
  fed.b_first = rows.first;
  local_.sweep(x, fed);
  std::ranges::fill(given, 0);
}

// Only the flow within the shares gains by the direction of a sweep.
double SharedMatrix::ascending_share(ConstSpan x) const {
  constexpr std::size_t kSamples = 4096;
  const double own = local_.entries() > 0 ? local_.ascending_share(x) : NAN;
  const std::size_t stride = (x.size() / kSamples) | 1U;
  double mass = 0;
  for (std::size_t state = 0; state < x.size() && !std::isnan(own); state += stride) mass += x[state];
  mass *= static_cast<double>(stride);
  const double total = coupling_.share().sum(mass);
  return total > 0 ? coupling_.share().sum(mass > 0 ? own * mass : 0) / total : 0.5;
}

std::unique_ptr<Aggregation> SharedMatrix::aggregation(Grouping grouping, ConstSpan x) const {
  inflow_.reset();
  return aggregate_shared(local_.aggregation(grouping, x), coupling_, most_copied_, threads_);
}

MatrixShare::MatrixShare(Engine engine, const WeightedRelation& rates, const NumberedSet& states,
                         const NumberedSet& own, Flow flow, ranks::Team& team, Run& run)
    : local_(make_matrix(engine, rates, own, flow, run)),
      shared_(*local_, coupling_of(rates, states, own, flow, team, run),
              std::clamp(run.options().distribute_from, kAlwaysCopied, kMostCopied), run.threads()) {}

std::uint64_t MatrixShare::bytes_per_sweep() const {
  std::uint64_t rows = 0;
  for (const Patch& patch : shared_.coupling().outflow().patches()) rows += patch.rows.length;
  return rows * sizeof(double);
}

}  // namespace sojourn::matrix
