//! Variables that a search uses again after it backtracks, so that the store does not grow with every step.

use super::{Store, TermId};

#[derive(Default)]
pub struct VariablePool(Vec<TermId>);

impl VariablePool {
    /// The next variable for a branch of the search that has `used` so many, and counts it there.
    pub fn take(&mut self, store: &mut Store, used: &mut usize) -> TermId {
        if *used == self.0.len() {
            self.0.push(store.fresh_var());
        }
        *used += 1;
        self.0[*used - 1]
    }
}
