// A small picture of an iterate, so that iterates can be compared without keeping a second vector.
#pragma once

#include <span>
#include <vector>

#include "base/packing.hpp"
#include "matrix/state_function.hpp"
#include "ranks/share.hpp"

namespace sojourn::solvers {

using Functions = std::span<const matrix::StateFunction* const>;

/// For each of some thousand stretches of states: its share of the mass, and its share of each function's mean. And
/// the probabilities of some thousand single states, the witnesses.
class Profile {
 public:
  /// All ranks get the same profile, of all states, from their parts of x and of the functions.
  Profile(ConstSpan x, const ranks::Share& share, Functions functions, int threads);

  double mean(std::size_t function) const { return totals_[function + 1]; }
  /// The sum of x.
  double mass() const { return mass_; }
  double least_witness() const;

  /// The largest relative change of the distribution or of a mean. Changes in different stretches do not cancel.
  double change_of_bulk(const Profile& other) const;
  /// The same, or that of the probability of a stretch or a witness, if it is larger. Below `least`, only absolute
  /// changes of a probability count.
  double distance_to(const Profile& other, double least) const;
  /// The largest relative change of a mean itself.
  double change_of_means(const Profile& other) const;

  void list(Packing& fields) { fields(shares_, totals_, witnesses_, mass_); }

 private:
  double relative(double change, const Profile& other, std::size_t row) const;

  std::vector<std::vector<double>> shares_;  ///< of the mass, then of each function
  std::vector<double> totals_;
  std::vector<double> witnesses_;
  double mass_ = 0;
};

}  // namespace sojourn::solvers
