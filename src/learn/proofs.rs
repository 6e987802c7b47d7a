//! Coverage by Prolog's own proofs, for clauses that no table can stand in for.

use super::coverage::{Engine, Outcome, Parent};
use super::examples::Side;
use super::host::{Host, Rows};
use super::pattern::{Literal, Pattern};
use super::verdicts::{SparseWords, Verdicts, members};
use crate::logic::{Result, poll};
use rustc_hash::FxHashMap;

/// What Prolog has proved in one search, so that variants are proved once; `None` for one that ran away.
#[derive(Default)]
pub struct Proofs(FxHashMap<Vec<u32>, Option<Verdicts>>);

impl Proofs {
    pub fn test(
        &mut self,
        engine: &Engine,
        host: &mut dyn Host,
        pattern: &Pattern,
        parent: &Parent,
        last: Option<u32>,
    ) -> Result<Outcome> {
        let body: Vec<u32> = parent.body.iter().copied().chain(last).collect();
        let (examples, demand) = (&engine.examples, parent.demand);
        let known = self
            .0
            .entry(variant_key(pattern, &body)?)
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
            let Some(proved) = ask(engine, host, pattern, &body, &slots, enough)? else {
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

/// The shapes of the head and the body, with their variables numbered by first occurrence.
pub fn variant_key(pattern: &Pattern, body: &[u32]) -> Result<Vec<u32>> {
    let (mut key, mut numbers) = (Vec::new(), FxHashMap::default());
    for Literal { shape, variables } in
        [&pattern.head].into_iter().chain(body.iter().map(|&number| &pattern.literals[number as usize]))
    {
        poll()?;
        key.push(shape.0);
        for &variable in variables {
            let next = numbers.len() as u32;
            key.push(*numbers.entry(variable).or_insert(next));
        }
    }
    Ok(key)
}

/// The first `enough` of `slots` that Prolog proves with the clause; `None` if it ran away.
fn ask(
    engine: &Engine,
    host: &mut dyn Host,
    pattern: &Pattern,
    body: &[u32],
    slots: &[usize],
    enough: usize,
) -> Result<Option<Vec<usize>>> {
    let store = host.store();
    let (mark, mut rows) = (store.mark(), Rows::default());
    let parts = [pattern.to_term(store, &engine.shapes, body)?, store.integer(enough as i64)];
    let request = store.named("prove", &parts);
    slots.iter().for_each(|&slot| rows.push(&[store.integer(slot as i64)]));
    let (status, proved) = host.ask(request, &rows)?;
    let store = host.store();
    let proved = proved.iter().map(|row| store.expect_natural(row[0], "a slot")).collect::<Result<_>>()?;
    store.release(mark);
    Ok((status != "runaway").then_some(proved))
}
