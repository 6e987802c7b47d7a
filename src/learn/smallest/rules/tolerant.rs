//! The cheapest set of rules, where a rule may cover negatives and a positive may be left uncovered.
//!
//! Every rule whose positives are worth more than its literals goes into a pool. If they all fit, the
//! cheapest selection from the pool is the answer. Once the pool is full nothing can be proved. From then on
//! only rules are wanted that might add to the best selection, or replace one of its rules.

use super::agenda::Agenda;
use super::exact_selection::{Choice, ExactSelection};
use super::literals::Literals;
use super::pool::Pool;
use super::selection::{LocalSearch, Selection};
use super::wanted::{LITERAL, Priced, Rule, Wanted};
use crate::learn::Host;
use crate::learn::smallest::pace::{BATCH_WORK, Progress};
use crate::learn::smallest::task::{Program, Task};
use crate::logic::Result;

/// The search for rules does this many times the work of the local search.
const SEARCH_SHARE: usize = 4;
/// A pool that is too large to solve exactly gets local searches of growing length, up to this one.
const LAST_BUDGET: usize = 1024 * BATCH_WORK;

pub struct Tolerant {
    agenda: Agenda,
    wanted: Wanted,
    pool: Pool,
    best: Selection,
    has_dropped_rules: bool,
    /// No selection from the pool costs less than the best.
    is_solved: bool,
    /// Nothing has been given up or banned.
    is_exact: bool,
    /// The work that the local search has earned by the work of the search for rules. It may be in debt.
    credit: isize,
    moves: usize,
    final_budget: usize,
}

impl Tolerant {
    pub fn new(task: &Task) -> Self {
        let all = |count, price| (0..count).map(|example| Priced { example, price }).collect();
        let wanted = Wanted {
            positives: all(task.positives.len(), task.error_cost as i64 * LITERAL),
            negatives: all(task.negatives.len(), 0),
            slack: -LITERAL,
            tolerant: true,
            ..Wanted::default()
        };
        Self {
            agenda: Agenda::new(task),
            wanted,
            pool: Pool::default(),
            best: Selection::new(task, &[], Vec::new()),
            has_dropped_rules: false,
            is_solved: false,
            is_exact: true,
            credit: 0,
            moves: 0,
            final_budget: BATCH_WORK,
        }
    }

    pub fn step(&mut self, task: &mut Task, host: &mut dyn Host, literals: &Literals) -> Result<Progress> {
        self.wanted.max_size = task.max_clause_size();
        if self.is_solved {
            return Ok(Progress::Finished { is_exhaustive: self.is_exact && !self.has_dropped_rules });
        } else if self.agenda.is_finished() {
            return self.conclude(task);
        }
        let (findings, work) = self.agenda.step(task, host, literals, &self.wanted)?;
        self.credit += (work / SEARCH_SHARE) as isize;
        let selection_work = self.add_rules(task, findings.into_iter().flat_map(|finding| finding.rules))?;
        Ok(Progress::Working(work + selection_work))
    }

    /// Gives the work done.
    pub fn add_rules(&mut self, task: &mut Task, rules: impl IntoIterator<Item = Rule>) -> Result<usize> {
        for rule in rules {
            if rule.negatives.count() * task.error_cost + rule.size() <= task.cost_limit() {
                self.pool.add(rule);
            }
        }
        let work = if self.credit >= 0 || self.pool.is_full() {
            self.select(task, self.credit.max(0) as usize)?
        } else {
            0
        };
        self.credit -= work as isize;
        if self.pool.is_full() {
            self.has_dropped_rules = true;
            self.set_prices(task);
            let wanted = &self.wanted;
            let surplus =
                |rule: &Rule| wanted.earned(&rule.positives, &rule.negatives) - rule.size() as i64 * LITERAL;
            self.wanted.slack = -self.pool.shrink(&self.best.rules, surplus).min(0);
            self.best = Selection::new(task, &self.pool.rules, (0..self.best.rules.len()).collect());
        }
        Ok(work)
    }

    /// Gives up the rules of a program that Prolog did not run as expected.
    pub fn ban(&mut self, task: &Task, program: &Program) {
        self.wanted.ban(task, program);
        (self.is_solved, self.is_exact) = (false, false);
        let rules = std::mem::take(&mut self.pool).rules;
        rules
            .into_iter()
            .filter(|rule| !self.wanted.banned.contains(&rule.clause))
            .for_each(|rule| _ = self.pool.add(rule));
        self.best = Selection::new(task, &[], Vec::new());
        self.agenda.outdate();
    }

    fn select(&mut self, task: &mut Task, budget: usize) -> Result<usize> {
        let mut search = LocalSearch { task, pool: &self.pool.rules, moves: self.moves, work: 0 };
        let best = search.improve(Selection::new(task, &self.pool.rules, self.best.rules.clone()), budget)?;
        let work = search.work;
        self.moves = search.moves;
        self.adopt(task, best);
        Ok(work)
    }

    fn adopt(&mut self, task: &mut Task, selection: Selection) {
        if selection.cost < self.best.cost {
            self.best = selection;
            task.propose(self.best.program(task, &self.pool.rules));
            if self.has_dropped_rules {
                self.set_prices(task);
            }
        }
    }

    /// An example that the best selection leaves alone has its full price. One that a single rule covers has
    /// its share of what would be saved if that rule were replaced.
    fn set_prices(&mut self, task: &Task) {
        let (full, rules) = (task.error_cost as i64 * LITERAL, &self.pool.rules);
        for (examples, covered) in [
            (&mut self.wanted.positives, &self.best.positives),
            (&mut self.wanted.negatives, &self.best.negatives),
        ] {
            examples
                .iter_mut()
                .for_each(|priced| priced.price = if covered.contains(priced.example) { 0 } else { full });
        }
        for &number in &self.best.rules {
            let others = self.best.rules.iter().copied().filter(|&other| other != number);
            let (rule, others) = (&rules[number], Selection::new(task, rules, others.collect()));
            let positives = rule.positives.difference(&others.positives);
            let negatives = rule.negatives.difference(&others.negatives);
            let saving = rule.size() as i64 * LITERAL + negatives.count() as i64 * full;
            let share = saving / positives.count().max(1) as i64;
            positives.members().for_each(|example| self.wanted.positives[example].price = share);
            negatives.members().for_each(|example| self.wanted.negatives[example].price = full / 2);
        }
        self.agenda.outdate();
    }

    /// Every wanted rule has been found.
    fn conclude(&mut self, task: &mut Task) -> Result<Progress> {
        let work = self.select(task, self.final_budget)?;
        if !task.proposals.is_empty() || !self.agenda.is_finished() {
            return Ok(Progress::Working(work));
        }
        let choice = |rule: &Rule| Choice {
            positives: rule.positives.clone(),
            negatives: rule.negatives.clone(),
            size: rule.size(),
        };
        let problem = ExactSelection {
            choices: self.pool.rules.iter().map(choice).collect(),
            positives: task.positives.len(),
            negatives: task.negatives.len(),
            error_cost: task.error_cost,
            max_rules: task.bias.bounds.max_clauses,
            below: task.cost(&task.best),
            budget: 64 * self.final_budget,
        };
        self.final_budget = self.final_budget.saturating_mul(4);
        let Some(solution) = problem.solve()? else {
            let may_improve = self.final_budget <= LAST_BUDGET;
            return Ok(if may_improve {
                Progress::Working(work)
            } else {
                Progress::Finished { is_exhaustive: false }
            });
        };
        if let Some(chosen) = solution.chosen {
            self.adopt(task, Selection::new(task, &self.pool.rules, chosen));
        }
        self.is_solved = !solution.is_cut && self.agenda.is_finished();
        self.is_exact &= !self.agenda.gave_up;
        Ok(Progress::Working(work + solution.work))
    }
}
