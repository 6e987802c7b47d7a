//! The search space of a bottom clause: its head, with any of its literals in an order in which the inputs
//! of each are bound.

use super::modes::{Language, Mode, Role};
use crate::learn::pattern::{Body, Pattern, Shapes};
use crate::learn::search::Space;
use crate::logic::{Functor, Result, Store, Substitution, TermId, poll};
use crate::model::Registers;
use smallvec::SmallVec;
use std::sync::Arc;

/// The most ways of binding one variable that [`Lattice::chains`] follows.
const SOURCES: usize = 4;

pub struct Lattice {
    pub pattern: Arc<Pattern>,
    /// For each head variable, whether it is an input. The body must produce the others.
    given: Vec<bool>,
    /// For each literal, the sets of inputs with which it may be called.
    inputs: Vec<SmallVec<[Registers; 1]>>,
    /// For each variable, the literals that take it as an input.
    consumers: Vec<SmallVec<[u32; 4]>>,
    predicates: Vec<Option<Functor>>,
    target: Option<Functor>,
}

impl Lattice {
    pub fn new(
        store: &Store,
        shapes: &Shapes,
        pattern: Pattern,
        given: Vec<bool>,
        inputs: Vec<SmallVec<[Registers; 1]>>,
    ) -> Self {
        let mut consumers = vec![SmallVec::new(); pattern.variables];
        for (literal, alternatives) in inputs.iter().enumerate() {
            alternatives
                .iter()
                .flatten()
                .for_each(|&variable| consumers[variable as usize].push(literal as u32));
        }
        let predicates =
            pattern.literals.iter().map(|literal| store.functor(shapes.term(literal.shape))).collect();
        let target = store.functor(shapes.term(pattern.head.shape));
        Self { pattern: Arc::new(pattern), given, inputs, consumers, predicates, target }
    }

    /// The lattice of only the literals with these numbers, in this order.
    pub fn select(&self, store: &Store, shapes: &Shapes, numbers: &[usize]) -> Self {
        let Pattern { head, literals, variables } = &*self.pattern;
        let literals = numbers.iter().map(|&number| literals[number].clone()).collect();
        let inputs = numbers.iter().map(|&number| self.inputs[number].clone()).collect();
        let pattern = Pattern { head: head.clone(), literals, variables: *variables };
        Self::new(store, shapes, pattern, self.given.clone(), inputs)
    }

    /// The lattice of a bottom clause that comes as terms, whose inputs are found again from the modes.
    /// A literal that fits no mode may come once all its variables are bound.
    pub fn of_clause(
        store: &mut Store,
        shapes: &mut Shapes,
        language: &Language,
        head: TermId,
        goals: &[TermId],
    ) -> Result<Self> {
        let pattern = Pattern::of_clause(store, shapes, head, goals)?;
        let inputs_by = |mode: &Mode, term: TermId, variables: &Registers| -> Result<Option<Registers>> {
            let mut matching = Substitution::default();
            let template = shapes.term(mode.shape);
            if store.functor(template) != store.functor(term) || !matching.matches(store, template, term)? {
                return Ok(None);
            }
            let (own, mut inputs) = (store.variables(&[term])?, Registers::new());
            for (place, value) in mode
                .places
                .iter()
                .zip(shapes.variables_of(mode.shape).iter().filter_map(|&hole| matching.get(hole)))
            {
                poll()?;
                match own.iter().position(|&variable| variable == value) {
                    Some(number) if place.role == Role::Input => inputs.push(variables[number]),
                    Some(_) if place.role == Role::Output => {}
                    None if place.role == Role::Constant => {}
                    _ => return Ok(None),
                }
            }
            Ok(Some(inputs))
        };
        let alternatives = |modes: &mut dyn Iterator<Item = &Mode>, term, variables: &Registers| {
            let mut found: SmallVec<[Registers; 1]> = modes
                .filter_map(|mode| inputs_by(mode, term, variables).transpose())
                .collect::<Result<_>>()?;
            if found.is_empty() {
                found.push(variables.clone());
            }
            Ok(found)
        };
        let mut given = vec![false; pattern.head.variables.len()];
        let head_inputs =
            alternatives(&mut language.heads.iter().map(|(mode, _)| mode), head, &pattern.head.variables)?;
        head_inputs[0].iter().for_each(|&variable| given[variable as usize] = true);
        let inputs = goals
            .iter()
            .zip(&pattern.literals)
            .map(|(&goal, literal)| alternatives(&mut language.bodies.iter(), goal, &literal.variables));
        let inputs = inputs.collect::<Result<_>>()?;
        Ok(Self::new(store, shapes, pattern, given, inputs))
    }

    pub fn len(&self) -> usize {
        self.inputs.len()
    }

    fn variables(&self, literal: u32) -> &Registers {
        &self.pattern.literals[literal as usize].variables
    }

    fn is_bound(&self, body: &[u32], variable: u32) -> bool {
        self.given.get(variable as usize) == Some(&true)
            || body.iter().any(|&literal| self.variables(literal).contains(&variable))
    }

    pub fn can_follow(&self, body: &[u32], literal: u32) -> bool {
        self.has_inputs(literal, |variable| self.is_bound(body, variable))
    }

    /// Whether a literal can be called in one of its modes.
    #[inline]
    pub fn has_inputs(&self, literal: u32, is_bound: impl Fn(u32) -> bool) -> bool {
        self.inputs[literal as usize].iter().any(|inputs| inputs.iter().all(|&variable| is_bound(variable)))
    }

    /// For each variable, whether it is an input of the head.
    pub fn given_variables(&self) -> Vec<bool> {
        (0..self.pattern.variables as u32).map(|variable| self.is_bound(&[], variable)).collect()
    }

    /// For the head and then each literal, a list of sets: first its variables, and then each set of its inputs.
    pub fn variables_and_inputs(&self) -> impl Iterator<Item = Vec<Registers>> {
        let head = &self.pattern.head.variables;
        let given = head.iter().copied().filter(|&variable| self.is_bound(&[], variable)).collect();
        let body = (0..)
            .zip(&self.inputs)
            .map(|(own, inputs)| [&[self.variables(own).clone()], &inputs[..]].concat());
        std::iter::once(vec![head.clone(), given]).chain(body)
    }

    /// A _chain_ is a literal that is not recursive, after the fewest others that bind its inputs. Each chain
    /// also comes after another that binds one of its outputs, which tests that the two outputs are equal.
    pub fn chains(&self) -> Result<Vec<Body>> {
        let mut sources: Vec<Vec<Body>> = vec![Vec::new(); self.pattern.variables];
        self.given
            .iter()
            .zip(&mut sources)
            .filter(|(given, _)| **given)
            .for_each(|(_, chains)| chains.push(Body::new()));
        let mut chains: Vec<Body> = Vec::new();
        for literal in (0..self.len() as u32).filter(|&literal| !self.is_recursive(literal)) {
            let first = chains.len();
            for inputs in &self.inputs[literal as usize] {
                let mut supports = vec![Body::new()];
                for &input in inputs {
                    poll()?;
                    let pairs = supports.iter().flat_map(|support| {
                        sources[input as usize].iter().map(move |source| union(support, source))
                    });
                    supports = pairs.take(SOURCES * SOURCES).collect();
                }
                chains.extend(
                    supports
                        .iter()
                        .filter(|support| !support.contains(&literal))
                        .map(|support| union(support, &[literal])),
                );
            }
            for chain in &chains[first..] {
                let support = &chain[..chain.len() - 1];
                for &output in
                    self.variables(literal).iter().filter(|&&variable| !self.is_bound(support, variable))
                {
                    let known = &mut sources[output as usize];
                    if known.len() < SOURCES && known.first().is_none_or(|first| chain.len() <= first.len()) {
                        known.push(chain.clone());
                    }
                }
            }
        }
        for number in 0..chains.len() {
            poll()?;
            let chain = chains[number].clone();
            let (last, support) = (chain[chain.len() - 1], &chain[..chain.len() - 1]);
            for &output in self.variables(last).iter().filter(|&&variable| !self.is_bound(support, variable))
            {
                let others = sources[output as usize]
                    .iter()
                    .filter(|source| source.last().is_some_and(|&other| other < last));
                chains.extend(others.map(|source| union(source, &chain)));
            }
        }
        Ok(chains)
    }
}

impl Space for Lattice {
    fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    fn newly_possible(&self, body: &[u32], literals: &mut Vec<u32>) {
        let Some((&last, before)) = body.split_last() else {
            return literals.extend((0..self.len() as u32).filter(|&literal| self.can_follow(&[], literal)));
        };
        let new_variables = self.variables(last).iter().filter(|&&variable| !self.is_bound(before, variable));
        new_variables.for_each(|&variable| literals.extend_from_slice(&self.consumers[variable as usize]));
        literals.sort_unstable();
        literals.dedup();
        literals.retain(|&literal| self.can_follow(body, literal) && !self.can_follow(before, literal));
    }

    fn is_recursive(&self, literal: u32) -> bool {
        self.predicates[literal as usize] == self.target
    }

    fn is_complete(&self, body: &[u32]) -> bool {
        (0..self.given.len() as u32).all(|variable| self.is_bound(body, variable))
    }

    fn repeats(&self, body: &[u32]) -> usize {
        let Some(&last) = body.last() else { return 0 };
        let same = body
            .iter()
            .filter(|&&literal| self.predicates[literal as usize] == self.predicates[last as usize]);
        same.count() + usize::from(self.is_recursive(last))
    }
}

/// `first`, and then the literals of `second` that it lacks.
pub fn union(first: &[u32], second: &[u32]) -> Body {
    first.iter().chain(second.iter().filter(|literal| !first.contains(literal))).copied().collect()
}
