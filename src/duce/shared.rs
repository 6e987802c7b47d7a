//! Best-first search for the symbols that rules share, and the moves that each such set offers.
//!
//! A head counts as one more item of its rule. Only closed sets are visited: those that hold every item
//! common to their rules. A smaller set with the same rules would save less. Each set is extended by one item at
//! a time, and the extension with most items times most rules is tried first.

use super::bits::{SparseBits, poll_for};
use super::operators::{Move, Operator};
use super::rule::Symbol;
use super::theory::Theory;
use super::workspace::Workspace;
use crate::logic::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use std::{cmp::Reverse, collections::BinaryHeap};

/// A search stops once it has visited `WORK_PER_SYMBOL` symbols for each one in the theory, plus `BASE_WORK`.
/// That is exhaustive for a small theory, and linear in the size of a large one.
const WORK_PER_SYMBOL: usize = 40;
const BASE_WORK: usize = 500_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Body(Symbol),
    Head(Symbol),
}

/// Counts symbols in a table that is cleared in time proportional to those seen.
struct Counter {
    counts: Vec<usize>,
    seen: Vec<Symbol>,
}

impl Counter {
    fn of(&mut self, symbols: impl Iterator<Item = Symbol>) -> Vec<(Symbol, usize)> {
        symbols.for_each(|symbol| {
            let count = &mut self.counts[symbol as usize];
            if *count == 0 {
                self.seen.push(symbol);
            }
            *count += 1;
        });
        self.seen.sort_unstable();
        self.seen
            .drain(..)
            .map(|symbol| (symbol, std::mem::take(&mut self.counts[symbol as usize])))
            .collect()
    }
}

/// A closed set of symbols, with counts over the rules that contain it.
struct Group {
    rules: usize,
    /// The sum of the rules' sizes.
    size: usize,
    shared: Vec<Symbol>,
    /// Each head, and how many of the rules have it.
    heads: Vec<(Symbol, usize)>,
    /// The items that some of the rules have, and how many have each.
    extensions: Vec<(Item, usize)>,
}

impl Group {
    fn new(theory: &Theory, slots: &SparseBits, counter: &mut Counter) -> Self {
        let members = || slots.iter().map(|slot| theory.rule(slot));
        let rules = slots.count();
        let bodies = counter.of(members().flat_map(|rule| rule.body.iter().copied()));
        let heads = counter.of(members().map(|rule| rule.head));
        let items = (bodies.iter().map(|&(symbol, count)| (Item::Body(symbol), count)))
            .chain(heads.iter().map(|&(symbol, count)| (Item::Head(symbol), count)));
        Self {
            rules,
            size: rules + bodies.iter().map(|(_, count)| count).sum::<usize>(),
            shared: bodies.iter().filter(|&&(_, count)| count == rules).map(|&(symbol, _)| symbol).collect(),
            extensions: items.filter(|(_, count)| (2..rules).contains(count)).collect(),
            heads,
        }
    }
}

impl Workspace {
    /// Moves with their predicted savings, which may be zero or negative.
    pub(super) fn shared_moves(&self) -> Result<Vec<(i64, Move)>> {
        let theory = &self.theory;
        let mut counter = Counter { counts: vec![0; theory.symbols() as usize], seen: Vec::new() };
        let (mut moves, mut visited, mut parents) =
            (Vec::new(), FxHashSet::default(), Vec::<SparseBits>::new());
        let mut open = BinaryHeap::new();
        let mut work = 0;
        let mut slots = theory.live().clone();
        while work < WORK_PER_SYMBOL * theory.size() + BASE_WORK {
            let mut cost = slots.words() + 8;
            if visited.insert(slots.clone()) {
                let group = Group::new(theory, &slots, &mut counter);
                cost += group.size;
                self.offer(&group, &slots, &mut moves);
                let items = group.shared.len() + usize::from(group.heads.len() == 1) + 1;
                let parent = Reverse(parents.len());
                open.extend(
                    group.extensions.iter().map(|&(item, count)| (items * (count - 1), parent, item)),
                );
                parents.push(slots);
            }
            poll_for(cost)?;
            work += cost;
            let Some((_, Reverse(parent), item)) = open.pop() else { break };
            slots = parents[parent].and(match item {
                Item::Body(symbol) => theory.users(symbol),
                Item::Head(symbol) => theory.definitions(symbol),
            });
        }
        Ok(moves)
    }

    /// Adds the moves that apply to the rules of `group`, which are in `slots`.
    fn offer(&self, group: &Group, slots: &SparseBits, moves: &mut Vec<(i64, Move)>) {
        let shared = &group.shared;
        if shared.is_empty() || group.rules < 2 {
            return;
        }
        let mut offer = |operator: Operator, head, other, rules| {
            if self.uses(operator) {
                let saving = operator.predicted_saving(shared.len(), rules, group.size);
                moves.push((saving, Move { other, ..Move::new(operator, shared, head) }));
            }
        };
        offer(Operator::InterConstruction, 0, 0, group.rules);
        let single_head = if let [(head, _)] = group.heads[..] { Some(head) } else { None };
        for rule in slots.iter().map(|slot| self.theory.rule(slot)) {
            if rule.body.len() == shared.len() && self.is_concept(rule.head) {
                offer(Operator::Absorption, rule.head, 0, group.rules);
            } else if rule.body.len() == shared.len() + 1 && single_head.is_some() {
                let symbol = rule.remainder(shared)[0];
                if self.is_concept(symbol) {
                    offer(Operator::Identification, rule.head, symbol, group.rules);
                }
            }
        }
        if let Some(head) = single_head {
            for operator in [Operator::Truncation, Operator::IntraConstruction, Operator::Macro] {
                offer(operator, head, 0, group.rules);
            }
            return;
        }
        let mut commonest = group.heads.clone();
        commonest.sort_by_key(|&(_, count)| Reverse(count));
        let counts = FxHashMap::from_iter(group.heads.iter().copied());
        for &(head, count) in &commonest {
            if let Some(other) = self.opposite(head, commonest.iter().map(|&(head, _)| head))
                && let Some(other_count) = counts.get(&other)
            {
                offer(Operator::Dichotomisation, head, other, count + other_count);
            }
        }
    }
}
