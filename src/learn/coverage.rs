//! Tests clauses on examples, in rounds. In a round the threads only read; what they lack, a plan or
//! rows of a table, the calling thread gets between rounds. What no table can hold, Prolog proves.

use super::background::Background;
use super::bits::Bits;
use super::component::{Component, ComponentKey, KeyMaker, SparseWords, Verdicts, members};
use super::examples::{Examples, Head, Side};
use super::host::{Host, Rows};
use super::pattern::{Body, Pattern, Shapes};
use super::prober::{Prober, Scratch, Stall};
use super::workers;
use crate::logic::{Result, Store, TermId, poll};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Planning takes time quadratic in the body, so Prolog proves longer ones.
const MAX_PLANNED_LITERALS: usize = 200;
/// A component's size, its bit sets aside.
const COMPONENT_BYTES: usize = 1024;

/// How much of a clause's coverage is wanted. A count that falls outside its bound is not exact.
#[derive(Clone, Copy)]
pub struct Demand {
    pub fewest_positives: usize,
    /// With fewer positives than this, the negatives are not counted.
    pub negatives_from: usize,
    pub most_negatives: usize,
    pub cover: bool,
}

impl Demand {
    pub const EVERYTHING: Self =
        Self { fewest_positives: 0, negatives_from: 0, most_negatives: usize::MAX, cover: true };
}

pub struct Test<'a> {
    pub body: Body,
    /// What the body covers without the component of its last literal, or any set between that and the answer.
    pub within: &'a Bits,
    pub in_prolog: bool,
    pub demand: Demand,
}

#[derive(Default)]
pub struct Outcome {
    pub positives: usize,
    pub negatives: Option<usize>,
    pub cover: Option<Bits>,
    pub in_prolog: bool,
    /// The clause made the target loop. The counts mean nothing.
    pub ran_away: bool,
}

/// Clauses under one head, and what Prolog has proved of them; `None` for one that ran away.
pub struct Trial {
    pub pattern: Arc<Pattern>,
    pub head: Arc<Head>,
    proofs: FxHashMap<ComponentKey, Option<Verdicts>>,
}

pub struct Engine {
    pub examples: Examples,
    pub shapes: Shapes,
    pub background: Background,
    pub threads: usize,
    /// For components, and as much again for tables.
    pub cache_bytes: usize,
    pub tested: usize,
    /// `None` where only Prolog can run it.
    components: FxHashMap<ComponentKey, Option<Component>>,
    round: usize,
}

impl Engine {
    pub fn new(store: &Store, positives: &[TermId], negatives: &[TermId]) -> Self {
        Self {
            examples: Examples::new(store, positives, negatives),
            shapes: Shapes::default(),
            background: Background::default(),
            threads: 1,
            cache_bytes: usize::MAX,
            tested: 0,
            components: FxHashMap::default(),
            round: 0,
        }
    }

    /// Grows whenever a term of the store is kept here. While it stands still, new terms may be released.
    pub fn terms_kept(&self) -> usize {
        self.examples.size() + self.shapes.size() + self.background.changes
    }

    pub fn forget_background(&mut self) {
        self.components.clear();
        self.background.clear();
    }

    pub fn trial(&mut self, store: &Store, pattern: Arc<Pattern>) -> Result<Trial> {
        let head = self.examples.head(store, self.shapes.term(pattern.head.shape))?;
        Ok(Trial { pattern, head, proofs: FxHashMap::default() })
    }

    /// The members of `within` that a clause covers.
    pub fn cover(
        &mut self,
        host: &mut dyn Host,
        head: TermId,
        goals: &[TermId],
        within: &Bits,
    ) -> Result<Bits> {
        let pattern = Arc::new(Pattern::of_clause(host.store(), &mut self.shapes, head, goals)?);
        let mut trial = self.trial(host.store(), pattern.clone())?;
        let (body, matching) = (pattern.whole_body(), within.intersection(&trial.head.matching));
        let mut cover = matching.clone();
        let mut regular = self.examples.all_ground && body.len() <= MAX_PLANNED_LITERALS;
        let ends = if regular { component_ends(&trial, &body) } else { Vec::new() };
        for end in ends {
            let test = Test {
                body: body[..end].into(),
                within: &cover,
                in_prolog: false,
                demand: Demand::EVERYTHING,
            };
            match self.test_natively(host, &trial, &[test])?.pop().flatten().and_then(|outcome| outcome.cover)
            {
                Some(narrower) => cover = narrower,
                None => {
                    regular = false;
                    break;
                }
            }
        }
        if regular {
            return Ok(cover);
        }
        let test = Test { body, within: &matching, in_prolog: true, demand: Demand::EVERYTHING };
        Ok(self.prove(host, &mut trial, &test)?.cover.unwrap_or_default())
    }

    pub fn test(&mut self, host: &mut dyn Host, trial: &mut Trial, tests: &[Test]) -> Result<Vec<Outcome>> {
        let native = self.test_natively(host, trial, tests)?;
        native
            .into_iter()
            .zip(tests)
            .map(|(outcome, test)| outcome.map_or_else(|| self.prove(host, trial, test), Ok))
            .collect()
    }

    /// `None` for a test that only Prolog can do.
    pub fn test_natively(
        &mut self,
        host: &mut dyn Host,
        trial: &Trial,
        tests: &[Test],
    ) -> Result<Vec<Option<Outcome>>> {
        self.keep_to_budget();
        let mut outcomes: Vec<Option<Outcome>> = tests.iter().map(|_| None).collect();
        let is_native = |test: &Test| {
            self.examples.all_ground && !test.in_prolog && test.body.len() <= MAX_PLANNED_LITERALS
        };
        let mut pending: Vec<usize> = (0..tests.len()).filter(|&number| is_native(&tests[number])).collect();
        while !pending.is_empty() {
            self.round += 1;
            let prober = Prober {
                examples: &self.examples,
                background: &self.background,
                components: &self.components,
                trial,
                round: self.round,
            };
            let reports = workers::share(self.threads, pending.len(), |report: &mut Report, job| {
                poll()?;
                match prober.run(&tests[pending[job]], &mut report.scratch) {
                    Ok(outcome) => report.finished.push((pending[job], outcome)),
                    Err(Stall::Waiting) => report.waiting.push(pending[job]),
                    Err(Stall::Irregular) => {}
                    Err(Stall::Failed(error)) => return Err(*error),
                }
                Ok(())
            })?;
            pending.clear();
            for Report { finished, waiting, scratch } in reports {
                finished.into_iter().for_each(|(number, outcome)| outcomes[number] = Some(outcome));
                pending.extend(waiting);
                self.supply(host, scratch)?;
            }
            pending.sort_unstable();
        }
        Ok(outcomes)
    }

    fn supply(&mut self, host: &mut dyn Host, lacking: Scratch) -> Result<()> {
        for key in lacking.unplanned {
            if !self.components.contains_key(&key) {
                let component =
                    Component::plan(&key, host, &mut self.shapes, &mut self.background, &mut self.examples)?;
                self.components.insert(key, component);
            }
        }
        lacking.misses.iter().try_for_each(|(relation, keys)| self.background.fill(host, *relation, keys))
    }

    /// A cache that outgrows its budget starts again: what the search needs now soon comes back.
    fn keep_to_budget(&mut self) {
        if self.background.table_bytes() > self.cache_bytes {
            self.forget_background();
        }
        if self.components.len() * (COMPONENT_BYTES + 16 * self.examples.word_count()) > self.cache_bytes {
            self.components.clear();
        }
    }

    fn prove(&mut self, host: &mut dyn Host, trial: &mut Trial, test: &Test) -> Result<Outcome> {
        let key = KeyMaker::default().whole(&trial.pattern, &trial.head.columns, &test.body).clone();
        let proofs =
            trial.proofs.entry(key).or_insert_with(|| Some(Verdicts::new(self.examples.word_count())));
        let mut count = |side, most: usize| -> Result<Option<usize>> {
            let Some(verdicts) = proofs else { return Ok(None) };
            let mut unknown = SparseWords::new();
            let known = verdicts.tally(test.within, self.examples.words(side), &mut unknown);
            if unknown.is_empty() || known > most {
                return Ok(Some(known));
            }
            let slots: Vec<usize> = members(&unknown).collect();
            let enough = (most - known).min(slots.len()) + 1;
            let Some(proved) = self.ask_for_proofs(host, &trial.pattern, &test.body, &slots, enough)? else {
                *proofs = None;
                return Ok(None);
            };
            let tried = proved.last().filter(|_| proved.len() == enough).map_or(usize::MAX, |&last| last);
            for slot in slots.into_iter().take_while(|&slot| slot <= tried) {
                let bit = 1 << (slot % 64);
                verdicts.record(slot / 64, bit, if proved.binary_search(&slot).is_ok() { bit } else { 0 });
            }
            Ok(Some(known + proved.len()))
        };
        let positives = count(Side::Positive, usize::MAX)?;
        let wants_negatives = positives.is_some_and(|positives| positives >= test.demand.negatives_from);
        let negatives =
            if wants_negatives { count(Side::Negative, test.demand.most_negatives)? } else { None };
        Ok(Outcome {
            positives: positives.unwrap_or(0),
            negatives,
            cover: proofs.as_ref().filter(|_| test.demand.cover).map(|verdicts| verdicts.cover(test.within)),
            in_prolog: true,
            ran_away: proofs.is_none(),
        })
    }

    /// The first `enough` of `slots` that Prolog proves with the clause; `None` if it ran away.
    fn ask_for_proofs(
        &self,
        host: &mut dyn Host,
        pattern: &Pattern,
        body: &[u32],
        slots: &[usize],
        enough: usize,
    ) -> Result<Option<Vec<usize>>> {
        let store = host.store();
        let (mark, mut rows) = (store.mark(), Rows::default());
        let parts = [pattern.to_term(store, &self.shapes, body)?, store.integer(enough as i64)];
        let request = store.named("prove", &parts);
        slots.iter().for_each(|&slot| rows.push(&[store.integer(slot as i64)]));
        let (status, proved) = host.ask(request, &rows)?;
        let store = host.store();
        let proved =
            proved.iter().map(|row| store.expect_natural(row[0], "a slot")).collect::<Result<_>>()?;
        store.release(mark);
        Ok((status != "runaway").then_some(proved))
    }
}

/// What one thread did in a round.
#[derive(Default)]
struct Report {
    finished: Vec<(usize, Outcome)>,
    waiting: Vec<usize>,
    scratch: Scratch,
}

/// For each component of `body`, in order, the length of the prefix that ends with it.
fn component_ends(trial: &Trial, body: &[u32]) -> Vec<usize> {
    let (mut maker, mut placed, mut ends) = (KeyMaker::default(), vec![false; body.len()], Vec::new());
    for end in (1..=body.len()).rev() {
        if !placed[end - 1] {
            maker.last_component(&trial.pattern, &trial.head.columns, &body[..end]);
            placed.iter_mut().zip(&maker.members).for_each(|(placed, member)| *placed |= member);
            ends.push(end);
        }
    }
    ends.reverse();
    ends
}
