//! A set of rules, indexed by the symbols in their heads and bodies.

use super::bits::SparseBits;
use super::rule::{Rule, Symbol};
use crate::logic::{Result, poll};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// Where a rule is kept. Slots are not reused.
pub type Slot = usize;

#[derive(Default)]
pub struct Theory {
    /// Every rule that was ever added, by slot.
    rules: Vec<Rule>,
    /// The slots of the rules that have not been removed.
    live: SparseBits,
    /// The same slots, hashed by their rules.
    slots: HashTable<Slot>,
    /// By symbol, the rules that have it as their head.
    by_head: Vec<SparseBits>,
    /// By symbol, the rules that have it in their body.
    by_body: Vec<SparseBits>,
    /// The sum of the rules' sizes.
    size: usize,
}

impl Theory {
    pub fn new(rules: impl IntoIterator<Item = Rule>, symbols: usize) -> Result<Self> {
        let mut theory = Self::default();
        theory.add_symbols(symbols);
        rules.into_iter().try_for_each(|rule| theory.add(rule))?;
        Ok(theory)
    }

    pub fn add_symbols(&mut self, count: usize) {
        self.by_head.resize(self.by_head.len() + count, SparseBits::default());
        self.by_body.resize(self.by_head.len(), SparseBits::default());
    }

    pub fn add(&mut self, rule: Rule) -> Result<()> {
        if self.find(&rule).is_some() {
            return poll();
        }
        let slot = self.rules.len();
        self.live.insert(slot);
        self.by_head[rule.head as usize].insert(slot);
        for &symbol in &rule.body {
            poll()?;
            self.by_body[symbol as usize].insert(slot);
        }
        self.size += rule.size();
        self.rules.push(rule);
        let hash = |&slot: &Slot| FxBuildHasher.hash_one(&self.rules[slot]);
        self.slots.insert_unique(hash(&slot), slot, hash);
        poll()
    }

    pub fn remove(&mut self, slot: Slot) -> Result<()> {
        let rule = &mut self.rules[slot];
        if let Ok(entry) = self.slots.find_entry(FxBuildHasher.hash_one(&*rule), |&found| found == slot) {
            entry.remove();
        }
        self.live.remove(slot);
        self.by_head[rule.head as usize].remove(slot);
        self.size -= rule.size();
        for symbol in std::mem::take(&mut rule.body) {
            poll()?;
            self.by_body[symbol as usize].remove(slot);
        }
        Ok(())
    }

    pub fn find(&self, rule: &Rule) -> Option<Slot> {
        self.slots.find(FxBuildHasher.hash_one(rule), |&slot| self.rules[slot] == *rule).copied()
    }

    /// A removed rule has an empty body.
    pub fn rule(&self, slot: Slot) -> &Rule {
        &self.rules[slot]
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.live.iter().map(|slot| self.rule(slot))
    }

    pub fn live(&self) -> &SparseBits {
        &self.live
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// How many symbols there are. This is also the number that the next invented symbol gets.
    pub fn symbols(&self) -> Symbol {
        self.by_head.len() as Symbol
    }

    /// The rules for `head`.
    pub fn definitions(&self, head: Symbol) -> &SparseBits {
        self.by_head.get(head as usize).unwrap_or(SparseBits::EMPTY)
    }

    /// The rules with `symbol` in their bodies.
    pub fn users(&self, symbol: Symbol) -> &SparseBits {
        self.by_body.get(symbol as usize).unwrap_or(SparseBits::EMPTY)
    }

    /// The rules whose bodies hold all of `shared`, and that have `head` if it is given.
    pub fn containing(&self, shared: &[Symbol], head: Option<Symbol>) -> SparseBits {
        let users = shared.iter().map(|&symbol| self.users(symbol));
        SparseBits::intersection(users.chain(head.map(|head| self.definitions(head))), &self.live)
    }

    /// `roots`, and every symbol that their definitions use, directly or not.
    pub fn dependencies(&self, roots: Vec<Symbol>) -> Result<FxHashSet<Symbol>> {
        reach(roots, |symbol| self.definitions(symbol).iter().flat_map(|slot| &self.rule(slot).body).copied())
    }

    /// `root`, and every symbol whose definition uses it, directly or not.
    pub fn dependants(&self, root: Symbol) -> Result<FxHashSet<Symbol>> {
        reach(vec![root], |symbol| self.users(symbol).iter().map(|slot| self.rule(slot).head))
    }
}

fn reach<I: Iterator<Item = Symbol>>(
    mut pending: Vec<Symbol>,
    next: impl Fn(Symbol) -> I,
) -> Result<FxHashSet<Symbol>> {
    let mut seen = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        poll()?;
        if seen.insert(symbol) {
            pending.extend(next(symbol));
        }
    }
    Ok(seen)
}
