#include "solvers/stationary/profile.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/parallel.hpp"
#include "solvers/combination.hpp"

namespace sojourn::solvers {
namespace {

constexpr std::size_t kStretches = 4096;
constexpr std::size_t kTile = 1024;
constexpr std::size_t kWitnesses = 2048;
// Single probabilities change by more than their average, and have more rounding noise.
constexpr double kWeightOfOne = 0.3;
constexpr double kNoiseOfOne = 1e-12;

constexpr auto kOnes = [] {
  std::array<double, kTile> ones{};
  ones.fill(1);
  return ones;
}();

// Spread by a low-discrepancy sequence, which no period in the numbering of the states can follow.
std::vector<double> witnesses_of(ConstSpan x, const ranks::Share& share) {
  std::vector<double> witnesses(std::min(kWitnesses, share.total()));
  for (std::size_t index = 0; index < witnesses.size(); ++index) {
    const double turns = static_cast<double>(index) * std::numbers::phi;
    const double place = (turns - std::floor(turns)) * static_cast<double>(share.total());
    const std::size_t state = share.total() <= kWitnesses ? index : static_cast<std::size_t>(place);
    if (state - share.first() < x.size()) witnesses[index] = x[state - share.first()];
  }
  share.add_up(witnesses);
  return witnesses;
}

double greatest_relative_change(ConstSpan these, ConstSpan those, double least) {
  double greatest = 0;
  for (std::size_t i = 0; i < these.size(); ++i) {
    greatest = std::max(greatest, std::abs(these[i] - those[i]) / std::max({these[i], those[i], least}));
  }
  return kWeightOfOne * std::max(greatest - kNoiseOfOne, 0.0);
}

}  // namespace

Profile::Profile(ConstSpan x, const ranks::Share& share, Functions functions, int threads) {
  const std::size_t stretch = std::min(std::bit_ceil(share.total() / kStretches), kRangeLength);
  shares_.assign(functions.size() + 1, std::vector<double>((share.total() + stretch - 1) / stretch));
  // Ranges, tiles and stretches are aligned among all states, so that no two threads add to one stretch.
  const std::size_t origin = share.first() - share.first() % kRangeLength;
  parallel_ranges(threads, share.first() + x.size() - origin, [&](std::size_t start, std::size_t length) {
    std::array<double, kTile> values{};
    for (std::size_t tile = origin + start; tile < origin + start + length; tile += kTile) {
      const std::size_t first = std::max(tile, share.first());
      const std::size_t end = std::min(tile + kTile, origin + start + length);
      for (std::size_t row = 0; row < shares_.size() && first < end; ++row) {
        if (row > 0) functions[row - 1]->read(first - share.first(), {values.data(), end - first});
        for (std::size_t state = first, count = 0; state < end; state += count) {
          count = std::min(stretch - state % stretch, end - state);
          shares_[row][state / stretch] +=
              dot(x.subspan(state - share.first(), count), ConstSpan(row > 0 ? values : kOnes).subspan(state - first));
        }
      }
    }
  });
  for (std::vector<double>& shares : shares_) share.add_up(shares);
  mass_ = std::reduce(shares_.front().begin(), shares_.front().end());
  for (std::vector<double>& shares : shares_) {
    for (double& part : shares) part /= mass_;
    totals_.push_back(std::reduce(shares.begin(), shares.end()));
  }
  witnesses_ = witnesses_of(x, share);
  for (double& witness : witnesses_) witness /= mass_;
}

double Profile::relative(double change, const Profile& other, std::size_t row) const {
  return change > 0 ? change / std::max(std::abs(totals_[row]), std::abs(other.totals_[row])) : 0;
}

double Profile::distance_to(const Profile& other, double least) const {
  return std::max({change_of_bulk(other), greatest_relative_change(witnesses_, other.witnesses_, least),
                   greatest_relative_change(shares_.front(), other.shares_.front(), least)});
}

double Profile::least_witness() const { return std::ranges::min(witnesses_); }

double Profile::change_of_bulk(const Profile& other) const {
  double largest = 0;
  for (std::size_t row = 0; row < shares_.size(); ++row) {
    double change = 0;
    for (std::size_t i = 0; i < shares_[row].size(); ++i) change += std::abs(shares_[row][i] - other.shares_[row][i]);
    largest = std::max(largest, relative(change, other, row));
  }
  return largest;
}

double Profile::change_of_means(const Profile& other) const {
  double largest = 0;
  for (std::size_t row = 1; row < totals_.size(); ++row) {
    largest = std::max(largest, relative(std::abs(totals_[row] - other.totals_[row]), other, row));
  }
  return largest;
}

}  // namespace sojourn::solvers
