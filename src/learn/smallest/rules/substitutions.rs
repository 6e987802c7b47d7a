//! The substitutions under which a skeleton holds of an example, each as the set of tests that it passes.

use super::literals::{Literals, Probe, Tests};
use super::skeleton::Skeleton;
use crate::learn::Bits;
use crate::learn::bits::members_of_word;
use crate::learn::smallest::answers::Plan;
use crate::learn::smallest::bias::{Variables, places_of};
use crate::learn::smallest::task::{Example, Worker};
use crate::logic::{Result, TermId, poll_now};
use crate::model::{Key, NO_ROW, Registers};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The most words that the rows of one side may take.
const MAX_WORDS: usize = 1 << 23;
/// A row is compared with this many of the rows of its example that pass the most tests.
const COMPARED_ROWS: usize = 24;
/// Fewer rows than this are made again rather than remembered.
const REMEMBERED_ROWS: f32 = 8.0;
const WORK_BETWEEN_POLLS: usize = 1 << 14;

/// One row for each substitution. The rows of an example stand together.
pub struct Table {
    words: usize,
    tests: Vec<u64>,
    pub examples: Vec<u32>,
    order: Vec<(u32, u32)>,
    kept: Vec<u64>,
}

impl Table {
    pub fn new(words: usize) -> Self {
        Self { words, tests: Vec::new(), examples: Vec::new(), order: Vec::new(), kept: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.examples.len()
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[u64] {
        &self.tests[row as usize * self.words..][..self.words]
    }

    #[inline]
    pub fn passes(&self, row: u32, test: usize) -> bool {
        self.tests[row as usize * self.words + test / 64] >> (test % 64) & 1 == 1
    }

    /// Among the rows from `first` on, drops those that pass no test of `wanted` which another does not.
    pub fn drop_redundant(&mut self, first: usize, wanted: &Bits) {
        let Self { words, tests, examples, order, kept } = self;
        if examples.len() < first + 2 {
            return;
        }
        let words = *words;
        for row in tests[first * words..].chunks_mut(words) {
            row.iter_mut().zip(&wanted.0).for_each(|(word, wanted)| *word &= wanted);
        }
        let row = |number: u32| &tests[number as usize * words..][..words];
        let failed = |number: u32| row(number).iter().map(|word| word.count_zeros()).sum();
        order.clear();
        order.extend((first as u32..examples.len() as u32).map(|number| (failed(number), number)));
        order
            .sort_unstable_by(|left, right| left.0.cmp(&right.0).then_with(|| row(left.1).cmp(row(right.1))));
        order.dedup_by(|left, right| row(left.1) == row(right.1));
        kept.clear();
        for &(_, number) in order.iter() {
            let includes =
                |other: &[u64]| row(number).iter().zip(other).all(|(own, other)| own & !other == 0);
            if !kept.chunks(words).take(COMPARED_ROWS).any(includes) {
                kept.extend_from_slice(row(number));
            }
        }
        tests.truncate(first * words);
        tests.extend_from_slice(kept);
        examples.truncate(first + kept.len() / words);
    }
}

struct Step<'a> {
    plan: &'a Plan,
    key: Registers,
    /// Columns, each with its variable, and whether an earlier column has bound that variable.
    binds: SmallVec<[(u8, u8, bool); 4]>,
    fan_out: f32,
    /// Set if the rows from this step on are remembered, to the variables on which they depend.
    remembered_by: Option<Variables>,
}

pub struct Substitutions<'a> {
    skeleton: &'a Skeleton<'a>,
    literals: &'a Literals,
    steps: Vec<Step<'a>>,
    /// The probes that can be made before each step and after the last, with the plan of a computed one.
    probes: Vec<Vec<(&'a Probe, Option<&'a Plan>)>>,
    values: Vec<TermId>,
    /// The tests that are passed before each step and after the last.
    passed: Vec<u64>,
    wanted: Bits,
    /// By a step and some values, the tests that the rest of each substitution passes.
    remembered: FxHashMap<(usize, Key), Rc<[u64]>>,
    /// Look-ups made so far. Nothing more is done once it passes `budget`.
    pub work: usize,
    pub budget: usize,
    next_poll: usize,
}

impl<'a> Substitutions<'a> {
    /// `None` if a plan was missed.
    pub fn new<'w: 'a>(
        worker: &mut Worker<'w>,
        literals: &'a Literals,
        skeleton: &'a Skeleton,
        budget: usize,
    ) -> Option<Self> {
        let mut steps = Vec::with_capacity(skeleton.clause.body.len());
        for (literal, &bound) in skeleton.clause.body.iter().zip(&skeleton.bound) {
            let places = places_of(literal, skeleton.known(bound));
            let plan = worker.task.answers.plan(literal.predicate, places, worker.misses)?;
            let fan_out = worker.task.answers.fan_out(literal.predicate, places).max(1.0);
            let mut step =
                Step { plan, key: SmallVec::new(), binds: SmallVec::new(), fan_out, remembered_by: None };
            for (place, &variable) in literal.variables.iter().enumerate() {
                if places >> place & 1 == 1 {
                    step.key.push(variable.into());
                } else {
                    step.binds.push((
                        plan.columns[place],
                        variable,
                        literal.variables[..place].contains(&variable),
                    ));
                }
            }
            steps.push(step);
        }
        let values = vec![TermId::NONE; skeleton.types.len()];
        let mut substitutions = Self {
            wanted: Bits::default(),
            remembered: FxHashMap::default(),
            skeleton,
            literals,
            steps,
            probes: Vec::new(),
            values,
            passed: Vec::new(),
            work: 0,
            budget,
            next_poll: 0,
        };
        substitutions.choose_remembered();
        Some(substitutions)
    }

    pub fn has_many(&self) -> bool {
        self.steps.iter().map(|step| step.fan_out).product::<f32>() >= REMEMBERED_ROWS
    }

    pub fn is_over_budget(&self) -> bool {
        self.work > self.budget
    }

    /// From now on, rows tell of the `wanted` tests.
    pub fn watch<'w: 'a>(&mut self, worker: &mut Worker<'w>, tests: &'a Tests, wanted: &Bits) {
        self.probes = vec![Vec::new(); self.steps.len() + 1];
        self.passed = vec![0; (self.steps.len() + 1) * wanted.0.len()];
        for probe in &tests.probes {
            let group = &self.literals.groups[probe.group];
            if !(0..group.signatures.len()).any(|member| wanted.contains(probe.first_test + member)) {
                continue;
            }
            let variables = probe.variables.iter().fold(0, |set, variable| set | 1 << variable);
            let step = self.skeleton.bound.iter().take_while(|&&bound| variables & !bound != 0).count();
            if group.facts.is_some() {
                self.probes[step].push((probe, None));
            } else {
                let every_place = (1 << probe.variables.len()) - 1;
                let plan = worker.task.answers.plan(group.signatures[0], every_place, worker.misses);
                self.probes[step].extend(plan.map(|plan| (probe, Some(plan))));
            }
        }
        self.work += tests.probes.len();
        self.wanted.clone_from(wanted);
        self.choose_remembered();
    }

    pub fn exist(&mut self, worker: &mut Worker, example: Example) -> Result<bool> {
        Ok(worker.bind_head(&self.skeleton.clause.head, example, &mut self.values)
            && self.run(worker, 0, None)?)
    }

    /// Those of `candidates` for which there is a substitution. `example` gives the example of each.
    pub fn covered(
        &mut self,
        worker: &mut Worker,
        candidates: &Bits,
        example: impl Fn(usize) -> Example,
    ) -> Result<Bits> {
        let mut covered = candidates.clone();
        for number in candidates.members() {
            if !self.is_over_budget() && !self.exist(worker, example(number))? {
                covered.remove(number);
            }
        }
        Ok(covered)
    }

    /// Adds the rows of an example, under the number `number`.
    pub fn add_rows(
        &mut self,
        worker: &mut Worker,
        example: Example,
        number: usize,
        table: &mut Table,
    ) -> Result<()> {
        if worker.bind_head(&self.skeleton.clause.head, example, &mut self.values) {
            self.run(worker, 0, Some((table, number as u32)))?;
        }
        Ok(())
    }

    /// Goes through the substitutions from a step on. With no table to fill, it stops at the first.
    fn run(&mut self, worker: &mut Worker, step: usize, mut rows: Option<(&mut Table, u32)>) -> Result<bool> {
        self.work += 1;
        if self.work > self.next_poll {
            self.next_poll = self.work + WORK_BETWEEN_POLLS;
            poll_now()?;
        }
        if let Some((table, example)) = &mut rows {
            self.test(worker, step, table.words);
            if step == self.steps.len() {
                self.add_row(table, *example, step, &[]);
                return Ok(false);
            }
        }
        match self.steps.get(step) {
            None => Ok(true),
            Some(Step { remembered_by: None, .. }) => self.branch(worker, step, rows),
            Some(_) => self.recall(worker, step, rows),
        }
    }

    fn branch(
        &mut self,
        worker: &mut Worker,
        step: usize,
        mut rows: Option<(&mut Table, u32)>,
    ) -> Result<bool> {
        let Step { plan, key, .. } = &self.steps[step];
        for row in worker.task.answers.rows(plan, &self.values, key, worker.misses) {
            let fits = self.steps[step].binds.iter().all(|&(column, variable, is_repeated)| {
                let old =
                    std::mem::replace(&mut self.values[usize::from(variable)], row[usize::from(column)]);
                !is_repeated || old == row[usize::from(column)]
            });
            let rows = rows.as_mut().map(|(table, example)| (&mut **table, *example));
            if self.is_over_budget() || (fits && self.run(worker, step + 1, rows)?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// As [`Self::branch`], but only once for each set of values that the later steps and probes read.
    fn recall(&mut self, worker: &mut Worker, step: usize, rows: Option<(&mut Table, u32)>) -> Result<bool> {
        let variables = members_of_word(0, self.steps[step].remembered_by.unwrap_or(0));
        let key = (step, variables.map(|variable| self.values[variable]).collect::<Key>());
        self.work += 4;
        let Some((table, example)) = rows else {
            let known = self.remembered.get(&key).map(|rest| !rest.is_empty());
            let exists = known.map_or_else(|| self.branch(worker, step, None), Ok)?;
            self.remembered.entry(key).or_insert_with(|| Rc::from(&[0][..usize::from(exists)]));
            return Ok(exists);
        };
        let rest = match self.remembered.get(&key) {
            Some(rest) => rest.clone(),
            None => {
                let (words, mut rest) = (table.words, Table::new(table.words));
                let before = self.passed[step * words..][..words].to_vec();
                self.passed[step * words..][..words].fill(0);
                self.branch(worker, step, Some((&mut rest, 0)))?;
                self.passed[step * words..][..words].copy_from_slice(&before);
                rest.drop_redundant(0, &self.wanted);
                self.remembered.entry(key).or_insert(rest.tests.into()).clone()
            }
        };
        rest.chunks(table.words).for_each(|more| self.add_row(table, example, step, more));
        Ok(false)
    }

    /// The row has the tests that are passed before `step`, and `more`.
    #[inline]
    fn add_row(&mut self, table: &mut Table, example: u32, step: usize, more: &[u64]) {
        let first = table.tests.len();
        table.tests.extend_from_slice(&self.passed[step * table.words..][..table.words]);
        table.tests[first..].iter_mut().zip(more).for_each(|(word, more)| *word |= more);
        table.examples.push(example);
        self.work += if first > MAX_WORDS { self.budget } else { 2 * table.words };
    }

    /// Decides from which steps on the rows are remembered: where they are many, and where some variable that
    /// has a value is not read again. Independent parts of a skeleton then cost their sum, not their product.
    fn choose_remembered(&mut self) {
        let (mut read, mut fan_out) = (0, 1.0);
        for (number, step) in self.steps.iter_mut().enumerate().rev() {
            let probes =
                self.probes.get(number + 1).into_iter().flatten().flat_map(|(probe, _)| &probe.variables);
            read = probes.chain(&step.key).fold(read, |read, variable| read | 1 << variable);
            fan_out *= step.fan_out;
            let known = self.skeleton.known(self.skeleton.bound[number]);
            step.remembered_by =
                Some(read & known).filter(|&read| read != known && fan_out >= REMEMBERED_ROWS);
        }
        self.remembered.clear();
    }

    /// Adds the tests whose last variable has just been bound to those that were passed before.
    #[inline]
    fn test(&mut self, worker: &mut Worker, step: usize, words: usize) {
        let (before, passed) = self.passed.split_at_mut(step * words);
        let passed = &mut passed[..words];
        if step == 0 {
            passed.fill(0)
        } else {
            passed.copy_from_slice(&before[(step - 1) * words..])
        }
        let mut pass = |test: usize| passed[test / 64] |= 1 << (test % 64);
        self.work += self.probes[step].len();
        let values = &self.values[..];
        for &(probe, plan) in &self.probes[step] {
            let key = &probe.variables[..];
            if let Some(facts) = &self.literals.groups[probe.group].facts {
                let index = facts.index(0);
                let mut row = index.first_at(values, key).unwrap_or(NO_ROW);
                while row != NO_ROW {
                    pass(probe.first_test + facts.row(row)[key.len()].index() - self.literals.first_marker);
                    row = index.after(row);
                }
            } else if plan.is_some_and(|plan| {
                worker.task.answers.rows(plan, values, key, worker.misses).next().is_some()
            }) {
                pass(probe.first_test);
            }
        }
    }
}
