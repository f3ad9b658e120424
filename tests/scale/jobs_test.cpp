// The program as a job: killed at random moments, short of disk space, and under mpirun on this machine alone.
#include <spawn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <csignal>
#include <random>
#include <thread>

#include "cli/program.hpp"
#include "support/closeness.hpp"
#include "support/sanitizers.hpp"

namespace sojourn::test {
namespace {

const std::string kExamples = std::string(SOJOURN_SOURCE_DIR) + "/examples/";
const std::string kKanban = "check '" + kExamples + "kanban.prism' --json --threads 1 ";
/// One for each kind of iteration that is saved.
const std::vector<std::string> kLongJobs{
    kKanban + R"(-c t=2 -p 'R{"throughput"}=? [ S ]' --tolerance 1e-9)",
    kKanban + R"(-c t=2 -p 'R{"throughput"}=? [ C<=6 ]' --tolerance 1e-9)",
    kKanban + R"(-c t=2 -p 'R{"time"}=? [ F cards4=0 ]' --tolerance 1e-9 --solver gs)",
};

class Job : public Program {
 protected:
  static std::string command(int ranks, const std::string& arguments) {
    // Open MPI leaks, and orders its own threads in ways that a sanitizer cannot see.
    const std::string launcher =
        "env LSAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS=\"$TSAN_OPTIONS:ignore_noninstrumented_modules=1\" "
        "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --quiet --oversubscribe --timeout 120 "
        "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0 -n";
    const std::string program = fmt::format("'{}/sojourn' {}", SOJOURN_BINARY_DIR, arguments);
    return ranks == 1 ? program : fmt::format("{} {} {} --distribute-from 1", launcher, ranks, program);
  }

  std::vector<nlohmann::json> results(int ranks, const std::string& arguments) {
    EXPECT_EQ(shell(command(ranks, arguments)), 0) << err_;
    return records();
  }

  double value_of(const std::string& arguments) { return results(1, arguments).at(0).at("value"); }

  /// Waits until the job has saved its work, or has ended; then a random while; and then sends the signal.
  void interrupt(const std::string& job, int signal) {
    const auto last_save = [&] {
      std::error_code missing;
      return std::filesystem::last_write_time(folder_ + "/work", missing);
    };
    const auto before = last_save();
    std::string line = fmt::format("cd '{}' && exec {} >out 2>err", folder_, job);
    std::string shell = "sh";
    std::string flag = "-c";
    const std::array<char*, 4> words{shell.data(), flag.data(), line.data(), nullptr};
    pid_t process = 0;
    ASSERT_EQ(posix_spawnp(&process, "sh", nullptr, nullptr, words.data(), environ), 0);
    while (last_save() == before) {
      if (waitpid(process, nullptr, WNOHANG) == process) return;
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    }
    std::this_thread::sleep_for(std::chrono::microseconds(random_() % 8000));
    kill(process, signal);
    waitpid(process, nullptr, 0);
  }

  void expect_resumed(int ranks, const std::string& job, double value) {
    const nlohmann::json result = results(ranks, job + " --checkpoint work").at(0);
    EXPECT_TRUE(close(result.at("value"), value, 2e-9)) << job;
    EXPECT_GT(result.at("resumed_iterations"), 0) << job;
    EXPECT_EQ(files(), std::set<std::string>{"work"});
    std::filesystem::remove(folder_ + "/work");
  }

  std::minstd_rand random_{1};
};

// With no time between the saves, most kills fall into one.
TEST_F(Job, SurvivesKillsAtRandomMoments) {
  for (const std::string& job : kLongJobs) {
    for (const int signal : {SIGKILL, SIGKILL, SIGTERM, SIGKILL}) {
      interrupt(command(1, job + " --checkpoint work --checkpoint-interval 0"), signal);
    }
    expect_resumed(1, job, value_of(job));
  }
}

// A limit on the size of files ends the process in the middle of a save, or acts as a full disk if that is ignored.
TEST_F(Job, AFailedSaveKeepsThePreviousOne) {
  const std::string& job = kLongJobs[1];
  const std::string saving = command(1, job + " --checkpoint work --checkpoint-interval 0");
  interrupt(saving, SIGKILL);
  const std::string saved = read("work");
  if (saved.size() < 10'000) GTEST_SKIP() << "the job had ended before the kill";
  EXPECT_NE(shell(fmt::format("true; (ulimit -c 0; ulimit -f 8; exec {}) >out 2>err", saving)), 0);
  EXPECT_EQ(read("work"), saved);
  EXPECT_TRUE(files().contains("work.partial"));

  EXPECT_EQ(shell(fmt::format("true; (trap '' XFSZ; ulimit -f 8; exec {}) >out 2>err", saving)), 0);
  EXPECT_NE(err_.find("could not be saved: File too large; the previous one is kept"), std::string::npos) << err_;
  const double value = records().at(0).at("value");
  EXPECT_TRUE(close(value, value_of(job), 2e-9));
}

TEST_F(Job, SavesWhenItIsStoppedOrTheTimeRunsOut) {
  const std::string endless =
      command(1, kKanban + R"(-c t=5 -p 'S=? [ "blocked" ]' --solver power --tolerance 1e-10 --checkpoint work)");
  const auto expect_saved = [&](int status, const std::string& before, const std::string& after) {
    std::filesystem::remove(folder_ + "/work");
    // A busy machine needs longer to get to the solver.
    for (double seconds = 0.25; files().empty() && seconds < 60; seconds *= 2) {
      EXPECT_EQ(shell(fmt::format("{} {} {}", before, seconds, after)), status) << err_;
    }
    EXPECT_GT(read("work").size(), 2'546'432 * sizeof(double));
  };
  expect_saved(3, endless + " --timeout", "");
  expect_saved(128 + SIGTERM, "timeout --preserve-status", endless);
}

class Ranks : public Job {
 protected:
  void SetUp() override {
    Job::SetUp();
    if (!std::filesystem::exists(SOJOURN_BINARY_DIR "/libsojourn_mpi.so")) GTEST_SKIP() << "built without MPI";
  }

  void expect_same_as_alone(int ranks, const std::string& job) {
    const std::vector<nlohmann::json> alone = results(1, job);
    const std::vector<nlohmann::json> shared = results(ranks, job);
    ASSERT_EQ(shared.size(), alone.size()) << job;
    for (std::size_t i = 0; i < alone.size(); ++i) {
      EXPECT_TRUE(close(shared[i].at("value"), alone[i].at("value"), 2e-6)) << shared[i];
      EXPECT_EQ(shared[i].value("ranks", 1), ranks) << shared[i];
    }
  }

  void expect_one_message(int status, const std::string& command, const std::string& message) {
    EXPECT_EQ(shell(command), status) << err_;
    EXPECT_EQ(out_, "");
    EXPECT_NE(err_.find(message), std::string::npos) << err_;
    EXPECT_EQ(err_.find(message), err_.rfind(message)) << err_;
  }
};

TEST_F(Ranks, AgreeWithOneProcessOnEveryKindOfValue) {
  const std::string properties =
      R"(-p 'R{"throughput"}=? [ S ]' -p 'S=? [ "blocked" ]' -p 'R{"cards_in_use"}=? [ I=3 ]' -p 'P=? [ F<=T cards4=0 ]')"
      R"( -p 'P=? [ rework2=0 U cards4=0 ]' -p 'R{"throughput"}=? [ F "blocked" ]' -p 'P=? [ F[1,2] "blocked" ]')"
      R"( -p 'filter(avg, P=? [ F<=1 "blocked" ])')";
  expect_same_as_alone(3, kKanban + "-c t=2,T=10:10:20 --engine blocks " + properties);
  expect_same_as_alone(2, kKanban + "-c t=2,T=10 --engine sparse " + properties);
}

TEST_F(Ranks, RunTheNamedSolvers) {
  for (const std::string solver : {"multilevel", "gs", "jor"}) {
    expect_same_as_alone(
        4, kKanban + R"(-c t=2 -p 'S=? [ "blocked" ]' -p 'R{"time"}=? [ F "blocked" ]' --solver )" + solver);
  }
}

TEST_F(Ranks, MeetClosedFormsInDiscreteTime) {
  write("walk.prism", R"(dtmc
module walk
  n : [0..12];
  [] true -> 0.25 : (n'=min(n+1, 12)) + 0.5 : (n'=max(n-1, 0)) + 0.25 : true;
endmodule)");
  const auto all = results(5, "check walk.prism --json -p 'S=? [ n=12 ]' -p 'P=? [ F<=12 n=12 ]' -p 'P=? [ F=2 n=0 ]'");
  EXPECT_TRUE(close(all.at(0).at("value"), 1 / (std::pow(2, 13) - 1)));
  EXPECT_EQ(all[0].at("ranks"), 5);
  EXPECT_TRUE(close(all.at(1).at("value"), std::pow(0.25, 12)));
  EXPECT_TRUE(close(all.at(2).at("value"), 0.75 * 0.75 + 0.25 * 0.5));
}

TEST_F(Ranks, LeaveToRankZeroWhatNeedsTheWholeMatrix) {
  const auto all = results(2, "check queue.prism -c K=6000 --engine sparse --json -p 'S=? [ n=0 ]'");
  EXPECT_TRUE(close(all.at(0).at("value"), 0.5));
  EXPECT_NE(err_.find("rank 0 alone"), std::string::npos) << err_;
}

TEST_F(Ranks, ResumeWorkOfAnyNumberOfRanks) {
  for (const auto& [job, first, second] :
       {std::tuple(kLongJobs[0], 1, 3), {kLongJobs[1], 3, 2}, {kLongJobs[2], 2, 1}}) {
    interrupt(command(first, job + " --checkpoint work --checkpoint-interval 0"), SIGTERM);
    expect_resumed(second, job, value_of(job));
  }
}

TEST_F(Ranks, FailWithOneMessage) {
  expect_one_message(1, command(3, "check queue.prism -c K=5 -p 'S=? [ m=0 ]'"), "error:");
  expect_one_message(2, command(3, "check queue.prism --nonsense"), "error:");
  const std::string job = "check queue.prism -p 'S=? [ n=0 ]'";
  expect_one_message(2, fmt::format("{} : -n 1 {}", command(2, job + " -c K=5"), command(1, job + " -c K=6")),
                     "different commands");
  expect_one_message(2, "SOJOURN_MPI=./missing.so " + command(2, job), "plugin");
}

TEST_F(Ranks, NameTheOneThatLacksMemory) {
  if (kHasShadowMemory) GTEST_SKIP() << "a sanitizer cannot start in a limited address space";
  const std::string large = kKanban + R"(-c t=8 -p 'S=? [ "blocked" ]')";
  expect_one_message(3,
                     fmt::format(R"({} : -n 1 sh -c 'ulimit -v 330000; exec "$0" "$@"' {} --distribute-from 1)",
                                 command(2, large), command(1, large)),
                     "on rank 2, a vector over the states needs");
}

}  // namespace
}  // namespace sojourn::test
