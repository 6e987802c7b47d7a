//! Completes a skeleton with tests. Each test removes rows from the tables, and an example is covered while
//! it has a row.

use super::literals::{Literals, Tests};
use super::skeleton::{Skeleton, arranged, components};
use super::substitutions::{Substitutions, Table};
use super::wanted::{LITERAL, Rule, Wanted, dominating, is_dominated};
use crate::learn::Bits;
use crate::learn::bits::members_of_word;
use crate::learn::constraints::Clause;
use crate::learn::smallest::bias::variables_of;
use crate::learn::smallest::task::Worker;
use crate::logic::{Result, poll};

/// Rules that may cover no negative are checked on all examples, so a visit stops when it has this many.
const MAX_UNCHECKED: usize = 64;
/// Roughly the look-ups that could be made in the time that it takes to keep a rule.
const RULE_WORK: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// Neither the skeleton nor a longer one has a wanted rule.
    Useless,
    Finished,
    /// It found a rule that changes what is wanted, or as many as can be checked at once.
    Paused,
    OverBudget,
    /// The skeleton has too many tests or too many rows for any budget.
    TooLarge,
}

pub struct Visit {
    pub ending: Ending,
    pub rules: Vec<Rule>,
    /// Every wanted rule with fewer tests than this has been found.
    pub tests_done: usize,
    /// The substitutions for each positive that has any, once they are known, unless no longer skeleton is wanted.
    pub rows_each: Option<f32>,
    pub work: usize,
}

/// The examples that a skeleton may cover, by their places in [`Wanted`].
pub struct Within {
    positives: Bits,
    negatives: Bits,
}

impl Within {
    pub fn all(wanted: &Wanted) -> Self {
        let all = |count| Bits::of(count, 0..count);
        Self { positives: all(wanted.positives.len()), negatives: all(wanted.negatives.len()) }
    }

    /// For the skeletons that extend this one. Also gives the work done.
    pub fn under(
        worker: &mut Worker,
        literals: &Literals,
        wanted: &Wanted,
        skeleton: &Skeleton,
        budget: usize,
    ) -> Result<(Self, usize)> {
        let (task, all) = (worker.task, Self::all(wanted));
        let Some(mut substitutions) = Substitutions::new(worker, literals, skeleton, budget) else {
            return Ok((all, 0));
        };
        let positives = substitutions
            .covered(worker, &all.positives, |number| task.positives[wanted.positives[number].example])?;
        let negatives = substitutions
            .covered(worker, &all.negatives, |number| task.negatives[wanted.negatives[number].example])?;
        Ok((Self { positives, negatives }, substitutions.work))
    }
}

/// Looks for the wanted rules that have a skeleton and at least `tests_done` tests.
pub fn visit(
    worker: &mut Worker,
    literals: &Literals,
    wanted: &Wanted,
    (skeleton, within): (&Skeleton, &Within),
    tests_done: usize,
    budget: usize,
) -> Result<Visit> {
    let mut visit =
        Visit { ending: Ending::Useless, rules: Vec::new(), tests_done, rows_each: None, work: 0 };
    let Some(mut substitutions) = Substitutions::new(worker, literals, skeleton, budget) else {
        return Ok(visit);
    };
    let lacks_literal = !skeleton.binds_outputs() || worker.task.bias.lone_variables(skeleton.clause) != 0;
    let size = 1 + skeleton.clause.body.len() + usize::from(lacks_literal);
    let covered = covered_positives(worker, &mut substitutions, wanted, &within.positives, size)?;
    visit.work = substitutions.work;
    match covered {
        _ if substitutions.is_over_budget() => visit.ending = Ending::OverBudget,
        None => {}
        Some(_) if !skeleton.binds_outputs() => {
            (visit.ending, visit.rows_each) = (Ending::Finished, Some(1.0))
        }
        Some(covered) => {
            let has_room = skeleton.clause.body.len() + 1 < wanted.max_size;
            match if has_room { literals.tests(worker.task, skeleton) } else { Some(Default::default()) } {
                None => visit.ending = Ending::TooLarge,
                Some(tests) => {
                    let mut completion = Completion::new(wanted, skeleton, &tests, visit);
                    completion.run(worker, skeleton, substitutions, (&covered, &within.negatives))?;
                    return Ok(completion.visit);
                }
            }
        }
    }
    Ok(visit)
}

/// The positives that the skeleton covers, unless they are too few for a rule of `size` literals.
fn covered_positives(
    worker: &mut Worker,
    substitutions: &mut Substitutions,
    wanted: &Wanted,
    within: &Bits,
    size: usize,
) -> Result<Option<Bits>> {
    let mut price = wanted.earned(within, &Bits::default());
    let mut covered = Bits::of(wanted.positives.len(), []);
    for (number, positive) in within.members().map(|number| (number, wanted.positives[number])) {
        if substitutions.exist(worker, worker.task.positives[positive.example])? {
            covered.insert(number);
        } else {
            price -= positive.price;
        }
        if price < wanted.least_price(size) || size > wanted.max_size || substitutions.is_over_budget() {
            return Ok(None);
        }
    }
    Ok((covered.count() > 0 && !is_dominated(&wanted.dominated, &covered, size)).then_some(covered))
}

struct Completion<'a> {
    wanted: &'a Wanted,
    tests: &'a Tests,
    positives: Table,
    negatives: Table,
    /// The skeleton, and then the tests on the way to the present node.
    clause: Clause,
    generators: usize,
    /// The most tests in this round of iterative deepening, and whether it kept any node from growing.
    max_tests: usize,
    is_cut: bool,
    /// Lowered when a rule earns more than its price, so that only still better ones follow.
    slack: i64,
    dominated: Vec<(Bits, usize)>,
    budget: usize,
    visit: Visit,
}

/// The rows that are left at a node of the search.
struct Node {
    positives: Vec<u32>,
    negatives: Vec<u32>,
    /// The tests that the node's descendants may add.
    open: Bits,
    /// The number of negatives of the parent, if that was an allowed clause.
    parent_negatives: Option<usize>,
}

impl<'a> Completion<'a> {
    fn new(wanted: &'a Wanted, skeleton: &Skeleton, tests: &'a Tests, visit: Visit) -> Self {
        let words = tests.allowed.0.len().max(1);
        Self {
            wanted,
            tests,
            positives: Table::new(words),
            negatives: Table::new(words),
            clause: skeleton.clause.clone(),
            generators: skeleton.clause.body.len(),
            max_tests: 0,
            is_cut: false,
            slack: wanted.slack,
            dominated: Vec::new(),
            budget: 0,
            visit,
        }
    }

    fn run<'w: 'a>(
        &mut self,
        worker: &mut Worker<'w>,
        skeleton: &Skeleton,
        mut substitutions: Substitutions<'a>,
        within: (&Bits, &Bits),
    ) -> Result<()> {
        let root = self.fill_tables(worker, skeleton, &mut substitutions, within)?;
        (self.visit.work, self.budget) = (substitutions.work, substitutions.budget);
        self.visit.ending =
            if substitutions.is_over_budget() { Ending::OverBudget } else { Ending::Finished };
        let Some(root) = root else { return Ok(()) };
        while self.visit.ending == Ending::Finished {
            let done = self.visit.tests_done;
            (self.max_tests, self.is_cut) =
                (if self.wanted.tolerant { done.max(1) } else { done + 2 }, false);
            self.search(worker, &root)?;
            if self.slack < self.wanted.slack && self.visit.ending == Ending::Finished {
                self.visit.ending = Ending::Paused;
            }
            if !self.is_cut {
                break;
            }
            if self.visit.ending == Ending::Finished {
                self.visit.tests_done = self.max_tests + 1;
            }
        }
        Ok(())
    }

    /// `None` if the budget runs out, or if no test that could be in a wanted rule excludes some negative.
    fn fill_tables<'w: 'a>(
        &mut self,
        worker: &mut Worker<'w>,
        skeleton: &Skeleton,
        substitutions: &mut Substitutions<'a>,
        (covered, negatives): (&Bits, &Bits),
    ) -> Result<Option<Node>> {
        let task = worker.task;
        let mut open = self.tests.allowed.clone();
        open.0.resize(open.0.len().max(1), 0);
        // Telling whether a test is admitted costs more than a few rows do, and less than many.
        let has_many = substitutions.has_many();
        let is_admitted = |test: usize| skeleton.admits(task, &self.tests.literals[test]);
        if has_many {
            open = Bits::of(64 * open.0.len(), open.members().filter(|&test| is_admitted(test)));
            substitutions.work += self.tests.literals.len() * self.generators;
        }
        substitutions.watch(worker, self.tests, &open);
        let mut rows = 0;
        for number in covered.members() {
            let (first, example) =
                (self.positives.len(), task.positives[self.wanted.positives[number].example]);
            substitutions.add_rows(worker, example, number, &mut self.positives)?;
            rows += self.positives.len() - first;
            self.positives.drop_redundant(first, &open);
            if substitutions.is_over_budget() {
                return Ok(None);
            }
        }
        let rows_each = Some(rows as f32 / covered.count() as f32);
        let positives = Vec::from_iter(0..self.positives.len() as u32);
        let promising = self.promising(&positives, &open, self.least_price(self.generators + 2));
        let mut admitted = promising.iter().map(|&(_, test)| test).collect::<Vec<_>>();
        admitted.retain(|&test| has_many || is_admitted(test));
        admitted.retain(|&test| self.may_add(worker, test));
        open.0.fill(0);
        admitted.into_iter().for_each(|test| open.insert(test));
        substitutions.watch(worker, self.tests, &open);
        for (number, negative) in negatives.members().map(|number| (number, self.wanted.negatives[number])) {
            let first = self.negatives.len();
            substitutions.add_rows(worker, task.negatives[negative.example], number, &mut self.negatives)?;
            self.negatives.drop_redundant(first, &open);
            if substitutions.is_over_budget() {
                return Ok(None);
            }
            let mut rows = first as u32..self.negatives.len() as u32;
            if !self.wanted.tolerant
                && rows.any(|row| failed(&open, self.negatives.row(row)).all(|word| word == 0))
            {
                self.visit.rows_each = rows_each;
                return Ok(None);
            }
        }
        self.visit.rows_each = rows_each;
        if !self.wanted.tolerant {
            self.negatives.drop_redundant(0, &open);
        }
        let negatives = Vec::from_iter(0..self.negatives.len() as u32);
        Ok(Some(Node { positives, negatives, open, parent_negatives: None }))
    }

    fn may_add(&mut self, worker: &mut Worker, test: usize) -> bool {
        self.clause.body.push(self.tests.literals[test].clone());
        let allowed = worker.task.bias.constraints.allows_extensions(&self.clause, worker.scratch);
        self.clause.body.pop();
        allowed
    }

    fn least_price(&self, size: usize) -> i64 {
        size as i64 * LITERAL - self.slack
    }

    /// The `open` tests that keep some positive and at least `least_price`, each with the price that it keeps.
    fn promising(&self, rows: &[u32], open: &Bits, least_price: i64) -> Vec<(i64, usize)> {
        // One more than the price, so that a positive of no price still counts.
        let mut prices = vec![0; self.tests.literals.len()];
        for rows in rows.chunk_by(|&left, &right| {
            self.positives.examples[left as usize] == self.positives.examples[right as usize]
        }) {
            let price = self.wanted.positives[self.positives.examples[rows[0] as usize] as usize].price;
            for (index, &open) in open.0.iter().enumerate().filter(|(_, open)| **open != 0) {
                let passed = rows.iter().fold(0, |passed, &row| passed | self.positives.row(row)[index]);
                members_of_word(index, passed & open)
                    .for_each(|test| prices[test] = prices[test].max(1) + price);
            }
        }
        open.members()
            .map(|test| (prices[test] - 1, test))
            .filter(|&(price, _)| price >= least_price.max(0))
            .collect()
    }

    fn search(&mut self, worker: &mut Worker, node: &Node) -> Result<()> {
        poll()?;
        self.visit.work += 16 + (node.positives.len() + node.negatives.len()) * (1 + node.open.0.len()) / 2;
        if self.visit.work > self.budget {
            self.visit.ending = Ending::OverBudget;
            return Ok(());
        }
        let (bias, size) = (&worker.task.bias, 1 + self.clause.body.len());
        let lone = bias.lone_variables(&self.clause);
        let (mut is_forbidden, mut own_negatives) = (false, None);
        if lone == 0 && (self.wanted.tolerant || node.negatives.is_empty()) {
            if bias.types(&self.clause).is_none()
                || !bias.constraints.allows_extensions(&self.clause, worker.scratch)
            {
                return Ok(());
            }
            is_forbidden =
                !bias.constraints.allows_program(std::slice::from_ref(&self.clause), worker.scratch)
                    || (!self.wanted.banned.is_empty()
                        && self.wanted.banned.contains(&arranged(bias, &self.clause)));
            if !is_forbidden {
                let negatives = self.keep(worker, node);
                own_negatives = Some(negatives).filter(|_| !self.wanted.unsplit);
                // One more literal costs at least as much as it could save.
                if negatives * worker.task.error_cost <= 1 {
                    if self.wanted.tolerant && size == 1 + self.generators {
                        self.visit.rows_each = None;
                    }
                    return Ok(());
                }
            }
        }
        if size >= self.wanted.max_size {
            return Ok(());
        }
        let mut tests = self.promising(&node.positives, &node.open, self.least_price(size + 1));
        let mut open = Bits::empty(node.open.0.len());
        tests.iter().for_each(|&(_, test)| open.insert(test));
        let Some((branches, least_price)) = self.branches(node, &open, lone, is_forbidden) else {
            return Ok(());
        };
        tests.retain(|&(price, test)| branches.contains(test) && price >= least_price);
        if size - 1 - self.generators == self.max_tests {
            self.is_cut |= !tests.is_empty();
            return Ok(());
        }
        tests.sort_unstable_by_key(|&(price, test)| (-price, test));
        for (price, test) in tests {
            if self.visit.ending != Ending::Finished || price < self.least_price(size + 1) {
                break;
            }
            open.remove(test);
            if !bias.has_room_for(&self.clause.body, &self.tests.literals[test]) {
                continue;
            }
            let passing = |table: &Table, rows: &[u32]| {
                rows.iter().copied().filter(|&row| table.passes(row, test)).collect()
            };
            let child = Node {
                positives: passing(&self.positives, &node.positives),
                negatives: passing(&self.negatives, &node.negatives),
                open: open.clone(),
                parent_negatives: own_negatives,
            };
            self.clause.body.push(self.tests.literals[test].clone());
            self.search(worker, &child)?;
            self.clause.body.pop();
        }
        Ok(())
    }

    /// Some of the `open` tests, such that every wanted descendant has one of them, and the least price of
    /// positives that such a descendant covers. `None` if there is no wanted descendant.
    fn branches(&self, node: &Node, open: &Bits, lone: u64, is_forbidden: bool) -> Option<(Bits, i64)> {
        let size = 1 + self.clause.body.len();
        let mut needs = Needs::new(open, size + 1 == self.wanted.max_size);
        for variable in members_of_word(0, lone) {
            needs.add(
                open.0.iter().zip(&self.tests.containing[variable].0).map(|(open, tests)| open & tests),
            )?;
        }
        if !self.wanted.tolerant {
            node.negatives.iter().try_for_each(|&row| needs.add(failed(open, self.negatives.row(row))))?;
            let size = size + needs.disjoint.max(1);
            return (size <= self.wanted.max_size).then(|| (needs.fewest, self.least_price(size)));
        }
        let (mut useful, mut penalty, mut last) = (Bits::empty(open.0.len()), 0, u32::MAX);
        for &row in &node.negatives {
            let mut any = 0;
            for (useful, word) in useful.0.iter_mut().zip(failed(open, self.negatives.row(row))) {
                (*useful, any) = (*useful | word, any | word);
            }
            let example = self.negatives.examples[row as usize];
            if any == 0 && std::mem::replace(&mut last, example) != example {
                penalty += self.wanted.negatives[example as usize].price;
            }
        }
        let size = size + needs.disjoint.max(1);
        let branches = if lone != 0 || is_forbidden { needs.fewest } else { useful };
        (size <= self.wanted.max_size).then(|| (branches, self.least_price(size) + penalty))
    }

    /// Keeps the clause of an allowed node if it is wanted. Gives the number of its negatives.
    fn keep(&mut self, worker: &Worker, node: &Node) -> usize {
        let (wanted, task, size) = (self.wanted, worker.task, 1 + self.clause.body.len());
        let examples = |table: &Table, rows: &[u32], count| {
            Bits::of(count, rows.iter().map(|&row| table.examples[row as usize] as usize))
        };
        let positives = examples(&self.positives, &node.positives, wanted.positives.len());
        let negatives = examples(
            &self.negatives,
            &node.negatives,
            if wanted.tolerant { wanted.negatives.len() } else { 0 },
        );
        let count = negatives.count();
        let price = wanted.earned(&positives, &negatives);
        let is_wanted = size - 1 - self.generators >= self.visit.tests_done
            && price >= self.least_price(size)
            && node.parent_negatives.is_none_or(|before| (before - count) * task.error_cost > 1)
            && !(wanted.unsplit && components(&self.clause.body, variables_of(&self.clause.head)).len() != 1)
            && !is_dominated(&wanted.dominated, &positives, size)
            && !is_dominated(&self.dominated, &positives, size);
        let clause = is_wanted.then(|| arranged(&task.bias, &self.clause));
        let Some(clause) = clause.filter(|clause| !wanted.seen.contains(clause)) else { return count };
        if !wanted.tolerant {
            self.dominated.push(dominating(task, positives.clone(), size));
            if price > size as i64 * LITERAL {
                self.slack = size as i64 * LITERAL - price - 1;
            } else if self.visit.rules.len() >= MAX_UNCHECKED {
                self.visit.ending = Ending::Paused;
            }
        }
        self.visit.work += RULE_WORK;
        self.visit.rules.push(Rule { clause, positives, negatives });
        count
    }
}

/// The words of the `open` tests that a row fails.
fn failed<'a>(open: &'a Bits, row: &'a [u64]) -> impl Iterator<Item = u64> + Clone + 'a {
    open.0.iter().zip(row).map(|(open, passed)| open & !passed)
}

/// Sets of tests, from each of which a rule must have one.
struct Needs {
    /// The smallest set; or, where there is room for only one more test, what all sets have in common.
    fewest: Bits,
    count: u32,
    is_last: bool,
    /// How many of the sets have no test in common. So many more tests are needed.
    disjoint: usize,
    taken: Bits,
}

impl Needs {
    fn new(open: &Bits, is_last: bool) -> Self {
        Self { fewest: open.clone(), count: u32::MAX, is_last, disjoint: 0, taken: Bits::empty(open.0.len()) }
    }

    /// `None` if the set is empty.
    #[inline]
    fn add(&mut self, words: impl Iterator<Item = u64> + Clone) -> Option<()> {
        let (mut count, mut shared) = (0, 0);
        for (word, taken) in words.clone().zip(&self.taken.0) {
            (count, shared) = (count + word.count_ones(), shared | word & taken);
        }
        if shared == 0 {
            self.disjoint += 1;
            self.taken.0.iter_mut().zip(words.clone()).for_each(|(taken, word)| *taken |= word);
        }
        if self.is_last {
            self.fewest.0.iter_mut().zip(words).for_each(|(fewest, word)| *fewest &= word);
        } else if count < self.count {
            self.count = count;
            self.fewest.0.iter_mut().zip(words).for_each(|(fewest, word)| *fewest = word);
        }
        (count > 0).then_some(())
    }
}
