//! One step down a lattice from a clause that comes as terms, for users' own searches.

use super::lattice::Lattice;
use super::modes::Language;
use crate::learn::pattern::{Body, Pattern, Shape, Shapes};
use crate::logic::{
    Clause, Enumeration, Error, Matches, Result, Store, Substitution, Target, TermId, VariantSet, poll,
};
use crate::model::Key;
use rustc_hash::{FxHashMap, FxHashSet};

/// A clause may stand in a bottom clause in many ways, and each is tried.
const MAX_STEPS: usize = 100_000_000;

/// The clauses that add one literal of `bottom` to `clause`, no two of them variants.
pub fn refinements(
    store: &mut Store,
    shapes: &mut Shapes,
    language: &Language,
    bottom: &Clause,
    clause: &Clause,
) -> Result<Vec<Clause>> {
    let [head] = bottom.heads[..] else {
        return Err(Error::domain("definite_clause", bottom.to_term(store)?, "a bottom clause has one head"));
    };
    if clause.literals().is_empty() {
        return Ok(vec![Clause::new(vec![head], Vec::new())]);
    }
    let lattice = Lattice::of_clause(store, shapes, language, head, &bottom.body)?;
    let Pattern { literals, .. } = &*lattice.pattern;
    let (bottom_variables, own_variables) =
        (store.variables(&bottom.literals())?, store.variables(&clause.literals())?);
    let numbers: FxHashMap<TermId, u32> = bottom.body.iter().copied().zip(0..).collect();
    let spare: Vec<TermId> = bottom_variables.iter().map(|_| store.fresh_var()).collect();
    let (mut additions, mut seen): (Vec<(Shape, Key)>, _) = (Vec::new(), FxHashSet::default());
    let (mut embeddings, mut steps, mut embedded) =
        (Matches::new(store, clause, &Target::of(store, bottom)?, &Substitution::default())?, 0, false);
    while let Some(embedding) = embeddings.next(store)? {
        steps += literals.len() + 100;
        if steps > MAX_STEPS {
            return Err(Error::resource(
                "refinement",
                "the clause stands in the bottom clause in too many ways",
            ));
        }
        let image = |&own: &TermId| Some((embedding.get(own).filter(|&value| store.is_var(value))?, own));
        let inverse: FxHashMap<TermId, TermId> = own_variables.iter().filter_map(image).collect();
        if inverse.len() < own_variables.len() || clause.heads.is_empty() {
            continue;
        }
        embedded = true;
        let body: Body =
            embedding.apply(store, &clause.body)?.iter().map(|literal| numbers[literal]).collect();
        for (literal, number) in literals.iter().zip(0..) {
            poll()?;
            if !body.contains(&number) && lattice.can_follow(&body, number) {
                let value = |(&variable, &new): (&u32, &TermId)| {
                    *inverse.get(&bottom_variables[variable as usize]).unwrap_or(&new)
                };
                let addition =
                    (literal.shape, literal.variables.iter().zip(&spare).map(value).collect::<Key>());
                if seen.insert(addition.clone()) {
                    additions.push(addition);
                }
            }
        }
    }
    if !embedded {
        let why = "it is not the bottom clause's head with some of its literals";
        return Err(Error::domain("clause_of_the_lattice", clause.to_term(store)?, why));
    }
    let (mut variants, mut refined) = (VariantSet::default(), Vec::new());
    for (shape, values) in additions {
        let mut longer = clause.clone();
        longer.body.push(shapes.instance(store, shape, &values)?);
        if variants.insert(store, &longer)? {
            refined.push(longer);
        }
    }
    Ok(refined)
}
