//! Traversals. Each visits a shared subterm once, with its stack on the heap.

use super::{Result, Store, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};

/// What [`Store::rewrite`] does with one subterm.
pub enum Rewrite {
    /// Put this term in its place.
    Replace(TermId),
    /// Put the rewritten form of this other term in its place.
    Follow(TermId),
    /// Keep its functor and rewrite its arguments.
    Descend,
}

impl Store {
    /// The distinct subterms of `roots` that `enter` accepts, each before its arguments, left to right.
    pub fn subterms_where(&self, roots: &[TermId], enter: impl Fn(TermId) -> bool) -> Result<Vec<TermId>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<TermId> = roots.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            poll()?;
            if enter(term) && seen.insert(term) {
                found.push(term);
                pending.extend(self.args(term).iter().rev());
            }
        }
        Ok(found)
    }

    /// The distinct subterms of `roots`, the roots included, in order of first occurrence.
    pub fn subterms(&self, roots: &[TermId]) -> Result<Vec<TermId>> {
        self.subterms_where(roots, |_| true)
    }

    /// The variables of `roots`, in order of first occurrence.
    pub fn variables(&self, roots: &[TermId]) -> Result<Vec<TermId>> {
        let mut found = self.subterms_where(roots, |term| !self.is_ground(term))?;
        found.retain(|&term| self.is_var(term));
        Ok(found)
    }

    /// Rewrites `roots` from the top down. `step` is asked once for each distinct subterm that is reached.
    pub fn rewrite(
        &mut self,
        roots: &[TermId],
        mut step: impl FnMut(&mut Store, TermId) -> Rewrite,
    ) -> Result<Vec<TermId>> {
        enum Task {
            Visit(TermId),
            Assemble(TermId),
            Remember(TermId),
        }
        let mut done: FxHashMap<TermId, TermId> = FxHashMap::default();
        let mut results = Vec::with_capacity(roots.len());
        let mut tasks: Vec<Task> = roots.iter().rev().map(|&root| Task::Visit(root)).collect();
        while let Some(task) = tasks.pop() {
            poll()?;
            match task {
                Task::Visit(term) => match done.get(&term) {
                    Some(&result) => results.push(result),
                    None => {
                        tasks.push(Task::Remember(term));
                        match step(self, term) {
                            Rewrite::Replace(result) => results.push(result),
                            Rewrite::Follow(other) => tasks.push(Task::Visit(other)),
                            Rewrite::Descend => {
                                tasks.push(Task::Assemble(term));
                                tasks.extend(self.args(term).iter().rev().map(|&arg| Task::Visit(arg)));
                            }
                        }
                    }
                },
                Task::Assemble(term) => {
                    let first = results.len() - self.args(term).len();
                    let result =
                        self.functor(term).map_or(term, |functor| self.build(functor, &results[first..]));
                    results.truncate(first);
                    results.push(result);
                }
                Task::Remember(term) => {
                    done.insert(term, results[results.len() - 1]);
                }
            }
        }
        Ok(results)
    }

    /// Rewrites only the variables of `roots`.
    pub fn rewrite_variables(
        &mut self,
        roots: &[TermId],
        mut step: impl FnMut(&mut Store, TermId) -> Rewrite,
    ) -> Result<Vec<TermId>> {
        self.rewrite(roots, |store, term| match (store.is_ground(term), store.is_var(term)) {
            (true, _) => Rewrite::Replace(term),
            (_, true) => step(store, term),
            _ => Rewrite::Descend,
        })
    }

    /// A copy of `roots` over new variables.
    pub fn renamed(&mut self, roots: &[TermId]) -> Result<Vec<TermId>> {
        self.rewrite_variables(roots, |store, _| Rewrite::Replace(store.fresh_var()))
    }
}
