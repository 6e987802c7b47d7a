//! Problems and their searches, for `library(ferrogol/learn)`.

use crate::ffi::foreign::Predicate;

pub const TABLE: &[Predicate] = &[];
