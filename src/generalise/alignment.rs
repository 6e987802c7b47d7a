//! Finds the literals that two clause bodies have in common, by branch and bound.
//!
//! Two literals can be paired if they have the same predicate, and the terms at which they differ correspond one to
//! one throughout the clauses. Between `e(X, Y), red(Y)` and `e(A, B), red(A)`, either the `e` literals or the
//! `red` ones can be paired, but not both, since `Y` cannot correspond to both `B` and `A`.

use super::anti_unification::disagreements;
use crate::logic::{Functor, Result, Store, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};

/// After the first complete alignment, the search for a better one tries at most this many pairs of literals.
const MAX_PAIRS_TRIED: usize = 200_000;
/// The score of a pair that adds only variables to the correspondence. Any other pair scores 1.
const RENAMING_SCORE: usize = 2;

/// A one-to-one relation between terms of the left clause and terms of the right, with a trail to undo it.
#[derive(Default)]
struct Correspondence {
    pairs: FxHashSet<(TermId, TermId)>,
    lefts: FxHashSet<TermId>,
    rights: FxHashSet<TermId>,
    trail: Vec<(TermId, TermId)>,
}

impl Correspondence {
    fn add(&mut self, (left, right): (TermId, TermId)) {
        self.pairs.insert((left, right));
        self.lefts.insert(left);
        self.rights.insert(right);
        self.trail.push((left, right));
    }

    fn undo(&mut self, mark: usize) {
        for (left, right) in self.trail.drain(mark..) {
            self.pairs.remove(&(left, right));
            self.lefts.remove(&left);
            self.rights.remove(&right);
        }
    }

    /// Adds the pairs of terms at which two literals differ, and gives their score. `None` if the relation
    /// would not stay one to one; the caller must then undo it.
    fn extend(&mut self, store: &Store, left: TermId, right: TermId) -> Result<Option<usize>> {
        let mut score = RENAMING_SCORE;
        for (left, right) in disagreements(store, left, right)? {
            if self.pairs.contains(&(left, right)) {
                continue;
            } else if self.lefts.contains(&left) || self.rights.contains(&right) {
                return Ok(None);
            } else if !store.is_var(left) || !store.is_var(right) {
                score = 1;
            }
            self.add((left, right));
        }
        Ok(Some(score))
    }
}

/// The decision about one literal of the left clause. The search keeps a stack of them.
#[derive(Default)]
struct Decision {
    /// How many options were tried: each candidate, and then no partner at all.
    tried: usize,
    partner: Option<TermId>,
    /// The score, and the length of the correspondence's trail, before this decision.
    score: usize,
    mark: usize,
}

/// The partner in `right` of each literal of `left` that gets one. `heads` correspond from the start.
pub(super) fn align(
    store: &Store,
    heads: Option<(TermId, TermId)>,
    left: &[TermId],
    right: &[TermId],
) -> Result<FxHashMap<TermId, TermId>> {
    let mut correspondence = Correspondence::default();
    if let Some((left, right)) = heads {
        disagreements(store, left, right)?.into_iter().for_each(|pair| correspondence.add(pair));
    }
    let on_right = FxHashSet::from_iter(right);
    let equal = left.iter().filter(|&&literal| store.is_ground(literal) && on_right.contains(&literal));
    let mut partners: FxHashMap<_, _> = equal.map(|&literal| (literal, literal)).collect();
    let mut candidates = FxHashMap::<Functor, Vec<TermId>>::default();
    for &literal in right.iter().filter(|literal| !partners.contains_key(literal)) {
        candidates.entry(store.predicate(literal)).or_default().push(literal);
    }
    // The nth literal of a predicate tries the nth candidate first, which suits clauses written alike.
    let mut ranks = FxHashMap::<Functor, usize>::default();
    let choice = |&literal: &TermId| {
        let rank = ranks.entry(store.predicate(literal)).and_modify(|rank| *rank += 1).or_default();
        Some(Choice { literal, candidates: candidates.get(&store.predicate(literal))?, first: *rank })
    };
    let choices: Vec<_> =
        left.iter().filter(|literal| !partners.contains_key(literal)).filter_map(choice).collect();
    let best = search(store, &choices, correspondence)?;
    partners
        .extend(choices.iter().zip(best).filter_map(|(choice, partner)| Some((choice.literal, partner?))));
    Ok(partners)
}

/// A literal of the left clause, the literals that it might be paired with, and which of them to try first.
struct Choice<'a> {
    literal: TermId,
    candidates: &'a [TermId],
    first: usize,
}

/// The partner of each choice's literal, in the best alignment that is found.
fn search(
    store: &Store,
    choices: &[Choice],
    mut correspondence: Correspondence,
) -> Result<Vec<Option<TermId>>> {
    let (mut best, mut best_score, mut pairs_left) = (Vec::new(), None, MAX_PAIRS_TRIED);
    let mut used = FxHashSet::default();
    let mut decisions = vec![Decision { mark: correspondence.trail.len(), ..Decision::default() }];
    while let Some(depth) = decisions.len().checked_sub(1).filter(|_| pairs_left > 0) {
        poll()?;
        pairs_left -= usize::from(best_score.is_some());
        let decision = &mut decisions[depth];
        correspondence.undo(decision.mark);
        if let Some(partner) = decision.partner.take() {
            used.remove(&partner);
        }
        let promising = Some(decision.score + RENAMING_SCORE * (choices.len() - depth)) > best_score;
        let choice =
            choices.get(depth).filter(|choice| promising && decision.tried <= choice.candidates.len());
        let Some(&Choice { literal, candidates, first }) = choice else {
            let score = decision.score;
            decisions.pop();
            if promising && depth == choices.len() {
                (best, best_score) =
                    (decisions.iter().map(|decision| decision.partner).collect(), Some(score));
            }
            continue;
        };
        decision.tried += 1;
        let mut score = decision.score;
        if decision.tried <= candidates.len() {
            let partner = candidates[(first + decision.tried - 1) % candidates.len()];
            let gain = if used.contains(&partner) {
                None
            } else {
                correspondence.extend(store, literal, partner)?
            };
            let Some(gain) = gain else { continue };
            score += gain;
            decision.partner = Some(partner);
            used.insert(partner);
        }
        decisions.push(Decision { score, mark: correspondence.trail.len(), ..Decision::default() });
    }
    Ok(best)
}
