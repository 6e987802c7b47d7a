//! Operators that invert resolution and implication.

mod absorption;
mod alignment;
mod anti_unification;
mod construction;
mod covers;
mod flattening;
mod identification;
mod implication;
mod instances;
mod literals;
mod occurrences;
mod partition;
mod partitions;
mod roots;
mod saturation;
mod subsets;
mod truncation;
mod unflattening;

pub use absorption::{AbsorptionOptions, Absorptions};
pub use anti_unification::{lgg, rlgg};
pub use construction::{inter_construct, intra_construct};
pub use covers::Covers;
pub use flattening::{Flattener, Style};
pub use identification::Identifications;
pub use implication::implies;
pub use occurrences::Occurrences;
pub use partition::Partition;
pub use partitions::Partitions;
pub use roots::{Descents, Implicants, Language, Powers, Roots};
pub use saturation::{Reach, saturate};
pub use truncation::Truncations;
pub use unflattening::{Definitions, unflatten};
