// Chains with a second well behind a barrier, which an iteration can drain and then take for a harmless tail.
#include <fmt/format.h>
#include <gmpxx.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <random>

#include "sojourn/sojourn.hpp"
#include "support/closeness.hpp"
#include "support/sanitizers.hpp"

namespace sojourn {
namespace {

// A level that is hard to climb up to the barrier, and is pulled up from there. It drives a queue.
struct TwoWells {
  int top;
  int barrier;
  double climb;
  double pull;
  int room;
  double speed;

  // The level is the last variable, so each macro state holds both wells.
  double solved(Solver solver) const {
    const std::string text = fmt::format(R"(ctmc
      module queue y : [0..{4}]; [] y<{4} -> {5}*(1+x/{0}) : (y'=y+1); [] y>0 -> 1.5*{5} : (y'=y-1); endmodule
      module level x : [0..{0}]; [] x<{0} -> (x<{1} ? {2} : {3}) : (x'=x+1); [] x>0 -> 1 : (x'=x-1); endmodule
      rewards true : x; endrewards)",
                                         top, barrier, climb, pull, room, speed);
    return Model::parse(text).check("R=? [ S ]", {}, {.engine = Engine::kBlocks, .solver = solver, .threads = 1}).value;
  }

  double mean_level() const {
    mpf_class weight = 1;
    mpf_class total = 0;
    mpf_class sum = 0;
    for (int x = 0; x <= top; weight *= x < barrier ? climb : pull, ++x) {
      total += weight;
      sum += x * weight;
    }
    return mpf_class(sum / total).get_d();
  }
};

TEST(Wells, GetTheirTrueSharesBehindRandomBarriers) {
  std::mt19937 random(1);
  const auto one_of = [&](const auto& values) { return values[random() % values.size()]; };
  for (int trial = 0; trial < (test::kHasShadowMemory ? 6 : 60); ++trial) {
    TwoWells wells{one_of(std::array{30, 40, 60}), one_of(std::array{7, 10, 13, 15}), one_of(std::array{0.1, 0.2})};
    const double lead = one_of(std::array{-5.0, -3.0, -1.0, 0.5, 2.0, 4.0});
    wells.pull = std::exp((lead - wells.barrier * std::log(wells.climb)) / (wells.top - wells.barrier));
    const bool is_large = trial % 30 == 0;
    wells.room = is_large ? 170 : one_of(std::array{1, 3, 10, 30});
    wells.speed = one_of(std::array{0.1, 1.0, 10.0});
    EXPECT_TRUE(test::close(wells.solved(is_large ? Solver::kAuto : Solver::kMultilevel), wells.mean_level())) << trial;
  }
}

TEST(Wells, GetTheirTrueSharesBehindDeepBarriers) {
  for (const TwoWells& wells : {TwoWells{60, 16, 0.1, 2.645, 1, 10}, TwoWells{60, 35, 0.05, 60.577, 1, 100},
                                TwoWells{40, 26, 0.05, 218.587, 3, 1}}) {
    EXPECT_TRUE(test::close(wells.solved(Solver::kMultilevel), wells.mean_level())) << wells.pull;
  }
}

TEST(Wells, GetTheirTrueSharesInChainsThatAutoIterates) {
  for (const TwoWells& wells : {TwoWells{30, 19, 0.05, 252.246, 200, 10}, TwoWells{60, 37, 0.05, 149.439, 170, 1},
                                TwoWells{40, 19, 0.05, 19.057, 170, 10}}) {
    EXPECT_TRUE(test::close(wells.solved(Solver::kAuto), wells.mean_level())) << wells.pull;
  }
}

TEST(Wells, BehindABarrierBeyondDoublesNeedElimination) {
  const TwoWells wells{240, 124, 0.001, 1657.319, 25, 100};
  EXPECT_TRUE(test::close(wells.solved(Solver::kAuto), wells.mean_level()));
  EXPECT_THROW(wells.solved(Solver::kMultilevel), GaveUp);
}

// Metropolis rates for the potential min(x + |y - 27|, 3 + 4 (220 - x - y)). Macro states straddle the barrier, so the
// drained corner moves by less than a millionth in a cycle.
TEST(Wells, InASteepCornerAreFound) {
  const auto potential = [](const std::string& x, const std::string& y) {
    return fmt::format("min({0}+max({1}-27,27-{1}), 3+4*(220-{0}-{1}))", x, y);
  };
  const auto rate = [&](const std::string& x, const std::string& y) {
    return fmt::format("pow({}, min(0, {}-{}))", std::exp(1.0), potential("x", "y"), potential(x, y));
  };
  const Model model =
      Model::parse(fmt::format(R"(ctmc module walk x : [0..110]; y : [0..110];
    [] x<110 -> {} : (x'=x+1); [] x>0 -> {} : (x'=x-1); [] y<110 -> 10*{} : (y'=y+1); [] y>0 -> 10*{} : (y'=y-1);
    endmodule rewards true : x; endrewards)",
                               rate("(x+1)", "y"), rate("(x-1)", "y"), rate("x", "(y+1)"), rate("x", "(y-1)")));
  double total = 0;
  double sum = 0;
  for (int x = 0; x <= 110; ++x) {
    for (int y = 0; y <= 110; ++y) {
      const double weight = std::exp(-std::min(x + std::abs(y - 27), 3 + 4 * (220 - x - y)));
      total += weight;
      sum += x * weight;
    }
  }
  EXPECT_TRUE(test::close(model.check("R=? [ S ]", {}, {.threads = 1}).value, sum / total));
}

}  // namespace
}  // namespace sojourn
