//! The nth powers of a clause: what n − 1 resolutions with itself give.

use crate::logic::{
    Budget, Clause, Enumeration, Resolvents, Result, Store, VariantSet, are_variants, resolve,
};

/// Searches depth first, so that the first power does not wait for all those of lower degree.
pub struct Powers {
    clause: Clause,
    degree: usize,
    /// The answer, if the degree is 1 or the clause is linear. There is then no search.
    only_power: Option<Clause>,
    /// Entry `k` makes the powers of degree `k + 2` from one of the degree below.
    path: Vec<Resolvents>,
    /// Entry `k` holds the powers of degree `k + 2` that have been found.
    seen: Vec<VariantSet>,
    budget: Budget,
}

impl Powers {
    /// `degree` is at least 1.
    pub fn new(store: &mut Store, clause: Clause, degree: usize, mut budget: Budget) -> Result<Self> {
        let (mut only_power, mut path) = (None, Vec::new());
        if degree == 1 {
            only_power = Some(clause.clone());
        } else if is_linear(store, &clause) {
            only_power = linear_power(store, &clause, degree, &mut budget)?;
        } else {
            path.push(Resolvents::new(clause.clone(), clause.renamed(store)?));
        }
        Ok(Self { clause, degree, only_power, path, seen: Vec::new(), budget })
    }

    fn advance(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        while let Some(resolvents) = self.path.last_mut() {
            let Some(power) = resolvents.next(store)? else {
                self.path.pop();
                continue;
            };
            charge(store, &power, &mut self.budget)?;
            let level = self.path.len();
            self.seen.resize_with(self.seen.len().max(level), VariantSet::default);
            if !self.seen[level - 1].insert(store, &power)? {
                continue;
            }
            if level + 1 == self.degree {
                return Ok(Some(power));
            }
            self.path.push(Resolvents::new(power, self.clause.renamed(store)?));
        }
        Ok(self.only_power.take())
    }
}

impl Enumeration for Powers {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        self.budget.refill();
        self.advance(store)
    }

    fn is_done(&self) -> bool {
        self.only_power.is_none() && self.path.iter().all(Resolvents::is_done)
    }
}

/// Whether `wanted` is a power of `root`. All the powers that are tried are charged to `budget`.
pub fn is_power(
    store: &mut Store,
    root: &Clause,
    degree: usize,
    wanted: &Clause,
    budget: &mut Budget,
) -> Result<bool> {
    let mut powers = Powers::new(store, root.clone(), degree, budget.clone())?;
    let mut is_found = false;
    while !is_found && let Some(power) = powers.advance(store)? {
        is_found = are_variants(store, &power, wanted)?;
    }
    *budget = powers.budget;
    Ok(is_found)
}

/// Whether a clause is definite and has exactly one recursive literal.
pub fn is_linear(store: &Store, clause: &Clause) -> bool {
    clause.heads.len() == 1 && clause.recursive_literals(store).len() == 1
}

/// The one power of a linear clause, if it has any. Resolution of linear clauses is associative, so repeated
/// squaring gives it.
fn linear_power(
    store: &mut Store,
    clause: &Clause,
    degree: usize,
    budget: &mut Budget,
) -> Result<Option<Clause>> {
    let mut power = clause.clone();
    for bit in (0..degree.ilog2()).rev() {
        let square = power.clone();
        for factor in [Some(&square), (degree >> bit & 1 == 1).then_some(clause)].into_iter().flatten() {
            charge(store, factor, budget)?;
            let (literal, callee) = (power.recursive_literals(store)[0], factor.renamed(store)?);
            let Some(product) = resolve(store, &power, literal, &callee, 0)? else { return Ok(None) };
            power = product;
        }
    }
    Ok(Some(power))
}

/// Charges `budget` in proportion to the size of a clause that is about to be resolved or compared.
pub fn charge(store: &Store, clause: &Clause, budget: &mut Budget) -> Result<()> {
    const STEPS_PER_TERM: usize = 56;
    budget.spend(STEPS_PER_TERM * store.subterms(&clause.literals())?.len())
}
