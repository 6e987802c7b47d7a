//! The generators of a body: the literals that bind a variable for the first time.

use crate::learn::constraints::{Clause, Literal};
use crate::learn::smallest::bias::{Bias, Types, Variables, places_of, singletons, variables_of};
use crate::learn::smallest::task::Task;
use smallvec::SmallVec;

/// Orders the literals that could be the next generator: facts before Prolog, and fewer answers first.
type Rank = (bool, u32, u32, u64);

/// A clause whose body literals are all generators.
pub struct Skeleton<'a> {
    pub clause: &'a Clause,
    pub types: Types,
    /// The variables that are bound before each generator, and after the last.
    pub bound: SmallVec<[Variables; 8]>,
    ranks: SmallVec<[Rank; 8]>,
}

impl<'a> Skeleton<'a> {
    /// `None` if the types of a variable disagree.
    pub fn new(task: &Task, clause: &'a Clause) -> Option<Self> {
        let types = task.bias.types(clause)?;
        let mut skeleton = Self { clause, types, bound: SmallVec::new(), ranks: SmallVec::new() };
        let mut bound = task.bias.head_inputs(&clause.head);
        for literal in &clause.body {
            skeleton.bound.push(bound);
            skeleton.ranks.push(skeleton.rank(task, literal, bound));
            bound |= variables_of(literal);
        }
        skeleton.bound.push(bound);
        Some(skeleton)
    }

    pub fn all_bound(&self) -> Variables {
        self.bound[self.clause.body.len()]
    }

    pub fn binds_outputs(&self) -> bool {
        variables_of(&self.clause.head) & !self.all_bound() == 0
    }

    /// The variables that have a value. An example gives one even to an output that nothing has yet bound.
    pub fn known(&self, bound: Variables) -> Variables {
        bound | variables_of(&self.clause.head)
    }

    fn rank(&self, task: &Task, literal: &Literal, bound: Variables) -> Rank {
        let known = self.known(bound);
        let fan_out = task.answers.fan_out(literal.predicate, places_of(literal, known));
        let code = |&variable: &u8| if known >> variable & 1 == 1 { u64::from(variable) } else { 255 };
        let arguments = literal.variables.iter().map(code).fold(0, |codes, code| codes << 8 | code);
        (task.answers.is_computed(literal.predicate), fan_out.to_bits(), literal.predicate, arguments)
    }

    /// Whether `generator` uses a variable that has an earlier twin, and not that twin. Two variables are twins
    /// if they come from generators that differ in nothing else, and no other generator uses them. Renaming
    /// would turn the longer skeleton into one that is searched anyway.
    pub fn skips_a_twin(&self, generator: &Literal) -> bool {
        let (body, lone) = (&self.clause.body, singletons(self.clause));
        let own = |step: usize| self.bound[step + 1] & !self.bound[step];
        let are_twins = |earlier: usize, later: usize| {
            let is_alike = |(&left, &right): (&u8, &u8)| {
                if own(earlier) >> left & 1 == 1 { own(later) >> right & 1 == 1 } else { left == right }
            };
            body[earlier].predicate == body[later].predicate
                && (own(earlier) | own(later)) & !lone == 0
                && body[earlier].variables.iter().zip(&body[later].variables).all(is_alike)
        };
        let is_used = |step: usize| own(step) & variables_of(generator) != 0;
        (0..body.len()).any(|later| {
            is_used(later) && (0..later).any(|earlier| !is_used(earlier) && are_twins(earlier, later))
        })
    }

    /// Whether a body with this skeleton may have `literal`. A body could be split into generators and tests
    /// in many ways, and we search only the way that always takes the generator of least rank. A Prolog
    /// predicate may not work with fewer arguments bound, so it is not required to come earlier in that case.
    pub fn admits(&self, task: &Task, literal: &Literal) -> bool {
        let places = |bound| places_of(literal, self.known(bound));
        task.bias.has_room_for(&self.clause.body, literal)
            && self.bound.iter().zip(&self.ranks).all(|(&bound, &rank)| {
                variables_of(literal) & !bound == 0
                    || !task.bias.can_follow(&self.clause.head, literal, bound)
                    || (task.answers.is_computed(literal.predicate)
                        && places(bound) != places(self.all_bound()))
                    || self.rank(task, literal, bound) >= rank
            })
    }
}

/// The parts of a body that have no variable in common but those of `shared`. Each keeps its order.
pub fn components(body: &[Literal], shared: Variables) -> Vec<Vec<Literal>> {
    let mut links: Vec<Variables> = Vec::new();
    for literal in body {
        let mut linked = variables_of(literal) & !shared;
        let own = linked;
        links.retain(|&other| {
            linked |= if other & own == 0 { 0 } else { other };
            other & own == 0
        });
        links.push(linked);
    }
    let mut parts: Vec<(Variables, Vec<Literal>)> = Vec::new();
    for literal in body {
        let linked = links.iter().copied().find(|linked| linked & variables_of(literal) != 0).unwrap_or(0);
        match parts.iter_mut().find(|(other, _)| other & linked != 0) {
            Some((_, part)) => part.push(literal.clone()),
            None => parts.push((linked, vec![literal.clone()])),
        }
    }
    parts.into_iter().map(|(_, part)| part).collect()
}

/// Orders a body of generators followed by tests, so that Prolog backtracks little: one component after
/// another, and each test as soon as its variables are bound.
pub fn arranged(bias: &Bias, clause: &Clause) -> Clause {
    let mut bound = bias.head_inputs(&clause.head);
    let mut rest = components(&clause.body, bound).concat();
    let mut body = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let literal = rest.remove(rest.iter().position(|test| variables_of(test) & !bound == 0).unwrap_or(0));
        bound |= variables_of(&literal);
        body.push(literal);
    }
    Clause { head: clause.head.clone(), body }
}
