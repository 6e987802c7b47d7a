//! The six operators and the macro-operator, as rewrites whose saving is an exact count.

use super::bits::{Bits, poll_for};
use super::rule::{Rule, Symbol};
use super::theory::Slot;
use super::workspace::Workspace;
use crate::logic::{Result, poll};
use rustc_hash::{FxHashMap, FxHashSet};

/// Of two moves that save as much, the later operator is preferred: it invents less.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Dichotomisation,
    Macro,
    InterConstruction,
    IntraConstruction,
    Identification,
    Absorption,
    Truncation,
}

impl Operator {
    pub const NAMES: [(Self, &str); 7] = [
        (Self::Dichotomisation, "dichotomisation"),
        (Self::Macro, "macro"),
        (Self::InterConstruction, "inter_construction"),
        (Self::IntraConstruction, "intra_construction"),
        (Self::Identification, "identification"),
        (Self::Absorption, "absorption"),
        (Self::Truncation, "truncation"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// How many symbols it invents.
    pub fn invents(self) -> usize {
        match self {
            Self::Dichotomisation => 2,
            Self::Macro | Self::InterConstruction | Self::IntraConstruction => 1,
            Self::Identification | Self::Absorption | Self::Truncation => 0,
        }
    }

    /// The characteristic formulas, for `rules` rules of `size` symbols in all that share `shared` body
    /// symbols. For the macro-operator, this is its saving before it absorbs.
    pub fn predicted_saving(self, shared: usize, rules: usize, size: usize) -> i64 {
        let (i, r) = (shared as i64, rules as i64);
        match self {
            Self::InterConstruction => (i - 1) * (r - 1) - 2,
            Self::IntraConstruction | Self::Macro => i * (r - 1) - 2,
            Self::Absorption => (i - 1) * (r - 1),
            Self::Identification => i * (r - 1),
            Self::Dichotomisation => i * (r - 2) - 4,
            Self::Truncation => size as i64 - (i + 1),
        }
    }
}

/// An operator and where to apply it: to whichever rules hold `shared` when its turn comes.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub operator: Operator,
    pub shared: Vec<Symbol>,
    /// The head of the rules, or for absorption, of the rule whose body is `shared`.
    pub head: Symbol,
    /// The symbol that identification defines, or dichotomisation's opposite head.
    pub other: Symbol,
}

impl Move {
    /// Fields that the operator does not read are 0.
    pub fn new(operator: Operator, shared: &[Symbol], head: Symbol) -> Self {
        Self { operator, shared: shared.to_vec(), head, other: 0 }
    }
}

#[derive(Debug, Clone)]
pub struct Rewrite {
    pub operator: Operator,
    pub removed: Vec<Slot>,
    pub added: Vec<Rule>,
    pub saving: i64,
}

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
        self.counted(rewrite).map(Some)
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
        let (above, mut screen) = (self.theory.above(symbol)?, self.screen());
        for slot in self.longer_rules(head, shared).iter() {
            poll()?;
            let definition = self.theory.rule(slot).defining(symbol, shared);
            if !definition.body.iter().any(|part| above.contains(part)) && screen.admit(&definition)? {
                rewrite.removed.push(slot);
                rewrite.added.push(definition);
            }
        }
        Ok(!rewrite.removed.is_empty())
    }

    fn truncate(&self, head: Symbol, shared: &[Symbol], rewrite: &mut Rewrite) -> Result<bool> {
        let general = Rule { head, body: shared.to_vec() };
        rewrite.removed.extend(self.theory.containing(shared, Some(head)).iter());
        let applies = !rewrite.removed.is_empty() && self.screen().admit(&general)?;
        rewrite.added.push(general);
        if applies && self.theory.symbols() > self.given_symbols {
            self.remove_orphans(shared, &mut rewrite.removed)?;
        }
        Ok(applies)
    }

    fn longer_rules(&self, head: Symbol, shared: &[Symbol]) -> Bits {
        let mut rules = self.theory.containing(shared, Some(head));
        self.theory
            .find(&Rule { head, body: shared.to_vec() })
            .into_iter()
            .for_each(|slot| rules.remove(slot));
        rules
    }

    /// An invented concept goes with the last rule that uses it.
    fn remove_orphans(&self, kept: &[Symbol], removed: &mut Vec<Slot>) -> Result<()> {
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

    /// A theory is a set, so rules that a rewrite makes equal count once. The formulas do not foresee that.
    fn counted(&self, mut rewrite: Rewrite) -> Result<Rewrite> {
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
