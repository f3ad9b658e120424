// Ranges of consecutive states, as numbered sets of their own.
#pragma once

#include <vector>

#include "diagrams/numbered_set.hpp"

namespace sojourn::diagrams {

/// The states from `first` to `end`, of which there is at least one.
NumberedSet slice(const NumberedSet& states, StateIndex first, StateIndex end);

/// Where each of `parts` nearly equal, non-empty ranges starts, and then the number of states. The cuts lie as high in
/// the diagram as one per cent of imbalance allows, so that few sub-diagrams are torn.
std::vector<StateIndex> even_cuts(const NumberedSet& states, int parts);

}  // namespace sojourn::diagrams
