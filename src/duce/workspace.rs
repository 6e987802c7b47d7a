//! The theory being rewritten, with everything that decides whether a rewrite is allowed.

use super::bits::poll_for;
use super::evidence::{Evidence, Trial};
use super::implications::Implications;
use super::operators::{Operator, Rewrite};
use super::rule::{Rule, Symbol, is_subset};
use super::theory::Theory;
use crate::logic::{Result, poll};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a search starts from.
#[derive(Debug, Clone, Default)]
pub struct Task {
    pub rules: Vec<Rule>,
    /// The bodies of examples in which no head is true.
    pub denials: Vec<Vec<Symbol>>,
    /// How many symbols the rules and denials use.
    pub symbols: usize,
    pub operators: Vec<Operator>,
    /// Propose only what contradicts no example.
    pub consistent: bool,
    /// Heads that exclude each other. With them, no given symbol gains a definition or enters a body.
    pub classes: Vec<Symbol>,
    /// Pairs such as `x` and `not_x`.
    pub opposites: Vec<(Symbol, Symbol)>,
    /// Pairs of a threshold test and the next weaker one. A given body has every test that it implies.
    pub implications: Vec<(Symbol, Symbol)>,
}

pub struct Workspace {
    pub theory: Theory,
    /// `None` if rewrites may contradict the examples.
    pub evidence: Option<Evidence>,
    /// Symbols from this number up are invented.
    pub given_symbols: Symbol,
    pub implications: Implications,
    operators: Vec<Operator>,
    classes: FxHashSet<Symbol>,
    opposites: FxHashMap<Symbol, Symbol>,
    /// By head, the bodies of rejected generalisations, each with the symbols that it implies.
    rejected_rules: FxHashMap<Symbol, Vec<Vec<Symbol>>>,
    /// Each rejected invention, with the bodies that would have defined its new symbols.
    rejected_concepts: FxHashSet<(Operator, Vec<Vec<Symbol>>)>,
}

impl Workspace {
    pub fn new(task: Task) -> Result<Self> {
        let theory = Theory::new(task.rules, task.symbols)?;
        let evidence = task.consistent.then(|| Evidence::new(&theory, &task.denials)).transpose()?;
        Ok(Self {
            given_symbols: theory.symbols(),
            theory,
            evidence,
            implications: Implications::new(&task.implications),
            operators: task.operators,
            classes: task.classes.into_iter().collect(),
            opposites: task.opposites.into_iter().collect(),
            rejected_rules: FxHashMap::default(),
            rejected_concepts: FxHashSet::default(),
        })
    }

    pub fn uses(&self, operator: Operator) -> bool {
        self.operators.contains(&operator)
    }

    /// Whether absorption may put `symbol` in a body, and identification may define it.
    pub fn is_concept(&self, symbol: Symbol) -> bool {
        self.classes.is_empty() || symbol >= self.given_symbols
    }

    /// A head that excludes `head`: its negation, or else the first other class among `heads`.
    pub fn opposite(&self, head: Symbol, mut heads: impl Iterator<Item = Symbol>) -> Option<Symbol> {
        let is_class = |symbol| self.classes.contains(&symbol);
        let negation = self.opposites.get(&head).copied();
        negation.or_else(|| is_class(head).then(|| heads.find(|&other| other != head && is_class(other)))?)
    }

    /// A rejected body for `head` that holds all of `body`. If a rule is false, so is any more general one.
    pub fn rejected_body(&self, head: Symbol, body: &[Symbol]) -> Option<&Vec<Symbol>> {
        self.rejected_rules.get(&head)?.iter().find(|rejected| is_subset(body, rejected))
    }

    pub fn rule_filter(&self) -> RuleFilter<'_> {
        RuleFilter {
            workspace: self,
            trial: self.evidence.as_ref().map(|evidence| evidence.trial(&self.theory)),
        }
    }

    /// The macro-operator invents the same concept as intra-construction, so rejecting that rejects both.
    pub fn is_rejected_concept(&self, rewrite: &Rewrite) -> bool {
        let is_rejected = |operator| self.rejected_concepts.contains(&(operator, self.concept_of(rewrite)));
        rewrite.operator.invents() > 0
            && !self.rejected_concepts.is_empty()
            && (is_rejected(rewrite.operator)
                || rewrite.operator == Operator::Macro && is_rejected(Operator::IntraConstruction))
    }

    pub fn reject(&mut self, rewrite: Rewrite) {
        if rewrite.operator.invents() > 0 {
            self.rejected_concepts.insert((rewrite.operator, self.concept_of(&rewrite)));
        } else {
            for Rule { head, mut body } in rewrite.added {
                body.extend(self.implications.implied_by(&body));
                self.rejected_rules.entry(head).or_default().push(Rule::new(head, body).body);
            }
        }
    }

    /// Removes from each body the symbols that its others imply. The meaning stays, so the oracle is not asked.
    pub fn drop_implied_symbols(&mut self) -> Result<()> {
        if self.implications.is_empty() {
            return Ok(());
        }
        for slot in self.theory.live().clone().iter() {
            poll()?;
            let mut rule = self.theory.rule(slot).clone();
            let implied = self.implications.implied_by(&rule.body);
            rule.body.retain(|symbol| !implied.contains(symbol));
            if rule != *self.theory.rule(slot) {
                self.theory.remove(slot)?;
                self.theory.add(rule)?;
            }
        }
        Ok(())
    }

    pub fn apply(&mut self, rewrite: Rewrite) -> Result<()> {
        if let Some(evidence) = &mut self.evidence {
            let mut trial = evidence.trial(&self.theory);
            rewrite.added.iter().try_for_each(|rule| trial.admit(rule).map(drop))?;
            evidence.record(trial.into_derived());
        }
        let concept = self.theory.symbols();
        if rewrite.operator == Operator::Dichotomisation {
            self.opposites.insert(concept, concept + 1);
        }
        self.theory.add_symbols(rewrite.operator.invents());
        rewrite.removed.into_iter().try_for_each(|slot| self.theory.remove(slot))?;
        rewrite.added.into_iter().try_for_each(|rule| self.theory.add(rule))
    }

    /// The bodies that define a rewrite's new symbols.
    fn concept_of(&self, rewrite: &Rewrite) -> Vec<Vec<Symbol>> {
        let definitions = rewrite.added.iter().filter(|rule| rule.head >= self.theory.symbols());
        let mut bodies = Vec::from_iter(definitions.map(|rule| rule.body.clone()));
        bodies.sort();
        bodies
    }
}

/// Admits new rules one at a time, as long as none was rejected and together they contradict no example.
pub struct RuleFilter<'a> {
    workspace: &'a Workspace,
    trial: Option<Trial<'a>>,
}

impl RuleFilter<'_> {
    pub fn admit(&mut self, rule: &Rule) -> Result<bool> {
        poll_for(rule.size() + 16 * self.workspace.rejected_rules.get(&rule.head).map_or(0, Vec::len))?;
        if self.workspace.rejected_body(rule.head, &rule.body).is_some() {
            return Ok(false);
        }
        self.trial.as_mut().map_or(Ok(true), |trial| trial.admit(rule))
    }
}
