//! Runs rules that were found on a sample of the examples on all of them.

use super::literals::Literals;
use super::prefix::{Prefix, components};
use super::substitutions::Substitutions;
use crate::learn::Bits;
use crate::learn::constraints::Clause;
use crate::learn::smallest::bias::variables_of;
use crate::learn::smallest::task::{Example, Worker};
use crate::logic::Result;

pub enum Checked {
    /// The positives of a rule that covers no negative.
    Consistent(Bits),
    /// The first negative that a rule covers.
    CoversNegative(usize),
}

/// Gives the verdict on a rule, and the work done. `None` if a plan had to be requested.
pub fn check(worker: &mut Worker, literals: &Literals, clause: &Clause) -> Result<Option<(Checked, usize)>> {
    // Each component is run by itself, as if all its literals were generators.
    let (task, bodies) = (worker.task, components(&clause.body, variables_of(&clause.head)));
    let mut parts = Vec::from_iter(bodies.into_iter().map(|body| Clause { head: clause.head.clone(), body }));
    parts.extend(clause.body.is_empty().then(|| clause.clone()));
    let prefixes = Vec::from_iter(parts.iter().filter_map(|part| Prefix::new(task, part)));
    let joins = prefixes.iter().map(|prefix| Substitutions::new(worker, literals, prefix, usize::MAX));
    let Some(mut joins) = joins.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let mut covers = |example: Example| {
        joins
            .iter_mut()
            .try_fold(true, |holds, join| if holds { join.covers(worker, example) } else { Ok(false) })
    };
    let work = |examples: usize| 200 + 4 * examples;
    for (number, &negative) in task.negatives.iter().enumerate() {
        if covers(negative)? {
            return Ok(Some((Checked::CoversNegative(number), work(number))));
        }
    }
    let mut positives = Bits::of(task.positives.len(), []);
    for (number, &positive) in task.positives.iter().enumerate() {
        if covers(positive)? {
            positives.insert(number);
        }
    }
    Ok(Some((Checked::Consistent(positives), work(task.positives.len() + task.negatives.len()))))
}
