//! The search: an agenda of moves, of which the one that saves most is proposed first.
//!
//! Truncations come first, each grown from a *seed* rule until it excludes the counter-examples. A concept
//! invented before them would be built from symbols that they drop. After that, every operator competes by
//! its saving. The saving on the agenda may be out of date, so it is counted again before a move is proposed.

use super::operators::{Move, Operator, Rewrite};
use super::rule::Rule;
use super::theory::{Slot, Theory};
use super::workspace::{Task, Workspace};
use crate::logic::{Result, poll};
use rustc_hash::FxHashMap;
use std::collections::{BTreeSet, VecDeque};

/// Before each proposal, as many seeds are grown as the last rewrite removed rules, but within these bounds.
const SEEDS_PER_STEP: (usize, usize) = (2, 32);
/// A rule is a seed until this many of its generalisations have been rejected.
const MAX_REJECTIONS_PER_SEED: u8 = 3;
/// The search for shared symbols is repeated after `rules / RULES_PER_REWRITE` rewrites, and at least one.
const RULES_PER_REWRITE: usize = 100;
/// One search tries the macro-operator on at most this many definitions, plus two for each rule.
const MAX_MACRO_DEFINITIONS: usize = 5000;

pub struct Search {
    workspace: Workspace,
    /// Moves with their savings. The best is last.
    agenda: BTreeSet<(i64, Move)>,
    /// The rules from which a truncation may still be grown.
    seeds: VecDeque<Slot>,
    /// By seed, how many rejected rewrites would have removed it.
    rejections: FxHashMap<Slot, u8>,
    /// How many rules the last accepted rewrite removed.
    last_removed: usize,
    /// The number of rewrites since the last search for shared symbols. `None` before the first.
    rewrites: Option<usize>,
    /// The rewrite that is waiting for an answer.
    proposal: Option<Rewrite>,
}

impl Search {
    pub fn new(task: Task) -> Result<Self> {
        let workspace = Workspace::new(task)?;
        let mut seeds = Vec::new();
        if workspace.uses(Operator::Truncation) {
            seeds.extend(workspace.theory.live().iter());
            // Neighbouring rows tend to be alike, so they are put far apart.
            seeds.sort_unstable_by_key(|slot| slot.reverse_bits());
        }
        Ok(Self {
            workspace,
            agenda: BTreeSet::new(),
            seeds: seeds.into(),
            rejections: FxHashMap::default(),
            last_removed: usize::MAX,
            rewrites: None,
            proposal: None,
        })
    }

    pub fn theory(&self) -> &Theory {
        &self.workspace.theory
    }

    /// The theory to give back. A proposal that was not answered is forgotten.
    pub fn finish(&mut self) -> Result<&Theory> {
        self.proposal = None;
        self.workspace.drop_implied_symbols()?;
        Ok(self.theory())
    }

    /// The next rewrite that saves symbols, with the rules that it removes. It is repeated until it is answered.
    pub fn propose(&mut self) -> Result<Option<(&Rewrite, Vec<&Rule>)>> {
        while self.proposal.is_none() && self.refill_agenda()? {
            self.proposal = self.take_best()?;
        }
        let removed =
            |rewrite: &Rewrite| rewrite.removed.iter().map(|&slot| self.theory().rule(slot)).collect();
        Ok(self.proposal.as_ref().map(|rewrite| (rewrite, removed(rewrite))))
    }

    /// Makes the truncation to `rule` the next proposal, if it is allowed and saves symbols.
    pub fn suggest(&mut self, rule: &Rule) -> Result<bool> {
        let rewrite =
            self.workspace.saving_rewrite(&Move::new(Operator::Truncation, &rule.body, rule.head))?;
        let useful = rewrite.filter(|_| self.workspace.uses(Operator::Truncation));
        Ok(useful.map(|rewrite| self.proposal = Some(rewrite)).is_some())
    }

    pub fn answer(&mut self, accepted: bool) -> Result<()> {
        let Some(rewrite) = self.proposal.take() else { return Ok(()) };
        if accepted {
            self.last_removed = rewrite.removed.len();
            self.rewrites = self.rewrites.map(|count| count + 1);
            return self.workspace.apply(rewrite);
        }
        if !self.seeds.is_empty() {
            for &slot in &rewrite.removed {
                let count = self.rejections.entry(slot).or_default();
                *count = count.saturating_add(1);
            }
        }
        self.workspace.reject(rewrite);
        Ok(())
    }

    /// False when there is nothing more to try.
    fn refill_agenda(&mut self) -> Result<bool> {
        if !self.seeds.is_empty() {
            self.grow_seeds()?;
            return Ok(true);
        }
        let is_due = |count| {
            count > 0 && (self.agenda.is_empty() || count >= self.theory().live().count() / RULES_PER_REWRITE)
        };
        if self.rewrites.is_none_or(is_due) {
            self.search_shared_sets()?;
        }
        Ok(!self.agenda.is_empty())
    }

    fn grow_seeds(&mut self) -> Result<()> {
        let workspace = &self.workspace;
        let Some(evidence) = &workspace.evidence else {
            self.seeds.clear();
            return Ok(());
        };
        let mut useful_seeds = Vec::new();
        while useful_seeds.len() < self.last_removed.clamp(SEEDS_PER_STEP.0, SEEDS_PER_STEP.1)
            && let Some(slot) = self.seeds.pop_front()
        {
            poll()?;
            let seed = workspace.theory.rule(slot);
            if !seed.body.is_empty()
                && self.rejections.get(&slot).is_none_or(|&count| count < MAX_REJECTIONS_PER_SEED)
                && let Some(body) = workspace.grow(seed, evidence)?
                && let step = Move::new(Operator::Truncation, &body, seed.head)
                && let Some(rewrite) = workspace.saving_rewrite(&step)?
            {
                self.agenda.insert((rewrite.saving, step));
                useful_seeds.push(slot);
            }
        }
        self.seeds.extend(useful_seeds);
        Ok(())
    }

    fn search_shared_sets(&mut self) -> Result<()> {
        self.workspace.drop_implied_symbols()?;
        let workspace = &self.workspace;
        let (mut macros, others): (Vec<_>, Vec<_>) =
            workspace.shared_moves()?.into_iter().partition(|(_, step)| step.operator == Operator::Macro);
        self.agenda = others.into_iter().filter(|&(saving, _)| saving > 0).collect();
        self.rewrites = Some(0);
        // No formula bounds what the macro-operator saves, so it is counted before it joins the agenda.
        macros.sort_by_key(|&(saving, _)| -saving);
        let mut definitions_left = MAX_MACRO_DEFINITIONS + 2 * workspace.theory.live().count();
        for (_, step) in macros {
            let definitions = workspace.theory.containing(&step.shared, Some(step.head)).count();
            let Some(left) = definitions_left.checked_sub(definitions) else { break };
            definitions_left = left;
            if let Some(rewrite) = workspace.saving_rewrite(&step)? {
                self.agenda.insert((rewrite.saving, step));
            }
        }
        Ok(())
    }

    fn take_best(&mut self) -> Result<Option<Rewrite>> {
        while let Some((_, step)) = self.agenda.pop_last() {
            let Some(rewrite) = self.workspace.saving_rewrite(&step)? else { continue };
            if self.agenda.last().is_none_or(|&(next, _)| rewrite.saving >= next) {
                return Ok(Some(rewrite));
            }
            self.agenda.insert((rewrite.saving, step));
        }
        Ok(None)
    }
}
