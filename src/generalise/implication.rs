//! Implication between clauses, which is undecidable.
//!
//! C implies D when C and the negation of D have a refutation. Positive resolution looks for one forwards from the
//! body of D. Negative resolution looks backwards from its heads, and is the same search with every sign reversed.
//! Each search is complete, so if either runs out of clauses there is no refutation. Often only one of them ends,
//! so they take turns.

use crate::logic::{Budget, Clause, Result, Store, Substitution, resolve, subsumes};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// With a `depth`, only proofs that nest at most so many copies of `general` count.
pub fn implies(
    store: &mut Store,
    general: &Clause,
    specific: &Clause,
    depth: Option<usize>,
    budget: &mut Budget,
) -> Result<bool> {
    let (specific, _) = specific.skolemised(store)?;
    let assumed: FxHashSet<_> = specific.body.iter().collect();
    if specific.heads.iter().any(|head| assumed.contains(head)) {
        return Ok(true);
    }
    // Gottlob's condition: each side of an implying clause subsumes the same side of the other.
    let heads = Clause { heads: general.heads.clone(), body: Vec::new() };
    let body = Clause::goal(&general.body);
    if depth == Some(0) || !subsumes(store, &heads, &specific)? || !subsumes(store, &body, &specific)? {
        return Ok(false);
    }
    if subsumes(store, general, &specific)? {
        return Ok(true);
    }
    // A clause that cannot be resolved with itself implies only what it subsumes.
    if general.recursive_literals(store).is_empty() {
        return Ok(false);
    }
    let mirrored = |clause: &Clause| Clause { heads: clause.body.clone(), body: clause.heads.clone() };
    let mut forwards = Refutation::new(general, &specific, depth);
    let mut backwards = Refutation::new(&mirrored(general), &mirrored(&specific), depth);
    loop {
        let is_forwards = forwards.work <= backwards.work;
        let search = if is_forwards { &mut forwards } else { &mut backwards };
        let before = budget.spent();
        match search.step(store, budget)? {
            // The backward search overestimates the depth of a proof, so under a bound its failure proves
            // nothing.
            Some(false) if !is_forwards && depth.is_some() => search.work = usize::MAX,
            Some(verdict) => return Ok(verdict),
            None => search.work += budget.spent() - before,
        }
    }
}

/// A clause that the search starts from or has derived.
struct Derived {
    clause: Clause,
    /// How many copies of the general clause its proof nests. A copy counts once its whole body is resolved
    /// away.
    level: usize,
    /// It comes from a head of the specific clause, and so is no copy of the general one.
    is_goal: bool,
}

/// A search for the empty clause by positive resolution. Each step resolves a *fact*, which is a clause with no
/// body, with the first body literal of a *rule*, which is any other clause.
#[derive(Default)]
struct Refutation {
    /// The clauses that have not been resolved with others yet.
    queue: VecDeque<Derived>,
    facts: Vec<Derived>,
    rules: Vec<Derived>,
    /// The kept clauses that could subsume a different clause, each with its `is_goal`.
    subsumers: Vec<(Clause, bool)>,
    /// The ground clauses so far, whose repeats are found without a test of subsumption.
    ground: FxHashSet<(Clause, bool)>,
    depth: Option<usize>,
    /// The steps that this search has taken. The search that has taken fewer goes next.
    work: usize,
}

impl Refutation {
    fn new(general: &Clause, specific: &Clause, depth: Option<usize>) -> Self {
        let negation =
            specific.negation().map(|clause| Derived { is_goal: clause.heads.is_empty(), clause, level: 0 });
        let queue = negation.chain([Derived { clause: general.clone(), level: 0, is_goal: false }]).collect();
        Self { queue, depth, ..Self::default() }
    }

    /// Takes one clause from the queue. Tells whether there is a refutation, once that is known.
    fn step(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Option<bool>> {
        let Some(mut given) = self.queue.pop_front() else { return Ok(Some(false)) };
        let literals = given.clause.literals();
        if literals.is_empty() {
            return Ok(Some(true));
        }
        let size = 1 + store.nonground_subterms(&literals)?.len();
        budget.spend(16 * size)?;
        if self.is_redundant(store, &given, size, budget)? {
            return Ok(None);
        }
        given.clause = given.clause.renamed(store)?;
        let is_fact = given.clause.body.is_empty();
        let mut found = if is_fact { factors(store, &given, size, budget)? } else { Vec::new() };
        for other in if is_fact { &self.rules } else { &self.facts } {
            let (rule, fact) = if is_fact { (other, &given) } else { (&given, other) };
            for head in 0..fact.clause.heads.len() {
                budget.spend(1 + size / 4)?;
                let Some(clause) = resolve(store, &rule.clause, 0, &fact.clause, head)? else { continue };
                budget.spend(16 * (size + clause.heads.len() + clause.body.len()))?;
                let closes_a_copy = clause.body.is_empty() && !rule.is_goal;
                let level = rule.level.max(fact.level) + usize::from(closes_a_copy);
                found.push(Derived { clause, level, is_goal: false });
            }
        }
        for derived in found {
            match self.depth {
                Some(depth) if derived.level > depth => {}
                // The queue stays in order of level, so that no clause is lost to one with a deeper proof.
                Some(_) if derived.level <= given.level => self.queue.push_front(derived),
                _ if derived.clause == Clause::default() => return Ok(Some(true)),
                _ => self.queue.push_back(derived),
            }
        }
        if is_fact { &mut self.facts } else { &mut self.rules }.push(given);
        Ok(None)
    }

    /// Whether an earlier clause subsumes this one. If none does, the clause is remembered.
    fn is_redundant(
        &mut self,
        store: &Store,
        given: &Derived,
        size: usize,
        budget: &mut Budget,
    ) -> Result<bool> {
        let (clause, key) = (&given.clause, (given.clause.clone(), given.is_goal));
        let literals = clause.literals();
        let is_ground = store.are_ground(&literals);
        if is_ground && !self.ground.insert(key.clone()) {
            return Ok(true);
        }
        // A clause subsumes its own factors, which the search needs, so a clause with more heads does not count.
        // Bodies are never factored, so theirs must be equally long.
        for (other, _) in self.subsumers.iter().filter(|(other, is_goal)| {
            *is_goal == given.is_goal
                && other.body.len() == clause.body.len()
                && other.heads.len() <= clause.heads.len()
        }) {
            budget.spend(16 * size * literals.len())?;
            if subsumes(store, other, clause)? {
                return Ok(true);
            }
        }
        budget.spend(self.subsumers.len() / 8)?;
        if !is_ground || (clause.body.is_empty() && literals.len() > 1) {
            self.subsumers.push(key);
        }
        Ok(false)
    }
}

/// The clauses that come from unifying two heads of a fact.
fn factors(store: &mut Store, fact: &Derived, size: usize, budget: &mut Budget) -> Result<Vec<Derived>> {
    let (heads, mut found) = (&fact.clause.heads, Vec::new());
    for (position, &left) in heads.iter().enumerate() {
        for &right in &heads[..position] {
            budget.spend(8 * size)?;
            if let Some(unifier) = Substitution::unifier(store, left, right)? {
                found.push(Derived { clause: Clause::new(unifier.resolve(store, heads)?, vec![]), ..*fact });
            }
        }
    }
    Ok(found)
}
