//! Orders of body literals that Prolog can run.
//!
//! A clause is a set of literals to the operators, but Prolog runs a body from left to right: `F is N * G`
//! must follow the literal that binds `G`. Each function here moves as few literals as it can.

use super::{Clause, Result, Store, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};

/// An end of a clause's body.
#[derive(Clone, Copy)]
pub enum End {
    First,
    Last,
}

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

    /// As [`Self::runnable`], and also delays each recursive literal until one of its arguments is a part of
    /// the head's or has been computed from it. Called earlier, it would loop.
    pub fn without_left_recursion(self, store: &Store) -> Result<Self> {
        let recursive = FxHashSet::from_iter(self.recursive_literals(store));
        let (mut body, mut waiting, mut progress) = (Vec::new(), Vec::new(), self.parts_of_head(store)?);
        let in_head = FxHashSet::from_iter(store.variables(&self.heads)?);
        for (position, &literal) in self.body.iter().enumerate() {
            poll()?;
            if recursive.contains(&position) {
                waiting.push(literal);
            } else {
                body.push(literal);
                progress.extend(
                    store.variables(&[literal])?.iter().filter(|variable| !in_head.contains(variable)),
                );
            }
            let makes_progress =
                |literal: &mut TermId| store.args(*literal).iter().any(|arg| progress.contains(arg));
            body.extend(waiting.extract_if(.., makes_progress));
        }
        body.extend(waiting);
        Self { heads: self.heads, body }.runnable(store)
    }

    /// An order for a body that has none of its own. Recursive literals follow the literals that compute their
    /// arguments, and precede those that use their results. By convention, a result is a last argument.
    pub fn in_likely_order(self, store: &Store) -> Result<Self> {
        let positions = self.recursive_literals(store);
        let recursive: Vec<TermId> = positions.iter().map(|&position| self.body[position]).collect();
        let others: Vec<TermId> =
            self.body.iter().copied().filter(|literal| !recursive.contains(literal)).collect();
        let results: Vec<TermId> =
            others.iter().filter_map(|&literal| store.args(literal).last().copied()).collect();
        let mut late = FxHashSet::from_iter(store.variables(&recursive)?);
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

    /// Where one literal should stand in place of the body literals `folded`, as a position among the others: as
    /// near to the given end as it can be without passing a literal that shares a term with them.
    pub fn place_of_folded(&self, store: &Store, folded: &FxHashSet<TermId>, end: End) -> Result<usize> {
        let terms = FxHashSet::from_iter(store.terms_of(&Vec::from_iter(folded.iter().copied()))?);
        let mut is_tied = Vec::new();
        for literal in self.body.iter().filter(|literal| !folded.contains(literal)) {
            is_tied.push(store.terms_of(&[*literal])?.iter().any(|term| terms.contains(term)));
        }
        let (before, after) = is_tied.split_at(self.earliest_place(store, folded)?);
        Ok(match end {
            End::First => before.iter().rposition(|&is_tied| is_tied).map_or(0, |position| position + 1),
            End::Last => before.len() + after.iter().position(|&is_tied| is_tied).unwrap_or(after.len()),
        })
    }

    /// Where the first of `folded` stood, or after the last other literal that binds a variable for one of them.
    fn earliest_place(&self, store: &Store, folded: &FxHashSet<TermId>) -> Result<usize> {
        let mut bound_after: FxHashMap<TermId, usize> =
            store.variables(&self.heads)?.into_iter().map(|variable| (variable, 0)).collect();
        let (mut kept, mut place) = (0, None);
        for literal in &self.body {
            let is_folded = folded.contains(literal);
            kept += usize::from(!is_folded);
            let mut earliest = place.unwrap_or(kept);
            for variable in store.variables(&[*literal])? {
                earliest =
                    earliest.max(*bound_after.entry(variable).or_insert(if is_folded { 0 } else { kept }));
            }
            place = if is_folded { Some(earliest) } else { place };
        }
        Ok(place.unwrap_or(kept))
    }

    /// The positions of the body literals that have the predicate of a head.
    pub fn recursive_literals(&self, store: &Store) -> Vec<usize> {
        let defined: FxHashSet<_> = self.heads.iter().map(|&head| store.functor(head)).collect();
        (0..self.body.len())
            .filter(|&position| defined.contains(&store.functor(self.body[position])))
            .collect()
    }

    /// The proper subterms of the heads' arguments.
    fn parts_of_head(&self, store: &Store) -> Result<FxHashSet<TermId>> {
        let arguments: Vec<TermId> = self.heads.iter().flat_map(|&head| store.args(head)).copied().collect();
        Ok(store.terms_of(&arguments)?.into_iter().collect())
    }
}
