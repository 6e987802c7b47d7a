//! Theories: Horn clauses, some of whose body literals the host proves.
//!
//! Arithmetic, negation and predicates with cuts have no place in a Horn clause, so the host replaces them by
//! *calls*. A call is a literal with a predicate of its own, whose leading arguments are inputs that earlier
//! literals bind. `prolog/ferrogol/operators/theory/rules.pl` makes them.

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

    /// The true instances of a call, for these rows of inputs. An argument that Prolog needs and nothing binds
    /// takes each of `terms`. `None` if there is such an argument and `terms` is `None`.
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

    /// As [`Host::answers`]. `terms` is called only if they are needed.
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
