//! Lists clauses by size: base cases, minimal recursive clauses, and the specialisations of those.

use crate::learn::constraints::{Clause, Literal, Scratch};
use crate::learn::smallest::bias::{
    Bias, Head, MAX_VARIABLES, Types, Variables, singletons, variables_at, variables_of,
};
use crate::learn::smallest::pace::BATCH_WORK;
use crate::learn::smallest::task::Task;
use crate::logic::{Result, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A list of clauses of one size is given up beyond this length.
const MAX_CLAUSES: usize = 1_000_000;
/// Roughly the look-ups that could be made in the time that it takes to put a clause in order and keep it.
const CLAUSE_WORK: usize = 100;

/// The heads that clauses may have, and the literals that can follow each kind of body.
pub struct Grammar {
    pub heads: Vec<Head>,
    next: FxHashMap<(u32, Types, Variables), Option<Arc<Vec<Literal>>>>,
    pub scratch: Scratch,
    /// Some body had too many possible next literals.
    pub gave_up: bool,
    pub work: usize,
}

impl Grammar {
    pub fn new(heads: Vec<Head>) -> Self {
        Self { heads, next: FxHashMap::default(), scratch: Scratch::default(), gave_up: false, work: 0 }
    }

    /// The clauses with one more literal that `is_wanted`, each in its standard form. `is_wanted` gets the
    /// longer clause, with the new literal last.
    pub fn extensions(
        &mut self,
        task: &Task,
        clause: &Clause,
        is_wanted: impl Fn(&Clause) -> bool,
    ) -> Result<Vec<Clause>> {
        let bias = &task.bias;
        let Some(types) = bias.types(clause).filter(|_| clause.body.len() < bias.bounds.max_body) else {
            return Ok(Vec::new());
        };
        let key = (clause.head.predicate, types, bound_by(bias, &clause.head, &clause.body));
        let literals = self.next.entry(key).or_insert_with_key(|(signature, types, bound)| {
            let body = self.heads.iter().find(|head| head.signature == *signature)?.body.iter().copied();
            let mut literals = bias.next_literals(&clause.head, body, types, *bound)?;
            literals.retain(|literal| !repeats_the_call(task, &clause.head, literal));
            Some(Arc::new(literals))
        });
        self.gave_up |= literals.is_none();
        let (literals, mut longer, mut extensions) =
            (literals.clone().unwrap_or_default(), clause.clone(), Vec::new());
        for literal in literals.iter().filter(|literal| !clause.body.contains(literal)) {
            poll()?;
            longer.body.push(literal.clone());
            if is_wanted(&longer) && bias.constraints.allows_extensions(&longer, &mut self.scratch) {
                extensions.extend(
                    standard_form(bias, &longer.head, &longer.body)
                        .filter(|clause| bias.types(clause).is_some()),
                );
            }
            longer.body.pop();
        }
        self.work += 8 * literals.len() + CLAUSE_WORK * extensions.len();
        Ok(extensions)
    }

    pub fn allows(&mut self, bias: &Bias, clause: &Clause) -> bool {
        bias.lone_variables(clause) == 0 && bias.constraints.allows_clause(clause, &mut self.scratch)
    }
}

/// A call that is the head itself adds nothing. One with the head's own inputs feeds on its own answers,
/// which ends only if there are finitely many terms.
fn repeats_the_call(task: &Task, head: &Literal, literal: &Literal) -> bool {
    let (own, other) = (task.bias.signature(head), task.bias.signature(literal));
    let is_compared =
        |place: usize| task.answers.is_finite() || own.inputs == 0 || own.inputs >> place & 1 == 1;
    task.bias.learned(head) == task.bias.learned(literal)
        && own.shape == other.shape
        && (0..head.variables.len())
            .all(|place| !is_compared(place) || head.variables[place] == literal.variables[place])
}

fn bound_by(bias: &Bias, head: &Literal, body: &[Literal]) -> Variables {
    body.iter().fold(bias.head_inputs(head), |bound, literal| bound | variables_of(literal))
}

/// The learned predicates that a body calls.
pub fn called_by(bias: &Bias, body: &[Literal]) -> Vec<usize> {
    let mut called = Vec::from_iter(body.iter().filter_map(|literal| bias.learned(literal)));
    called.sort_unstable();
    called.dedup();
    called
}

/// The variables of the head that may come unbound, and that the body leaves so.
fn unanswered(bias: &Bias, head: &Literal, body: &[Literal]) -> Variables {
    let signature = bias.signature(head);
    let places = if bias.bounds.non_datalog { signature.outputs } else { !signature.inputs };
    body.iter().fold(variables_at(head, places), |left, literal| left & !variables_of(literal))
}

/// The order in which the body runs, with the variables renamed in that order, so that most variants become
/// equal. Tests come as early as they can, and learned predicates as late. `None` if no order works.
fn standard_form(bias: &Bias, head: &Literal, body: &[Literal]) -> Option<Clause> {
    let (mut names, mut count) = ([u8::MAX; MAX_VARIABLES], head.variables.len() as u8);
    (0..count).for_each(|variable| names[usize::from(variable)] = variable);
    let (mut rest, mut bound, mut ordered) =
        (Vec::from_iter(body), bias.head_inputs(head), Vec::with_capacity(body.len()));
    while !rest.is_empty() {
        let rank = |literal: &Literal| {
            let arguments = literal
                .variables
                .iter()
                .fold(0, |codes: u64, &variable| codes << 8 | u64::from(names[usize::from(variable)]));
            (
                bias.learned(literal).is_some(),
                variables_of(literal) & !bound != 0,
                literal.predicate,
                arguments,
            )
        };
        let ready = (0..rest.len()).filter(|&number| bias.can_follow(head, rest[number], bound));
        let mut literal = rest.remove(ready.min_by_key(|&number| rank(rest[number]))?).clone();
        bound |= variables_of(&literal);
        for variable in &mut literal.variables {
            if names[usize::from(*variable)] == u8::MAX {
                (names[usize::from(*variable)], count) = (count, count + 1);
            }
            *variable = names[usize::from(*variable)];
        }
        ordered.push(literal);
    }
    Some(Clause { head: head.clone(), body: ordered })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Clauses that the bias allows, and that call only the background.
    BaseCase,
    /// Clauses that call learned predicates and can run, but could not without any one of their literals.
    Minimal,
}

impl Kind {
    /// Whether the last literal of a body can be in a clause of this kind, after the others.
    fn admits_last(self, bias: &Bias, clause: &Clause) -> bool {
        let Some((last, others)) = clause.body.split_last() else { return true };
        let learned = bias.learned(last);
        if self == Self::BaseCase {
            return learned.is_none();
        }
        variables_of(last) & (!bound_by(bias, &clause.head, others) | unanswered(bias, &clause.head, others))
            != 0
            || (learned.is_some() && others.iter().all(|literal| bias.learned(literal) != learned))
    }

    /// The quick part of telling whether a clause is of this kind.
    fn may_include(self, bias: &Bias, clause: &Clause) -> bool {
        unanswered(bias, &clause.head, &clause.body) == 0
            && match self {
                Self::BaseCase => bias.lone_variables(clause) == 0 && !has_subsumed_literal(bias, clause),
                Self::Minimal => clause.body.iter().any(|literal| bias.learned(literal).is_some()),
            }
    }
}

/// Whether a literal is another one, but for variables that occur nowhere else. Then it adds nothing, though
/// it may be needed to keep a variable from being a singleton or to satisfy a constraint.
fn has_subsumed_literal(bias: &Bias, clause: &Clause) -> bool {
    let singletons = singletons(clause);
    let is_subsumed = |literal: &Literal, other: &Literal| {
        let mut places = literal.variables.iter().zip(&other.variables);
        literal.predicate == other.predicate
            && literal != other
            && places.all(|(&own, &other)| own == other || singletons >> own & 1 == 1)
    };
    bias.bounds.allow_singletons
        && singletons != 0
        && !bias.constraints.requires_literals()
        && clause.body.iter().any(|literal| clause.body.iter().any(|other| is_subsumed(literal, other)))
}

fn is_minimal(bias: &Bias, clause: &Clause) -> bool {
    let called = called_by(bias, &clause.body);
    (0..clause.body.len()).rev().all(|number| {
        let rest = [&clause.body[..number], &clause.body[number + 1..]].concat();
        unanswered(bias, &clause.head, &rest) != 0
            || called_by(bias, &rest) != called
            || standard_form(bias, &clause.head, &rest).is_none()
    })
}

pub enum Listing {
    /// It is to be asked again.
    Unfinished,
    /// All the clauses of the next size.
    Size(Vec<Clause>),
    TooMany,
}

/// Lists the clauses of one kind, one size after another from 1.
pub struct Lister {
    kind: Kind,
    /// The bodies that are extended, and how many of them have been.
    parents: Option<Vec<Clause>>,
    extended: usize,
    /// Whether `found` will be the next parents. Those are many, so they are listed only when they are needed.
    lists_parents: bool,
    found: Vec<Clause>,
    seen: FxHashSet<Clause>,
}

impl Lister {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            parents: None,
            extended: 0,
            lists_parents: false,
            found: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    pub fn advance(&mut self, task: &Task, grammar: &mut Grammar) -> Result<Listing> {
        let (bias, kind, start) = (&task.bias, self.kind, grammar.work);
        let Some(parents) = &self.parents else {
            let mut heads = Vec::from_iter(grammar.heads.iter().map(|head| bias.bare_head(head.signature)));
            self.parents = Some(heads.clone());
            heads.retain(|clause| kind.may_include(bias, clause) && grammar.allows(bias, clause));
            return Ok(Listing::Size(heads));
        };
        while let Some(parent) = parents.get(self.extended) {
            if self.seen.len() > MAX_CLAUSES {
                return Ok(Listing::TooMany);
            } else if grammar.work > start + BATCH_WORK {
                return Ok(Listing::Unfinished);
            }
            let is_wanted = |clause: &Clause| {
                kind.admits_last(bias, clause) && (self.lists_parents || kind.may_include(bias, clause))
            };
            for clause in grammar.extensions(task, parent, is_wanted)? {
                if self.seen.insert(clause.clone())
                    && (self.lists_parents
                        || if kind == Kind::Minimal {
                            is_minimal(bias, &clause)
                        } else {
                            grammar.allows(bias, &clause)
                        })
                {
                    self.found.push(clause);
                }
            }
            self.extended += 1;
        }
        let found = std::mem::take(&mut self.found);
        (self.extended, self.seen, self.lists_parents) = (0, FxHashSet::default(), !self.lists_parents);
        if self.lists_parents {
            return Ok(Listing::Size(found));
        }
        self.parents = Some(found);
        Ok(Listing::Unfinished)
    }
}
