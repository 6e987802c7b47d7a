//! Theories that are not pure Horn clauses. `prolog/ferrogol/operators/theory.pl` translates such a theory to clauses
//! with calls, and then proves those calls in a scratch module. `logic/theory.rs` explains calls.

use super::prolog::Prolog;
use crate::logic::{Calls, Clause, Functor, Host, Result, Rewrite, Store, Sym, Symbol, TermId, Theory, View};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// What the theory is wanted for. This decides which predicates Prolog proves, besides those that only Prolog can.
/// See `translate_theory/5`.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Model,
    Saturation,
    Instances,
}

thread_local! {
    /// Scratch modules that are no longer needed. A theory may be dropped by a cut or an exception, when Prolog
    /// cannot be called, so its module is freed when this thread next translates a theory.
    static UNUSED_MODULES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// `literals` are those of the examples that the operator will add to the theory.
pub fn translate(
    store: &mut Store,
    prolog: Prolog,
    source: TermId,
    literals: &[TermId],
    purpose: Purpose,
) -> Result<Theory> {
    for name in UNUSED_MODULES.take() {
        let module = store.atom(&name);
        prolog.translator(store, c"free_scratch_module", &[module], 0)?;
    }
    let purpose = store.atom(match purpose {
        Purpose::Model => "model",
        Purpose::Saturation => "saturation",
        Purpose::Instances => "instances",
    });
    let inputs = [source, store.list(literals)?, purpose];
    let outputs = prolog.translator(store, c"translate_theory", &inputs, 2)?;
    let module = store.expect_atom(outputs[0], "the scratch module")?.to_owned();
    let scratch = ScratchModule { prolog, module, originals: RefCell::default() };
    let &[clauses, calls, fixed] = store.args(outputs[1]) else {
        unreachable!("a translation has three parts")
    };
    let mut inputs = FxHashMap::default();
    for pair in store.expect_list(calls, "the calls")? {
        let (literal, count) = store.expect_infix(pair, Sym::MINUS, "a call")?;
        inputs.insert(store.predicate(literal), store.expect_natural(count, "a call's inputs")?);
    }
    let fixed =
        store.expect_list(fixed, "the predicates")?.into_iter().map(|atom| store.predicate(atom)).collect();
    Ok(Theory {
        clauses: Clause::theory_from_term(store, clauses)?,
        calls: Calls::new(inputs, fixed, scratch),
    })
}

/// The module in which Prolog proves a theory's calls.
struct ScratchModule {
    prolog: Prolog,
    module: String,
    /// Prolog sees each variable and Skolem constant as an atom. This maps those atoms back.
    originals: RefCell<FxHashMap<TermId, TermId>>,
}

impl ScratchModule {
    fn with_atoms_for_variables(&self, store: &mut Store, terms: &[TermId]) -> Result<Vec<TermId>> {
        store.rewrite(terms, |store, term| {
            if !store.is_var(term) && !matches!(store.as_symbol(term), Some(Symbol::Skolem(_))) {
                return Rewrite::Descend;
            }
            let atom = store.atom(&format!("$variable{}", term.index()));
            self.originals.borrow_mut().insert(atom, term);
            Rewrite::Replace(atom)
        })
    }
}

impl Host for ScratchModule {
    fn assume(&self, store: &mut Store, literals: &[TermId]) -> Result<()> {
        let facts = self.with_atoms_for_variables(store, literals)?;
        let inputs = [store.atom(&self.module), store.list(&facts)?];
        self.prolog.translator(store, c"assume_facts", &inputs, 0).map(drop)
    }

    fn answers(
        &self,
        store: &mut Store,
        call: Functor,
        rows: &[&[TermId]],
        terms: Option<&[TermId]>,
    ) -> Result<Option<Vec<TermId>>> {
        let rows = rows.iter().map(|row| store.list(row)).collect::<Result<Vec<_>>>()?;
        let terms = match terms {
            Some(terms) => store.list(terms)?,
            None => store.atom("unknown"),
        };
        let inputs = [store.atom(&self.module), store.constant(call.name), store.list(&rows)?, terms];
        let inputs = self.with_atoms_for_variables(store, &inputs)?;
        let answers = self.prolog.translator(store, c"call_answers", &inputs, 1)?[0];
        // An atom in place of a list means that Prolog needs the terms.
        if matches!(store.view(answers), View::Constant(sym) if sym != Sym::NIL) {
            return Ok(None);
        }
        let answers = store.replace(&[answers], &self.originals.borrow())?[0];
        store.expect_list(answers, "the answers").map(Some)
    }
}

impl Drop for ScratchModule {
    fn drop(&mut self) {
        // A thread that is ending has nowhere left to record it.
        _ = UNUSED_MODULES.try_with(|unused| unused.borrow_mut().push(std::mem::take(&mut self.module)));
    }
}
