//! Rouveirol's saturation: adds to the body of an example what follows from it under a theory.
//!
//! On flattened clauses a rule fires only if the example has a flattening literal for each term in the rule's
//! head. The same is had here without renaming any term: the example's terms are listed as facts
//! `known(Term)`, and each rule asks for those of its head.

use crate::logic::{
    Clause, Enumeration, Error, Functor, Matches, Place, Result, Store, Substitution, Target, TermId, poll,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// How often rules may fire once one has been applied to a variable of its own making.
const MAX_FIRINGS_IN_A_CYCLE: usize = 200_000;

#[derive(Clone, Copy)]
pub enum Reach<'a> {
    /// The example's terms, and a new variable for each head variable that a rule leaves open.
    /// It may bound the height of derivations.
    Example { depth: Option<usize> },
    /// The example's terms and these. Open head variables range over them, so saturation is finite.
    Terms(&'a [TermId]),
}

pub struct Saturation {
    pub clause: Clause,
    /// Each added literal, with the premises of a shallowest derivation.
    pub derivations: Vec<(TermId, Vec<TermId>)>,
}

struct Rule {
    head: TermId,
    /// The body, and in place of heads the `known` facts that it needs.
    conditions: Clause,
    bound_in_head: Vec<TermId>,
    open_in_head: Vec<TermId>,
}

#[derive(Default)]
struct Saturator {
    target: Target,
    facts: FxHashSet<TermId>,
    derivations: Vec<(TermId, Vec<TermId>)>,
    /// Heads with open variables, as they were before those were renamed.
    fired: FxHashSet<TermId>,
    /// For each new variable, the length of the chain of firings that made it.
    generations: FxHashMap<TermId, usize>,
    open_rules: usize,
    /// `None` if the depth is bounded.
    firings_left: Option<usize>,
    cyclic: bool,
}

/// The theory must share no variable with the example.
pub fn saturate(store: &mut Store, theory: &[Clause], example: &Clause, reach: Reach) -> Result<Saturation> {
    let (depth, more_terms) = match reach {
        Reach::Example { depth } => (depth, &[][..]),
        Reach::Terms(terms) => (None, terms),
    };
    let rules = theory.iter().map(|clause| Rule::new(store, clause, reach)).collect::<Result<Vec<_>>>()?;
    let mut triggers = FxHashMap::<Functor, Vec<(&Rule, TermId)>>::default();
    for (rule, &literal) in rules.iter().flat_map(|rule| rule.conditions.body.iter().map(move |l| (rule, l)))
    {
        triggers.entry(store.predicate(literal)).or_default().push((rule, literal));
    }
    let mut saturator = Saturator {
        target: Target::of(store, &Clause { heads: Vec::new(), body: example.body.clone() })?,
        facts: example.body.iter().copied().collect(),
        open_rules: rules.iter().filter(|rule| !rule.open_in_head.is_empty()).count(),
        firings_left: depth.is_none().then_some(MAX_FIRINGS_IN_A_CYCLE),
        ..Saturator::default()
    };
    for &term in store.terms_of(&example.literals())?.iter().chain(more_terms) {
        let fact = known(store, term);
        saturator.target.add(store, Place::Head, fact)?;
    }
    for rule in rules.iter().filter(|_| depth != Some(0)) {
        saturator.fire(store, rule, &Substitution::default())?;
    }
    // Each later round tries only the matches that use a literal of the round before.
    let mut newest = 0..0;
    for _ in 1..depth.unwrap_or(usize::MAX) {
        newest = newest.end..saturator.derivations.len();
        if newest.is_empty() {
            break;
        }
        for &(fact, _) in &saturator.derivations[newest.clone()] {
            saturator.target.add(store, Place::Body, fact)?;
        }
        for number in newest.clone() {
            let fact = saturator.derivations[number].0;
            for &(rule, literal) in triggers.get(&store.predicate(fact)).into_iter().flatten() {
                let mut theta = Substitution::default();
                if theta.matches(store, literal, fact)? {
                    saturator.fire(store, rule, &theta)?;
                }
            }
        }
    }
    let mut clause = example.clone();
    clause.body.extend(saturator.derivations.iter().map(|&(literal, _)| literal));
    Ok(Saturation { clause, derivations: saturator.derivations })
}

fn known(store: &mut Store, term: TermId) -> TermId {
    store.named("known", &[term])
}

impl Rule {
    fn new(store: &mut Store, clause: &Clause, reach: Reach) -> Result<Self> {
        let head = clause.only_head(store, "each clause of the theory")?;
        let mut terms = store.args(head).to_vec();
        terms.retain(|&term| !store.is_var(term) || matches!(reach, Reach::Terms(_)));
        let conditions =
            Clause::new(terms.into_iter().map(|term| known(store, term)).collect(), clause.body.clone());
        let bound = FxHashSet::from_iter(store.variables(&conditions.literals())?);
        let (bound_in_head, open_in_head) = store.variables(&[head])?.iter().partition(|v| bound.contains(v));
        Ok(Self { head, conditions, bound_in_head, open_in_head })
    }
}

impl Saturator {
    fn fire(&mut self, store: &mut Store, rule: &Rule, initial: &Substitution) -> Result<()> {
        let mut matches =
            Matches::new(store, &rule.conditions, &self.target, initial)?.wanting(&rule.bound_in_head);
        while let Some(mut theta) = matches.next(store)? {
            self.count_firing()?;
            let mut head = theta.apply(store, &[rule.head])?[0];
            if !rule.open_in_head.is_empty() {
                if !self.fired.insert(head) {
                    continue;
                }
                self.make_variables(store, rule, &mut theta);
                head = theta.apply(store, &[rule.head])?[0];
            }
            if self.facts.insert(head) {
                let premises = Clause::new(Vec::new(), theta.apply(store, &rule.conditions.body)?).body;
                self.derivations.push((head, premises));
            }
        }
        Ok(())
    }

    fn make_variables(&mut self, store: &mut Store, rule: &Rule, theta: &mut Substitution) {
        let parents =
            rule.bound_in_head.iter().filter_map(|&variable| self.generations.get(&theta.get(variable)?));
        let generation = parents.max().map_or(1, |parent| parent + 1);
        self.cyclic |= generation > self.open_rules;
        for &open in &rule.open_in_head {
            let variable = store.fresh_var();
            theta.bind(open, variable);
            self.generations.insert(variable, generation);
        }
    }

    fn count_firing(&mut self) -> Result<()> {
        if let Some(left) = self.firings_left.as_mut().filter(|_| self.cyclic) {
            let why = "a clause that is not range restricted keeps making variables; set the option depth(D)";
            *left = left.checked_sub(1).ok_or_else(|| Error::resource("depth", why))?;
        }
        poll()
    }
}
