//! Nienhuys-Cheng and Flach's term partitions: their induced clauses, their order and their suprema.
//!
//! A partition chooses some occurrences of terms in a clause, and groups them into *blocks*, each of which holds
//! occurrences of one term. The chosen occurrences must be *admissible*: none lies inside another, and together
//! they cover every variable. The partition *induces* the more general clause that has a new variable for each
//! block. In `p(a, f(a), a)`, one block of the first two `a`s induces `p(X, f(X), a)`.

use super::Occurrences;
use crate::logic::{Clause, Error, Result, Store, TermId, poll};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// A term partition of some [`Occurrences`].
pub struct Partition {
    /// The block of each node, or [`Partition::OUTSIDE`].
    pub(super) blocks: SmallVec<[u32; 16]>,
    /// All block numbers are below this.
    pub(super) block_limit: u32,
}

impl Clone for Partition {
    /// Copies the memory in one piece. The derived form clones each number, which is slower.
    fn clone(&self) -> Self {
        Self { blocks: SmallVec::from_slice(&self.blocks), block_limit: self.block_limit }
    }
}

impl Partition {
    pub(super) const OUTSIDE: u32 = u32::MAX;

    pub(super) fn empty(tree: &Occurrences) -> Self {
        Self { blocks: smallvec![Self::OUTSIDE; tree.node_count()], block_limit: 0 }
    }

    pub(super) fn holds(&self, node: usize) -> bool {
        self.blocks[node] != Self::OUTSIDE
    }

    pub fn block(&self, node: usize) -> Option<usize> {
        self.holds(node).then(|| self.blocks[node] as usize)
    }

    pub fn block_limit(&self) -> usize {
        self.block_limit as usize
    }

    pub(super) fn new_block(&mut self) -> u32 {
        self.block_limit += 1;
        self.block_limit - 1
    }

    /// Reads a list of blocks of `Term-Position`, and checks that it is a term partition.
    pub fn from_term(store: &mut Store, tree: &Occurrences, term: TermId) -> Result<Self> {
        let (mut partition, mut is_term_at) = (Self::empty(tree), tree.term_checker(store)?);
        let invalid = |culprit, why| Error::domain("term_partition", culprit, why);
        for block in store.expect_list(term, "the partition")? {
            let (number, mut block_term) = (partition.new_block(), None);
            for pair in store.expect_list(block, "a block of the partition")? {
                let (term, node) = tree.read_pair(store, pair)?;
                if !is_term_at(store, term, node)? {
                    return Err(Error::domain("term_occurrence", pair, "the clause has another term there"));
                } else if *block_term.get_or_insert(tree.term(node)) != tree.term(node) {
                    return Err(invalid(block, "a block holds occurrences of one term"));
                } else if std::mem::replace(&mut partition.blocks[node], number) != Self::OUTSIDE {
                    return Err(invalid(pair, "this occurrence is listed twice"));
                }
            }
            block_term.ok_or_else(|| invalid(term, "a block is empty"))?;
        }
        partition.check_admissible(store, tree)?;
        Ok(partition)
    }

    fn check_admissible(&self, store: &mut Store, tree: &Occurrences) -> Result<()> {
        let mut covered_until = 0;
        for node in 0..tree.node_count() {
            poll()?;
            let why = match (self.holds(node), node < covered_until) {
                (true, true) => "this occurrence lies inside another of the partition",
                (false, false) if tree.is_variable(node) => "the partition leaves this variable uncovered",
                (true, false) => {
                    covered_until = tree.subtree(node).end;
                    continue;
                }
                _ => continue,
            };
            return Err(Error::domain("admissible_subset", tree.pair(store, node)?, why));
        }
        Ok(())
    }

    /// The nodes of each block, by its number. Some may be empty.
    pub(super) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.block_limit as usize];
        for node in (0..self.blocks.len()).filter(|&node| self.holds(node)) {
            members[self.blocks[node] as usize].push(node);
        }
        members
    }

    /// Blocks, and the occurrences in each, are in the order of their positions.
    pub fn to_term(&self, store: &mut Store, tree: &Occurrences) -> Result<TermId> {
        let mut members = self.members();
        members.retain(|nodes| !nodes.is_empty());
        members.sort_unstable_by_key(|nodes| nodes[0]);
        let mut pairs = &tree.pairs(store, &members.concat())?[..];
        let blocks =
            members.iter().map(|nodes| store.list(pairs.split_off(..nodes.len()).unwrap_or_default()));
        let blocks = blocks.collect::<Result<Vec<_>>>()?;
        store.list(&blocks)
    }

    /// For each node, the new variable of its block, or `TermId::NONE` if it is in no block.
    fn variables(&self, store: &mut Store) -> Vec<TermId> {
        let variables: Vec<_> = (0..self.block_limit).map(|_| store.fresh_var()).collect();
        self.blocks
            .iter()
            .map(|&block| variables.get(block as usize).copied().unwrap_or(TermId::NONE))
            .collect()
    }

    /// The clause that the partition induces. Literals that become equal are not merged.
    pub fn induce(&self, store: &mut Store, tree: &Occurrences) -> Result<Clause> {
        let variables = self.variables(store);
        tree.replaced(store, variables)
    }

    /// Whether this partition's clause has that of `other` as an instance. That is so if every occurrence of
    /// `other` lies within one of this partition's, and `other` divides all the members of a block in the same way.
    pub fn is_at_least(&self, other: &Self, tree: &Occurrences) -> Result<bool> {
        let mut patterns = vec![None; self.block_limit as usize];
        let mut node = 0;
        while node < tree.node_count() {
            poll()?;
            if self.holds(node) {
                let pattern = &other.blocks[tree.subtree(node)];
                if *patterns[self.blocks[node] as usize].get_or_insert(pattern) != pattern {
                    return Ok(false);
                }
                node += pattern.len();
            } else if other.holds(node) {
                return Ok(false);
            } else {
                node += 1;
            }
        }
        Ok(true)
    }

    /// The supremum. Its occurrences are the outermost of either; two share a block if both induced clauses
    /// have equal terms there.
    pub fn join(&self, other: &Self, store: &mut Store, tree: &Occurrences) -> Result<Self> {
        let (mut left, mut right) = (self.variables(store), other.variables(store));
        tree.rebuild(store, &mut left)?;
        tree.rebuild(store, &mut right)?;
        let (mut joined, mut blocks) = (Self::empty(tree), FxHashMap::default());
        let mut node = 0;
        while node < tree.node_count() {
            poll()?;
            if self.holds(node) || other.holds(node) {
                let block = *blocks.entry((left[node], right[node])).or_insert_with(|| joined.new_block());
                joined.blocks[node] = block;
                node = tree.subtree(node).end;
            } else {
                node += 1;
            }
        }
        Ok(joined)
    }
}
