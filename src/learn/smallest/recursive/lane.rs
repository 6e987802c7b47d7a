//! The programs whose base cases have one total size, in the order of the size of their other clauses.

use super::prover::{Mask, Programs, Prover};
use super::space::{ClauseSet, Count, MAX_SETS, Sets, Space};
use super::testing::{Goals, Tester, Verdict, flaws, test};
use crate::learn::Host;
use crate::learn::constraints::Clause;
use crate::learn::smallest::bias::{Bias, types_match};
use crate::learn::smallest::pace::Pace;
use crate::learn::smallest::task::{Program, Task};
use crate::logic::{Result, poll};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// After so many rounds of asking Prolog for all threads at once, the calling thread finishes a test alone.
const SHARED_ROUNDS: usize = 8;
/// The most programs of one batch that are examined for flaws and proposed.
const MAX_PROPOSALS: usize = 256;
/// Larger programs are given up, so that a search with no bound on clauses ends.
const MAX_SIZE: usize = 40;
/// So many survivors are specialised at once.
const SURVIVORS_AT_ONCE: usize = 1024;

/// As many sets of base cases as the prover takes at once.
struct Block {
    sets: Vec<ClauseSet>,
    /// The sets of callers of the last size that may be worth specialising, each with its sets of base cases.
    survivors: Vec<(ClauseSet, Mask)>,
}

struct Candidate {
    block: usize,
    callers: ClauseSet,
    mask: Mask,
}

#[derive(PartialEq, Eq)]
pub enum State {
    /// Base cases are listed only once there are callers to go with them.
    FindingFirstCallers,
    ListingBaseCases,
    ListingCallers,
    Testing,
    GivenUp,
}

pub struct Lane {
    /// The number of its [`Space`].
    pub space: usize,
    pub base_size: usize,
    base_count: Count,
    caller_count: Count,
    pub caller_size: usize,
    pub state: State,
    pub work: usize,
    /// Some answer could not be represented.
    pub is_inexact: bool,
    /// The least cost of a program that passed its test and was not proposed, because of [`MAX_PROPOSALS`].
    pub least_unproposed_cost: usize,
    blocks: Vec<Block>,
    minimal: Vec<ClauseSet>,
    next_block: usize,
    candidates: VecDeque<Candidate>,
    pace: Pace,
}

impl Lane {
    pub fn new(space: usize, base_size: usize, base_count: Count, caller_count: Count) -> Self {
        Self {
            space,
            base_size,
            base_count,
            caller_count,
            caller_size: 2,
            state: State::FindingFirstCallers,
            work: 0,
            is_inexact: false,
            least_unproposed_cost: usize::MAX,
            blocks: Vec::new(),
            minimal: Vec::new(),
            next_block: 0,
            candidates: VecDeque::new(),
            pace: Pace::default(),
        }
    }

    pub fn size(&self) -> usize {
        self.base_size + self.caller_size
    }

    /// The lane for one more literal of base cases, when this one has just listed its own. It starts with this
    /// one's work, since it will need more.
    pub fn next(&self) -> Self {
        let next = Self::new(self.space, self.base_size + 1, self.base_count, self.caller_count);
        Self { caller_size: self.caller_size, state: State::ListingBaseCases, work: self.work, ..next }
    }

    /// Whether programs of interest are left, whether or not the lane has given them up.
    pub fn has_programs_left(&self, task: &Task) -> bool {
        let max_clauses = task.bias.bounds.max_clauses;
        let fewest = |count: Count, size: usize| if count == Count::One { size.min(1) } else { 2 };
        let fits = |size: usize, count: Count, most: usize| {
            !count.range(most).is_empty()
                && size <= count.range(most).end().saturating_mul(task.max_clause_size())
        };
        let most_callers =
            max_clauses.saturating_sub(fewest(self.base_count, self.base_size)).min(task.bias.most_callers());
        (!self.blocks.is_empty() || !matches!(self.state, State::ListingCallers | State::Testing))
            && self.size() <= task.cost_limit()
            && fits(self.base_size, self.base_count, max_clauses.saturating_sub(fewest(self.caller_count, 1)))
            && fits(self.caller_size, self.caller_count, most_callers)
    }

    /// Does one batch of work, and adds it to `work`.
    pub fn step(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        space: &mut Space,
        goals: &Goals,
        tolerant: bool,
    ) -> Result<()> {
        let listed = space.grammar.work;
        match self.state {
            _ if self.size() > MAX_SIZE => self.give_up(),
            State::FindingFirstCallers => {
                match space.minimal_sets(task, host, self.caller_size, self.caller_count)? {
                    Sets::NotYet => {}
                    Sets::TooMany => self.give_up(),
                    Sets::Ready(sets) if sets.is_empty() => self.caller_size += 1,
                    Sets::Ready(_) => self.state = State::ListingBaseCases,
                }
            }
            State::ListingBaseCases => {
                match space.base_sets(
                    task,
                    host,
                    (self.base_size, self.base_count),
                    if tolerant { &[] } else { &goals.negatives },
                )? {
                    Sets::NotYet => {}
                    Sets::TooMany => self.give_up(),
                    Sets::Ready(sets) => {
                        let block = |sets: &[ClauseSet]| Block { sets: sets.to_vec(), survivors: Vec::new() };
                        (self.blocks, self.state) =
                            (sets.chunks(Mask::BITS as usize).map(block).collect(), State::ListingCallers);
                    }
                }
            }
            State::ListingCallers => {
                match space.minimal_sets(task, host, self.caller_size, self.caller_count)? {
                    Sets::NotYet => {}
                    Sets::TooMany => self.give_up(),
                    Sets::Ready(sets) => {
                        (self.minimal, self.next_block, self.state) = (sets, 0, State::Testing)
                    }
                }
            }
            State::Testing => {
                while self.candidates.len() < self.pace.batch()
                    && self.next_block < self.blocks.len()
                    && self.state == State::Testing
                {
                    self.add_candidates(task, host, space)?;
                }
                if !self.candidates.is_empty() {
                    self.test_batch(task, host, space, goals, tolerant)?;
                } else if self.state == State::Testing {
                    (self.caller_size, self.state) = (self.caller_size + 1, State::ListingCallers);
                }
            }
            State::GivenUp => {}
        }
        self.work += 100 + space.grammar.work - listed;
        Ok(())
    }

    fn give_up(&mut self) {
        (self.state, self.blocks, self.minimal, self.candidates) =
            (State::GivenUp, Vec::new(), Vec::new(), VecDeque::new());
    }

    /// Queues the next block's minimal sets of callers, and the specialisations of its survivors.
    fn add_candidates(&mut self, task: &mut Task, host: &mut dyn Host, space: &mut Space) -> Result<()> {
        let (block, mut specialised) = (self.next_block, FxHashMap::<ClauseSet, Mask>::default());
        self.next_block += 1;
        for survivors in std::mem::take(&mut self.blocks[block].survivors).chunks(SURVIVORS_AT_ONCE) {
            space.specialise(
                task,
                host,
                survivors.iter().flat_map(|(callers, _)| callers).copied().collect(),
            )?;
            for (callers, mask) in survivors {
                for (place, &caller) in callers.iter().enumerate() {
                    for &longer in space.callers[caller as usize].specialisations.iter().flatten() {
                        poll()?;
                        let mut set = callers.clone();
                        set[place] = longer;
                        set.sort_unstable();
                        *specialised.entry(set).or_insert(*mask) &= mask;
                        self.work += 8;
                    }
                }
            }
            if specialised.len().max(space.callers.len()) > MAX_SETS {
                self.give_up();
                return Ok(());
            }
        }
        let mut specialised = Vec::from_iter(specialised);
        specialised.sort_unstable();
        let sets = &self.blocks[block].sets;
        let fitting = |callers: usize| {
            let fits = |set: &ClauseSet| set.len() + callers <= task.bias.bounds.max_clauses;
            sets.iter().enumerate().fold(0, |mask, (bit, set)| mask | Mask::from(fits(set)) << bit)
        };
        let masks = Vec::from_iter((0..=self.caller_size / 2).map(fitting));
        let minimal = self.minimal.iter().map(|callers| (callers.clone(), masks[callers.len()]));
        // At the last size, a set that the bias does not allow is not specialised either.
        let is_last = self.size() >= task.cost_limit();
        let is_wanted =
            |(callers, mask): &(ClauseSet, Mask)| *mask != 0 && (!is_last || is_complete(space, callers));
        let wanted = minimal.chain(specialised).filter(is_wanted);
        self.candidates.extend(wanted.map(|(callers, mask)| Candidate { block, callers, mask }));
        Ok(())
    }

    fn test_batch(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        space: &Space,
        goals: &Goals,
        tolerant: bool,
    ) -> Result<()> {
        let count = self.pace.batch().min(self.candidates.len());
        let batch = Vec::from_iter(self.candidates.drain(..count));
        let (first, given) = (batch[0].block, task.bias.given_clauses());
        let base_cases = Vec::from_iter(
            self.blocks[first..=batch[count - 1].block].iter().map(|block| block.base_cases(space, &given)),
        );
        let allowed = if tolerant { (task.cost_limit() - self.size()) / task.error_cost } else { 0 };
        let run =
            |tester: &mut Tester, prover: &mut Prover, Candidate { block, callers, mask }: &Candidate| {
                let shared: smallvec::SmallVec<[&Clause; 4]> =
                    callers.iter().map(|&number| &space.callers[number as usize].clause).collect();
                let programs =
                    Programs { shared: &shared, base_cases: &base_cases[block - first], base_id: *block };
                test(tester, prover, &programs, goals, (*mask, allowed, is_complete(space, callers)))
            };
        let verdicts = task.try_jobs(host, count, SHARED_ROUNDS, |worker, prover, number| {
            run(&mut Tester::Worker(worker), prover, &batch[number])
        })?;
        let (mut prover, mut work, mut solutions) = (Prover::default(), 0, Vec::new());
        for (candidate, verdict) in batch.into_iter().zip(verdicts) {
            let verdict: Verdict = match verdict.flatten() {
                Some(verdict) => verdict,
                None => run(&mut Tester::Caller(task, host), &mut prover, &candidate)?.unwrap_or_default(),
            };
            (work, self.is_inexact) = (work + verdict.work, self.is_inexact || verdict.is_inexact);
            let block = &mut self.blocks[candidate.block];
            for (bit, errors) in verdict.solutions {
                let base_cases = block.sets[bit].iter().map(|&number| &space.base_cases[number as usize]);
                let callers = candidate.callers.iter().map(|&number| &space.callers[number as usize].clause);
                let mut clauses = Vec::from_iter(base_cases.chain(callers).cloned());
                clauses.sort_by_key(|clause| task.bias.learned(&clause.head));
                if is_allowed(&task.bias, &clauses) {
                    solutions.push(Program { clauses, errors, ..Program::default() });
                }
            }
            if verdict.survivors != 0 {
                block.survivors.push((candidate.callers, verdict.survivors));
            }
        }
        self.pace.record(count, work);
        self.work += work;
        task.size_reached = task.size_reached.max(self.size());
        solutions.sort_by_key(|program| program.errors);
        if let Some(unproposed) = solutions.get(MAX_PROPOSALS) {
            self.least_unproposed_cost = self.least_unproposed_cost.min(task.cost(unproposed));
        }
        for mut program in solutions.into_iter().take(MAX_PROPOSALS) {
            program.flaws = flaws(task, host, &program.clauses)?;
            task.propose(program);
        }
        Ok(())
    }
}

impl Block {
    /// The clauses of all its sets, each with the sets that have it.
    fn base_cases(&self, space: &Space, given: &[Clause]) -> Vec<(Clause, Mask)> {
        let mut owners = Vec::from_iter(
            self.sets
                .iter()
                .enumerate()
                .flat_map(|(bit, set)| set.iter().map(move |&number| (number, 1 << bit))),
        );
        owners.sort_unstable();
        let merged = owners.chunk_by(|left, right| left.0 == right.0).map(|same: &[(u32, Mask)]| {
            (space.base_cases[same[0].0 as usize].clone(), same.iter().map(|(_, bit)| bit).sum())
        });
        given.iter().map(|clause| (clause.clone(), Mask::MAX)).chain(merged).collect()
    }
}

fn is_complete(space: &Space, callers: &[u32]) -> bool {
    callers.iter().all(|&number| space.callers[number as usize].is_allowed)
        && callers.windows(2).all(|pair| pair[0] != pair[1])
}

/// An invented predicate has no declared types, but all its literals must agree on them.
fn is_allowed(bias: &Bias, program: &[Clause]) -> bool {
    let mut place_types = FxHashMap::default();
    let agrees = program.iter().all(|clause| {
        let types = bias.types(clause).unwrap_or_default();
        let invented = [&clause.head].into_iter().chain(&clause.body).filter(|literal| {
            bias.signature(literal).learned.as_ref().is_some_and(|learned| learned.is_invented)
        });
        invented
            .flat_map(|literal| literal.variables.iter().enumerate().map(|place| (literal.predicate, place)))
            .all(|(predicate, (place, &variable))| {
                let (known, own) =
                    (place_types.entry((predicate, place)).or_insert(None), types[usize::from(variable)]);
                *known = known.or(own);
                types_match(*known, own)
            })
    });
    agrees
        && (!bias.constraints.spans_clauses()
            || bias.constraints.allows_program(program, &mut Default::default()))
}
