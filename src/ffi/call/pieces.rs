//! Prolog's own forms of terms and functors, for predicates that assemble their answers piece by piece.

use super::Call;
use crate::ffi::host::{FunctorHandle, Term};
use crate::logic::{Functor, Result, TermId};

impl Call<'_> {
    /// A copy of `value` over new variables.
    pub fn write_fresh(&mut self, value: TermId) -> Result<Term> {
        self.state.bridge.write(value, &mut Default::default())
    }

    pub fn host_functor(&mut self, functor: Functor) -> Result<FunctorHandle> {
        self.state.bridge.functor_of(functor.name, functor.arity as usize)
    }
}
