#include "base/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <thread>
#include <utility>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "sojourn/cluster.hpp"
#include "sojourn/error.hpp"

namespace sojourn {
namespace {

constexpr double kReportInterval = 0.1;
/// A process can touch about 10 MB of new memory in this time.
constexpr double kMemoryInterval = 0.005;
/// Kept in reserve for what small allocations add between two looks.
constexpr std::uint64_t kUnwatchedBytes = 4 << 20;
constexpr int kMostThreads = 4096;
constexpr int kMostSmoothing = 100;
constexpr std::size_t kLongestHistory = 1'000'000;

void validate_multilevel(const Options& options) {
  const std::vector<int>& levels = options.aggregation_levels;
  const std::vector<int>& steps = options.smoothing;
  if (levels.empty() && steps.empty()) return;
  if (options.solver != Solver::kMultilevel) throw UsageError("--aggregate and --smoothing need --solver multilevel");
  if (!levels.empty() && options.engine != Engine::kZdd && options.engine != Engine::kMtbdd) {
    throw UsageError("--aggregate needs the engine 'zdd' or 'mtbdd'");
  }
  if (!levels.empty() && (levels.back() < 1 || std::ranges::adjacent_find(levels, std::less_equal()) != levels.end())) {
    throw UsageError("--aggregate takes descending bits, counted from 1, such as 16,12,8");
  }
  const auto is_count = [](int count) { return count >= 0 && count <= kMostSmoothing; };
  const bool has_pairs = steps.size() == 2 || steps.size() == 4;
  if (!steps.empty() && (!has_pairs || !std::ranges::all_of(steps, is_count) || steps[0] + steps[1] == 0)) {
    throw UsageError(
        fmt::format("--smoothing takes two or four counts up to {}, such as 4,4 or 8,8,6,6; the first two "
                    "cannot both be 0",
                    kMostSmoothing));
  }
}

Options validated(Options options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) throw UsageError("the tolerance must lie between 0 and 1");
  if (options.threads < 0 || options.threads > kMostThreads) {
    throw UsageError(fmt::format("the number of threads must lie between 1 and {}", kMostThreads));
  }
  if (!(options.timeout >= 0)) throw UsageError("the timeout cannot be negative");
  if (!(options.checkpoint_interval >= 0)) throw UsageError("the time between checkpoints cannot be negative");
  if (options.digits < 0) throw UsageError("the number of digits cannot be negative");
  validate_multilevel(options);
  return options;
}

int processes_here(const Options& options) { return options.cluster != nullptr ? options.cluster->neighbours() : 1; }

// A launcher may have bound each process to its own cores already.
int default_threads(int processes) {
  if (processes == 1) return core_count();
  return std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / processes, 1, core_count());
}

std::string memory_advice(const Options& options, const std::string& amount) {
  std::string advice = (options.memory > 0 ? "raise --memory" : "raise the machine's free memory") + amount;
  if (options.exact || options.certify) {
    advice += options.exact ? ", leave out --exact" : ", leave out --certify";
  } else if (options.engine != Engine::kAuto || options.solver != Solver::kAuto) {
    advice += ", leave --engine and --solver at auto";
  } else if (!amount.empty()) {
    advice += options.cluster != nullptr ? ", use more machines" : ", use several machines with mpirun";
  }
  return advice + ", or shrink the model";
}

}  // namespace

Run::Run(Options options)
    : options_(validated(std::move(options))),
      threads_(options_.threads > 0 ? options_.threads : default_threads(processes_here(options_))),
      memory_limit_(options_.memory > 0 ? options_.memory : default_memory_limit(processes_here(options_))) {}

double Run::seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

std::uint64_t Run::memory_left() const {
  return memory_limit_ - std::min(memory_limit_, resident_bytes() + std::min(kUnwatchedBytes, memory_limit_ / 12));
}

void Run::require_memory(std::uint64_t bytes, std::string_view what) const {
  if (bytes <= memory_left()) return;
  release_freed_memory();
  if (const std::uint64_t left = memory_left(); bytes > left) {
    const std::uint64_t total = resident_bytes() + kUnwatchedBytes + std::min(bytes, UINT64_MAX / 2);
    throw GaveUp(fmt::format("{} needs {}, but only {} of the {} allowed are left; {}", what, describe_bytes(bytes),
                             describe_bytes(left), describe_bytes(memory_limit_),
                             memory_advice(options_, " to more than " + describe_bytes(total))));
  }
}

void Run::poll(const std::function<std::string()>& describe) {
  const double now = seconds();
  if (now >= next_memory_check_) {
    watch_memory(describe);
    next_memory_check_ = now + kMemoryInterval;
  }
  if (held_stop_) {
    if (!holds_stops_) std::rethrow_exception(std::exchange(held_stop_, nullptr));
    return;
  }
  try {
    watch_time_and_report(now, describe);
  } catch (...) {
    if (!holds_stops_) throw;
    held_stop_ = std::current_exception();
  }
}

void Run::watch_memory(const std::function<std::string()>& describe) const {
  if (memory_left() > 0) return;
  release_freed_memory();
  if (memory_left() > 0) return;
  throw GaveUp(fmt::format("the memory limit of {} was reached ({}); {}", describe_bytes(memory_limit_), describe(),
                           memory_advice(options_, "")));
}

void Run::watch_time_and_report(double now, const std::function<std::string()>& describe) {
  if (options_.timeout > 0 && now > options_.timeout) {
    throw GaveUp(fmt::format("the time limit of {} s ran out ({}); raise --timeout", options_.timeout, describe()));
  }
  if (now < next_report_) return;
  next_report_ = now + kReportInterval;
  if (options_.on_progress) options_.on_progress(with_outlook(describe()));
}

bool Run::hold_stops(bool holds) { return std::exchange(holds_stops_, holds); }

void Run::poll(double fraction_done, const std::function<std::string()>& describe) {
  if (const double now = seconds(); now >= next_report_) {
    loop_.note(now, fraction_done);
    loop_seconds_ = now;
  }
  poll(describe);
}

void Run::count_points(std::size_t done, std::size_t points) {
  points_done_ = done;
  points_ = points;
  sweep_.note(seconds(), static_cast<double>(done) / static_cast<double>(points));
}

// The outlook comes first, because a terminal cuts off the end.
std::string Run::with_outlook(const std::string& activity) const {
  const double now = seconds();
  const bool is_in_loop = now - loop_seconds_ < kReportInterval;
  const double loop_left = is_in_loop ? loop_.seconds_left(now).value_or(-1) : -1;
  if (points_ <= 1 || points_done_ == points_) {
    return loop_left >= 0 ? fmt::format("about {} left: {}", describe_duration(loop_left), activity) : activity;
  }
  std::string outlook = fmt::format("point {} of {}", points_done_ + 1, points_);
  if (const std::optional<double> sweep_left = sweep_.seconds_left(now)) {
    outlook += fmt::format(", about {} left", describe_duration(std::max(*sweep_left, loop_left)));
  } else if (loop_left >= 0) {
    outlook += fmt::format(", at least {} left", describe_duration(loop_left));
  }
  return fmt::format("{}: {}", outlook, activity);
}

void Run::warn(const std::string& message) {
  if (warnings_.insert(message).second && options_.on_warning) options_.on_warning(message);
}

void Run::record_error(double error) {
  if (history_.size() < kLongestHistory) history_.push_back(error);
}

std::vector<double> Run::take_history() { return std::exchange(history_, {}); }

}  // namespace sojourn
