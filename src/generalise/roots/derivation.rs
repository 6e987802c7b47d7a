//! Derivations of a power: which copy of a root is resolved with which, and on which literals.
//!
//! Each copy is a *row* of the substitution table, and the literals that are resolved on are the root's
//! *pivots*.

use crate::logic::{Budget, Clause, Place, Result, Store, Substitution, TermId};

/// The copy of one pivot in one row.
#[derive(Clone, Copy, PartialEq)]
pub struct PivotCopy {
    pub row: usize,
    pub literal: usize,
}

/// A tree of rows. Link `k` resolves a pivot of an earlier row with a pivot of row `k + 1`.
#[derive(Clone, Default)]
pub struct Derivation {
    /// The sign of each pivot.
    pub pivots: Vec<Place>,
    pub links: Vec<(PivotCopy, PivotCopy)>,
}

impl Derivation {
    /// The derivation of the powers of a clause with one recursive literal.
    pub fn chain(rows: usize) -> Self {
        let link = |row| (PivotCopy { row: row - 1, literal: 1 }, PivotCopy { row, literal: 0 });
        Self { pivots: vec![Place::Head, Place::Body], links: (1..rows).map(link).collect() }
    }

    pub fn rows(&self) -> usize {
        self.links.len() + 1
    }

    pub fn resolved_copies(&self) -> impl Iterator<Item = PivotCopy> {
        self.links.iter().flat_map(|&(earlier, later)| [earlier, later])
    }

    /// A row in which no literal of this sign is resolved away, so that the power shows them all.
    pub fn visible_row(&self, place: Place) -> usize {
        let mut is_whole = vec![true; self.rows()];
        self.resolved_copies()
            .filter(|copy| self.pivots[copy.literal] == place)
            .for_each(|copy| is_whole[copy.row] = false);
        let row = if place == Place::Head {
            is_whole.iter().position(|&whole| whole)
        } else {
            is_whole.iter().rposition(|&whole| whole)
        };
        row.expect("a tree has fewer links than rows")
    }

    /// Resolves copies of `root`, whose pivots come first, link by link.
    pub fn power(&self, store: &mut Store, root: &[(Place, TermId)]) -> Result<Option<Clause>> {
        let literals: Vec<TermId> = root.iter().map(|&(_, literal)| literal).collect();
        let width = literals.len();
        let mut copies = store.renamed(&literals)?;
        let mut is_kept = vec![true; width];
        for &(earlier, later) in &self.links {
            let (left, right) = (earlier.row * width + earlier.literal, later.row * width + later.literal);
            copies.extend(store.renamed(&literals)?);
            is_kept.resize(copies.len(), true);
            let mut unifier = Substitution::default();
            if !is_kept[left] || !unifier.unify(store, copies[right], copies[left])? {
                return Ok(None);
            }
            // A clause is a set: literals that have merged go together.
            for index in 0..copies.len() {
                let is_same = |other: usize| {
                    copies[index] == copies[other] && root[index % width].0 == root[other % width].0
                };
                is_kept[index] &= !is_same(left) && !is_same(right);
            }
            copies = unifier.resolve(store, &copies)?;
        }
        let kept = (0..copies.len()).filter(|&index| is_kept[index]);
        Ok(Some(Clause::from_placed(kept.map(|index| (root[index % width].0, copies[index])))))
    }
}

/// Enumerates the derivations with a given number of rows, numbered breadth first. No head of row 0 is
/// resolved on.
#[derive(Clone)]
pub struct Derivations {
    rows: usize,
    max_heads: usize,
    max_body: usize,
    partial: Vec<Derivation>,
}

impl Derivations {
    /// The pivots may include up to `max_heads` heads and `max_body` body literals.
    pub fn new(rows: usize, max_heads: usize, max_body: usize) -> Self {
        let first = match (rows, max_heads, max_body) {
            (1, ..) => Derivation::default(),
            (_, 1, 1) => Derivation::chain(rows),
            _ => Derivation::chain(2),
        };
        Self { rows, max_heads, max_body, partial: vec![first] }
    }

    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<Derivation>> {
        while let Some(derivation) = self.partial.pop() {
            if derivation.rows() == self.rows {
                return Ok(Some(derivation));
            }
            let last = derivation.links[derivation.links.len() - 1].0;
            // The last row is pushed last, so that the chain is the first derivation.
            for row in last.row..derivation.rows() {
                budget.spend(4 * derivation.rows() * derivation.pivots.len())?;
                self.attach(&derivation, row, Place::Body, Place::Head);
                if row > 0 && self.max_heads > 1 {
                    self.attach(&derivation, row, Place::Head, Place::Body);
                }
            }
        }
        Ok(None)
    }

    /// Adds each way to tie a new row to a literal of `row` that has the sign `from`.
    fn attach(&mut self, derivation: &Derivation, row: usize, from: Place, to: Place) {
        let last = derivation.links[derivation.links.len() - 1].0;
        for (derivation, literal) in self.literals(derivation, from) {
            let earlier = PivotCopy { row, literal };
            if (row, literal) < (last.row, last.literal)
                || derivation.resolved_copies().any(|copy| copy == earlier)
            {
                continue;
            }
            for (mut derivation, literal) in self.literals(&derivation, to) {
                derivation.links.push((earlier, PivotCopy { row: derivation.rows(), literal }));
                self.partial.push(derivation);
            }
        }
    }

    /// The choices for a pivot of this sign: a new one if the limit allows, and each existing one. Each comes
    /// with the derivation that has it.
    fn literals(&self, derivation: &Derivation, place: Place) -> Vec<(Derivation, usize)> {
        let old = (0..derivation.pivots.len()).filter(|&literal| derivation.pivots[literal] == place);
        let mut choices: Vec<_> = old.map(|literal| (derivation.clone(), literal)).collect();
        if choices.len() < if place == Place::Head { self.max_heads } else { self.max_body } {
            let mut wider = derivation.clone();
            wider.pivots.push(place);
            choices.push((wider, derivation.pivots.len()));
        }
        choices.reverse();
        choices
    }
}
