#include "solvers/stationary/scouts.hpp"

#include <gtest/gtest.h>

namespace sojourn::solvers {
namespace {

constexpr std::uint32_t kLineLength = 400;

// Each step down has the rate 1.
bool scouts_meet(const std::function<double(std::uint32_t)>& up_from, Scouts::Terrain terrain) {
  matrix::SparseRows rows;
  for (std::uint32_t state = 0; state < kLineLength; ++state) {
    for (const std::uint32_t next : {state - 1, state + 1}) {
      if (next >= kLineLength) continue;
      rows.columns.push_back(next);
      rows.values.push_back(next < state ? 1 : up_from(state));
    }
    rows.starts.push_back(rows.columns.size());
  }
  const auto jumps = matrix::jumps_in(std::move(rows));
  const Options options;
  sojourn::Run run(options);
  return Scouts(*jumps, kLineLength, 0, terrain).meet_within(3e5, run);
}

// Both ends are wells.
auto barrier_of(double each_step) {
  return [=](std::uint32_t state) { return state < kLineLength / 2 ? each_step : 1 / each_step; };
}

TEST(Scouts, MeetAtTheFootOfALongTail) {
  EXPECT_TRUE(scouts_meet([](std::uint32_t) { return 0.01; }, Scouts::Terrain::kTrue));
}

TEST(Scouts, StayApartAcrossABarrier) {
  EXPECT_FALSE(scouts_meet(barrier_of(0.85), Scouts::Terrain::kTrue));  // 1e-14
}

TEST(Scouts, CrossOnlyLesserBarriersOnFlattenedTerrain) {
  EXPECT_TRUE(scouts_meet(barrier_of(0.85), Scouts::Terrain::kFlattened));
  EXPECT_FALSE(scouts_meet(barrier_of(0.05), Scouts::Terrain::kFlattened));  // 1e-260
}

}  // namespace
}  // namespace sojourn::solvers
