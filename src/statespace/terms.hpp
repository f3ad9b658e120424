// Expressions and relations in a form that can be evaluated one level at a time, from the top down.
// A term is stored once, so what is left of it below a level names a node of its diagram, and equal rests are shared.
// Invariant: the operands of an associative operator form a list that starts with the constant, if any, and then
// descends by level. Fixing one level therefore touches only the head of the list, however long it is.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "diagrams/effort.hpp"
#include "diagrams/operation_cache.hpp"
#include "diagrams/tables.hpp"
#include "model/model.hpp"
#include "statespace/bounds.hpp"
#include "statespace/layout.hpp"

namespace sojourn::statespace {

using TermId = std::uint32_t;
/// The constants 0 and 1. As relations, they are the empty one and the identity.
inline constexpr TermId kFalse = 0;
inline constexpr TermId kTrue = 1;

enum class Form : std::uint8_t {
  kConstant,
  kVariable,
  kOperator,
  kIsUndefined,
  kCall,       ///< of a callback, on the list `a`
  kArguments,  ///< `a`, and then the list `b`
  kAssignment,
  kMatrices,  ///< a sum or product of relations. Any other term stands for the diagonal matrix of its values
};

struct Operator {
  Form form = Form::kOperator;
  model::Op op = model::Op::kLiteral;
  model::Type type = model::Type::kReal;
  bool operator==(const Operator&) const = default;
};

// The associative operators.
inline constexpr Operator kAll{Form::kOperator, model::Op::kAnd, model::Type::kBool};
inline constexpr Operator kAny{Form::kOperator, model::Op::kOr, model::Type::kBool};
inline constexpr Operator kLeast{Form::kOperator, model::Op::kMin};
inline constexpr Operator kGreatest{Form::kOperator, model::Op::kMax};
inline constexpr Operator kIntegerSum{Form::kOperator, model::Op::kAdd, model::Type::kInt};
inline constexpr Operator kChoice{Form::kMatrices, model::Op::kAdd};
/// Relations that act at once, on different variables. A factor that is not finite counts as 0.
inline constexpr Operator kJoint{Form::kMatrices, model::Op::kMultiply};

struct Term {
  Operator kind;
  TermId a = kFalse;
  TermId b = kFalse;
  TermId c = kFalse;
  double value = 0;  ///< of a constant; or the index of a variable or callback

  int top = 0;      ///< the highest level read or written; 0 for a constant
  int bottom = 0;   ///< the lowest level read; 0 if the term writes
  int written = 0;  ///< the highest level written
  Bounds bounds;

  model::VariableId variable() const { return static_cast<model::VariableId>(value); }
};

/// The values of the variables of one level.
struct LevelValue {
  int level = 0;
  model::Value code = 0;
};

class Terms {
 public:
  Terms(const model::Model& model, const Layout& layout, diagrams::Effort& effort);

  /// Valid until the next term is made.
  const Term& operator[](TermId id) const { return terms_[id]; }
  bool is_constant(TermId id) const { return terms_[id].top == 0; }
  bool has_callbacks() const { return !callbacks_.empty(); }
  /// The operands of a list made by `join`, or else the term itself.
  std::vector<TermId> operands(Operator kind, TermId id) const;
  /// The same, but the operands below `level` stay together, as the last one.
  std::vector<TermId> operands_at(int level, Operator kind, TermId id) const;

  TermId import(const model::Expression& expression);
  TermId constant(double value);
  TermId apply(model::Op op, model::Type type, TermId a, TermId b = kFalse, TermId c = kFalse);
  TermId compare(model::Op op, TermId a, double b) { return apply(op, model::Type::kBool, a, constant(b)); }
  TermId join(Operator kind, std::vector<TermId> operands);
  TermId negation(TermId condition);
  TermId is_undefined(TermId id) { return make({{Form::kIsUndefined}, id}); }
  /// False where the condition is false or undefined.
  TermId holds(TermId condition) { return join(kAll, {condition, negation(is_undefined(condition))}); }
  TermId assignment(model::VariableId variable, TermId value);

  /// What is left of a term once a level is fixed. The term reads no higher level, and does not write this one.
  TermId restrict(TermId id, LevelValue fixed);
  /// The value of a term that reads no other level.
  double evaluate(TermId id, LevelValue fixed);
  /// Bounds on an expression while each variable stays in its range.
  Bounds bounds_within(TermId id, const std::function<Bounds(model::VariableId)>& range);

 private:
  TermId import(const model::Expression& expression, diagrams::FlatMap<TermId>& done);
  TermId import_call(const model::Expression& expression);
  TermId make(Term term);
  TermId intern(const Term& term);
  Bounds own_bounds(const Term& term) const;
  TermId link(Operator kind, double constant, std::vector<TermId>& heads);
  TermId restrict_operands(const Term& term, TermId id, LevelValue fixed);
  TermId call(const Term& term);

  const model::Model& model_;
  const Layout& layout_;
  diagrams::Effort& effort_;
  LargeArray<Term> terms_;
  diagrams::UniqueTable unique_;
  diagrams::OperationCache restrictions_;
  std::vector<model::Expression> callbacks_;
  diagrams::FlatMap<TermId> imported_calls_;
  diagrams::FlatMap<TermId> call_results_;
};

bool is_associative(Operator kind);

}  // namespace sojourn::statespace
