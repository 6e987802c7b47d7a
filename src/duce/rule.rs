//! Propositional Horn clauses.

pub type Symbol = u32;

/// The body is sorted and has no repeats.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule {
    pub head: Symbol,
    pub body: Vec<Symbol>,
}

impl Rule {
    pub fn new(head: Symbol, mut body: Vec<Symbol>) -> Self {
        body.sort();
        body.dedup();
        Self { head, body }
    }

    /// Duce's measure of size: one for the head, and one for each symbol of the body.
    pub fn size(&self) -> usize {
        self.body.len() + 1
    }

    pub fn uses(&self, symbol: Symbol) -> bool {
        self.body.binary_search(&symbol).is_ok()
    }

    /// The body without the sorted symbols `shared`.
    pub fn remainder(&self, shared: &[Symbol]) -> Vec<Symbol> {
        self.body.iter().copied().filter(|symbol| shared.binary_search(symbol).is_err()).collect()
    }

    /// This rule with `symbol` in place of `shared`, as absorption makes it: `h :- a, b, c` becomes `h :- z, c`.
    pub fn folded(&self, shared: &[Symbol], symbol: Symbol) -> Self {
        Self::new(self.head, [self.remainder(shared), vec![symbol]].concat())
    }

    /// The rest of the body as a definition of `symbol`, as identification makes it: `h :- a, b, c` gives `z :- c`.
    pub fn defining(&self, symbol: Symbol, shared: &[Symbol]) -> Self {
        Self { head: symbol, body: self.remainder(shared) }
    }

    /// The resolvent: this rule with the body of `definition` in place of its head.
    pub fn resolved(&self, definition: &Self) -> Self {
        Self::new(self.head, [&self.remainder(&[definition.head])[..], &definition.body].concat())
    }
}

pub fn is_subset(small: &[Symbol], sorted: &[Symbol]) -> bool {
    small.iter().all(|symbol| sorted.binary_search(symbol).is_ok())
}
