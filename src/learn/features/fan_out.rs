//! Estimates the work of proving a body, from the bottom clause that it was cut from.
//!
//! A literal's _fan-out_ is its number of answers. In a dense graph, a body with a few literals of high fan-out can take
//! longer to prove than all other features together, so the pool leaves it out. The estimate uses only the seed. If it
//! used what happens to be cached, the theory would change from run to run.

use crate::learn::pattern::{Literal, Pattern, Shape};
use crate::logic::{Result, poll};
use crate::model::Registers;
use rustc_hash::FxHashMap;

/// A literal's shape, and the variables at its bound places.
type Call = (Shape, Registers);

/// How many literals of one bottom clause answer each call. The outer key has a bit for each bound place.
#[derive(Default)]
pub struct FanOuts(FxHashMap<u64, FxHashMap<Call, u32>>);

fn call(literal: &Literal, bound: u64) -> Call {
    let places = literal.variables.iter().zip(0..64);
    (
        literal.shape,
        places.filter(|(_, place)| bound >> place & 1 == 1).map(|(&variable, _)| variable).collect(),
    )
}

impl FanOuts {
    /// How many answers each literal of `body` has for the seed, when those before it are bound.
    pub fn of(&mut self, pattern: &Pattern, body: &[u32]) -> Result<Vec<u32>> {
        let (mut known, mut answers) = (pattern.head.variables.to_vec(), Vec::new());
        for literal in body.iter().map(|&number| &pattern.literals[number as usize]) {
            if literal.variables.iter().all(|variable| known.contains(variable)) {
                answers.push(1);
                continue;
            }
            let places = literal.variables.iter().zip(0..64);
            let bound = places.map(|(variable, place)| u64::from(known.contains(variable)) << place).sum();
            let counts = self.0.entry(bound).or_default();
            if counts.is_empty() {
                for other in &pattern.literals {
                    poll()?;
                    *counts.entry(call(other, bound)).or_default() += 1;
                }
            }
            answers.push(counts.get(&call(literal, bound)).copied().unwrap_or(1));
            known.extend(&literal.variables);
        }
        Ok(answers)
    }
}
