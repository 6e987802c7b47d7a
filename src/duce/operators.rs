//! Duce's six operators and the macro-operator: their names, their formulas, and the form of a rewrite.

use super::rule::{Rule, Symbol};
use super::theory::Slot;

/// Of two moves with equal savings, the one with the later operator is preferred, because it invents less.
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

    /// Muggleton's formula for the symbols that the operator saves on a group of rules. The group has `rules`
    /// rules and `size` symbols, and its bodies have `shared` symbols in common. For the macro-operator, this
    /// is the saving before it absorbs.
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

/// An operator, to be applied to all rules whose bodies contain the symbols `shared`.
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
    /// A field that the operator does not use is 0.
    pub fn new(operator: Operator, shared: &[Symbol], head: Symbol) -> Self {
        Self { operator, shared: shared.to_vec(), head, other: 0 }
    }
}

/// The effect of a move on the present theory.
#[derive(Debug, Clone)]
pub struct Rewrite {
    pub operator: Operator,
    pub removed: Vec<Slot>,
    pub added: Vec<Rule>,
    pub saving: i64,
}
