//! What a thread lacked. Threads only read, so the calling thread gets it for them between rounds.

use crate::logic::{Functor, TermId};
use crate::model::Key;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Misses {
    /// Signatures, each with its bound places.
    pub plans: FxHashSet<(u32, u32)>,
    /// Tables, each with the inputs of a call.
    pub keys: FxHashSet<(usize, Key)>,
    /// Terms that the store does not hold.
    pub terms: FxHashSet<(Functor, Key)>,
    /// Grows with every miss, even a repeated one, so that a caller can tell whether its own work had any.
    pub count: usize,
}

impl Misses {
    #[cold]
    pub fn key(&mut self, relation: usize, values: &[TermId], key: &[u32]) {
        self.count += 1;
        self.keys.insert((relation, key.iter().map(|&place| values[place as usize]).collect()));
    }

    pub fn term<T>(&mut self, functor: Functor, arguments: &[TermId]) -> Option<T> {
        self.count += 1;
        self.terms.insert((functor, arguments.into()));
        None
    }

    pub fn merge(&mut self, other: Self) {
        self.plans.extend(other.plans);
        self.keys.extend(other.keys);
        self.terms.extend(other.terms);
    }
}
