//! One thread's part in a round of coverage: it runs joins, and notes what it lacks.

use super::component::Component;
use super::examples::{Examples, Groups, Side};
use super::key::{ComponentKey, KeyBuffer, Prefix};
use super::request::{Outcome, Parent};
use super::verdicts::SparseWords;
use crate::learn::background::Background;
use crate::learn::bits::{Bits, members_of_word};
use crate::learn::comparison::Arguments;
use crate::learn::host::Rows;
use crate::learn::pattern::Pattern;
use crate::logic::{Error, Store, TermId, poll};
use crate::model::{Key, Sink};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::Ordering::Relaxed;

/// Why a test has no outcome in this round.
pub enum Unfinished {
    /// It lacks a plan, or rows of a table, and must be tried in the next round.
    Waiting,
    NeedsProlog,
    Failed(Box<Error>),
}

impl From<Error> for Unfinished {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

/// One thread's buffers, and its notes of what it lacked.
#[derive(Default)]
pub struct Scratch {
    pub unplanned: FxHashSet<ComponentKey>,
    /// Tables, each with the keys that it lacked.
    pub misses: Vec<(usize, Rows)>,
    missed_keys: FxHashSet<(usize, Key)>,
    /// The table in which the running join last missed a key.
    last_miss: Option<usize>,
    unknown: SparseWords,
    keys: KeyBuffer,
}

/// Stops a join at its first solution, answers its comparisons, and notes the rows that it lacks.
struct FirstSolution<'a> {
    round: &'a Round<'a>,
    scratch: &'a mut Scratch,
}

impl Sink for FirstSolution<'_> {
    #[inline]
    fn decide(&self, relation: usize, registers: &[TermId], places: &[u32]) -> Option<bool> {
        let value = &|number: usize| registers[places[number] as usize];
        self.round.background.decide(relation, &Arguments { store: self.round.store, value })
    }

    fn found(&mut self, _: &[TermId]) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    #[cold]
    fn missing(&mut self, relation: usize, registers: &[TermId], places: &[u32]) {
        let Scratch { last_miss, missed_keys, misses, .. } = self.scratch;
        *last_miss = Some(relation);
        let key: Key = places.iter().map(|&place| registers[place as usize]).collect();
        if missed_keys.insert((relation, key.clone())) {
            let place = misses.iter().rposition(|(table, _)| *table == relation).unwrap_or_else(|| {
                misses.push((relation, Rows::default()));
                misses.len() - 1
            });
            misses[place].1.push(&key);
        }
    }
}

/// What the threads read during a round.
pub struct Round<'a> {
    pub store: &'a Store,
    pub examples: &'a Examples,
    pub background: &'a Background,
    pub components: &'a FxHashMap<ComponentKey, Option<Component>>,
    pub pattern: &'a Pattern,
    pub number: usize,
}

/// Runs one component on one example after another.
struct Runner<'a> {
    round: &'a Round<'a>,
    component: &'a Component,
    scratch: &'a mut Scratch,
    registers: Vec<TermId>,
    cursors: Vec<u32>,
    /// Some example had no verdict, because a table lacked rows.
    waiting: bool,
}

impl Round<'_> {
    pub fn run(
        &self,
        parent: &Parent,
        prefix: &Prefix,
        literal: Option<u32>,
        scratch: &mut Scratch,
    ) -> Result<Outcome, Unfinished> {
        let Parent { within, demand, .. } = *parent;
        let Some(literal) = literal else {
            let [positives, negatives] =
                [Side::Positive, Side::Negative].map(|side| self.examples.count(within, side));
            return Ok(match () {
                () if positives < demand.fewest_positives => Outcome::TooFewPositives,
                () if negatives > demand.most_negatives => Outcome::TooManyNegatives,
                () => Outcome::Covers { positives, negatives, cover: Some(within.clone()) },
            });
        };
        let key = prefix.key(self.pattern, &self.pattern.literals[literal as usize], &mut scratch.keys);
        let Some(component) = self.components.get(key) else {
            scratch.unplanned.insert(key.into());
            return Err(Unfinished::Waiting);
        };
        let component = component.as_ref().ok_or(Unfinished::NeedsProlog)?;
        // Most clauses are too general, and a few words of what is known already show it.
        let negative_words = self.examples.words(Side::Negative);
        if demand.most_negatives < usize::MAX
            && component.verdicts.exceeds(within, negative_words, demand.most_negatives)
        {
            return Ok(Outcome::TooManyNegatives);
        }
        let positives =
            self.count(component, within, Side::Positive, demand.fewest_positives..=usize::MAX, scratch)?;
        if positives < demand.fewest_positives {
            return Ok(Outcome::TooFewPositives);
        }
        let negatives = self.count(component, within, Side::Negative, 0..=demand.most_negatives, scratch)?;
        if negatives > demand.most_negatives {
            return Ok(Outcome::TooManyNegatives);
        }
        Ok(Outcome::Covers {
            positives,
            negatives,
            cover: demand.cover.then(|| component.verdicts.cover(within)),
        })
    }

    /// Stops as soon as the count is sure to fall outside `wanted`.
    #[inline]
    fn count(
        &self,
        component: &Component,
        within: &Bits,
        side: Side,
        wanted: RangeInclusive<usize>,
        scratch: &mut Scratch,
    ) -> Result<usize, Unfinished> {
        let count = component.verdicts.tally(within, self.examples.words(side), &mut scratch.unknown);
        let possible =
            count + scratch.unknown.iter().map(|(_, word)| word.count_ones() as usize).sum::<usize>();
        if count == possible || count > *wanted.end() || possible < *wanted.start() {
            return Ok(count);
        }
        let unknown = std::mem::take(&mut scratch.unknown);
        let runner = Runner::new(self, component, scratch)?;
        let result = match &component.groups {
            None => runner.run_examples(&unknown, count..=possible, wanted),
            Some(groups) => runner
                .run_groups(groups, within)
                .map(|()| component.verdicts.tally(within, self.examples.words(side), &mut Vec::new())),
        };
        scratch.unknown = unknown;
        result
    }
}

impl<'a> Runner<'a> {
    fn new(round: &'a Round, component: &'a Component, scratch: &'a mut Scratch) -> Result<Self, Unfinished> {
        // Another test has just found it waiting, and would most likely have missed the same rows.
        if component.waited_in.load(Relaxed) == round.number {
            return Err(Unfinished::Waiting);
        }
        Ok(Self {
            round,
            component,
            scratch,
            registers: component.registers.clone(),
            cursors: Vec::new(),
            waiting: false,
        })
    }

    /// Where groups are few, facts are tried on them all at once. A table is asked only about the examples
    /// in `within`, because an earlier literal may be what keeps the others from its predicate.
    fn run_groups(mut self, groups: &Groups, within: &Bits) -> Result<(), Unfinished> {
        let Component { verdicts, has_tables, .. } = self.component;
        let all_at_once = !has_tables && groups.len() <= within.0.len();
        let (mut unknown, mut covered) = (Bits::empty(within.0.len()), Bits::empty(within.0.len()));
        let add = |set: &mut Bits, words: &[(usize, u64)]| {
            words.iter().for_each(|&(index, word)| set.0[index] |= word)
        };
        for (number, words) in groups.iter().enumerate() {
            if number % 16 == 0 {
                poll()?;
            }
            let slot = 64 * words[0].0 + words[0].1.trailing_zeros() as usize;
            let is_wanted =
                |&(index, word): &(usize, u64)| within.0[index] & word & !verdicts.known(index) != 0;
            match if all_at_once || words.iter().any(is_wanted) { self.verdict(slot)? } else { None } {
                Some(true) => add(&mut covered, words),
                Some(false) => {}
                None => add(&mut unknown, words),
            }
        }
        if unknown.0.iter().all(|&word| word == 0) {
            verdicts.record_all(&covered);
        } else {
            unknown
                .0
                .iter()
                .zip(&covered.0)
                .enumerate()
                .for_each(|(index, (unknown, &covered))| verdicts.record(index, !unknown, covered));
        }
        self.finish()
    }

    fn run_examples(
        mut self,
        unknown: &SparseWords,
        bounds: RangeInclusive<usize>,
        wanted: RangeInclusive<usize>,
    ) -> Result<usize, Unfinished> {
        let (mut count, mut possible) = bounds.into_inner();
        let is_decided = |count, possible| count > *wanted.end() || possible < *wanted.start();
        for &(index, word) in unknown {
            poll()?;
            let (mut known, mut covered) = (0, 0);
            for slot in members_of_word(index, word) {
                let Some(verdict) = self.verdict(slot)? else { continue };
                known |= 1 << (slot % 64);
                covered |= u64::from(verdict) << (slot % 64);
                count += usize::from(verdict);
                possible -= usize::from(!verdict);
                if is_decided(count, possible) {
                    break;
                }
            }
            self.component.verdicts.record(index, known, covered);
            if is_decided(count, possible) {
                return Ok(count);
            }
        }
        self.finish().map(|()| count)
    }

    /// `None` if a table lacked rows, even where a proof was found: Prolog might have thrown before it.
    #[inline]
    fn verdict(&mut self, slot: usize) -> Result<Option<bool>, Unfinished> {
        let Round { examples, background, .. } = self.round;
        let found = examples.load(&self.component.loads, slot, &mut self.registers)
            && self.component.join.run(
                &background.relations,
                &mut self.registers,
                &mut self.cursors,
                &mut FirstSolution { round: self.round, scratch: self.scratch },
            )?;
        match self.scratch.last_miss.take() {
            None => Ok(Some(found)),
            Some(table) if background.is_untabled(table) => Err(Unfinished::NeedsProlog),
            Some(_) => {
                self.waiting = true;
                Ok(None)
            }
        }
    }

    fn finish(&self) -> Result<(), Unfinished> {
        if self.waiting {
            self.component.waited_in.store(self.round.number, Relaxed);
            return Err(Unfinished::Waiting);
        }
        Ok(())
    }
}
