//! Completes a spine with the literals that resolution only carries along.
//!
//! A literal of the clause that no copy accounts for suggests a literal of the root, whose copies in the
//! other rows must then be found in the clause too. Copies may coincide, which restores merged literals.

use super::copies::{Copies, Preimages};
use super::shape::{Shape, Site};
use crate::logic::{Budget, Clause, Matches, Place, Result, Store, Target, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::{cmp::Reverse, rc::Rc};

pub type Literal = (Place, TermId);

#[derive(Clone)]
struct Draft {
    literals: Vec<Literal>,
    variables_used: usize,
    /// For each literal of the clause, the copy that is matched with it.
    owners: Vec<Option<TermId>>,
    /// Copies not yet matched, each with its number of unmatched variables when it was last tried.
    waiting: Vec<(Literal, Rc<[TermId]>, usize)>,
    /// The last literal that was added by choice, after its source in the clause. The next must be greater.
    last_optional: Option<(usize, TermId)>,
    optional_count: usize,
}

enum Move {
    Settle,
    /// Match a waiting copy with a literal of the clause.
    Match {
        copy: usize,
        target: usize,
    },
    /// Add a literal that becomes `target` in `row`.
    Add {
        target: usize,
        row: usize,
        preimages: Option<Preimages>,
    },
    /// Add a literal that the match does not need, from `target` or a later one.
    Optional {
        target: usize,
        preimages: Option<Preimages>,
    },
}

pub struct Completions {
    copies: Copies,
    shape: Rc<Shape>,
    /// The indexed clause, for an inexact match.
    subsumed: Option<Target>,
    /// How many literals the root is to have that the match does not need.
    optional_count: usize,
    /// Some root may have one more of them.
    pub has_longer: bool,
    resolved_away: FxHashSet<Literal>,
    choices: Vec<(usize, Rc<Draft>, Move)>,
}

impl Completions {
    /// Literal `k` of the spine shows as literal `anchors[k]` of the clause.
    pub fn new(
        store: &mut Store,
        copies: Copies,
        shape: Rc<Shape>,
        spine: &[TermId],
        anchors: &[usize],
        subsumed: Option<Target>,
        optional_count: usize,
    ) -> Result<Self> {
        let mut draft = Draft {
            literals: shape.spine.iter().copied().zip(spine.iter().copied()).collect(),
            variables_used: copies.variable_count(),
            owners: vec![None; copies.flat.literals.len()],
            waiting: Vec::new(),
            last_optional: None,
            optional_count: 0,
        };
        let mut search = Self {
            copies,
            shape,
            subsumed,
            optional_count,
            has_longer: false,
            resolved_away: FxHashSet::default(),
            choices: vec![],
        };
        for (index, &(place, literal)) in draft.literals.iter().enumerate() {
            let copy = search.copies.instance(store, literal, search.shape.anchor(place))?;
            let target = search.copies.flat.literals[anchors[index]].1;
            if spine[..index].iter().zip(&search.shape.spine).any(|other| other == (&literal, &place))
                || !search.copies.fit(store, copy, target)?
                || *draft.owners[anchors[index]].get_or_insert(copy) != copy
            {
                return Ok(search);
            }
        }
        search.await_spine(store, &mut draft)?;
        search.offer(draft, vec![Move::Settle]);
        Ok(search)
    }

    fn await_spine(&mut self, store: &mut Store, draft: &mut Draft) -> Result<()> {
        let resolved: FxHashSet<_> = self.shape.sites().map(|Site { row, literal }| (row, literal)).collect();
        for (index, (place, literal)) in draft.literals.clone().into_iter().enumerate() {
            for row in 0..self.shape.rows() {
                let copy = (place, self.copies.instance(store, literal, row)?);
                if resolved.contains(&(row, index)) {
                    self.resolved_away.insert(copy);
                } else {
                    draft.wait_for(store, copy)?;
                }
            }
        }
        Ok(())
    }

    /// The literals of the next root, the spine first.
    pub fn next(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Option<Vec<Literal>>> {
        while let Some((mark, shared, choice)) = self.choices.pop() {
            budget.spend(8 + shared.owners.len() / 4)?;
            let (target, row, preimages, is_optional) = match choice {
                Move::Add { target, row, preimages } => (target, row, preimages, false),
                Move::Optional { target, .. } if target == shared.owners.len() => continue,
                Move::Optional { .. } if self.has_longer && shared.optional_count == self.optional_count => {
                    continue;
                }
                Move::Optional { target, preimages } => {
                    (target, self.shape.anchor(self.copies.flat.literals[target].0), preimages, true)
                }
                Move::Settle | Move::Match { .. } => {
                    self.copies.bindings.undo(mark);
                    let mut draft = Rc::unwrap_or_clone(shared);
                    if let Move::Match { copy, target } = choice {
                        self.place(store, &mut draft, copy, target)?;
                    }
                    match self.settle(store, draft, budget)? {
                        None => continue,
                        root => return Ok(root),
                    }
                }
            };
            let (place, shown) = self.copies.flat.literals[target];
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
                    self.copies.flat.clause.heads.len() == target + 1 && shared.literals.is_empty();
                if is_optional && !needs_head {
                    self.choices.push((mark, shared, Move::Optional { target: target + 1, preimages: None }));
                }
                continue;
            };
            let optional_count = shared.optional_count + usize::from(is_optional);
            let mut draft = Draft { variables_used, optional_count, ..Draft::clone(&shared) };
            let preimages = Some(preimages);
            let again = if is_optional {
                Move::Optional { target, preimages }
            } else {
                Move::Add { target, row, preimages }
            };
            self.choices.push((mark, shared, again));
            if is_optional && draft.last_optional.replace((target, literal)) >= Some((target, literal)) {
                continue;
            }
            budget.spend(8 * self.shape.rows() + draft.waiting.len())?;
            if self.add(store, &mut draft, (place, literal), target, (row, is_optional))? {
                self.offer(draft, vec![Move::Settle]);
            }
        }
        Ok(None)
    }

    /// Unless it `is_optional`, a literal is added only at the first row in which it becomes `target`.
    fn add(
        &mut self,
        store: &mut Store,
        draft: &mut Draft,
        (place, literal): Literal,
        target: usize,
        (source, is_optional): (usize, bool),
    ) -> Result<bool> {
        if draft.literals.contains(&(place, literal)) {
            return Ok(false);
        }
        let own = self.copies.instance(store, literal, source)?;
        draft.owners[target] = Some(own);
        draft.literals.push((place, literal));
        for row in 0..self.shape.rows() {
            let copy = if row == source { own } else { self.copies.instance(store, literal, row)? };
            if copy == own && row < source && !is_optional {
                return Ok(false);
            }
            draft.wait_for(store, (place, copy))?;
        }
        Ok(true)
    }

    /// Offers the moves that follow, and gives the root if the draft is one.
    fn settle(
        &mut self,
        store: &Store,
        mut draft: Draft,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Literal>>> {
        if let Some(target) = &self.subsumed {
            budget.spend(32 * draft.waiting.len())?;
            let power = Clause::from_placed(draft.waiting.iter().map(|&(copy, ..)| copy));
            if self.has_too_many(store, &draft)
                || !Matches::new(store, &power, target, &self.copies.bindings)?.advance(store)?
            {
                return Ok(None);
            }
            self.has_longer |= draft.optional_count == self.optional_count;
        } else if !self.place_forced_copies(store, &mut draft, budget)? {
            return Ok(None);
        } else if let Some(target) = self.next_target(&draft) {
            let (place, literal) = self.copies.flat.literals[target];
            let mut moves = Vec::new();
            for (copy, &((sign, term), ..)) in draft.waiting.iter().enumerate() {
                if sign == place && self.copies.would_fit(store, term, literal)? {
                    moves.push(Move::Match { copy, target });
                }
            }
            moves.extend((0..self.shape.rows()).map(|row| Move::Add { target, row, preimages: None }));
            self.offer(draft, moves);
            return Ok(None);
        }
        if draft.optional_count > self.optional_count {
            self.has_longer = true;
            return Ok(None);
        }
        let root = (draft.optional_count == self.optional_count).then(|| draft.literals.clone());
        let target = draft.last_optional.map_or(0, |(target, _)| target);
        self.offer(draft, vec![Move::Optional { target, preimages: None }]);
        Ok(root)
    }

    /// The symbol count: the power may not have more literals of a predicate than the clause has.
    fn has_too_many(&self, store: &Store, draft: &Draft) -> bool {
        let mut counts = FxHashMap::default();
        draft.waiting.iter().any(|&((place, copy), ..)| {
            let count = counts.entry((place, store.functor(copy))).or_insert(0);
            *count += 1;
            *count > self.copies.flat.like(store, place, copy).len()
        })
    }

    /// Matches the copies that have only one place to go. False if one has none.
    fn place_forced_copies(&mut self, store: &Store, draft: &mut Draft, budget: &mut Budget) -> Result<bool> {
        let (mut copy, mut has_changed) = (0, false);
        while copy < draft.waiting.len() || std::mem::take(&mut has_changed) {
            budget.spend(1)?;
            if copy >= draft.waiting.len() {
                copy = 0;
                continue;
            }
            let (literal, variables, last_tried) = &mut draft.waiting[copy];
            let open =
                variables.iter().filter(|&&variable| self.copies.bindings.get(variable).is_none()).count();
            if std::mem::replace(last_tried, open) == open {
                copy += 1;
                continue;
            }
            // A copy that merged with a literal that was then resolved on need not show.
            let may_vanish = self.shape.rows() > 2 && self.resolved_away.contains(literal);
            match self.places(store, *literal, variables, budget)?[..] {
                [] if !may_vanish => return Ok(false),
                [target] if !may_vanish || open == 0 => {
                    self.place(store, draft, copy, target)?;
                    has_changed = true;
                }
                _ => copy += 1,
            }
        }
        let unowned = draft.owners.iter().filter(|owner| owner.is_none()).count();
        Ok(draft.waiting.iter().filter(|(copy, ..)| !self.resolved_away.contains(copy)).count() <= unowned)
    }

    /// Up to two literals of the clause that a copy can become, and that no symmetry of the clause swaps.
    fn places(
        &mut self,
        store: &Store,
        (place, copy): Literal,
        variables: &[TermId],
        budget: &mut Budget,
    ) -> Result<Vec<usize>> {
        let flat = self.copies.flat.clone();
        let known = variables.iter().filter_map(|&variable| self.copies.bindings.get(variable));
        let lists = known.map(|value| flat.containing(value)).chain([flat.like(store, place, copy)]);
        let mut found = Vec::new();
        for &target in lists.min_by_key(|list| list.len()).unwrap_or_default() {
            budget.spend(4)?;
            let (sign, literal) = flat.literals[target];
            if sign == place && self.copies.would_fit(store, copy, literal)? {
                match found[..] {
                    [] => found.push(target),
                    [first] if self.are_twins(store, first, target, budget)? => {}
                    _ => return Ok(vec![found[0], target]),
                }
            }
        }
        Ok(found)
    }

    /// Whether renaming unmatched variables turns the part of the clause around one literal into the part
    /// around the other. It may miss a symmetry, which costs only time.
    fn are_twins(&self, store: &Store, left: usize, right: usize, budget: &mut Budget) -> Result<bool> {
        let flat = &self.copies.flat;
        let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
        let mut pending = vec![(flat.literals[left].1, flat.literals[right].1)];
        while let Some((left, right)) = pending.pop() {
            budget.spend(2)?;
            let is_open = |term| flat.skolems.contains(term) && !self.copies.is_matched(term);
            match (forth.insert(left, right), back.insert(right, left)) {
                (None, None) => {}
                known if known == (Some(right), Some(left)) => continue,
                _ => return Ok(false),
            }
            if is_open(left) && is_open(right) && flat.containing(left).len() == flat.containing(right).len()
            {
                for (&one, &other) in flat.containing(left).iter().zip(flat.containing(right)) {
                    let (one, other) = (flat.literals[one], flat.literals[other]);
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

    /// The copy is known to fit.
    fn place(&mut self, store: &Store, draft: &mut Draft, copy: usize, target: usize) -> Result<()> {
        let ((_, term), ..) = draft.waiting.remove(copy);
        draft.owners[target] = Some(term);
        self.copies.fit(store, term, self.copies.flat.literals[target].1).map(drop)
    }

    /// The unmatched literal of the clause that is most tightly tied to the latest matches.
    fn next_target(&self, draft: &Draft) -> Option<usize> {
        (0..draft.owners.len()).filter(|&target| draft.owners[target].is_none()).min_by_key(|&target| {
            let variables = &self.copies.flat.variables[target];
            let matched = variables.iter().filter(|&&variable| self.copies.is_matched(variable));
            let latest = matched.clone().map(|variable| self.copies.matched_at[variable]).max();
            (latest.is_none() && !variables.is_empty(), variables.len() - matched.count(), Reverse(latest))
        })
    }

    fn offer(&mut self, draft: Draft, moves: Vec<Move>) {
        let (mark, draft) = (self.copies.bindings.mark(), Rc::new(draft));
        self.choices.extend(moves.into_iter().rev().map(|choice| (mark, draft.clone(), choice)));
    }
}

impl Draft {
    fn wait_for(&mut self, store: &Store, copy: Literal) -> Result<()> {
        if self.waiting.iter().all(|(other, ..)| *other != copy) {
            self.waiting.push((copy, store.variables(&[copy.1])?.into(), usize::MAX));
        }
        Ok(())
    }
}
