//! The cheapest selection of rules that may cover negatives, by branch and bound.
//!
//! A negative costs the same whether one chosen rule covers it or several, so a rule has no cost of its own.
//! But a selection can assign each positive that it covers to one of its rules. If a negative's cost is shared
//! out among the positives, and a positive pays its shares of the negatives of its own rule, then no negative is
//! paid for more than once. That is a facility location problem, whose Lagrangian relaxation is the bound.

use super::prices::ROUNDING;
use super::set_cover::Solution;
use crate::learn::Bits;
use crate::logic::{Result, poll_now};
use rustc_hash::FxHashMap;

/// There is a share for each pair of a positive and a negative. With more pairs, or more rules, no bound is tried.
const MAX_SHARES: usize = 1 << 20;
const MAX_RULES: usize = 8000;
const ROOT_STEPS: usize = 300;
const NODE_STEPS: usize = 20;
/// A step that does not improve the bound shortens the next by this factor.
const DECAY: f64 = 0.97;
/// In a full step, a share that the relaxation pays grows by this many times itself, and this part of the cost.
const GROWTH: (f64, f64) = (10.0, 0.02);

#[derive(Clone)]
pub struct Choice {
    pub positives: Bits,
    pub negatives: Bits,
    pub size: usize,
}

pub struct ExactSelection {
    pub choices: Vec<Choice>,
    pub positives: usize,
    pub negatives: usize,
    pub error_cost: usize,
    pub max_rules: usize,
    /// Only a selection that costs less is of interest.
    pub below: usize,
    pub budget: usize,
}

/// The multipliers: a price for each positive, and for each negative a row with each positive's share of it.
#[derive(Clone)]
struct Multipliers {
    prices: Vec<f64>,
    shares: Vec<f64>,
}

struct Solver {
    /// Examples that the same rules cover are one example here, with their costs added up.
    problem: ExactSelection,
    positive_costs: Vec<usize>,
    negative_costs: Vec<usize>,
    chosen: Vec<usize>,
    solution: Solution,
}

/// A rule at a node: its size, and the examples of it that no chosen rule covers.
struct Candidate {
    number: usize,
    size: f64,
    positives: Vec<usize>,
    negatives: Vec<usize>,
}

impl ExactSelection {
    /// `None` if the problem is too large to try.
    pub fn solve(mut self) -> Result<Option<Solution>> {
        if self.choices.len() > MAX_RULES {
            return Ok(None);
        }
        let kept = self.undominated()?;
        let (positives, positive_costs) = self.merge(&kept, self.positives, |choice| &choice.positives);
        let (negatives, negative_costs) = self.merge(&kept, self.negatives, |choice| &choice.negatives);
        (self.positives, self.negatives) = (positive_costs.len(), negative_costs.len());
        if self.positives * self.negatives > MAX_SHARES {
            return Ok(None);
        }
        let merged = positives.into_iter().zip(negatives).zip(&kept);
        self.choices = merged
            .map(|((positives, negatives), &old)| Choice {
                positives,
                negatives,
                size: self.choices[old].size,
            })
            .collect();
        let (open, paid) = (Bits::of(self.positives, 0..self.positives), Bits::of(self.negatives, []));
        let mut solver = Solver {
            problem: self,
            positive_costs,
            negative_costs,
            chosen: Vec::new(),
            solution: Solution::default(),
        };
        let multipliers = solver.first_multipliers();
        solver.search(&open, &paid, Vec::from_iter(0..kept.len()), 0, multipliers)?;
        solver.solution.chosen.iter_mut().flatten().for_each(|rule| *rule = kept[*rule]);
        Ok(Some(solver.solution))
    }

    /// Drops each rule that another can replace at no cost in any selection.
    fn undominated(&self) -> Result<Vec<usize>> {
        let mut is_kept = vec![true; self.choices.len()];
        for (number, rule) in self.choices.iter().enumerate() {
            poll_now()?;
            let replaces = |other: &Choice| {
                let errors = rule.positives.difference_count(&other.positives)
                    + other.negatives.difference_count(&rule.negatives);
                other.size + errors * self.error_cost <= rule.size
            };
            let mut others =
                self.choices.iter().enumerate().filter(|(other, choice)| {
                    *other != number && is_kept[*other] && choice.size <= rule.size
                });
            is_kept[number] = !others.any(|(_, other)| replaces(other));
        }
        Ok((0..is_kept.len()).filter(|&number| is_kept[number]).collect())
    }

    /// Each rule's merged examples on one side, and the cost of each merged example.
    fn merge(
        &self,
        rules: &[usize],
        count: usize,
        side: impl Fn(&Choice) -> &Bits,
    ) -> (Vec<Bits>, Vec<usize>) {
        let (mut numbers, mut firsts, mut costs) = (FxHashMap::default(), Vec::new(), Vec::new());
        for example in 0..count {
            let covering = Bits::of(
                rules.len(),
                (0..rules.len()).filter(|&rule| side(&self.choices[rules[rule]]).contains(example)),
            );
            let number = *numbers.entry(covering).or_insert(firsts.len());
            if number == firsts.len() {
                firsts.push(example);
                costs.push(0);
            }
            costs[number] += self.error_cost;
        }
        let merged = |&rule: &usize| {
            Bits::of(
                firsts.len(),
                (0..firsts.len()).filter(|&number| side(&self.choices[rule]).contains(firsts[number])),
            )
        };
        (rules.iter().map(merged).collect(), costs)
    }
}

impl Solver {
    /// A negative is at first shared among the positives whose rules nearly always cover it.
    fn first_multipliers(&self) -> Multipliers {
        let ExactSelection { choices, positives, negatives, .. } = &self.problem;
        let (mut shares, mut rules) = (vec![0.0; positives * negatives], vec![0.0; *positives]);
        for choice in choices {
            for positive in choice.positives.members() {
                rules[positive] += 1.0;
                choice
                    .negatives
                    .members()
                    .for_each(|negative| shares[negative * positives + positive] += 1.0);
            }
        }
        for (row, &cost) in shares.chunks_mut((*positives).max(1)).zip(&self.negative_costs) {
            row.iter_mut()
                .zip(&rules)
                .for_each(|(share, &rules): (&mut f64, _)| *share = (*share / f64::max(rules, 1.0)).powi(4));
            scale_to(row, cost as f64);
        }
        Multipliers { prices: self.positive_costs.iter().map(|&cost| cost as f64 / 2.0).collect(), shares }
    }

    /// `cost` is that of the chosen rules and of the `paid` negatives.
    fn search(
        &mut self,
        open: &Bits,
        paid: &Bits,
        mut numbers: Vec<usize>,
        cost: usize,
        mut multipliers: Multipliers,
    ) -> Result<()> {
        let missed: usize = open.members().map(|positive| self.positive_costs[positive]).sum();
        if cost + missed < self.problem.below {
            (self.problem.below, self.solution.chosen) = (cost + missed, Some(self.chosen.clone()));
        }
        let mut steps = if self.chosen.is_empty() { ROOT_STEPS } else { NODE_STEPS };
        while self.chosen.len() < self.problem.max_rules && !self.solution.is_cut {
            let candidates =
                Vec::from_iter(numbers.iter().filter_map(|&number| self.candidate(number, open, paid)));
            let Some(room) = self.problem.below.checked_sub(cost).filter(|_| !candidates.is_empty()) else {
                break;
            };
            let (bound, values, uses) =
                self.bound(&candidates, open, &mut multipliers, room as f64, steps)?;
            let is_hopeless = |bound: f64| bound > room as f64 - 1.0 + ROUNDING;
            let hopeful = Vec::from_iter(
                (0..candidates.len()).filter(|&rule| !is_hopeless(bound + values[rule].max(0.0))),
            );
            let Some(&next) = hopeful.iter().max_by(|&&left, &&right| {
                (uses[left], -values[left])
                    .partial_cmp(&(uses[right], -values[right]))
                    .unwrap_or(left.cmp(&right))
            }) else {
                break;
            };
            numbers =
                hopeful.iter().filter(|&&rule| rule != next).map(|&rule| candidates[rule].number).collect();
            let (Candidate { number, negatives, .. }, mut now_paid) = (&candidates[next], paid.clone());
            let choice = &self.problem.choices[*number];
            let added =
                choice.size + negatives.iter().map(|&negative| self.negative_costs[negative]).sum::<usize>();
            let still_open = open.difference(&choice.positives);
            now_paid.union_with(&choice.negatives);
            self.chosen.push(*number);
            self.search(&still_open, &now_paid, numbers.clone(), cost + added, multipliers.clone())?;
            self.chosen.pop();
            self.solution.is_cut |= self.solution.work > self.problem.budget;
            steps = NODE_STEPS;
        }
        Ok(())
    }

    /// `None` if the rule's new positives are not worth its literals.
    fn candidate(&self, number: usize, open: &Bits, paid: &Bits) -> Option<Candidate> {
        let choice = &self.problem.choices[number];
        let positives = Vec::from_iter(choice.positives.intersection(open).members());
        (positives.iter().map(|&positive| self.positive_costs[positive]).sum::<usize>() > choice.size).then(
            || Candidate {
                number,
                size: choice.size as f64,
                positives,
                negatives: choice.negatives.difference(paid).members().collect(),
            },
        )
    }

    /// Improves the multipliers by subgradient steps. Gives the best bound, what choosing each rule would add
    /// to it, and how much the relaxations used each rule.
    fn bound(
        &mut self,
        rules: &[Candidate],
        open: &Bits,
        best: &mut Multipliers,
        room: f64,
        steps: usize,
    ) -> Result<(f64, Vec<f64>, Vec<f64>)> {
        let (width, mut trial) = (self.problem.positives, best.clone());
        let (mut best_bound, mut best_values, mut uses) = (f64::MIN, Vec::new(), vec![0.0; rules.len()]);
        let open = Vec::from_iter(open.members());
        // A share is of no use to a positive that is already covered.
        for (row, &cost) in trial.shares.chunks_mut(width).zip(&self.negative_costs) {
            let mut next = open.iter().peekable();
            row.iter_mut()
                .enumerate()
                .filter(|(positive, _)| next.next_if_eq(&positive).is_none())
                .for_each(|(_, share)| *share = 0.0);
            scale_to(row, cost as f64);
        }
        let (mut paying, mut slopes, mut rate) = (vec![0.0; width], vec![0.0; width], 1.0);
        for step in 0..steps {
            poll_now()?;
            let (mut values, mut assigned) = (Vec::with_capacity(rules.len()), Vec::new());
            for (number, rule) in rules.iter().enumerate() {
                paying.fill(0.0);
                for &negative in &rule.negatives {
                    paying
                        .iter_mut()
                        .zip(&trial.shares[negative * width..])
                        .for_each(|(sum, share)| *sum += share);
                }
                let gain = |&positive: &usize| (trial.prices[positive] - paying[positive]).max(0.0);
                let value = rule.size - rule.positives.iter().map(gain).sum::<f64>();
                if value < 0.0 {
                    assigned.push((
                        rule,
                        Vec::from_iter(
                            rule.positives.iter().copied().filter(|positive| gain(positive) > 0.0),
                        ),
                    ));
                    uses[number] += 1.0 + step as f64;
                }
                values.push(value);
                self.solution.work += 8 + (1 + rule.negatives.len()) * width / 32;
            }
            let bound = open.iter().map(|&positive| trial.prices[positive]).sum::<f64>()
                + values.iter().map(|value| value.min(0.0)).sum::<f64>();
            if bound > best_bound {
                (best_bound, best_values) = (bound, values);
                best.clone_from(&trial);
            } else {
                rate *= DECAY;
            }
            if best_bound > room - 1.0 + ROUNDING {
                break;
            }
            open.iter().for_each(|&positive| slopes[positive] = 1.0);
            assigned
                .iter()
                .flat_map(|(_, positives)| positives)
                .for_each(|&positive| slopes[positive] -= 1.0);
            let cost = |positive: usize| self.positive_costs[positive] as f64;
            let can_move = |&&positive: &&usize| {
                if slopes[positive] > 0.0 {
                    trial.prices[positive] < cost(positive)
                } else {
                    trial.prices[positive] > 0.0
                }
            };
            let norm: f64 = open
                .iter()
                .filter(can_move)
                .map(|&positive| slopes[positive] * slopes[positive] * cost(positive))
                .sum();
            let length = rate * (room - bound) / norm.max(self.problem.error_cost as f64);
            for &positive in &open {
                trial.prices[positive] = (trial.prices[positive]
                    + length * slopes[positive] * cost(positive))
                .clamp(0.0, cost(positive));
            }
            for (rule, positives) in &assigned {
                for &negative in &rule.negatives {
                    let (row, cost) = (
                        &mut trial.shares[negative * width..][..width],
                        self.negative_costs[negative] as f64,
                    );
                    positives.iter().for_each(|&positive| {
                        row[positive] += length.min(1.0) * (GROWTH.0 * row[positive] + GROWTH.1 * cost)
                    });
                }
            }
            trial
                .shares
                .chunks_mut(width)
                .zip(&self.negative_costs)
                .for_each(|(row, &cost)| scale_to(row, cost as f64));
            self.solution.work += trial.shares.len() / 16;
        }
        Ok((best_bound, best_values, uses))
    }
}

fn scale_to(row: &mut [f64], total: f64) {
    let sum: f64 = row.iter().sum();
    if sum > 0.0 {
        row.iter_mut().for_each(|share| *share *= total / sum);
    }
}
