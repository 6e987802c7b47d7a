//! Rules compiled for the join engine, which knows only registers.
//!
//! `n(s(X)) :- n(X)` has a register for `X` and one for `s(X)`. Its premise binds the first, the second is built
//! from that, and the new row of `n` is read from the second.

use super::{Goal, Registers, Source};
use crate::logic::{Functor, Result, Store, TermId, poll};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::{collections::BinaryHeap, ops::Range};

/// A literal, with its predicate resolved to a relation.
#[derive(Clone)]
pub struct Atom {
    pub relation: usize,
    pub args: SmallVec<[TermId; 4]>,
}

impl Atom {
    pub fn new(relation: usize, args: &[TermId]) -> Self {
        Self { relation, args: args.into() }
    }
}

/// A body literal of a compiled rule.
pub struct Premise {
    pub relation: usize,
    pub registers: Registers,
    /// How many rows earlier rounds have already joined.
    pub seen: u32,
    /// If the premise lets a head variable range over the universe: how deep that variable stands inside an
    /// argument of the head. Under a bound on depth, the deeper it stands, the fewer terms it may take.
    pub nesting: Option<usize>,
}

pub struct Rule {
    /// The relation of the head.
    pub target: usize,
    pub premises: Vec<Premise>,
    /// The starting value of each register: its ground term, or `TermId::NONE`.
    pub registers: Vec<TermId>,
    /// The compound terms of the head that are not ground, innermost first. Each has its register, its functor and
    /// the registers of its arguments.
    pub builds: Vec<(u32, Functor, Registers)>,
    pub head: Registers,
    /// The registers of the head's variables.
    pub wanted: Vec<u32>,
}

impl Rule {
    /// Each argument of a body atom must be a variable or ground, and the body must have every variable of the
    /// head. Each atom comes with its [`Premise::nesting`].
    pub fn new(store: &Store, head: &Atom, body: &[(Atom, Option<usize>)]) -> Result<Self> {
        let (mut registers, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut register = |term: TermId| -> u32 {
            *numbers.entry(term).or_insert_with(|| {
                registers.push(if store.is_ground(term) { term } else { TermId::NONE });
                registers.len() as u32 - 1
            })
        };
        let mut premises = Vec::with_capacity(body.len());
        for &(Atom { relation, ref args }, nesting) in body {
            poll()?;
            let registers = args.iter().map(|&arg| register(arg)).collect();
            premises.push(Premise { relation, registers, seen: 0, nesting });
        }
        // The rule's own relation goes first. It grows, so it is cheaper to scan it than to keep an index on it.
        premises.sort_by_key(|premise| premise.relation != head.relation);
        let (mut builds, mut wanted) = (Vec::new(), Vec::new());
        for term in store.nonground_subterms(&head.args)? {
            poll()?;
            let (own, args) = (register(term), store.args(term).iter().map(|&arg| register(arg)).collect());
            match store.functor(term) {
                None => wanted.push(own),
                Some(functor) => builds.push((own, functor, args)),
            }
        }
        let (target, head) = (head.relation, head.args.iter().map(|&arg| register(arg)).collect());
        Ok(Self { target, premises, registers, builds, head, wanted })
    }

    /// The premises as goals of a join, each over `rows(premise)`. Premise `first` leads. Each later goal is the
    /// premise with the fewest unbound columns, among those that have a bound column.
    pub fn goals(&self, first: usize, rows: impl Fn(usize) -> Range<u32>) -> Result<Vec<Goal>> {
        let goal = |index: usize| {
            let Premise { relation, registers, .. } = &self.premises[index];
            let source = Source::Rows { relation: *relation, rows: rows(index) };
            Goal { source, registers: registers.clone() }
        };
        let count = self.premises.len();
        if count <= 2 {
            return Ok((first..count).chain(0..first).map(goal).collect());
        }
        // For each variable, the premises that have it. For each premise, how many of its columns are unbound.
        let mut readers = vec![SmallVec::<[usize; 4]>::new(); self.registers.len()];
        let mut unbound = vec![0; count];
        let is_variable = |register: &&u32| self.registers[**register as usize] == TermId::NONE;
        for (index, premise) in self.premises.iter().enumerate() {
            for &register in premise.registers.iter().filter(is_variable) {
                readers[register as usize].push(index);
                unbound[index] += 1;
            }
        }
        let rank = |index: usize, unbound: &[isize]| {
            let is_keyed = unbound[index] < self.premises[index].registers.len().max(1) as isize;
            (index == first, is_keyed, -unbound[index], std::cmp::Reverse(index))
        };
        let mut ready: BinaryHeap<_> = (0..count).map(|index| rank(index, &unbound)).collect();
        let (mut goals, mut is_placed) = (Vec::with_capacity(count), vec![false; count]);
        while let Some((.., std::cmp::Reverse(index))) = ready.pop() {
            poll()?;
            if std::mem::replace(&mut is_placed[index], true) {
                continue;
            }
            goals.push(goal(index));
            for &register in &self.premises[index].registers {
                for reader in std::mem::take(&mut readers[register as usize]) {
                    unbound[reader] -= 1;
                    ready.extend((!is_placed[reader]).then(|| rank(reader, &unbound)));
                }
            }
        }
        Ok(goals)
    }
}

/// Stands in for a body literal that has compound arguments, such as `n(s(X))`. Each row of the literal's relation
/// that matches it adds the values of its variables to an auxiliary relation.
pub struct Filter {
    pub pattern: Atom,
    /// Its arguments are the pattern's variables.
    pub matches: Atom,
    /// How many rows have been tried.
    pub seen: u32,
}
