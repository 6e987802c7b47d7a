//! Beam search for the features of a pool that together make the most useful clause.

use super::pool::Pool;
use crate::learn::bits::{Bits, SparseWords};
use crate::learn::coverage::{Examples, Side};
use crate::learn::workers;
use crate::logic::{Result, poll};
use rustc_hash::FxHashSet;

/// Features are shared among threads in runs of this many.
const RUN: usize = 128;

/// A clause gains one for each positive that it covers, and loses these for each negative, feature and literal.
#[derive(Clone, Copy)]
pub struct Prices {
    pub negative: f64,
    pub feature: f64,
    pub literal: f64,
}

#[derive(Clone)]
pub struct Conjunction {
    /// The first stands for the head.
    pub features: Vec<usize>,
    pub gain: f64,
    /// The price of its features and literals.
    cost: f64,
    /// How many positives and negatives it covers, and then which ones.
    counts: [usize; 2],
    cover: [SparseWords; 2],
}

/// A conjunction of the beam, by number, with one more feature.
#[derive(Clone, Copy)]
struct Step {
    parent: usize,
    feature: usize,
    gain: f64,
    /// How many more positives it covers than chance would give, relative to the spread that chance has.
    significance: f64,
}

pub struct Beam<'a> {
    pub pool: &'a Pool,
    pub examples: &'a Examples,
    /// The examples that the other rules do not cover. Only these count.
    pub uncovered: &'a Bits,
    pub prices: Prices,
    pub width: usize,
    pub threads: usize,
}

fn count(words: &SparseWords, set: &Bits) -> usize {
    words.iter().map(|&(index, word)| (word & set.0[index]).count_ones() as usize).sum()
}

impl Beam<'_> {
    /// The best conjunction found from each head, from `start`, and from `start` less any one feature.
    pub fn search(&self, start: &[usize]) -> Result<Option<Conjunction>> {
        let heads = self.pool.features.iter().enumerate().filter(|(number, feature)| feature.head == *number);
        let mut beam: Vec<Conjunction> = heads.map(|(head, _)| self.conjunction(&[head])).collect();
        if !start.is_empty() {
            beam.push(self.conjunction(start));
            beam.extend(
                (1..start.len())
                    .map(|place| self.conjunction(&[&start[..place], &start[place + 1..]].concat())),
            );
        }
        let share = |counts: [usize; 2]| counts[0] as f64 / (counts[0] + counts[1]).max(1) as f64;
        let prior =
            share([Side::Positive, Side::Negative].map(|side| self.examples.count(self.uncovered, side)));
        let (mut best, mut seen) = (None::<Conjunction>, FxHashSet::default());
        while !beam.is_empty() {
            for conjunction in beam.iter().filter(|conjunction| conjunction.counts[0] > 1) {
                if best.as_ref().is_none_or(|best| conjunction.gain > best.gain) {
                    best = Some(conjunction.clone());
                }
            }
            let best_gain = best.as_ref().map_or(0.0, |best| best.gain.max(0.0));
            let mut steps = self.steps(&beam, best_gain, prior)?;
            // Gain alone favours conjunctions that cover few negatives already. Significance also keeps those
            // that cover many more positives than chance would, which a further feature may make precise.
            let mut next = Vec::new();
            for rank in [|step: &Step| step.gain, |step: &Step| step.significance] {
                let order = |left: &Step, right: &Step| {
                    rank(right)
                        .total_cmp(&rank(left))
                        .then((left.parent, left.feature).cmp(&(right.parent, right.feature)))
                };
                let leading = steps.len().min(16 * self.width);
                if leading < steps.len() {
                    steps.select_nth_unstable_by(leading, order);
                }
                steps[..leading].sort_unstable_by(order);
                let made = steps[..leading]
                    .iter()
                    .map(|step| self.with_feature(beam[step.parent].clone(), step.feature));
                next.extend(
                    made.filter(|conjunction| seen.insert(conjunction.cover.clone())).take(self.width),
                );
            }
            beam = next;
        }
        Ok(best)
    }

    /// Every step that excludes some negative, and keeps enough positives that it might still beat `best_gain`.
    /// `prior` is the share of positives among the uncovered examples.
    fn steps(&self, beam: &[Conjunction], best_gain: f64, prior: f64) -> Result<Vec<Step>> {
        let features = &self.pool.features;
        let found =
            workers::share(self.threads, features.len().div_ceil(RUN), |steps: &mut Vec<Step>, run| {
                for (number, feature) in features.iter().enumerate().skip(run * RUN).take(RUN) {
                    for (parent, conjunction) in
                        beam.iter().enumerate().filter(|(_, parent)| parent.features[0] == feature.head)
                    {
                        poll()?;
                        let positives = count(&conjunction.cover[0], &feature.cover) as f64;
                        let cost = conjunction.cost + self.price(number);
                        if positives - cost <= best_gain || positives < 2.0 {
                            continue;
                        }
                        let negatives = count(&conjunction.cover[1], &feature.cover);
                        if negatives < conjunction.counts[1] {
                            let covered = positives + negatives as f64;
                            let gain = positives - self.prices.negative * negatives as f64 - cost;
                            let significance = (positives - cost - prior * covered) / covered.sqrt();
                            steps.push(Step { parent, feature: number, gain, significance });
                        }
                    }
                }
                Ok(())
            })?;
        Ok(found.concat())
    }

    fn price(&self, feature: usize) -> f64 {
        self.prices.feature + self.prices.literal * self.pool.features[feature].length as f64
    }

    fn conjunction(&self, features: &[usize]) -> Conjunction {
        let side = |side| self.examples.words(side).map(|index| (index, self.uncovered.0[index])).collect();
        let everything = Conjunction {
            features: Vec::new(),
            gain: 0.0,
            cost: 0.0,
            counts: [0; 2],
            cover: [side(Side::Positive), side(Side::Negative)],
        };
        features.iter().fold(everything, |conjunction, &feature| self.with_feature(conjunction, feature))
    }

    fn with_feature(&self, mut conjunction: Conjunction, feature: usize) -> Conjunction {
        let set = &self.pool.features[feature].cover;
        for (words, total) in conjunction.cover.iter_mut().zip(&mut conjunction.counts) {
            *total = count(words, set);
            words.retain_mut(|(index, word)| {
                *word &= set.0[*index];
                *word != 0
            });
        }
        conjunction.features.push(feature);
        conjunction.cost += self.price(feature);
        conjunction.gain = conjunction.counts[0] as f64
            - self.prices.negative * conjunction.counts[1] as f64
            - conjunction.cost;
        conjunction
    }
}
