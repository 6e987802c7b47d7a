//! A cache of the literals that can be added to a body, which all threads share.
//!
//! Those literals depend only on the head, the types of the body's variables and which of them are bound.
//! Very many bodies agree in all three.

use super::bias::{Types, Variables};
use crate::learn::constraints::Literal;
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError, RwLock};

/// The cache is emptied when it holds more literals than this.
const MAX_LITERALS: usize = 4_000_000;

#[derive(Default)]
struct Entries<T> {
    by_variables: FxHashMap<(u32, Types, Variables), Option<Arc<T>>>,
    literals: usize,
}

#[derive(Default)]
pub struct LiteralCache<T>(RwLock<Entries<T>>);

impl<T: Default> LiteralCache<T> {
    /// The entry for a body with variables of these `types`, of which it has bound `bound`. If there is none
    /// yet, `make` makes it, or gives `None` if there are too many literals.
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
