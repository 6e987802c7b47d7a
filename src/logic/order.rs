//! Orders of body literals that Prolog can run.
//!
//! A clause is a set of literals to the operators, but Prolog runs a body from left to right: `F is N * G`
//! must follow the literal that binds `G`. Each function here moves as few literals as it can.

use super::{Clause, Result, Store, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};

impl Clause {
    /// Delays each built-in until the literals that bind its inputs have run. The head's variables count as
    /// bound.
    pub fn runnable(self, store: &Store) -> Result<Self> {
        if self.body.iter().all(|&literal| store.inputs_and_output(literal).is_none()) {
            return Ok(self);
        }
        let binds = |literal: TermId| match store.inputs_and_output(literal) {
            Some((_, output)) => store.variables(output.as_slice()),
            None => store.variables(&[literal]),
        };
        // The variables that some literal will bind, and that are not bound yet.
        let mut awaited = FxHashSet::default();
        for &literal in &self.body {
            awaited.extend(binds(literal)?);
        }
        store.variables(&self.heads)?.iter().for_each(|variable| _ = awaited.remove(variable));
        let (mut body, mut waiting) = (Vec::new(), FxHashMap::<TermId, Vec<TermId>>::default());
        let mut pending: Vec<TermId> = self.body.iter().rev().copied().collect();
        while let Some(literal) = pending.pop() {
            poll()?;
            let inputs =
                store.variables(store.inputs_and_output(literal).map_or(&[], |(inputs, _)| inputs))?;
            if let Some(&variable) = inputs.iter().find(|variable| awaited.contains(variable)) {
                waiting.entry(variable).or_default().push(literal);
                continue;
            }
            body.push(literal);
            for variable in binds(literal)? {
                awaited.remove(&variable);
                pending.extend(waiting.remove(&variable).into_iter().flatten().rev());
            }
        }
        // Built-ins that wait for each other have no order that runs, and go last.
        body.extend(&self.body);
        Ok(Self::new(self.heads, body))
    }

    /// As [`Self::runnable`], and also delays each recursive literal until one of its arguments differs from the
    /// head's: it is a proper subterm of an argument of the head, or a new variable that an earlier literal binds.
    /// Called before that, the literal would loop.
    pub fn without_left_recursion(self, store: &Store) -> Result<Self> {
        let recursive = FxHashSet::from_iter(self.recursive_literals(store));
        let arguments: Vec<TermId> = self.heads.iter().flat_map(|&head| store.args(head)).copied().collect();
        let mut progress = FxHashSet::from_iter(store.terms_of(&arguments)?);
        let (mut body, mut waiting, in_head) = (Vec::new(), Vec::new(), store.variable_set(&self.heads)?);
        for (position, &literal) in self.body.iter().enumerate() {
            poll()?;
            if recursive.contains(&position) {
                waiting.push(literal);
            } else {
                body.push(literal);
                progress.extend(store.variable_set(&[literal])?.difference(&in_head));
            }
            let makes_progress =
                |literal: &mut TermId| store.args(*literal).iter().any(|arg| progress.contains(arg));
            body.extend(waiting.extract_if(.., makes_progress));
        }
        body.extend(waiting);
        Self { heads: self.heads, body }.runnable(store)
    }

    /// Guesses an order for a body that a search has made. Recursive literals follow the literals that compute
    /// their arguments, and precede those that use their results. By convention, a literal's result is its last
    /// argument.
    pub fn in_likely_order(self, store: &Store) -> Result<Self> {
        let positions = self.recursive_literals(store);
        let recursive: Vec<TermId> = positions.iter().map(|&position| self.body[position]).collect();
        let others: Vec<TermId> =
            self.body.iter().copied().filter(|literal| !recursive.contains(literal)).collect();
        let results: Vec<TermId> =
            others.iter().filter_map(|&literal| store.args(literal).last().copied()).collect();
        // The variables that only a recursive literal, or a literal after one, can bind.
        let mut late = store.variable_set(&recursive)?;
        let in_head = store.variables(&self.heads)?;
        store.variables(&results)?.iter().chain(&in_head).for_each(|variable| _ = late.remove(variable));
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for literal in others {
            let variables = store.variables(&[literal])?;
            if store.inputs_and_output(literal).is_none()
                && variables.iter().any(|variable| late.contains(variable))
            {
                late.extend(variables.iter().filter(|variable| !in_head.contains(variable)));
                after.push(literal);
            } else {
                before.push(literal);
            }
        }
        Self { heads: self.heads, body: [before, recursive, after].concat() }.without_left_recursion(store)
    }
}
