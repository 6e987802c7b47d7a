//! The hypothesis space for one choice of invented predicates: its clauses, and the sets of them with a given
//! size.
//!
//! Clauses are listed only when a set needs them, a batch at a time. All the subspaces of a space share them.

use super::clauses::{Grammar, Kind, Lister, Listing, called_by};
use super::fitting::has_comparison;
use super::prover::{Mask, Programs, Prover};
use super::testing::{Goal, Tester};
use crate::learn::Host;
use crate::learn::constraints::{Clause, Literal, Scratch};
use crate::learn::smallest::bias::{Bias, Head};
use crate::learn::smallest::task::Task;
use crate::logic::{Result, poll};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// A listing of sets of clauses is given up beyond this length.
pub const MAX_SETS: usize = 2_000_000;
/// A clause with four literals in its body.
const CLAUSE_BYTES: usize = size_of::<Clause>() + 4 * size_of::<Literal>();
/// Base cases are first tried alone on this many negatives. With none, `synthesis-dropk` takes 1.4 times the work.
const FIRST_NEGATIVES: usize = 32;

/// Clauses by number, in ascending order.
pub type ClauseSet = SmallVec<[u32; 4]>;

/// How many clauses a set has. The two cases are searched apart, because the clauses of a set with several
/// are shorter than a single one of the same total size, and so are listed much sooner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    /// One, or none if the size is 0.
    One,
    Several,
}

impl Count {
    /// The numbers of clauses that this stands for, up to `most`.
    pub fn range(self, most: usize) -> RangeInclusive<usize> {
        if self == Self::One { 0..=most.min(1) } else { 2..=most }
    }
}

pub enum Sets {
    /// The clauses are still being listed, and the sets must be asked for again.
    NotYet,
    Ready(Vec<ClauseSet>),
    TooMany,
}

/// A clause that calls a learned predicate.
pub struct Caller {
    pub clause: Clause,
    /// Whether the bias allows it as it is.
    pub is_allowed: bool,
    /// The callers with one more literal, which calls the background or a predicate that is called already.
    /// `None` until [`Space::specialise`] has listed them.
    pub specialisations: Option<Vec<u32>>,
}

/// The numbers of the clauses of each size, from size 0, as far as they have been listed.
struct BySize {
    lister: Lister,
    sizes: Vec<Vec<u32>>,
}

impl BySize {
    /// Whether every clause has been listed that can be in a set of `size` literals.
    fn suffices(&self, task: &Task, size: usize, count: Count) -> bool {
        let smallest = self.sizes.iter().take_while(|clauses| clauses.is_empty()).count();
        let largest = if count == Count::One { size } else { size.saturating_sub(smallest) };
        self.sizes.len() > largest.min(task.max_clause_size())
    }
}

pub struct Space {
    pub grammar: Grammar,
    /// The numbers of the invented predicates. Each calls only itself and later ones.
    pub invented: Vec<usize>,
    pub base_cases: Vec<Clause>,
    pub callers: Vec<Caller>,
    caller_numbers: FxHashMap<Clause, u32>,
    scratch: Scratch,
    base_sizes: BySize,
    minimal_sizes: BySize,
}

impl Space {
    /// `invented` has one signature for each invented predicate.
    ///
    /// Or it is the one signature that negates a predicate. That predicate then has only base cases, and no thresholds,
    /// since specialising it or leaving a threshold open would not make a program cover less.
    pub fn new(bias: &Bias, invented: &[u32]) -> Self {
        let learned = |signature: u32| {
            bias.signatures[signature as usize].learned.as_ref().map(|learned| learned.number)
        };
        let mut background = Vec::from_iter(bias.heads.iter().flat_map(|head| &head.body).copied());
        let is_recursive = background.iter().any(|&signature| learned(signature).is_some());
        background.retain(|&signature| learned(signature).is_none());
        background.sort_unstable();
        background.dedup();
        let targets = bias
            .heads
            .iter()
            .map(|head| Head { signature: head.signature, body: [&head.body, invented].concat() });
        let others = invented.iter().enumerate().map(|(number, &signature)| {
            if let Some(&(head, _)) =
                bias.negations.iter().flatten().find(|(_, negation)| *negation == signature)
            {
                let is_plain = |&body: &u32| bias.signatures[body as usize].comparison.is_none();
                return Head { signature: head, body: background.iter().copied().filter(is_plain).collect() };
            }
            Head { signature, body: [&background, &invented[number + usize::from(!is_recursive)..]].concat() }
        });
        let by_size = |kind| BySize { lister: Lister::new(kind), sizes: vec![Vec::new()] };
        Self {
            grammar: Grammar::new(targets.chain(others).collect()),
            invented: invented.iter().filter_map(|&signature| learned(signature)).collect(),
            base_cases: Vec::new(),
            callers: Vec::new(),
            caller_numbers: FxHashMap::default(),
            scratch: Scratch::default(),
            base_sizes: by_size(Kind::BaseCase),
            minimal_sizes: by_size(Kind::Minimal),
        }
    }

    /// Roughly the memory that its clauses take. Each caller is held twice.
    pub fn bytes(&self) -> usize {
        let listed = self.base_sizes.lister.clauses_held() + self.minimal_sizes.lister.clauses_held();
        CLAUSE_BYTES * (self.base_cases.len() + 2 * self.callers.len() + listed)
    }

    /// The sets of base cases with `size` literals in all.
    ///
    /// Pruning: a base case that proves one of `negatives` by itself is left out, since every program with it
    /// would prove that negative too. This is Popper's generalisation constraint. It does not hold for a base case
    /// whose threshold is still open. A set may have such a one twice, since the two may get different thresholds.
    pub fn base_sets(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        (size, count): (usize, Count),
        negatives: &[Goal],
    ) -> Result<Sets> {
        if !self.base_sizes.suffices(task, size, count) {
            match self.base_sizes.lister.advance(task, host, &mut self.grammar)? {
                Listing::Unfinished => {}
                Listing::TooMany => return Ok(Sets::TooMany),
                Listing::Size(clauses) => {
                    let first = self.base_cases.len() as u32;
                    self.add_consistent(
                        task,
                        host,
                        clauses,
                        &negatives[..negatives.len().min(FIRST_NEGATIVES)],
                    )?;
                    self.base_sizes.sizes.push((first..self.base_cases.len() as u32).collect());
                }
            }
            return Ok(Sets::NotYet);
        }
        // The last invented predicate calls no other, so it has no answers without a base case.
        let defines_last = |&number: &u32| {
            task.bias.learned(&self.base_cases[number as usize].head).as_ref() == self.invented.last()
        };
        let is_wanted = |set: &[u32]| self.invented.is_empty() || set.iter().any(defines_last);
        let counts = count.range(task.bias.bounds.max_clauses.saturating_sub(1));
        let may_repeat = |number: u32| has_comparison(&task.bias, &self.base_cases[number as usize]);
        combinations(&self.base_sizes.sizes, (size, counts), &may_repeat, &is_wanted, &mut self.grammar.work)
    }

    /// Adds those of `clauses` that prove none of `negatives` to the base cases.
    fn add_consistent(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        clauses: Vec<Clause>,
        negatives: &[Goal],
    ) -> Result<()> {
        let groups = Vec::from_iter(
            clauses
                .chunks(Mask::BITS as usize)
                .map(|group| Vec::from_iter(group.iter().cloned().zip((0..Mask::BITS).map(|bit| 1 << bit)))),
        );
        let proving = task.run_jobs(host, groups.len(), |worker, number| {
            let (programs, mut proving) =
                (Programs { shared: &[], base_cases: &groups[number], base_id: 0 }, 0);
            let mut prover = Prover::default();
            for goal in negatives {
                proving |= Tester::Worker(worker)
                    .prove(&mut prover, &programs, goal, Mask::MAX)?
                    .map_or(0, |outcome| outcome.proved);
            }
            Ok(proving)
        })?;
        self.grammar.work += 8 * clauses.len() * negatives.len();
        for (group, proving) in groups.into_iter().zip(proving) {
            self.base_cases.extend(
                group
                    .into_iter()
                    .filter(|(clause, bit)| proving & bit == 0 || has_comparison(&task.bias, clause))
                    .map(|(clause, _)| clause),
            );
        }
        Ok(())
    }

    /// The sets of minimal callers with `size` literals in all, in which each invented predicate is called by
    /// another predicate. A set may have one caller twice, because the two may be specialised in different
    /// ways.
    pub fn minimal_sets(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        size: usize,
        count: Count,
    ) -> Result<Sets> {
        if !self.minimal_sizes.suffices(task, size, count) {
            match self.minimal_sizes.lister.advance(task, host, &mut self.grammar)? {
                Listing::Unfinished => {}
                Listing::TooMany => return Ok(Sets::TooMany),
                Listing::Size(clauses) => {
                    let numbers =
                        clauses.into_iter().map(|clause| self.number_of(&task.bias, clause)).collect();
                    self.minimal_sizes.sizes.push(numbers);
                }
            }
            return Ok(Sets::NotYet);
        }
        let bias = &task.bias;
        let calls = |number: u32, predicate: usize| {
            let clause = &self.callers[number as usize].clause;
            bias.learned(&clause.head) != Some(predicate)
                && clause.body.iter().any(|literal| bias.learned(literal) == Some(predicate))
        };
        let is_wanted = |set: &[u32]| {
            self.invented.iter().all(|&predicate| set.iter().any(|&number| calls(number, predicate)))
        };
        let counts = count.range(bias.most_callers());
        combinations(&self.minimal_sizes.sizes, (size, counts), &|_| true, &is_wanted, &mut self.grammar.work)
    }

    /// Gives these callers their [`Caller::specialisations`].
    pub fn specialise(&mut self, task: &mut Task, host: &mut dyn Host, mut numbers: Vec<u32>) -> Result<()> {
        numbers.retain(|&number| self.callers[number as usize].specialisations.is_none());
        numbers.sort_unstable();
        numbers.dedup();
        let clauses = Vec::from_iter(numbers.iter().map(|&number| &self.callers[number as usize].clause));
        let is_wanted = |bias: &Bias, longer: &Clause| {
            called_by(bias, &longer.body) == called_by(bias, &longer.body[..longer.body.len() - 1])
        };
        for (number, longer) in
            numbers.iter().zip(self.grammar.extensions(task, host, &clauses, is_wanted, |_, _| true)?)
        {
            let mut longer =
                Vec::from_iter(longer.into_iter().map(|clause| self.number_of(&task.bias, clause)));
            longer.sort_unstable();
            longer.dedup();
            self.callers[*number as usize].specialisations = Some(longer);
        }
        Ok(())
    }

    /// The caller's index in `callers`, at whose end it is put if it is new.
    fn number_of(&mut self, bias: &Bias, clause: Clause) -> u32 {
        *self.caller_numbers.entry(clause).or_insert_with_key(|clause| {
            let is_allowed = bias.allows(clause, &mut self.scratch);
            self.callers.push(Caller { clause: clause.clone(), is_allowed, specialisations: None });
            self.callers.len() as u32 - 1
        })
    }
}

/// The wanted sets with `size` literals in all, and a number of clauses in `counts`.
fn combinations(
    by_size: &[Vec<u32>],
    (size, counts): (usize, RangeInclusive<usize>),
    may_repeat: &dyn Fn(u32) -> bool,
    is_wanted: &dyn Fn(&[u32]) -> bool,
    work: &mut usize,
) -> Result<Sets> {
    // Each set is built smallest clause first. An entry of `pending` is a set, the literals that it lacks,
    // and the size and index of the first clause that may follow.
    let (mut sets, mut pending, start) = (Vec::new(), vec![(ClauseSet::new(), size, (1, 0))], *work);
    let most = *counts.end();
    while let Some((mut set, left, (least_size, least_index))) = pending.pop() {
        if left == 0 {
            set.sort_unstable();
            sets.extend((counts.contains(&set.len()) && is_wanted(&set)).then_some(set));
            continue;
        }
        let fits =
            |&next: &usize| set.len() < most && (next == left || (2 * next <= left && set.len() + 1 < most));
        for next in (least_size..by_size.len()).rev().filter(fits) {
            let first = if next == least_size { least_index } else { 0 };
            for (index, &number) in by_size[next].iter().enumerate().skip(first).rev() {
                poll()?;
                let longer = set.iter().copied().chain([number]).collect();
                pending.push((longer, left - next, (next, index + usize::from(!may_repeat(number)))));
                *work += 8;
            }
        }
        if sets.len() > MAX_SETS || *work > start + 256 * MAX_SETS {
            return Ok(Sets::TooMany);
        }
    }
    Ok(Sets::Ready(sets))
}
