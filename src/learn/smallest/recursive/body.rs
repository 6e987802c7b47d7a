//! Runs the literals of a body that the background answers.

use crate::learn::constraints::Clause;
use crate::learn::smallest::task::{Worker, with_answer};
use crate::learn::smallest::template::Values;
use crate::logic::{Result, TermId, poll};

/// Runs a body from `position` on, and calls `stop` wherever it comes to a learned predicate, to the end, or
/// to a literal whose answers had to be requested. The last argument of `stop` tells whether it is such a
/// literal. The run ends, and gives false, once `stop` gives false.
///
/// If `compared` is set, each value that comes to a comparison is added to it.
pub fn run_background(
    worker: &mut Worker,
    clause: &Clause,
    position: usize,
    variables: Values,
    compared: &mut Option<Vec<TermId>>,
    stop: &mut impl FnMut(&mut Worker, usize, Values, bool) -> bool,
) -> Result<bool> {
    poll()?;
    let task = worker.task;
    let Some(literal) =
        clause.body.get(position).filter(|literal| task.bias.signature(literal).learned.is_none())
    else {
        return Ok(stop(worker, position, variables, false));
    };
    if let Some(compared) = compared.as_mut().filter(|_| task.bias.signature(literal).comparison.is_some()) {
        compared.extend(
            Some(variables[usize::from(literal.variables[0])]).filter(|&value| value != TermId::NONE),
        );
    }
    let Some(rows) = worker.answers_to(literal, &variables) else {
        return Ok(stop(worker, position, variables, true));
    };
    for next in rows.filter_map(|row| with_answer(literal, &variables, row)) {
        if !run_background(worker, clause, position + 1, next, compared, stop)? {
            return Ok(false);
        }
    }
    Ok(true)
}
