//! One thread's part in a round of coverage: it runs joins, and notes what it lacks.

use super::background::Background;
use super::bits::{Bits, members_of_word};
use super::component::{Component, ComponentKey, KeyMaker, SparseWords};
use super::coverage::{Outcome, Test, Trial};
use super::examples::{Examples, Groups, Side};
use super::host::Rows;
use crate::logic::{Error, TermId};
use crate::model::{Key, Sink};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::Ordering::Relaxed;

pub enum Stall {
    /// Try again next round.
    Waiting,
    /// Only Prolog can do this test.
    Irregular,
    Failed(Box<Error>),
}

#[derive(Default)]
pub struct Scratch {
    pub unplanned: FxHashSet<ComponentKey>,
    /// Tables, each with the keys that it lacked.
    pub misses: Vec<(usize, Rows)>,
    missed_keys: FxHashSet<(usize, Key)>,
    /// The table that the running join last found wanting.
    last_miss: Option<usize>,
    keys: KeyMaker,
}

impl Sink for Scratch {
    fn found(&mut self, _: &[TermId]) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    #[cold]
    fn missing(&mut self, relation: usize, registers: &[TermId], places: &[u32]) {
        self.last_miss = Some(relation);
        let key: Key = places.iter().map(|&place| registers[place as usize]).collect();
        if self.missed_keys.insert((relation, key.clone())) {
            let place = self.misses.iter().rposition(|(table, _)| *table == relation).unwrap_or_else(|| {
                self.misses.push((relation, Rows::default()));
                self.misses.len() - 1
            });
            self.misses[place].1.push(&key);
        }
    }
}

pub struct Prober<'a> {
    pub examples: &'a Examples,
    pub background: &'a Background,
    pub components: &'a FxHashMap<ComponentKey, Option<Component>>,
    pub trial: &'a Trial,
    pub round: usize,
}

/// Runs one component on one example after another.
struct Runner<'a> {
    prober: &'a Prober<'a>,
    component: &'a Component,
    scratch: &'a mut Scratch,
    registers: Vec<TermId>,
    cursors: Vec<u32>,
    /// Some example had no verdict, for want of a table's rows.
    waiting: bool,
}

impl Prober<'_> {
    pub fn run(&self, test: &Test, scratch: &mut Scratch) -> Result<Outcome, Stall> {
        let demand = test.demand;
        if test.body.is_empty() {
            let count = |side| self.examples.count(test.within, side);
            let (positives, negatives) = (count(Side::Positive), Some(count(Side::Negative)));
            return Ok(Outcome {
                positives,
                negatives,
                cover: Some(test.within.clone()),
                ..Outcome::default()
            });
        }
        let key = scratch.keys.last_component(&self.trial.pattern, &self.trial.head.columns, &test.body);
        let Some(component) = self.components.get(key) else {
            if !scratch.unplanned.contains(key) {
                scratch.unplanned.insert(key.clone());
            }
            return Err(Stall::Waiting);
        };
        let component = component.as_ref().ok_or(Stall::Irregular)?;
        let positives = self.count(
            component,
            test.within,
            Side::Positive,
            demand.fewest_positives..=usize::MAX,
            scratch,
        )?;
        let negatives = (positives >= demand.negatives_from)
            .then(|| self.count(component, test.within, Side::Negative, 0..=demand.most_negatives, scratch))
            .transpose()?;
        let cover = demand.cover.then(|| component.verdicts.cover(test.within));
        Ok(Outcome { positives, negatives, cover, ..Outcome::default() })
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
    ) -> Result<usize, Stall> {
        let mut unknown = SparseWords::new();
        if let Some(groups) = component.groups.as_ref().filter(|_| !component.verdicts.is_complete()) {
            Runner::new(self, component, scratch)?.run_groups(groups)?;
        }
        let count = component.verdicts.tally(within, self.examples.words(side), &mut unknown);
        let possible = count + unknown.iter().map(|(_, word)| word.count_ones() as usize).sum::<usize>();
        if count == possible || count > *wanted.end() || possible < *wanted.start() {
            return Ok(count);
        }
        Runner::new(self, component, scratch)?.run_examples(&unknown, count..=possible, wanted)
    }
}

impl<'a> Runner<'a> {
    fn new(prober: &'a Prober, component: &'a Component, scratch: &'a mut Scratch) -> Result<Self, Stall> {
        // Another test has just found it waiting, and would most likely have missed the same rows.
        if component.waited_in.load(Relaxed) == prober.round {
            return Err(Stall::Waiting);
        }
        Ok(Self {
            prober,
            component,
            scratch,
            registers: component.registers.clone(),
            cursors: Vec::new(),
            waiting: false,
        })
    }

    fn run_groups(mut self, groups: &Groups) -> Result<(), Stall> {
        let verdicts =
            groups.representatives.iter().map(|&slot| Ok(self.verdict(slot as usize)? == Some(true)));
        let covered = verdicts.collect::<Result<Vec<bool>, Stall>>()?;
        self.finish()?;
        self.component.verdicts.record_groups(groups, &covered);
        Ok(())
    }

    fn run_examples(
        mut self,
        unknown: &SparseWords,
        bounds: RangeInclusive<usize>,
        wanted: RangeInclusive<usize>,
    ) -> Result<usize, Stall> {
        let (mut count, mut possible) = bounds.into_inner();
        let is_decided = |count, possible| count > *wanted.end() || possible < *wanted.start();
        for &(index, word) in unknown {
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
    fn verdict(&mut self, slot: usize) -> Result<Option<bool>, Stall> {
        let Prober { examples, background, .. } = self.prober;
        for &(column, register) in &self.component.loads {
            let value = examples.column(column)[slot];
            if value == TermId::NONE {
                return Ok(Some(false));
            }
            self.registers[register as usize] = value;
        }
        let run = self.component.join.run(
            &background.relations,
            &mut self.registers,
            &mut self.cursors,
            self.scratch,
        );
        let found = run.map_err(|error| Stall::Failed(Box::new(error)))?;
        match self.scratch.last_miss.take() {
            None => Ok(Some(found)),
            Some(table) if background.is_irregular(table) => Err(Stall::Irregular),
            Some(_) => {
                self.waiting = true;
                Ok(None)
            }
        }
    }

    fn finish(&self) -> Result<(), Stall> {
        if self.waiting {
            self.component.waited_in.store(self.prober.round, Relaxed);
            return Err(Stall::Waiting);
        }
        Ok(())
    }
}
