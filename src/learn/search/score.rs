//! The evaluation functions. Higher is better.

use crate::logic::{Error, Result, Store, TermId};

/// Ratios tie often, and then the clause that covers more should win.
const TIE_BREAK: f64 = 1e-12;
/// Of two clauses with the same integer score, the more precise should win.
const COUNT_TIE_BREAK: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Coverage,
    Compression,
    Accuracy,
    Laplace,
    MEstimate(Option<f64>),
    PseudoBayes,
    Entropy,
    Gini,
    WeightedAccuracy,
    PositiveOnly,
    PositiveOnlyGain,
    /// Prolog scores the clauses, so nothing is known of them here.
    User,
}

#[derive(Clone, Copy)]
pub struct Scoring {
    function: Function,
    positives: f64,
    negatives: f64,
}

impl Scoring {
    /// `totals` are the positives and negatives that the search starts from.
    pub fn new(store: &Store, evalfn: TermId, m: Option<f64>, totals: [usize; 2]) -> Result<Self> {
        let function = match store.expect_atom(evalfn, "the setting evalfn")? {
            "coverage" => Function::Coverage,
            "compression" => Function::Compression,
            "accuracy" => Function::Accuracy,
            "laplace" => Function::Laplace,
            "mestimate" => Function::MEstimate(m),
            "auto_m" => Function::MEstimate(None),
            "pbayes" => Function::PseudoBayes,
            "entropy" => Function::Entropy,
            "gini" => Function::Gini,
            "wracc" => Function::WeightedAccuracy,
            "posonly" => Function::PositiveOnly,
            "posonly_gain" => Function::PositiveOnlyGain,
            "user" => Function::User,
            _ => return Err(Error::domain("evalfn", evalfn, "no such evaluation function")),
        };
        Ok(Self { function, positives: totals[0] as f64, negatives: totals[1] as f64 })
    }

    /// `length` counts the head. `positives` must not be 0.
    pub fn score(&self, positives: usize, negatives: usize, length: usize) -> f64 {
        let (p, n, length) = (positives as f64, negatives as f64, length as f64);
        let (precision, prior) = (p / (p + n), self.positives / (self.positives + self.negatives));
        let smoothed = |m: f64| if m.is_finite() { (p + m * prior) / (p + n + m) } else { prior };
        let information = |share: f64| if share > 0.0 { share * share.log2() } else { 0.0 };
        match self.function {
            Function::Coverage => p - n - n * COUNT_TIE_BREAK,
            Function::Compression => p - n - length + 1.0 - n * COUNT_TIE_BREAK,
            Function::Accuracy => precision + p * TIE_BREAK,
            Function::Laplace => (p + 1.0) / (p + n + 2.0),
            Function::MEstimate(m) => smoothed(m.unwrap_or((p + n).sqrt())),
            Function::PseudoBayes => {
                smoothed(precision * (1.0 - precision) / (precision - prior).powi(2)) + p * TIE_BREAK
            }
            Function::Entropy => information(precision) + information(1.0 - precision) + p * TIE_BREAK,
            Function::Gini => -2.0 * precision * (1.0 - precision) + p * TIE_BREAK,
            Function::WeightedAccuracy => (p + n) / (self.positives + self.negatives) * (precision - prior),
            // The negatives are a random sample, and the share of it that is covered measures generality.
            Function::PositiveOnly => p.ln() - ((n + 1.0) / (self.negatives + 2.0)).ln() - length / p,
            // The same density, summed over the positives covered, so that one general rule beats its parts.
            Function::PositiveOnlyGain => {
                p * (p / self.positives * (self.negatives + 2.0) / (n + 1.0)).ln().max(0.0) - length
            }
            Function::User => 0.0,
        }
    }

    /// No clause of this length or longer, with at most so many positives, scores more.
    pub fn ceiling(&self, positives: usize, length: usize) -> f64 {
        if self.function == Function::User { f64::INFINITY } else { self.score(positives, 0, length) }
    }

    /// The fewest positives with which a clause of this length could score above `best_score`.
    pub fn positives_to_beat(&self, best_score: f64, length: usize) -> usize {
        let (mut low, mut high) = (1, self.positives as usize + 1);
        while low < high {
            let middle = low.midpoint(high);
            if self.ceiling(middle, length) > best_score { high = middle } else { low = middle + 1 }
        }
        low
    }

    /// What the seed would score as a fact, for the functions that count examples: a rule must do better.
    pub fn floor(&self) -> f64 {
        match self.function {
            Function::Coverage | Function::Compression => self.score(1, 0, 2),
            _ => f64::NEG_INFINITY,
        }
    }

    pub fn is_users(&self) -> bool {
        self.function == Function::User
    }
}
