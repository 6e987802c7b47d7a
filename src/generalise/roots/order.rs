//! Gives a root the order of literals that its power has, so that it runs if the power does.

use crate::logic::{Clause, Matches, Result, Store, Substitution, Target, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

/// The outermost copy of the root is in the power, except for the recursive literals that were resolved on.
/// Each literal takes the place of its copy, and a resolved one that of the recursive literal that replaced it.
pub fn as_in_power(store: &mut Store, root: Clause, power: &Clause) -> Result<Clause> {
    let recursive: FxHashSet<TermId> =
        root.recursive_literals(store).into_iter().map(|at| root.body[at]).collect();
    let mut others = root.clone();
    others.body.retain(|literal| !recursive.contains(literal));
    let mut matches = Matches::new(store, &others, &Target::of(store, power)?, &Substitution::default())?;
    if root.body.len() < 2 || !matches.advance(store)? {
        return root.in_likely_order(store);
    }
    let copies = matches.bindings(store)?.apply(store, &root.body)?;
    let positions: FxHashMap<TermId, usize> = power.body.iter().copied().zip(0..).collect();
    let mut replacements = power.recursive_literals(store);
    replacements.retain(|&position| !copies.contains(&power.body[position]));
    let place = |copy| positions.get(copy).or(replacements.first()).copied().unwrap_or(usize::MAX);
    let mut placed: Vec<(usize, TermId)> = copies.iter().map(place).zip(root.body).collect();
    placed.sort_by_key(|&(place, _)| place);
    let body = placed.into_iter().map(|(_, literal)| literal).collect();
    Clause { heads: root.heads, body }.without_left_recursion(store)
}
