//! Modes, bottom clauses, refinement and coverage.
//!
//! Background knowledge is never interpreted here: what is not a ground fact is asked of a [`Host`].

mod background;
mod bits;
mod bottom;
mod component;
mod conjunction;
mod coverage;
mod examples;
mod features;
mod host;
mod key;
mod lattice;
mod modes;
mod pattern;
mod prober;
mod proofs;
mod refinement;
mod score;
mod search;
mod verdicts;
mod workers;

pub use bits::Bits;
pub use bottom::{BottomSettings, saturate};
pub use conjunction::{Beam, Prices};
pub use coverage::Engine;
pub use examples::Side;
pub use features::Pool;
pub use host::{Host, Rows};
pub use lattice::Lattice;
pub use modes::Language;
pub use pattern::Pattern;
pub use refinement::refinements;
pub use score::Scoring;
pub use search::{Limits, Scored, Search};
