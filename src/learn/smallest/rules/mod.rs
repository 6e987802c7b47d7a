//! Programs without recursion or invention: sets of rules over the background.
//!
//! A body is a *skeleton* of *generators*, which bind new variables, and then *tests* on those variables. Take
//! `eastbound(A) :- has_car(A, B), short(B), closed(B)`.
//!
//! 1. The [`agenda`] comes to the skeleton `eastbound(A) :- has_car(A, B)`.
//! 2. [`substitutions`] makes a table with a row for each car of each train. A row is the set of tests that the
//!    car passes, such as `{short(B), closed(B), two_wheels(B)}`.
//! 3. [`completion`] takes a row of a negative train, and branches on the tests that it fails, since a
//!    consistent rule must have one of them. After `short(B)` and `closed(B)` no negative has a row.
//! 4. [`consistent`] checks the rule on all examples, adds it to its pool, and solves a set cover.
//!
//! [`tolerant`] does the same where examples may be wrong, and [`conjunctions`] finds long rules early.

mod agenda;
mod check;
mod completion;
mod conjunctions;
mod consistent;
mod exact_selection;
mod literals;
mod pool;
mod prices;
mod selection;
mod set_cover;
mod skeleton;
mod substitutions;
mod tolerant;
mod wanted;

pub use conjunctions::Conjunctions;
pub use consistent::Consistent;
pub use literals::Literals;
pub use tolerant::Tolerant;
