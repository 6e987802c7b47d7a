//! Powers and roots of clauses, after Muggleton's *Inverting Implication*.
//!
//! A root is found in three stages: the `shape` of the derivation, then the `spine` of literals that are
//! resolved on, then the `rest`. The same search finds implicants, whose power need only subsume the clause.

mod copies;
mod flat;
mod powers;
mod rest;
mod shape;
mod spine;

pub use powers::Powers;
pub use spine::Language;

use crate::logic::{
    Budget, Clause, Enumeration, Place, Result, Store, Target, TermId, VariantSet, are_variants,
};
use copies::Copies;
use flat::Flat;
use rest::{Completions, Literal};
use shape::{Shape, Shapes};
use spine::{Aim, Spines};
use std::{collections::VecDeque, ops::RangeInclusive, rc::Rc};

/// Up to this degree, a root is found even if its recursive literals merge with each other in the power.
const MERGING_DEGREE: usize = 3;

/// After this many roots of one degree the rest may be too many to list, so those with small spines go first.
const CROWD: usize = 100;

#[derive(Clone, Copy, Default, PartialEq)]
struct Size {
    /// In the arguments of the spine. Only implicants count them.
    symbols: usize,
    /// Those that the power could do without: in a root, because they merge with others.
    literals: usize,
}

/// The candidates of one degree and size.
struct Search {
    flat: Rc<Flat>,
    /// The indexed clause, for implicants.
    subsumed: Option<Target>,
    size: Size,
    /// There may be candidates with one more literal.
    has_longer: bool,
    recursive: [Vec<usize>; 2],
    shapes: Shapes,
    /// The table prunes less for a spine of more than two literals, so those of a root come in passes of
    /// doubling size. This pass is for these numbers of symbols.
    window: RangeInclusive<usize>,
    /// Spines of two literals come in passes too, and the passes are narrower.
    is_crowded: bool,
    all_shapes: Shapes,
    is_cramped: bool,
    shape: Rc<Shape>,
    /// The number of the next way to choose the literals as which the spine shows.
    choice: usize,
    anchors: Vec<usize>,
    spines: Option<Spines>,
    completions: Option<Completions>,
}

impl Search {
    fn new(
        store: &Store,
        flat: &Rc<Flat>,
        degree: usize,
        size: Size,
        subsumed: Option<Target>,
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.spend(degree.saturating_mul(16).saturating_add(flat.literals.len()))?;
        let recursive = [Place::Head, Place::Body].map(|place| flat.recursive(store, place));
        // A spine with k literals of one sign leaves degree × (k − 1) + 1 of them in the power.
        let [max_heads, max_body] = [0, 1].map(|side| match recursive[side].len() {
            1 if side == 0 => 1,
            _ if degree <= MERGING_DEGREE && subsumed.is_none() => degree - 1,
            count => count.saturating_sub(1) / degree + 1,
        });
        let shapes = Shapes::new(degree, max_heads, max_body);
        Ok(Self {
            flat: flat.clone(),
            subsumed,
            size,
            has_longer: false,
            recursive,
            shapes: shapes.clone(),
            window: 0..=1,
            is_crowded: false,
            all_shapes: shapes,
            is_cramped: false,
            shape: Rc::default(),
            choice: usize::MAX,
            anchors: Vec::new(),
            spines: None,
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
            if let Some(spines) = &mut self.spines
                && let Some(spine) = spines.next(store, budget)?
            {
                // The table has already matched all that a bare chain leaves in its power.
                if let (&[head, body], Some(_), 0) = (&spine[..], &self.subsumed, self.size.literals) {
                    self.has_longer = true;
                    return Ok(Some(vec![(Place::Head, head), (Place::Body, body)]));
                }
                self.complete(store, &spine, budget)?;
                continue;
            }
            self.is_cramped |=
                self.spines.take().is_some_and(|spines| spines.is_cramped) && self.subsumed.is_none();
            if !self.choose_anchors() {
                let Some(shape) = self.next_shape(budget)? else { return Ok(None) };
                (self.shape, self.choice) = (Rc::new(shape), 0);
            } else if self.anchors.is_empty() {
                self.complete(store, &[], budget)?;
            } else {
                let (flat, anchors) = (self.flat.clone(), self.anchors.clone());
                let (aim, symbols) = match self.subsumed {
                    Some(_) => (Aim::Subsume(flat, anchors), self.size.symbols..=self.size.symbols),
                    None if anchors.len() == 2 && !self.is_crowded => {
                        (Aim::Equal(flat, anchors), 0..=usize::MAX)
                    }
                    None => (Aim::Equal(flat, anchors), self.window.clone()),
                };
                self.spines = Some(Spines::new(store, self.shape.clone(), aim, symbols, budget)?);
            }
        }
    }

    fn next_shape(&mut self, budget: &mut Budget) -> Result<Option<Shape>> {
        loop {
            match self.shapes.next(budget)? {
                Some(shape) if shape.spine.len() == 2 && !self.is_crowded && *self.window.start() > 0 => {}
                None if std::mem::take(&mut self.is_cramped) => {
                    let end = *self.window.end();
                    self.window = end + 1..=if self.is_crowded { end + 1 + end / 8 } else { end * 2 };
                    self.shapes = self.all_shapes.clone();
                }
                next => return Ok(next),
            }
        }
    }

    /// Reads `choice` as a number with one digit for each literal of the spine.
    fn choose_anchors(&mut self) -> bool {
        let mut digits = self.choice;
        self.anchors.clear();
        for &place in &self.shape.spine {
            let candidates = &self.recursive[usize::from(place == Place::Body)];
            let Some(digit) = digits.checked_rem(candidates.len()) else { return false };
            self.anchors.push(candidates[digit]);
            digits /= candidates.len();
        }
        self.choice = self.choice.saturating_add(1);
        digits == 0
    }

    fn complete(&mut self, store: &mut Store, spine: &[TermId], budget: &mut Budget) -> Result<()> {
        budget.spend(24 * self.shape.rows() * store.subterms(spine)?.len())?;
        let subsumed = self.subsumed.clone();
        if let Some(copies) = Copies::new(store, self.flat.clone(), subsumed.is_none(), &self.shape, spine)? {
            self.completions = Some(Completions::new(
                store,
                copies,
                self.shape.clone(),
                spine,
                &self.anchors,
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
    flat: Rc<Flat>,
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
        let flat = Rc::new(Flat::new(store, &clause)?);
        let degrees = match degree {
            Some(degree) => degree..=degree,
            None => 1..=flat.degree_bound(store)?,
        };
        Ok(Self { clause, flat, degrees, search: None, seen: VariantSet::default(), count: 0, budget })
    }

    fn start(&mut self, store: &Store, degree: usize, size: Size) -> Result<()> {
        let search = Search::new(store, &self.flat, degree, size, None, &mut self.budget)?;
        self.search = Some(Search { is_crowded: self.count >= CROWD, ..search });
        Ok(())
    }

    /// Raises the candidate to the power again.
    fn is_new_root(
        &mut self,
        store: &mut Store,
        shape: &Shape,
        literals: &[Literal],
        root: &Clause,
    ) -> Result<bool> {
        // If every derivation is tried, a repeat has the same verdict and need not be raised.
        let tries_all = shape.rows() <= MERGING_DEGREE || powers::is_linear(store, root);
        powers::charge(store, root, &mut self.budget)?;
        if tries_all && !self.seen.insert(store, root)? {
            return Ok(false);
        }
        let mark = store.mark();
        powers::charge(store, &self.clause, &mut self.budget)?;
        let is_root = if tries_all {
            powers::is_power(store, root, shape.rows(), &self.clause, &mut self.budget)?
        } else {
            self.budget.spend(shape.rows() * shape.rows() * literals.len())?;
            shape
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
                let (shape, size) = (search.shape.clone(), search.size);
                let root = Clause::from_placed(literals.iter().copied());
                if self.is_new_root(store, &shape, &literals, &root)? {
                    self.count += 1;
                    if self.count == CROWD {
                        self.start(store, shape.rows(), size)?;
                    }
                    return Ok(Some((shape.rows(), recursion_last(store, root))));
                }
            }
            let (degree, literals) = match self.search.take() {
                Some(search) if search.has_longer => (search.shape.rows(), search.size.literals + 1),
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
    clauses: Vec<(Rc<Flat>, Target, usize)>,
    search: Option<Search>,
    seen: VariantSet,
    budget: Budget,
}

impl Implicants {
    /// `budget` is for each answer.
    pub fn new(
        store: &mut Store,
        clauses: &[Clause],
        (min_power, max_power): (usize, Option<usize>),
        budget: Budget,
    ) -> Result<Self> {
        let (queue, seen) = (VecDeque::new(), VariantSet::default());
        let mut all = Self { queue, clauses: Vec::new(), search: None, seen, budget };
        for clause in clauses {
            let flat = Rc::new(Flat::new(store, clause)?);
            let highest = max_power.unwrap_or(flat.degree_bound(store)?.max(min_power));
            if min_power <= highest {
                all.queue.push_back((all.clauses.len(), min_power, Size::default()));
                all.clauses.push((flat.clone(), Target::of(store, &flat.clause)?, highest));
            }
        }
        Ok(all)
    }
}

impl Enumeration for Implicants {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        self.budget.refill();
        while let Some(&(clause, degree, size)) = self.queue.front() {
            let (flat, target, highest) = &self.clauses[clause];
            let search = match &mut self.search {
                Some(running) => running,
                idle => idle.insert(Search::new(
                    store,
                    flat,
                    degree,
                    size,
                    Some(target.clone()),
                    &mut self.budget,
                )?),
            };
            while let Some(literals) = search.next(store, &mut self.budget)? {
                self.budget.spend(64 * literals.len())?;
                let general = Clause::from_placed(literals);
                let has_head = !general.heads.is_empty() || flat.clause.heads.is_empty();
                if has_head && self.seen.insert(store, &general)? {
                    return Ok(Some(recursion_last(store, general)));
                }
            }
            // An implicant stays one when it loses a literal or a symbol, so an empty size ends its line.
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

/// The linear clauses in a language that can be resolved with a ground atom `degree` times over: the roots
/// of the clauses that subsume `atom :- rest`, for any `rest`. The body has only variables of the head.
pub struct Descents(Spines, Budget);

impl Descents {
    pub fn new(
        store: &mut Store,
        atom: TermId,
        degree: usize,
        language: Language,
        mut budget: Budget,
    ) -> Result<Self> {
        budget.spend(degree.saturating_mul(16))?;
        let (shape, aim) = (Rc::new(Shape::chain(degree)), Aim::Descend(atom, Rc::new(language)));
        Ok(Self(Spines::new(store, shape, aim, 0..=usize::MAX, &mut budget)?, budget))
    }
}

impl Enumeration for Descents {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        let spine = self.0.next(store, &mut self.1)?;
        Ok(spine.map(|literals| Clause::new(vec![literals[0]], vec![literals[1]])))
    }
}

/// The order in which Prolog is likeliest to run the clause to an end.
fn recursion_last(store: &Store, mut clause: Clause) -> Clause {
    let recursive = powers::recursive_literals(store, &clause);
    let mut numbered: Vec<_> = clause.body.iter().copied().enumerate().collect();
    numbered.sort_by_key(|(position, _)| recursive.binary_search(position).is_ok());
    clause.body = numbered.into_iter().map(|(_, literal)| literal).collect();
    clause
}
