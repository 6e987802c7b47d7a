//! Substitutions, one-way matching, and unification with the occurs check.
//!
//! A substitution remembers the order of its bindings, so that a search can [`Substitution::undo`] them to an
//! earlier [`Substitution::mark`].

use super::{Result, Rewrite, Store, Sym, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// Matching remembers the pairs that it has visited only in terms deeper than this, where shared subterms
/// could make it exponential.
const SHALLOW: u32 = 2;

type Pairs = SmallVec<[(TermId, TermId); 16]>;

/// Bindings made by [`Self::matches`] are read with [`Self::apply`]; those made by [`Self::unify`]
/// may refer to each other, and are read with [`Self::resolve`].
#[derive(Debug, Clone, Default)]
pub struct Substitution {
    values: FxHashMap<TermId, TermId>,
    trail: Vec<TermId>,
}

impl Substitution {
    pub fn get(&self, var: TermId) -> Option<TermId> {
        self.values.get(&var).copied()
    }

    /// `var` must be unbound.
    pub fn bind(&mut self, var: TermId, value: TermId) {
        self.values.insert(var, value);
        self.trail.push(var);
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for var in self.trail.drain(mark..) {
            self.values.remove(&var);
        }
    }

    /// Extends the bindings so that `pattern` becomes `target`, whose variables count as constants.
    /// Binds nothing when it cannot.
    pub fn matches(&mut self, store: &Store, pattern: TermId, target: TermId) -> Result<bool> {
        let mark = self.mark();
        let mut seen = FxHashSet::default();
        let mut pending: Pairs = smallvec![(pattern, target)];
        while let Some((pattern, target)) = pending.pop() {
            poll()?;
            let agrees = if store.is_ground(pattern) {
                pattern == target
            } else if let Some(value) = self.get(pattern) {
                value == target
            } else if store.is_var(pattern) {
                self.bind(pattern, target);
                true
            } else {
                let is_repeat = store.depth(pattern) > SHALLOW && !seen.insert((pattern, target));
                is_repeat || push_arguments(store, pattern, target, &mut pending)
            };
            if !agrees {
                self.undo(mark);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Extends the bindings to a most general unifier. Binds nothing when there is none.
    /// Of two variables, the left one is bound.
    pub fn unify(&mut self, store: &Store, left: TermId, right: TermId) -> Result<bool> {
        let mark = self.mark();
        let mut seen = FxHashSet::default();
        let mut pending: Pairs = smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            poll()?;
            let (left, right) = (self.dereference(left)?, self.dereference(right)?);
            let agrees = if left == right {
                true
            } else if store.is_var(left) {
                self.bind(left, right);
                true
            } else if store.is_var(right) {
                self.bind(right, left);
                true
            } else if store.is_ground(left) && store.is_ground(right) {
                false
            } else {
                // Every pair is remembered: until the occurs check, the bindings may hold a cycle.
                !seen.insert((left, right)) || push_arguments(store, left, right, &mut pending)
            };
            if !agrees {
                self.undo(mark);
                return Ok(false);
            }
        }
        if self.has_cycle_since(store, mark)? {
            self.undo(mark);
            return Ok(false);
        }
        Ok(true)
    }

    /// The most general unifier of two lists, pair by pair. It makes one occurs check for all the pairs, which keeps
    /// the time linear.
    pub fn unifier_of_lists(store: &mut Store, lefts: &[TermId], rights: &[TermId]) -> Result<Option<Self>> {
        let (left, right) = (store.compound(Sym::COMMA, lefts), store.compound(Sym::COMMA, rights));
        Self::unifier(store, left, right)
    }

    /// The most general unifier of two terms, if they have one.
    pub fn unifier(store: &Store, left: TermId, right: TermId) -> Result<Option<Self>> {
        let mut unifier = Self::default();
        Ok(unifier.unify(store, left, right)?.then_some(unifier))
    }

    /// Replaces each bound variable by its value, all at once.
    pub fn apply(&self, store: &mut Store, terms: &[TermId]) -> Result<Vec<TermId>> {
        store.rewrite_variables(terms, |_, var| Rewrite::Replace(self.get(var).unwrap_or(var)))
    }

    /// Replaces bound variables until none is left.
    pub fn resolve(&self, store: &mut Store, terms: &[TermId]) -> Result<Vec<TermId>> {
        store.rewrite_variables(terms, |_, var| self.get(var).map_or(Rewrite::Replace(var), Rewrite::Follow))
    }

    /// The end of a chain of bindings.
    pub fn dereference(&self, mut term: TermId) -> Result<TermId> {
        while let Some(value) = self.get(term) {
            poll()?;
            term = value;
        }
        Ok(term)
    }

    /// The occurs check: one depth-first search for a cycle through the bindings made since `mark`.
    fn has_cycle_since(&self, store: &Store, mark: usize) -> Result<bool> {
        let mut finished: FxHashMap<TermId, bool> = FxHashMap::default();
        let mut pending: Vec<(TermId, bool)> = self.trail[mark..].iter().map(|&var| (var, false)).collect();
        while let Some((term, leaving)) = pending.pop() {
            poll()?;
            if leaving {
                finished.insert(term, true);
            } else if let Some(&is_finished) = finished.get(&term) {
                if !is_finished {
                    return Ok(true);
                }
            } else if !store.is_ground(term) {
                finished.insert(term, false);
                pending.push((term, true));
                pending.extend(self.get(term).iter().chain(store.args(term)).map(|&next| (next, false)));
            }
        }
        Ok(false)
    }
}

/// Queues the pairs of arguments. False if the functors differ.
fn push_arguments(store: &Store, left: TermId, right: TermId, pending: &mut Pairs) -> bool {
    let same_functor = store.functor(left) == store.functor(right);
    if same_functor {
        pending.extend(store.argument_pairs(left, right).rev());
    }
    same_functor
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::testing::{show, term};

    fn unified(text: &str) -> Option<String> {
        let store = &mut Store::default();
        let both = term(store, text);
        let (left, right) = (store.args(both)[0], store.args(both)[1]);
        let mut unifier = Substitution::default();
        if !unifier.unify(store, left, right).unwrap() {
            assert_eq!(unifier.mark(), 0);
            return None;
        }
        let results = unifier.resolve(store, &[left, right]).unwrap();
        assert_eq!(results[0], results[1]);
        Some(show(store, results[0]))
    }

    #[test]
    fn unification_is_most_general() {
        assert_eq!(unified("u(p(X,f(X),Z),p(g(Y),W,Y))").as_deref(), Some("p(g(A),f(g(A)),A)"));
        assert_eq!(unified("u(p(a,X),p(X,b))"), None);
    }

    #[test]
    fn unification_makes_no_cycle() {
        assert_eq!(unified("u(X,f(X))"), None);
        assert_eq!(unified("u(p(X,Y,X),p(f(X),f(Y),Y))"), None);
    }

    #[test]
    fn matching_leaves_the_target_alone() {
        let store = &mut Store::default();
        let all = term(store, "u(p(X,Y),p(Y,f(X)),p(a,X))");
        let &[general, specific, other] = store.args(all) else { panic!() };
        let mut theta = Substitution::default();
        assert!(!theta.matches(store, other, general).unwrap());
        assert!(theta.matches(store, general, specific).unwrap());
        assert_eq!(theta.apply(store, &[general]).unwrap(), [specific]);
    }

    #[test]
    fn shared_subterms_are_visited_once() {
        let store = &mut Store::default();
        let (mut open, mut closed) = (store.fresh_var(), store.atom("a"));
        for _ in 0..100_000 {
            open = store.named("f", &[open, open]);
            closed = store.named("f", &[closed, closed]);
        }
        assert!(Substitution::default().matches(store, open, closed).unwrap());
        let mut unifier = Substitution::default();
        assert!(unifier.unify(store, open, closed).unwrap());
        assert_eq!(unifier.resolve(store, &[open]).unwrap(), [closed]);
    }
}
