//! Completes a root's pivots with its other literals, which resolution only carries along.
//!
//! Each literal of the clause that no copy accounts for suggests a literal of the root. That literal's copies
//! in the other rows must then be found in the clause too. Two copies may be matched with one literal, which
//! recovers the literals that merged in the power.

use super::copies::{Copies, Preimages};
use super::derivation::{Derivation, PivotCopy};
use crate::logic::{Budget, Clause, Matches, Place, Result, Store, Target, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::{cmp::Reverse, rc::Rc};

pub type Literal = (Place, TermId);

/// A root under construction.
#[derive(Clone)]
struct PartialRoot {
    literals: Vec<Literal>,
    variables_used: usize,
    /// For each literal of the clause, the copy that is matched with it.
    owners: Vec<Option<TermId>>,
    /// Copies not yet matched, each with its variables and how many of them were unmatched at the last
    /// attempt.
    waiting: Vec<(Literal, Rc<[TermId]>, usize)>,
    /// The last optional literal, and the position in the clause that suggested it. Optional literals are
    /// added in increasing order, so that each set of them is tried once.
    last_optional: Option<(usize, TermId)>,
    optional_count: usize,
}

enum Move {
    /// Match the copies that have no choice, and then offer the next moves.
    Settle,
    /// Match a waiting copy with a literal of the clause.
    Match { copy: usize, target: usize },
    /// Add a literal that becomes `target` in `row`.
    Add { target: usize, row: usize, preimages: Option<Preimages> },
    /// Add a literal that the match does not need, from `target` or a later one.
    Optional { target: usize, preimages: Option<Preimages> },
}

pub struct Completions {
    copies: Copies,
    derivation: Rc<Derivation>,
    /// The indexed clause, for an inexact match.
    subsumed: Option<Target>,
    /// How many literals the root is to have that the match does not need.
    optional_count: usize,
    /// There may be a root with one more optional literal.
    pub has_longer: bool,
    resolved_away: FxHashSet<Literal>,
    choices: Vec<(usize, Rc<PartialRoot>, Move)>,
}

impl Completions {
    /// The unresolved copy of pivot `k` is literal `images[k]` of the clause.
    pub fn new(
        store: &mut Store,
        copies: Copies,
        derivation: Rc<Derivation>,
        pivots: &[TermId],
        images: &[usize],
        subsumed: Option<Target>,
        optional_count: usize,
    ) -> Result<Self> {
        let mut partial = PartialRoot {
            literals: derivation.pivots.iter().copied().zip(pivots.iter().copied()).collect(),
            variables_used: copies.variable_count(),
            owners: vec![None; copies.indexed.literals.len()],
            waiting: Vec::new(),
            last_optional: None,
            optional_count: 0,
        };
        let mut search = Self {
            copies,
            derivation,
            subsumed,
            optional_count,
            has_longer: false,
            resolved_away: FxHashSet::default(),
            choices: vec![],
        };
        for (index, &(place, literal)) in partial.literals.iter().enumerate() {
            let copy = search.copies.instance(store, literal, search.derivation.visible_row(place))?;
            let target = search.copies.indexed.literals[images[index]].1;
            if pivots[..index].iter().zip(&search.derivation.pivots).any(|other| other == (&literal, &place))
                || !search.copies.fit(store, copy, target)?
                || *partial.owners[images[index]].get_or_insert(copy) != copy
            {
                return Ok(search);
            }
        }
        search.queue_pivot_copies(store, &mut partial)?;
        search.push_moves(partial, vec![Move::Settle]);
        Ok(search)
    }

    /// Queues the copies of the pivots for matching, except those that resolution removes.
    fn queue_pivot_copies(&mut self, store: &mut Store, partial: &mut PartialRoot) -> Result<()> {
        let resolved: FxHashSet<_> =
            self.derivation.resolved_copies().map(|PivotCopy { row, literal }| (row, literal)).collect();
        for (index, (place, literal)) in partial.literals.clone().into_iter().enumerate() {
            for row in 0..self.derivation.rows() {
                let copy = (place, self.copies.instance(store, literal, row)?);
                if resolved.contains(&(row, index)) {
                    self.resolved_away.insert(copy);
                } else {
                    partial.wait_for(store, copy)?;
                }
            }
        }
        Ok(())
    }

    /// The literals of the next root, the pivots first.
    pub fn next(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Option<Vec<Literal>>> {
        while let Some((mark, shared, choice)) = self.choices.pop() {
            budget.spend(8 + shared.owners.len() / 4)?;
            let (target, row, preimages, is_optional) = match choice {
                Move::Add { target, row, preimages } => (target, row, preimages, false),
                Move::Optional { target, .. } if target == shared.owners.len() => continue,
                Move::Optional { .. } if self.has_longer && shared.optional_count == self.optional_count => {
                    continue;
                }
                Move::Optional { target, preimages } => (
                    target,
                    self.derivation.visible_row(self.copies.indexed.literals[target].0),
                    preimages,
                    true,
                ),
                Move::Settle | Move::Match { .. } => {
                    self.copies.bindings.undo(mark);
                    let mut partial = Rc::unwrap_or_clone(shared);
                    if let Move::Match { copy, target } = choice {
                        self.place(store, &mut partial, copy, target)?;
                    }
                    match self.settle(store, partial, budget)? {
                        None => continue,
                        root => return Ok(root),
                    }
                }
            };
            let (place, shown) = self.copies.indexed.literals[target];
            let mut preimages = preimages.unwrap_or_else(|| {
                self.copies.bindings.undo(mark);
                Preimages::new(
                    store,
                    &mut self.copies,
                    (shown, shared.owners[target]),
                    row,
                    shared.variables_used,
                )
            });
            let Some((literal, variables_used)) = preimages.next(store, &mut self.copies, budget)? else {
                // A clause that has a head is not implied by one that has none.
                let needs_head =
                    self.copies.indexed.clause.heads.len() == target + 1 && shared.literals.is_empty();
                if is_optional && !needs_head {
                    self.choices.push((mark, shared, Move::Optional { target: target + 1, preimages: None }));
                }
                continue;
            };
            let optional_count = shared.optional_count + usize::from(is_optional);
            let mut partial = PartialRoot { variables_used, optional_count, ..PartialRoot::clone(&shared) };
            let preimages = Some(preimages);
            let again = if is_optional {
                Move::Optional { target, preimages }
            } else {
                Move::Add { target, row, preimages }
            };
            self.choices.push((mark, shared, again));
            if is_optional && partial.last_optional.replace((target, literal)) >= Some((target, literal)) {
                continue;
            }
            budget.spend(8 * self.derivation.rows() + partial.waiting.len())?;
            if self.add(store, &mut partial, (place, literal), target, (row, is_optional))? {
                self.push_moves(partial, vec![Move::Settle]);
            }
        }
        Ok(None)
    }

    /// Adds a literal to the root and queues its copies. To avoid repeats, a literal that is not optional is
    /// added only for the first row in which it becomes `target`.
    fn add(
        &mut self,
        store: &mut Store,
        partial: &mut PartialRoot,
        (place, literal): Literal,
        target: usize,
        (source, is_optional): (usize, bool),
    ) -> Result<bool> {
        if partial.literals.contains(&(place, literal)) {
            return Ok(false);
        }
        let own = self.copies.instance(store, literal, source)?;
        partial.owners[target] = Some(own);
        partial.literals.push((place, literal));
        for row in 0..self.derivation.rows() {
            let copy = if row == source { own } else { self.copies.instance(store, literal, row)? };
            if copy == own && row < source && !is_optional {
                return Ok(false);
            }
            partial.wait_for(store, (place, copy))?;
        }
        Ok(true)
    }

    /// Pushes the moves that follow, and gives the root if it is complete.
    fn settle(
        &mut self,
        store: &Store,
        mut partial: PartialRoot,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Literal>>> {
        if let Some(target) = &self.subsumed {
            budget.spend(32 * partial.waiting.len())?;
            let power = Clause::from_placed(partial.waiting.iter().map(|&(copy, ..)| copy));
            if self.has_too_many(store, &partial)
                || !Matches::new(store, &power, target, &self.copies.bindings)?.advance(store)?
            {
                return Ok(None);
            }
            self.has_longer |= partial.optional_count == self.optional_count;
        } else if !self.place_forced_copies(store, &mut partial, budget)? {
            return Ok(None);
        } else if let Some(target) = self.next_target(&partial) {
            let (place, literal) = self.copies.indexed.literals[target];
            let mut moves = Vec::new();
            for (copy, &((sign, term), ..)) in partial.waiting.iter().enumerate() {
                if sign == place && self.copies.would_fit(store, term, literal)? {
                    moves.push(Move::Match { copy, target });
                }
            }
            moves.extend((0..self.derivation.rows()).map(|row| Move::Add { target, row, preimages: None }));
            self.push_moves(partial, moves);
            return Ok(None);
        }
        if partial.optional_count > self.optional_count {
            self.has_longer = true;
            return Ok(None);
        }
        let root = (partial.optional_count == self.optional_count).then(|| partial.literals.clone());
        // Two heads could merge in the power, but a definite clause is to have only definite roots.
        let first = usize::from(self.subsumed.is_none() && self.copies.indexed.clause.heads.len() == 1);
        let target = partial.last_optional.map_or(first, |(target, _)| target);
        self.push_moves(partial, vec![Move::Optional { target, preimages: None }]);
        Ok(root)
    }

    /// Whether the power has more literals of some predicate than the clause has.
    fn has_too_many(&self, store: &Store, partial: &PartialRoot) -> bool {
        let mut counts = FxHashMap::default();
        partial.waiting.iter().any(|&((place, copy), ..)| {
            let count = counts.entry((place, store.functor(copy))).or_insert(0);
            *count += 1;
            *count > self.copies.indexed.with_predicate(store, place, copy).len()
        })
    }

    /// Matches the copies that have only one place to go. False if one has none.
    fn place_forced_copies(
        &mut self,
        store: &Store,
        partial: &mut PartialRoot,
        budget: &mut Budget,
    ) -> Result<bool> {
        let (mut copy, mut has_changed) = (0, false);
        while copy < partial.waiting.len() || std::mem::take(&mut has_changed) {
            budget.spend(1)?;
            if copy >= partial.waiting.len() {
                copy = 0;
                continue;
            }
            let (literal, variables, last_tried) = &mut partial.waiting[copy];
            let open =
                variables.iter().filter(|&&variable| self.copies.bindings.get(variable).is_none()).count();
            if std::mem::replace(last_tried, open) == open {
                copy += 1;
                continue;
            }
            // A copy that merged with a pivot may have been resolved away with it, and then is not in the
            // clause.
            let may_vanish = self.derivation.rows() > 2 && self.resolved_away.contains(literal);
            match self.places(store, *literal, variables, budget)?[..] {
                [] if !may_vanish => return Ok(false),
                [target] if !may_vanish || open == 0 => {
                    self.place(store, partial, copy, target)?;
                    has_changed = true;
                }
                _ => copy += 1,
            }
        }
        let unowned = partial.owners.iter().filter(|owner| owner.is_none()).count();
        Ok(partial.waiting.iter().filter(|(copy, ..)| !self.resolved_away.contains(copy)).count() <= unowned)
    }

    /// Up to two literals of the clause that a copy can be matched with. Symmetric literals count as one.
    fn places(
        &mut self,
        store: &Store,
        (place, copy): Literal,
        variables: &[TermId],
        budget: &mut Budget,
    ) -> Result<Vec<usize>> {
        let indexed = self.copies.indexed.clone();
        let known = variables.iter().filter_map(|&variable| self.copies.bindings.get(variable));
        let lists =
            known.map(|value| indexed.containing(value)).chain([indexed.with_predicate(store, place, copy)]);
        let mut found = Vec::new();
        for &target in lists.min_by_key(|list| list.len()).unwrap_or_default() {
            budget.spend(4)?;
            let (sign, literal) = indexed.literals[target];
            if sign == place && self.copies.would_fit(store, copy, literal)? {
                match found[..] {
                    [] => found.push(target),
                    [first] if self.are_symmetric(store, first, target, budget)? => {}
                    _ => return Ok(vec![found[0], target]),
                }
            }
        }
        Ok(found)
    }

    /// Whether renaming unmatched variables turns the part of the clause around one literal into the part
    /// around the other. It may miss a symmetry, which costs only time.
    fn are_symmetric(&self, store: &Store, left: usize, right: usize, budget: &mut Budget) -> Result<bool> {
        let indexed = &self.copies.indexed;
        let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
        let mut pending = vec![(indexed.literals[left].1, indexed.literals[right].1)];
        while let Some((left, right)) = pending.pop() {
            budget.spend(2)?;
            let is_open = |term| indexed.skolems.contains(term) && !self.copies.is_matched(term);
            match (forth.insert(left, right), back.insert(right, left)) {
                (None, None) => {}
                known if known == (Some(right), Some(left)) => continue,
                _ => return Ok(false),
            }
            if is_open(left)
                && is_open(right)
                && indexed.containing(left).len() == indexed.containing(right).len()
            {
                for (&one, &other) in indexed.containing(left).iter().zip(indexed.containing(right)) {
                    let (one, other) = (indexed.literals[one], indexed.literals[other]);
                    if one.0 != other.0 {
                        return Ok(false);
                    }
                    pending.push((one.1, other.1));
                }
            } else if store.functor(left) == store.functor(right) {
                pending.extend(store.args(left).iter().copied().zip(store.args(right).iter().copied()));
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Matches a waiting copy with a literal of the clause that it is known to fit.
    fn place(&mut self, store: &Store, partial: &mut PartialRoot, copy: usize, target: usize) -> Result<()> {
        let ((_, term), ..) = partial.waiting.remove(copy);
        partial.owners[target] = Some(term);
        self.copies.fit(store, term, self.copies.indexed.literals[target].1).map(drop)
    }

    /// The unmatched literal to account for next: one that shares variables with the latest matches, and has
    /// the fewest unmatched variables.
    fn next_target(&self, partial: &PartialRoot) -> Option<usize> {
        (0..partial.owners.len()).filter(|&target| partial.owners[target].is_none()).min_by_key(|&target| {
            let variables = &self.copies.indexed.variables[target];
            let matched = variables.iter().filter(|&&variable| self.copies.is_matched(variable));
            let latest = matched.clone().map(|variable| self.copies.matched_at[variable]).max();
            (latest.is_none() && !variables.is_empty(), variables.len() - matched.count(), Reverse(latest))
        })
    }

    fn push_moves(&mut self, partial: PartialRoot, moves: Vec<Move>) {
        let (mark, partial) = (self.copies.bindings.mark(), Rc::new(partial));
        self.choices.extend(moves.into_iter().rev().map(|choice| (mark, partial.clone(), choice)));
    }
}

impl PartialRoot {
    fn wait_for(&mut self, store: &Store, copy: Literal) -> Result<()> {
        if self.waiting.iter().all(|(other, ..)| *other != copy) {
            self.waiting.push((copy, store.variables(&[copy.1])?.into(), usize::MAX));
        }
        Ok(())
    }
}
