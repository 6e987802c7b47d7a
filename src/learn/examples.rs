//! The examples of a problem, by column.
//!
//! Each example has a slot: positives first, then negatives from the next whole word of a bit set.
//! A column holds the subterm at one position of every example, and a head variable names a column.

use super::bits::Bits;
use crate::logic::{Result, Store, Substitution, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{ops::Range, sync::Arc};

/// Grouping pays when a test serves at least this many examples on average.
const GROUP_SIZE: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Positive,
    Negative,
}

pub struct Head {
    /// The column of each of the head's variables.
    pub columns: Vec<u32>,
    pub matching: Bits,
}

/// Examples that agree on some columns, and so on every test that reads only those.
pub struct Groups {
    /// By slot.
    pub group: Vec<u32>,
    /// One slot of each group.
    pub representatives: Vec<u32>,
}

pub struct Examples {
    counts: [usize; 2],
    /// Column 0 holds the examples themselves. [`TermId::NONE`] stands where there is no subterm.
    columns: Vec<Vec<TermId>>,
    argument_columns: FxHashMap<(u32, usize), u32>,
    heads: FxHashMap<TermId, Arc<Head>>,
    groups: FxHashMap<SmallVec<[u32; 4]>, Option<Arc<Groups>>>,
    /// An example with a variable is no row of a table, so then Prolog proves everything.
    pub all_ground: bool,
}

impl Examples {
    pub fn new(store: &Store, positives: &[TermId], negatives: &[TermId]) -> Self {
        let mut slots = Vec::new();
        for side in [positives, negatives] {
            slots.extend_from_slice(side);
            slots.resize(slots.len().next_multiple_of(64), TermId::NONE);
        }
        Self {
            counts: [positives.len(), negatives.len()],
            columns: vec![slots],
            argument_columns: FxHashMap::default(),
            heads: FxHashMap::default(),
            groups: FxHashMap::default(),
            all_ground: positives.iter().chain(negatives).all(|&example| store.is_ground(example)),
        }
    }

    /// Grows whenever a term of the store is kept here.
    pub fn size(&self) -> usize {
        self.heads.len()
    }

    pub fn word_count(&self) -> usize {
        self.columns[0].len() / 64
    }

    pub fn words(&self, side: Side) -> Range<usize> {
        let boundary = self.counts[0].div_ceil(64);
        if side == Side::Positive { 0..boundary } else { boundary..self.word_count() }
    }

    pub fn slots(&self, side: Side) -> Range<usize> {
        let first = self.words(side).start * 64;
        first..first + self.counts[side as usize]
    }

    /// How many of `set` are on one side.
    pub fn count(&self, set: &Bits, side: Side) -> usize {
        set.0[self.words(side)].iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn column(&self, column: u32) -> &[TermId] {
        &self.columns[column as usize]
    }

    /// Joins a set of positives and a set of negatives, each numbered from 0. Other numbers are dropped.
    pub fn set_of(&self, sides: [Bits; 2]) -> Bits {
        let mut set = Bits::default();
        for (Bits(mut words), count) in sides.into_iter().zip(self.counts) {
            words.resize(count.div_ceil(64), 0);
            if let Some(last) = words.last_mut().filter(|_| count % 64 != 0) {
                *last &= (1 << (count % 64)) - 1;
            }
            set.0.extend(words);
        }
        set
    }

    /// `head` must be the term of a shape.
    pub fn head(&mut self, store: &Store, head: TermId) -> Result<Arc<Head>> {
        if let Some(known) = self.heads.get(&head) {
            return Ok(known.clone());
        }
        let mut matching = Bits::empty(self.word_count());
        let mut substitution = Substitution::default();
        for slot in self.slots(Side::Positive).chain(self.slots(Side::Negative)) {
            let example = self.columns[0][slot];
            if !store.is_ground(example) || substitution.matches(store, head, example)? {
                matching.insert(slot);
            }
            substitution.undo(0);
        }
        let (mut columns, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(head, 0)]);
        while let Some((term, column)) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            if store.is_var(term) {
                columns.push(column);
            }
            for (position, &argument) in store.args(term).iter().enumerate().rev() {
                if !store.is_ground(argument) {
                    pending.push((argument, self.argument_column(store, column, position)?));
                }
            }
        }
        Ok(self.heads.entry(head).or_insert(Arc::new(Head { columns, matching })).clone())
    }

    fn argument_column(&mut self, store: &Store, parent: u32, position: usize) -> Result<u32> {
        if let Some(&column) = self.argument_columns.get(&(parent, position)) {
            return Ok(column);
        }
        let argument = |&term: &TermId| {
            let arguments = if term == TermId::NONE { &[] } else { store.args(term) };
            poll().map(|()| arguments.get(position).copied().unwrap_or(TermId::NONE))
        };
        self.columns.push(self.column(parent).iter().map(argument).collect::<Result<_>>()?);
        let column = self.columns.len() as u32 - 1;
        self.argument_columns.insert((parent, position), column);
        Ok(column)
    }

    /// `None` where the groups would be too small to pay.
    pub fn groups(&mut self, columns: &[u32]) -> Result<Option<Arc<Groups>>> {
        let mut key = SmallVec::from_slice(columns);
        key.sort_unstable();
        if let Some(known) = self.groups.get(&key) {
            return Ok(known.clone());
        }
        let slots = self.columns[0].len();
        let mut numbers: FxHashMap<SmallVec<[TermId; 4]>, u32> = FxHashMap::default();
        let mut groups = Groups { group: Vec::with_capacity(slots), representatives: Vec::new() };
        for slot in 0..slots {
            poll()?;
            let values = key.iter().map(|&column| self.column(column)[slot]).collect();
            groups.group.push(*numbers.entry(values).or_insert_with(|| {
                groups.representatives.push(slot as u32);
                groups.representatives.len() as u32 - 1
            }));
        }
        let pays = groups.representatives.len() * GROUP_SIZE <= self.counts[0] + self.counts[1];
        Ok(self.groups.entry(key).or_insert(pays.then(|| Arc::new(groups))).clone())
    }
}
