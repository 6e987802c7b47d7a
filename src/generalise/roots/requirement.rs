//! What the pivots must achieve. This decides which symbols a column may take, and which tables to abandon.

use super::given::GivenClause;
use super::table::{Column, Table};
use crate::logic::{Functor, Store, TermId};
use smallvec::SmallVec;
use std::rc::Rc;

pub enum Requirement {
    /// For roots and implicants: each pivot has the literal at this position of the given clause as its image.
    Images(Rc<GivenClause>, Vec<usize>),
    /// For descents: the head has this ground atom as its image. Each variable of the body occurs there once, and
    /// also occurs in the head.
    Descent(TermId, Language),
}

/// The symbols from which descents are built.
pub struct Language {
    /// Each symbol, as a term whose arguments are their sorts, with its own sort: `s(nat)` with `nat`, say. The
    /// predicate is among them.
    pub signature: Vec<(TermId, TermId)>,
    /// The most symbols that the arguments of the head may have, and the most that those of the body may have.
    pub max_symbols: [usize; 2],
}

impl Requirement {
    pub fn image(&self, pivot: usize) -> Option<TermId> {
        match self {
            Self::Images(given, images) => Some(given.literals[images[pivot]].1),
            Self::Descent(atom, _) => (pivot == 0).then_some(*atom),
        }
    }

    /// The symbols that a column may take. If it has an image, only the symbol of the image is possible.
    pub fn symbols_for(&self, store: &Store, table: &Table, column: &Column) -> SmallVec<[Functor; 2]> {
        match self {
            Self::Images(given, _) => {
                let image = column.image.filter(|&image| !given.skolems.contains(image));
                image.and_then(|image| store.functor(image)).into_iter().collect()
            }
            Self::Descent(atom, _) if column.is_literal => store.functor(*atom).into_iter().collect(),
            Self::Descent(_, language) if table.sizes[column.pivot] < language.max_symbols[column.pivot] => {
                let of_sort = language.signature.iter().filter(|&&(_, sort)| Some(sort) == column.sort);
                of_sort
                    .filter_map(|&(template, _)| store.functor(template))
                    .filter(|&symbol| column.image.is_none_or(|image| store.functor(image) == Some(symbol)))
                    .collect()
            }
            Self::Descent(..) => SmallVec::new(),
        }
    }

    /// In a descent, the term of the signature that gives the sorts of a symbol's arguments.
    pub fn template(&self, store: &Store, symbol: Functor) -> Option<TermId> {
        let Self::Descent(_, language) = self else { return None };
        language.signature.iter().map(|&(term, _)| term).find(|&term| store.functor(term) == Some(symbol))
    }

    /// Whether counting symbols rules out a finished table of two pivots. If each variable occurs as often in the
    /// head as in the body, then every row adds the same symbols. So the surplus of symbols that the head has over
    /// the body is `degree` times as great in the given clause as in the root.
    pub fn has_wrong_counts(&self, table: &Table, degree: usize) -> bool {
        let Self::Images(given, images) = self else { return false };
        let &[head, body] = &images[..] else { return false };
        let sum = |position: usize| given.summary(given.literals[position].1).sum;
        table.variables.iter().all(|&(_, surplus)| surplus == 0)
            && sum(head).wrapping_sub(sum(body)) != table.written.sum.wrapping_mul(degree as u64)
    }

    /// Whether the images have a symbol that the pivots lack, and that no open column can supply. The power would
    /// lack it too, which is allowed for an implicant but not for a root.
    pub fn loses_a_symbol(&self, table: &Table) -> bool {
        let Self::Images(given, images) = self else { return false };
        let add = |present: u128, term: TermId| present | given.summary(term).present;
        let needed = || images.iter().map(|&image| given.literals[image].1).fold(0, add);
        let possible =
            || table.open.iter().filter_map(|column| column.image).fold(table.written.present, add);
        given.is_exact() && needed() & !possible() != 0
    }

    /// Whether a new variable at this column must occur in another pivot too. Resolution never binds a variable that
    /// only one pivot has. So in an exact power its image is a variable, and one that no other image has.
    pub fn must_be_shared(&self, column: &Column) -> bool {
        match (self, column.image) {
            (Self::Images(given, images), Some(image)) if given.is_exact() => {
                let has_it = |(pivot, position): (usize, &usize)| {
                    pivot != column.pivot && given.containing(image).binary_search(position).is_ok()
                };
                !given.skolems.contains(image) || images.iter().enumerate().any(has_it)
            }
            (_, image) => image.is_none(),
        }
    }
}
