//! The literals that a root could have, given what their copy in one row must be.
//!
//! Suppose that the copy must be `q(f(x))`, and that in this row the root's variable `A` is `f(x)` and `B` is `x`.
//! Then the literal is `q(f(B))` or `q(A)`. Literals are built from the top down, with a *hole* for each subterm that
//! is still to be chosen. A hole takes the symbol that the copy has there, or else a variable whose value fits.

use super::copies::Copies;
use crate::logic::{Budget, Functor, Result, Store, Substitution, TermId};

/// Gives the most specific literals first.
pub struct Preimages {
    row: usize,
    /// The target is a copy that is matched already, and not a literal of the given clause. The new copy merges with
    /// it in the power, so the two must be identical.
    merges: bool,
    /// The values of the holes. They are kept out of the match, because the next literal uses the same holes.
    filled: Substitution,
    choices: Vec<Choice>,
}

/// The choice of a value for one hole.
struct Choice {
    /// The marks to return to, in the match and in `filled`.
    marks: (usize, usize),
    /// The open holes, each with the term that its copy must be. The last one is being chosen.
    open: Vec<(TermId, TermId)>,
    holes_used: usize,
    variables_used: usize,
    /// The symbol to try first, until it has been tried.
    symbol: Option<Functor>,
    /// The number of the variable to try next. The last to be tried is a new one.
    variable: usize,
}

impl Preimages {
    /// The literals whose copy in `row` is `target`, for a root that has `variables_used` variables so far.
    pub fn new(
        store: &mut Store,
        copies: &mut Copies,
        (target, merges): (TermId, bool),
        row: usize,
        variables_used: usize,
    ) -> Self {
        let mut holes_used = 0;
        let open = vec![(copies.holes.take(store, &mut holes_used), target)];
        // A whole literal cannot be a variable, so none is tried.
        let (marks, symbol, variable) = ((copies.bindings.mark(), 0), store.functor(target), usize::MAX);
        let choices = vec![Choice { marks, open, holes_used, variables_used, symbol, variable }];
        Self { row, merges, filled: Substitution::default(), choices }
    }

    /// The next literal, and how many variables the root has with it. The match of `copies` is extended to its copy.
    pub fn next(
        &mut self,
        store: &mut Store,
        copies: &mut Copies,
        budget: &mut Budget,
    ) -> Result<Option<(TermId, usize)>> {
        while let Some(choice) = self.choices.last_mut() {
            budget.spend(1)?;
            copies.bindings.undo(choice.marks.0);
            self.filled.undo(choice.marks.1);
            let (&(hole, target), others) = choice.open.split_last().expect("a choice has a hole");
            let (mut holes_used, mut variables_used) = (choice.holes_used, choice.variables_used);
            let value = if let Some(symbol) = choice.symbol.take() {
                let holes: Vec<_> =
                    (0..symbol.arity).map(|_| copies.holes.take(store, &mut holes_used)).collect();
                store.build(symbol, &holes)
            } else if choice.variable <= variables_used {
                let (variable, in_row) = copies.variable(store, choice.variable, self.row);
                choice.variable += 1;
                variables_used = variables_used.max(choice.variable);
                if !(if self.merges { in_row == target } else { copies.fit(store, in_row, target)? }) {
                    continue;
                }
                variable
            } else {
                self.choices.pop();
                continue;
            };
            budget.spend(8 + choice.open.len())?;
            self.filled.bind(hole, value);
            let open: Vec<_> =
                others.iter().copied().chain(store.argument_pairs(value, target).rev()).collect();
            let Some(&(_, next_target)) = open.last() else {
                let (literal, _) = self.choices[0].open[0];
                return Ok(Some((self.filled.resolve(store, &[literal])?[0], variables_used)));
            };
            let symbol = store.functor(next_target).filter(|_| !copies.given.skolems.contains(next_target));
            let marks = (copies.bindings.mark(), self.filled.mark());
            self.choices.push(Choice { marks, open, holes_used, variables_used, symbol, variable: 0 });
        }
        Ok(None)
    }
}
