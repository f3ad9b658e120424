// Long-run values of chains that are large enough for blocks, threads and several levels.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "sojourn/sojourn.hpp"
#include "support/closeness.hpp"

namespace sojourn {
namespace {

// Independent machines of which each is up, being repaired or being tested.
std::string machines(int count) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    text += fmt::format(
        "module m{0} s{0} : [0..2]; [] s{0}=0 -> {1} : (s{0}'=1); [] s{0}=1 -> 2 : (s{0}'=2);"
        " [] s{0}=2 -> 4 : (s{0}'=0); endmodule\n",
        i, 1 + i % 3);
  }
  return text;
}

double share_up(double failure_rate) { return 1 / (1 + failure_rate * 0.75); }

TEST(LongRun, EverySolverGivesTheSameDigitsOnOneAndTwoThreads) {
  const Model model = Model::parse("ctmc\n" + machines(11));
  for (const char* solver : {"auto", "multilevel", "gs", "sor", "pgs", "jor", "power", "bicgstab"}) {
    std::vector<Result> results;
    for (const int threads : {1, 2}) {
      results.push_back(model.check("S=? [ s0=0 & s10=0 ]", {}, {.solver = solver_named(solver), .threads = threads}));
    }
    EXPECT_TRUE(test::close(results[0].value, share_up(1) * share_up(2))) << solver;
    EXPECT_EQ(results[0].text, results[1].text) << solver;
  }
}

TEST(LongRun, RareStatesGetTheSameRelativeError) {
  const Model model = Model::parse(R"(ctmc
    module a x : [0..40]; [] x<40 -> 1 : (x'=x+1); [] x>0 -> 10 : (x'=x-1); endmodule
    module b = a [x=y] endmodule
    module c = a [x=z] endmodule)");
  EXPECT_TRUE(test::close(model.check("S=? [ x=40 & z=10 ]").value, 0.81e-50));
}

TEST(LongRun, AnIterationWaitsWhileMassDriftsAlongALine) {
  const Model model =
      Model::parse("ctmc module a x : [0..1000]; [] x<1000 -> 1 : (x'=x+1); [] x>0 -> 2 : (x'=x-1); endmodule");
  EXPECT_TRUE(test::close(model.check("S=? [ x=0 ]", {}, {.solver = Solver::kJor}).value, 0.5));
}

// A switch that flips so rarely that no sweep moves it: iterates look converged with the switch still at one half.
TEST(LongRun, AModeTooSlowToSeeIsSolvedOrGivenUpOn) {
  const std::string slow =
      "module slow on : bool; [] !on -> 3e-14 : (on'=true); [] on -> 1e-14 : (on'=false); endmodule\n";
  for (const std::string& modules : {slow + machines(8), machines(8) + slow}) {
    const Model model = Model::parse("ctmc\n" + modules);
    EXPECT_TRUE(test::close(model.check("S=? [ on ]", {}, {.engine = Engine::kBlocks}).value, 0.75));
    EXPECT_THROW(model.check("S=? [ on ]", {}, {.solver = Solver::kGaussSeidel}), GaveUp);
  }
}

// The same with ordinary rates: two wells, with a barrier of 4^-20 between them.
TEST(LongRun, TwoWellsGetTheirTrueShares) {
  const Model model = Model::parse("ctmc\n" + machines(6) + R"(
    module wells w : [0..40];
      [] w<20 -> 1 : (w'=w+1);  [] w>0 & w<=20 -> 4 : (w'=w-1);
      [] w>=20 & w<40 -> (w=20 ? 12 : 4) : (w'=w+1);  [] w>20 -> 1 : (w'=w-1);
    endmodule)");
  EXPECT_TRUE(test::close(model.check("S=? [ w>20 ]").value, 0.75));
}

}  // namespace
}  // namespace sojourn
