//! The term store: an arena in which equal terms have equal ids.
//!
//! A term is a node in one array, and its id is its position there. A node holds a symbol and a range of a second
//! array, which has the ids of its arguments. A hash table finds a node from its symbol and arguments, so no term
//! is stored twice: in `f(g(a), g(a))`, both arguments are one node. A variable is a node that is in no table, and
//! so equals only itself.
//!
//! Terms never change. Arguments are made before the terms that hold them, so sorting ids puts every term after its
//! subterms. The only way to free terms is to return to an earlier [`Mark`].

use super::TermId;
use super::symbol::{Sym, Symbol, Symbols};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Growing a hash table of this size all at once would delay signals, so its entries are moved a few at a time.
const LARGE_INDEX: usize = if cfg!(test) { 1 << 6 } else { 1 << 19 };
const MOVES_PER_INSERTION: usize = 32;

/// The outermost symbol of a term that is not a variable. `f` and `f()` differ in `compound`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Functor {
    pub name: Sym,
    pub arity: u32,
    pub compound: bool,
}

/// The outermost level of a term, for matching on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View<'a> {
    Var,
    Constant(Sym),
    Compound(Sym, &'a [TermId]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Var,
    Constant,
    Compound,
}

#[derive(Clone, Copy)]
struct Node {
    name: Sym,
    first_arg: u32,
    arity: u32,
    depth: u32,
    hash: u32,
    kind: Kind,
    ground: bool,
}

/// A point in the life of a store, to which [`Store::release`] returns.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes: usize,
    args: usize,
}

#[derive(Clone)]
pub struct Store {
    nodes: Vec<Node>,
    args: Vec<TermId>,
    index: HashTable<TermId>,
    /// While `index` is growing, the smaller table that it replaces. The first `unmoved` nodes are still found
    /// there.
    outgrown: HashTable<TermId>,
    unmoved: usize,
    symbols: Symbols,
    /// A cache of the constant term of each symbol. An entry may be stale or mere padding, so it is checked before
    /// use.
    constants: Vec<TermId>,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            nodes: Vec::with_capacity(32),
            args: Vec::with_capacity(64),
            index: HashTable::with_capacity(28),
            outgrown: HashTable::new(),
            unmoved: 0,
            symbols: Symbols::new(),
            constants: Vec::new(),
        }
    }
}

/// The hash table uses both the low and the high bits of a hash, so a node's 32 bits are put in both halves.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Store {
    pub fn sym(&mut self, symbol: Symbol) -> Sym {
        self.symbols.intern(symbol)
    }

    /// The symbol of the atom with this text.
    pub fn name(&mut self, text: &str) -> Sym {
        self.sym(Symbol::Atom(text.to_owned().into()))
    }

    pub fn symbol(&self, sym: Sym) -> &Symbol {
        self.symbols.get(sym)
    }

    /// The text of an atom's symbol.
    pub fn text(&self, sym: Sym) -> Option<&str> {
        match self.symbol(sym) {
            Symbol::Atom(text) => Some(text),
            _ => None,
        }
    }

    pub fn fresh_var(&mut self) -> TermId {
        let (name, kind) = (Sym::NIL, Kind::Var);
        self.push(Node { name, first_arg: 0, arity: 0, depth: 0, hash: 0, kind, ground: false })
    }

    /// A constant that occurs nowhere else.
    pub fn fresh_skolem(&mut self) -> TermId {
        let sym = self.sym(Symbol::Skolem(self.symbols.len() as u32));
        self.constant(sym)
    }

    pub fn constant(&mut self, sym: Sym) -> TermId {
        if let Some(&last) = self.constants.get(sym.index())
            && let Some(node) = self.nodes.get(last.index())
            && (node.kind, node.name) == (Kind::Constant, sym)
        {
            return last;
        }
        let term = self.intern(Kind::Constant, sym, &[]);
        self.constants.resize(self.constants.len().max(sym.index() + 1), term);
        self.constants[sym.index()] = term;
        term
    }

    pub fn compound(&mut self, name: Sym, args: &[TermId]) -> TermId {
        self.intern(Kind::Compound, name, args)
    }

    /// The term with this functor and these arguments.
    pub fn build(&mut self, functor: Functor, args: &[TermId]) -> TermId {
        debug_assert_eq!(functor.arity as usize, args.len());
        self.intern(Self::kind_of(functor), functor.name, args)
    }

    /// As [`Store::build`], but only if the store already holds the term.
    pub fn find(&self, functor: Functor, args: &[TermId]) -> Option<TermId> {
        self.lookup(Self::kind_of(functor), functor.name, args).ok()
    }

    #[inline]
    pub fn view(&self, term: TermId) -> View<'_> {
        let node = &self.nodes[term.index()];
        match node.kind {
            Kind::Var => View::Var,
            Kind::Constant => View::Constant(node.name),
            Kind::Compound => View::Compound(node.name, self.args(term)),
        }
    }

    /// `None` for a variable.
    #[inline]
    pub fn functor(&self, term: TermId) -> Option<Functor> {
        let node = &self.nodes[term.index()];
        (node.kind != Kind::Var).then_some(Functor {
            name: node.name,
            arity: node.arity,
            compound: node.kind == Kind::Compound,
        })
    }

    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        let node = &self.nodes[term.index()];
        &self.args[node.first_arg as usize..][..node.arity as usize]
    }

    #[inline]
    pub fn is_var(&self, term: TermId) -> bool {
        self.nodes[term.index()].kind == Kind::Var
    }

    #[inline]
    pub fn is_ground(&self, term: TermId) -> bool {
        self.nodes[term.index()].ground
    }

    /// Constants and variables have depth 0.
    #[inline]
    pub fn depth(&self, term: TermId) -> u32 {
        self.nodes[term.index()].depth
    }

    /// The number of terms. Every id's index is below it.
    pub fn term_count(&self) -> usize {
        self.nodes.len()
    }

    /// The terms from the one with this index on, each after its arguments.
    pub fn terms_from(&self, index: usize) -> impl Iterator<Item = TermId> + use<> {
        (index as u32..self.nodes.len() as u32).map(TermId)
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), args: self.args.len() }
    }

    /// Forgets every term made since `mark`. Their ids must not be used again. Symbols stay.
    pub fn release(&mut self, mark: Mark) {
        for position in mark.nodes..self.nodes.len() {
            let node = self.nodes[position];
            let index = if position < self.unmoved { &mut self.outgrown } else { &mut self.index };
            if node.kind != Kind::Var
                && let Ok(entry) = index.find_entry(spread(node.hash), |id| id.index() == position)
            {
                entry.remove();
            }
        }
        self.unmoved = self.unmoved.min(mark.nodes);
        self.nodes.truncate(mark.nodes);
        self.args.truncate(mark.args);
    }

    /// The functor of a literal, which is never a variable.
    pub fn predicate(&self, literal: TermId) -> Functor {
        self.functor(literal).expect("a literal is callable")
    }

    /// The term with the arguments of `term` and another functor of the same arity.
    pub fn with_functor(&mut self, term: TermId, functor: Functor) -> TermId {
        let args = self.args(term).to_vec();
        self.build(functor, &args)
    }

    /// The arguments of two terms, paired by position.
    pub fn argument_pairs(
        &self,
        left: TermId,
        right: TermId,
    ) -> impl DoubleEndedIterator<Item = (TermId, TermId)> {
        self.args(left).iter().copied().zip(self.args(right).iter().copied())
    }

    fn kind_of(functor: Functor) -> Kind {
        if functor.compound { Kind::Compound } else { Kind::Constant }
    }

    /// The id of the term if the store holds it. Otherwise its hash, which the caller needs to add it.
    #[inline]
    fn lookup(&self, kind: Kind, name: Sym, args: &[TermId]) -> Result<TermId, u32> {
        let hash = FxBuildHasher.hash_one((name, args)) as u32;
        let same = |&id: &TermId| {
            let node = &self.nodes[id.index()];
            node.hash == hash && node.name == name && node.kind == kind && self.args(id) == args
        };
        let is_unmoved = |id: &TermId| id.index() < self.unmoved && same(id);
        match self.index.find(spread(hash), same) {
            Some(&id) => Ok(id),
            None if self.unmoved == 0 => Err(hash),
            None => self.outgrown.find(spread(hash), is_unmoved).copied().ok_or(hash),
        }
    }

    fn intern(&mut self, kind: Kind, name: Sym, args: &[TermId]) -> TermId {
        let hash = match self.lookup(kind, name, args) {
            Ok(id) => return id,
            Err(hash) => hash,
        };
        let node = Node {
            name,
            first_arg: u32::try_from(self.args.len()).expect("the memory limit comes before 2^32 arguments"),
            arity: args.len() as u32,
            depth: args.iter().map(|&arg| self.depth(arg) + 1).max().unwrap_or(0),
            hash,
            kind,
            ground: args.iter().all(|&arg| self.is_ground(arg)),
        };
        self.args.extend_from_slice(args);
        let id = self.push(node);
        self.add_to_index(id);
        if self.unmoved > 0 || self.index.len() == self.index.capacity().max(LARGE_INDEX) {
            self.move_some();
        }
        id
    }

    #[inline]
    fn add_to_index(&mut self, id: TermId) {
        let hash = |id: &TermId| spread(self.nodes[id.index()].hash);
        self.index.insert_unique(hash(&id), id, hash);
    }

    /// Moves some entries from the outgrown table to the larger one, which it first makes if need be.
    #[cold]
    fn move_some(&mut self) {
        if self.unmoved == 0 {
            let larger = HashTable::with_capacity(2 * self.index.len());
            (self.outgrown, self.unmoved) = (std::mem::replace(&mut self.index, larger), self.nodes.len());
        }
        for _ in 0..MOVES_PER_INSERTION.min(self.unmoved) {
            self.unmoved -= 1;
            if self.nodes[self.unmoved].kind != Kind::Var {
                self.add_to_index(TermId(self.unmoved as u32));
            }
        }
        if self.unmoved == 0 {
            self.outgrown = HashTable::new();
        }
    }

    fn push(&mut self, node: Node) -> TermId {
        self.nodes.push(node);
        TermId(self.nodes.len() as u32 - 1)
    }
}

#[cfg(test)]
mod tests {
    use crate::logic::{Store, Sym, Symbol, testing::term};

    #[test]
    fn equal_terms_share_an_id() {
        let store = &mut Store::default();
        assert_eq!(term(store, "f(a,[1,2])"), term(store, "f(a,[1,2])"));
        assert_ne!(term(store, "f"), term(store, "f()"));
    }

    #[test]
    fn ids_hold_while_the_index_moves() {
        let store = &mut Store::default();
        let mut ids = Vec::new();
        for number in 0..1000 {
            let mark = store.mark();
            (0..number % 5).for_each(|extra| _ = store.integer(-1 - extra));
            store.release(mark);
            store.fresh_var();
            ids.push(store.integer(number));
            assert!((0..).zip(&ids).all(|(number, &id)| store.integer(number) == id));
        }
        assert_eq!(store.term_count(), 2000);
    }

    #[test]
    fn a_released_constant_is_made_anew() {
        let mut store = Store::default();
        let [one, two] = [1, 2].map(|value| store.sym(Symbol::Integer(value)));
        let mark = store.mark();
        store.constant(one);
        store.release(mark);
        let other = store.constant(two);
        assert_ne!(store.constant(one), other);
    }

    #[test]
    fn an_integer_keeps_its_symbol_as_the_store_grows() {
        let mut store = Store::default();
        let first: Vec<Sym> = (-9..999).rev().map(|value| store.sym(Symbol::Integer(value))).collect();
        let again: Vec<Sym> = (-9..999).rev().map(|value| store.sym(Symbol::Integer(value))).collect();
        assert_eq!(first, again);
    }

    #[test]
    fn release_forgets_only_newer_terms() {
        let store = &mut Store::default();
        let old = term(store, "f(a)");
        let (mark, count) = (store.mark(), store.term_count());
        term(store, "g(X,f(a),f(b))");
        store.release(mark);
        assert_eq!(store.term_count(), count);
        assert_eq!(term(store, "f(a)"), old);
        let again = term(store, "f(b)");
        assert!(store.is_ground(again) && store.depth(again) == 1);
    }
}
