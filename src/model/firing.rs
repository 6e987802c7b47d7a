//! The three kinds of task in a fixpoint: asking the host about calls, matching compound arguments, and firing
//! rules. Each takes the rows that it has not seen, and adds what follows from them.

use super::database::{Database, UNIVERSE};
use super::relation::Staged;
use super::rule::{Atom, Filter, Rule};
use super::universe::{Bounds, Terms};
use super::{Join, Key, Relation, Sink};
use crate::logic::{Budget, Result, Store, Substitution, Symbol, TermId};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// How many more steps a model may take after recursion has been seen to build deeper and deeper terms.
const GROWTH_STEPS: usize = 16_000_000;
pub const STEPS_PER_JOIN: usize = 32;
/// Going to the host and back takes about as long as this many steps, and each question adds some more.
const STEPS_PER_CALL: usize = 400;
const STEPS_PER_QUESTION: usize = 32;
const QUESTIONS_PER_CALL: usize = 10_000;

/// Stops the computation of a model that is probably infinite. Steps are free until recursion is seen to make new
/// terms, and are limited from then on.
pub struct Growth {
    safe_depth: usize,
    safe_rounds: usize,
    may_be_endless: bool,
    budget: Budget,
}

impl Growth {
    /// Recursion has begun to make new terms once one is deeper than `safe_depth`, or once calls have computed new
    /// values in more than `safe_rounds` rounds.
    pub fn new(safe_depth: usize, safe_rounds: usize) -> Self {
        let advice = "the model is still growing and may be infinite: set the option depth(D), or max_atoms(N) \
                      if it grows by arithmetic";
        Self { safe_depth, safe_rounds, may_be_endless: false, budget: Budget::new(GROWTH_STEPS, advice) }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.budget.spend(if self.may_be_endless { steps } else { 0 })
    }
}

/// The task of sending each row of the relation `questions` to the host, as the inputs of a call. The true
/// instances of the call go to the relation `answers`.
pub struct Questions {
    pub questions: usize,
    pub answers: usize,
    pub seen: u32,
}

pub fn ask_new_rows(
    store: &mut Store,
    database: &mut Database,
    task: &mut Questions,
    growth: &mut Growth,
) -> Result<()> {
    let (questions, table) = (&database.relations[task.questions], database.call_tables.table(task.answers));
    let rows =
        (std::mem::replace(&mut task.seen, questions.len())..questions.len()).map(|row| questions.row(row));
    let rows: Vec<Key> = rows.filter(|row| table.asked.insert(row)).map(Key::from).collect();
    let (call, old_terms, mut has_new_values) = (table.predicate, store.term_count(), false);
    for chunk in rows.chunks(QUESTIONS_PER_CALL) {
        let steps = STEPS_PER_CALL + STEPS_PER_QUESTION * chunk.len();
        growth.spend(steps)?;
        database.work += steps;
        let Database { calls, universe, relations, bounds, .. } = database;
        let terms = |store: &mut Store| {
            universe.fill(store, &mut relations[UNIVERSE], bounds, 0)?;
            Ok(relations[UNIVERSE].cells().to_vec())
        };
        for answer in calls.answers(store, call, &Vec::from_iter(chunk.iter().map(Key::as_slice)), terms)? {
            let outputs = &store.args(answer)[chunk[0].len()..];
            // A bound on terms does not apply to the numbers that arithmetic gives.
            let is_within =
                |&output: &TermId| store.depth(output) == 0 || database.bounds.admit(store, output);
            // A value that is computed from inputs may lead to a written term without being one.
            let is_intermediate = !chunk[0].is_empty() && matches!(database.bounds.terms, Terms::Among(_));
            if is_intermediate || outputs.iter().all(is_within) {
                has_new_values |= outputs.iter().any(|output| output.index() >= old_terms);
                // Numbers that keep growing take ever longer to compute, so their length is charged.
                let digits = |&output: &TermId| match store.as_symbol(output) {
                    Some(Symbol::BigNumber(text)) => text.len(),
                    _ => 0,
                };
                growth.spend(outputs.iter().map(digits).sum())?;
                database.insert(&Atom::new(task.answers, store.args(answer)))?;
            }
        }
    }
    growth.safe_rounds = growth.safe_rounds.saturating_sub(usize::from(has_new_values));
    growth.may_be_endless |= growth.safe_rounds == 0;
    Ok(())
}

pub fn match_new_rows(store: &Store, database: &mut Database, filter: &mut Filter) -> Result<()> {
    let (mut theta, end) = (Substitution::default(), database.relations[filter.pattern.relation].len());
    'rows: for row in std::mem::replace(&mut filter.seen, end)..end {
        theta.undo(0);
        database.work += 1;
        for (&pattern, &value) in
            filter.pattern.args.iter().zip(database.relations[filter.pattern.relation].row(row))
        {
            if !theta.matches(store, pattern, value)? {
                continue 'rows;
            }
        }
        let args = filter.matches.args.iter().filter_map(|&variable| theta.get(variable)).collect();
        database.insert(&Atom { relation: filter.matches.relation, args })?;
    }
    Ok(())
}

/// Fires a rule on every combination of rows that it has not seen. For each premise, this joins its new rows with
/// the old rows of the premises before it, and with all the rows of those after it.
pub fn fire(store: &mut Store, database: &mut Database, rule: &mut Rule, growth: &mut Growth) -> Result<()> {
    let mut ends = SmallVec::<[u32; 8]>::new();
    for premise in &rule.premises {
        let end = match premise.nesting {
            Some(nesting) => database.fill_universe(store, nesting)?,
            None => database.relations[premise.relation].len(),
        };
        if end == 0 {
            return Ok(());
        }
        ends.push(end);
    }
    let bound: SmallVec<[bool; 16]> = rule.registers.iter().map(|&value| value != TermId::NONE).collect();
    for (index, premise) in rule.premises.iter().enumerate() {
        if premise.seen < ends[index] {
            let rows = |other: usize| match other.cmp(&index) {
                std::cmp::Ordering::Less => 0..rule.premises[other].seen,
                std::cmp::Ordering::Equal => premise.seen..ends[index],
                std::cmp::Ordering::Greater => 0..ends[other],
            };
            let join = Join::plan(&rule.goals(index, rows)?, &bound, &rule.wanted, &mut database.relations)?;
            database.work += STEPS_PER_JOIN + (ends[index] - premise.seen) as usize;
            derive(store, database, rule, &join, growth)?;
        }
        // The later joins would need an old row of this premise.
        if premise.seen == 0 {
            break;
        }
    }
    rule.premises.iter_mut().zip(ends).for_each(|(premise, end)| premise.seen = end);
    Ok(())
}

/// Runs one join of a rule's body, and adds the heads to the rule's relation.
fn derive(
    store: &mut Store,
    database: &mut Database,
    rule: &Rule,
    join: &Join,
    growth: &mut Growth,
) -> Result<()> {
    let staged = database.relations[rule.target].stage();
    let (values, row) = (Vec::new(), Key::from_elem(TermId::NONE, rule.head.len()));
    let (target, row_cost) = (&database.relations[rule.target], database.row_cost(rule.target));
    let (bounds, cost, work, outcome) = (&database.bounds, &mut database.cost, &mut database.work, Ok(()));
    let mut sink = Conclusions {
        store,
        rule,
        target,
        staged,
        bounds,
        cost,
        row_cost,
        work,
        growth,
        values,
        row,
        outcome,
    };
    let ran = join.run(&database.relations, &mut rule.registers.clone(), &mut Vec::new(), &mut sink);
    let Conclusions { staged, outcome, .. } = sink;
    ran.and(outcome).and(database.relations[rule.target].commit(staged))
}

/// Adds the head of a rule for each solution of its body.
struct Conclusions<'a> {
    store: &'a mut Store,
    rule: &'a Rule,
    target: &'a Relation,
    staged: Staged,
    bounds: &'a Bounds,
    cost: &'a mut usize,
    row_cost: usize,
    work: &'a mut usize,
    growth: &'a mut Growth,
    /// The registers of the current solution, with the head's compound terms built.
    values: Vec<TermId>,
    row: Key,
    /// The error that stopped the join, if one did.
    outcome: Result<()>,
}

impl Conclusions<'_> {
    #[inline]
    fn conclude(&mut self, registers: &[TermId]) -> Result<()> {
        *self.work += 1;
        if self.growth.may_be_endless {
            self.growth.spend(4)?;
        }
        let has_builds = !self.rule.builds.is_empty();
        if has_builds && !self.build_terms(registers)? {
            return Ok(());
        }
        let registers = if has_builds { &self.values } else { registers };
        for (cell, &register) in self.row.iter_mut().zip(&self.rule.head) {
            *cell = registers[register as usize];
        }
        if self.staged.insert(self.target, &self.row)? {
            *self.cost += self.row_cost;
            return self.bounds.check(*self.cost, "model");
        }
        Ok(())
    }

    /// Fills `values`. False if a term of the head is out of bounds.
    fn build_terms(&mut self, registers: &[TermId]) -> Result<bool> {
        registers.clone_into(&mut self.values);
        for (register, functor, parts) in &self.rule.builds {
            self.growth.spend(16)?;
            let args: Key = parts.iter().map(|&part| self.values[part as usize]).collect();
            let (mark, old_terms) = (self.store.mark(), self.store.term_count());
            let term = self.store.build(*functor, &args);
            if !self.bounds.admit(self.store, term) {
                self.store.release(mark);
                return Ok(false);
            }
            *self.cost += self.bounds.term_cost() * (self.store.term_count() - old_terms);
            self.growth.may_be_endless |= self.store.depth(term) as usize > self.growth.safe_depth;
            self.values[*register as usize] = term;
        }
        Ok(true)
    }
}

impl Sink for Conclusions<'_> {
    #[inline]
    fn found(&mut self, registers: &[TermId]) -> ControlFlow<()> {
        // A ground head needs only one solution.
        match self.conclude(registers) {
            Ok(()) if !self.rule.wanted.is_empty() => return ControlFlow::Continue(()),
            outcome => self.outcome = outcome,
        }
        ControlFlow::Break(())
    }
}
