//! The cheapest weighted set cover, by branch and bound.
//!
//! A node branches on the uncovered element that the fewest sets have: one child for each of those sets, and
//! one that leaves the element uncovered. [`lagrangian_bound`] prunes the nodes.

use super::lower_bound::{Set, is_hopeless, lagrangian_bound, raise_evenly};
use crate::learn::Bits;
use crate::logic::Result;

/// The search is recursive, and gives up below this depth.
const MAX_DEPTH: usize = 2000;

/// The elements are the numbers below `elements`. The search stops when its work passes `budget`.
pub struct SetCover<'a> {
    /// Each with its cost.
    pub sets: Vec<(&'a Bits, usize)>,
    pub elements: usize,
    /// What it costs to leave an element uncovered.
    pub miss_cost: usize,
    pub max_sets: usize,
    /// Only a cover that costs less is of interest.
    pub below: usize,
    pub budget: usize,
}

#[derive(Default)]
pub struct Solution {
    /// The sets of the cheapest cover that was found and accepted.
    pub chosen: Option<Vec<usize>>,
    /// The search stopped early, so there may be a cheaper cover.
    pub is_unfinished: bool,
    pub work: usize,
}

struct Solver<'a> {
    problem: SetCover<'a>,
    accepts: &'a dyn Fn(&[usize]) -> bool,
    chosen: Vec<usize>,
    solution: Solution,
}

impl<'a> SetCover<'a> {
    /// Finds the cheapest cover for which `accepts` holds. That is certain only if it accepts every cover.
    pub fn solve(self, accepts: &'a dyn Fn(&[usize]) -> bool) -> Result<Solution> {
        let (open, candidates) =
            (Bits::of(self.elements, 0..self.elements), Vec::from_iter(0..self.sets.len()));
        let mut solver = Solver { problem: self, accepts, chosen: Vec::new(), solution: Solution::default() };
        solver.search(open, candidates, 0, None, 0)?;
        Ok(solver.solution)
    }
}

impl Solver<'_> {
    /// Covers the `open` elements with `candidates`, after `cost` has been spent.
    fn search(
        &mut self,
        mut open: Bits,
        mut candidates: Vec<usize>,
        mut cost: usize,
        weights: Option<&[f64]>,
        depth: usize,
    ) -> Result<()> {
        let SetCover { sets: all, miss_cost, max_sets, elements: count, .. } = &self.problem;
        let (miss_cost, sets_left, count) = (*miss_cost, max_sets - self.chosen.len(), *count);
        let saving = |&set: &usize| all[set].0.intersection_count(&open) * miss_cost;
        // Pruning: a set that saves no more than it costs can be left out of any cover.
        candidates.retain(|set| sets_left > 0 && saving(set) > all[*set].1);
        let restricted = |&set: &usize| Set {
            elements: all[set].0.intersection(&open).members().map(|element| element as u32).collect(),
            cost: all[set].1 as f64,
        };
        let sets: Vec<Set> = candidates.iter().map(restricted).collect();
        let mut choices = vec![0; count];
        sets.iter().flat_map(|set| &set.elements).for_each(|&element| choices[element as usize] += 1);
        for element in open.clone().members().filter(|&element| choices[element] == 0) {
            open.remove(element);
            cost += miss_cost;
        }
        let elements = Vec::from_iter(open.members().map(|element| element as u32));
        if cost + miss_cost * unreachable(&sets, elements.len(), sets_left) >= self.problem.below {
            return Ok(());
        }
        let Some(&hardest) = elements.iter().min_by_key(|&&element| choices[element as usize]) else {
            self.offer(cost);
            return Ok(());
        };
        let steps = if weights.is_some() { 12 } else { 60 };
        self.solution.work +=
            50 + steps * (count + sets.iter().map(|set| set.elements.len()).sum::<usize>()) / 8;
        if self.solution.work > self.problem.budget || depth >= MAX_DEPTH {
            self.solution.is_unfinished = true;
        }
        let mut weights = match weights {
            Some(weights) => weights.to_vec(),
            None => {
                let mut weights = vec![0.0; count];
                raise_evenly(&sets, &mut weights, miss_cost as f64).map(|()| weights)?
            }
        };
        let room = (self.problem.below - cost) as f64;
        let bound =
            cost as f64 + lagrangian_bound(&sets, &elements, &mut weights, miss_cost as f64, room, steps)?;
        // Pruning: a cover that has a set costs at least the bound plus that set's reduced cost, if that is
        // positive.
        let mut ranked = Vec::from_iter(sets.iter().map(|set| set.reduced_cost(&weights)).zip(candidates));
        ranked.retain(|&(reduced, _)| !is_hopeless(bound + reduced.max(0.0), self.problem.below as f64));
        ranked.sort_by(|left, right| left.0.total_cmp(&right.0));
        let mut others = Vec::from_iter(ranked.iter().map(|&(_, set)| set));
        for (reduced, set) in ranked {
            let (covered, set_cost) = self.problem.sets[set];
            if !covered.contains(hardest as usize)
                || is_hopeless(bound + reduced.max(0.0), self.problem.below as f64)
            {
                continue;
            }
            others.retain(|&other| other != set);
            if depth < MAX_DEPTH {
                self.chosen.push(set);
                self.search(
                    open.difference(covered),
                    others.clone(),
                    cost + set_cost,
                    Some(&weights),
                    depth + 1,
                )?;
                self.chosen.pop();
            }
            // The first descent is always finished, so that even a small budget gives a cover.
            if self.solution.is_unfinished {
                return Ok(());
            }
        }
        if cost + miss_cost < self.problem.below
            && !is_hopeless(bound, self.problem.below as f64)
            && depth < MAX_DEPTH
        {
            others.retain(|&set| !self.problem.sets[set].0.contains(hardest as usize));
            self.search(open, others, cost, Some(&weights), depth + 1)?;
        }
        Ok(())
    }

    fn offer(&mut self, cost: usize) {
        if (self.accepts)(&self.chosen) {
            (self.problem.below, self.solution.chosen) = (cost, Some(self.chosen.clone()));
        }
    }
}

/// How many elements even the largest `most` sets must leave uncovered.
fn unreachable(sets: &[Set], elements: usize, most: usize) -> usize {
    if most >= sets.len() {
        return 0;
    }
    let mut sizes = Vec::from_iter(sets.iter().map(|set| set.elements.len()));
    sizes.sort_unstable_by_key(|&size| std::cmp::Reverse(size));
    elements.saturating_sub(sizes[..most].iter().sum())
}
