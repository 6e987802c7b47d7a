//! The Herbrand universe, built level by level on demand, and the bounds that keep a model finite.

use super::Relation;
use crate::logic::{
    Clause, Error, Functor, Result, Store, TermId, for_each_tuple, poll, tuples_with_new_term,
};
use rustc_hash::FxHashSet;

/// The default limit on a list of atoms, in words of Prolog's stacks. It is most of Prolog's default
/// gigabyte.
const MAX_WORDS: usize = 100_000_000;
/// Besides its arguments, an atom in a list takes a list cell and a functor.
const WORDS_PER_ATOM: usize = 4;
const WORDS_PER_TERM: usize = 16;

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

    /// How much a row counts towards the limit on size. By default that is its size in words. Under `max_atoms` it
    /// is 1 for an atom of the model, and 0 for an auxiliary row.
    pub fn row_cost(&self, arity: usize, is_atom: bool) -> usize {
        self.max_atoms.map_or(arity + WORDS_PER_ATOM, |_| usize::from(is_atom))
    }

    /// The cost of an atom that takes `weight` times as much memory as it would in a list.
    pub fn atom_cost(&self, arity: usize, weight: usize) -> usize {
        self.max_atoms.map_or((arity + WORDS_PER_ATOM) * weight, |_| 1)
    }

    pub fn term_cost(&self) -> usize {
        self.max_atoms.map_or(WORDS_PER_TERM, |_| 0)
    }

    /// Raises an error if `cost` is over the limit. `what` names the thing that is too large.
    #[inline]
    pub fn check(&self, cost: usize, what: &str) -> Result<()> {
        if cost <= self.max_atoms.unwrap_or(MAX_WORDS) { Ok(()) } else { Err(too_large(what)) }
    }
}

#[cold]
fn too_large(what: &str) -> Error {
    let advice = "bound its terms with depth(D), or allow more with max_atoms(N)";
    Error::resource("atoms", format!("the {what} is too large to list: {advice}"))
}

pub fn infinite_universe() -> Error {
    Error::resource(
        "depth",
        "function symbols make the Herbrand universe infinite: set the option depth(D), or instances(true) for the \
         terms that are written in the theory and the example",
    )
}

pub struct Universe {
    constants: Vec<TermId>,
    functions: Vec<Functor>,
    /// How many terms there are up to each depth that has been built.
    ends: Vec<u32>,
}

impl Universe {
    /// The universe over the symbols of some clauses. If they have no constant, it has the constant `a`.
    pub fn of(store: &mut Store, clauses: &[Clause]) -> Result<Self> {
        let (mut constants, mut functions, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for term in terms_of_clauses(store, clauses)? {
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

    pub fn is_finite(&self, bounds: &Bounds) -> bool {
        self.functions.is_empty() || !matches!(bounds.terms, Terms::All)
    }

    /// The ground terms that are written in the clauses of this universe.
    pub fn written_terms(&self, store: &Store, clauses: &[Clause]) -> Result<FxHashSet<TermId>> {
        let ground = terms_of_clauses(store, clauses)?.into_iter().filter(|&term| store.is_ground(term));
        Ok(ground.chain(self.constants.iter().copied()).collect())
    }

    /// Adds to `terms` all the terms that may stand `nesting` levels inside an argument. They are its first rows,
    /// and the result is their number.
    pub fn fill(
        &mut self,
        store: &mut Store,
        terms: &mut Relation,
        bounds: &Bounds,
        nesting: usize,
    ) -> Result<u32> {
        if !self.is_finite(bounds) {
            return Err(infinite_universe());
        }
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

    /// Adds the terms that are one level deeper than the deepest so far.
    fn add_level(&mut self, store: &mut Store, terms: &mut Relation, bounds: &Bounds) -> Result<()> {
        let (all, older) = (terms.len(), self.ends.iter().rev().nth(1).copied().unwrap_or(0));
        let cost = self.functions.iter().fold(0usize, |cost, function| {
            let each = bounds.row_cost(function.arity as usize, true) + bounds.term_cost();
            cost.saturating_add((all as usize).saturating_pow(function.arity).saturating_mul(each))
        });
        bounds.check(cost, "Herbrand universe")?;
        for &function in &self.functions {
            let mut level = Vec::new();
            for lists in
                tuples_with_new_term(&terms.cells()[..all as usize], older as usize, function.arity as usize)
            {
                for_each_tuple(&lists, |args| level.push(store.build(function, args)))?;
            }
            for term in level {
                poll()?;
                terms.insert(&[term]);
            }
        }
        self.ends.push(terms.len());
        Ok(())
    }
}

fn terms_of_clauses(store: &Store, clauses: &[Clause]) -> Result<Vec<TermId>> {
    let literals = clauses.iter().flat_map(|clause| clause.heads.iter().chain(&clause.body));
    store.terms_of(&Vec::from_iter(literals.copied()))
}
