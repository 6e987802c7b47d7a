//! One part of a [`Space`]: the programs whose base cases have one total size, and whose base cases and
//! callers are each one or several.
//!
//! A subspace lists its sets of base cases once. Then it goes through the sets of callers, one total size
//! after another. The sets of one size are the minimal ones, and the specialisations of those that were one
//! literal smaller and proved enough positives.

use super::fitting::{fit, has_comparison};
use super::prover::{Mask, Programs, Prover};
use super::space::{ClauseSet, Count, MAX_SETS, Sets, Space};
use super::testing::{Goals, Tester, Verdict, flaws, test};
use crate::learn::Host;
use crate::learn::constraints::{Clause, Literal};
use crate::learn::smallest::bias::{Bias, types_match};
use crate::learn::smallest::task::{Program, Task};
use crate::learn::smallest::work::BatchSize;
use crate::logic::{Result, poll};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A test that has made requests in this many rounds is finished by the calling thread, which can ask Prolog
/// at once. Without this bound, the recursive tasks take over 5 times as long.
const SHARED_ROUNDS: usize = 8;
/// The most programs of one batch that are examined for flaws and proposed.
const MAX_PROPOSALS: usize = 256;
/// Larger programs are given up, so that a search with no bound on clauses ends.
const MAX_SIZE: usize = 40;
/// The most sets of callers that are specialised at once.
const MAX_SPECIALISED: usize = 1024;

/// Up to 64 sets of base cases, which the prover takes at once. Bit `i` of a [`Mask`] stands for `sets[i]`.
struct Block {
    sets: Vec<ClauseSet>,
    /// The sets of callers of the last size that are to be specialised, each with the sets of base cases with
    /// which it proved enough positives.
    to_specialise: Vec<(ClauseSet, Mask)>,
}

/// Programs that wait to be tested: one set of callers, with each set of a block's base cases that is in
/// `mask`.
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

pub struct Subspace {
    /// The number of its [`Space`].
    pub space: usize,
    pub base_size: usize,
    base_count: Count,
    caller_count: Count,
    /// The total size of the callers that are being listed or tested.
    pub caller_size: usize,
    pub state: State,
    pub work: usize,
    /// Some test was inexact, so nothing is proved.
    is_inexact: bool,
    /// The least cost of a program that passed its test and was not proposed, because of [`MAX_PROPOSALS`].
    least_unproposed_cost: usize,
    blocks: Vec<Block>,
    /// The sets of minimal callers of the present size.
    minimal: Vec<ClauseSet>,
    /// The first block whose candidates of the present size have not been queued.
    next_block: usize,
    candidates: VecDeque<Candidate>,
    batch_size: BatchSize,
}

impl Subspace {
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
            batch_size: BatchSize::default(),
        }
    }

    /// The size of the programs that are tested next.
    pub fn size(&self) -> usize {
        self.base_size + self.caller_size
    }

    /// The subspace whose base cases have one more literal, for when this one has just listed its own. It is
    /// counted as having done this one's work, since it will need more.
    pub fn next(&self) -> Self {
        let next = Self::new(self.space, self.base_size + 1, self.base_count, self.caller_count);
        Self { caller_size: self.caller_size, state: State::ListingBaseCases, work: self.work, ..next }
    }

    /// Whether programs are left that the bounds allow and that could be better than the best. Those that
    /// were given up count too.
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

    /// Whether the subspace is known to have no program that costs less than the best.
    pub fn is_exhausted(&self, task: &Task) -> bool {
        !self.has_programs_left(task) && !self.is_inexact && self.least_unproposed_cost >= task.best_cost
    }

    /// Roughly the memory that its sets of clauses take.
    pub fn bytes(&self) -> usize {
        let in_blocks: usize =
            self.blocks.iter().map(|block| block.sets.len() + block.to_specialise.len()).sum();
        size_of::<Candidate>() * (in_blocks + self.minimal.len() + self.candidates.len())
    }

    /// Does one batch of work, and adds it to `work`.
    pub fn step(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        space: &mut Space,
        goals: &Goals,
        allows_errors: bool,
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
                let negatives =
                    if allows_errors && task.may_cover_negatives { &[] } else { &goals.negatives[..] };
                match space.base_sets(task, host, (self.base_size, self.base_count), negatives)? {
                    Sets::NotYet => {}
                    Sets::TooMany => self.give_up(),
                    Sets::Ready(sets) => {
                        let block =
                            |sets: &[ClauseSet]| Block { sets: sets.to_vec(), to_specialise: Vec::new() };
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
                while self.candidates.len() < self.batch_size.0
                    && self.next_block < self.blocks.len()
                    && self.state == State::Testing
                {
                    self.add_candidates(task, host, space)?;
                }
                if !self.candidates.is_empty() {
                    self.test_batch(task, host, space, goals, allows_errors)?;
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

    /// Queues the programs of the present size for the next block.
    fn add_candidates(&mut self, task: &mut Task, host: &mut dyn Host, space: &mut Space) -> Result<()> {
        let (block, mut specialised) = (self.next_block, FxHashMap::<ClauseSet, Mask>::default());
        self.next_block += 1;
        for to_specialise in std::mem::take(&mut self.blocks[block].to_specialise).chunks(MAX_SPECIALISED) {
            space.specialise(
                task,
                host,
                to_specialise.iter().flat_map(|(callers, _)| callers).copied().collect(),
            )?;
            for (callers, mask) in to_specialise {
                for (index, &caller) in callers.iter().enumerate() {
                    for &longer in space.callers[caller as usize].specialisations.iter().flatten() {
                        poll()?;
                        let mut set = callers.clone();
                        set[index] = longer;
                        set.sort_unstable();
                        // A set with several parents is tested only with the base cases that suited them all.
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
        // A set that the bias does not allow is tested only for the sake of its specialisations, and at the
        // last size those would be too large.
        let is_last = self.size() >= task.cost_limit();
        let is_wanted = |(callers, mask): &(ClauseSet, Mask)| {
            *mask != 0 && (!is_last || callers_are_allowed(&task.bias, space, callers))
        };
        let wanted = minimal.chain(specialised).filter(is_wanted);
        self.candidates.extend(wanted.map(|(callers, mask)| Candidate { block, callers, mask }));
        Ok(())
    }

    /// Tests some candidates, proposes the programs with few enough errors, and notes which to specialise.
    fn test_batch(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        space: &Space,
        goals: &Goals,
        allows_errors: bool,
    ) -> Result<()> {
        let count = self.batch_size.0.min(self.candidates.len());
        let batch = Vec::from_iter(self.candidates.drain(..count));
        let (first, given) = (batch[0].block, task.bias.given_clauses());
        let base_cases = Vec::from_iter(
            self.blocks[first..=batch[count - 1].block].iter().map(|block| block.base_cases(space, &given)),
        );
        let allowed = if allows_errors { (task.cost_limit() - self.size()) / task.error_cost } else { 0 };
        let is_open = |clause: &Clause| has_comparison(&task.bias, clause);
        let open_sets = |cases: &Vec<(Clause, Mask)>| {
            cases.iter().filter(|(clause, _)| is_open(clause)).fold(0, |open, case| open | case.1)
        };
        let open_sets = Vec::from_iter(base_cases.iter().map(open_sets));
        let run =
            |tester: &mut Tester, prover: &mut Prover, Candidate { block, callers, mask }: &Candidate| {
                let shared: smallvec::SmallVec<[&Clause; 4]> =
                    callers.iter().map(|&number| &space.callers[number as usize].clause).collect();
                let programs =
                    Programs { shared: &shared, base_cases: &base_cases[block - first], base_id: *block };
                let bias = &tester.task().bias;
                let has_open_caller = shared.iter().any(|clause| has_comparison(bias, clause));
                let open = if has_open_caller { Mask::MAX } else { open_sets[block - first] };
                let may_be_solutions = callers_are_allowed(bias, space, callers);
                test(tester, prover, &programs, goals, (*mask, open, allowed, may_be_solutions))
            };
        let verdicts = task.try_jobs(host, count, SHARED_ROUNDS, |worker, prover, number| {
            run(&mut Tester::Worker(worker), prover, &batch[number])
        })?;
        let (mut prover, mut work, mut solutions) = (Prover::default(), 0, Vec::new());
        for (candidate, verdict) in batch.into_iter().zip(verdicts) {
            let verdict: Verdict = match verdict.flatten() {
                Some(verdict) => verdict,
                None => run(&mut Tester::Main(task, host), &mut prover, &candidate)?.unwrap_or_default(),
            };
            (work, self.is_inexact) = (work + verdict.work, self.is_inexact || verdict.is_inexact);
            let block = &mut self.blocks[candidate.block];
            for (bit, errors) in verdict.solutions {
                let base_cases = block.sets[bit].iter().map(|&number| &space.base_cases[number as usize]);
                let callers = candidate.callers.iter().map(|&number| &space.callers[number as usize].clause);
                let mut clauses = Vec::from_iter(base_cases.chain(callers).cloned());
                clauses.sort_by_key(|clause| task.bias.learned(&clause.head));
                if !is_allowed(&task.bias, &clauses) {
                    continue;
                }
                let mut found = Some((clauses, errors));
                if let Some((clauses, _)) = found
                    .take_if(|(clauses, _)| clauses.iter().any(|clause| has_comparison(&task.bias, clause)))
                {
                    let fitted = fit(task, host, goals, clauses, allowed)?;
                    (found, work, self.is_inexact) =
                        (fitted.best, work + fitted.work, self.is_inexact || fitted.is_inexact);
                }
                solutions.extend(found.map(|(clauses, errors)| Program {
                    clauses,
                    errors,
                    ..Program::default()
                }));
            }
            if verdict.to_specialise != 0 {
                block.to_specialise.push((candidate.callers, verdict.to_specialise));
            }
        }
        self.batch_size.adapt(count, work);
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
            (space.base_cases[same[0].0 as usize].clone(), same.iter().fold(0, |mask, (_, bit)| mask | bit))
        });
        given.iter().map(|clause| (clause.clone(), Mask::MAX)).chain(merged).collect()
    }
}

/// Whether the bias allows each caller as it is, and no two are the same. Two with a comparison may yet come to differ.
fn callers_are_allowed(bias: &Bias, space: &Space, callers: &[u32]) -> bool {
    callers.iter().all(|&number| space.callers[number as usize].is_allowed)
        && callers
            .windows(2)
            .all(|pair| pair[0] != pair[1] || has_comparison(bias, &space.callers[pair[0] as usize].clause))
}

/// Checks what only a whole program shows. An invented predicate has no declared types, but all its literals
/// must agree on them. And a constraint may be about several clauses.
fn is_allowed(bias: &Bias, program: &[Clause]) -> bool {
    let is_invented = |literal: &&Literal| {
        bias.signature(literal).learned.as_ref().is_some_and(|learned| learned.is_invented)
    };
    let mut variable_types =
        Vec::from_iter(program.iter().map(|clause| bias.types(clause).unwrap_or_default()));
    let (mut place_types, mut has_changed) = (FxHashMap::default(), true);
    // A type passes from a variable to a place of an invented predicate, and from there to other variables.
    while std::mem::take(&mut has_changed) {
        for (clause, types) in program.iter().zip(&mut variable_types) {
            for literal in clause.literals().filter(is_invented) {
                for (place, &variable) in literal.variables.iter().enumerate() {
                    let of_place = place_types.entry((bias.learned(literal), place)).or_insert(None);
                    let of_variable = &mut types[usize::from(variable)];
                    if !types_match(*of_place, *of_variable) {
                        return false;
                    }
                    has_changed |= of_place != of_variable;
                    *of_place = of_place.or(*of_variable);
                    *of_variable = *of_place;
                }
            }
        }
    }
    !bias.constraints.spans_clauses() || bias.constraints.allows_program(program, &mut Default::default())
}
