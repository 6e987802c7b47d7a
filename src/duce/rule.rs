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

    /// The paper's measure: the body's symbols and the head.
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

    /// The quotient that absorption takes: `symbol` in place of `shared`.
    pub fn folded(&self, shared: &[Symbol], symbol: Symbol) -> Self {
        Self::new(self.head, [self.remainder(shared), vec![symbol]].concat())
    }

    /// The quotient that identification takes: what remains after `shared` defines `symbol`.
    pub fn defining(&self, symbol: Symbol, shared: &[Symbol]) -> Self {
        Self { head: symbol, body: self.remainder(shared) }
    }

    /// The resolvent, which undoes both quotients: `definition`'s body in place of its head.
    pub fn resolved(&self, definition: &Self) -> Self {
        Self::new(self.head, [&self.remainder(&[definition.head])[..], &definition.body].concat())
    }
}

pub fn is_subset(small: &[Symbol], sorted: &[Symbol]) -> bool {
    small.iter().all(|symbol| sorted.binary_search(symbol).is_ok())
}
