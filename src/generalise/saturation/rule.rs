//! The clauses of a theory, prepared for saturation.

use super::options::SaturationOptions;
use crate::logic::{Calls, Clause, Result, Store, TermId};
use rustc_hash::FxHashSet;

pub enum Rule {
    /// Most of a real theory is ground facts, which need no matching.
    Fact(TermId),
    /// A head, and a call that gives all its instances over the known terms.
    Proved {
        head: TermId,
        call: TermId,
    },
    Matched(Box<Matched>),
}

/// A rule that fires when its body matches literals of the example.
pub struct Matched {
    pub head: TermId,
    /// The atoms of the body, and in place of heads the `known` facts that it needs.
    pub conditions: Clause,
    /// Each with its number of inputs.
    pub calls: Vec<(TermId, usize)>,
    /// The variables of the conditions that the head or a call uses.
    pub wanted: Vec<TermId>,
    /// The variables of the head that nothing binds.
    pub open_in_head: Vec<TermId>,
    pub is_recursive: bool,
}

pub fn known(store: &mut Store, term: TermId) -> TermId {
    store.named("known", &[term])
}

impl Rule {
    pub fn new(
        store: &mut Store,
        clause: &Clause,
        calls: &Calls,
        options: SaturationOptions,
    ) -> Result<Self> {
        let head = clause.only_head(store, "each clause of the theory")?;
        let inputs = |&literal: &TermId| calls.inputs(store.predicate(literal)).map(|count| (literal, count));
        let (own_calls, mut atoms): (Vec<_>, _) =
            (clause.body.iter().filter_map(inputs).collect(), clause.body.clone());
        atoms.retain(|literal| inputs(literal).is_none());
        match (&atoms[..], &own_calls[..]) {
            ([], []) if store.is_ground(head) => return Ok(Self::Fact(head)),
            ([], &[(call, 0)]) if store.args(head) == store.args(call) => {
                return Ok(Self::Proved { head, call });
            }
            _ => {}
        }
        let in_body = FxHashSet::from_iter(store.variables(&clause.body)?);
        let mut terms = store.args(head).to_vec();
        terms.retain(|&term| match store.is_var(term) {
            true => options.instances && !in_body.contains(&term),
            // With layers, a rule may lead to a constant of its own, as a fact may.
            false => options.layers == 0 || atoms.is_empty() || !store.is_ground(term),
        });
        let conditions = Clause::new(terms.into_iter().map(|term| known(store, term)).collect(), atoms);
        let matched = FxHashSet::from_iter(store.variables(&conditions.literals())?);
        let users: Vec<TermId> = own_calls.iter().map(|&(call, _)| call).chain([head]).collect();
        let (mut wanted, mut open_in_head) = (store.variables(&users)?, store.variables(&[head])?);
        wanted.retain(|variable| matched.contains(variable));
        open_in_head.retain(|variable| !matched.contains(variable) && !in_body.contains(variable));
        let is_recursive = !clause.recursive_literals(store).is_empty();
        Ok(Self::Matched(Box::new(Matched {
            head,
            conditions,
            calls: own_calls,
            wanted,
            open_in_head,
            is_recursive,
        })))
    }
}
