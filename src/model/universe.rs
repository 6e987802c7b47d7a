//! The Herbrand universe, built level by level on demand, and the bounds that keep a model finite.

use super::Relation;
use crate::logic::{Clause, Error, Functor, Result, Store, TermId, poll};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The default limit on a list of atoms, in words of Prolog's stacks. It is most of Prolog's default
/// gigabyte.
const WORDS: usize = 100_000_000;
/// A list cell and a functor.
const WORDS_AN_ATOM: usize = 4;
const WORDS_A_TERM: usize = 16;

/// The terms that may be arguments.
#[derive(Clone)]
pub enum Terms {
    All,
    ToDepth(usize),
    /// The ground terms that are written in the clauses. A model turns this into [`Terms::Among`].
    Written,
    /// Only these, which must include their own subterms.
    Among(FxHashSet<TermId>),
}

#[derive(Clone)]
pub struct Bounds {
    pub terms: Terms,
    pub max_atoms: Option<usize>,
}

impl Bounds {
    pub fn admit(&self, store: &Store, term: TermId) -> bool {
        match &self.terms {
            Terms::All | Terms::Written => true,
            Terms::ToDepth(depth) => store.depth(term) as usize <= *depth,
            Terms::Among(terms) => terms.contains(&term),
        }
    }

    /// How much a row counts towards the limit: its words or, under `max_atoms`, 1 for an atom and 0 for an
    /// auxiliary row.
    pub fn row_cost(&self, arity: usize, is_atom: bool) -> usize {
        self.max_atoms.map_or(arity + WORDS_AN_ATOM, |_| usize::from(is_atom))
    }

    pub fn term_cost(&self) -> usize {
        self.max_atoms.map_or(WORDS_A_TERM, |_| 0)
    }

    #[inline]
    pub fn check(&self, cost: usize, what: &str) -> Result<()> {
        if cost <= self.max_atoms.unwrap_or(WORDS) { Ok(()) } else { Err(too_large(what)) }
    }
}

#[cold]
fn too_large(what: &str) -> Error {
    Error::resource(
        "atoms",
        format!(
            "the {what} is too large to list: bound its terms with depth(D), or allow more with max_atoms(N)"
        ),
    )
}

pub fn infinite_universe() -> Error {
    Error::resource(
        "depth",
        "function symbols make the Herbrand universe infinite: set the option depth(D), or instances(true) for the \
         terms that are written in the theory and the example",
    )
}

pub struct Universe {
    pub constants: Vec<TermId>,
    pub functions: Vec<Functor>,
    /// How many terms there are up to each depth that has been built.
    ends: Vec<u32>,
}

impl Universe {
    /// Clauses without a constant have the constant `a`.
    pub fn of(store: &mut Store, clauses: &[Clause]) -> Result<Self> {
        let literals = clauses.iter().flat_map(|clause| clause.heads.iter().chain(&clause.body));
        let arguments: Vec<TermId> = literals.flat_map(|&literal| store.args(literal)).copied().collect();
        let (mut constants, mut functions, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for term in store.subterms(&arguments)? {
            match store.functor(term) {
                Some(functor) if functor.arity == 0 => constants.push(term),
                Some(functor) if seen.insert(functor) => functions.push(functor),
                _ => {}
            }
        }
        if constants.is_empty() {
            constants.push(store.atom("a"));
        }
        Ok(Self { constants, functions, ends: Vec::new() })
    }

    pub fn check_finite(&self, bounds: &Bounds) -> Result<()> {
        if self.is_finite(bounds) { Ok(()) } else { Err(infinite_universe()) }
    }

    pub fn is_finite(&self, bounds: &Bounds) -> bool {
        self.functions.is_empty() || !matches!(bounds.terms, Terms::All)
    }

    /// The ground terms that are written in the clauses of this universe.
    pub fn written_terms(&self, store: &Store, clauses: &[Clause]) -> Result<FxHashSet<TermId>> {
        let terms = store.terms_of(&Vec::from_iter(clauses.iter().flat_map(Clause::literals)))?;
        Ok(terms
            .into_iter()
            .filter(|&term| store.is_ground(term))
            .chain(self.constants.iter().copied())
            .collect())
    }

    /// Adds to `terms` all that may stand `nesting` levels inside an argument, and tells how many they are.
    pub fn fill(
        &mut self,
        store: &mut Store,
        terms: &mut Relation,
        bounds: &Bounds,
        nesting: usize,
    ) -> Result<u32> {
        self.check_finite(bounds)?;
        if self.ends.is_empty() {
            let mut first = match &bounds.terms {
                Terms::Among(all) => all.iter().copied().collect(),
                _ => self.constants.clone(),
            };
            first.sort_unstable();
            first.iter().for_each(|&term| _ = terms.insert(&[term]));
            self.ends.push(terms.len());
        }
        let depth = match bounds.terms {
            Terms::ToDepth(depth) if !self.functions.is_empty() => depth - nesting,
            _ => 0,
        };
        while self.ends.len() <= depth {
            self.add_level(store, terms, bounds)?;
        }
        Ok(self.ends[depth])
    }

    fn add_level(&mut self, store: &mut Store, terms: &mut Relation, bounds: &Bounds) -> Result<()> {
        let (all, older) = (terms.len(), self.ends.iter().rev().nth(1).copied().unwrap_or(0));
        let cost = self.functions.iter().fold(0usize, |cost, function| {
            let each = bounds.row_cost(function.arity as usize, true) + bounds.term_cost();
            cost.saturating_add((all as usize).saturating_pow(function.arity).saturating_mul(each))
        });
        bounds.check(cost, "Herbrand universe")?;
        for &function in &self.functions {
            // A new term has an argument from the last level. `newest` is the position of the first such
            // argument.
            let arity = function.arity as usize;
            for newest in 0..if older == 0 { 1 } else { arity } {
                let mut ranges = vec![0..older; newest];
                ranges.push(older..all);
                ranges.resize(arity, 0..all);
                let mut level = Vec::new();
                for_each_tuple(terms, &ranges, |args| level.push(store.build(function, args)))?;
                for term in level {
                    poll()?;
                    terms.insert(&[term]);
                }
            }
        }
        self.ends.push(terms.len());
        Ok(())
    }
}

/// Visits every tuple that takes one of `terms` from each range of rows. No range is empty.
pub fn for_each_tuple(
    terms: &Relation,
    ranges: &[Range<u32>],
    mut visit: impl FnMut(&[TermId]),
) -> Result<()> {
    let mut rows: Vec<u32> = ranges.iter().map(|range| range.start).collect();
    let mut tuple: Vec<TermId> = rows.iter().map(|&row| terms.row(row)[0]).collect();
    loop {
        poll()?;
        visit(&tuple);
        let Some(column) = (0..rows.len()).rfind(|&column| rows[column] + 1 < ranges[column].end) else {
            return Ok(());
        };
        for later in column..rows.len() {
            rows[later] = if later == column { rows[later] + 1 } else { ranges[later].start };
            tuple[later] = terms.row(rows[later])[0];
        }
    }
}
