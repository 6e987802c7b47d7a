//! Plotkin's reduction: the smallest subset of a clause that the clause subsumes.

use super::subsumption::{Matches, Place, Target};
use super::{Clause, Result, Store, Substitution, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};

/// Tries to drop the last literals first. The others keep their order, except that a built-in is delayed if the
/// literal that bound its inputs has gone.
pub fn reduce(store: &mut Store, clause: &Clause) -> Result<Clause> {
    let mut target = Target::of(store, clause)?;
    // A variable is rigid if every substitution that maps the clause into itself leaves it alone. Literals
    // that share only rigid variables can be reduced independently.
    let rigid = Matches::new(store, clause, &target, &Substitution::default())?.bindings(store)?;
    for group in movable_groups(store, clause, &rigid)?.into_iter().rev() {
        let mut rest = Clause::from_placed(group.iter().copied());
        let mut can_move = has_two_images(store, &rest, &target, &rigid)?;
        for &(place, literal) in group.iter().rev() {
            if can_move && target.contains(place, literal) {
                target.set_hidden(place, literal, true);
                let Some(image) = image(store, &rest, &target, &rigid)? else {
                    target.set_hidden(place, literal, false);
                    continue;
                };
                rest = keep_only(&rest, &image, &mut target);
                can_move = has_two_images(store, &rest, &target, &rigid)?;
            }
        }
    }
    let kept = clause.placed_literals().filter(|&(place, literal)| target.contains(place, literal));
    let reduced = Clause::from_placed(kept);
    if reduced.body.len() < clause.body.len() { reduced.runnable(store) } else { Ok(reduced) }
}

/// Whether `part` maps into the target in more than one way. If not, it is already reduced, and this one
/// search saves a search for each of its literals.
fn has_two_images(store: &Store, part: &Clause, target: &Target, rigid: &Substitution) -> Result<bool> {
    let mut matches = Matches::new(store, part, target, rigid)?;
    Ok(matches.advance(store)? && matches.advance(store)?)
}

/// The instance of `part` under some substitution that maps it into the target.
fn image(store: &mut Store, part: &Clause, target: &Target, rigid: &Substitution) -> Result<Option<Clause>> {
    let mut matches = Matches::new(store, part, target, rigid)?;
    if !matches.advance(store)? {
        return Ok(None);
    }
    Ok(Some(part.with_literals(matches.bindings(store)?.apply(store, &part.literals())?)))
}

/// The literals of `part` that are in `image`. The others are hidden in the target.
fn keep_only(part: &Clause, image: &Clause, target: &mut Target) -> Clause {
    let image: FxHashSet<_> = image.placed_literals().collect();
    let (kept, dropped): (Vec<_>, Vec<_>) =
        part.placed_literals().partition(|literal| image.contains(literal));
    for (place, literal) in dropped {
        target.set_hidden(place, literal, true);
    }
    Clause::from_placed(kept)
}

/// The literals that hold a variable outside `rigid`, grouped by sharing such variables.
fn movable_groups(store: &Store, clause: &Clause, rigid: &Substitution) -> Result<Vec<Vec<(Place, TermId)>>> {
    let mut open = store.subterms_where(&clause.literals(), |term| !store.is_ground(term))?;
    open.sort_unstable();
    // A union-find forest over the subterms that hold a movable variable.
    let mut parents: FxHashMap<TermId, TermId> = FxHashMap::default();
    let root = |parents: &mut FxHashMap<TermId, TermId>, mut term: TermId| {
        while *parents.get(&term)? != term {
            let grandparent = parents[&parents[&term]];
            parents.insert(term, grandparent);
            term = grandparent;
        }
        Some(term)
    };
    for term in open {
        if store.is_var(term) && rigid.get(term).is_none() {
            parents.insert(term, term);
        }
        for &arg in store.args(term) {
            poll()?;
            if let Some(other) = root(&mut parents, arg) {
                parents.extend([(term, term), (other, term)]);
            }
        }
    }
    let (mut groups, mut numbers) = (Vec::new(), FxHashMap::default());
    for (place, literal) in clause.placed_literals() {
        poll()?;
        if let Some(root) = root(&mut parents, literal) {
            let number = *numbers.entry(root).or_insert(groups.len());
            groups.resize_with(numbers.len(), Vec::new);
            groups[number].push((place, literal));
        }
    }
    Ok(groups)
}
