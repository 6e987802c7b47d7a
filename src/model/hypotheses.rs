//! Inverse entailment: the definite clauses that, with a theory, entail an example.
//!
//! Each of them subsumes the enlarged bottom set, and so does every clause that is more general. The search
//! therefore starts from bare heads, fills in one argument or adds one literal at a time, and drops a draft
//! once it no longer explains the example. Symbols come from the atoms that the draft is matched with.

use super::bottom::Refutand;
use super::demand::Prover;

use super::{Bounds, Terms};
use crate::logic::{
    Budget, Clause, Enumeration, Functor, Result, Store, Substitution, Symbol, TermId, VariantSet,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A constant says more than a variable does, so it makes a clause larger.
const CONSTANT_SIZE: usize = 2;

/// Narrows the search for a learner: smallest clauses first, each literal tied to an earlier one by a
/// variable, and terms only from the examples and the theory. A consistent clause is not extended.
pub struct Focus {
    /// Ground atoms that must not follow.
    pub negatives: Vec<TermId>,
    /// The predicates that may be defined.
    pub heads: Vec<Functor>,
    pub max_size: usize,
    /// The search ends after so many steps.
    pub max_steps: usize,
}

#[derive(Clone, Default)]
struct Draft {
    /// The head, and then the body.
    literals: Vec<TermId>,
    /// Variables that may yet be replaced, each with its depth. The last is next.
    holes: Vec<(TermId, usize)>,
    variables: Vec<TermId>,
    pool_used: usize,
    size: usize,
    /// The next hole must be or hold a variable of an earlier literal.
    needs_link: bool,
    is_tested: bool,
}

pub struct Hypotheses {
    prover: Prover,
    focus: Option<(Focus, Critic)>,
    max_body: usize,
    max_depth: usize,
    /// Drafts by body length or, with a focus, by size. Each list is a stack.
    agenda: BTreeMap<usize, Vec<Draft>>,
    pool: Vec<TermId>,
    seen: VariantSet,
    budget: Budget,
}

impl Hypotheses {
    /// `None` if the theory entails the example already, or a negative example.
    pub fn new(
        store: &mut Store,
        (theory, example): (&[Clause], &Clause),
        bounds: Bounds,
        max_body: usize,
        focus: Option<Focus>,
        budget: Budget,
    ) -> Result<Option<Self>> {
        let max_depth = if let Terms::ToDepth(depth) = bounds.terms { depth } else { usize::MAX };
        let mut refutand = Refutand::new(store, theory, example, bounds)?;
        if focus.is_some() {
            refutand.keep_to_its_terms(store)?;
        }
        let Some(model) = refutand.model(store)? else { return Ok(None) };
        model.database.universe.check_finite(&refutand.bounds)?;
        let mut critic = None;
        if let Some(focus) = &focus {
            critic = Critic::new(store, theory, example, &focus.negatives, refutand.bounds.clone())?;
            if critic.is_none() {
                return Ok(None);
            }
        }
        let prover = Prover::new(store, model, &refutand.clauses)?;
        let (focus, agenda, seen) = (focus.zip(critic), BTreeMap::new(), VariantSet::default());
        let mut search = Self { prover, focus, max_body, max_depth, agenda, pool: Vec::new(), seen, budget };
        search.add_literal(store, &Draft::default())?;
        Ok(Some(search))
    }

    fn add_literal(&mut self, store: &mut Store, draft: &Draft) -> Result<()> {
        let is_head = draft.literals.is_empty();
        for (predicate, relation) in self.prover.model.predicates.clone().into_iter().rev() {
            let is_allowed = match &self.focus {
                _ if is_private(store, predicate) => false,
                Some((focus, _)) if is_head => focus.heads.contains(&predicate),
                _ => is_head || self.prover.model.database.relations[relation].len() > 0,
            };
            if is_allowed {
                let needs_link = self.focus.is_some() && !is_head && predicate.arity > 0;
                let mut longer =
                    Draft { size: draft.size + 1, needs_link, is_tested: false, ..draft.clone() };
                let literal = self.open_term(store, &mut longer, predicate, 0)?;
                longer.literals.push(literal);
                self.offer_each_link(longer, predicate.arity as usize);
            }
        }
        Ok(())
    }

    fn fill_hole(
        &mut self,
        store: &mut Store,
        mut draft: Draft,
        (hole, depth): (TermId, usize),
    ) -> Result<()> {
        let filled = |store: &mut Store, mut draft: Draft, value| -> Result<Draft> {
            let mut theta = Substitution::default();
            theta.bind(hole, value);
            draft.literals = theta.apply(store, &draft.literals)?;
            Ok(Draft { is_tested: false, ..draft })
        };
        let mut symbols = FxHashSet::default();
        for value in self.prover.values(store, &draft.clause(), hole)?.into_iter().rev() {
            let symbol = store.functor(value).expect("a value is ground");
            let fits = if symbol.arity == 0 { !draft.needs_link } else { depth < self.max_depth };
            if fits && !is_private(store, symbol) && symbols.insert(symbol) {
                let mut deeper = draft.clone();
                deeper.size += if symbol.arity == 0 { CONSTANT_SIZE - 1 } else { 0 };
                let term = self.open_term(store, &mut deeper, symbol, depth + 1)?;
                self.offer_each_link(filled(store, deeper, term)?, symbol.arity as usize);
            }
        }
        for &variable in draft.variables.iter().rev() {
            self.budget.spend(8 * draft.size)?;
            self.offer(filled(store, Draft { needs_link: false, ..draft.clone() }, variable)?);
        }
        if !draft.needs_link {
            draft.variables.push(hole);
            self.offer(draft);
        }
        Ok(())
    }

    /// A term whose arguments are new holes of the draft.
    fn open_term(
        &mut self,
        store: &mut Store,
        draft: &mut Draft,
        symbol: Functor,
        depth: usize,
    ) -> Result<TermId> {
        let numbers = draft.pool_used..draft.pool_used + symbol.arity as usize;
        self.budget.spend(8 * (draft.size + numbers.len()))?;
        self.pool.resize_with(numbers.end.max(self.pool.len()), || store.fresh_var());
        (draft.pool_used, draft.size) = (numbers.end, draft.size + numbers.len());
        draft.holes.extend(self.pool[numbers.clone()].iter().rev().map(|&hole| (hole, depth)));
        Ok(store.build(symbol, &self.pool[numbers]))
    }

    /// If the draft needs a link, any of its last `holes` holes may hold it.
    fn offer_each_link(&mut self, draft: Draft, holes: usize) {
        for later in (1..holes).rev().filter(|_| draft.needs_link) {
            let (mut other, last) = (draft.clone(), draft.holes.len() - 1);
            other.holes.swap(last, last - later);
            self.offer(other);
        }
        self.offer(draft);
    }

    fn offer(&mut self, draft: Draft) {
        let rank = match &self.focus {
            Some((focus, _)) if draft.size > focus.max_size => return,
            Some(_) => draft.size,
            None => draft.literals.len(),
        };
        self.agenda.entry(rank).or_default().push(draft);
    }

    fn pop(&mut self) -> Option<Draft> {
        if self.focus.as_ref().is_some_and(|(focus, _)| self.budget.spent() > focus.max_steps) {
            return None;
        }
        let mut first = self.agenda.first_entry()?;
        let draft = first.get_mut().pop();
        if first.get().is_empty() {
            first.remove();
        }
        draft
    }
}

impl Enumeration for Hypotheses {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        while let Some(mut draft) = self.pop() {
            let checking = self.focus.as_mut().map_or(0, |(_, critic)| critic.0.take_work());
            self.budget.spend(64 + checking + self.prover.take_work())?;
            let clause = draft.clause();
            if (draft.holes.is_empty() && !self.seen.insert(store, &clause)?)
                || !(draft.is_tested || self.prover.proves(store, &clause)?)
            {
                continue;
            }
            draft.is_tested = true;
            if let Some(hole) = draft.holes.pop() {
                self.fill_hole(store, draft, hole)?;
                continue;
            }
            let is_wanted = match &mut self.focus {
                Some((_, critic)) => !critic.0.proves(store, &clause)?,
                None => true,
            };
            if clause.body.len() < self.max_body && !(is_wanted && self.focus.is_some()) {
                self.add_literal(store, &draft)?;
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

impl Draft {
    fn clause(&self) -> Clause {
        Clause::new(self.literals[..1].to_vec(), self.literals[1..].to_vec())
    }
}

/// Proves a goal when a negative example follows. It has a universe of its own, so that the terms of the
/// negative examples do not slow down the search for explanations.
struct Critic(Prover);

impl Critic {
    /// `None` if a negative example follows from the theory alone.
    fn new(
        store: &mut Store,
        theory: &[Clause],
        example: &Clause,
        negatives: &[TermId],
        bounds: Bounds,
    ) -> Result<Option<Self>> {
        let mut refutand = Refutand::new(store, theory, &Clause::default(), bounds)?;
        // A tautology brings in the example's predicate and terms.
        refutand
            .clauses
            .extend(example.literals().into_iter().map(|literal| Clause::new(vec![literal], vec![literal])));
        // The negative examples are facts of a twin predicate, so that one goal serves for all.
        let mut twins = FxHashMap::default();
        for &negative in negatives {
            let (predicate, args) =
                (store.functor(negative).expect("a literal is callable"), store.args(negative).to_vec());
            let twin = *twins.entry(predicate).or_insert_with(|| {
                let twin = store.twin(predicate);
                let columns: Vec<TermId> = args.iter().map(|_| store.fresh_var()).collect();
                refutand.clauses.push(Clause::new(
                    vec![],
                    vec![store.build(twin, &columns), store.build(predicate, &columns)],
                ));
                twin
            });
            refutand.clauses.push(Clause::new(vec![store.build(twin, &args)], vec![]));
        }
        refutand.keep_to_its_terms(store)?;
        refutand.model(store)?.map(|model| Prover::new(store, model, &refutand.clauses).map(Self)).transpose()
    }
}

/// A symbol that the user's clauses do not have.
fn is_private(store: &Store, symbol: Functor) -> bool {
    matches!(store.symbol(symbol.name), Symbol::Skolem(_))
}
