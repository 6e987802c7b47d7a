//! Inverse entailment: the definite clauses that, with a theory, entail an example.
//!
//! If a clause explains the example, so does every more general clause. The search therefore starts from the most
//! general heads, and abandons a clause as soon as it no longer explains the example. It specialises a clause by
//! adding a literal whose arguments are *holes*, or by filling one hole. Until then a hole acts as a variable that
//! occurs once. It is filled with a variable of the clause, with a new variable, or with the outermost symbol of a
//! value that it takes in the proof.
//!
//! `inverse_entailment/4` gives all the hypotheses. The method for recursive programs adds [`Restrictions`].

use super::bottom::NegatedExample;
use super::herbrand::Model;
use super::prover::Prover;
use super::universe::{Bounds, Terms, Universe, infinite_universe};
use crate::logic::{
    Budget, Clause, Enumeration, Functor, Result, Store, Substitution, Symbol, TermId, ThenError, Theory,
    VariablePool, VariantSet,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The size of a constant. A variable has size 1, so clauses with variables are tried first.
const CONSTANT_SIZE: usize = 2;

/// Restricts the search for a learner. The smallest clauses then come first, and each body literal shares a
/// variable with an earlier literal. A clause is an answer only if it proves no negative example, and an answer is
/// not specialised further.
pub struct Restrictions {
    /// Ground atoms that must not follow.
    pub negatives: Vec<TermId>,
    /// The predicates that may be defined.
    pub heads: Vec<Functor>,
    pub max_size: usize,
    /// The search ends after so many steps.
    pub max_steps: usize,
}

/// A clause under construction.
#[derive(Clone, Default)]
struct PartialClause {
    /// The head, and then the body.
    literals: Vec<TermId>,
    /// The holes, each with its depth inside an argument. The last is filled next.
    holes: Vec<(TermId, usize)>,
    /// The variables that holes have been filled with.
    variables: Vec<TermId>,
    /// How many variables it has taken from the search's pool.
    pool_used: usize,
    /// The number of its symbols, holes and variables, where a constant counts [`CONSTANT_SIZE`].
    size: usize,
    /// The next hole must be or hold a variable of an earlier literal.
    needs_link: bool,
    /// The clause is known to explain the example.
    is_tested: bool,
}

pub struct Hypotheses {
    prover: Prover,
    restrictions: Option<Restrictions>,
    /// With restrictions, tests whether a clause proves a negative example.
    negatives: Option<Prover>,
    max_body: usize,
    max_depth: usize,
    /// Whether clauses of one length come in order of size. Otherwise the search is depth first, and takes less
    /// memory.
    is_by_size: bool,
    /// Partial clauses by length and size. With restrictions, only size counts. Each list is a stack.
    agenda: BTreeMap<(usize, usize), Vec<PartialClause>>,
    pool: VariablePool,
    seen: VariantSet,
    budget: Budget,
}

impl Hypotheses {
    /// `None` if the theory entails the example already, or a negative example. If the universe is infinite, the
    /// hypotheses are those that explain the example through the written terms, and an error follows them.
    pub fn new(
        store: &mut Store,
        (theory, example): (&Theory, &Clause),
        bounds: Bounds,
        max_body: usize,
        restrictions: Option<Restrictions>,
        budget: Budget,
    ) -> Result<Option<ThenError<Self>>> {
        let max_depth = if let Terms::ToDepth(depth) = bounds.terms { depth } else { usize::MAX };
        let mut negated = NegatedExample::new(store, theory, example, bounds)?;
        let mut error = None;
        if !Universe::of(store, &negated.theory.clauses)?.is_finite(&negated.bounds) {
            (negated.bounds.terms, error) = (Terms::Written, Some(infinite_universe()));
        }
        let Some(model) = negated.model(store)? else { return Ok(None) };
        negated.check_learnable(store)?;
        let mut negatives = None;
        if let Some(restrictions) = &restrictions {
            negatives =
                negatives_prover(store, theory, example, &restrictions.negatives, negated.bounds.clone())?;
            if negatives.is_none() {
                return Ok(None);
            }
        }
        let prover = Prover::new(store, model, &negated.theory.clauses)?;
        let is_by_size = matches!(negated.bounds.terms, Terms::Written);
        let (agenda, pool, seen) = Default::default();
        let mut search = Self {
            prover,
            restrictions,
            negatives,
            max_body,
            max_depth,
            is_by_size,
            agenda,
            pool,
            seen,
            budget,
        };
        search.add_literal(store, &PartialClause::default())?;
        Ok(Some(ThenError(search, error)))
    }

    /// Queues the clause with each literal that can be added to it. The first literal is the head.
    fn add_literal(&mut self, store: &mut Store, partial: &PartialClause) -> Result<()> {
        let is_head = partial.literals.is_empty();
        for (predicate, relation) in self.prover.model.predicates.clone().into_iter().rev() {
            let is_allowed = match &self.restrictions {
                _ if is_skolem(store, predicate) => false,
                _ if is_head && self.prover.model.database.calls.depend_on(predicate) => false,
                Some(restrictions) if is_head => restrictions.heads.contains(&predicate),
                _ => is_head || self.prover.model.database.relations[relation].len() > 0,
            };
            if is_allowed {
                let needs_link = self.restrictions.is_some() && !is_head && predicate.arity > 0;
                let mut longer =
                    PartialClause { size: partial.size + 1, needs_link, is_tested: false, ..partial.clone() };
                let literal = self.term_with_holes(store, &mut longer, predicate, 0)?;
                longer.literals.push(literal);
                self.queue_each_link(longer, predicate.arity as usize);
            }
        }
        Ok(())
    }

    /// Queues the clause with each way to fill a hole.
    fn fill_hole(
        &mut self,
        store: &mut Store,
        mut partial: PartialClause,
        (hole, depth): (TermId, usize),
    ) -> Result<()> {
        let filled = |store: &mut Store, mut partial: PartialClause, value| -> Result<PartialClause> {
            let mut theta = Substitution::default();
            theta.bind(hole, value);
            partial.literals = theta.apply(store, &partial.literals)?;
            Ok(PartialClause { is_tested: false, ..partial })
        };
        let mut symbols = FxHashSet::default();
        for value in self.prover.values(store, &partial.clause(), hole)?.into_iter().rev() {
            let symbol = store.functor(value).expect("a value is ground");
            let fits = if symbol.arity == 0 { !partial.needs_link } else { depth < self.max_depth };
            if fits && !is_skolem(store, symbol) && symbols.insert(symbol) {
                let mut deeper = partial.clone();
                deeper.size += if symbol.arity == 0 { CONSTANT_SIZE - 1 } else { 0 };
                let term = self.term_with_holes(store, &mut deeper, symbol, depth + 1)?;
                self.queue_each_link(filled(store, deeper, term)?, symbol.arity as usize);
            }
        }
        for &variable in partial.variables.iter().rev() {
            self.budget.spend(8 * partial.size)?;
            self.queue(filled(store, PartialClause { needs_link: false, ..partial.clone() }, variable)?);
        }
        if !partial.needs_link {
            partial.variables.push(hole);
            self.queue(partial);
        }
        Ok(())
    }

    /// A term whose arguments are new holes of the clause.
    fn term_with_holes(
        &mut self,
        store: &mut Store,
        partial: &mut PartialClause,
        symbol: Functor,
        depth: usize,
    ) -> Result<TermId> {
        let holes: Vec<_> =
            (0..symbol.arity).map(|_| self.pool.take(store, &mut partial.pool_used)).collect();
        partial.size += holes.len();
        self.budget.spend(8 * partial.size)?;
        partial.holes.extend(holes.iter().rev().map(|&hole| (hole, depth)));
        Ok(store.build(symbol, &holes))
    }

    /// Queues the clause. If it must share a variable with an earlier literal, it is queued once for each of
    /// its last `holes` holes, with that hole as the one to share it.
    fn queue_each_link(&mut self, partial: PartialClause, holes: usize) {
        for later in (1..holes).rev().filter(|_| partial.needs_link) {
            let (mut other, last) = (partial.clone(), partial.holes.len() - 1);
            other.holes.swap(last, last - later);
            self.queue(other);
        }
        self.queue(partial);
    }

    fn queue(&mut self, partial: PartialClause) {
        let rank = match &self.restrictions {
            Some(restrictions) if partial.size > restrictions.max_size => return,
            Some(_) => (0, partial.size),
            None => (partial.literals.len(), if self.is_by_size { partial.size } else { 0 }),
        };
        self.agenda.entry(rank).or_default().push(partial);
    }

    fn pop(&mut self) -> Option<PartialClause> {
        if self.restrictions.as_ref().is_some_and(|limits| self.budget.spent() > limits.max_steps) {
            return None;
        }
        let mut first = self.agenda.first_entry()?;
        let partial = first.get_mut().pop();
        if first.get().is_empty() {
            first.remove();
        }
        partial
    }
}

impl Enumeration for Hypotheses {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        while let Some(mut partial) = self.pop() {
            self.budget
                .spend(64 + self.prover.take_work() + self.negatives.as_mut().map_or(0, Prover::take_work))?;
            let clause = partial.clause();
            if (partial.holes.is_empty() && !self.seen.insert(store, &clause)?)
                || !(partial.is_tested || self.prover.proves(store, &clause)?)
            {
                continue;
            }
            partial.is_tested = true;
            if let Some(hole) = partial.holes.pop() {
                self.fill_hole(store, partial, hole)?;
                continue;
            }
            let is_wanted =
                !self.negatives.as_mut().map_or(Ok(false), |negatives| negatives.proves(store, &clause))?;
            if clause.body.len() < self.max_body && !(is_wanted && self.restrictions.is_some()) {
                self.add_literal(store, &partial)?;
            }
            if is_wanted {
                return Ok(Some(clause));
            }
        }
        Ok(None)
    }

    fn is_done(&self) -> bool {
        self.agenda.is_empty()
    }
}

impl PartialClause {
    fn clause(&self) -> Clause {
        Clause::new(self.literals[..1].to_vec(), self.literals[1..].to_vec())
    }
}

/// A prover that tests whether a clause makes a negative example true. `None` if the theory alone does. It has a
/// universe of its own, so that the terms of the negative examples do not slow down the search for explanations.
fn negatives_prover(
    store: &mut Store,
    theory: &Theory,
    example: &Clause,
    negatives: &[TermId],
    bounds: Bounds,
) -> Result<Option<Prover>> {
    let mut theory = theory.clone();
    // Tautologies add the example's predicates and terms to the language without making anything true.
    let tautology = |literal| Clause::new(vec![literal], vec![literal]);
    theory.clauses.extend(example.literals().into_iter().map(tautology));
    // The negative examples become facts of a new predicate, so that one goal tests them all.
    let mut renamed = FxHashMap::default();
    for &negative in negatives {
        let predicate = store.predicate(negative);
        let fresh = *renamed.entry(predicate).or_insert_with(|| {
            let fresh = store.fresh_functor(predicate);
            let columns: Vec<TermId> = (0..predicate.arity).map(|_| store.fresh_var()).collect();
            theory
                .clauses
                .push(Clause::goal(&[store.build(fresh, &columns), store.build(predicate, &columns)]));
            fresh
        });
        theory.clauses.push(Clause::fact(store.with_functor(negative, fresh)));
    }
    Model::least(store, &theory, bounds)?.map(|model| Prover::new(store, model, &theory.clauses)).transpose()
}

/// Whether a symbol is a Skolem constant, which must not appear in a hypothesis.
fn is_skolem(store: &Store, symbol: Functor) -> bool {
    matches!(store.symbol(symbol.name), Symbol::Skolem(_))
}
