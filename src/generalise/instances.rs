//! The substitutions θ1 of an inverse resolution step.
//!
//! The step knows the resolvent and one parent. θ1 maps the parent, except for the literal that was resolved on,
//! into the resolvent. A variable that only that literal has is not determined by the match, so it takes each of
//! some candidate terms in turn, and is finally left unbound.

use crate::logic::{
    Clause, Enumeration, Error, Matches, Result, Rewrite, Store, Substitution, Target, TermId,
    for_each_tuple, poll, tuples_with_new_term,
};
use rustc_hash::FxHashSet;

const MAX_NEW_ARGUMENTS: usize = 1_000_000;

pub(super) struct Instances {
    matches: Matches,
    /// The bindings that the user gave.
    fixed: Substitution,
    current: Option<Substitution>,
    /// The variables that neither the match nor `fixed` binds, each with an index into `terms`.
    /// An index past the end leaves the variable free.
    remaining: Vec<(TermId, usize)>,
    terms: Vec<TermId>,
}

impl Instances {
    /// `rest` is the parent without `literal`, and `target` is the resolvent.
    pub fn new(
        store: &Store,
        literal: TermId,
        rest: &Clause,
        target: &Target,
        fixed: &Substitution,
        terms: &[TermId],
    ) -> Result<Self> {
        let matched = store.variable_set(&rest.literals())?;
        let variables = store.variables(&[literal])?.into_iter();
        let remaining: Vec<_> =
            variables.filter(|v| !matched.contains(v) && fixed.get(*v).is_none()).map(|v| (v, 0)).collect();
        Ok(Self {
            matches: Matches::new(store, rest, target, fixed)?,
            fixed: fixed.clone(),
            current: None,
            terms: if remaining.is_empty() { Vec::new() } else { terms.to_vec() },
            remaining,
        })
    }

    /// Lets the enumeration skip matches that differ only in other variables than these.
    pub fn projected_on(self, variables: &[TermId]) -> Self {
        Self { matches: self.matches.projected_on(variables), ..self }
    }

    /// Moves to the next θ1, if there is one.
    pub fn advance(&mut self, store: &mut Store) -> Result<bool> {
        poll()?;
        // The remaining variables count upwards like the digits of a number. When they overflow, the match changes.
        let digit = self.remaining.iter().rposition(|&(_, index)| index < self.terms.len());
        if let (Some(digit), Some(theta)) = (digit, &mut self.current) {
            theta.undo(theta.mark() - self.remaining.len());
            self.remaining[digit].1 += 1;
            self.remaining[digit + 1..].iter_mut().for_each(|(_, index)| *index = 0);
        } else {
            self.current = self.matches.next(store)?;
            self.remaining.iter_mut().for_each(|(_, index)| *index = 0);
        }
        let Some(theta) = &mut self.current else { return Ok(false) };
        for &(variable, index) in &self.remaining {
            theta.bind(variable, self.terms.get(index).copied().unwrap_or(variable));
        }
        Ok(true)
    }

    /// Applies the current θ1.
    pub fn apply(&self, store: &mut Store, terms: &[TermId]) -> Result<Vec<TermId>> {
        let value = |variable| {
            self.current.as_ref().and_then(|theta| theta.get(variable)).or(self.fixed.get(variable))
        };
        store.rewrite_variables(terms, |_, variable| Rewrite::Replace(value(variable).unwrap_or(variable)))
    }

    pub fn is_done(&self) -> bool {
        let is_at_last =
            self.current.is_none() || self.remaining.iter().all(|&(_, index)| index == self.terms.len());
        is_at_last && self.matches.is_done()
    }
}

/// The terms of `clause`; then, given a depth, every other term up to it that can be built from the clause's
/// variables and the function symbols of both clauses.
pub(super) fn candidate_terms(
    store: &mut Store,
    clause: &Clause,
    other: &Clause,
    depth: Option<usize>,
) -> Result<Vec<TermId>> {
    let mut terms = store.terms_of(&clause.literals())?;
    let Some(depth) = depth else { return Ok(terms) };
    let (mut functors, mut seen) = (Vec::new(), FxHashSet::default());
    for term in [terms.clone(), store.terms_of(&other.literals())?].concat() {
        functors.extend(store.functor(term).filter(|&functor| seen.insert(functor)));
    }
    let mut built = store.variables(&clause.literals())?;
    for &constant in functors.iter().filter(|functor| functor.arity == 0) {
        built.push(store.build(constant, &[]));
    }
    // Each round builds the terms that are one level deeper. The first `old` terms were there before the last round.
    let mut old = 0;
    for _ in 0..depth {
        let (known, mut level) = (built.len(), Vec::new());
        if old == known {
            break;
        }
        for &functor in &functors {
            let arity = functor.arity as usize;
            let count =
                known.checked_pow(functor.arity).map_or(usize::MAX, |all| all - old.pow(functor.arity));
            if count.saturating_mul(arity).saturating_add(known + level.len()) > MAX_NEW_ARGUMENTS {
                let why = format!(
                    "the new terms would have over {MAX_NEW_ARGUMENTS} arguments; lower the option depth(D)"
                );
                return Err(Error::resource("depth", why));
            }
            // Reversing makes the first argument change fastest.
            for mut lists in tuples_with_new_term(&built, old, arity) {
                lists.reverse();
                let reversed = |tuple: &[TermId]| Vec::from_iter(tuple.iter().rev().copied());
                for_each_tuple(&lists, |tuple| level.push(store.build(functor, &reversed(tuple))))?;
            }
        }
        built.extend(level);
        old = known;
    }
    let own = FxHashSet::from_iter(terms.iter().copied());
    terms.extend(built.into_iter().filter(|term| !own.contains(term)));
    Ok(terms)
}
