//! Writes the answers of `inverse_substitution/2` straight onto Prolog's stacks.
//!
//! A clause has so many generalisations that building each in the store would take most of the time. Instead, each
//! node of the clause has a Prolog term reference, called its *slot*, and the arguments of a term have consecutive
//! slots. An answer puts atoms and variables in the slots, and then builds the compound terms from the inside out.

use crate::ffi::bridge::Bridge;
use crate::ffi::host::{AtomHandle, FunctorHandle, Slots, Term};
use crate::ffi::write::Variables;
use crate::generalise::{Occurrences, Partition};
use crate::logic::{Clause, Result, Sym, Symbol, TermId, View, poll};
use std::rc::Rc;

/// How to write a node that is in no block.
#[derive(Clone, Copy)]
enum Build {
    Atom(AtomHandle),
    /// With the slot of its first argument.
    Compound(FunctorHandle, usize),
    Other(TermId),
}

/// There is one for each node, in preorder.
struct Step {
    slot: usize,
    build: Build,
}

pub struct InducedWriter {
    bridge: Bridge,
    tree: Rc<Occurrences>,
    /// How many heads the clause has, and how many literals in all.
    heads: usize,
    literals: usize,
    steps: Vec<Step>,
    /// For one answer: the slot that holds each block's variable, and the compounds still to build.
    variables: Vec<Option<usize>>,
    compounds: Vec<(usize, FunctorHandle, usize)>,
}

impl InducedWriter {
    /// `clause` must be known to be a valid clause.
    pub fn new(clause: Term) -> Result<Self> {
        let mut bridge = Bridge::default();
        let clause = bridge.read(clause).and_then(|term| Clause::from_term(&bridge.store, term))?;
        let (heads, literals) = (clause.heads.len(), clause.heads.len() + clause.body.len());
        let tree = Rc::new(Occurrences::new(&bridge.store, clause)?);
        let step = |node| {
            poll()?;
            let build = match bridge.store.view(tree.term(node)) {
                View::Constant(sym) if matches!(bridge.store.symbol(sym), Symbol::Atom(_) | Symbol::Nil) => {
                    Build::Atom(bridge.atom_of(sym)?)
                }
                View::Compound(name, args @ [_, ..]) => {
                    Build::Compound(bridge.functor_of(name, args.len())?, tree.slot(node + 1))
                }
                _ => Build::Other(tree.term(node)),
            };
            Ok(Step { slot: tree.slot(node), build })
        };
        let steps = (0..tree.node_count()).map(step).collect::<Result<_>>()?;
        Ok(Self { bridge, tree, heads, literals, steps, variables: Vec::new(), compounds: Vec::new() })
    }

    pub fn tree(&self) -> Rc<Occurrences> {
        self.tree.clone()
    }

    pub fn write(&mut self, partition: &Partition) -> Result<Term> {
        let slots = Slots::new(self.steps.len() + 2)?;
        self.variables.clear();
        self.variables.resize(partition.block_limit(), None);
        let mut node = 0;
        while let Some(&Step { slot, build }) = self.steps.get(node) {
            if let Some(block) = partition.block(node) {
                if let Some(earlier) = self.variables[block].replace(slot) {
                    slots.at(slot).point_at(slots.at(earlier))?;
                }
                node = self.tree.subtree(node).end;
                continue;
            }
            match build {
                Build::Atom(atom) => slots.at(slot).point_at_atom(atom)?,
                Build::Compound(functor, first) => self.compounds.push((slot, functor, first)),
                Build::Other(term) => {
                    slots.at(slot).point_at(self.bridge.write(term, &mut Variables::default())?)?
                }
            }
            node += 1;
        }
        while let Some((slot, functor, first)) = self.compounds.pop() {
            poll()?;
            slots.build(slot, functor, first)?;
        }
        self.connect(&slots)
    }

    /// Joins the literals, which are in the first slots, as [`Clause::to_term`] does.
    fn connect(&mut self, slots: &Slots) -> Result<Term> {
        for (side, connective) in [(0..self.heads, Sym::SEMICOLON), (self.heads..self.literals, Sym::COMMA)] {
            for slot in side.rev().skip(1) {
                slots.build(slot, self.bridge.functor_of(connective, 2)?, slot)?;
            }
        }
        if self.heads > 0 && self.literals == self.heads {
            return Ok(slots.at(0));
        }
        let spare = self.steps.len();
        match self.heads {
            0 => slots.at(spare).point_at_atom(self.bridge.atom_of(Sym::FALSE)?)?,
            _ => slots.at(spare).point_at(slots.at(0))?,
        }
        if self.literals > self.heads {
            slots.at(spare + 1).point_at(slots.at(self.heads))?;
            slots.build(spare, self.bridge.functor_of(Sym::NECK, 2)?, spare)?;
        }
        Ok(slots.at(spare))
    }
}
