//! Subsumption, flattening, partitions, inverse resolution and saturation.

use crate::ffi::foreign::Predicate;

pub const TABLE: &[Predicate] = &[];
