//! Coverage by Prolog's own proofs, for clauses that cannot be tested by joins. `prove/proofs.pl` does the proving.

use super::examples::{Examples, Side};
use super::request::{Demand, Outcome, Parent};
use super::verdicts::Verdicts;
use crate::learn::bits::Bits;
use crate::learn::host::{Host, Rows};
use crate::learn::pattern::{Pattern, Shapes};
use crate::logic::{Result, TermId};
use rustc_hash::FxHashMap;

/// What Prolog has found so far in one search, so that it is never asked twice about a clause and an example.
/// Variants of a clause share one entry, which is `None` if a proof did not end.
#[derive(Default)]
pub struct Proofs(FxHashMap<Vec<u32>, Option<Verdicts>>);

impl Proofs {
    /// Tests the parent's body, followed by the literal `last` if there is one.
    pub fn test(
        &mut self,
        examples: &Examples,
        shapes: &Shapes,
        host: &mut dyn Host,
        pattern: &Pattern,
        parent: &Parent,
        last: Option<u32>,
    ) -> Result<Outcome> {
        let body: Vec<u32> = parent.body.iter().copied().chain(last).collect();
        let entry = self.0.entry(pattern.variant_key(&body)?);
        let known = entry.or_insert_with(|| Some(Verdicts::new(examples.word_count())));
        let Some(verdicts) = known else { return Ok(Outcome::RanAway) };
        let tally = |side| {
            let mut unknown = Bits::default();
            (verdicts.tally(parent.within, examples.words(side), &mut unknown).0, unknown)
        };
        if let Some(question) = Question::new(tally(Side::Positive), tally(Side::Negative), parent.demand) {
            let mark = host.store().mark();
            let clause = pattern.to_term(host.store(), shapes, &body)?;
            let proved = question.ask(host, clause)?;
            host.store().release(mark);
            let Some(proved) = proved else {
                *known = None;
                return Ok(Outcome::RanAway);
            };
            question.record(&proved, verdicts);
        }
        let (positives, negatives) = (tally(Side::Positive).0, tally(Side::Negative).0);
        Ok(if positives < parent.demand.fewest_positives {
            Outcome::TooFewPositives
        } else if negatives > parent.demand.most_negatives {
            Outcome::TooManyNegatives
        } else {
            let cover = parent.demand.cover.then(|| verdicts.cover(parent.within));
            Outcome::Covers { positives, negatives, cover }
        })
    }
}

/// The examples on which Prolog is to try a clause, and when it may stop.
struct Question {
    /// The positives, and then the negatives, in ascending order.
    slots: Vec<usize>,
    positives: usize,
    /// The negatives are tried only if so many of these positives are proved.
    fewest_positives: usize,
    /// No more negatives are tried once so many are proved.
    enough_negatives: usize,
}

impl Question {
    /// Each side is the number of examples that are known to be covered, and the examples that have no verdict yet.
    /// `None` if what is known already meets the demand.
    fn new(positives: (usize, Bits), negatives: (usize, Bits), demand: Demand) -> Option<Self> {
        let mut slots: Vec<usize> = positives.1.members().collect();
        let (unknown_positives, fewest_positives) =
            (slots.len(), demand.fewest_positives.saturating_sub(positives.0));
        if unknown_positives >= fewest_positives && negatives.0 <= demand.most_negatives {
            slots.extend(negatives.1.members());
        }
        let enough_negatives = demand.most_negatives.saturating_sub(negatives.0).min(slots.len()) + 1;
        (!slots.is_empty()).then_some(Self {
            slots,
            positives: unknown_positives,
            fewest_positives,
            enough_negatives,
        })
    }

    /// The slots that Prolog proves with the clause, or `None` if a proof did not end.
    fn ask(&self, host: &mut dyn Host, clause: TermId) -> Result<Option<Vec<usize>>> {
        let (store, mut rows) = (host.store(), Rows::default());
        let counts = [self.positives, self.fewest_positives, self.enough_negatives];
        let counts = counts.map(|count| store.integer(count.min(i64::MAX as usize) as i64));
        let demand = store.named("demand", &counts);
        let request = store.named("prove", &[clause, demand]);
        self.slots.iter().for_each(|&slot| rows.push(&[store.integer(slot as i64)]));
        let (status, proved) = host.ask(request, &rows)?;
        let store = host.store();
        let proved =
            proved.iter().map(|row| store.expect_natural(row[0], "a slot")).collect::<Result<_>>()?;
        Ok((status != "runaway").then_some(proved))
    }

    /// Gives a verdict to each slot that Prolog tried before it stopped.
    fn record(&self, proved: &[usize], verdicts: &Verdicts) {
        let record_side = |slots: &[usize], enough: usize| {
            let mut count = 0;
            for slot in slots {
                let (bit, is_proved) = (1 << (slot % 64), proved.binary_search(slot).is_ok());
                verdicts.record(slot / 64, bit, if is_proved { bit } else { 0 });
                count += usize::from(is_proved);
                if count == enough {
                    break;
                }
            }
            count
        };
        let (positives, negatives) = self.slots.split_at(self.positives);
        if record_side(positives, usize::MAX) >= self.fewest_positives {
            record_side(negatives, self.enough_negatives);
        }
    }
}
