//! The clause whose roots are sought, skolemised, with indexes and symbol counts.
//!
//! The paper flattens this clause first. That is not needed here, because the store already gives each
//! distinct subterm one id, defined by one equation `id = f(ids)`.

use crate::logic::{Clause, Functor, Place, Result, Skolems, Store, TermId, poll};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The symbols of a term, as a Bloom filter and as a sum of their hashes. Equal counts give equal sums.
#[derive(Clone, Copy, Default)]
pub struct Symbols {
    pub present: u128,
    pub sum: u64,
}

impl Symbols {
    pub fn of(functor: Functor) -> Self {
        Self { present: 1 << (functor.name.index() % 128), sum: FxBuildHasher.hash_one(functor) | 1 }
    }
}

pub struct IndexedClause {
    pub clause: Clause,
    pub skolems: Skolems,
    /// Heads first. The indexes hold positions in this list.
    pub literals: Vec<(Place, TermId)>,
    /// The Skolem constants in each literal.
    pub variables: Vec<Vec<TermId>>,
    by_predicate: FxHashMap<(Place, Option<Functor>), Vec<usize>>,
    by_variable: FxHashMap<TermId, Vec<usize>>,
    symbols: FxHashMap<TermId, Symbols>,
}

impl IndexedClause {
    pub fn new(store: &mut Store, open: &Clause) -> Result<Self> {
        let (clause, skolems) = open.skolemised(store)?;
        let mut indexed = Self {
            literals: clause.placed_literals().collect(),
            clause,
            skolems,
            variables: Vec::new(),
            by_predicate: FxHashMap::default(),
            by_variable: FxHashMap::default(),
            symbols: FxHashMap::default(),
        };
        for (position, &(place, literal)) in indexed.literals.iter().enumerate() {
            indexed.by_predicate.entry((place, store.functor(literal))).or_default().push(position);
            let mut variables = store.subterms(&[literal])?;
            variables.retain(|&term| indexed.skolems.contains(term));
            variables
                .iter()
                .for_each(|&variable| indexed.by_variable.entry(variable).or_default().push(position));
            indexed.variables.push(variables);
        }
        let recursive: Vec<TermId> = [Place::Head, Place::Body]
            .into_iter()
            .flat_map(|place| indexed.recursive(store, place))
            .map(|position| indexed.literals[position].1)
            .collect();
        let mut terms = store.subterms(&recursive)?;
        terms.sort_unstable();
        for term in terms {
            poll()?;
            let mut total = store.functor(term).map(Symbols::of).unwrap_or_default();
            if indexed.skolems.contains(term) {
                total.present = 0;
            }
            for part in store.args(term).iter().map(|arg| indexed.symbols[arg]) {
                total =
                    Symbols { present: total.present | part.present, sum: total.sum.wrapping_add(part.sum) };
            }
            indexed.symbols.insert(term, total);
        }
        Ok(indexed)
    }

    /// The literals with this sign and the predicate of `literal`.
    pub fn with_predicate(&self, store: &Store, place: Place, literal: TermId) -> &[usize] {
        self.by_predicate.get(&(place, store.functor(literal))).map_or(&[], Vec::as_slice)
    }

    pub fn containing(&self, variable: TermId) -> &[usize] {
        self.by_variable.get(&variable).map_or(&[], Vec::as_slice)
    }

    /// The literals of this sign whose predicate also occurs with the other sign.
    pub fn recursive(&self, store: &Store, place: Place) -> Vec<usize> {
        let other = if place == Place::Head { Place::Body } else { Place::Head };
        let is_recursive = |&position: &usize| {
            let (sign, literal) = self.literals[position];
            sign == place && !self.with_predicate(store, other, literal).is_empty()
        };
        (0..self.literals.len()).filter(is_recursive).collect()
    }

    /// `term` is a subterm of a recursive literal.
    pub fn symbols(&self, term: TermId) -> Symbols {
        self.symbols[&term]
    }

    /// The highest degree worth trying. Each copy of a root leaves its symbols in the power, so the count of
    /// the commonest symbol is a bound. A root that only permutes its arguments leaves none, so the arity is
    /// one too.
    pub fn degree_bound(&self, store: &Store) -> Result<usize> {
        let Some(arity) = self
            .recursive(store, Place::Head)
            .iter()
            .map(|&head| store.args(self.literals[head].1).len())
            .max()
        else {
            return Ok(1);
        };
        let mut counts: FxHashMap<Option<Functor>, usize> = FxHashMap::default();
        for term in store.subterms(&self.clause.literals())? {
            *counts.entry(store.functor(term)).or_default() += 1;
        }
        Ok(counts.into_values().fold(arity, usize::max))
    }
}
