//! Absorption of one rule, and the macro-operator's absorption of every definition of a new concept.
//!
//! Absorption may make several rules equal. With `z :- a` and `z :- b`, both `h :- a, c` and `h :- b, c` become
//! `h :- z, c`. Such rules form a group, and the groups that save most are replaced first.

use super::bits::poll_for;
use super::operators::Rewrite;
use super::rule::{Rule, Symbol};
use super::theory::Slot;
use super::workspace::Workspace;
use crate::logic::{Result, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

impl Workspace {
    pub(super) fn absorb(&self, by: &Rule, rewrite: &mut Rewrite) -> Result<bool> {
        Ok(self.theory.find(by).is_some() && self.absorb_all(by.head, std::slice::from_ref(by), rewrite)?)
    }

    /// Adds the absorption of `concept` to `rewrite`, which is the intra-construction that invents it.
    pub(super) fn absorb_concept(&self, concept: Symbol, rewrite: &mut Rewrite) -> Result<bool> {
        let definitions = Vec::from_iter(rewrite.added.iter().filter(|rule| rule.head == concept).cloned());
        self.absorb_all(concept, &definitions, rewrite)
    }

    /// Puts `symbol` in place of its definitions wherever that saves symbols. False if it does so nowhere.
    fn absorb_all(&self, symbol: Symbol, definitions: &[Rule], rewrite: &mut Rewrite) -> Result<bool> {
        let mut taken = FxHashSet::from_iter(rewrite.removed.iter().copied());
        let mut groups = self.groups(symbol, definitions, &taken)?;
        if groups.is_empty() {
            return Ok(false);
        }
        groups.sort_unstable_by_key(|(rule, slots)| {
            (Reverse(self.saving(rule, slots)), slots[0], rule.body[0])
        });
        let roots = definitions.iter().flat_map(|rule| rule.body.iter().copied()).chain([symbol]);
        let dependencies = self.theory.dependencies(roots.collect())?;
        let mut filter = self.rule_filter();
        rewrite.added.iter().try_for_each(|rule| filter.admit(rule).map(drop))?;
        let before = rewrite.removed.len();
        for (rule, mut slots) in groups {
            poll()?;
            slots.retain(|slot| !taken.contains(slot));
            // If `symbol` depends on the head, the rule would be recursive.
            if self.saving(&rule, &slots) > 0 && !dependencies.contains(&rule.head) && filter.admit(&rule)? {
                taken.extend(&slots);
                rewrite.removed.extend(slots);
                rewrite.added.push(rule);
            }
        }
        Ok(rewrite.removed.len() > before)
    }

    /// Each rule that absorption can make, with the rules that it replaces, if that saves symbols.
    fn groups(
        &self,
        symbol: Symbol,
        definitions: &[Rule],
        taken: &FxHashSet<Slot>,
    ) -> Result<Vec<(Rule, Vec<Slot>)>> {
        let mut groups: FxHashMap<Rule, Vec<Slot>> = FxHashMap::default();
        for definition in definitions {
            poll_for(self.theory.live().words() * definition.size())?;
            for slot in self.theory.containing(&definition.body, None).iter() {
                poll()?;
                if !taken.contains(&slot) {
                    groups
                        .entry(self.theory.rule(slot).folded(&definition.body, symbol))
                        .or_default()
                        .push(slot);
                }
            }
        }
        Ok(groups
            .into_iter()
            .filter(|(rule, slots)| rule.head != symbol && self.saving(rule, slots) > 0)
            .collect())
    }

    fn saving(&self, rule: &Rule, replaced: &[Slot]) -> i64 {
        replaced.iter().map(|&slot| self.theory.rule(slot).size() as i64).sum::<i64>() - rule.size() as i64
    }
}
