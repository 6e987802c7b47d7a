//! Listing and rewriting the subterms of terms. Each function visits a shared subterm once, and none recurses.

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
    /// The distinct subterms of `roots` that `enter` accepts, in preorder. It does not look inside those that are
    /// refused.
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

    /// The distinct terms that are arguments of `literals`, at any depth.
    pub fn terms_of(&self, literals: &[TermId]) -> Result<Vec<TermId>> {
        let arguments: Vec<_> = literals.iter().flat_map(|&literal| self.args(literal)).copied().collect();
        self.subterms(&arguments)
    }

    /// The distinct subterms of `roots` that are not ground, each after its arguments.
    pub fn nonground_subterms(&self, roots: &[TermId]) -> Result<Vec<TermId>> {
        let mut found = self.subterms_where(roots, |term| !self.is_ground(term))?;
        found.sort_unstable();
        Ok(found)
    }

    pub fn variable_set(&self, roots: &[TermId]) -> Result<FxHashSet<TermId>> {
        self.variables(roots).map(FxHashSet::from_iter)
    }

    pub fn are_ground(&self, terms: &[TermId]) -> bool {
        terms.iter().all(|&term| self.is_ground(term))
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
            /// Build the term from its rewritten arguments, which are the last results.
            Assemble(TermId),
            /// Record the last result as the rewritten form of the term.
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

    /// Replaces each outermost subterm that is a key of `replacements`.
    pub fn replace(
        &mut self,
        roots: &[TermId],
        replacements: &FxHashMap<TermId, TermId>,
    ) -> Result<Vec<TermId>> {
        if replacements.is_empty() {
            return Ok(roots.to_vec());
        }
        self.rewrite(roots, |_, term| {
            replacements.get(&term).map_or(Rewrite::Descend, |&new| Rewrite::Replace(new))
        })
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
