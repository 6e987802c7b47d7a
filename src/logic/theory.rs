//! Theories: Horn clauses, some of whose body literals the host proves.
//!
//! Arithmetic, negation and predicates with cuts have no place in a Horn clause, so the host replaces them by
//! *calls*. In effect, `big(X) :- size(X, N), N > 9` becomes `big(X) :- size(X, N), c(N)`, where `c/1` is a call.
//! Its first arguments are *inputs*, which earlier literals must bind. An operator that needs the true instances of
//! `c(N)` asks the host about the values that `N` has. `prolog/ferrogol/operators/theory.pl` does the translation.

use super::{Clause, Functor, Result, Store, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Theory {
    pub clauses: Vec<Clause>,
    pub calls: Calls,
}

/// Proves calls. It treats variables and Skolem constants as new constants.
pub trait Host {
    /// Later calls take these literals as true, in place of any that were assumed before.
    fn assume(&self, store: &mut Store, literals: &[TermId]) -> Result<()>;

    /// The true instances of a call, for each of these rows of inputs. If Prolog needs an argument that nothing
    /// binds, it tries each of `terms` there. The result is `None` if it needs `terms` and they are not given.
    fn answers(
        &self,
        store: &mut Store,
        call: Functor,
        rows: &[&[TermId]],
        terms: Option<&[TermId]>,
    ) -> Result<Option<Vec<TermId>>>;
}

/// The calls of a theory. A pure theory has none.
#[derive(Clone, Default)]
pub struct Calls(Option<Rc<Table>>);

struct Table {
    inputs: FxHashMap<Functor, usize>,
    fixed: FxHashSet<Functor>,
    host: Box<dyn Host>,
}

impl Calls {
    /// `inputs` has each call's number of inputs, and `fixed` the predicates that calls depend on.
    pub fn new(
        inputs: FxHashMap<Functor, usize>,
        fixed: FxHashSet<Functor>,
        host: impl Host + 'static,
    ) -> Self {
        Self((!inputs.is_empty()).then(|| Rc::new(Table { inputs, fixed, host: Box::new(host) })))
    }

    /// The number of inputs, if `predicate` is a call.
    pub fn inputs(&self, predicate: Functor) -> Option<usize> {
        self.0.as_ref()?.inputs.get(&predicate).copied()
    }

    /// Whether a call depends on `predicate`. The host would not see a clause that was added to it.
    pub fn depend_on(&self, predicate: Functor) -> bool {
        self.0.as_ref().is_some_and(|table| table.fixed.contains(&predicate))
    }

    pub fn assume(&self, store: &mut Store, literals: &[TermId]) -> Result<()> {
        self.0.as_ref().map_or(Ok(()), |table| table.host.assume(store, literals))
    }

    /// As [`Host::answers`]. The terms may be many, so they are listed only if the host turns out to need them.
    pub fn answers(
        &self,
        store: &mut Store,
        call: Functor,
        rows: &[&[TermId]],
        terms: impl FnOnce(&mut Store) -> Result<Vec<TermId>>,
    ) -> Result<Vec<TermId>> {
        let Some(table) = &self.0 else { return Ok(Vec::new()) };
        if let Some(answers) = table.host.answers(store, call, rows, None)? {
            return Ok(answers);
        }
        let terms = terms(store)?;
        Ok(table.host.answers(store, call, rows, Some(&terms))?.unwrap_or_default())
    }
}
