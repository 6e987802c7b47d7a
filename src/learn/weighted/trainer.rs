//! Adds rules to a model where its residuals are large, and takes rules away.

use super::candidates::{Candidate, Prices, Residuals, Scan, keep_best};
use super::logistic::{Coefficients, Design, Penalty, probability, shrink};
use crate::learn::bits::{Bits, members_of_word};
use crate::learn::coverage::{Engine, Examples};
use crate::learn::features::Pool;
use crate::logic::{Result, poll_now};
use rustc_hash::FxHashSet;

/// The most candidates whose sums are computed exactly, and the most of those that are added at once.
const SHORTLIST: usize = 300;
const ADDITIONS: usize = 40;
/// Conjunctions start from this many of the best features, and from twice as many of the model's rules.
const PARENTS: usize = 6;
/// This many conjunctions are kept for each start.
const CHILDREN: usize = 6;
/// The most features in a rule, its head aside.
const MAX_FEATURES: usize = 4;

pub struct Rule {
    /// The first stands for the head.
    pub features: Vec<usize>,
    pub weight: f64,
    pub price: f64,
}

pub struct Model {
    pub bias: f64,
    pub rules: Vec<Rule>,
}

impl Model {
    pub(super) fn coefficients(&self) -> Coefficients {
        Coefficients { bias: self.bias, weights: self.rules.iter().map(|rule| rule.weight).collect() }
    }

    pub(super) fn prices(&self) -> Vec<f64> {
        self.rules.iter().map(|rule| rule.price).collect()
    }

    fn design(&self, pool: &Pool, examples: &Examples, within: &Bits) -> Result<Design> {
        let covers: Vec<Bits> = self.rules.iter().map(|rule| pool.cover(&rule.features)).collect();
        Design::new(examples, within, &Vec::from_iter(&covers))
    }

    /// The negative log-likelihood of the examples in `within`.
    pub fn loss(&self, pool: &Pool, examples: &Examples, within: &Bits) -> Result<f64> {
        let design = self.design(pool, examples, within)?;
        Ok(design.loss(&design.margins(&self.coefficients())))
    }
}

pub struct Trainer<'a> {
    pub pool: &'a Pool,
    pub engine: &'a Engine,
    /// The examples to fit.
    pub within: &'a Bits,
    pub penalty: Penalty,
}

impl Trainer<'_> {
    /// Fits the model under the penalty, with the new rules that this allows. `exponent` is that of [`Prices`].
    /// Only some of the model's rules are refined in one call, and `turn` chooses which.
    pub fn grow(&self, model: &mut Model, exponent: f64, turn: usize) -> Result<()> {
        let prices = Prices { lengths: self.pool.description_lengths(), exponent };
        model.rules.iter_mut().for_each(|rule| rule.price = prices.of(&rule.features));
        for with_conjunctions in [false, true] {
            let (residuals, variances) = self.residuals(model)?;
            let scan = Scan {
                pool: self.pool,
                residuals: Residuals::new(&self.engine.examples, self.within, &residuals),
                prices: &prices,
                least_merit: self.penalty.strength,
                threads: self.engine.threads,
            };
            let (mut candidates, bounds) = scan.single_features()?;
            keep_best(&mut candidates, SHORTLIST);
            if with_conjunctions {
                let mut longer = scan.conjunctions(&parents(model, &candidates, turn), &bounds, CHILDREN)?;
                candidates.append(&mut longer);
                keep_best(&mut candidates, SHORTLIST);
            }
            self.add(model, candidates, &prices, residuals, &variances)?;
            self.fit(model)?;
        }
        Ok(())
    }

    /// The residual and the variance of each slot, or 0 for one that is not being fitted.
    fn residuals(&self, model: &Model) -> Result<(Vec<f64>, Vec<f64>)> {
        let design = model.design(self.pool, &self.engine.examples, self.within)?;
        let margins = design.margins(&model.coefficients());
        let mut residuals = vec![0.0; 64 * self.within.0.len()];
        let mut variances = residuals.clone();
        for ((&slot, residual), &margin) in design.slots.iter().zip(design.residuals(&margins)).zip(&margins)
        {
            (residuals[slot], variances[slot]) = (residual, probability(margin) * probability(-margin));
        }
        Ok((residuals, variances))
    }

    /// Adds candidates, best first. After each, the residuals are reduced by what it is likely to explain, so that a
    /// later candidate that covers much the same examples is not added too.
    fn add(
        &self,
        model: &mut Model,
        candidates: Vec<Candidate>,
        prices: &Prices,
        mut residuals: Vec<f64>,
        variances: &[f64],
    ) -> Result<()> {
        let cover = |features: &[usize]| self.pool.cover(features).intersection(self.within);
        let mut covers: FxHashSet<Bits> = model.rules.iter().map(|rule| cover(&rule.features)).collect();
        let (most, Penalty { strength, ridge }) = (model.rules.len() + ADDITIONS, self.penalty);
        for Candidate { features, .. } in candidates.into_iter().take_while(|next| next.merit > strength) {
            poll_now()?;
            let (cover, price) = (cover(&features), prices.of(&features));
            let slots: Vec<usize> =
                cover.0.iter().enumerate().flat_map(|(index, &word)| members_of_word(index, word)).collect();
            let sum = |values: &[f64]| slots.iter().map(|&slot| values[slot]).sum::<f64>();
            let step =
                shrink(sum(&residuals), strength * price) / (sum(variances) + strength * price * ridge);
            if step != 0.0
                && slots.len() >= self.pool.support.fewest
                && model.rules.len() < most
                && covers.insert(cover)
            {
                slots.iter().for_each(|&slot| residuals[slot] -= step * variances[slot]);
                model.rules.push(Rule { features, weight: 0.0, price });
            }
        }
        Ok(())
    }

    /// Fits the weights, and drops the rules whose weight is 0.
    fn fit(&self, model: &mut Model) -> Result<()> {
        let mut fitted = model.coefficients();
        let design = model.design(self.pool, &self.engine.examples, self.within)?;
        design.fit(&mut fitted, &model.prices(), self.penalty)?;
        model.bias = fitted.bias;
        model.rules.iter_mut().zip(fitted.weights).for_each(|(rule, weight)| rule.weight = weight);
        model.rules.retain(|rule| rule.weight != 0.0);
        Ok(())
    }

    /// Removes rules until `size` are left. Each is the one whose loss the others can best make up for, as the
    /// Hessian estimates it (Hassibi and Stork's "optimal brain surgeon").
    pub fn prune(&self, model: &mut Model, size: usize) -> Result<()> {
        while model.rules.len() > size {
            let design = model.design(self.pool, &self.engine.examples, self.within)?;
            let hessian =
                design.hessian(&design.margins(&model.coefficients()), &model.prices(), self.penalty)?;
            let (mut inverse, mut kept) = (hessian.inverse()?, Vec::from_iter(0..model.rules.len()));
            // The estimate gets worse as rules go, so the model is fitted again after a third of them.
            while kept.len() > size.max(model.rules.len() * 2 / 3) {
                poll_now()?;
                let harm = |&rule: &usize| model.rules[rule].weight.powi(2) / inverse[rule][rule];
                let Some(least) =
                    kept.iter().copied().min_by(|left, right| harm(left).total_cmp(&harm(right)))
                else {
                    break;
                };
                kept.retain(|&rule| rule != least);
                let (own, weight) = (inverse[least].clone(), std::mem::take(&mut model.rules[least].weight));
                model.bias += hessian.means[least] * weight;
                for &rule in &kept {
                    let share = own[rule] / own[least];
                    model.rules[rule].weight -= share * weight;
                    model.bias += hessian.means[rule] * share * weight;
                    inverse[rule].iter_mut().zip(&own).for_each(|(entry, own)| *entry -= share * own);
                }
            }
            model.rules.retain(|rule| rule.weight != 0.0);
            self.fit(model)?;
        }
        Ok(())
    }
}

/// The rules to which features are added: the best candidates, and the model's rules whose turn it is.
fn parents<'a>(model: &'a Model, candidates: &'a [Candidate], turn: usize) -> Vec<&'a [usize]> {
    let can_grow = |features: &&[usize]| (2..=MAX_FEATURES).contains(&features.len());
    let rules: Vec<&[usize]> = model.rules.iter().map(|rule| &rule.features[..]).filter(can_grow).collect();
    let stride = rules.len().div_ceil(2 * PARENTS).max(1);
    let mut parents: Vec<&[usize]> = rules.into_iter().skip(turn % stride).step_by(stride).collect();
    let others = candidates.iter().map(|next| &next.features[..]).filter(can_grow);
    parents.extend(Vec::from_iter(others.filter(|features| !parents.contains(features)).take(PARENTS)));
    parents
}
