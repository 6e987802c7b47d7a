//! The shapes of derivations: which copy of a root is resolved with which, and on which literals.
//!
//! A copy is a *row* of the substitution table. The literals that are resolved on are the root's *spine*.

use crate::logic::{Budget, Clause, Place, Result, Store, Substitution, TermId};

/// One literal of the spine in one row.
#[derive(Clone, Copy, PartialEq)]
pub struct Site {
    pub row: usize,
    pub literal: usize,
}

/// A tree of rows. Link `k` ties row `k + 1`, by its second site, to an earlier row.
#[derive(Clone, Default)]
pub struct Shape {
    /// The sign of each literal of the spine.
    pub spine: Vec<Place>,
    pub links: Vec<(Site, Site)>,
}

impl Shape {
    /// The derivation of the powers of a clause with one recursive literal.
    pub fn chain(rows: usize) -> Self {
        let link = |row| (Site { row: row - 1, literal: 1 }, Site { row, literal: 0 });
        Self { spine: vec![Place::Head, Place::Body], links: (1..rows).map(link).collect() }
    }

    pub fn rows(&self) -> usize {
        self.links.len() + 1
    }

    pub fn sites(&self) -> impl Iterator<Item = Site> {
        self.links.iter().flat_map(|&(earlier, later)| [earlier, later])
    }

    /// A row in which no literal of this sign is resolved away, so that the power shows them all.
    pub fn anchor(&self, place: Place) -> usize {
        let mut is_whole = vec![true; self.rows()];
        self.sites()
            .filter(|site| self.spine[site.literal] == place)
            .for_each(|site| is_whole[site.row] = false);
        let row = if place == Place::Head {
            is_whole.iter().position(|&whole| whole)
        } else {
            is_whole.iter().rposition(|&whole| whole)
        };
        row.expect("a tree has fewer links than rows")
    }

    /// Resolves copies of `root`, whose spine comes first, link by link.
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

/// Every shape with a given number of rows, laid out breadth first. Row 0 has all its heads.
#[derive(Clone)]
pub struct Shapes {
    rows: usize,
    max_heads: usize,
    max_body: usize,
    partial: Vec<Shape>,
}

impl Shapes {
    /// The spine may have up to `max_heads` heads and `max_body` body literals.
    pub fn new(rows: usize, max_heads: usize, max_body: usize) -> Self {
        let first = match (rows, max_heads, max_body) {
            (1, ..) => Shape::default(),
            (_, 1, 1) => Shape::chain(rows),
            _ => Shape::chain(2),
        };
        Self { rows, max_heads, max_body, partial: vec![first] }
    }

    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<Shape>> {
        while let Some(shape) = self.partial.pop() {
            if shape.rows() == self.rows {
                return Ok(Some(shape));
            }
            let last = shape.links[shape.links.len() - 1].0;
            // The last row is pushed last, so that the chain is the first shape.
            for row in last.row..shape.rows() {
                budget.spend(4 * shape.rows() * shape.spine.len())?;
                self.attach(&shape, row, Place::Body, Place::Head);
                if row > 0 && self.max_heads > 1 {
                    self.attach(&shape, row, Place::Head, Place::Body);
                }
            }
        }
        Ok(None)
    }

    /// Adds each way to tie a new row to a literal of `row` that has the sign `from`.
    fn attach(&mut self, shape: &Shape, row: usize, from: Place, to: Place) {
        let last = shape.links[shape.links.len() - 1].0;
        for (shape, literal) in self.literals(shape, from) {
            let earlier = Site { row, literal };
            if (row, literal) < (last.row, last.literal) || shape.sites().any(|site| site == earlier) {
                continue;
            }
            for (mut shape, literal) in self.literals(&shape, to) {
                shape.links.push((earlier, Site { row: shape.rows(), literal }));
                self.partial.push(shape);
            }
        }
    }

    /// A new literal of this sign, if there is room, and each old one; with the shape that has it.
    fn literals(&self, shape: &Shape, place: Place) -> Vec<(Shape, usize)> {
        let old = (0..shape.spine.len()).filter(|&literal| shape.spine[literal] == place);
        let mut choices: Vec<_> = old.map(|literal| (shape.clone(), literal)).collect();
        if choices.len() < if place == Place::Head { self.max_heads } else { self.max_body } {
            let mut wider = shape.clone();
            wider.spine.push(place);
            choices.push((wider, shape.spine.len()));
        }
        choices.reverse();
        choices
    }
}
