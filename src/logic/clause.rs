//! Clauses as sets of literals, and their form as Prolog terms.

use super::{Error, Result, Store, Sym, Symbol, TermId, View, poll};
use rustc_hash::FxHashSet;

/// Positive and negative literals, in their first order and without repeats.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Clause {
    pub heads: Vec<TermId>,
    pub body: Vec<TermId>,
}

impl Clause {
    pub fn new(heads: Vec<TermId>, body: Vec<TermId>) -> Self {
        Self { heads: without_repeats(heads), body: without_repeats(body) }
    }

    /// Reads `Head`, `Heads :- Body` or `:- Body`. The head `false` and the body `true` are empty.
    pub fn from_term(store: &Store, term: TermId) -> Result<Self> {
        let (heads, body) = match store.view(term) {
            View::Var => return Err(Error::unbound("the clause is unbound")),
            View::Compound(Sym::NECK, &[heads, body]) => (Some(heads), Some(body)),
            View::Compound(Sym::NECK, &[body]) => (None, Some(body)),
            _ => (Some(term), None),
        };
        Ok(Self::new(
            literals(store, heads, Sym::SEMICOLON, Sym::FALSE)?,
            literals(store, body, Sym::COMMA, Sym::TRUE)?,
        ))
    }

    /// Reads a list of clauses, each over variables of its own.
    pub fn theory_from_term(store: &mut Store, list: TermId) -> Result<Vec<Self>> {
        let terms = store.expect_list(list, "the theory")?;
        terms.into_iter().map(|term| Self::from_term(store, term)?.renamed(store)).collect()
    }

    pub fn to_term(&self, store: &mut Store) -> Result<TermId> {
        let heads = match self.heads.split_last() {
            Some((&last, others)) => store.chain(Sym::SEMICOLON, others, last)?,
            None => store.constant(Sym::FALSE),
        };
        let Some((&last, others)) = self.body.split_last() else { return Ok(heads) };
        let body = store.chain(Sym::COMMA, others, last)?;
        Ok(store.compound(Sym::NECK, &[heads, body]))
    }

    /// A list of the clauses, each over variables of its own.
    pub fn theory_to_term(store: &mut Store, theory: &[Self]) -> Result<TermId> {
        let terms =
            theory.iter().map(|clause| clause.renamed(store)?.to_term(store)).collect::<Result<Vec<_>>>()?;
        store.list(&terms)
    }

    /// The heads, followed by the body literals.
    pub fn literals(&self) -> Vec<TermId> {
        [&self.heads[..], &self.body[..]].concat()
    }

    /// A clause with the signs of this one and other literals, given in the order of [`Self::literals`].
    pub fn with_literals(&self, mut literals: Vec<TermId>) -> Self {
        let body = literals.split_off(self.heads.len());
        Self::new(literals, body)
    }

    /// A copy over new variables.
    pub fn renamed(&self, store: &mut Store) -> Result<Self> {
        let literals = self.literals();
        if literals.iter().all(|&literal| store.is_ground(literal)) {
            return Ok(self.clone());
        }
        Ok(self.with_literals(store.renamed(&literals)?))
    }
}

fn without_repeats(mut literals: Vec<TermId>) -> Vec<TermId> {
    if literals.len() > 1 {
        let mut seen = FxHashSet::default();
        literals.retain(|&literal| seen.insert(literal));
    }
    literals
}

fn literals(store: &Store, side: Option<TermId>, connective: Sym, neutral: Sym) -> Result<Vec<TermId>> {
    let mut found = Vec::new();
    let mut pending = Vec::from_iter(side);
    while let Some(term) = pending.pop() {
        poll()?;
        match store.view(term) {
            View::Compound(name, &[left, right]) if name == connective => pending.extend([right, left]),
            View::Constant(name) if name == neutral => {}
            View::Compound(Sym::CONS, [_, _]) => {
                return Err(Error::wrong_type("clause", term, "a list is not a literal"));
            }
            View::Compound(Sym::COMMA, [_, _]) => {
                return Err(Error::domain("literal", term, "a conjunction cannot be the head of a clause"));
            }
            View::Constant(name) | View::Compound(name, _)
                if matches!(store.symbol(name), Symbol::Atom(_)) =>
            {
                found.push(term);
            }
            _ => return Err(store.mistyped(term, "callable", "a literal of the clause")),
        }
    }
    Ok(found)
}
