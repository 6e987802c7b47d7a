//! Powers and roots of clauses, after Muggleton's *Inverting Implication*.
//!
//! The nth power of a clause comes from resolving n copies of it. The literals that are resolved on are its
//! *pivots*. A square root of `lt(I, J) :- succ(I, K), succ(K, L), lt(L, J)` is found in three stages:
//!
//! 1. `derivation` chooses how the copies are resolved. Here the first copy calls the second.
//! 2. `pivots` fills the paper's substitution table, which gives the pivots `lt(A, B) :- lt(C, B)`.
//! 3. `completion` adds the literals that account for the rest of the clause: `succ(A, C)`.
//!
//! The same search finds implicants, whose power need only subsume the clause.

mod completion;
mod copies;
mod derivation;
mod indexed;
mod order;
mod pivots;
mod powers;

pub use pivots::Language;
pub use powers::Powers;

use crate::logic::{
    Budget, Clause, Enumeration, Place, Result, Store, Target, TermId, VariantSet, are_variants,
};
use completion::{Completions, Literal};
use copies::Copies;
use derivation::{Derivation, Derivations};
use indexed::IndexedClause;
use pivots::{PivotSearch, Requirement};
use std::{collections::VecDeque, ops::RangeInclusive, rc::Rc};

/// Up to this degree, a root is found even if its recursive literals merge with each other in the power.
const MERGING_DEGREE: usize = 3;

/// A degree with this many roots may have too many to list, so its search starts again with small pivots
/// first.
const MANY_ROOTS: usize = 100;

#[derive(Clone, Copy, Default, PartialEq)]
struct Size {
    /// The symbols in the arguments of the pivots. Only the search for implicants counts them.
    symbols: usize,
    /// The optional literals. In a root, these are literals whose copies merge with others in the power.
    literals: usize,
}

/// The candidates of one degree and size.
struct Search {
    indexed: Rc<IndexedClause>,
    /// The indexed clause, for implicants.
    subsumed: Option<Target>,
    size: Size,
    /// There may be candidates with one more literal.
    has_longer: bool,
    recursive: [Vec<usize>; 2],
    derivations: Derivations,
    /// The number of symbols that the pivots may have in this pass. With more than two pivots the table
    /// prunes little, so the search runs in passes of doubling size.
    symbol_range: RangeInclusive<usize>,
    /// The degree has [`MANY_ROOTS`]. Pairs of pivots are then searched in passes too, and the passes are
    /// narrower.
    has_many_roots: bool,
    all_derivations: Derivations,
    met_size_limit: bool,
    derivation: Rc<Derivation>,
    /// Numbers the next way to choose `images`.
    choice: usize,
    /// For each pivot, the literal of the clause that is its one unresolved copy.
    images: Vec<usize>,
    pivot_search: Option<PivotSearch>,
    completions: Option<Completions>,
}

impl Search {
    fn new(
        store: &Store,
        indexed: &Rc<IndexedClause>,
        degree: usize,
        size: Size,
        subsumed: Option<Target>,
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.spend(degree.saturating_mul(16).saturating_add(indexed.literals.len()))?;
        let recursive = [Place::Head, Place::Body].map(|place| indexed.recursive(store, place));
        // A root with k pivots of one sign leaves degree × (k − 1) + 1 of them in the power.
        let [max_heads, max_body] = [0, 1].map(|side| match recursive[side].len() {
            1 if side == 0 => 1,
            _ if degree <= MERGING_DEGREE && subsumed.is_none() => degree - 1,
            count => count.saturating_sub(1) / degree + 1,
        });
        let derivations = Derivations::new(degree, max_heads, max_body);
        Ok(Self {
            indexed: indexed.clone(),
            subsumed,
            size,
            has_longer: false,
            recursive,
            derivations: derivations.clone(),
            symbol_range: 0..=1,
            has_many_roots: false,
            all_derivations: derivations,
            met_size_limit: false,
            derivation: Rc::default(),
            choice: usize::MAX,
            images: Vec::new(),
            pivot_search: None,
            completions: None,
        })
    }

    fn next(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Option<Vec<Literal>>> {
        loop {
            if let Some(completions) = &mut self.completions
                && let Some(root) = completions.next(store, budget)?
            {
                return Ok(Some(root));
            }
            self.has_longer |= self.completions.take().is_some_and(|completions| completions.has_longer);
            if let Some(pivot_search) = &mut self.pivot_search
                && let Some(pivots) = pivot_search.next(store, budget)?
            {
                // An implicant with two pivots and no other literal is complete: the table has matched its
                // whole power.
                if let (&[head, body], Some(_), 0) = (&pivots[..], &self.subsumed, self.size.literals) {
                    self.has_longer = true;
                    return Ok(Some(vec![(Place::Head, head), (Place::Body, body)]));
                }
                self.complete(store, &pivots, budget)?;
                continue;
            }
            self.met_size_limit |=
                self.pivot_search.take().is_some_and(|pivot_search| pivot_search.met_size_limit)
                    && self.subsumed.is_none();
            if !self.choose_anchors() {
                let Some(derivation) = self.next_derivation(budget)? else { return Ok(None) };
                (self.derivation, self.choice) = (Rc::new(derivation), 0);
            } else if self.images.is_empty() {
                self.complete(store, &[], budget)?;
            } else {
                let (indexed, images) = (self.indexed.clone(), self.images.clone());
                let (requirement, symbols) = match self.subsumed {
                    Some(_) => (Requirement::Subsume(indexed, images), self.size.symbols..=self.size.symbols),
                    None if images.len() == 2 && !self.has_many_roots => {
                        (Requirement::Equal(indexed, images), 0..=usize::MAX)
                    }
                    None => (Requirement::Equal(indexed, images), self.symbol_range.clone()),
                };
                self.pivot_search =
                    Some(PivotSearch::new(store, self.derivation.clone(), requirement, symbols, budget)?);
            }
        }
    }

    fn next_derivation(&mut self, budget: &mut Budget) -> Result<Option<Derivation>> {
        loop {
            match self.derivations.next(budget)? {
                Some(derivation)
                    if derivation.pivots.len() == 2
                        && !self.has_many_roots
                        && *self.symbol_range.start() > 0 => {}
                None if std::mem::take(&mut self.met_size_limit) => {
                    let end = *self.symbol_range.end();
                    self.symbol_range =
                        end + 1..=if self.has_many_roots { end + 1 + end / 8 } else { end * 2 };
                    self.derivations = self.all_derivations.clone();
                }
                next => return Ok(next),
            }
        }
    }

    /// Moves to the next choice of `images`, reading `choice` as a number with one digit for each pivot.
    fn choose_anchors(&mut self) -> bool {
        let mut digits = self.choice;
        self.images.clear();
        for &place in &self.derivation.pivots {
            let candidates = &self.recursive[usize::from(place == Place::Body)];
            let Some(digit) = digits.checked_rem(candidates.len()) else { return false };
            self.images.push(candidates[digit]);
            digits /= candidates.len();
        }
        self.choice = self.choice.saturating_add(1);
        digits == 0
    }

    fn complete(&mut self, store: &mut Store, pivots: &[TermId], budget: &mut Budget) -> Result<()> {
        budget.spend(24 * self.derivation.rows() * store.subterms(pivots)?.len())?;
        let subsumed = self.subsumed.clone();
        if let Some(copies) =
            Copies::new(store, self.indexed.clone(), subsumed.is_none(), &self.derivation, pivots)?
        {
            self.completions = Some(Completions::new(
                store,
                copies,
                self.derivation.clone(),
                pivots,
                &self.images,
                subsumed,
                self.size.literals,
            )?);
        }
        Ok(())
    }
}

/// The roots of a clause with their degrees, in ascending order of degree and then of [`Size`].
pub struct Roots {
    clause: Clause,
    indexed: Rc<IndexedClause>,
    degrees: RangeInclusive<usize>,
    search: Option<Search>,
    seen: VariantSet,
    /// How many roots of this degree have been given.
    count: usize,
    budget: Budget,
}

impl Roots {
    /// Without a `degree`, tries all that the clause's size allows. `budget` is for all the answers together.
    pub fn new(store: &mut Store, clause: Clause, degree: Option<usize>, budget: Budget) -> Result<Self> {
        let indexed = Rc::new(IndexedClause::new(store, &clause)?);
        let degrees = match degree {
            Some(degree) => degree..=degree,
            None => 1..=indexed.degree_bound(store)?,
        };
        Ok(Self { clause, indexed, degrees, search: None, seen: VariantSet::default(), count: 0, budget })
    }

    fn start(&mut self, store: &Store, degree: usize, size: Size) -> Result<()> {
        let search = Search::new(store, &self.indexed, degree, size, None, &mut self.budget)?;
        self.search = Some(Search { has_many_roots: self.count >= MANY_ROOTS, ..search });
        Ok(())
    }

    /// Checks a candidate by raising it to the power, and leaves out repeats.
    fn is_new_root(
        &mut self,
        store: &mut Store,
        derivation: &Derivation,
        literals: &[Literal],
        root: &Clause,
    ) -> Result<bool> {
        // When every derivation is tried, the verdict depends on the candidate alone, so a repeat is skipped
        // at once.
        let tries_all = derivation.rows() <= MERGING_DEGREE || powers::is_linear(store, root);
        powers::charge(store, root, &mut self.budget)?;
        if tries_all && !self.seen.insert(store, root)? {
            return Ok(false);
        }
        let mark = store.mark();
        powers::charge(store, &self.clause, &mut self.budget)?;
        let is_root = if tries_all {
            powers::is_power(store, root, derivation.rows(), &self.clause, &mut self.budget)?
        } else {
            self.budget.spend(derivation.rows() * derivation.rows() * literals.len())?;
            derivation
                .power(store, literals)?
                .map_or(Ok(false), |power| are_variants(store, &power, &self.clause))?
        };
        store.release(mark);
        Ok(is_root && (tries_all || self.seen.insert(store, root)?))
    }
}

impl Enumeration for Roots {
    type Item = (usize, Clause);

    fn next(&mut self, store: &mut Store) -> Result<Option<(usize, Clause)>> {
        loop {
            while let Some(search) = &mut self.search
                && let Some(literals) = search.next(store, &mut self.budget)?
            {
                let (derivation, size) = (search.derivation.clone(), search.size);
                let root = Clause::from_placed(literals.iter().copied());
                if self.is_new_root(store, &derivation, &literals, &root)? {
                    self.count += 1;
                    if self.count == MANY_ROOTS {
                        self.start(store, derivation.rows(), size)?;
                    }
                    return Ok(Some((derivation.rows(), order::as_in_power(store, root, &self.clause)?)));
                }
            }
            let (degree, literals) = match self.search.take() {
                Some(search) if search.has_longer => (search.derivation.rows(), search.size.literals + 1),
                _ => match self.degrees.next() {
                    None => return Ok(None),
                    Some(1) => return Ok(Some((1, self.clause.clone()))),
                    Some(degree) => {
                        (self.seen, self.count) = (VariantSet::default(), 0);
                        (degree, 0)
                    }
                },
            };
            self.start(store, degree, Size { symbols: 0, literals })?;
        }
    }

    fn is_done(&self) -> bool {
        self.search.is_none() && self.degrees.is_empty()
    }
}

/// The clauses with a power that subsumes one of some clauses, and that has no more literals of any
/// predicate. They come in order of their degree plus their [`Size`].
pub struct Implicants {
    /// Each search that is left: its clause, its degree and its size.
    queue: VecDeque<(usize, usize, Size)>,
    /// Each with the highest degree to try.
    clauses: Vec<(Rc<IndexedClause>, Target, usize)>,
    /// Groups of clauses to start on when those are finished, in reverse order.
    later: Vec<Vec<Clause>>,
    powers: (usize, Option<usize>),
    search: Option<Search>,
    seen: VariantSet,
    budget: Budget,
}

impl Implicants {
    /// The clauses of one group are searched side by side, and the groups one after another. `powers` has the
    /// lowest degree and the highest, and `budget` is for each answer.
    pub fn new(mut groups: Vec<Vec<Clause>>, powers: (usize, Option<usize>), budget: Budget) -> Self {
        groups.reverse();
        let (queue, seen) = (VecDeque::new(), VariantSet::default());
        Self { queue, clauses: Vec::new(), later: groups, powers, search: None, seen, budget }
    }

    /// The search to run next.
    fn front(&mut self, store: &mut Store) -> Result<Option<(usize, usize, Size)>> {
        let (min_power, max_power) = self.powers;
        while self.queue.is_empty()
            && let Some(group) = self.later.pop()
        {
            for clause in &group {
                let indexed = Rc::new(IndexedClause::new(store, clause)?);
                let highest = max_power.unwrap_or(indexed.degree_bound(store)?.max(min_power));
                if min_power <= highest {
                    self.queue.push_back((self.clauses.len(), min_power, Size::default()));
                    self.clauses.push((indexed.clone(), Target::of(store, &indexed.clause)?, highest));
                }
            }
        }
        Ok(self.queue.front().copied())
    }
}

impl Enumeration for Implicants {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        self.budget.refill();
        while let Some((clause, degree, size)) = self.front(store)? {
            let (indexed, target, highest) = &self.clauses[clause];
            let search = match &mut self.search {
                Some(running) => running,
                idle => idle.insert(Search::new(
                    store,
                    indexed,
                    degree,
                    size,
                    Some(target.clone()),
                    &mut self.budget,
                )?),
            };
            while let Some(literals) = search.next(store, &mut self.budget)? {
                self.budget.spend(64 * literals.len())?;
                let general = Clause::from_placed(literals);
                let has_head = !general.heads.is_empty() || indexed.clause.heads.is_empty();
                if has_head && self.seen.insert(store, &general)? {
                    return general.in_likely_order(store).map(Some);
                }
            }
            // An implicant that loses a literal or a symbol is still one. So if this size has none, no larger
            // size has.
            if search.has_longer && size.literals == 0 && degree > 1 {
                self.queue.push_back((clause, degree, Size { symbols: size.symbols + 1, ..size }));
            }
            if search.has_longer {
                self.queue.push_back((clause, degree, Size { literals: size.literals + 1, ..size }));
            }
            if size == Size::default() && degree < *highest {
                self.queue.push_back((clause, degree + 1, size));
            }
            self.queue.pop_front();
            self.search = None;
        }
        Ok(None)
    }
}

/// The clauses `Head :- Call` that resolve with a ground atom `degree` times in a row. They are the roots of
/// the clauses that subsume `atom :- rest`, for any `rest`. `Call` has only variables of the head.
pub struct Descents(PivotSearch, Budget);

impl Descents {
    pub fn new(
        store: &mut Store,
        atom: TermId,
        degree: usize,
        language: Language,
        mut budget: Budget,
    ) -> Result<Self> {
        budget.spend(degree.saturating_mul(16))?;
        let (derivation, requirement) =
            (Rc::new(Derivation::chain(degree)), Requirement::Descend(atom, Rc::new(language)));
        Ok(Self(PivotSearch::new(store, derivation, requirement, 0..=usize::MAX, &mut budget)?, budget))
    }
}

impl Enumeration for Descents {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        let pivots = self.0.next(store, &mut self.1)?;
        Ok(pivots.map(|literals| Clause::new(vec![literals[0]], vec![literals[1]])))
    }
}
