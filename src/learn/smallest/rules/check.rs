//! Runs rules on all the examples, with the join engine.

use super::skeleton::components;
use crate::learn::constraints::{Clause, Literal};
use crate::learn::smallest::bias::{Variables, places_of, variables_of};
use crate::learn::smallest::misses::Misses;
use crate::learn::smallest::task::{Example, Task};
use crate::learn::smallest::template::Values;
use crate::learn::{Bits, Host};
use crate::logic::{Result, Store, TermId, poll};
use crate::model::{Goal, Join, NO_ROW, Registers, Sink, Source};
use smallvec::smallvec;
use std::ops::ControlFlow;

pub enum Checked {
    /// The positives of a rule that covers no negative.
    Consistent(Bits),
    CoversNegative(usize),
}

impl Sink for Misses {
    fn found(&mut self, _: &[TermId]) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn missing(&mut self, relation: usize, registers: &[TermId], places: &[u32]) {
        self.key(relation, registers, places);
    }
}

/// Gives the verdict on each clause, and the work done.
pub fn check(task: &mut Task, host: &mut dyn Host, clauses: &[&Clause]) -> Result<(Vec<Checked>, usize)> {
    let mut plans = Vec::with_capacity(clauses.len());
    for clause in clauses {
        let variables =
            clause.body.iter().fold(variables_of(&clause.head), |set, literal| set | variables_of(literal));
        let (count, head) =
            ((Variables::BITS - variables.leading_zeros()) as usize, variables_of(&clause.head));
        let parts = components(&clause.body, head)
            .into_iter()
            .map(|part| plan(task, host.store(), &part, head, count));
        plans.push((parts.collect::<Result<Vec<Join>>>()?, count));
    }
    let verdicts = task.run_jobs(host, clauses.len(), |worker, number| {
        let (task, (joins, count)) = (worker.task, &plans[number]);
        let (mut values, mut cursors): (Values, _) = (smallvec![TermId::NONE; *count], Vec::new());
        let mut covers = |example: Example| -> Result<bool> {
            poll()?;
            let mut holds = worker.bind_head(&clauses[number].head, example, &mut values);
            for join in joins {
                holds = holds
                    && join.run(
                        &task.answers.background.relations,
                        &mut values,
                        &mut cursors,
                        worker.misses,
                    )?;
            }
            Ok(holds)
        };
        for (tried, &negative) in task.negatives.iter().enumerate() {
            if covers(negative)? {
                return Ok((Checked::CoversNegative(tried), tried));
            }
        }
        let mut positives = Bits::of(task.positives.len(), []);
        for (number, &positive) in task.positives.iter().enumerate() {
            if covers(positive)? {
                positives.insert(number);
            }
        }
        Ok((Checked::Consistent(positives), task.positives.len() + task.negatives.len()))
    })?;
    let work = verdicts.iter().map(|(_, examples)| 200 + 4 * examples).sum();
    Ok((verdicts.into_iter().map(|(verdict, _)| verdict).collect(), work))
}

fn plan(
    task: &mut Task,
    store: &mut Store,
    body: &[Literal],
    head: Variables,
    variables: usize,
) -> Result<Join> {
    let (mut goals, mut known) = (Vec::new(), head);
    for literal in body {
        let places = places_of(literal, known);
        let plan = task.answers.make_plan(store, literal.predicate, places)?;
        let mut registers: Registers = smallvec![0; literal.variables.len()];
        for (&column, &variable) in plan.columns.iter().zip(&literal.variables) {
            registers[usize::from(column)] = u32::from(variable);
        }
        let source = if plan.is_computed {
            Source::Table { relation: plan.relation, inputs: places.count_ones() as usize }
        } else {
            Source::Rows { relation: plan.relation, rows: 0..NO_ROW }
        };
        goals.push(Goal { source, registers });
        known |= variables_of(literal);
    }
    let is_given = Vec::from_iter((0..variables).map(|variable| head >> variable & 1 == 1));
    Join::plan(&goals, &is_given, &[], &mut task.answers.background.relations)
}
