//! Every term partition of a clause, lazily and in constant space.
//!
//! In preorder, each occurrence that no earlier one covers is kept, or joins an earlier block of its term,
//! or opens a block. Trying them in that order never gives a partition after one that is higher.

use super::{Occurrences, Partition};
use crate::logic::{Clause, Enumeration, Result, Store, TermId, poll};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Option 0 keeps the occurrence, option `i` joins the term's `i`th block, and the one after those opens one.
#[derive(Clone, Copy)]
struct Decision {
    node: usize,
    option: usize,
    last_option: usize,
    opened: bool,
}

pub struct Partitions {
    tree: Rc<Occurrences>,
    partition: Partition,
    /// For each node, the number of its term; for each term, its blocks.
    term_numbers: Vec<u32>,
    blocks_of_term: Vec<Vec<u32>>,
    may_open: Vec<bool>,
    decisions: Vec<Decision>,
    /// How many decisions have another option.
    unfinished: usize,
    started: bool,
}

impl Partitions {
    pub fn new(tree: Rc<Occurrences>) -> Result<Self> {
        let mut numbers = FxHashMap::default();
        let number = |node| {
            let next = numbers.len() as u32;
            poll().map(|()| *numbers.entry(tree.term(node)).or_insert(next))
        };
        Ok(Self {
            term_numbers: (0..tree.node_count()).map(number).collect::<Result<_>>()?,
            blocks_of_term: vec![Vec::new(); numbers.len()],
            partition: Partition::empty(&tree),
            may_open: vec![true; tree.node_count()],
            decisions: Vec::new(),
            unfinished: 0,
            started: false,
            tree,
        })
    }

    pub(super) fn of(store: &Store, clause: Clause) -> Result<Self> {
        Self::new(Rc::new(Occurrences::new(store, clause)?))
    }

    /// Allows the last literal only blocks that begin in an earlier literal, except for the terms that
    /// `exempt` accepts.
    pub(super) fn link_last_literal(&mut self, exempt: impl Fn(TermId) -> bool) {
        for node in self.tree.literals().last().map_or(0..0, |&last| self.tree.subtree(last as usize)) {
            self.may_open[node] = exempt(self.tree.term(node));
        }
    }

    /// Moves to the next partition, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let mut resume = if std::mem::replace(&mut self.started, true) { self.retry()? } else { Some(0) };
        while let Some(node) = resume {
            poll()?;
            if node == self.tree.node_count() {
                return Ok(true);
            }
            let option = usize::from(self.tree.is_variable(node));
            let last_option = self.blocks_of_term[self.term_numbers[node] as usize].len()
                + usize::from(self.may_open[node]);
            resume = if self.tree.is_literal(node) {
                Some(node + 1)
            } else if option <= last_option {
                Some(self.decide(node, option, last_option))
            } else {
                self.retry()?
            };
        }
        Ok(false)
    }

    /// The clause that the current partition induces.
    pub(super) fn induce(&self, store: &mut Store) -> Result<Clause> {
        self.partition.induce(store, &self.tree)
    }

    /// Returns the next node to decide.
    fn decide(&mut self, node: usize, option: usize, last_option: usize) -> usize {
        let blocks = &mut self.blocks_of_term[self.term_numbers[node] as usize];
        let opened = option > blocks.len();
        if opened {
            blocks.push(self.partition.new_block());
        }
        self.decisions.push(Decision { node, option, last_option, opened });
        self.unfinished += usize::from(option < last_option);
        let Some(chosen) = option.checked_sub(1) else { return node + 1 };
        self.partition.blocks[node] = blocks[chosen];
        self.tree.subtree(node).end
    }

    /// Undoes decisions up to the last that has another option, and takes that.
    fn retry(&mut self) -> Result<Option<usize>> {
        while let Some(Decision { node, option, last_option, opened }) = self.decisions.pop() {
            poll()?;
            self.partition.blocks[node] = Partition::OUTSIDE;
            if opened {
                self.blocks_of_term[self.term_numbers[node] as usize].pop();
                self.partition.block_limit -= 1;
            }
            if option < last_option {
                self.unfinished -= 1;
                return Ok(Some(self.decide(node, option + 1, last_option)));
            }
        }
        Ok(None)
    }
}

impl Enumeration for Partitions {
    type Item = Partition;

    fn next(&mut self, _: &mut Store) -> Result<Option<Partition>> {
        Ok(self.advance()?.then(|| self.partition.clone()))
    }

    fn is_done(&self) -> bool {
        self.started && self.unfinished == 0
    }
}
