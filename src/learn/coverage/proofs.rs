//! Coverage by Prolog's own proofs, for clauses that no table can stand in for.

use super::examples::{Examples, Side};
use super::request::{Outcome, Parent};
use super::verdicts::{SparseWords, Verdicts, members};
use crate::learn::host::{Host, Rows};
use crate::learn::pattern::{Pattern, Shapes};
use crate::logic::Result;
use rustc_hash::FxHashMap;

/// What Prolog has proved in one search, so that variants are proved once; `None` for one that ran away.
#[derive(Default)]
pub struct Proofs(FxHashMap<Vec<u32>, Option<Verdicts>>);

impl Proofs {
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
        let demand = parent.demand;
        let known = self
            .0
            .entry(pattern.variant_key(&body)?)
            .or_insert_with(|| Some(Verdicts::new(examples.word_count())));
        let mut count = |side, most: usize| -> Result<Option<usize>> {
            let Some(verdicts) = known else { return Ok(None) };
            let mut unknown = SparseWords::new();
            let count = verdicts.tally(parent.within, examples.words(side), &mut unknown);
            if unknown.is_empty() || count > most {
                return Ok(Some(count));
            }
            let slots: Vec<usize> = members(&unknown).collect();
            let enough = (most - count).min(slots.len()) + 1;
            let Some(proved) = ask(shapes, host, pattern, &body, &slots, enough)? else {
                *known = None;
                return Ok(None);
            };
            let tried = proved.last().filter(|_| proved.len() == enough).map_or(usize::MAX, |&last| last);
            for slot in slots.into_iter().take_while(|&slot| slot <= tried) {
                let bit = 1 << (slot % 64);
                verdicts.record(slot / 64, bit, if proved.binary_search(&slot).is_ok() { bit } else { 0 });
            }
            Ok(Some(count + proved.len()))
        };
        let Some(positives) = count(Side::Positive, usize::MAX)? else { return Ok(Outcome::RanAway) };
        if positives < demand.fewest_positives {
            return Ok(Outcome::TooFewPositives);
        }
        let Some(negatives) = count(Side::Negative, demand.most_negatives)? else {
            return Ok(Outcome::RanAway);
        };
        if negatives > demand.most_negatives {
            return Ok(Outcome::TooManyNegatives);
        }
        let cover = known.as_ref().filter(|_| demand.cover).map(|verdicts| verdicts.cover(parent.within));
        Ok(Outcome::Covers { positives, negatives, cover })
    }
}

/// The first `enough` of `slots` that Prolog proves with the clause; `None` if it ran away.
fn ask(
    shapes: &Shapes,
    host: &mut dyn Host,
    pattern: &Pattern,
    body: &[u32],
    slots: &[usize],
    enough: usize,
) -> Result<Option<Vec<usize>>> {
    let store = host.store();
    let (mark, mut rows) = (store.mark(), Rows::default());
    let parts = [pattern.to_term(store, shapes, body)?, store.integer(enough as i64)];
    let request = store.named("prove", &parts);
    slots.iter().for_each(|&slot| rows.push(&[store.integer(slot as i64)]));
    let (status, proved) = host.ask(request, &rows)?;
    let store = host.store();
    let proved = proved.iter().map(|row| store.expect_natural(row[0], "a slot")).collect::<Result<_>>()?;
    store.release(mark);
    Ok((status != "runaway").then_some(proved))
}
