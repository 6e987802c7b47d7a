//! Inverse entailment: the definite clauses that, with a theory, entail an example.
//!
//! Each of them subsumes the enlarged bottom set, and so does every clause that is more general. The search
//! therefore starts from bare heads, fills in one argument or adds one literal at a time, and drops a draft
//! once it no longer explains the example. Symbols come from the atoms that the draft is matched with.

use super::bottom::Refutand;
use super::demand::Prover;
use super::fixpoint::FALSE;
use super::{Bounds, Terms};
use crate::logic::{
    Budget, Clause, Enumeration, Functor, Result, Store, Substitution, Symbol, TermId, VariantSet,
};
use rustc_hash::FxHashSet;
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
    /// The search ends after so many drafts.
    pub max_drafts: usize,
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
    /// With the relation that has a row when a negative example follows.
    focus: Option<(Focus, usize)>,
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
        let violation = focus.as_ref().map(|focus| refutand.watch(store, &focus.negatives)).transpose()?;
        let Some(model) = refutand.model(store)? else { return Ok(None) };
        model.database.universe.check_finite(&refutand.bounds)?;
        let violation = violation.map(|clause| model.atoms_of(store, &clause).0.relation);
        if violation.is_some_and(|relation| model.database.relations[relation].len() > 0) {
            return Ok(None);
        }
        let prover = Prover::new(store, model, &refutand.clauses)?;
        let (focus, agenda, seen) = (focus.zip(violation), BTreeMap::new(), VariantSet::default());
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
        if let Some((focus, _)) = &mut self.focus {
            focus.max_drafts = focus.max_drafts.checked_sub(1)?;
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
            self.budget.spend(64 + std::mem::take(&mut self.prover.model.database.work))?;
            let clause = draft.clause();
            if (draft.holes.is_empty() && !self.seen.insert(store, &clause)?)
                || !(draft.is_tested || self.prover.proves(store, &clause, FALSE)?)
            {
                continue;
            }
            draft.is_tested = true;
            if let Some(hole) = draft.holes.pop() {
                self.fill_hole(store, draft, hole)?;
                continue;
            }
            let is_wanted = match self.focus {
                Some((_, violation)) => !self.prover.proves(store, &clause, violation)?,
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

impl Refutand {
    /// Keeps to the ground terms at hand, and gives a fact that follows when one of `negatives` does.
    fn watch(&mut self, store: &mut Store, negatives: &[TermId]) -> Result<Clause> {
        let violation = store.fresh_skolem();
        let mut twins: Vec<(Functor, Functor)> = Vec::new();
        for &negative in negatives {
            let (predicate, args) =
                (store.functor(negative).expect("it is callable"), store.args(negative).to_vec());
            if twins.iter().all(|&(known, _)| known != predicate) {
                let name = store.fresh_skolem();
                let twin = Functor { name: store.functor(name).expect("it is a constant").name, ..predicate };
                let columns: Vec<TermId> = args.iter().map(|_| store.fresh_var()).collect();
                let body = vec![store.build(twin, &columns), store.build(predicate, &columns)];
                self.clauses.push(Clause::new(vec![violation], body));
                twins.push((predicate, twin));
            }
            let twin = twins.iter().find(|&&(known, _)| known == predicate).expect("it was just added").1;
            self.clauses.push(Clause::new(vec![store.build(twin, &args)], vec![]));
        }
        // Gives the violation a relation even when there is no negative example.
        self.clauses.push(Clause::new(vec![violation], vec![violation]));
        let literals = self.clauses.iter().flat_map(Clause::literals);
        let arguments: Vec<TermId> = literals.flat_map(|literal| store.args(literal).to_vec()).collect();
        let ground = store.subterms(&arguments)?.into_iter().filter(|&term| store.is_ground(term));
        self.bounds.terms = Terms::Among(ground.collect());
        Ok(Clause::new(vec![violation], vec![]))
    }
}

/// A symbol that the user's clauses do not have.
fn is_private(store: &Store, symbol: Functor) -> bool {
    matches!(store.symbol(symbol.name), Symbol::Skolem(_))
}
