//! Nienhuys-Cheng and Flach's sound and complete absorption: choose θ1, then a term partition of
//! `Clause ∨ ¬head(By) θ1`.

use super::Partitions;
use super::instances::{Instances, candidate_terms};
use crate::logic::{
    Clause, Enumeration, Result, Store, Substitution, Target, TermId, VariantSet, are_variants, poll, resolve,
};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct AbsorptionOptions {
    /// The part of θ1 that is given.
    pub substitution: Substitution,
    pub depth: Option<usize>,
    pub least_general: bool,
    pub linked: bool,
    pub drop: bool,
    pub exact: bool,
}

/// One run through every substitution θ1. A result is *linked* if each variable of the new literal also
/// stands for a term of the clause (the paper's condition W). Linked results come first, because none of them
/// is more general than an unlinked one, or than one from another θ1.
#[derive(Clone, Copy)]
struct Pass {
    least_general: bool,
    linked: bool,
}

/// No two results are variants.
pub struct Absorptions {
    problem: Problem,
    pass: Pass,
    /// The passes still to run, in reverse order.
    later_passes: Vec<Pass>,
    instances: Instances,
    partitions: Option<Partitions>,
    /// Whether the first pass has skipped a result. If it has not, the later passes are not needed.
    incomplete: bool,
    seen: VariantSet,
}

struct Problem {
    clause: Clause,
    by: Clause,
    options: AbsorptionOptions,
    target: Target,
    terms: Vec<TermId>,
    variables: FxHashSet<TermId>,
}

impl Problem {
    fn instances(&self, store: &Store) -> Result<Instances> {
        let body = Clause { heads: Vec::new(), body: self.by.body.clone() };
        let instances = Instances::new(
            store,
            self.by.heads[0],
            &body,
            &self.target,
            &self.options.substitution,
            &self.terms,
        )?;
        Ok(if self.options.drop { instances } else { instances.wanting(&store.variables(&self.by.heads)?) })
    }

    /// The partitions for the current θ1. `None` if they must be linked and none can be.
    fn partitions(&self, store: &mut Store, theta: &Instances, linked: bool) -> Result<Option<Partitions>> {
        let literal = theta.apply(store, &self.by.heads)?[0];
        if linked && !store.variables(&[literal])?.iter().all(|variable| self.variables.contains(variable)) {
            return Ok(None);
        }
        let dropped = if self.options.drop { theta.apply(store, &self.by.body)? } else { Vec::new() };
        let dropped_terms = FxHashSet::from_iter(store.terms_of(&dropped)?);
        let (mut base, dropped) = (self.clause.clone(), FxHashSet::from_iter(dropped));
        base.body.retain(|literal| !dropped.contains(literal));
        base.body.push(literal);
        let mut partitions = Partitions::of(store, base)?;
        if linked {
            partitions.link_last_literal(|term| dropped_terms.contains(&term));
        }
        Ok(Some(partitions))
    }

    /// Whether resolving `result` with `by` on `literal` gives the clause back.
    fn is_exact(&self, store: &mut Store, result: &Clause, literal: TermId) -> Result<bool> {
        let position = result.body.iter().position(|&other| other == literal).expect("it is in the body");
        let resolvent = resolve(store, result, position, &self.by, 0)?;
        resolvent.map_or(Ok(false), |resolvent| are_variants(store, &resolvent, &self.clause))
    }
}

impl Absorptions {
    /// The clauses must share no variable.
    pub fn new(store: &mut Store, clause: Clause, by: Clause, options: AbsorptionOptions) -> Result<Self> {
        by.only_head(store, "the clause to absorb")?;
        let mut later_passes = Vec::new();
        if !options.linked {
            later_passes.push(Pass { least_general: options.least_general, linked: false });
        }
        if !options.least_general {
            later_passes.push(Pass { least_general: false, linked: true });
        }
        let problem = Problem {
            target: Target::of(store, &clause)?,
            terms: candidate_terms(store, &clause, &by, options.depth)?,
            variables: FxHashSet::from_iter(store.variables(&clause.literals())?),
            clause,
            by,
            options,
        };
        Ok(Self {
            pass: Pass { least_general: true, linked: true },
            later_passes,
            instances: problem.instances(store)?,
            partitions: None,
            incomplete: false,
            seen: VariantSet::default(),
            problem,
        })
    }

    /// The next partition's clause, unless the pass has no more for this θ1.
    fn induce_next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        let Some(mut partitions) = self.partitions.take() else { return Ok(None) };
        if !partitions.advance()? {
            return Ok(None);
        }
        let induced = partitions.induce(store)?;
        let has_terms = || induced.literals().iter().any(|&literal| store.depth(literal) > 0);
        self.incomplete = self.incomplete || !self.problem.options.least_general && has_terms();
        self.partitions = (!self.pass.least_general && !partitions.is_done()).then_some(partitions);
        Ok(Some(induced))
    }
}

impl Enumeration for Absorptions {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        loop {
            poll()?;
            let mark = store.mark();
            if let Some(Clause { heads, body }) = self.induce_next(store)? {
                let literal = body[body.len() - 1];
                let result = Clause::new(heads, body);
                if (!self.problem.options.exact || self.problem.is_exact(store, &result, literal)?)
                    && self.seen.insert(store, &result)?
                {
                    return Ok(Some(result));
                }
                store.release(mark);
            } else if self.instances.advance(store)? {
                self.partitions = self.problem.partitions(store, &self.instances, self.pass.linked)?;
                self.incomplete |= self.partitions.is_none();
            } else if let Some(pass) = self.later_passes.pop().filter(|_| self.incomplete) {
                (self.pass, self.instances) = (pass, self.problem.instances(store)?);
            } else {
                return Ok(None);
            }
        }
    }

    fn is_done(&self) -> bool {
        self.partitions.is_none()
            && (self.later_passes.is_empty() || !self.incomplete)
            && self.instances.is_done()
    }
}
