// Random walks that find out whether a chain has a single well.
#pragma once

#include <cstdint>
#include <vector>

#include "base/run.hpp"
#include "matrix/jumps.hpp"

namespace sojourn::solvers {

class Scouts {
 public:
  enum class Terrain {
    kTrue,
    kFlattened,  ///< with the 16th root of each rate, which leaves only barriers beyond about 1e-100
  };

  /// One starts in the state `likely`, and the others all over the chain. `jumps` must outlive this.
  Scouts(matrix::Jumps& jumps, std::uint64_t states, std::uint64_t likely, Terrain terrain);

  /// Walks on until all have met, or have made this many jumps since their start. The outcome is the same on any rank.
  bool meet_within(double jumps, Run& run);
  bool have_met() const { return walkers_.size() == 1; }

 private:
  struct Walker {
    std::uint8_t name;
    std::uint64_t state;
  };

  std::uint64_t jump_from(std::uint64_t state);
  /// Returns whether it has come upon the trail of another party, and has joined that.
  bool leave_trail(const Walker& walker);
  std::uint8_t party_of(std::uint8_t name);

  matrix::Jumps& jumps_;
  Terrain terrain_;
  std::mt19937_64 random_;
  std::vector<Walker> walkers_;       ///< one for each party
  std::vector<std::uint8_t> joined_;  ///< for each name, whom it follows
  LargeArray<std::uint64_t> trails_;  ///< a hash table that forgets: a state and a name in each word
  std::vector<double> running_sums_;
  double made_ = 0;
};

}  // namespace sojourn::solvers
