//! Rules compiled for the join engine, which knows only registers.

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

pub struct Premise {
    pub relation: usize,
    pub registers: Registers,
    /// How many rows earlier rounds have already joined.
    pub seen: u32,
    /// For a premise on the universe: how deep inside an argument of the head its term stands.
    pub nesting: Option<usize>,
}

pub struct Rule {
    pub target: usize,
    pub premises: Vec<Premise>,
    /// Each register's constant, if it has one.
    pub registers: Vec<TermId>,
    /// The compound terms of the head, innermost first: the register to fill, and how.
    pub builds: Vec<(u32, Functor, Registers)>,
    pub head: Registers,
    /// The registers that the head reads.
    pub wanted: Vec<u32>,
}

impl Rule {
    /// The body's arguments are variables or ground, and bind every variable of the head.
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
        // The first join starts from the first premise. A relation that grows is cheaper scanned than indexed.
        premises.sort_by_key(|premise| premise.relation != head.relation);
        let mut open = store.subterms_where(&head.args, |term| !store.is_ground(term))?;
        open.sort_unstable();
        let (mut builds, mut wanted) = (Vec::new(), Vec::new());
        for term in open {
            poll()?;
            match store.functor(term) {
                None => wanted.push(register(term)),
                Some(functor) => {
                    builds.push((
                        register(term),
                        functor,
                        store.args(term).iter().map(|&arg| register(arg)).collect(),
                    ));
                }
            }
        }
        let (target, head) = (head.relation, head.args.iter().map(|&arg| register(arg)).collect());
        Ok(Self { target, premises, registers, builds, head, wanted })
    }

    /// The premises as goals, each over `rows(premise)`. Premise `first` leads. After it comes always the
    /// premise with the fewest unbound columns, among those that have a bound one.
    pub fn goals(&self, first: usize, rows: impl Fn(usize) -> Range<u32>) -> Result<Vec<Goal>> {
        let goal = |index: usize| {
            let Premise { relation, registers, .. } = &self.premises[index];
            Goal {
                source: Source::Rows { relation: *relation, rows: rows(index) },
                registers: registers.clone(),
            }
        };
        let count = self.premises.len();
        if count <= 2 {
            return Ok((first..count).chain(0..first).map(goal).collect());
        }
        let (mut readers, mut unbound) =
            (vec![SmallVec::<[usize; 4]>::new(); self.registers.len()], vec![0; count]);
        for (index, premise) in self.premises.iter().enumerate() {
            for &register in premise
                .registers
                .iter()
                .filter(|&&register| self.registers[register as usize] == TermId::NONE)
            {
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

/// Keeps a relation of the ways in which the rows of another match a literal with compound arguments.
pub struct Filter {
    pub pattern: Atom,
    /// Its arguments are the pattern's variables.
    pub matches: Atom,
    pub seen: u32,
}
