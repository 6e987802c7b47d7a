//! Symbols that imply others, as `above(wind, 35)` implies `above(wind, 30)`.

use super::rule::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

/// The symbols form chains: each has at most one next weaker symbol and one next stronger.
#[derive(Default)]
pub struct Implications {
    weaker: FxHashMap<Symbol, Symbol>,
    stronger: FxHashMap<Symbol, Symbol>,
}

impl Implications {
    /// Each pair is a symbol and the next weaker one.
    pub fn new(pairs: &[(Symbol, Symbol)]) -> Self {
        let stronger = pairs.iter().map(|&(strong, weak)| (weak, strong)).collect();
        Self { weaker: pairs.iter().copied().collect(), stronger }
    }

    pub fn is_empty(&self) -> bool {
        self.weaker.is_empty()
    }

    /// The other symbols that imply `symbol`.
    pub fn stronger_than(&self, symbol: Symbol) -> impl Iterator<Item = Symbol> {
        let next = |symbol: &Symbol| self.stronger.get(symbol).copied();
        std::iter::successors(next(&symbol), next).take(self.stronger.len())
    }

    /// The symbols that some symbol of `body` implies, other than itself.
    pub fn implied_by(&self, body: &[Symbol]) -> FxHashSet<Symbol> {
        let mut implied = FxHashSet::default();
        for mut symbol in body {
            while let Some(weaker) = self.weaker.get(symbol)
                && implied.insert(*weaker)
            {
                symbol = weaker;
            }
        }
        implied
    }
}
