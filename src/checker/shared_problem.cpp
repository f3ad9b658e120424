// Rank 0 sends the diagrams to all. Each cuts out its own states, builds its part of the matrix, and runs the solver.
#include "checker/shared_problem.hpp"

#include <cmath>
#include <utility>

#include "checker/engine_choice.hpp"
#include "checker/path_problem.hpp"
#include "diagrams/packing.hpp"
#include "diagrams/slices.hpp"
#include "matrix/engines.hpp"
#include "matrix/shared/shared_matrix.hpp"
#include "ranks/team.hpp"
#include "sojourn/cluster.hpp"
#include "solvers/stationary.hpp"

namespace sojourn::checker {
namespace {

struct Assignment {
  Options options;
  diagrams::WeightedRelation rates;
  bool is_discrete = false;
  SharedProblem problem;
  Engine engine = Engine::kBlocks;

  void list(Packing& fields) {
    fields(options.engine, options.solver, options.threads, options.memory, options.smoothing, options.checkpoint,
           options.distribute_from, is_discrete, engine);
    fields(problem.tolerance, problem.times, problem.cumulative, problem.closed, problem.rounding);
    std::size_t measures = problem.measures.size();
    fields(measures);
    problem.measures.resize(measures);
    for (diagrams::WeightedRelation& measure : problem.measures) diagrams::list(fields, measure);
    diagrams::list(fields, rates);
    diagrams::list(fields, problem.states);
    diagrams::list(fields, problem.wanted);
  }
};

class Participant {
 public:
  Participant(const Assignment& assignment, ranks::Team& team, Run& run)
      : assignment_(assignment),
        problem_(assignment.problem),
        team_(team),
        run_(run),
        cuts_(even_cuts(problem_.states, team.size())),
        own_(states_of(team.rank())),
        matrix_(assignment.engine, assignment.rates, problem_.states, own_,
                problem_.times.empty() ? matrix::Flow::kForward : matrix::Flow::kBackward, team, run) {}

  /// Only the leader gets the answers. Adds to `work` either way.
  std::optional<Answers> solve(Work& work) {
    Answers answers;
    try {
      answers = problem_.times.empty() ? means(work) : values(work);
    } catch (const ranks::NeedsOneRank&) {
      return std::nullopt;
    }
    const ranks::Share share = matrix_.matrix().share();
    work.add(Work{.engine = assignment_.engine,
                  .largest_matrix = share.total(),
                  .statistics = {{"ranks", team_.size()},
                                 {"bytes_per_sweep", share.sum(matrix_.bytes_per_sweep())},
                                 {"bytes_exchanged", share.sum(team_.bytes_sent())}}});
    return answers;
  }

 private:
  NumberedSet states_of(int rank) const { return slice(problem_.states, cuts_[rank], cuts_[rank + 1]); }

  Answers means(Work& work) {
    std::vector<std::unique_ptr<matrix::StateFunction>> owned;
    std::vector<const matrix::StateFunction*> functions;
    for (const diagrams::WeightedRelation& measure : problem_.measures) {
      functions.push_back(owned.emplace_back(matrix::row_sums(measure, own_, run_)).get());
    }
    const solvers::StationaryMeans solved =
        solvers::stationary_means(matrix_.matrix(), functions, problem_.tolerance, run_,
                                  [&] { return matrix::jumps_in(assignment_.rates, problem_.states); });
    work.add(solved.effort);
    Answers answers;
    for (const Estimate& mean : solved.means) answers.emplace_back(1, mean);
    return answers;
  }

  Vector own_function() {
    if (!team_.leads()) {
      Vector function(own_.size());
      team_.receive(0, std::as_writable_bytes(std::span(function)));
      return function;
    }
    for (int rank = 1; rank < team_.size(); ++rank) {
      const Vector function = problem_.function(states_of(rank));
      team_.send(rank, std::as_bytes(std::span(function)));
    }
    return problem_.function(own_);
  }

  Answers values(Work& work) {
    const Vector function = own_function();
    const ranks::Share share = matrix_.matrix().share();
    require_some_positive(share.greatest(std::ranges::max(function)));
    const LargeArray<std::size_t> places = places_in(own_, problem_.wanted);
    const solvers::Wanted wanted{places, problem_.tolerance};
    const solvers::OpenChain chain{&matrix_.matrix(), []() -> Vector { throw ranks::NeedsOneRank(); },
                                   problem_.rounding};
    const Vector loops = assignment_.is_discrete && std::isfinite(problem_.times.front())
                             ? matrix::self_loop_rates(assignment_.rates, own_, run_)
                             : Vector();
    Answers answers =
        along_paths({chain, problem_.closed, loops, function, problem_.cumulative, problem_.times, wanted}, work, run_);
    const ranks::Share parts = share.of(places.size());
    for (solvers::Estimates& estimates : answers) estimates = parts.gathered(std::move(estimates));
    return answers;
  }

  const Assignment& assignment_;
  const SharedProblem& problem_;
  ranks::Team& team_;
  Run& run_;
  std::vector<diagrams::StateIndex> cuts_;
  NumberedSet own_;
  matrix::MatrixShare matrix_;
};

bool is_worth_sharing(const Options& options, std::uint64_t states) {
  return options.cluster != nullptr &&
         states >= std::max<std::uint64_t>(options.distribute_from, options.cluster->team().size());
}

}  // namespace

int shares_for(const Options& options, std::uint64_t states) {
  const bool needs_one_rank = options.certify || options.engine == Engine::kZdd || options.engine == Engine::kMtbdd ||
                              options.solver == Solver::kDirect || options.solver == Solver::kBicgstab;
  return is_worth_sharing(options, states) && !needs_one_rank ? options.cluster->team().size() : 1;
}

std::optional<Answers> solve_on_all_ranks(Chain& chain, std::uint64_t states,
                                          const std::function<SharedProblem()>& pose) {
  const Options& options = chain.run.options();
  if (!is_worth_sharing(options, states)) return std::nullopt;
  std::optional<Answers> answers;
  if (shares_for(options, states) > 1) {
    Assignment assignment{options, chain.space.rates(), chain.is_discrete(), pose()};
    assignment.engine = engine_for(options, assignment.problem.states);
    ranks::Team& team = options.cluster->team();
    team.give_order(packed([&](Packing& fields) { assignment.list(fields); }));
    team.together([&] { answers = Participant(assignment, team, chain.run).solve(chain.work); },
                  [&] { chain.run.poll([] { return "waiting for the other ranks"; }); });
  }
  if (!answers) chain.run.warn("a method that needs the whole matrix is running on rank 0 alone");
  return answers;
}

void take_share_in(const std::string& order, Cluster& cluster) {
  ranks::Team& team = cluster.team();
  const auto work = [&] {
    Assignment assignment;
    unpack(order, [&](Packing& fields) { assignment.list(fields); });
    assignment.options.cluster = &cluster;
    assignment.options.on_progress = [&](std::string_view) { team.heed_failures(); };
    Run run(assignment.options);
    Work unreported;
    Participant(assignment, team, run).solve(unreported);
  };
  team.together(work, [] {});
}

}  // namespace sojourn::checker
