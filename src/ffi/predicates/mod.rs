//! The foreign predicates. Each decodes its arguments, calls the core, and binds its outputs.

mod duce;
mod entailment;
mod generalise;
mod learn;
mod library;
mod score;
mod text_file;

use super::foreign::Predicate;

pub fn all() -> impl Iterator<Item = &'static Predicate> {
    [
        library::TABLE,
        generalise::TABLE,
        entailment::TABLE,
        learn::TABLE,
        score::TABLE,
        duce::TABLE,
        text_file::TABLE,
    ]
    .into_iter()
    .flatten()
}
