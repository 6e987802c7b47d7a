//! Reads the theory of an operator. A list of pure Horn clauses is used as it is, and anything else is translated.

mod prolog;
mod translation;

pub use translation::Purpose;

use crate::logic::{Calls, Clause, Error, Result, Store, TermId, Theory, poll};
use prolog::Prolog;
use rustc_hash::FxHashSet;
use translation::translate;

/// Reads a list of clauses or `module(M)` as a theory. `examples` are the clauses that the operator will add to it.
pub fn read_theory(
    store: &mut Store,
    source: TermId,
    examples: &[&Clause],
    purpose: Purpose,
) -> Result<Theory> {
    let mut literals: Vec<TermId> = examples.iter().flat_map(|example| example.literals()).collect();
    literals.retain(|&literal| !store.is_syntax(literal) && store.indicator(literal) != ("=", 2));
    let prolog = Prolog::default();
    if module_of(store, source).is_none() {
        match Clause::theory_from_term(store, source) {
            Ok(clauses) if purpose != Purpose::Instances && is_pure(store, &prolog, &clauses, &literals)? => {
                return Ok(Theory { clauses, calls: Calls::default() });
            }
            // A variable is allowed as a goal of a Prolog clause, but the theory must still be a proper list.
            Ok(_) | Err(Error::Instantiation { .. }) => _ = store.expect_list(source, "the theory")?,
            Err(error) => return Err(error),
        }
    }
    translate(store, prolog, source, &literals, purpose)
}

/// The clauses of a list or a module, as Prolog would load them. Those of a list keep their variables.
pub fn read_program(store: &mut Store, source: TermId) -> Result<Vec<Clause>> {
    let mut list = source;
    if let Some(module) = module_of(store, source) {
        list = Prolog::default().translator(store, c"module_clauses", &[module], 1)?[0];
    }
    store.expect_list(list, "the theory")?.into_iter().map(|term| read_program_clause(store, term)).collect()
}

/// Reads one clause of a Prolog program. A grammar rule is translated, and a module qualifier on the whole clause
/// is moved to each literal.
pub fn read_program_clause(store: &mut Store, mut term: TermId) -> Result<Clause> {
    let mut module = None;
    while store.indicator(term) == (":", 2) {
        (module, term) = (Some(store.args(term)[0]), store.args(term)[1]);
    }
    match store.indicator(term) {
        ("-->", 2) => term = Prolog::default().call(store, c"system", c"dcg_translate_rule", &[term], 1)?[0],
        ("=>", 2) => {
            let why = "this operator cannot keep the one-way matching of a `=>` rule";
            return Err(Error::domain("clause", term, why));
        }
        _ => {}
    }
    let clause = Clause::from_term(store, term)?;
    let Some(module) = module else { return Ok(clause) };
    let qualified = clause.literals().into_iter().map(|literal| store.named(":", &[module, literal]));
    Ok(clause.with_literals(qualified.collect()))
}

fn module_of(store: &Store, source: TermId) -> Option<TermId> {
    (store.indicator(source) == ("module", 1)).then(|| store.args(source)[0])
}

/// Whether the clauses have no control construct, and call no predicate that Prolog defines. A predicate such as
/// `succ/2` is the theory's own if the theory defines it, or if an example uses it and it is not a comparison.
fn is_pure(store: &mut Store, prolog: &Prolog, clauses: &[Clause], examples: &[TermId]) -> Result<bool> {
    let uses = examples.iter().filter(|&&literal| !store.is_comparison(literal));
    let mut accepted: FxHashSet<_> = uses.map(|&literal| store.predicate(literal)).collect();
    for &head in clauses.iter().flat_map(|clause| &clause.heads) {
        poll()?;
        if accepted.insert(store.predicate(head)) && store.is_syntax(head) {
            return Ok(false);
        }
    }
    for &literal in clauses.iter().flat_map(|clause| &clause.body) {
        poll()?;
        // Each other predicate is checked once.
        if !accepted.insert(store.predicate(literal)) {
            continue;
        }
        let arguments = [store.atom("system"), literal];
        let question = [store.named(":", &arguments), store.atom("visible")];
        if store.is_syntax(literal)
            || prolog.solve(store, c"system", c"predicate_property", &question, 0)?.is_some()
        {
            return Ok(false);
        }
    }
    Ok(true)
}
