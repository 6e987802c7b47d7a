//! Enumerates the term partitions of a clause, without remembering those that it has given.
//!
//! The search visits the occurrences in preorder, and skips those inside one that is already in a block. For each
//! it has three kinds of option: keep the term, put it in an earlier block of the same term, or open a new block
//! for it. Trying them in that order never gives a partition after a higher one.

use super::{Occurrences, Partition};
use crate::logic::{Clause, Enumeration, Result, Store, TermId, poll};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The option taken at one node. Option 0 keeps the term, option `i` puts it in the term's `i`th block, and the
/// option after those opens a new block.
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
    /// For each node, a number that it shares with the other occurrences of its term.
    term_numbers: Vec<u32>,
    /// For each such number, the blocks of that term.
    blocks_of_term: Vec<Vec<u32>>,
    /// For each node, whether it may open a new block.
    may_open: Vec<bool>,
    decisions: Vec<Decision>,
    /// How many decisions have another option.
    unfinished: usize,
    started: bool,
    /// The fewest symbols that the induced clause can have, given the decisions so far.
    size: usize,
    max_size: usize,
    /// The least size above `max_size` that was met.
    pub(super) next_size: usize,
    /// If blocks of one occurrence are not wanted: the last node of each term.
    last_nodes: Option<Vec<usize>>,
    /// For each block, the number of its term and how many occurrences it has.
    blocks: Vec<(u32, usize)>,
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
            size: tree.literals().iter().map(|&node| 1 + tree.arguments(node as usize).len()).sum(),
            max_size: usize::MAX,
            next_size: usize::MAX,
            last_nodes: None,
            blocks: Vec::new(),
            tree,
        })
    }

    pub(super) fn of(store: &Store, clause: Clause) -> Result<Self> {
        Self::new(Rc::new(Occurrences::new(store, clause)?))
    }

    /// Forbids the last literal to open blocks, except for the terms that `exempt` accepts. Its other variables
    /// must then occur in an earlier literal too.
    pub(super) fn link_last_literal(&mut self, exempt: impl Fn(TermId) -> bool) {
        for node in self.tree.literals().last().map_or(0..0, |&last| self.tree.subtree(last as usize)) {
            self.may_open[node] = exempt(self.tree.term(node));
        }
    }

    /// Skips the partitions whose clause has more symbols than this. A variable counts as one.
    pub(super) fn limit_size(&mut self, max_size: usize) {
        self.max_size = max_size;
        if self.size > max_size {
            (self.next_size, self.started) = (self.size, true);
        }
    }

    /// Skips the partitions whose clause has a variable that occurs once.
    pub(super) fn forbid_singletons(&mut self) {
        let mut last_nodes = vec![0; self.blocks_of_term.len()];
        self.term_numbers.iter().enumerate().for_each(|(node, &term)| last_nodes[term as usize] = node);
        self.last_nodes = Some(last_nodes);
    }

    /// Whether a block has one occurrence, and its term has none from `node` on that could join it.
    fn has_unwanted_singleton(&self, node: usize) -> bool {
        let Some(last_nodes) = &self.last_nodes else { return false };
        self.blocks.iter().any(|&(term, count)| count == 1 && last_nodes[term as usize] < node)
    }

    /// Whether the occurrence at `node` may stay as it is.
    fn can_keep(&mut self, node: usize) -> bool {
        if self.tree.is_variable(node) || self.max_size == usize::MAX || self.tree.is_literal(node) {
            return !self.tree.is_variable(node);
        }
        let size = self.size + self.tree.arguments(node).len();
        if size > self.max_size {
            self.next_size = self.next_size.min(size);
        }
        size <= self.max_size
    }

    /// Moves to the next partition, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let mut resume = if std::mem::replace(&mut self.started, true) { self.retry()? } else { Some(0) };
        while let Some(node) = resume {
            poll()?;
            if self.has_unwanted_singleton(node) {
                resume = self.retry()?;
                continue;
            }
            if node == self.tree.node_count() {
                return Ok(true);
            }
            let option = usize::from(!self.can_keep(node));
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

    /// Takes an option at a node, and gives the next node to decide.
    fn decide(&mut self, node: usize, option: usize, last_option: usize) -> usize {
        let blocks = &mut self.blocks_of_term[self.term_numbers[node] as usize];
        let opened = option > blocks.len();
        if opened {
            blocks.push(self.partition.new_block());
            self.blocks.push((self.term_numbers[node], 0));
        }
        self.decisions.push(Decision { node, option, last_option, opened });
        self.unfinished += usize::from(option < last_option);
        let Some(chosen) = option.checked_sub(1) else {
            self.size += self.tree.arguments(node).len();
            return node + 1;
        };
        self.blocks[blocks[chosen] as usize].1 += 1;
        self.partition.blocks[node] = blocks[chosen];
        self.tree.subtree(node).end
    }

    /// Backtracks to the last decision that has another option, takes that, and gives the next node to decide.
    fn retry(&mut self) -> Result<Option<usize>> {
        while let Some(Decision { node, option, last_option, opened }) = self.decisions.pop() {
            poll()?;
            match self.partition.block(node) {
                Some(block) => self.blocks[block].1 -= 1,
                None => self.size -= self.tree.arguments(node).len(),
            }
            self.partition.blocks[node] = Partition::OUTSIDE;
            if opened {
                self.blocks.pop();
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
