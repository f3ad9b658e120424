// Checkpoints through the library: what is refused, what stays, and solvers that are cut off after any operation.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "checkpoint/keeper.hpp"
#include "matrix/aggregation.hpp"
#include "matrix/engines.hpp"
#include "sojourn/sojourn.hpp"
#include "solvers/absorption.hpp"
#include "solvers/proven_stationary.hpp"
#include "solvers/stationary.hpp"
#include "solvers/transient/methods.hpp"
#include "support/closeness.hpp"

namespace sojourn::test {
namespace {

namespace fs = std::filesystem;

const fs::path kStored = fs::path(SOJOURN_SOURCE_DIR) / "tests/scale/version1";

std::string content_of(const fs::path& path) { return (std::ostringstream() << std::ifstream(path).rdbuf()).str(); }

class Checkpoint : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_NE(mkdtemp(folder_.data()), nullptr);
    options_ = {.threads = 1, .checkpoint = folder_ + "/work", .checkpoint_interval = 0};
  }
  void TearDown() override { fs::remove_all(folder_); }

  std::vector<Result> results(const Model& model, const Batch& batch) const {
    std::vector<Result> all;
    const auto take = [&](const Outcome& outcome) {
      if (outcome.error) std::rethrow_exception(outcome.error);
      all.push_back(outcome.result);
    };
    model.check_all(batch, take, options_);
    return all;
  }

  ::testing::AssertionResult is_refused(const Model& model, const Batch& batch, const std::string& cause) const {
    const std::string before = content_of(options_.checkpoint);
    try {
      results(model, batch);
    } catch (const InputError& error) {
      if (content_of(options_.checkpoint) != before) return ::testing::AssertionFailure() << "the file has changed";
      return ::testing::AssertionResult(std::string(error.what()).find(cause) != std::string::npos) << error.what();
    }
    return ::testing::AssertionFailure() << "it was accepted";
  }

  std::string folder_ = ::testing::TempDir() + "sojourn-XXXXXX";
  Options options_;
  Model kanban_ = Model::load(kStored / "kanban.prism");
  Batch batch_{.formulas = {R"(R{"throughput"}=? [ S ])"}, .constants = {{"t", "1"}}};
};

// The file comes from the first release with checkpoints, which was stopped in the middle of the last property.
TEST_F(Checkpoint, AFileOfVersion1IsTakenUp) {
  batch_.formulas = {R"(R{"throughput"}=? [ C<=50 ])", R"(P>0.5 [ F "blocked" ])", R"(R{"throughput"}=? [ S ])"};
  options_.solver = Solver::kGaussSeidel;
  fs::copy_file(kStored / "kanban.checkpoint", options_.checkpoint);
  const std::vector<Result> resumed = results(kanban_, batch_);
  options_.checkpoint.clear();
  const std::vector<Result> fresh = results(kanban_, batch_);
  ASSERT_EQ(resumed.size(), 3);
  EXPECT_EQ(resumed[0].text, "5.7234540093640085");
  EXPECT_EQ(resumed[0].statistics.at("resumed_iterations"), resumed[0].iterations);
  EXPECT_EQ(resumed[1].truth, true);
  for (std::size_t i = 0; i < fresh.size(); ++i) EXPECT_TRUE(close(resumed[i].value, fresh[i].value, 2e-6));
}

TEST_F(Checkpoint, FinishedResultsComeBackAsTheyWere) {
  options_.exact = true;
  batch_.formulas.emplace_back(R"(P>0.5 [ X "blocked" ])");
  const std::vector<Result> first = results(kanban_, batch_);
  const std::vector<Result> again = results(kanban_, batch_);
  ASSERT_EQ(again.size(), 2);
  EXPECT_NE(again[0].exact, "");
  EXPECT_EQ(again[0].exact, first[0].exact);
  EXPECT_EQ(again[0].seconds, first[0].seconds);
  EXPECT_EQ(again[0].truth, std::nullopt);
  EXPECT_EQ(again[1].truth, true);
}

TEST_F(Checkpoint, ASweepGoesOnWhereItWasStopped) {
  options_.solver = Solver::kGaussSeidel;
  batch_.formulas.emplace_back(R"(S=? [ "blocked" ])");
  options_.checkpoint_interval = 600;
  batch_.constants["t"] = "1:2";
  struct Stop {};
  const auto stop_at_once = [](const Outcome&) { throw Stop(); };
  EXPECT_THROW(kanban_.check_all(batch_, stop_at_once, options_), Stop);
  const std::vector<Result> resumed = results(kanban_, batch_);
  options_.checkpoint.clear();
  const std::vector<Result> fresh = results(kanban_, batch_);
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_EQ(resumed.at(i).text, fresh.at(i).text);
    // The second measure was solved along with the first.
    EXPECT_EQ(resumed[i].statistics.at("resumed_iterations"), i < 2 ? fresh[i].iterations : 0);
  }
}

TEST_F(Checkpoint, AForeignFileIsRefused) {
  results(kanban_, batch_);
  const Model edited = Model::parse(content_of(kStored / "kanban.prism") + "const int unused = 1;");
  EXPECT_TRUE(is_refused(edited, batch_, "another model"));
  EXPECT_TRUE(is_refused(kanban_, {.formulas = batch_.formulas, .constants = {{"t", "2"}}}, "constants"));
  EXPECT_TRUE(is_refused(kanban_, {.formulas = {"S=? [ true ]"}, .constants = batch_.constants}, "other properties"));
  options_.tolerance = 1e-9;
  EXPECT_TRUE(is_refused(kanban_, batch_, "tolerance"));
  std::ofstream(options_.checkpoint) << "my notes, which are longer than the header of a checkpoint";
  EXPECT_TRUE(is_refused(kanban_, batch_, "not a Sojourn checkpoint"));
}

TEST_F(Checkpoint, EveryDamagedByteAndEveryCutIsNoticed) {
  results(kanban_, batch_);
  const std::string sound = content_of(options_.checkpoint);
  for (std::size_t at = 0; at < sound.size(); ++at) {
    std::string damaged = sound;
    damaged[at] ^= 0x10;
    for (const std::string& content : {damaged, sound.substr(0, at)}) {
      fs::remove(options_.checkpoint);
      std::ofstream(options_.checkpoint) << content;
      ASSERT_TRUE(is_refused(kanban_, batch_, "damaged")) << at;
    }
  }
}

TEST_F(Checkpoint, AnUnwritablePlaceIsToldAtOnce) {
  options_.checkpoint = folder_ + "/missing/work";
  EXPECT_TRUE(is_refused(kanban_, batch_, "cannot be written"));
}

struct Killed {};

/// Ends the computation at its n-th product or sweep, as abruptly as a kill.
class Mortal final : public matrix::RateMatrix {
 public:
  Mortal(const RateMatrix& inner, int life) : inner_(inner), life_(life) {}

  std::size_t size() const override { return inner_.size(); }
  std::uint64_t entries() const override { return inner_.entries(); }
  std::pair<double, double> rate_range() const override { return inner_.rate_range(); }
  void exit_rates(std::size_t first, Span rates) const override { inner_.exit_rates(first, rates); }
  void multiply(ConstSpan x, Span y, double scale, ConstSpan keep) const override {
    aged().multiply(x, y, scale, keep);
  }
  void sweep(Span x, const matrix::Sweep& how) const override { aged().sweep(x, how); }
  matrix::SparseRows to_rows() const override { return inner_.to_rows(); }
  std::unique_ptr<matrix::Aggregation> aggregation(matrix::Grouping grouping, ConstSpan x) const override {
    return inner_.aggregation(grouping, x);
  }

 private:
  const RateMatrix& aged() const { return --life_ < 0 ? throw Killed() : inner_; }

  const RateMatrix& inner_;
  mutable int life_;
};

/// A line of states with the rate 1 up and 2 down. State 0 leaks at the rate `leak`.
std::unique_ptr<matrix::RateMatrix> line_of(std::uint32_t size, double leak, matrix::Flow flow) {
  matrix::SparseRows rows;
  Vector exit_rates(size);
  exit_rates[0] = leak;
  for (std::uint32_t state = 0; state < size; ++state) {
    for (const std::uint32_t target : {state - 1, state + 1}) {
      if (target >= size) continue;
      rows.columns.push_back(target);
      exit_rates[state] += rows.values.emplace_back(target > state ? 1 : 2);
    }
    rows.starts.push_back(rows.columns.size());
  }
  return matrix::make_sparse_matrix(flow == matrix::Flow::kForward ? transposed(rows) : rows, exit_rates, 1);
}

class ShortSittings : public Checkpoint {
 protected:
  /// No sitting lasts long enough to solve the problem from its start.
  double value_of(const matrix::RateMatrix& matrix, int life,
                  const std::function<Wide(const matrix::RateMatrix&, sojourn::Run&)>& solve) {
    fs::remove(options_.checkpoint);
    for (int sitting = 0; sitting < 100; ++sitting) {
      sojourn::Run run(options_);
      const checkpoint::Keeper keeper({}, run);
      const checkpoint::Subject subject(run, checkpoint::Subject::Kind::kProblem, [] { return 0; });
      try {
        const double value = solve(Mortal(matrix, life + sitting % 5), run).to_double();
        EXPECT_GT(sitting, 0);
        return value;
      } catch (const Killed&) {
        continue;
      }
    }
    return NAN;
  }
};

TEST_F(ShortSittings, FindALongRunMean) {
  for (const auto& [solver, size] :
       {std::pair(Solver::kGaussSeidel, 10), {Solver::kJor, 6}, {Solver::kMultilevel, 200}}) {
    options_.solver = solver;
    Vector at_bottom(size);
    at_bottom[0] = 1;
    const auto function = matrix::stored(at_bottom);
    const auto solve = [&](const matrix::RateMatrix& chain, sojourn::Run& run) {
      return solvers::stationary_means(chain, std::array{&std::as_const(*function)}, 1e-8, run).means[0].value;
    };
    const double mean = value_of(*line_of(size, 0, matrix::Flow::kForward), 30, solve);
    EXPECT_TRUE(close(mean, 0.5 / (1 - std::pow(0.5, size)), 1e-8)) << name_of(solver);
  }
}

TEST_F(ShortSittings, FindTheTimeUntilAbsorption) {
  const Vector ones(6, 1);
  const std::array<std::size_t, 1> bottom{0};
  const auto solve = [&](const matrix::RateMatrix& chain, sojourn::Run& run) {
    return solvers::earned_until_absorbed({&chain}, ones, {bottom, 1e-11}, run).values[0].value;
  };
  for (const Solver solver : {Solver::kGaussSeidel, Solver::kSor, Solver::kPseudoGaussSeidel, Solver::kJor}) {
    options_.solver = solver;
    const double time = value_of(*line_of(6, 2, matrix::Flow::kBackward), 30, solve);
    EXPECT_TRUE(close(time, 1 - std::pow(0.5, 6), 1e-11)) << name_of(solver);
  }
}

TEST_F(ShortSittings, FindTheTimeUntilAbsorptionByBicgstab) {
  const Vector ones(40, 1);
  const std::array<std::size_t, 1> bottom{0};
  options_.solver = Solver::kBicgstab;
  const auto solve = [&](const matrix::RateMatrix& chain, sojourn::Run& run) {
    return solvers::earned_until_absorbed({&chain}, ones, {bottom, 1e-10}, run).values[0].value;
  };
  EXPECT_TRUE(close(value_of(*line_of(40, 2, matrix::Flow::kBackward), 30, solve), 1 - std::pow(0.5, 40), 1e-10));
}

TEST_F(ShortSittings, ProveALongRunMean) {
  Vector at_bottom(40);
  at_bottom[0] = 1;
  const auto function = matrix::stored(at_bottom);
  options_.solver = Solver::kBicgstab;
  const auto solve = [&](const matrix::RateMatrix& chain, sojourn::Run& run) {
    return solvers::proven_stationary_means(chain, std::array{&std::as_const(*function)}, 1e-8, 1e-15, run)
        .means[0]
        .value;
  };
  EXPECT_TRUE(close(value_of(*line_of(40, 0, matrix::Flow::kBackward), 30, solve), 0.5, 1e-8));
}

TEST_F(ShortSittings, FindTransientValuesForSeveralTimes) {
  const std::array<std::size_t, 1> bottom{0};
  Vector second(300);
  second[1] = 1;
  const auto line = line_of(300, 0, matrix::Flow::kBackward);
  const auto solve = [&](const matrix::RateMatrix& chain, sojourn::Run& run) {
    const auto means = solvers::transient_means({{&chain}, true, {}, second, true, {0.1, 20}, {bottom, 1e-10}}, run);
    return means.values[0][0].value * means.values[1][0].value;
  };
  sojourn::Run at_one_go;
  EXPECT_TRUE(close(value_of(*line, 25, solve), solve(*line, at_one_go).to_double(), 1e-12));
}

TEST_F(ShortSittings, SumAChebyshevSeries) {
  const std::array<std::size_t, 1> bottom{0};
  Vector second(12);
  second[1] = 1;
  const auto line = line_of(12, 0, matrix::Flow::kBackward);
  solvers::Uniformised uniform{4, solvers::exit_rates_of(*line), 2 * solvers::kRoundoff};
  for (double& keep : uniform.keep) keep = 1 - keep / uniform.rate;
  const auto solve = [&](const matrix::RateMatrix& chain, sojourn::Run& run) {
    const auto means = by_chebyshev({{&chain}, true, {}, second, true, {100, 200}, {bottom, 1e-10}}, uniform, 1e3, run);
    return means ? means->values[0][0].value * means->values[1][0].value : NAN;
  };
  sojourn::Run at_one_go;
  const double value = solve(*line, at_one_go).to_double();
  // Each sitting repeats the 136 steps of uniformisation that come first, and 12 products.
  EXPECT_EQ(value_of(*line, 165, solve), value);
}

}  // namespace
}  // namespace sojourn::test
