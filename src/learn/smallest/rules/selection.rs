//! Chooses a good program from a pool of rules that may cover negatives, by local search. It proves nothing,
//! but it is quick, and its result is the first bound for the exact search.

use super::criteria::Rule;
use crate::learn::Bits;
use crate::learn::constraints::Clause;
use crate::learn::smallest::task::{Program, Task};
use crate::logic::{Result, poll_now};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Some rules of a pool, by number, and what they cover together.
#[derive(Clone)]
pub struct Selection {
    pub rules: Vec<usize>,
    pub positives: Bits,
    pub negatives: Bits,
    pub cost: usize,
}

impl Selection {
    pub fn new(task: &Task, pool: &[Rule], rules: Vec<usize>) -> Self {
        let (mut positives, mut negatives) =
            (Bits::of(task.positives.len(), []), Bits::of(task.negatives.len(), []));
        for &rule in &rules {
            positives.union_with(&pool[rule].positives);
            negatives.union_with(&pool[rule].negatives);
        }
        let errors = task.positives.len() - positives.count() + negatives.count();
        let cost = errors * task.error_cost + rules.iter().map(|&rule| pool[rule].size()).sum::<usize>();
        Self { rules, positives, negatives, cost }
    }

    pub fn program(&self, task: &Task, pool: &[Rule]) -> Program {
        let clauses: Vec<Clause> = self.rules.iter().map(|&rule| pool[rule].clause.clone()).collect();
        let errors = task.positives.len() - self.positives.count() + self.negatives.count();
        Program { clauses, errors, ..Program::default() }
    }

    fn with(&self, task: &Task, pool: &[Rule], rule: usize) -> Self {
        Self::new(task, pool, self.rules.iter().copied().chain([rule]).collect())
    }

    pub fn without(&self, task: &Task, pool: &[Rule], rule: usize) -> Self {
        Self::new(task, pool, self.rules.iter().copied().filter(|&other| other != rule).collect())
    }
}

pub struct LocalSearch<'a> {
    pub task: &'a Task,
    pub pool: &'a [Rule],
    /// The number of random choices so far. The next is a hash of it, so a search is repeatable.
    pub moves: usize,
    pub work: usize,
}

impl LocalSearch<'_> {
    /// Again and again, takes out up to three rules at random and adds the best others, until `budget` is
    /// spent.
    pub fn improve(&mut self, start: Selection, budget: usize) -> Result<Selection> {
        let (task, pool) = (self.task, self.pool);
        let mut best = self.descend(start, &[])?;
        let mut current = best.clone();
        while self.work < budget && !current.rules.is_empty() {
            let (mut ruined, mut removed) = (current.clone(), Vec::new());
            for _ in 0..=self.random(current.rules.len().min(3)) {
                removed.push(ruined.rules[self.random(ruined.rules.len())]);
                ruined = ruined.without(task, pool, removed[removed.len() - 1]);
            }
            let detour = self.descend(ruined, &removed)?;
            let next = self.descend(detour, &[])?;
            // A slightly worse selection is taken too, or the search would stay in one place.
            if next.cost <= best.cost + 2 * task.error_cost {
                current = next;
            }
            if current.cost < best.cost {
                best = current.clone();
            }
        }
        Ok(best)
    }

    fn random(&mut self, count: usize) -> usize {
        self.moves += 1;
        (FxBuildHasher.hash_one(FxBuildHasher.hash_one(self.moves) >> 20) >> 20) as usize % count
    }

    /// Drops and adds single rules while that lowers the cost. The rules of `barred` are not added.
    fn descend(&mut self, mut selection: Selection, barred: &[usize]) -> Result<Selection> {
        let (task, pool) = (self.task, self.pool);
        loop {
            poll_now()?;
            let words = selection.positives.0.len() + selection.negatives.0.len();
            self.work += 100 + (pool.len() + selection.rules.len().pow(2)) * (4 + words) / 8;
            let smaller = selection.rules.iter().map(|&rule| selection.without(task, pool, rule));
            let smaller = smaller.filter(|smaller| smaller.cost <= selection.cost);
            if let Some(smaller) = smaller.min_by_key(|smaller| smaller.cost) {
                selection = smaller;
            } else if let Some(rule) = self.best_addition(&selection, barred) {
                selection = selection.with(task, pool, rule);
            } else {
                return Ok(selection);
            }
        }
    }

    fn best_addition(&self, selection: &Selection, barred: &[usize]) -> Option<usize> {
        let (task, mut best, mut best_gain) = (self.task, None, 0);
        if selection.rules.len() >= task.bias.bounds.max_clauses {
            return None;
        }
        for (number, rule) in self.pool.iter().enumerate() {
            let gain = (rule.positives.difference_count(&selection.positives) * task.error_cost)
                .saturating_sub(rule.size());
            if gain <= best_gain {
                continue;
            }
            let gain =
                gain.saturating_sub(rule.negatives.difference_count(&selection.negatives) * task.error_cost);
            if gain > best_gain && !barred.contains(&number) {
                (best, best_gain) = (Some(number), gain);
            }
        }
        best
    }
}
