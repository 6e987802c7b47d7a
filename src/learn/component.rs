//! Once its head is bound, a body falls into components that share no variable. Each is planned once,
//! and what it covers is remembered across clauses, seeds and folds.

use super::background::{Background, Call, Definition, is_equation, is_flat};
use super::bits::{Bits, members_of_word};
use super::examples::{Examples, Groups};
use super::host::Host;
use super::pattern::{Pattern, Shape, Shapes};
use crate::logic::{Result, TermId};
use crate::model::{Goal, Join, NO_ROW, Registers, Source};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

/// Literals in order, each as its shape and then its variables: a column of the examples, with
/// [`COLUMN`] set, or a local variable numbered by first occurrence. Variants have equal keys.
pub type ComponentKey = Vec<u32>;

const COLUMN: u32 = 1 << 31;
const UNSEEN: u32 = u32::MAX;

/// Scratch space for making keys.
#[derive(Default)]
pub struct KeyMaker {
    pub key: ComponentKey,
    /// By place in the body: whether the literal is part of the last key.
    pub members: Vec<bool>,
    numbers: Vec<u32>,
}

impl KeyMaker {
    /// The key of the component of the last literal of `body`.
    #[inline]
    pub fn last_component(&mut self, pattern: &Pattern, columns: &[u32], body: &[u32]) -> &ComponentKey {
        let locals = |place: usize| {
            pattern.literals[body[place] as usize]
                .variables
                .iter()
                .filter(|&&variable| !pattern.is_head_variable(variable))
        };
        self.numbers.resize(self.numbers.len().max(pattern.variables), UNSEEN);
        self.members.clear();
        self.members.resize(body.len(), false);
        let mut settled = false;
        while !settled {
            settled = true;
            let mut passed_over = false;
            for place in (0..body.len()).rev() {
                if self.members[place] {
                    continue;
                }
                if place + 1 == body.len()
                    || locals(place).any(|&variable| self.numbers[variable as usize] != UNSEEN)
                {
                    self.members[place] = true;
                    locals(place).for_each(|&variable| self.numbers[variable as usize] = COLUMN);
                    settled &= !passed_over;
                } else {
                    passed_over = true;
                }
            }
        }
        self.write_key(pattern, columns, body)
    }

    /// The key of all of `body`.
    pub fn whole(&mut self, pattern: &Pattern, columns: &[u32], body: &[u32]) -> &ComponentKey {
        self.numbers.resize(self.numbers.len().max(pattern.variables), UNSEEN);
        self.members.clear();
        self.members.resize(body.len(), true);
        self.write_key(pattern, columns, body)
    }

    #[inline]
    fn write_key(&mut self, pattern: &Pattern, columns: &[u32], body: &[u32]) -> &ComponentKey {
        self.key.clear();
        let mut numbered: SmallVec<[u32; 16]> = SmallVec::new();
        for (&number, _) in body.iter().zip(&self.members).filter(|(_, member)| **member) {
            let literal = &pattern.literals[number as usize];
            self.key.push(literal.shape.0);
            for &variable in &literal.variables {
                if let Some(column) = columns.get(variable as usize) {
                    self.key.push(COLUMN | column);
                    continue;
                }
                if self.numbers[variable as usize] >= COLUMN {
                    self.numbers[variable as usize] = numbered.len() as u32;
                    numbered.push(variable);
                }
                self.key.push(self.numbers[variable as usize]);
            }
        }
        numbered.iter().for_each(|&variable| self.numbers[variable as usize] = UNSEEN);
        &self.key
    }
}

/// What is known so far of the examples that a test covers. Threads add to it without a lock: a verdict
/// is the same whoever finds it, and its `covered` bit is written before its `known` bit.
pub struct Verdicts {
    known: Box<[AtomicU64]>,
    covered: Box<[AtomicU64]>,
    complete: AtomicBool,
}

/// Words of a set, by number, that have members.
pub type SparseWords = Vec<(usize, u64)>;

impl Verdicts {
    pub fn new(words: usize) -> Self {
        let zeros = || (0..words).map(|_| AtomicU64::new(0)).collect();
        Self { known: zeros(), covered: zeros(), complete: AtomicBool::new(false) }
    }

    pub fn record(&self, word: usize, known: u64, covered: u64) {
        self.covered[word].fetch_or(covered, Ordering::Relaxed);
        self.known[word].fetch_or(known, Ordering::Release);
    }

    pub fn is_complete(&self) -> bool {
        self.complete.load(Ordering::Acquire)
    }

    /// Sets every verdict at once.
    pub fn record_groups(&self, groups: &Groups, covered: &[bool]) {
        for (word, slots) in self.covered.iter().zip(groups.group.chunks(64)) {
            let bits =
                slots.iter().rev().fold(0, |bits, &group| bits << 1 | u64::from(covered[group as usize]));
            word.store(bits, Ordering::Relaxed);
        }
        self.complete.store(true, Ordering::Release);
    }

    /// Counts the members of `within`, in `words`, that are known to be covered. Those with no verdict
    /// go to `unknown`.
    #[inline]
    pub fn tally(&self, within: &Bits, words: Range<usize>, unknown: &mut SparseWords) -> usize {
        unknown.clear();
        let (within, covered) = (&within.0[words.clone()], &self.covered[words.clone()]);
        if self.is_complete() {
            return within
                .iter()
                .zip(covered)
                .map(|(word, covered)| (word & covered.load(Ordering::Relaxed)).count_ones() as usize)
                .sum();
        }
        let mut count = 0;
        for (offset, ((&word, covered), known)) in
            within.iter().zip(covered).zip(&self.known[words.clone()]).enumerate()
        {
            let known = known.load(Ordering::Acquire);
            count += (word & known & covered.load(Ordering::Relaxed)).count_ones() as usize;
            if word & !known != 0 {
                unknown.push((words.start + offset, word & !known));
            }
        }
        count
    }

    /// The members of `within` that are known to be covered.
    pub fn cover(&self, within: &Bits) -> Bits {
        Bits(
            within
                .0
                .iter()
                .zip(&self.covered)
                .map(|(word, covered)| word & covered.load(Ordering::Relaxed))
                .collect(),
        )
    }
}

pub fn members(words: &SparseWords) -> impl Iterator<Item = usize> {
    words.iter().flat_map(|&(index, word)| members_of_word(index, word))
}

pub struct Component {
    pub join: Join,
    /// The registers before a test, with the constants in place.
    pub registers: Vec<TermId>,
    /// Columns of the examples, each with the register that takes its value.
    pub loads: SmallVec<[(u32, u32); 2]>,
    pub groups: Option<Arc<Groups>>,
    pub verdicts: Verdicts,
    /// The last round in which a test of it had to wait for a table.
    pub waited_in: AtomicUsize,
}

/// Turns a key into goals over registers.
#[derive(Default)]
struct Planner {
    registers: Vec<TermId>,
    given: Vec<bool>,
    loads: SmallVec<[(u32, u32); 2]>,
    locals: Vec<u32>,
}

impl Component {
    /// `None` if a literal is impure.
    pub fn plan(
        mut key: &[u32],
        host: &mut dyn Host,
        shapes: &mut Shapes,
        background: &mut Background,
        examples: &mut Examples,
    ) -> Result<Option<Self>> {
        let (mut planner, mut goals) = (Planner::default(), Vec::new());
        while let Some((&shape, rest)) = key.split_first() {
            let shape = Shape(shape);
            let (variables, rest) = rest.split_at(shapes.variables_of(shape).len());
            key = rest;
            let inputs = variables
                .iter()
                .map(|&code| code >= COLUMN || (code as usize) < planner.locals.len())
                .collect();
            let call = Call { shape, inputs, recall: None };
            let registers: Registers = variables.iter().map(|&code| planner.register_of(code)).collect();
            let definition = background.definition(host, shapes, shape)?;
            let (store, literal) = (host.store(), shapes.term(shape));
            let source = match definition {
                Definition::Impure => return Ok(None),
                Definition::Facts(relation) => Source::Rows { relation, rows: 0..NO_ROW },
                _ if is_equation(store, literal)
                    && is_flat(store, literal)
                    && !call.inputs.contains(&false) =>
                {
                    Source::Equal
                }
                _ => Source::Table {
                    relation: background.table(store, shapes, &call)?,
                    inputs: call.input_count(),
                },
            };
            let argument = |&argument: &TermId| match shapes.variables_of(shape).binary_search(&argument) {
                Ok(place) => registers[place],
                Err(_) => planner.new_register(argument, true),
            };
            let registers = match source {
                Source::Table { .. } => call.columns().map(|place| registers[place]).collect(),
                _ => store.args(literal).iter().map(argument).collect(),
            };
            goals.push(Goal { source, registers });
        }
        planner.reorder(&mut goals);
        let columns: SmallVec<[u32; 4]> = planner.loads.iter().map(|&(column, _)| column).collect();
        Ok(Some(Self {
            join: Join::plan(&goals, &planner.given, &[], &mut background.relations)?,
            registers: planner.registers,
            loads: planner.loads,
            groups: examples.groups(&columns)?,
            verdicts: Verdicts::new(examples.word_count()),
            waited_in: AtomicUsize::new(0),
        }))
    }
}

impl Planner {
    fn new_register(&mut self, value: TermId, given: bool) -> u32 {
        self.registers.push(value);
        self.given.push(given);
        self.registers.len() as u32 - 1
    }

    fn register_of(&mut self, code: u32) -> u32 {
        if code < COLUMN {
            if code as usize == self.locals.len() {
                let register = self.new_register(TermId::NONE, false);
                self.locals.push(register);
            }
            return self.locals[code as usize];
        }
        let column = code & !COLUMN;
        if let Some(&(_, register)) = self.loads.iter().find(|load| load.0 == column) {
            return register;
        }
        let register = self.new_register(TermId::NONE, true);
        self.loads.push((column, register));
        register
    }

    /// Puts tests first, and then goals that follow a variable which the body has bound. Nothing moves
    /// past a table, so Prolog is asked only what it would itself have called.
    fn reorder(&self, goals: &mut [Goal]) {
        let mut bound = self.given.clone();
        for next in 0..goals.len() {
            let rank = |goal: &Goal| {
                let is_bound = |&register: &u32| bound[register as usize];
                match goal.source {
                    _ if goal.registers.iter().all(is_bound) => 0,
                    Source::Equal => 3,
                    _ if goal
                        .registers
                        .iter()
                        .any(|register| is_bound(register) && !self.given[*register as usize]) =>
                    {
                        1
                    }
                    _ => 2,
                }
            };
            let movable =
                (next..goals.len()).take_while(|&place| !matches!(goals[place].source, Source::Table { .. }));
            if let Some(best) = movable.min_by_key(|&place| rank(&goals[place])) {
                goals[next..=best].rotate_right(1);
            }
            goals[next].registers.iter().for_each(|&register| bound[register as usize] = true);
        }
    }
}
