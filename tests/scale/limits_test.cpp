// The limits on memory and time, in each phase and engine.
#include <sys/resource.h>

#include "base/control_groups.hpp"
#include "cli/program.hpp"
#include "support/sanitizers.hpp"

namespace sojourn::test {
namespace {

const std::string kLine = std::string(" '") + SOJOURN_SOURCE_DIR + "/examples/kanban.prism' ";
const std::string kLongRun = R"( -p 'R{"throughput"}=? [ S ]')";

class Limits : public Program {
 protected:
  /// The program's peak, in megabytes.
  double peak_of_giving_up(const std::string& arguments) {
    const std::string line =
        fmt::format("cd '{}' && exec '{}/sojourn' {} >out 2>err", folder_, SOJOURN_BINARY_DIR, arguments);
    const pid_t child = fork();
    if (child == 0) _exit(execl("/bin/sh", "sh", "-c", line.c_str(), nullptr));
    int status = 0;
    rusage usage{};
    wait4(child, &status, 0, &usage);
    err_ = read("err");
    EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) == 3) << arguments << '\n' << err_;
    EXPECT_EQ(read("out"), "");
    return static_cast<double>(usage.ru_maxrss) / 1024;
  }

  void SetUp() override {
    Program::SetUp();
    // Two counters that scramble each other have no small diagram in any order, and no thin frontier.
    write("tangle.prism", R"(dtmc
module tangle
  a : [0..999982] init 1;
  b : [0..999978] init 1;
  [] true -> 0.5 : (a'=mod(1021*a+b, 999983)) + 0.5 : (b'=mod(1031*b+a, 999979));
endmodule)");
  }
};

class MemoryLimits : public Limits {
 protected:
  void SetUp() override {
    Limits::SetUp();
    if (kHasShadowMemory) GTEST_SKIP() << "a sanitizer's own memory counts as resident";
  }
};

TEST_F(MemoryLimits, AJobThatCannotFitSaysWhatItNeeds) {
  for (const auto& [job, message] : std::vector<std::pair<std::string, std::string>>{
           {"-c t=8" + kLongRun, "needs 1021 MB"},
           {"-c t=8" + kLongRun, "raise --memory to more than 1.0 GB, use several machines with mpirun"},
           {"-c t=5 --engine sparse" + kLongRun, "leave --engine and --solver at auto"},
           {"-c t=5 --engine zdd --solver bicgstab" + kLongRun, "needs"},
           {"-c t=5 --solver jor" + kLongRun, "needs"},
           {"-c t=5 -p 'P=? [ F<=2 output4=5 ]'", "transient analysis needs"},
           {R"(-c t=6 -p 'R{"time"}=? [ F cards4=0 ]')", "needs"},
       }) {
    EXPECT_LT(peak_of_giving_up("check" + kLine + job + " --memory 60M"), 60) << job;
    EXPECT_NE(err_.find(message), std::string::npos) << err_;
  }
}

TEST_F(MemoryLimits, AVectorThatNoEstimateForesawIsRefused) {
  EXPECT_LT(peak_of_giving_up("check" + kLine + R"(-c t=5 -p 'R{"time"}=? [ F cards4=0 ]' --solver jor --memory 70M)"),
            100);
  EXPECT_NE(err_.find("a further vector needs"), std::string::npos) << err_;
}

TEST_F(MemoryLimits, AFileLargerThanTheLimitIsNotRead) {
  std::filesystem::resize_file(folder_ + "/queue.prism", 100 << 20);
  EXPECT_LT(peak_of_giving_up("states queue.prism --memory 60M"), 60);
  EXPECT_NE(err_.find("needs more than its 100 MB"), std::string::npos) << err_;
}

TEST_F(MemoryLimits, MemoryEndsTheSearchForStates) {
  for (const std::string engine : {"auto", "zdd", "eliminate"}) {
    for (const int limit : {30, 50, 75}) {
      EXPECT_LT(peak_of_giving_up(fmt::format("states tangle.prism --memory {}M --engine {}", limit, engine)), limit)
          << engine;
      EXPECT_NE(err_.find("memory"), std::string::npos) << err_;
    }
  }
}

TEST_F(Limits, TimeEndsEveryEngine) {
  for (const std::string& job : {
           std::string("states tangle.prism"),
           std::string("states tangle.prism --engine eliminate"),
           "check" + kLine + "-c t=4 --exact" + kLongRun,
           "check" + kLine + "-c t=4 --engine sparse --solver direct" + kLongRun,
           "check" + kLine + "-c t=5 --engine mtbdd --solver power" + kLongRun,
           "check" + kLine + "-c t=5 -p 'P=? [ F<=1000 cards4=0 ]' --tolerance 1e-10",
       }) {
    peak_of_giving_up(job + " --timeout 0.3");
    EXPECT_NE(err_.find("the time limit of 0.3 s ran out"), std::string::npos) << job << '\n' << err_;
  }
}

TEST_F(Limits, TheTightestControlGroupCountsAndItsCacheIsFree) {
  std::filesystem::create_directories(folder_ + "/slurm/job/step");
  write("slurm/job/step/memory.max", "max\n");
  write("slurm/job/memory.max", "1000\n");
  write("slurm/job/memory.current", "700\n");
  write("slurm/job/memory.stat", "anon 400\nactive_file 100\ninactive_file 200\n");
  write("slurm/memory.max", "5000\n");
  write("version2", "0::/slurm/job/step\n");
  EXPECT_EQ(room_in_control_groups(folder_ + "/version2", folder_), 600);

  std::filesystem::create_directories(folder_ + "/memory/job");
  write("memory/job/memory.limit_in_bytes", "900\n");
  write("memory/job/memory.usage_in_bytes", "100\n");
  write("version1", "5:cpu:/other\n4:memory:/job\n");
  EXPECT_EQ(room_in_control_groups(folder_ + "/version1", folder_), 800);
  EXPECT_EQ(room_in_control_groups(folder_ + "/missing", folder_), UINT64_MAX);
}

}  // namespace
}  // namespace sojourn::test
