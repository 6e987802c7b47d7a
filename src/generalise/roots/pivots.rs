//! The substitution table, which finds the pivots of a root.
//!
//! A column is one subterm of a pivot, and its cells are that subterm's values in the copies of the root. A
//! cell that cannot be read from the power is a logic variable, because terms may vanish or be unified during
//! resolution. The search decides each open column in turn: it is *written* as `f(new columns)`, or it
//! becomes a variable of the root. The columns of all the occurrences of one variable must unify, cell by
//! cell.

use super::derivation::Derivation;
use super::indexed::{IndexedClause, Symbols};
use crate::logic::{Budget, Functor, Place, Result, Store, Substitution, TermId};
use smallvec::SmallVec;
use std::{
    ops::{Range, RangeInclusive},
    rc::Rc,
};

/// What the power of the pivots has to be.
#[derive(Clone)]
pub enum Requirement {
    /// These literals of the clause, one for each pivot.
    Equal(Rc<IndexedClause>, Vec<usize>),
    /// More general than these literals of the clause.
    Subsume(Rc<IndexedClause>, Vec<usize>),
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
    /// The variable that stands for this subterm in the root until the column is decided.
    hole: TermId,
    literal: usize,
    /// Its value in the copy that is visible in the power.
    shown: Option<TermId>,
    sort: Option<TermId>,
    is_literal: bool,
    cells: Rc<[TermId]>,
    /// Variables that this column must not become, because that choice belongs to another branch of the
    /// search.
    excluded: SmallVec<[usize; 2]>,
}

#[derive(Clone, Default)]
struct Table {
    open: Vec<Column>,
    /// The root's variables, each with its number of occurrences in the heads minus its number in the body.
    variables: Vec<(Column, isize)>,
    /// The symbols written: those of the heads add to the sum, and those of the body subtract.
    written: Symbols,
    /// How many symbols the arguments of the heads have, and those of the body.
    sizes: [usize; 2],
    cells_used: usize,
}

/// A decision about the open column at the given position.
#[derive(Clone, Copy)]
enum Move {
    /// Give it this functor, with a new column for each argument.
    Write(usize, Functor),
    /// Make it an occurrence of the existing variable with this number.
    Join(usize, usize),
    /// Make it a new variable.
    Name(usize),
    /// Write it, and look for an occurrence of the newest variable inside.
    Enter(usize, Functor),
    /// Make it the first occurrence of the newest variable in another literal.
    Pair(usize),
}

pub struct PivotSearch {
    derivation: Rc<Derivation>,
    requirement: Requirement,
    /// How many symbols the arguments of the pivots may have.
    symbols: RangeInclusive<usize>,
    /// The search met the limit on symbols, so there may be larger pivots.
    pub met_size_limit: bool,
    literals: Vec<TermId>,
    bindings: Substitution,
    /// Logic variables, used again after backtracking so that the store does not grow.
    pool: Vec<TermId>,
    choices: Vec<(usize, Rc<Table>, Move)>,
}

impl PivotSearch {
    pub fn new(
        store: &mut Store,
        derivation: Rc<Derivation>,
        requirement: Requirement,
        symbols: RangeInclusive<usize>,
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.spend(8 * derivation.rows() * derivation.pivots.len())?;
        let (bindings, literals) = (Substitution::default(), Vec::new());
        let mut search = Self {
            derivation: derivation.clone(),
            requirement,
            symbols,
            met_size_limit: false,
            literals,
            bindings,
            pool: vec![],
            choices: vec![],
        };
        let mut table = Table::default();
        let mut cells: Vec<Vec<TermId>> = (0..derivation.pivots.len())
            .map(|_| (0..derivation.rows()).map(|_| search.fresh(store, &mut table)).collect())
            .collect();
        for (earlier, later) in &derivation.links {
            cells[later.literal][later.row] = cells[earlier.literal][earlier.row];
        }
        for (literal, mut cells) in cells.into_iter().enumerate() {
            let shown = match &search.requirement {
                Requirement::Equal(indexed, images) | Requirement::Subsume(indexed, images) => {
                    Some(indexed.literals[images[literal]].1)
                }
                Requirement::Descend(atom, _) => (literal == 0).then_some(*atom),
            };
            if let Some(shown) = shown {
                cells[derivation.visible_row(derivation.pivots[literal])] = shown;
            }
            let (hole, cells, excluded) = (search.fresh(store, &mut table), cells.into(), SmallVec::new());
            search.literals.push(hole);
            table.open.push(Column { hole, literal, shown, sort: None, is_literal: true, cells, excluded });
        }
        search.branch(store, table)?;
        Ok(search)
    }

    /// The next list of pivots, most specific first. The derivation must have at least one link.
    pub fn next(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Option<Vec<TermId>>> {
        while let Some((mark, table, choice)) = self.choices.pop() {
            // Every choice keeps a copy of the columns, so a wide table also pays for memory.
            let width = table.open.len() + table.variables.len();
            budget
                .spend(4 + self.derivation.rows() * (1 + table.open.len()) + width + width * width / 128)?;
            self.bindings.undo(mark);
            let mut table = Rc::unwrap_or_clone(table);
            match choice {
                Move::Write(at, functor) | Move::Enter(at, functor) => {
                    if matches!(choice, Move::Enter(..)) {
                        table.exclude_before(at);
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
                    table.exclude_before(at);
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

    /// Pushes the moves for the open column about which most is known.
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
                    && !column.excluded.contains(&variable)
            });
            moves.extend(joins.map(|variable| Move::Join(at, variable)));
            moves.push(Move::Name(at));
        }
        self.push_moves(table, moves);
        Ok(())
    }

    /// Pushes the ways to find the newest variable at or inside the columns of `range`.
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
        self.push_moves(table, moves);
    }

    fn push_moves(&mut self, table: Table, moves: Vec<Move>) {
        let (mark, table) = (self.bindings.mark(), Rc::new(table));
        self.choices.extend(moves.into_iter().rev().map(|choice| (mark, table.clone(), choice)));
    }

    /// The symbols that may stand at a column.
    fn functors(&self, store: &Store, table: &Table, column: &Column) -> SmallVec<[Functor; 2]> {
        match &self.requirement {
            Requirement::Equal(indexed, _) | Requirement::Subsume(indexed, ..) => {
                let shown = column.shown.filter(|&term| !indexed.skolems.contains(term));
                shown.and_then(|term| store.functor(term)).into_iter().collect()
            }
            Requirement::Descend(atom, _) if column.is_literal => store.functor(*atom).into_iter().collect(),
            Requirement::Descend(_, language)
                if table.sizes[column.literal] < language.room[column.literal] =>
            {
                language
                    .signature
                    .iter()
                    .filter(|&&(_, sort)| Some(sort) == column.sort)
                    .filter_map(|&(template, _)| store.functor(template))
                    .filter(|&functor| column.shown.is_none_or(|shown| store.functor(shown) == Some(functor)))
                    .collect()
            }
            Requirement::Descend(..) => SmallVec::new(),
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
            self.met_size_limit = true;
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
        let template = match &self.requirement {
            Requirement::Descend(_, language) => language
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
        if table.open.is_empty() && self.has_wrong_counts(table) {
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

    /// Prunes by symbol counts. If each variable occurs as often in the head as in the body, every copy adds
    /// the same symbols, so the power's head must exceed its body by exactly that many times the root's
    /// difference.
    fn has_wrong_counts(&self, table: &Table) -> bool {
        let (Requirement::Equal(indexed, images) | Requirement::Subsume(indexed, images)) = &self.requirement
        else {
            return false;
        };
        let &[head, body] = &images[..] else { return false };
        let sum = |position: usize| indexed.symbols(indexed.literals[position].1).sum;
        table.variables.iter().all(|&(_, balance)| balance == 0)
            && sum(head).wrapping_sub(sum(body))
                != table.written.sum.wrapping_mul(self.derivation.rows() as u64)
    }

    /// Whether some symbol of the power is neither written nor still possible in an open column.
    fn loses_a_symbol(&self, table: &Table) -> bool {
        let Requirement::Equal(indexed, images) = &self.requirement else { return false };
        let add = |all: u128, term: TermId| all | indexed.symbols(term).present;
        let within_reach =
            table.open.iter().filter_map(|column| column.shown).fold(table.written.present, add);
        images.iter().map(|&image| indexed.literals[image].1).fold(0, add) & !within_reach != 0
    }

    /// Whether a new variable at this column must also occur in another pivot. Resolution never binds a
    /// variable that only one pivot has, so such a variable would still be a variable of that literal alone
    /// in the power.
    fn needs_pair(&self, column: &Column) -> bool {
        match (&self.requirement, column.shown) {
            (Requirement::Equal(indexed, images), Some(shown)) => {
                let shows_it = |(literal, image): (usize, &usize)| {
                    literal != column.literal && indexed.containing(shown).binary_search(image).is_ok()
                };
                !indexed.skolems.contains(shown) || images.iter().enumerate().any(shows_it)
            }
            (_, shown) => shown.is_none(),
        }
    }

    fn sign(&self, column: &Column) -> isize {
        if self.derivation.pivots[column.literal] == Place::Head { 1 } else { -1 }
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
    /// Excludes the newest variable from the other pivots' columns before `at`, so that no answer comes
    /// twice.
    fn exclude_before(&mut self, at: usize) {
        let newest = self.variables.len() - 1;
        let literal = self.variables[newest].0.literal;
        for column in self.open[..at].iter_mut().filter(|column| column.literal != literal) {
            if column.excluded.last() != Some(&newest) {
                column.excluded.push(newest);
            }
        }
    }
}
