//! Refuses literals whose meaning in Prolog is not the one that a pure clause gives them.

use crate::ffi::call::Call;
use crate::ffi::host;
use crate::logic::{Clause, Error, Result, Store, TermId, poll};
use rustc_hash::FxHashSet;

const CONTROL: &[(&str, usize)] = &[
    ("\\+", 1),
    ("not", 1),
    ("!", 0),
    (";", 2),
    ("|", 2),
    ("->", 2),
    ("*->", 2),
    (":", 2),
    (":-", 2),
    ("-->", 2),
    ("call", 1),
];

const COMPARISONS: &[&str] = &[
    "=", "\\=", "==", "\\==", "<", ">", "=<", ">=", "=:=", "=\\=", "@<", "@>", "@=<", "@>=", "=..", "is",
    "dif",
];

pub fn refuse_control(store: &Store, clause: &Clause) -> Result<()> {
    for &literal in clause.heads.iter().chain(&clause.body) {
        poll()?;
        if CONTROL.contains(&indicator(store, literal)) {
            return Err(impure(literal, "a pure clause has no negation, cut or other control construct"));
        }
    }
    Ok(())
}

/// A theory may define a predicate that has the name of a built-in, such as `succ/2`. So may the example,
/// by using it, unless it is a comparison.
pub fn check_pure(call: &mut Call, theory: &[Clause], example: Option<&Clause>) -> Result<()> {
    let store = call.store();
    theory.iter().chain(example).try_for_each(|clause| refuse_control(store, clause))?;
    let is_comparison = |store: &Store, literal| matches!(indicator(store, literal), (name, 2) if COMPARISONS.contains(&name));
    let assumed = example.map_or_else(Vec::new, Clause::literals);
    let plain = assumed.iter().filter(|&&literal| !is_comparison(store, literal));
    let mut known: FxHashSet<_> = theory
        .iter()
        .flat_map(|clause| &clause.heads)
        .chain(plain)
        .map(|&literal| store.functor(literal))
        .collect();
    for &literal in theory.iter().flat_map(|clause| &clause.body).chain(&assumed) {
        poll()?;
        let store = call.store();
        if known.insert(store.functor(literal))
            && (is_comparison(store, literal) || is_built_in(call, literal)?)
        {
            return Err(impure(literal, "a pure clause calls no built-in predicate"));
        }
    }
    Ok(())
}

fn is_built_in(call: &mut Call, literal: TermId) -> Result<bool> {
    let store = call.store();
    let Some(predicate) = store.functor(literal) else { return Ok(false) };
    let parts = [store.constant(predicate.name), store.integer(predicate.arity.into())];
    let qualified = [store.atom("system"), store.named("/", &parts)];
    let indicator = store.named(":", &qualified);
    host::in_frame(
        || host::call_once(c"system", c"current_predicate", &[call.write_fresh(indicator)?]),
        |_| false,
    )
}

fn indicator(store: &Store, literal: TermId) -> (&str, usize) {
    (
        store.functor(literal).and_then(|predicate| store.text(predicate.name)).unwrap_or(""),
        store.args(literal).len(),
    )
}

fn impure(literal: TermId, why: &'static str) -> Error {
    Error::domain("pure_literal", literal, why)
}
