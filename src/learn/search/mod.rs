//! Branch-and-bound search for the best clause of a [`Space`].
//!
//! Take the lattice of `east(A) :- has_car(A, B), has_car(A, C), short(C)`, with 5 positives and 5 negatives.
//!
//! 1. Prolog takes the node `east(A) :- has_car(A, C)` from its agenda, and passes it to [`Search::expand`] with
//!    the best score so far, say 2.
//! 2. The space says that `short(C)` may now follow. The engine finds that this child covers 5 positives and 2
//!    negatives, for which [`Scoring`] gives 3.
//! 3. If [`Acceptance`] allows 2 negatives, the child goes back to Prolog as the best clause so far.
//! 4. A refinement of it could score 5, so it also goes back as an open node, for the agenda.

mod acceptance;
mod branch_and_bound;
mod score;
mod space;

pub use acceptance::Acceptance;
pub use branch_and_bound::{Limits, Scored, Search};
pub use score::Scoring;
pub use space::Space;
