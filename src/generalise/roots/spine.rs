//! The substitution table, which finds the literals on which a root is resolved.
//!
//! A column is one variable of the flattened root, and its cells are that variable's values in the copies of
//! the root. A cell that the power does not show is a logic variable, so terms may vanish or be unified on
//! the way. Each open column is either *written* as `f(new columns)`, or becomes a variable of the root.

use super::flat::{Flat, Symbols};
use super::shape::Shape;
use crate::logic::{Budget, Functor, Place, Result, Store, Substitution, TermId};
use smallvec::SmallVec;
use std::{
    ops::{Range, RangeInclusive},
    rc::Rc,
};

/// What the power of the spine has to be.
#[derive(Clone)]
pub enum Aim {
    /// These literals of the clause, one for each literal of the spine.
    Equal(Rc<Flat>, Vec<usize>),
    /// More general than them.
    Subsume(Rc<Flat>, Vec<usize>),
    /// A clause with this ground atom as an instance of its head. Each variable of the body occurs there
    /// once, and also in the head.
    Descend(TermId, Rc<Language>),
}

/// The symbols that may be written.
pub struct Language {
    /// A term whose arguments are sorts, and its own sort. The predicate is among them.
    pub signature: Vec<(TermId, TermId)>,
    /// How many symbols the arguments of the head may have, and those of the body.
    pub room: [usize; 2],
}

#[derive(Clone)]
struct Column {
    /// Its place in the root.
    hole: TermId,
    literal: usize,
    /// The value that the power shows.
    shown: Option<TermId>,
    sort: Option<TermId>,
    is_literal: bool,
    cells: Rc<[TermId]>,
    /// Variables whose first occurrence outside their own literal is known to come later.
    barred: SmallVec<[usize; 2]>,
}

#[derive(Clone, Default)]
struct Table {
    open: Vec<Column>,
    /// Each with its occurrences in the heads less those in the body.
    variables: Vec<(Column, isize)>,
    /// The symbols written: those of the heads add to the sum, and those of the body subtract.
    written: Symbols,
    /// How many symbols the arguments of the heads have, and those of the body.
    sizes: [usize; 2],
    cells_used: usize,
}

/// Each names an open column by its position.
#[derive(Clone, Copy)]
enum Move {
    Write(usize, Functor),
    Join(usize, usize),
    /// Make it a new variable.
    Name(usize),
    /// Write it, and look for an occurrence of the newest variable inside.
    Enter(usize, Functor),
    /// Make it the first occurrence of the newest variable in another literal.
    Pair(usize),
}

pub struct Spines {
    shape: Rc<Shape>,
    aim: Aim,
    /// How many symbols the arguments of the spine may have.
    symbols: RangeInclusive<usize>,
    /// There may be spines with more.
    pub is_cramped: bool,
    literals: Vec<TermId>,
    bindings: Substitution,
    /// Logic variables, used again after backtracking so that the store does not grow.
    pool: Vec<TermId>,
    choices: Vec<(usize, Rc<Table>, Move)>,
}

impl Spines {
    pub fn new(
        store: &mut Store,
        shape: Rc<Shape>,
        aim: Aim,
        symbols: RangeInclusive<usize>,
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.spend(8 * shape.rows() * shape.spine.len())?;
        let (bindings, literals) = (Substitution::default(), Vec::new());
        let mut search = Self {
            shape: shape.clone(),
            aim,
            symbols,
            is_cramped: false,
            literals,
            bindings,
            pool: vec![],
            choices: vec![],
        };
        let mut table = Table::default();
        let mut cells: Vec<Vec<TermId>> = (0..shape.spine.len())
            .map(|_| (0..shape.rows()).map(|_| search.fresh(store, &mut table)).collect())
            .collect();
        for (earlier, later) in &shape.links {
            cells[later.literal][later.row] = cells[earlier.literal][earlier.row];
        }
        for (literal, mut cells) in cells.into_iter().enumerate() {
            let shown = match &search.aim {
                Aim::Equal(flat, anchors) | Aim::Subsume(flat, anchors) => {
                    Some(flat.literals[anchors[literal]].1)
                }
                Aim::Descend(atom, _) => (literal == 0).then_some(*atom),
            };
            if let Some(shown) = shown {
                cells[shape.anchor(shape.spine[literal])] = shown;
            }
            let (hole, cells, barred) = (search.fresh(store, &mut table), cells.into(), SmallVec::new());
            search.literals.push(hole);
            table.open.push(Column { hole, literal, shown, sort: None, is_literal: true, cells, barred });
        }
        search.branch(store, table)?;
        Ok(search)
    }

    /// The literals of the next spine, the more specific first. The shape must have a spine.
    pub fn next(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Option<Vec<TermId>>> {
        while let Some((mark, table, choice)) = self.choices.pop() {
            // Every choice keeps a copy of the columns, so a wide table also pays for memory.
            let width = table.open.len() + table.variables.len();
            budget.spend(4 + self.shape.rows() * (1 + table.open.len()) + width + width * width / 128)?;
            self.bindings.undo(mark);
            let mut table = Rc::unwrap_or_clone(table);
            match choice {
                Move::Write(at, functor) | Move::Enter(at, functor) => {
                    if matches!(choice, Move::Enter(..)) {
                        table.bar_before(at);
                    }
                    if !self.write(store, &mut table, at, functor, budget)? {
                        continue;
                    }
                    if matches!(choice, Move::Enter(..)) {
                        self.seek(store, table, at..at + functor.arity as usize);
                        continue;
                    }
                }
                Move::Join(at, variable) => {
                    if !self.join(store, &mut table, at, variable, budget)? {
                        continue;
                    }
                }
                Move::Pair(at) => {
                    table.bar_before(at);
                    let newest = table.variables.len() - 1;
                    if !self.join(store, &mut table, at, newest, budget)? {
                        continue;
                    }
                }
                Move::Name(at) => {
                    let column = table.open.remove(at);
                    let (needs_pair, sign) = (self.needs_pair(&column), self.sign(&column));
                    table.variables.push((column, sign));
                    if needs_pair {
                        let all = 0..table.open.len();
                        self.seek(store, table, all);
                        continue;
                    }
                }
            }
            if self.loses_a_symbol(&table) {
                continue;
            }
            if !table.open.is_empty() {
                self.branch(store, table)?;
            } else if self.symbols.contains(&table.sizes.iter().sum()) {
                return self.bindings.resolve(store, &self.literals).map(Some);
            }
        }
        Ok(None)
    }

    /// Offers the moves for the open column about which most is known.
    fn branch(&mut self, store: &Store, table: Table) -> Result<()> {
        let mut best = None;
        for (at, column) in table.open.iter().enumerate() {
            let (mut functors, mut known) = (self.functors(store, &table, column), 0);
            for &cell in column.cells.iter() {
                if let Some(functor) = store.functor(self.bindings.dereference(cell)?) {
                    functors.retain(|candidate| *candidate == functor);
                    known += 1;
                }
            }
            let urgency = (column.is_literal, column.shown.is_none(), functors.is_empty(), known);
            if best.as_ref().is_none_or(|(most, _, _)| urgency > *most) {
                best = Some((urgency, at, functors));
            }
        }
        let Some((_, at, functors)) = best else { return Ok(()) };
        let column = &table.open[at];
        let mut moves: Vec<Move> = functors.into_iter().map(|functor| Move::Write(at, functor)).collect();
        if !column.is_literal {
            let joins = (0..table.variables.len()).filter(|&variable| {
                let other = &table.variables[variable].0;
                column.shown.is_some()
                    && column.sort == other.sort
                    && (column.literal != other.literal || column.shown == other.shown)
                    && !column.barred.contains(&variable)
            });
            moves.extend(joins.map(|variable| Move::Join(at, variable)));
            moves.push(Move::Name(at));
        }
        self.offer(table, moves);
        Ok(())
    }

    /// Offers the ways to find the newest variable at or inside the columns of `range`.
    fn seek(&mut self, store: &Store, table: Table, range: Range<usize>) {
        let variable = &table.variables[table.variables.len() - 1].0;
        let mut moves = Vec::new();
        for at in range.filter(|&at| table.open[at].literal != variable.literal) {
            let column = &table.open[at];
            let compounds =
                self.functors(store, &table, column).into_iter().filter(|functor| functor.arity > 0);
            moves.extend(compounds.map(|functor| Move::Enter(at, functor)));
            if column.sort == variable.sort {
                moves.push(Move::Pair(at));
            }
        }
        self.offer(table, moves);
    }

    fn offer(&mut self, table: Table, moves: Vec<Move>) {
        let (mark, table) = (self.bindings.mark(), Rc::new(table));
        self.choices.extend(moves.into_iter().rev().map(|choice| (mark, table.clone(), choice)));
    }

    /// The symbols that may stand at a column.
    fn functors(&self, store: &Store, table: &Table, column: &Column) -> SmallVec<[Functor; 2]> {
        match &self.aim {
            Aim::Equal(flat, _) | Aim::Subsume(flat, ..) => {
                let shown = column.shown.filter(|&term| !flat.skolems.contains(term));
                shown.and_then(|term| store.functor(term)).into_iter().collect()
            }
            Aim::Descend(atom, _) if column.is_literal => store.functor(*atom).into_iter().collect(),
            Aim::Descend(_, language) if table.sizes[column.literal] < language.room[column.literal] => {
                language
                    .signature
                    .iter()
                    .filter(|&&(_, sort)| Some(sort) == column.sort)
                    .filter_map(|&(template, _)| store.functor(template))
                    .filter(|&functor| column.shown.is_none_or(|shown| store.functor(shown) == Some(functor)))
                    .collect()
            }
            Aim::Descend(..) => SmallVec::new(),
        }
    }

    fn write(
        &mut self,
        store: &mut Store,
        table: &mut Table,
        at: usize,
        functor: Functor,
        budget: &mut Budget,
    ) -> Result<bool> {
        let column = table.open[at].clone();
        if !column.is_literal && table.sizes.iter().sum::<usize>() == *self.symbols.end() {
            self.is_cramped = true;
            return Ok(false);
        }
        budget.spend(4 * functor.arity as usize * column.cells.len())?;
        let mut values = Vec::with_capacity(column.cells.len());
        for &cell in column.cells.iter().chain([&column.hole]) {
            let mut value = self.bindings.dereference(cell)?;
            if store.is_var(value) {
                let args: SmallVec<[TermId; 4]> =
                    (0..functor.arity).map(|_| self.fresh(store, table)).collect();
                let built = store.build(functor, &args);
                self.bindings.bind(std::mem::replace(&mut value, built), built);
            } else if store.functor(value) != Some(functor) {
                return Ok(false);
            }
            values.push(value);
        }
        let (rows, holes) = values.split_at(column.cells.len());
        let template = match &self.aim {
            Aim::Descend(_, language) => language
                .signature
                .iter()
                .map(|&(term, _)| term)
                .find(|&term| store.functor(term) == Some(functor)),
            _ => None,
        };
        let arguments = (0..functor.arity as usize).map(|index| Column {
            hole: store.args(holes[0])[index],
            shown: column.shown.map(|term| store.args(term)[index]),
            sort: template.map(|term| store.args(term)[index]),
            is_literal: false,
            cells: rows.iter().map(|&value| store.args(value)[index]).collect(),
            ..column.clone()
        });
        table.open.splice(at..=at, arguments);
        table.sizes[usize::from(self.sign(&column) < 0)] += usize::from(!column.is_literal);
        let symbol = Symbols::of(functor);
        table.written.present |= symbol.present;
        table.written.sum =
            table.written.sum.wrapping_add(symbol.sum.wrapping_mul(self.sign(&column) as u64));
        Ok(true)
    }

    fn join(
        &mut self,
        store: &Store,
        table: &mut Table,
        at: usize,
        variable: usize,
        budget: &mut Budget,
    ) -> Result<bool> {
        let column = table.open.remove(at);
        table.variables[variable].1 += self.sign(&column);
        if table.open.is_empty() && self.miscounts(table) {
            return Ok(false);
        }
        let other = &table.variables[variable].0;
        for (&left, &right) in column.cells.iter().zip(other.cells.iter()) {
            budget.spend(4 + column.shown.map_or(0, |term| store.depth(term) as usize))?;
            if !self.bindings.unify(store, left, right)? {
                return Ok(false);
            }
        }
        self.bindings.bind(column.hole, other.hole);
        Ok(true)
    }

    /// If each variable is as common in the head as in the body, every copy adds the same symbols.
    fn miscounts(&self, table: &Table) -> bool {
        let (Aim::Equal(flat, anchors) | Aim::Subsume(flat, anchors)) = &self.aim else { return false };
        let &[head, body] = &anchors[..] else { return false };
        let sum = |position: usize| flat.symbols(flat.literals[position].1).sum;
        table.variables.iter().all(|&(_, balance)| balance == 0)
            && sum(head).wrapping_sub(sum(body)) != table.written.sum.wrapping_mul(self.shape.rows() as u64)
    }

    /// A symbol of the power must be written somewhere in the root.
    fn loses_a_symbol(&self, table: &Table) -> bool {
        let Aim::Equal(flat, anchors) = &self.aim else { return false };
        let add = |all: u128, term: TermId| all | flat.symbols(term).present;
        let within_reach =
            table.open.iter().filter_map(|column| column.shown).fold(table.written.present, add);
        anchors.iter().map(|&anchor| flat.literals[anchor].1).fold(0, add) & !within_reach != 0
    }

    /// Resolution does not touch a variable that only one literal of the spine has.
    fn needs_pair(&self, column: &Column) -> bool {
        match (&self.aim, column.shown) {
            (Aim::Equal(flat, anchors), Some(shown)) => {
                let shows_it = |(literal, anchor): (usize, &usize)| {
                    literal != column.literal && flat.containing(shown).binary_search(anchor).is_ok()
                };
                !flat.skolems.contains(shown) || anchors.iter().enumerate().any(shows_it)
            }
            (_, shown) => shown.is_none(),
        }
    }

    fn sign(&self, column: &Column) -> isize {
        if self.shape.spine[column.literal] == Place::Head { 1 } else { -1 }
    }

    fn fresh(&mut self, store: &mut Store, table: &mut Table) -> TermId {
        if table.cells_used == self.pool.len() {
            self.pool.push(store.fresh_var());
        }
        table.cells_used += 1;
        self.pool[table.cells_used - 1]
    }
}

impl Table {
    /// Keeps the newest variable out of the other literals' columns before `at`, so no spine comes twice.
    fn bar_before(&mut self, at: usize) {
        let newest = self.variables.len() - 1;
        let literal = self.variables[newest].0.literal;
        for column in self.open[..at].iter_mut().filter(|column| column.literal != literal) {
            if column.barred.last() != Some(&newest) {
                column.barred.push(newest);
            }
        }
    }
}
