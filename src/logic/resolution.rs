//! Binary resolution. The two clauses must share no variable.

use super::{Clause, Enumeration, Result, Store, Substitution, VariantSet, poll};

/// Resolves `caller.body[literal]` with `callee.heads[head]`. The callee's body takes the literal's place.
pub fn resolve(
    store: &mut Store,
    caller: &Clause,
    literal: usize,
    callee: &Clause,
    head: usize,
) -> Result<Option<Clause>> {
    let Some(unifier) = Substitution::unifier(store, callee.heads[head], caller.body[literal])? else {
        return Ok(None);
    };
    let both = Clause {
        heads: [&caller.heads, &callee.heads[..head], &callee.heads[head + 1..]].concat(),
        body: [&caller.body[..literal], &callee.body, &caller.body[literal + 1..]].concat(),
    };
    Ok(Some(both.with_literals(unifier.resolve(store, &both.literals())?)))
}

/// The binary resolvents of two clauses, in both directions, no two of them variants.
pub struct Resolvents {
    clauses: [Clause; 2],
    /// The next pair to try: which clause gives the body literal, that literal, and the other clause's head.
    pair: (usize, usize, usize),
    seen: VariantSet,
}

impl Resolvents {
    pub fn new(first: Clause, second: Clause) -> Self {
        Self { clauses: [first, second], pair: (0, 0, 0), seen: VariantSet::default() }
    }

    /// Moves on until the pair's literals unify. False if no pair is left. It also runs after each answer, so that
    /// the last answer leaves no choice point.
    fn seek(&mut self, store: &Store) -> Result<bool> {
        while let (side @ 0..2, literal, head) = self.pair {
            poll()?;
            self.pair = match (self.clauses[side].body.get(literal), self.clauses[1 - side].heads.get(head)) {
                (None, _) => (side + 1, 0, 0),
                (_, None) => (side, literal + 1, 0),
                (Some(&goal), Some(&head)) if Substitution::default().unify(store, head, goal)? => {
                    return Ok(true);
                }
                _ => (side, literal, head + 1),
            };
        }
        Ok(false)
    }
}

impl Enumeration for Resolvents {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        while self.seek(store)? {
            let (side, literal, head) = self.pair;
            self.pair.2 += 1;
            if let Some(resolvent) =
                resolve(store, &self.clauses[side], literal, &self.clauses[1 - side], head)?
                && self.seen.insert(store, &resolvent)?
            {
                self.seek(store)?;
                return Ok(Some(resolvent));
            }
        }
        Ok(None)
    }

    fn is_done(&self) -> bool {
        self.pair.0 == 2
    }
}
