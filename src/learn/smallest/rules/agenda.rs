//! The order in which skeletons are visited: those with few generators and few substitutions first.

use super::completion::{Ending, Visit, Within, visit};
use super::literals::Literals;
use super::skeleton::Skeleton;
use super::wanted::{Rule, Wanted};
use crate::learn::Host;
use crate::learn::constraints::Clause;
use crate::learn::smallest::bias::places_of;
use crate::learn::smallest::pace::Pace;
use crate::learn::smallest::task::{Task, Worker};
use crate::logic::Result;
use std::collections::VecDeque;
use std::sync::Arc;

/// A skeleton's level is the binary logarithm of its substitutions for each example, plus this for each generator.
const LEVELS_A_GENERATOR: usize = 3;
/// The work allowed for each example, where it is expected to have one substitution.
const WORK_AN_EXAMPLE: usize = 256;
/// A visit that is over its budget is tried again this many levels later, with a larger one.
const RETRY_LEVELS: usize = 2;
/// Beyond this budget, a skeleton is given up.
const MAX_BUDGET: usize = 1 << 32;
/// With more jobs waiting, those of the last level are given up.
const MAX_JOBS: usize = 2_000_000;

enum Job {
    /// `is_expanded` tells whether the skeletons that extend it are already on the agenda.
    Visit { skeleton: Arc<Clause>, tests_done: usize, is_expanded: bool },
    /// Visit the skeletons with one more generator, whose level is at least `from`.
    Expand { parent: Arc<Clause>, rows_each: f32, from: usize },
}

/// The rules of one visit.
pub struct Finding {
    pub rules: Vec<Rule>,
    skeleton: Arc<Clause>,
    level: usize,
    tests_done: usize,
    /// Whether the skeleton is on the agenda again from `tests_done` on.
    is_requeued: bool,
}

#[derive(Default)]
struct Report {
    jobs: Vec<(usize, Job)>,
    findings: Vec<Finding>,
    work: usize,
    size: usize,
    gave_up: bool,
}

#[derive(Default)]
pub struct Agenda {
    levels: Vec<VecDeque<Job>>,
    pace: Pace,
    /// Some skeleton was too large to search.
    pub gave_up: bool,
    work: usize,
    /// How much of `work` was done before what is wanted last changed.
    outdated_work: usize,
}

impl Agenda {
    pub fn new(task: &Task) -> Self {
        let mut agenda = Self::default();
        for head in &task.bias.heads {
            let skeleton = Arc::new(task.bias.bare_head(head.signature));
            agenda.push(0, Job::Visit { skeleton, tests_done: 0, is_expanded: false });
        }
        agenda
    }

    /// Whether every skeleton has been visited since what is wanted last changed.
    pub fn is_finished(&self) -> bool {
        self.outdated_work == 0 && self.levels.iter().all(VecDeque::is_empty)
    }

    /// Notes that rules are now wanted which were not before. More changes are likely, so the agenda starts
    /// again only after as much work again has passed without one.
    pub fn outdate(&mut self) {
        self.outdated_work = self.work;
    }

    fn push(&mut self, level: usize, job: Job) {
        self.levels.resize_with(self.levels.len().max(level + 1), VecDeque::new);
        self.levels[level].push_back(job);
    }

    /// Visits the skeleton of a finding again, because what is wanted has changed.
    pub fn repeat(&mut self, finding: &Finding) {
        if !finding.is_requeued {
            let (skeleton, tests_done) = (finding.skeleton.clone(), finding.tests_done);
            self.push(finding.level, Job::Visit { skeleton, tests_done, is_expanded: true });
        }
    }

    /// Does a batch of jobs. Gives what they found, and the work done.
    pub fn step(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        literals: &Literals,
        wanted: &Wanted,
    ) -> Result<(Vec<Finding>, usize)> {
        let is_empty = self.levels.iter().all(VecDeque::is_empty);
        if self.outdated_work > 0 && (is_empty || self.work >= 2 * self.outdated_work) {
            *self = Self::new(task);
        }
        let Some(level) = self.levels.iter().position(|jobs| !jobs.is_empty()) else {
            return Ok((Vec::new(), 0));
        };
        let count = self.pace.batch().min(self.levels[level].len());
        let jobs: Vec<Job> = self.levels[level].drain(..count).collect();
        let reports = task.run_jobs(host, count, |worker, number| {
            let mut run = Run { literals, wanted, level, report: Report::default() };
            match &jobs[number] {
                Job::Visit { skeleton, tests_done, is_expanded } => {
                    run.visit(worker, skeleton, &Within::all(wanted), *tests_done, *is_expanded)
                }
                Job::Expand { parent, rows_each, from } => run.expand(worker, parent, *rows_each, *from),
            }?;
            Ok(run.report)
        })?;
        let (mut findings, mut work) = (Vec::new(), 0);
        for report in reports {
            report.jobs.into_iter().for_each(|(level, job)| self.push(level, job));
            findings.extend(report.findings);
            work += report.work;
            self.gave_up |= report.gave_up;
            task.size_reached = task.size_reached.max(report.size);
        }
        self.pace.record(count, work);
        self.work += work;
        while self.levels.iter().map(VecDeque::len).sum::<usize>() > MAX_JOBS {
            self.levels.pop();
            self.gave_up = true;
        }
        Ok((findings, work))
    }
}

/// One job in the hands of a thread.
struct Run<'a> {
    literals: &'a Literals,
    wanted: &'a Wanted,
    level: usize,
    report: Report,
}

impl Run<'_> {
    fn expand(
        &mut self,
        worker: &mut Worker,
        parent: &Arc<Clause>,
        rows_each: f32,
        from: usize,
    ) -> Result<()> {
        let task = worker.task;
        if parent.body.len() + 2 > self.wanted.max_size {
            return Ok(());
        }
        let Some(skeleton) = Skeleton::new(task, parent) else { return Ok(()) };
        let Some(generators) = self.literals.generators(task, &skeleton) else {
            self.report.gave_up = true;
            return Ok(());
        };
        self.report.work += 32 + 2 * generators.len();
        let (mut next, mut within) = (usize::MAX, None);
        for generator in generators.iter() {
            let places = places_of(generator, skeleton.known(skeleton.all_bound()));
            let rows = rows_each * task.answers.fan_out(generator.predicate, places).max(1.0);
            let level = LEVELS_A_GENERATOR * (parent.body.len() + 1) + (rows as u64).max(1).ilog2() as usize;
            if level > self.level {
                next = next.min(level);
            } else if level >= from && skeleton.admits(task, generator) && !skeleton.skips_a_twin(generator) {
                let body = parent.body.iter().chain([generator]).cloned().collect();
                let child = Clause { head: parent.head.clone(), body };
                if task.bias.constraints.allows_extensions(&child, worker.scratch) {
                    let within = match &mut within {
                        Some(within) => within,
                        None => {
                            let (covered, work) = Within::under(
                                worker,
                                self.literals,
                                self.wanted,
                                &skeleton,
                                self.budget(&child),
                            )?;
                            self.report.work += work;
                            within.insert(covered)
                        }
                    };
                    self.visit(worker, &Arc::new(child), within, 0, false)?;
                }
            }
        }
        if next != usize::MAX {
            self.report.jobs.push((next, Job::Expand { parent: parent.clone(), rows_each, from: next }));
        }
        Ok(())
    }

    fn budget(&self, skeleton: &Clause) -> usize {
        let examples = (self.wanted.positives.len() + self.wanted.negatives.len()).max(64);
        (WORK_AN_EXAMPLE * examples)
            << self.level.saturating_sub(LEVELS_A_GENERATOR * skeleton.body.len()).min(24)
    }

    fn visit(
        &mut self,
        worker: &mut Worker,
        clause: &Arc<Clause>,
        within: &Within,
        done: usize,
        is_expanded: bool,
    ) -> Result<()> {
        let Some(skeleton) = Skeleton::new(worker.task, clause) else { return Ok(()) };
        let (level, wanted, generators) = (self.level, self.wanted, clause.body.len());
        let budget = self.budget(clause);
        let Visit { ending, rules, tests_done, rows_each, work } =
            visit(worker, self.literals, wanted, (&skeleton, within), done, budget)?;
        let report = &mut self.report;
        report.work += 64 + work.min(budget);
        report.size = report.size.max((generators + tests_done.max(1)).min(wanted.max_size));
        let again = match ending {
            Ending::Paused => Some(level),
            Ending::OverBudget if budget < MAX_BUDGET => Some(level + RETRY_LEVELS),
            _ => None,
        };
        report.gave_up |= ending == Ending::TooLarge || (ending == Ending::OverBudget && again.is_none());
        if let Some(rows_each) = rows_each.filter(|_| !is_expanded) {
            let level = LEVELS_A_GENERATOR * (generators + 1) + (rows_each as u64).max(1).ilog2() as usize;
            report.jobs.push((level, Job::Expand { parent: clause.clone(), rows_each, from: 0 }));
        }
        // A rule that may yet prove wrong has pruned the search, so the tests that were done may not be.
        let tests_done = if wanted.tolerant || rules.is_empty() { tests_done } else { done };
        if let Some(level) = again {
            let is_expanded = is_expanded || rows_each.is_some();
            report.jobs.push((level, Job::Visit { skeleton: clause.clone(), tests_done, is_expanded }));
        }
        if !rules.is_empty() {
            let is_requeued = again.is_some();
            report.findings.push(Finding { rules, skeleton: clause.clone(), level, tests_done, is_requeued });
        }
        Ok(())
    }
}
