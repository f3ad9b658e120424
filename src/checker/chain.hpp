// The chain that the parts of the checker work on, and the record of the work done for one property.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/run.hpp"
#include "matrix/jumps.hpp"
#include "matrix/rate_matrix.hpp"
#include "matrix/state_function.hpp"
#include "solvers/estimate.hpp"
#include "statespace/binary/binary_space.hpp"
#include "statespace/state_space.hpp"

namespace sojourn::checker {

using diagrams::NumberedSet;
using diagrams::StateSet;
using solvers::Estimate;
using statespace::StateSpace;

/// What goes into a result's `engine`, `solver`, `iterations`, `history` and `statistics`.
struct Work {
  std::optional<Engine> engine;  ///< of the largest matrix
  std::size_t largest_matrix = 0;
  std::vector<std::string> methods;
  std::uint64_t iterations = 0;
  std::vector<double> history;
  std::map<std::string, std::uint64_t> statistics;  ///< the greatest of each

  void add(const solvers::Effort& effort);
  void add(const Work& other);
};

class Trend;       // checker/trend.hpp
struct Precedent;  // checker/precedent.hpp

class Chain {
 public:
  /// Explores the model. The arguments must outlive this.
  Chain(const model::Model& model, Run& run, Precedent* precedent = nullptr);

  bool is_discrete() const { return model.type == model::ModelType::kDtmc; }
  /// The states and all that they reach.
  StateSet closure(const StateSet& states);
  /// Throws GaveUp if not even one number for each state fits in memory.
  NumberedSet number(const StateSet& states);
  std::unique_ptr<matrix::RateMatrix> matrix(const NumberedSet& states, matrix::Flow flow);
  /// Within a closed set, which must outlive the result.
  matrix::MakeJumps jumps(const NumberedSet& states);
  /// The rates between different states, written out. Throws GaveUp unless so many copies of them fit in memory.
  matrix::SparseRows rows(const NumberedSet& states, unsigned copies);
  /// As in matrix/engines.hpp, and for StateSpace::reward_rates, but on the diagrams of the run's engine.
  Vector rates_into(const NumberedSet& from, const NumberedSet& to, ConstSpan x);
  Vector self_loop_rates(const NumberedSet& states);
  std::unique_ptr<matrix::StateFunction> reward_rates(const model::Rewards& rewards, bool with_impulses,
                                                      const NumberedSet& states);
  /// Moves what the solvers have recorded into `work`.
  void collect_history();

  const model::Model& model;
  Run& run;
  StateSpace space;
  /// Only for the engines zdd and mtbdd. It then has the rates and rewards, and `space` the sets and the graph.
  std::optional<statespace::BinarySpace> binary;
  Trend* trend;  ///< null outside a sweep
  Work work;
  double proven_rounding = 0;  ///< what product_rounding has found

 private:
  StateSet last_start_;
  StateSet last_closure_;
};

}  // namespace sojourn::checker
