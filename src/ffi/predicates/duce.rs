//! The steps of Duce, for `library(ferrogol/duce)`.

use crate::ffi::foreign::Predicate;

pub const TABLE: &[Predicate] = &[];
