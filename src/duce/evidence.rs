//! The given rules, read as examples that a generalisation must not contradict.
//!
//! Each distinct body is an example: its symbols are facts, and the theory derives more. A rewrite
//! contradicts an example if it derives a *fixed* symbol there that the given rules do not. The fixed symbols
//! are the primitive ones, and the heads that no given body uses. Intermediate concepts may come to hold in
//! more examples.

use super::bits::{SparseBits, poll_for};
use super::rule::{Rule, Symbol};
use super::theory::Theory;
use crate::logic::{Error, Result, poll};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most word operations spent on deriving intermediate concepts in the examples: a few seconds.
const WORK_LIMIT: usize = 1 << 28;

pub struct Evidence {
    examples: SparseBits,
    /// By symbol, the examples in which the theory makes it true.
    holds: Vec<SparseBits>,
    is_fixed: Vec<bool>,
}

impl Evidence {
    /// `denials` are the bodies of examples that have no head.
    pub fn new(theory: &Theory, denials: &[Vec<Symbol>]) -> Result<Self> {
        let mut holds = vec![SparseBits::default(); theory.symbols() as usize];
        let mut numbers = FxHashMap::default();
        let headed = theory.rules().map(|rule| (Some(rule.head), &rule.body));
        for (head, body) in headed.chain(denials.iter().map(|body| (None, body))) {
            let next = numbers.len();
            let example = *numbers.entry(body).or_insert(next);
            for symbol in body.iter().copied().chain(head) {
                poll()?;
                holds[symbol as usize].insert(example);
            }
        }
        let is_primitive_or_top =
            |symbol| theory.users(symbol).is_empty() || theory.definitions(symbol).is_empty();
        let is_fixed = Vec::from_iter((0..theory.symbols()).map(is_primitive_or_top));
        // If no body uses a head, a longest rule fires only on its own example, so it need not be run.
        let is_flat = theory.rules().all(|rule| is_fixed[rule.head as usize]);
        let longest = numbers.keys().map(|body| body.len()).max().filter(|_| is_flat);
        let mut evidence = Self { examples: (0..numbers.len()).collect(), holds, is_fixed: Vec::new() };
        let mut trial = evidence.trial(theory);
        trial.work_left = if is_flat { usize::MAX } else { WORK_LIMIT };
        for rule in theory.rules().filter(|rule| Some(rule.body.len()) != longest) {
            trial.derive_with(rule)?;
        }
        evidence.record(trial.into_derived());
        Ok(Self { is_fixed, ..evidence })
    }

    pub fn holds(&self, symbol: Symbol) -> &SparseBits {
        self.holds.get(symbol as usize).unwrap_or(SparseBits::EMPTY)
    }

    /// The examples in which `head` must stay false.
    pub fn counter_examples(&self, head: Symbol) -> SparseBits {
        if self.is_fixed(head) { self.examples.without(self.holds(head)) } else { SparseBits::default() }
    }

    pub fn trial<'a>(&'a self, theory: &'a Theory) -> Trial<'a> {
        Trial {
            evidence: self,
            theory,
            derived: Derived::default(),
            users: FxHashMap::default(),
            work_left: usize::MAX,
        }
    }

    pub fn record(&mut self, derived: Derived) {
        for (symbol, examples) in derived {
            self.holds.resize(self.holds.len().max(symbol as usize + 1), SparseBits::default());
            self.holds[symbol as usize] = examples;
        }
    }

    fn is_fixed(&self, symbol: Symbol) -> bool {
        self.is_fixed.get(symbol as usize) == Some(&true)
    }
}

/// The symbols that hold in more examples than before, with all their examples.
pub type Derived = FxHashMap<Symbol, SparseBits>;

/// The evidence as it would be if more rules were added. The rules that a rewrite removes need not be taken
/// out, because the new ones entail them.
pub struct Trial<'a> {
    evidence: &'a Evidence,
    theory: &'a Theory,
    derived: Derived,
    /// The added rules, by the symbols of their bodies.
    users: FxHashMap<Symbol, Vec<Rc<Rule>>>,
    work_left: usize,
}

impl Trial<'_> {
    /// Adds `rule`, unless that would contradict an example.
    pub fn admit(&mut self, rule: &Rule) -> Result<bool> {
        let admitted = self.derive_with(rule)?;
        if admitted {
            let shared = Rc::new(rule.clone());
            rule.body.iter().for_each(|&symbol| self.users.entry(symbol).or_default().push(shared.clone()));
        }
        Ok(admitted)
    }

    pub fn into_derived(self) -> Derived {
        self.derived
    }

    /// Derives all that follows from `rule` in the examples. Gives false, and changes nothing, if that would
    /// make a fixed symbol true in another example.
    fn derive_with(&mut self, rule: &Rule) -> Result<bool> {
        let mut derived = Derived::default();
        let mut pending = vec![rule];
        while let Some(next) = pending.pop() {
            let holds = |symbol| {
                derived
                    .get(&symbol)
                    .or(self.derived.get(&symbol))
                    .unwrap_or_else(|| self.evidence.holds(symbol))
            };
            let covered = SparseBits::intersection(
                next.body.iter().map(|&symbol| holds(symbol)),
                &self.evidence.examples,
            );
            let work = next.body.iter().map(|&symbol| holds(symbol).words() + 16).sum();
            poll_for(work)?;
            self.work_left = self.work_left.checked_sub(work).ok_or_else(too_deep)?;
            if covered.without(holds(next.head)).is_empty() {
                continue;
            }
            if self.evidence.is_fixed(next.head) {
                return Ok(false);
            }
            derived.insert(next.head, covered.or(holds(next.head)));
            pending.extend(self.theory.users(next.head).iter().map(|slot| self.theory.rule(slot)));
            pending.extend(self.users.get(&next.head).into_iter().flatten().map(|user| &**user));
            pending.extend(rule.uses(next.head).then_some(rule));
        }
        self.derived.extend(derived);
        Ok(true)
    }
}

fn too_deep() -> Error {
    let why =
        "the rules chain too deeply to check proposals against them; the option consistent(false) skips that";
    Error::resource("duce_evidence", why)
}

/// Finds each rule whose body is a proper subset of the body of a rule with another head. Gives the
/// positions of both, the shorter first.
pub fn shadowed_rules(rules: &[Rule], symbols: usize) -> Result<Vec<(usize, usize)>> {
    let theory = Theory::new(rules.iter().cloned(), symbols)?;
    let mut positions = vec![0; theory.live().count()];
    for (position, rule) in rules.iter().enumerate().rev() {
        poll()?;
        theory.find(rule).into_iter().for_each(|slot| positions[slot] = position);
    }
    let longest = rules.iter().map(Rule::size).max();
    let mut pairs = Vec::new();
    for (slot, rule) in theory.rules().enumerate().filter(|(_, rule)| Some(rule.size()) != longest) {
        poll_for(theory.live().words() * rule.size())?;
        let others = theory.containing(&rule.body, None).without(theory.definitions(rule.head));
        let longer = others.iter().find(|&other| theory.rule(other).size() > rule.size());
        pairs.extend(longer.map(|other| (positions[slot], positions[other])));
    }
    Ok(pairs)
}
