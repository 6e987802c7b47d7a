//! The copies of a root whose pivots are known, and their partial match with the clause.

use super::derivation::Derivation;
use super::indexed::IndexedClause;
use crate::logic::{Budget, Functor, Result, Rewrite, Store, Substitution, TermId};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Copies {
    pub indexed: Rc<IndexedClause>,
    /// The copies must be the clause up to a renaming, and not merely subsume it.
    pub is_exact: bool,
    /// Maps the variables of the copies to terms of the clause. For an exact match it also holds the inverse
    /// map.
    pub bindings: Substitution,
    /// When each variable of the clause was last matched, on the scale of [`Substitution::mark`].
    pub matched_at: FxHashMap<TermId, usize>,
    rows: usize,
    /// The root's variables, those of the pivots first, each with its most general value in every row.
    variables: Vec<(TermId, Vec<TermId>)>,
    numbers: FxHashMap<TermId, usize>,
    holes: Vec<TermId>,
}

impl Copies {
    /// `None` if the copies do not resolve.
    pub fn new(
        store: &mut Store,
        indexed: Rc<IndexedClause>,
        is_exact: bool,
        derivation: &Derivation,
        pivots: &[TermId],
    ) -> Result<Option<Self>> {
        let variables = store.variables(pivots)?;
        let both = [pivots, &variables].concat();
        let rows = (0..derivation.rows()).map(|_| store.renamed(&both)).collect::<Result<Vec<_>>>()?;
        let mut unifier = Substitution::default();
        let lefts: Vec<_> = derivation.links.iter().map(|(copy, _)| rows[copy.row][copy.literal]).collect();
        let rights: Vec<_> = derivation.links.iter().map(|(_, copy)| rows[copy.row][copy.literal]).collect();
        let (lefts, rights) = (store.list(&lefts)?, store.list(&rights)?);
        if !unifier.unify(store, lefts, rights)? {
            return Ok(None);
        }
        let columns: Vec<_> =
            (pivots.len()..both.len()).flat_map(|at| rows.iter().map(move |row| row[at])).collect();
        let values = unifier.resolve(store, &columns)?;
        Ok(Some(Self {
            indexed,
            is_exact,
            bindings: Substitution::default(),
            matched_at: FxHashMap::default(),
            rows: rows.len(),
            numbers: variables.iter().copied().zip(0..).collect(),
            variables: variables.into_iter().zip(values.chunks(rows.len()).map(<[_]>::to_vec)).collect(),
            holes: Vec::new(),
        }))
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// A literal of the root as it stands in one row.
    pub fn instance(&self, store: &mut Store, literal: TermId, row: usize) -> Result<TermId> {
        let value =
            |_: &mut Store, variable| Rewrite::Replace(self.variables[self.numbers[&variable]].1[row]);
        Ok(store.rewrite_variables(&[literal], value)?[0])
    }

    /// Extends the match so that `term` of the copies becomes `target`. Binds nothing when it cannot.
    pub fn fit(&mut self, store: &Store, term: TermId, target: TermId) -> Result<bool> {
        let mark = self.bindings.mark();
        if !self.bindings.matches(store, term, target)? {
            return Ok(false);
        }
        if !self.is_exact || self.bindings.mark() == mark {
            return Ok(true);
        }
        for variable in store.variables(&[term])? {
            let value = self.bindings.get(variable).expect("the match bound it");
            match self.bindings.get(value) {
                Some(owner) if owner == variable => {}
                None if self.indexed.skolems.contains(value) => {
                    self.matched_at.insert(value, self.bindings.mark());
                    self.bindings.bind(value, variable);
                }
                _ => {
                    self.bindings.undo(mark);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    pub fn would_fit(&mut self, store: &Store, term: TermId, target: TermId) -> Result<bool> {
        let mark = self.bindings.mark();
        let fits = self.fit(store, term, target)?;
        self.bindings.undo(mark);
        Ok(fits)
    }

    /// Whether a variable of the clause has been matched exactly.
    pub fn is_matched(&self, variable: TermId) -> bool {
        self.bindings.get(variable).is_some()
    }

    /// The root's variable with this number, and its value in `row`. A new variable has a new value in every
    /// row.
    fn variable(&mut self, store: &mut Store, number: usize, row: usize) -> (TermId, TermId) {
        if number == self.variables.len() {
            let variable = store.fresh_var();
            self.numbers.insert(variable, number);
            self.variables.push((variable, (0..self.rows).map(|_| store.fresh_var()).collect()));
        }
        (self.variables[number].0, self.variables[number].1[row])
    }

    fn hole(&mut self, store: &mut Store, number: usize) -> TermId {
        if number == self.holes.len() {
            self.holes.push(store.fresh_var());
        }
        self.holes[number]
    }
}

/// Enumerates the literals of a root whose copy in one row is a given literal of the clause, most specific
/// first. A literal is built from the top down, and its unfinished subterms are *holes*.
pub struct Preimages {
    row: usize,
    /// Another copy is already matched with the target, so this literal's copy must be identical to that one.
    is_copy: bool,
    /// The values of the holes. They are kept out of the match, because the next literal reuses the same
    /// holes.
    filled: Substitution,
    choices: Vec<Choice>,
}

#[derive(Clone)]
struct Choice {
    marks: (usize, usize),
    /// Holes, each with the term that it has to become. The last is next.
    open: Vec<(TermId, TermId)>,
    holes_used: usize,
    variables_used: usize,
    /// What to try next: the term's own symbol, and then each variable from this one on.
    symbol: Option<Functor>,
    variable: usize,
}

impl Preimages {
    /// `owner` is the copy, if any, that is matched with `shown`. The root has `variables_used` variables.
    pub fn new(
        store: &mut Store,
        copies: &mut Copies,
        (shown, owner): (TermId, Option<TermId>),
        row: usize,
        variables_used: usize,
    ) -> Self {
        let target = owner.unwrap_or(shown);
        let first = Choice {
            marks: (copies.bindings.mark(), 0),
            open: vec![(copies.hole(store, 0), target)],
            holes_used: 1,
            variables_used,
            symbol: store.functor(target),
            variable: usize::MAX,
        };
        Self { row, is_copy: owner.is_some(), filled: Substitution::default(), choices: vec![first] }
    }

    /// The next literal and the root's new number of variables. The match of `copies` is left extended.
    pub fn next(
        &mut self,
        store: &mut Store,
        copies: &mut Copies,
        budget: &mut Budget,
    ) -> Result<Option<(TermId, usize)>> {
        while let Some(choice) = self.choices.last_mut() {
            budget.spend(1)?;
            copies.bindings.undo(choice.marks.0);
            self.filled.undo(choice.marks.1);
            let (hole, target) = choice.open[choice.open.len() - 1];
            let (symbol, number) = (choice.symbol.take(), choice.variable);
            let mut value = TermId::NONE;
            if symbol.is_none() {
                if number > choice.variables_used {
                    self.choices.pop();
                    continue;
                }
                choice.variable += 1;
                let (variable, cell) = copies.variable(store, number, self.row);
                let fits = if self.is_copy { cell == target } else { copies.fit(store, cell, target)? };
                if !fits {
                    continue;
                }
                value = variable;
            }
            budget.spend(8 + choice.open.len())?;
            let mut next = choice.clone();
            next.open.pop();
            if let Some(functor) = symbol {
                let numbers = next.holes_used..next.holes_used + functor.arity as usize;
                next.holes_used = numbers.end;
                let holes: Vec<TermId> = numbers.map(|number| copies.hole(store, number)).collect();
                next.open.extend(holes.iter().copied().zip(store.args(target).iter().copied()).rev());
                value = store.build(functor, &holes);
            } else {
                next.variables_used = next.variables_used.max(number + 1);
            }
            self.filled.bind(hole, value);
            let Some(&(_, target)) = next.open.last() else {
                let literal = copies.hole(store, 0);
                return Ok(Some((self.filled.resolve(store, &[literal])?[0], next.variables_used)));
            };
            let symbol = store.functor(target).filter(|_| !copies.indexed.skolems.contains(target));
            let marks = (copies.bindings.mark(), self.filled.mark());
            self.choices.push(Choice { marks, symbol, variable: 0, ..next });
        }
        Ok(None)
    }
}
