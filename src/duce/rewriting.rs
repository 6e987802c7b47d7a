//! Works out what each operator would do to the present theory, and exactly how many symbols that saves.

use super::bits::{SparseBits, poll_for};
use super::operators::{Move, Operator, Rewrite};
use super::rule::{Rule, Symbol};
use super::theory::Slot;
use super::workspace::Workspace;
use crate::logic::{Result, poll};
use rustc_hash::{FxHashMap, FxHashSet};

impl Workspace {
    /// What `step` would do now. `None` if it no longer applies, was rejected, or contradicts an example.
    pub fn rewrite(&self, step: &Move) -> Result<Option<Rewrite>> {
        let &Move { operator, ref shared, head, other } = step;
        let mut rewrite = Rewrite { operator, removed: Vec::new(), added: Vec::new(), saving: 0 };
        let concept = self.theory.symbols();
        poll_for(self.theory.live().words() * shared.len())?;
        let applies = match operator {
            Operator::InterConstruction => self.inter_construct(shared, &mut rewrite)?,
            Operator::IntraConstruction => self.intra_construct(head, shared, concept, &mut rewrite)? > 1,
            Operator::Dichotomisation => {
                self.intra_construct(head, shared, concept, &mut rewrite)? > 0
                    && self.intra_construct(other, shared, concept + 1, &mut rewrite)? > 0
            }
            Operator::Macro => {
                self.intra_construct(head, shared, concept, &mut rewrite)? > 1
                    && self.absorb_concept(concept, &mut rewrite)?
            }
            Operator::Absorption => self.absorb(&Rule { head, body: shared.clone() }, &mut rewrite)?,
            Operator::Identification => self.identify(head, shared, other, &mut rewrite)?,
            Operator::Truncation => self.truncate(head, shared, &mut rewrite)?,
        };
        if !applies || self.is_rejected_concept(&rewrite) {
            return Ok(None);
        }
        self.with_saving(rewrite).map(Some)
    }

    /// As `rewrite`, but also `None` if the rewrite would save nothing.
    pub fn saving_rewrite(&self, step: &Move) -> Result<Option<Rewrite>> {
        Ok(self.rewrite(step)?.filter(|rewrite| rewrite.saving > 0))
    }

    fn inter_construct(&self, shared: &[Symbol], rewrite: &mut Rewrite) -> Result<bool> {
        let concept = self.theory.symbols();
        rewrite.added.push(Rule { head: concept, body: shared.to_vec() });
        for slot in self.theory.containing(shared, None).iter() {
            poll()?;
            rewrite.removed.push(slot);
            rewrite.added.push(self.theory.rule(slot).folded(shared, concept));
        }
        Ok(rewrite.removed.len() > 1)
    }

    /// Gives the number of rules that define `concept`. A rule with no remainder is left alone, since it
    /// would make the concept always true.
    fn intra_construct(
        &self,
        head: Symbol,
        shared: &[Symbol],
        concept: Symbol,
        rewrite: &mut Rewrite,
    ) -> Result<usize> {
        let before = rewrite.removed.len();
        for slot in self.longer_rules(head, shared).iter() {
            poll()?;
            rewrite.removed.push(slot);
            rewrite.added.push(self.theory.rule(slot).defining(concept, shared));
        }
        rewrite.added.push(Rule::new(head, [shared, &[concept]].concat()));
        Ok(rewrite.removed.len() - before)
    }

    fn identify(
        &self,
        head: Symbol,
        shared: &[Symbol],
        symbol: Symbol,
        rewrite: &mut Rewrite,
    ) -> Result<bool> {
        if self.theory.find(&Rule::new(head, [shared, &[symbol]].concat())).is_none() {
            return Ok(false);
        }
        let (dependants, mut filter) = (self.theory.dependants(symbol)?, self.rule_filter());
        for slot in self.longer_rules(head, shared).iter() {
            poll()?;
            let definition = self.theory.rule(slot).defining(symbol, shared);
            if !definition.body.iter().any(|part| dependants.contains(part)) && filter.admit(&definition)? {
                rewrite.removed.push(slot);
                rewrite.added.push(definition);
            }
        }
        Ok(!rewrite.removed.is_empty())
    }

    fn truncate(&self, head: Symbol, shared: &[Symbol], rewrite: &mut Rewrite) -> Result<bool> {
        let general = Rule { head, body: shared.to_vec() };
        rewrite.removed.extend(self.implying(shared, head).iter());
        let applies = !rewrite.removed.is_empty() && self.rule_filter().admit(&general)?;
        rewrite.added.push(general);
        if applies && self.theory.symbols() > self.given_symbols {
            self.remove_unused_concepts(shared, &mut rewrite.removed)?;
        }
        Ok(applies)
    }

    /// The rules for `head` whose bodies contain or imply each symbol of `shared`.
    fn implying(&self, shared: &[Symbol], head: Symbol) -> SparseBits {
        if self.implications.is_empty() {
            return self.theory.containing(shared, Some(head));
        }
        shared.iter().fold(self.theory.definitions(head).clone(), |rules, &symbol| {
            let tests = self.implications.stronger_than(symbol).chain([symbol]);
            tests.fold(SparseBits::default(), |found, test| found.or(&rules.and(self.theory.users(test))))
        })
    }

    /// The rules for `head` whose bodies have all of `shared` and something more.
    fn longer_rules(&self, head: Symbol, shared: &[Symbol]) -> SparseBits {
        let mut rules = self.theory.containing(shared, Some(head));
        self.theory
            .find(&Rule { head, body: shared.to_vec() })
            .into_iter()
            .for_each(|slot| rules.remove(slot));
        rules
    }

    /// Adds to `removed` the definitions of each invented concept that neither `kept` nor a remaining rule uses.
    fn remove_unused_concepts(&self, kept: &[Symbol], removed: &mut Vec<Slot>) -> Result<()> {
        let mut uses_left = FxHashMap::default();
        let mut next = 0;
        while let Some(&slot) = removed.get(next) {
            next += 1;
            for &symbol in
                self.theory.rule(slot).body.iter().rev().take_while(|&&symbol| symbol >= self.given_symbols)
            {
                poll()?;
                let left = uses_left.entry(symbol).or_insert_with(|| self.theory.users(symbol).count());
                *left -= 1;
                if *left == 0 && kept.binary_search(&symbol).is_err() {
                    removed.extend(self.theory.definitions(symbol).iter());
                }
            }
        }
        Ok(())
    }

    /// Counts the exact saving. A theory is a set, so rules that come out equal count once, which the formulas
    /// ignore.
    fn with_saving(&self, mut rewrite: Rewrite) -> Result<Rewrite> {
        let removed = FxHashSet::from_iter(rewrite.removed.iter().copied());
        let mut seen = FxHashSet::default();
        for rule in std::mem::take(&mut rewrite.added) {
            poll()?;
            if self.theory.find(&rule).is_none_or(|slot| removed.contains(&slot)) && seen.insert(rule.clone())
            {
                rewrite.saving -= rule.size() as i64;
                rewrite.added.push(rule);
            }
        }
        rewrite.saving += removed.iter().map(|&slot| self.theory.rule(slot).size() as i64).sum::<i64>();
        Ok(rewrite)
    }
}
