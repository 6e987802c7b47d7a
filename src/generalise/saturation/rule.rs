//! The clauses of a theory, prepared for saturation.

use super::options::SaturationOptions;
use crate::logic::{Calls, Clause, Result, Store, TermId};

pub enum Rule {
    /// Most of a real theory is ground facts, which need no matching.
    Fact(TermId),
    /// A predicate that Prolog proves as a whole. The call gives the instances of the head over the known terms.
    Proved {
        head: TermId,
        call: TermId,
    },
    Matched(Box<Matched>),
}

/// A rule that fires when its body matches literals of the example.
pub struct Matched {
    pub head: TermId,
    /// What must match. Its body has the rule's body without the calls. Its heads are the `known` facts that the
    /// rule needs, which are given this sign so that they cannot clash with a user's `known/1`.
    pub conditions: Clause,
    /// The calls in the rule's body, each with its number of inputs.
    pub calls: Vec<(TermId, usize)>,
    /// The variables of the conditions that the head or a call uses.
    pub wanted: Vec<TermId>,
    /// The variables of the head that nothing binds.
    pub unbound_in_head: Vec<TermId>,
    pub is_recursive: bool,
}

impl Matched {
    /// Whether firing can make a term that is not known: a new variable, or a value that Prolog computes.
    pub fn can_make_terms(&self) -> bool {
        !self.unbound_in_head.is_empty() || !self.calls.is_empty()
    }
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
        let in_body = store.variable_set(&clause.body)?;
        // The arguments of the head that must be known terms.
        let mut terms = store.args(head).to_vec();
        terms.retain(|&term| match store.is_var(term) {
            true => options.instances && !in_body.contains(&term),
            // With layers, a rule may lead to a constant of its own, as a fact may.
            false => options.layers == 0 || atoms.is_empty() || !store.is_ground(term),
        });
        let conditions = Clause::new(terms.into_iter().map(|term| known(store, term)).collect(), atoms);
        let matched = store.variable_set(&conditions.literals())?;
        let users: Vec<TermId> = own_calls.iter().map(|&(call, _)| call).chain([head]).collect();
        let (mut wanted, mut unbound_in_head) = (store.variables(&users)?, store.variables(&[head])?);
        wanted.retain(|variable| matched.contains(variable));
        unbound_in_head.retain(|variable| !matched.contains(variable) && !in_body.contains(variable));
        let is_recursive = !clause.recursive_literals(store).is_empty();
        let rule = Matched { head, conditions, calls: own_calls, wanted, unbound_in_head, is_recursive };
        Ok(Self::Matched(Box::new(rule)))
    }
}
