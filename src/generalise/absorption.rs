//! Nienhuys-Cheng and Flach's sound and complete absorption: choose θ1, then a term partition of
//! `Clause ∨ ¬head(By) θ1`.

use super::instances::{Instances, candidate_terms};
use super::{Occurrences, Partitions};
use crate::logic::{
    Clause, End, Enumeration, Result, Store, Substitution, Target, TermId, VariantSet, are_variants, poll,
    resolve,
};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct AbsorptionOptions {
    /// The part of θ1 that is given.
    pub substitution: Substitution,
    pub depth: Option<usize>,
    pub least_general: bool,
    pub linked: bool,
    pub drop: bool,
    pub exact: bool,
    /// Give the results in order of their number of symbols.
    pub smallest_first: bool,
    pub without_singletons: bool,
}

/// One run through every substitution θ1. A result is *linked* if each variable of the new literal also
/// stands for a term of the clause (the paper's condition W). Linked results come first, because none of them
/// is more general than an unlinked one, or than one from another θ1.
#[derive(Clone, Copy)]
struct Pass {
    least_general: bool,
    linked: bool,
    /// For the order by size, there is one pass for each size.
    max_size: usize,
}

/// No two results are variants.
pub struct Absorptions {
    problem: Problem,
    pass: Pass,
    /// The passes still to run, in reverse order.
    later_passes: Vec<Pass>,
    instances: Instances,
    /// Those of the current θ1, and the place of the new literal in the body.
    partitions: Option<(Partitions, usize)>,
    /// The least size of a result that this pass has skipped for its size.
    next_size: usize,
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
    fn partitions(
        &self,
        store: &mut Store,
        theta: &Instances,
        pass: Pass,
    ) -> Result<Option<(Partitions, usize)>> {
        let linked = pass.linked;
        let literal = theta.apply(store, &self.by.heads)?[0];
        if linked && !store.variables(&[literal])?.iter().all(|variable| self.variables.contains(variable)) {
            return Ok(None);
        }
        let dropped = if self.options.drop { theta.apply(store, &self.by.body)? } else { Vec::new() };
        let dropped_terms = FxHashSet::from_iter(store.terms_of(&dropped)?);
        let (mut base, dropped) = (self.clause.clone(), FxHashSet::from_iter(dropped));
        base.body.retain(|literal| !dropped.contains(literal));
        let (place, may_merge) = (self.place(store, &base.body, &dropped)?, base.body.contains(&literal));
        base.body.push(literal);
        let mut partitions = Partitions::of(store, base)?;
        if linked {
            partitions.link_last_literal(|term| dropped_terms.contains(&term));
        }
        // The least general result is the first partition, so none may be skipped then. And a literal that merges
        // with another makes the result smaller than its partition suggests.
        if !pass.least_general && !may_merge {
            partitions.limit_size(pass.max_size);
        }
        if !pass.least_general && self.options.without_singletons {
            partitions.forbid_singletons();
        }
        Ok(Some((partitions, place)))
    }

    /// The new literal takes the place of the dropped ones, since later literals may need what they bound. A
    /// literal with the predicate of a dropped one is taken to run without them.
    fn place(&self, store: &Store, kept: &[TermId], dropped: &FxHashSet<TermId>) -> Result<usize> {
        let place = self.clause.place_of_folded(store, dropped, End::Last)?;
        let predicates = FxHashSet::from_iter(dropped.iter().map(|&literal| store.predicate(literal)));
        let is_independent = |&literal: &TermId| {
            predicates.contains(&store.predicate(literal)) && store.inputs_and_output(literal).is_none()
        };
        Ok(if kept[place..].iter().all(is_independent) { kept.len() } else { place })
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
        let pass = |least_general, linked| Pass { least_general, linked, max_size: usize::MAX };
        let mut first = pass(true, true);
        if options.smallest_first {
            first = Pass { max_size: 0, ..pass(options.least_general, options.linked) };
        } else {
            later_passes.extend((!options.linked).then_some(pass(options.least_general, false)));
            later_passes.extend((!options.least_general).then_some(pass(false, true)));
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
            pass: first,
            next_size: usize::MAX,
            later_passes,
            instances: problem.instances(store)?,
            partitions: None,
            incomplete: false,
            seen: VariantSet::default(),
            problem,
        })
    }

    /// The next partition's clause, with its new literal last, and that literal's place. `None` if the pass has no
    /// more for this θ1.
    fn induce_next(&mut self, store: &mut Store) -> Result<Option<(Clause, usize)>> {
        let Some((mut partitions, place)) = self.partitions.take() else { return Ok(None) };
        let has_advanced = partitions.advance()?;
        self.next_size = self.next_size.min(partitions.next_size);
        if !has_advanced {
            return Ok(None);
        }
        let induced = partitions.induce(store)?;
        let has_terms = || induced.literals().iter().any(|&literal| store.depth(literal) > 0);
        self.incomplete = self.incomplete || !self.problem.options.least_general && has_terms();
        self.partitions = (!self.pass.least_general && !partitions.is_done()).then_some((partitions, place));
        Ok(Some((induced, place)))
    }

    /// Whether `result` is small enough for this pass, and has no variable that the options forbid.
    fn is_wanted(&mut self, store: &Store, result: &Clause) -> Result<bool> {
        let options = &self.problem.options;
        if !options.smallest_first && !options.without_singletons {
            return Ok(true);
        }
        let (tree, mut counts) =
            (Occurrences::new(store, result.clone())?, FxHashMap::<TermId, usize>::default());
        if tree.node_count() > self.pass.max_size {
            self.next_size = self.next_size.min(tree.node_count());
            return Ok(false);
        }
        for node in (0..tree.node_count()).filter(|&node| tree.is_variable(node)) {
            *counts.entry(tree.term(node)).or_default() += 1;
        }
        Ok(!options.without_singletons || counts.values().all(|&count| count > 1))
    }

    fn next_pass(&mut self) -> Option<Pass> {
        match std::mem::replace(&mut self.next_size, usize::MAX) {
            usize::MAX => self.later_passes.pop().filter(|_| self.incomplete),
            max_size => Some(Pass { max_size, ..self.pass }),
        }
    }
}

impl Enumeration for Absorptions {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        loop {
            poll()?;
            let mark = store.mark();
            if let Some((Clause { heads, mut body }, place)) = self.induce_next(store)? {
                let literal = body[body.len() - 1];
                body[place..].rotate_right(1);
                let result = Clause::new(heads, body);
                if self.is_wanted(store, &result)?
                    && (!self.problem.options.exact || self.problem.is_exact(store, &result, literal)?)
                    && self.seen.insert(store, &result)?
                {
                    return if self.problem.options.drop {
                        result.runnable(store).map(Some)
                    } else {
                        Ok(Some(result))
                    };
                }
                store.release(mark);
            } else if self.instances.advance(store)? {
                self.partitions = self.problem.partitions(store, &self.instances, self.pass)?;
                self.incomplete |= self.partitions.is_none();
            } else if let Some(pass) = self.next_pass() {
                (self.pass, self.instances) = (pass, self.problem.instances(store)?);
            } else {
                return Ok(None);
            }
        }
    }

    fn is_done(&self) -> bool {
        self.partitions.is_none()
            && self.next_size == usize::MAX
            && (self.later_passes.is_empty() || !self.incomplete)
            && self.instances.is_done()
    }
}
