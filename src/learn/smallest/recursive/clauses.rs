//! Lists clauses by size: base cases, minimal callers, and the specialisations of a caller.
//!
//! Each clause is made by adding one literal to a shorter one, and is then put in a standard form, so that
//! most variants are listed only once.

use crate::learn::Host;
use crate::learn::constraints::{Clause, Literal};
use crate::learn::smallest::bias::{
    Bias, Bounds, Head, MAX_VARIABLES, Needs, Places, Variables, argument_code, singletons, variables_at,
    variables_of,
};
use crate::learn::smallest::cache::LiteralCache;
use crate::learn::smallest::task::{Task, Worker};
use crate::learn::smallest::work::BatchSize;
use crate::logic::{Result, poll};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;

/// The listing is given up if more clauses than this have one size.
const MAX_CLAUSES: usize = 1_000_000;
/// The work that is counted for putting a clause in standard form and keeping it.
const CLAUSE_WORK: usize = 50;

/// The heads that clauses may have, and the literals that can follow each kind of body.
pub struct Grammar {
    pub heads: Vec<Head>,
    next: LiteralCache<Vec<Literal>>,
    /// Some body had too many possible next literals, so nothing is proved.
    pub gave_up: bool,
    pub work: usize,
}

impl Grammar {
    pub fn new(heads: Vec<Head>) -> Self {
        Self { heads, next: LiteralCache::default(), gave_up: false, work: 0 }
    }

    /// For each of `clauses`, those with one more literal, in their standard form. There are two filters.
    /// `is_wanted` is the quick one, and gets the clause with the new literal last. `is_kept` gets the
    /// standard form.
    pub fn extensions(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        clauses: &[&Clause],
        is_wanted: impl Fn(&Bias, &Clause) -> bool + Sync,
        is_kept: impl Fn(&mut Worker, &Clause) -> bool + Sync,
    ) -> Result<Vec<Vec<Clause>>> {
        let results = task.run_jobs(host, clauses.len(), |worker, number| {
            let (bias, clause) = (&worker.task.bias, clauses[number]);
            let Some(literals) = self.next_literals(worker.task, clause) else { return Ok(None) };
            let (mut longer, mut extensions, mut work) = (clause.clone(), Vec::new(), 4 * literals.len());
            for literal in literals.iter().filter(|literal| bias.has_room_for(clause, literal)) {
                poll()?;
                longer.body.push(literal.clone());
                if is_wanted(bias, &longer) && bias.constraints.allows_extensions(&longer, worker.scratch) {
                    let standard = standard_form(bias, &longer.head, &longer.body);
                    let is_typed =
                        |clause: &Clause| !has_repeated_variable(literal) || bias.types(clause).is_some();
                    extensions.extend(standard.filter(|clause| is_typed(clause) && is_kept(worker, clause)));
                    work += CLAUSE_WORK;
                }
                longer.body.pop();
            }
            Ok(Some((extensions, work)))
        })?;
        self.gave_up |= results.iter().any(Option::is_none);
        self.work += results.iter().flatten().map(|(_, work)| 16 + work).sum::<usize>();
        Ok(results.into_iter().map(|result| result.unwrap_or_default().0).collect())
    }

    /// The literals that can be added to a clause. `None` if there are too many.
    fn next_literals(&self, task: &Task, clause: &Clause) -> Option<Arc<Vec<Literal>>> {
        let (bias, head) = (&task.bias, &clause.head);
        let Some(types) = bias.types(clause).filter(|_| clause.body.len() < bias.bounds.max_body) else {
            return Some(Arc::default());
        };
        let bound = bound_by(bias, head, &clause.body);
        self.next.get(head, &types, bound, Vec::len, || {
            let body = self.heads.iter().find(|own| own.signature == head.predicate)?.body.iter().copied();
            let mut literals = bias.next_literals(head, body, &types, bound, bias.bounds.max_vars)?;
            // A call that is the head itself proves nothing new.
            literals.retain(|literal| !bias.repeats(head, literal, Places::MAX));
            Some(literals)
        })
    }
}

/// Otherwise its types agree with those of the clause for which it was listed.
fn has_repeated_variable(literal: &Literal) -> bool {
    (variables_of(literal).count_ones() as usize) < literal.variables.len()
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

/// The variables of the head that a call may leave unbound, and that the body does not bind either.
fn unbound_in_head(bias: &Bias, head: &Literal, body: &[Literal]) -> Variables {
    let signature = bias.signature(head);
    let places = match bias.bounds {
        Bounds { unbound_outputs: true, .. } => 0,
        Bounds { non_datalog: true, .. } => signature.outputs,
        _ => !signature.inputs,
    };
    body.iter().fold(variables_at(head, places), |left, literal| left & !variables_of(literal))
}

/// The order in which the body runs, with the variables renamed in that order, so that most variants become
/// equal. Tests come as early as they can, and learned predicates as late. `None` if no order works.
fn standard_form(bias: &Bias, head: &Literal, body: &[Literal]) -> Option<Clause> {
    let (mut names, mut count) = ([u8::MAX; MAX_VARIABLES], head.variables.len() as u8);
    (0..count).for_each(|variable| names[usize::from(variable)] = variable);
    let (mut bound, mut ordered) = (bias.head_inputs(head), Vec::with_capacity(body.len()));
    let described = |literal| (literal, bias.needs(head, literal), bias.learned(literal).is_some());
    let mut rest = SmallVec::<[_; 8]>::from_iter(body.iter().map(described));
    while !rest.is_empty() {
        let rank = |&(literal, needs, is_learned): &(&Literal, Needs, bool)| {
            let arguments = argument_code(literal, |variable| names[usize::from(variable)]);
            let is_generator = needs.variables & !bound != 0;
            (
                u64::from(is_learned) << 33 | u64::from(is_generator) << 32 | u64::from(literal.predicate),
                arguments,
            )
        };
        let ready = (0..rest.len()).filter(|&number| rest[number].1.are_met(bound));
        let (literal, needs, _) = rest.remove(ready.min_by_key(|&number| rank(&rest[number]))?);
        let mut literal = Literal { variables: SmallVec::from_slice(&literal.variables), ..*literal };
        bound |= needs.variables;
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
    /// Callers that can run, but not without any one of their literals: an input or an output would be
    /// unbound, or a learned predicate would no longer be called.
    Minimal,
}

impl Kind {
    /// Whether the last literal of a body can be in a clause of this kind, after the others. In a minimal
    /// caller it must bind something, or be the first call of a learned predicate, or else it could be left
    /// out.
    fn admits_last(self, bias: &Bias, clause: &Clause) -> bool {
        let Some((last, others)) = clause.body.split_last() else { return true };
        let learned = bias.learned(last);
        if self == Self::BaseCase {
            return learned.is_none();
        }
        variables_of(last)
            & (!bound_by(bias, &clause.head, others) | unbound_in_head(bias, &clause.head, others))
            != 0
            || (learned.is_some() && others.iter().all(|literal| bias.learned(literal) != learned))
    }

    /// The quick part of telling whether a clause is of this kind.
    fn may_include(self, bias: &Bias, clause: &Clause) -> bool {
        unbound_in_head(bias, &clause.head, &clause.body) == 0
            && match self {
                Self::BaseCase => {
                    bias.underused_variables(clause) == 0 && !has_subsumed_literal(bias, clause)
                }
                Self::Minimal => {
                    bias.has_callers(std::slice::from_ref(clause)) && !has_unused_outputs(bias, clause)
                }
            }
    }
}

/// Whether a literal is the same as another, but for variables that occur nowhere else. So is `p(A, C)`
/// beside `p(A, B)`, if `C` is a singleton.
///
/// Pruning: the clause is equivalent to the smaller one without that literal. That one is allowed too, unless
/// the bias forbids singletons or a constraint can require a literal.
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

/// Whether a literal of the background has outputs, and none of them occurs anywhere else. Such a literal can
/// be left out, so this is a quick way to see that a caller is not minimal.
fn has_unused_outputs(bias: &Bias, clause: &Clause) -> bool {
    let singletons = singletons(clause);
    clause.body.iter().any(|literal| {
        let signature = bias.signature(literal);
        signature.learned.is_none()
            && signature.outputs != 0
            && variables_at(literal, !signature.inputs) & !singletons == 0
            && variables_at(literal, signature.inputs) & unbound_in_head(bias, &clause.head, &[]) == 0
    })
}

fn is_minimal(bias: &Bias, Clause { head, body }: &Clause) -> bool {
    let needs = SmallVec::<[Needs; 8]>::from_iter(body.iter().map(|literal| bias.needs(head, literal)));
    let (unbound, inputs) = (unbound_in_head(bias, head, &[]), bias.head_inputs(head));
    (0..body.len()).rev().all(|left_out| {
        let others = || (0..body.len()).filter(move |&number| number != left_out);
        let called = bias.learned(&body[left_out]);
        others().fold(unbound, |left, number| left & !needs[number].variables) != 0
            || (called.is_some() && others().all(|number| bias.learned(&body[number]) != called))
            || !can_run(others().map(|number| needs[number]), inputs)
    })
}

/// Whether some order of the literals meets all their needs. Each pass reaches one more literal, if it can.
fn can_run(mut literals: impl Iterator<Item = Needs> + Clone, inputs: Variables) -> bool {
    let bind = |bound, needs: Needs| if needs.are_met(bound) { bound | needs.variables } else { bound };
    let bound = literals.clone().fold(inputs, |bound, _| literals.clone().fold(bound, bind));
    literals.all(|needs| needs.are_met(bound))
}

pub enum Listing {
    /// One batch of work was done, and more is needed.
    Unfinished,
    /// All the clauses of the next size.
    Size(Vec<Clause>),
    TooMany,
}

/// Lists the clauses of one kind, one size after another from 1.
pub struct Lister {
    kind: Kind,
    /// The clauses that are being extended, or `None` at the start.
    parents: Option<Vec<Clause>>,
    /// How many of the parents have been extended.
    extended: usize,
    /// The parents are extended twice: first to the clauses of this kind, and then to all the clauses that
    /// could grow into one, which are the next parents. Those are many, so that waits until the next size is
    /// asked for.
    lists_parents: bool,
    found: FxHashSet<Clause>,
    is_given_up: bool,
    batch_size: BatchSize,
}

impl Lister {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            parents: None,
            extended: 0,
            lists_parents: false,
            found: FxHashSet::default(),
            is_given_up: false,
            batch_size: BatchSize::default(),
        }
    }

    pub fn clauses_held(&self) -> usize {
        self.found.len() + self.parents.as_ref().map_or(0, Vec::len)
    }

    /// Does one batch of work.
    pub fn advance(
        &mut self,
        task: &mut Task,
        host: &mut dyn Host,
        grammar: &mut Grammar,
    ) -> Result<Listing> {
        let (kind, lists_parents, start) = (self.kind, self.lists_parents, grammar.work);
        let Some(parents) = &self.parents else {
            let mut heads =
                Vec::from_iter(grammar.heads.iter().map(|head| task.bias.bare_head(head.signature)));
            self.parents = Some(heads.clone());
            heads.retain(|head| {
                kind.may_include(&task.bias, head) && task.bias.allows(head, &mut Default::default())
            });
            return Ok(Listing::Size(heads));
        };
        let batch = Vec::from_iter(parents[self.extended..].iter().take(self.batch_size.0));
        let is_wanted = |bias: &Bias, clause: &Clause| {
            kind.admits_last(bias, clause) && (lists_parents || kind.may_include(bias, clause))
        };
        let is_kept = |worker: &mut Worker, clause: &Clause| match kind {
            _ if lists_parents => true,
            Kind::Minimal => is_minimal(&worker.task.bias, clause),
            Kind::BaseCase => worker.task.bias.allows(clause, worker.scratch),
        };
        self.found.extend(grammar.extensions(task, host, &batch, is_wanted, is_kept)?.into_iter().flatten());
        self.extended += batch.len();
        self.batch_size.adapt(batch.len(), grammar.work - start);
        if self.found.len() > MAX_CLAUSES {
            self.found = FxHashSet::default();
            self.is_given_up = true;
        }
        if self.is_given_up {
            return Ok(Listing::TooMany);
        } else if self.extended < parents.len() {
            return Ok(Listing::Unfinished);
        }
        let mut found = Vec::from_iter(std::mem::take(&mut self.found));
        found.sort_unstable();
        (self.extended, self.lists_parents) = (0, !lists_parents);
        if !lists_parents {
            return Ok(Listing::Size(found));
        }
        self.parents = Some(found);
        Ok(Listing::Unfinished)
    }
}
