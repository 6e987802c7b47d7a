//! Powers, roots, implication, models and bottom sets.

use crate::ffi::foreign::Predicate;

pub const TABLE: &[Predicate] = &[];
