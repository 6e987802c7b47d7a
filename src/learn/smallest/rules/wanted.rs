//! What makes a rule worth finding.

use crate::learn::Bits;
use crate::learn::constraints::Clause;
use crate::learn::smallest::task::{Program, Task};
use rustc_hash::FxHashSet;

/// The price of one literal. Prices are whole numbers, so that a proof never rests on rounding.
pub const LITERAL: i64 = 1 << 12;

#[derive(Clone)]
pub struct Rule {
    pub clause: Clause,
    pub positives: Bits,
    /// Has no words if the rule was required to cover no negative.
    pub negatives: Bits,
}

impl Rule {
    pub fn size(&self) -> usize {
        1 + self.clause.body.len()
    }
}

/// An example, by number, with what a rule earns for covering it, or for a negative what it loses.
#[derive(Clone, Copy)]
pub struct Priced {
    pub example: usize,
    pub price: i64,
}

/// A rule is wanted if it earns the price of its literals, less `slack`. The sets of examples of the rules
/// that are found go by place in `positives` and `negatives`.
#[derive(Default)]
pub struct Wanted {
    pub positives: Vec<Priced>,
    pub negatives: Vec<Priced>,
    pub slack: i64,
    pub max_size: usize,
    /// Whether a rule may cover negatives.
    pub tolerant: bool,
    /// Only bodies that do not split into components.
    pub unsplit: bool,
    /// Sets of positives, each with the size from which a rule that covers no more than it is useless.
    pub dominated: Vec<(Bits, usize)>,
    /// Clauses that have been found before.
    pub seen: FxHashSet<Clause>,
    /// Clauses that Prolog does not run as the search expected.
    pub banned: Vec<Clause>,
}

impl Wanted {
    pub fn least_price(&self, size: usize) -> i64 {
        size as i64 * LITERAL - self.slack
    }

    /// Only a literal that Prolog computes can throw, and so make a program run otherwise than expected.
    pub fn ban(&mut self, task: &Task, program: &Program) {
        let is_suspect =
            |clause: &&Clause| clause.body.iter().any(|literal| task.answers.is_computed(literal.predicate));
        self.banned.extend(program.clauses.iter().filter(is_suspect).cloned());
    }

    /// What a rule with these examples earns.
    pub fn earned(&self, positives: &Bits, negatives: &Bits) -> i64 {
        positives.members().map(|number| self.positives[number].price).sum::<i64>()
            - negatives.members().map(|number| self.negatives[number].price).sum::<i64>()
    }
}

pub fn is_dominated(dominated: &[(Bits, usize)], positives: &Bits, size: usize) -> bool {
    dominated.iter().any(|(covered, least)| *least <= size && positives.is_subset(covered))
}

/// A rule's entry in [`Wanted::dominated`]. Where heads have outputs, a rule of the same size may give fewer
/// wrong ones.
pub fn dominating(task: &Task, positives: Bits, size: usize) -> (Bits, usize) {
    (positives, size + usize::from(task.bias.head_has_outputs()))
}
