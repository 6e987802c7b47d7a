//! Finds the rows of a table whose classes are probably wrong, so that Duce need not fit them.
//!
//! A decision list is learned by covering. Each of its rules is grown from a row until it covers no other
//! class, and is then pruned for as long as a pessimistic estimate of its precision rises. A row is noise if
//! the first rule that covers it gives another class.

use super::bits::{SparseBits, poll_for};
use super::growth::most_informative;
use super::rule::{Rule, Symbol};
use crate::logic::{Result, poll};
use std::collections::VecDeque;

/// Each rule of the list is the best of those grown from this many rows.
const SEEDS_PER_RULE: usize = 32;

struct Covering {
    /// By symbol, the rows that have it in their head or body.
    rows_with: Vec<SparseBits>,
    uncovered: SparseBits,
}

/// The positions of the noisy rows, ascending. A row that occurs several times counts each time.
pub fn noisy_rows(rows: &[Rule], symbols: usize) -> Result<Vec<usize>> {
    let mut covering =
        Covering { rows_with: vec![SparseBits::default(); symbols], uncovered: (0..rows.len()).collect() };
    for (position, row) in rows.iter().enumerate() {
        poll()?;
        row.body
            .iter()
            .chain([&row.head])
            .for_each(|&symbol| covering.rows_with[symbol as usize].insert(position));
    }
    // Neighbouring rows tend to be alike, so they are put far apart.
    let mut seeds = Vec::from_iter(0..rows.len());
    seeds.sort_unstable_by_key(|position| position.reverse_bits());
    let (mut seeds, mut noise) = (VecDeque::from(seeds), SparseBits::default());
    loop {
        let mut best: Option<(f64, Rule)> = None;
        for &seed in seeds.iter().take(SEEDS_PER_RULE) {
            let (score, rule) = covering.prune(covering.grow(&rows[seed])?)?;
            if best.as_ref().is_none_or(|(highest, _)| score > *highest) {
                best = Some((score, rule));
            }
        }
        let Some((_, rule)) = best else { return Ok(noise.iter().collect()) };
        let covered = covering.covered(&rule.body);
        noise = noise.or(&covered.without(covering.rows(rule.head)));
        covering.uncovered = covering.uncovered.without(&covered);
        seeds.rotate_left(SEEDS_PER_RULE.min(seeds.len()));
        seeds.retain(|&seed| !covered.contains(seed));
    }
}

impl Covering {
    fn rows(&self, symbol: Symbol) -> &SparseBits {
        &self.rows_with[symbol as usize]
    }

    fn covered(&self, body: &[Symbol]) -> SparseBits {
        SparseBits::intersection(
            body.iter().map(|&symbol| self.rows(symbol)).chain([&self.uncovered]),
            &self.uncovered,
        )
    }

    fn grow(&self, seed: &Rule) -> Result<Rule> {
        let class = self.rows(seed.head);
        let (mut right, mut wrong, mut body) =
            (self.uncovered.and(class), self.uncovered.without(class), Vec::new());
        let rows = |symbol| self.rows(symbol);
        while let Some(symbol) = most_informative(&seed.body, &right, rows, &wrong, rows)? {
            body.push(symbol);
            (right, wrong) = (right.and(rows(symbol)), wrong.and(rows(symbol)));
        }
        Ok(Rule::new(seed.head, body))
    }

    /// Drops one symbol after another, and gives the best rule on the way with its score.
    fn prune(&self, mut rule: Rule) -> Result<(f64, Rule)> {
        let mut best = (self.score(&rule), rule.clone());
        loop {
            poll_for(rule.size() * rule.size() * self.uncovered.words())?;
            let shorter =
                rule.body.iter().map(|&symbol| Rule { head: rule.head, body: rule.remainder(&[symbol]) });
            let scored = shorter.map(|shorter| (self.score(&shorter), shorter));
            let Some(next) = scored.max_by(|left, right| left.0.total_cmp(&right.0)) else { return Ok(best) };
            rule = next.1.clone();
            if next.0 >= best.0 {
                best = next;
            }
        }
    }

    /// The lower end of Wilson's interval for the rule's precision. The interval is wider for a longer rule,
    /// since that was chosen from more candidates.
    fn score(&self, rule: &Rule) -> f64 {
        let covered = self.covered(&rule.body);
        let (all, right) = (covered.count() as f64, covered.count_and(self.rows(rule.head)) as f64);
        let z_squared = rule.size() as f64 * (self.rows_with.len() as f64).ln();
        let spread = (z_squared * (right * (all - right) / all + z_squared / 4.0)).sqrt();
        (right + z_squared / 2.0 - spread) / (all + z_squared)
    }
}
