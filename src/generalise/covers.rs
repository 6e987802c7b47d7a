//! The covers of a term partition, which are the least partitions above it.
//!
//! Each cover inverts one elementary substitution in the induced clause:
//!
//! - `X = Y` is inverted by moving some members of a block to a new block.
//! - `X = c` is inverted by making a block of some occurrences of the constant.
//! - `X = f(Y1, …, Yn)` is inverted by making a block of all the occurrences of a compound term, if its arguments
//!   are distinct variables that occur nowhere else.

use super::subsets::Subset;
use super::{Occurrences, Partition};
use crate::logic::{Enumeration, Result, Store, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Nodes from which a new block can be made.
struct Step {
    nodes: Vec<usize>,
    /// Whether the new block must hold all these nodes. Otherwise any nonempty subset will do.
    whole: bool,
}

pub struct Covers {
    tree: Rc<Occurrences>,
    partition: Partition,
    /// The current step is last.
    steps: Vec<Step>,
    /// The nodes of the current step that the next cover leaves out of its new block.
    left_out: Option<Subset>,
}

impl Covers {
    pub fn new(tree: Rc<Occurrences>, partition: Partition) -> Result<Self> {
        let members = partition.members();
        // The first member of a block always stays, so that each way to split the block comes once.
        let splits = members.iter().filter(|nodes| nodes.len() > 1);
        let mut steps: Vec<_> =
            splits.map(|nodes| Step { nodes: nodes[1..].to_vec(), whole: false }).collect();
        // Group the occurrences whose arguments are all in blocks, by the term that they are in the induced
        // clause.
        let (mut groups, mut node) = (FxHashMap::<_, Vec<usize>>::default(), 0);
        while node < tree.node_count() {
            poll()?;
            if partition.holds(node) {
                node = tree.subtree(node).end;
                continue;
            }
            if !tree.is_literal(node) && tree.arguments(node).all(|child| partition.holds(child)) {
                let blocks: Vec<_> = tree.arguments(node).map(|child| partition.blocks[child]).collect();
                groups.entry((tree.term(node), blocks)).or_default().push(node);
            }
            node += 1;
        }
        for ((_, blocks), nodes) in groups {
            poll()?;
            let distinct = FxHashSet::from_iter(&blocks).len() == blocks.len();
            if distinct && blocks.iter().all(|&block| members[block as usize].len() == nodes.len()) {
                steps.push(Step { nodes, whole: !blocks.is_empty() });
            }
        }
        steps.sort_unstable_by_key(|step| std::cmp::Reverse(step.nodes[0]));
        Ok(Self { tree, partition, steps, left_out: None })
    }
}

impl Enumeration for Covers {
    type Item = Partition;

    fn next(&mut self, _: &mut Store) -> Result<Option<Partition>> {
        let Some(Step { nodes, whole }) = self.steps.last() else { return Ok(None) };
        let left_out = self.left_out.get_or_insert_with(|| Subset::empty(nodes.len()));
        let mut higher = self.partition.clone();
        let block = higher.new_block();
        for node in left_out.others(nodes) {
            higher.blocks[self.tree.subtree(node)].fill(Partition::OUTSIDE);
            higher.blocks[node] = block;
        }
        if *whole || !left_out.advance() || left_out.is_full() {
            self.steps.pop();
            self.left_out = None;
        }
        Ok(Some(higher))
    }

    fn is_done(&self) -> bool {
        self.steps.is_empty()
    }
}
