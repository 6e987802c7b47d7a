//! Popper's bias files, and the constraints that they put on a hypothesis.
//!
//! A bias file is an answer-set program. [`read_bias`] gives its facts, and [`Constraints`] checks clauses
//! against its constraints. Take `:- clause(C), #count{V : var_type(C, V, train)} != 1.`, and the clause
//! `east(A) :- has_car(A, B)`.
//!
//! 1. `tokens` and `parser` read the text, and `program` computes once the facts that do not depend on the
//!    hypothesis. The program must be stratified, so it has one model and needs no search.
//! 2. `hypothesis` describes the clause by facts: `clause(0)`, `var_type(0, 0, train)`, `var_type(0, B,
//!    car)`.
//! 3. `solver` looks for a way in which the constraint's body is true. The count is 1, so there is none, and
//!    `checker` allows the clause.
//!
//! Variables are numbers to a constraint, and a clause is allowed if some numbering of its body's own
//! variables is. Trying each is slow, so `B` is first left without a number. Numberings are tried only if the
//! solver then had to compare it with a number that it might have.

mod bias;
mod checker;
mod hypothesis;
mod parser;
mod program;
mod rule;
mod solver;
#[cfg(test)]
mod tests;
mod tokens;
mod value;

pub use bias::read_bias;
pub use checker::{Constraints, Scratch, place_type};
pub use hypothesis::{Clause, Literal};
