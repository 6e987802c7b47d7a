//! The smallest set of rules that covers every positive and no negative.
//!
//! This is a weighted set cover with too many sets to list, so it is solved by column generation.
//!
//! 1. The rules found so far give each positive a price, such that no rule earns more than its size. A program
//!    of these rules then has at least as many literals as all the positives are worth.
//! 2. The agenda looks for a rule that earns more than its size. If there is one, the prices change.
//! 3. If there is none, the lower bound holds for all programs. If it is still under the best program's size,
//!    a smaller program can have only rules that fall short of their size by less than the difference.
//!    So those are collected too, and the cheapest cover of all that was found is the answer.
//!
//! Only samples of the examples are searched. A rule is then checked on all of them. A negative that it covers
//! joins the sample, and so does a positive that the cheapest cover misses.

use super::agenda::Agenda;
use super::check::{Checked, check};
use super::literals::Literals;
use super::prices::{Set, feasible_prices};
use super::set_cover::{SetCover, Solution};
use super::wanted::{LITERAL, Priced, Rule, Wanted, dominating};
use crate::learn::smallest::pace::{BATCH_WORK, Progress, evenly_spaced};
use crate::learn::smallest::recursive::flaws;
use crate::learn::smallest::task::{Program, STRICT, Task};
use crate::learn::{Bits, Host};
use crate::logic::Result;

const FIRST_POSITIVES: usize = 8;
const FIRST_NEGATIVES: usize = 8;
/// How many of the positives that a cover misses join the sample.
const ADDED_POSITIVES: usize = 2;
/// While some positives have no rule, more of them join the sample after this much work, and after each doubling.
const FIRST_WIDENING: usize = 8 * BATCH_WORK;

pub struct Consistent {
    agenda: Agenda,
    /// Its positives are the sample.
    wanted: Wanted,
    /// With their positives among all the examples.
    pool: Vec<Rule>,
    /// The positives of each rule in the sample.
    sampled: Vec<Bits>,
    prices: Vec<i64>,
    /// How far a rule may fall short of its size, for now. It grows only if the proof needs that.
    allowance: i64,
    cover_budget: usize,
    work: usize,
}

impl Consistent {
    pub fn new(task: &Task) -> Result<Self> {
        let sample =
            |count, most| evenly_spaced(count, most).map(|example| Priced { example, price: 0 }).collect();
        let wanted = Wanted {
            positives: sample(task.positives.len(), FIRST_POSITIVES),
            negatives: sample(task.negatives.len(), FIRST_NEGATIVES),
            ..Wanted::default()
        };
        let mut search = Self {
            agenda: Agenda::new(task),
            wanted,
            pool: Vec::new(),
            sampled: Vec::new(),
            prices: Vec::new(),
            allowance: LITERAL,
            cover_budget: BATCH_WORK,
            work: 0,
        };
        search.set_prices(task)?;
        Ok(search)
    }

    pub fn step(&mut self, task: &mut Task, host: &mut dyn Host, literals: &Literals) -> Result<Progress> {
        self.set_wanted(task);
        if self.agenda.is_finished() {
            return self.conclude(task, host);
        }
        let (findings, mut work) = self.agenda.step(task, host, literals, &self.wanted)?;
        let clauses =
            Vec::from_iter(findings.iter().flat_map(|finding| &finding.rules).map(|rule| &rule.clause));
        let (verdicts, check_work) = check(task, host, &clauses)?;
        let (mut verdicts, mut rules) = (verdicts.into_iter(), Vec::new());
        for finding in &findings {
            let mut counterexample = None;
            for (rule, verdict) in finding.rules.iter().zip(&mut verdicts) {
                match verdict {
                    Checked::Consistent(positives) => rules.push(Rule { positives, ..rule.clone() }),
                    Checked::CoversNegative(example) => counterexample = Some(example),
                }
            }
            if let Some(example) = counterexample {
                // It goes first, because the next skeletons are likely to fail on it too.
                self.wanted.negatives.retain(|negative| negative.example != example);
                self.wanted.negatives.insert(0, Priced { example, price: 0 });
                self.agenda.repeat(finding);
            }
        }
        work += check_work + self.add_rules(task, host, rules)?;
        let doublings = |work: usize| (work / FIRST_WIDENING).checked_ilog2();
        if doublings(self.work + work) > doublings(self.work) {
            self.widen_sample(task)?;
        }
        self.work += work;
        Ok(Progress::Working(work))
    }

    /// A positive of the sample may have no rule at all. It must not keep the search from those that have one.
    fn widen_sample(&mut self, task: &Task) -> Result<()> {
        let coverable = self.coverable(task);
        if self.add_to_sample(task, |example| !coverable.contains(example), self.wanted.positives.len()) {
            self.set_prices(task)?;
        }
        Ok(())
    }

    fn coverable(&self, task: &Task) -> Bits {
        let mut coverable = Bits::of(task.positives.len(), []);
        self.pool.iter().for_each(|rule| coverable.union_with(&rule.positives));
        coverable
    }

    /// Adds at most `most` of the wanted positives. False if it has them all already.
    fn add_to_sample(&mut self, task: &Task, is_wanted: impl Fn(usize) -> bool, most: usize) -> bool {
        let sampled =
            Bits::of(task.positives.len(), self.wanted.positives.iter().map(|positive| positive.example));
        let missing = Vec::from_iter(
            (0..task.positives.len()).filter(|&example| is_wanted(example) && !sampled.contains(example)),
        );
        let added =
            evenly_spaced(missing.len(), most).map(|number| Priced { example: missing[number], price: 0 });
        self.wanted.positives.extend(added);
        self.sample_pool(task);
        !missing.is_empty()
    }

    /// Takes rules that cover no negative. Gives the work done.
    pub fn add_rules(&mut self, task: &mut Task, host: &mut dyn Host, rules: Vec<Rule>) -> Result<usize> {
        let (mut has_grown, mut earns_too_much, work) = (false, false, rules.len() * self.pool.len());
        for rule in rules {
            let earned = self.wanted.earned(&self.in_sample(&rule.positives), &Bits::default());
            earns_too_much |= earned > rule.size() as i64 * LITERAL;
            if self.wanted.seen.insert(rule.clause.clone()) {
                has_grown |= self.add_to_pool(task, host, rule)?;
            }
        }
        if !has_grown && !earns_too_much {
            return Ok(work);
        }
        self.sample_pool(task);
        let sample = self.wanted.positives.len();
        let solution = self.propose_cover(task, host, BATCH_WORK / 4)?;
        if earns_too_much || self.wanted.positives.len() > sample {
            self.set_prices(task)?;
        }
        Ok(work + solution.work)
    }

    /// Gives up the rules of a program that Prolog did not run as expected.
    pub fn ban(&mut self, task: &Task, program: &Program) -> Result<()> {
        self.wanted.ban(task, program);
        self.pool.retain(|rule| !self.wanted.banned.contains(&rule.clause));
        self.wanted.seen = self.pool.iter().map(|rule| rule.clause.clone()).collect();
        self.sample_pool(task);
        self.set_prices(task)
    }

    /// False if the pool has a rule that is as good in every way.
    fn add_to_pool(&mut self, task: &mut Task, host: &mut dyn Host, rule: Rule) -> Result<bool> {
        let dominates = |left: &Rule, right: &Rule| {
            left.size() <= right.size() && right.positives.is_subset(&left.positives)
        };
        if let Some(old) = self.pool.iter().find(|old| dominates(old, &rule)) {
            let mut flaws_of = |rule: &Rule| flaws(task, host, std::slice::from_ref(&rule.clause));
            if !dominates(&rule, old) || flaws_of(old)? <= flaws_of(&rule)? {
                return Ok(false);
            }
        }
        self.pool.retain(|old| !dominates(&rule, old));
        self.pool.push(rule);
        Ok(true)
    }

    fn in_sample(&self, positives: &Bits) -> Bits {
        let sample = &self.wanted.positives;
        Bits::of(sample.len(), (0..sample.len()).filter(|&number| positives.contains(sample[number].example)))
    }

    fn sample_pool(&mut self, task: &Task) {
        self.sampled = self.pool.iter().map(|rule| self.in_sample(&rule.positives)).collect();
        let entries = self.sampled.iter().zip(&self.pool);
        self.wanted.dominated =
            entries.map(|(sampled, rule)| dominating(task, sampled.clone(), rule.size())).collect();
    }

    /// The size of the largest program that is still of interest.
    fn size_limit(task: &Task) -> usize {
        let clauses = task.bias.bounds.max_clauses.min(task.positives.len());
        task.cost_limit().min(clauses.saturating_mul(task.max_clause_size()))
    }

    fn set_prices(&mut self, task: &Task) -> Result<()> {
        let set = |(sampled, rule): (&Bits, &Rule)| Set {
            elements: sampled.members().map(|number| number as u32).collect(),
            cost: rule.size() as f64,
        };
        let sets = Vec::from_iter(self.sampled.iter().zip(&self.pool).map(set));
        // A positive that no rule covers is worth more than any rule costs.
        let ceiling = task.max_clause_size().min(1000) as f64 + 1.0;
        let proposed = task.proposals.iter().map(|program| task.cost(program) - 1).min();
        let enough = Self::size_limit(task).min(proposed.unwrap_or(usize::MAX)) as f64;
        let prices = feasible_prices(&sets, self.wanted.positives.len(), ceiling, enough)?;
        self.prices = prices.into_iter().map(|price| (price * LITERAL as f64) as i64).collect();
        self.agenda.outdate();
        self.set_wanted(task);
        Ok(())
    }

    /// By how much the rules of a program of interest may together fall short of their sizes.
    fn gap(&self, task: &Task) -> i64 {
        (Self::size_limit(task) as i64).saturating_mul(LITERAL) - self.prices.iter().sum::<i64>()
    }

    /// Where the prices prove more than is needed, lower ones do as well, and fewer rules can earn them.
    fn set_wanted(&mut self, task: &Task) {
        let (gap, total) = (self.gap(task), self.prices.iter().sum::<i64>().max(1));
        for (positive, &price) in self.wanted.positives.iter_mut().zip(&self.prices) {
            positive.price = if gap < 0 { (price * (total + gap + 1) + total - 1) / total } else { price };
        }
        self.wanted.slack = gap.clamp(-1, self.allowance);
        self.wanted.max_size = task.max_clause_size();
    }

    /// Proposes the cheapest cover of the sample, once that is a cover of all the positives that the pool has.
    fn propose_cover(&mut self, task: &mut Task, host: &mut dyn Host, budget: usize) -> Result<Solution> {
        let (mut work, coverable) = (0, self.coverable(task));
        loop {
            let pool = &self.pool;
            let problem = SetCover {
                sets: self.sampled.iter().zip(pool.iter().map(Rule::size)).collect(),
                elements: self.wanted.positives.len(),
                miss_cost: STRICT,
                max_sets: task.bias.bounds.max_clauses,
                below: if task.best.errors == 0 { task.cost_limit() + 1 } else { usize::MAX / 2 },
                budget,
            };
            let mut solution = problem.solve(&|_| true)?;
            work += solution.work;
            solution.work = work;
            let Some(chosen) = &solution.chosen else { return Ok(solution) };
            let mut covered = Bits::of(task.positives.len(), []);
            chosen.iter().for_each(|&rule| covered.union_with(&pool[rule].positives));
            let clauses = chosen.iter().map(|&rule| pool[rule].clause.clone()).collect();
            let mut program =
                Program { clauses, errors: task.positives.len() - covered.count(), ..Program::default() };
            if task.cost(&program) <= task.cost_limit() {
                program.flaws = flaws(task, host, &program.clauses)?;
                task.propose(program);
            }
            // Positives that no rule covers join the sample only when it has no others of that kind.
            let is_complete = self.in_sample(&covered).count() == self.wanted.positives.len();
            let is_added =
                |example| !covered.contains(example) && (is_complete || coverable.contains(example));
            let is_full = !is_complete && chosen.len() == task.bias.bounds.max_clauses;
            if is_full
                || !self.add_to_sample(task, is_added, ADDED_POSITIVES.max(self.wanted.positives.len() / 16))
            {
                return Ok(solution);
            }
        }
    }

    /// Every wanted rule has been found.
    fn conclude(&mut self, task: &mut Task, host: &mut dyn Host) -> Result<Progress> {
        let sample = self.wanted.positives.len();
        let is_coverable = (0..sample).all(|number| self.sampled.iter().any(|set| set.contains(number)));
        let gap = self.gap(task);
        if is_coverable && gap >= 0 {
            let solution = self.propose_cover(task, host, self.cover_budget)?;
            if self.wanted.positives.len() > sample {
                self.set_prices(task)?;
            } else if gap > self.allowance {
                self.allowance = self.allowance.saturating_mul(2);
                self.agenda.outdate();
            } else if solution.is_cut {
                self.cover_budget = self.cover_budget.saturating_mul(2);
            }
            if !self.agenda.is_finished() || solution.is_cut || !task.proposals.is_empty() {
                return Ok(Progress::Working(solution.work));
            }
        }
        let is_exhaustive = !self.agenda.gave_up && self.wanted.banned.is_empty();
        Ok(Progress::Finished { is_exhaustive })
    }
}
