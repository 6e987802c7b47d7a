//! The substitution θ1 of an inverse resolution step: it sends all but one literal of a parent clause
//! into the resolvent, and each other variable to a given term or to itself.

use crate::logic::{
    Clause, Enumeration, Error, Matches, Result, Rewrite, Store, Substitution, Target, TermId, poll,
};
use rustc_hash::FxHashSet;

const MAX_NEW_TERMS: usize = 1_000_000;

/// Enumerates θ1. A variable outside the match takes each candidate term in turn, and is left free last.
pub(super) struct Instances {
    matches: Matches,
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
        let matched = FxHashSet::from_iter(store.variables(&rest.literals())?);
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

    /// Lets it skip matches that differ only outside `variables`.
    pub fn wanting(self, variables: &[TermId]) -> Self {
        Self { matches: self.matches.wanting(variables), ..self }
    }

    /// Moves to the next θ1, if there is one.
    pub fn advance(&mut self, store: &mut Store) -> Result<bool> {
        poll()?;
        let turning = self.remaining.iter().rposition(|&(_, index)| index < self.terms.len());
        let first_reset = match turning.filter(|_| self.current.is_some()) {
            Some(turning) => {
                self.remaining[turning].1 += 1;
                turning + 1
            }
            None => {
                self.current = self.matches.next(store)?;
                0
            }
        };
        self.remaining[first_reset..].iter_mut().for_each(|(_, index)| *index = 0);
        let Some(theta) = &mut self.current else { return Ok(false) };
        if first_reset > 0 {
            theta.undo(theta.mark() - self.remaining.len());
        }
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
        let turned =
            self.current.is_none() || self.remaining.iter().all(|&(_, index)| index == self.terms.len());
        turned && self.matches.is_done()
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
    let mut symbols = FxHashSet::default();
    let mut functors = terms.clone();
    functors.extend(store.terms_of(&other.literals())?);
    let functors: Vec<_> =
        functors.iter().filter_map(|&term| store.functor(term)).filter(|&f| symbols.insert(f)).collect();
    let mut built = store.variables(&clause.literals())?;
    built.extend(
        functors.iter().filter(|functor| functor.arity == 0).map(|&functor| store.build(functor, &[])),
    );
    let mut older = 0;
    for _ in 0..depth {
        let known = built.len();
        if older == known {
            break;
        }
        for &functor in &functors {
            let arity = functor.arity as usize;
            let count = known.checked_pow(functor.arity).map(|all| all - older.pow(functor.arity));
            if count
                .is_none_or(|count| count.saturating_mul(arity).saturating_add(built.len()) > MAX_NEW_TERMS)
            {
                let why = format!(
                    "the new terms would have over {MAX_NEW_TERMS} arguments; lower the option depth(D)"
                );
                return Err(Error::resource("depth", why));
            }
            // Each tuple is counted at its first argument from the newest layer.
            for newest in 0..arity {
                let range = |slot: usize| {
                    if slot < newest {
                        0..older
                    } else if slot == newest {
                        older..known
                    } else {
                        0..known
                    }
                };
                for mut code in 0..(0..arity).map(|slot| range(slot).len()).product::<usize>() {
                    poll()?;
                    let digit = |slot| {
                        let (range, rest) = (range(slot), code);
                        code /= range.len();
                        built[range.start + rest % range.len()]
                    };
                    let arguments: Vec<_> = (0..arity).map(digit).collect();
                    built.push(store.build(functor, &arguments));
                }
                if older == 0 {
                    break;
                }
            }
        }
        older = known;
    }
    let own = FxHashSet::from_iter(terms.iter().copied());
    terms.extend(built.into_iter().filter(|term| !own.contains(term)));
    Ok(terms)
}
