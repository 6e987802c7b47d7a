//! The literals that can follow a body depend only on its head and its variables, so threads share them.

use super::bias::{Types, Variables};
use crate::learn::constraints::Literal;
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError, RwLock};

/// A cache with this many literals starts again.
const MAX_LITERALS: usize = 4_000_000;

#[derive(Default)]
struct Entries<T> {
    by_variables: FxHashMap<(u32, Types, Variables), Option<Arc<T>>>,
    literals: usize,
}

#[derive(Default)]
pub struct LiteralCache<T>(RwLock<Entries<T>>);

impl<T: Default> LiteralCache<T> {
    /// What `make` gives for a body with variables of these `types`, of which it has bound `bound`.
    pub fn get(
        &self,
        head: &Literal,
        types: &Types,
        bound: Variables,
        count_literals: impl Fn(&T) -> usize,
        make: impl FnOnce() -> Option<T>,
    ) -> Option<Arc<T>> {
        let key = (head.predicate, types.clone(), bound);
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).by_variables.get(&key) {
            return known.clone();
        }
        let made = make().map(Arc::new);
        let entries = &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        if entries.literals > MAX_LITERALS {
            *entries = Entries::default();
        }
        entries.literals += made.as_deref().map_or(0, count_literals);
        entries.by_variables.insert(key, made.clone());
        made
    }
}
