//! Powers, roots, implication, models and bottom sets.

mod listing;
mod purity;

use super::generalise::clause_answers;
use crate::ffi::call::Call;
use crate::ffi::foreign::{Answers, Predicate, predicates};
use crate::generalise::{self, Descents, Implicants, Language, Powers, Roots};
use crate::logic::{Budget, Clause, Error, Options, Result, Store, Sym, TermId};
use crate::model::{self, Bounds, Hypotheses, Model, Restrictions, Terms};
use listing::unify_sorted;
use purity::{check_pure, refuse_control};

pub const TABLE: &[Predicate] = predicates! {
    Nondet "nth_power" "++-" => nth_power;
    Nondet "nth_power" "++-+" => nth_power;
    Nondet "nth_root" "+?-" => nth_root;
    Nondet "nth_root" "+?-+" => nth_root;
    Semidet "implies" "++" => implies;
    Semidet "implies" "+++" => implies;
    Nondet "implicant" "+-" => implicant;
    Nondet "implicant" "+-+" => implicant;
    Nondet "implicant" "++-+" => implicant_with_background;
    Semidet "herbrand_base" "+-" => herbrand_base;
    Semidet "herbrand_base" "+-+" => herbrand_base;
    Semidet "least_model" "+-" => least_model;
    Semidet "least_model" "+-+" => least_model;
    Semidet "bottom_set" "++-" => bottom_set;
    Semidet "bottom_set" "++-+" => bottom_set;
    Nondet "inverse_entailment" "++-" => inverse_entailment;
    Nondet "inverse_entailment" "++-+" => inverse_entailment;
    Nondet "$descent" "+++++-" => descent;
    Nondet "$consistent_hypothesis" "++++-+" => consistent_hypothesis;
};

/// A second or two of search.
const DEFAULT_STEPS: usize = 100_000_000;
const MODEL_OPTIONS: &[&str] = &["depth", "max_atoms"];

fn nth_power(call: &mut Call) -> Result<Answers> {
    let (clause, degree, options) = (plain_clause(call, 0)?, call.input(1), call.options(3, &["max_steps"])?);
    let store = call.store();
    let degree = positive(store, degree, "the degree")?;
    let budget = budget(store, &options, "the next power is still not found: raise the option max_steps(N)")?;
    Ok(clause_answers(Powers::new(store, clause, degree, budget)?, 2))
}

fn nth_root(call: &mut Call) -> Result<Answers> {
    let (clause, degree, options) = (plain_clause(call, 0)?, call.input(1), call.options(3, &["max_steps"])?);
    let store = call.store();
    let degree = (!store.is_var(degree)).then(|| positive(store, degree, "the degree")).transpose()?;
    let budget = budget(store, &options, "the next root is still not found: raise the option max_steps(N)")?;
    Ok(Answers::new(Roots::new(store, clause, degree, budget)?, |call, (degree, root)| {
        Ok(call.raw(1).unify_integer(degree as i64)? && call.unify_fresh_clause(2, &root)?)
    }))
}

fn implies(call: &mut Call) -> Result<bool> {
    let both = [call.clause_apart(0)?, call.clause_apart(1)?];
    both.iter().try_for_each(|clause| check_pure(call, &[], Some(clause)))?;
    let (options, store) = (call.options(2, &["depth", "max_steps"])?, call.store());
    let advice =
        "implication is still undecided: bound the proof with the option depth(D), or raise max_steps(N)";
    let (depth, mut budget) = (options.natural(store, "depth")?, budget(store, &options, advice)?);
    generalise::implies(store, &both[0], &both[1], depth, &mut budget)
}

fn implicant(call: &mut Call) -> Result<Answers> {
    let (clause, options) =
        (plain_clause(call, 0)?, call.options(2, &["min_power", "max_power", "max_steps"])?);
    implicants(call.store(), &[clause], &options, 1)
}

fn implicant_with_background(call: &mut Call) -> Result<Answers> {
    let (theory, example) = theory_and_example(call)?;
    let options = call.options(3, &["min_power", "max_power", "max_steps", "depth", "max_atoms"])?;
    let bounds = bounds(call.store(), &options)?;
    let explained = model::explained_clauses(call.store(), &theory, &example, bounds)?;
    implicants(call.store(), &explained, &options, 2)
}

fn implicants(store: &mut Store, of: &[Clause], options: &Options, output: usize) -> Result<Answers> {
    let power =
        |name| options.get(name).map(|value| positive(store, value, &format!("option {name}"))).transpose();
    let powers = (power("min_power")?.unwrap_or(1), power("max_power")?);
    let advice =
        "the next implicant is still not found: lower the option max_power(N), or raise max_steps(N)";
    let budget = budget(store, options, advice)?;
    Ok(clause_answers(Implicants::new(store, of, powers, budget)?, output))
}

fn herbrand_base(call: &mut Call) -> Result<bool> {
    let (theory, bounds) = bounded_theory(call)?;
    let base = Model::empty(call.store(), &theory, bounds)?.complement(call.store(), 1)?;
    unify_sorted(call, 1, base)
}

fn least_model(call: &mut Call) -> Result<bool> {
    let (theory, bounds) = bounded_theory(call)?;
    Model::least(call.store(), &theory, bounds)?
        .map_or(Ok(false), |model| unify_sorted(call, 1, model.into_extensions()))
}

fn bottom_set(call: &mut Call) -> Result<bool> {
    let ((theory, example), options) = (theory_and_example(call)?, call.options(3, MODEL_OPTIONS)?);
    let bounds = bounds(call.store(), &options)?;
    model::bottom_set(call.store(), &theory, &example, bounds)?
        .map_or(Ok(false), |bottom| call.unify_shared_clause(2, &bottom))
}

fn inverse_entailment(call: &mut Call) -> Result<Answers> {
    let ((theory, example), options) =
        (theory_and_example(call)?, call.options(3, &["max_body", "depth", "max_atoms"])?);
    let store = call.store();
    let (max_body, budget) = match options.natural(store, "max_body")? {
        Some(max_body) => (max_body, Budget::unlimited()),
        None => {
            (usize::MAX, Budget::new(DEFAULT_STEPS, "the hypotheses have no end: set the option max_body(N)"))
        }
    };
    let bounds = bounds(store, &options)?;
    Ok(hypotheses(Hypotheses::new(store, (&theory, &example), bounds, max_body, None, budget)?, 2))
}

/// `'$descent'(+Atom, +Degree, +Signature, +HeadRoom, +BodyRoom, -Clause)`, with `Template-Sort` pairs.
fn descent(call: &mut Call) -> Result<Answers> {
    let (example, [degree, signature, head_room, body_room]) =
        (call.clause(0)?, [1, 2, 3, 4].map(|at| call.input(at)));
    let (culprit, store) = (call.input(0), call.store());
    let &[atom] = &example.skolemised(store)?.0.literals()[..] else {
        return Err(Error::domain("fact", culprit, "the example must be one atom"));
    };
    let pairs = store.expect_list(signature, "the signature")?;
    let signature =
        pairs.iter().map(|&pair| store.expect_infix(pair, Sym::MINUS, "a symbol")).collect::<Result<_>>()?;
    let room = [
        store.expect_natural(head_room, "the head's size")?,
        store.expect_natural(body_room, "the body's size")?,
    ];
    let (degree, budget) =
        (positive(store, degree, "the degree")?, Budget::new(DEFAULT_STEPS, "the example is too large"));
    Ok(clause_answers(Descents::new(store, atom, degree, Language { signature, room }, budget)?, 5))
}

/// `'$consistent_hypothesis'(+Theory, +Example, +Negatives, +Heads, -Clause, +Options)`.
fn consistent_hypothesis(call: &mut Call) -> Result<Answers> {
    let ((theory, example), negatives, heads) = (theory_and_example(call)?, call.theory(2)?, call.theory(3)?);
    let (options, store) = (call.options(5, &["max_body", "max_size", "max_steps"])?, call.store());
    let limit = |name| options.natural(store, name).map(|limit| limit.unwrap_or(0));
    let (max_body, max_size, max_steps) = (limit("max_body")?, limit("max_size")?, limit("max_steps")?);
    let negatives = negatives.into_iter().flat_map(|clause| clause.heads).collect();
    let heads =
        heads.iter().flat_map(|clause| &clause.heads).filter_map(|&head| store.functor(head)).collect();
    let (bounds, restrictions) = (
        Bounds { terms: Terms::All, max_atoms: None },
        Restrictions { negatives, heads, max_size, max_steps },
    );
    Ok(hypotheses(
        Hypotheses::new(
            store,
            (&theory, &example),
            bounds,
            max_body,
            Some(restrictions),
            Budget::unlimited(),
        )?,
        4,
    ))
}

fn hypotheses(search: Option<Hypotheses>, output: usize) -> Answers {
    search.map_or_else(
        || clause_answers(Vec::new().into_iter(), output),
        |search| clause_answers(search, output),
    )
}

fn plain_clause(call: &mut Call, index: usize) -> Result<Clause> {
    let clause = call.clause(index)?;
    refuse_control(call.store(), &clause).map(|()| clause)
}

fn bounded_theory(call: &mut Call) -> Result<(Vec<Clause>, Bounds)> {
    let (theory, options) = (call.theory(0)?, call.options(2, MODEL_OPTIONS)?);
    check_pure(call, &theory, None)?;
    Ok((theory, bounds(call.store(), &options)?))
}

fn theory_and_example(call: &mut Call) -> Result<(Vec<Clause>, Clause)> {
    let (theory, example) = (call.theory(0)?, call.clause(1)?);
    check_pure(call, &theory, Some(&example))?;
    Ok((theory, example))
}

fn bounds(store: &Store, options: &Options) -> Result<Bounds> {
    let terms = options.natural(store, "depth")?.map_or(Terms::All, Terms::ToDepth);
    Ok(Bounds { terms, max_atoms: options.natural(store, "max_atoms")? })
}

fn budget(store: &Store, options: &Options, advice: &'static str) -> Result<Budget> {
    Ok(Budget::new(options.natural(store, "max_steps")?.unwrap_or(DEFAULT_STEPS), advice))
}

fn positive(store: &Store, term: TermId, role: &str) -> Result<usize> {
    match store.expect_natural(term, role) {
        Ok(0) | Err(Error::Domain { .. }) => Err(Error::domain("not_less_than_one", term, role.to_owned())),
        Ok(usize::MAX) => Err(Error::resource("representation", format!("{role} must fit in 64 bits"))),
        checked => checked,
    }
}
