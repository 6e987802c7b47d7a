//! Tests clauses on examples, in rounds. In a round the threads only read; what they lack, a plan or
//! rows of a table, the calling thread gets between rounds. What no table can hold, Prolog proves.

use super::background::Background;
use super::bits::Bits;
use super::component::{Component, determinate_outputs};
use super::examples::{Examples, Head};
use super::host::Host;
use super::key::{ComponentKey, KeyBuffer, Prefix};
use super::pattern::{Pattern, Shapes};
use super::prober::{Prober, Scratch, Stall};
use super::proofs::Proofs;
use super::workers;
use crate::logic::{Result, Store, TermId, poll, poll_now};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Planning takes time quadratic in a clause's size, so Prolog proves larger ones.
const MAX_PLANNED_SIZE: usize = 1000;
/// A component's size, its bit sets aside.
const COMPONENT_BYTES: usize = 1024;

/// How much of a clause's coverage is wanted. Counting stops once the clause is sure to fall outside it.
#[derive(Clone, Copy)]
pub struct Demand {
    pub fewest_positives: usize,
    pub most_negatives: usize,
    pub cover: bool,
}

impl Demand {
    pub const EVERYTHING: Self = Self { fewest_positives: 0, most_negatives: usize::MAX, cover: true };
}

/// A body whose extensions are tested.
pub struct Parent<'a> {
    pub body: &'a [u32],
    /// The examples to test, all of which the body covers.
    pub within: &'a Bits,
    pub demand: Demand,
}

/// A parent, by number, with one more literal or none.
#[derive(Clone, Copy)]
pub struct Test {
    pub parent: usize,
    pub literal: Option<u32>,
    pub in_prolog: bool,
}

pub enum Outcome {
    TooFewPositives,
    TooManyNegatives,
    /// The clause made the target loop.
    RanAway,
    Covers {
        positives: usize,
        negatives: usize,
        cover: Option<Bits>,
    },
}

impl Outcome {
    pub fn into_cover(self) -> Option<Bits> {
        if let Self::Covers { cover, .. } = self { cover } else { None }
    }
}

/// Clauses under one head.
pub struct Trial {
    pub pattern: Arc<Pattern>,
    pub head: Arc<Head>,
    proofs: Proofs,
}

pub struct Engine {
    pub examples: Examples,
    pub shapes: Shapes,
    pub background: Background,
    pub threads: usize,
    /// A quarter is for tables.
    pub cache_bytes: usize,
    pub tested: usize,
    /// `None` where only Prolog can run it.
    components: FxHashMap<ComponentKey, Option<Component>>,
    /// For a literal on columns, the columns of its outputs; `None` if it is not determinate.
    derivations: FxHashMap<ComponentKey, Option<Vec<u32>>>,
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
            derivations: FxHashMap::default(),
            round: 0,
        }
    }

    /// Grows whenever a term of the store is kept here. While it stands still, new terms may be released.
    pub fn terms_kept(&self) -> usize {
        self.examples.size() + self.shapes.size() + self.background.changes
    }

    pub fn forget_background(&mut self) {
        self.forget_coverage();
        self.background.clear();
    }

    fn forget_coverage(&mut self) {
        self.components.clear();
        self.derivations.clear();
        self.examples.clear_cache();
    }

    pub fn trial(&mut self, store: &Store, pattern: Arc<Pattern>) -> Result<Trial> {
        let head = self.examples.head(store, self.shapes.term(pattern.head.shape))?;
        Ok(Trial { pattern, head, proofs: Proofs::default() })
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
        self.cover_of(host, &mut trial, &pattern.whole_body(), within)
    }

    pub fn cover_of(
        &mut self,
        host: &mut dyn Host,
        trial: &mut Trial,
        body: &[u32],
        within: &Bits,
    ) -> Result<Bits> {
        self.tested += 1;
        let matching = within.intersection(&trial.head.matching);
        let mut cover = self.can_plan(&trial.pattern, body).then(|| matching.clone());
        for (length, &literal) in body.iter().enumerate() {
            let Some(within) = &cover else { break };
            let parent = Parent { body: &body[..length], within, demand: Demand::EVERYTHING };
            let test = Test { parent: 0, literal: Some(literal), in_prolog: false };
            cover = self
                .test_natively(host, trial, &[parent], &[test])?
                .pop()
                .flatten()
                .and_then(Outcome::into_cover);
        }
        if cover.is_none() {
            let whole = Parent { body, within: &matching, demand: Demand::EVERYTHING };
            cover = trial.proofs.test(self, host, &trial.pattern, &whole, None)?.into_cover();
        }
        Ok(cover.unwrap_or_else(|| Bits::empty(self.examples.word_count())))
    }

    /// Marks the tests that it had to hand to Prolog.
    pub fn test(
        &mut self,
        host: &mut dyn Host,
        trial: &mut Trial,
        parents: &[Parent],
        tests: &mut [Test],
    ) -> Result<impl Iterator<Item = Outcome> + use<>> {
        let mut native = self.test_natively(host, trial, parents, tests)?;
        let mut prove = |test: &mut Test| {
            test.in_prolog = true;
            trial.proofs.test(self, host, &trial.pattern, &parents[test.parent], test.literal)
        };
        for (outcome, test) in native.iter_mut().zip(tests).filter(|(outcome, _)| outcome.is_none()) {
            *outcome = Some(prove(test)?);
        }
        Ok(native.into_iter().flatten())
    }

    fn can_plan(&self, pattern: &Pattern, body: &[u32]) -> bool {
        self.examples.all_ground && pattern.size_of(body) <= MAX_PLANNED_SIZE
    }

    /// `None` for a test that only Prolog can do.
    pub fn test_natively(
        &mut self,
        host: &mut dyn Host,
        trial: &Trial,
        parents: &[Parent],
        tests: &[Test],
    ) -> Result<Vec<Option<Outcome>>> {
        self.keep_to_budget();
        let (mut prefixes, mut buffer) = (Vec::with_capacity(parents.len()), KeyBuffer::default());
        for parent in parents {
            prefixes.push(self.prefix(host, trial, parent.body, &mut buffer)?);
        }
        let mut outcomes: Vec<Option<Outcome>> = tests.iter().map(|_| None).collect();
        let mut pending: Vec<usize> = (0..tests.len()).filter(|&number| !tests[number].in_prolog).collect();
        while !pending.is_empty() {
            poll_now()?;
            self.round += 1;
            let Self { examples, background, components, round, .. } = &*self;
            let prober = Prober { examples, background, components, pattern: &trial.pattern, round: *round };
            let reports = workers::share(self.threads, pending.len(), |report: &mut Report, job| {
                let (number, Test { parent, literal, .. }) = (pending[job], tests[pending[job]]);
                let Some(prefix) = &prefixes[parent] else { return Ok(()) };
                if report.finished.is_empty() {
                    report.finished.reserve(pending.len());
                }
                match prober.run(&parents[parent], prefix, literal, &mut report.scratch) {
                    Ok(outcome) => report.finished.push((number, outcome)),
                    Err(Stall::Waiting) => report.waiting.push(number),
                    Err(Stall::Irregular) => {}
                    Err(Stall::Failed(error)) => return Err(*error),
                }
                poll()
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

    /// Tells the columns of a body from its local variables.
    pub fn prefix(
        &mut self,
        host: &mut dyn Host,
        trial: &Trial,
        body: &[u32],
        buffer: &mut KeyBuffer,
    ) -> Result<Option<Prefix>> {
        if !self.can_plan(&trial.pattern, body) {
            return Ok(None);
        }
        let (pattern, mut prefix) = (&*trial.pattern, Prefix::new(&trial.head.columns));
        for &number in body {
            poll()?;
            let literal = &pattern.literals[number as usize];
            if prefix.is_tied(literal) {
                prefix.add_open(literal, number);
            } else if !literal.variables.iter().all(|&variable| prefix.has(variable)) {
                let key = prefix.key(pattern, literal, buffer);
                if !self.derivations.contains_key(key) {
                    self.derive(host, key.into())?;
                }
                match &self.derivations[key] {
                    Some(columns) => prefix.add_determinate(literal, columns),
                    None => prefix.add_open(literal, number),
                }
            }
        }
        Ok(Some(prefix))
    }

    fn derive(&mut self, host: &mut dyn Host, key: ComponentKey) -> Result<()> {
        let outputs =
            determinate_outputs(&key, host, &mut self.shapes, &mut self.background, &self.examples)?;
        let columns = outputs
            .map(|outputs| outputs.into_iter().map(|values| self.examples.add_derived(values)).collect());
        self.derivations.insert(key, columns);
        Ok(())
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
        if self.background.table_bytes() > self.cache_bytes / 4 {
            self.forget_background();
        }
        let component_bytes = self.components.len() * (COMPONENT_BYTES + 16 * self.examples.word_count());
        if component_bytes + self.examples.cached_bytes() > self.cache_bytes / 4 * 3 {
            self.forget_coverage();
        }
    }
}

/// What one thread did in a round.
#[derive(Default)]
struct Report {
    finished: Vec<(usize, Outcome)>,
    waiting: Vec<usize>,
    scratch: Scratch,
}
