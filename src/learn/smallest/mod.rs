//! `method(smallest)`: the program with the fewest wrong examples and then the fewest literals, or with noise
//! the least sum of the two.
//!
//! Several searches take turns, and each bounds the others with what it finds. [`rules`] has those for programs
//! without recursion, and [`recursive`] those for the rest. The best program is proved smallest when the searches
//! that could still better it have all run out of candidates.
//!
//! The background is taken to be a set of ground atoms: a call that throws has no answers, and the order of
//! literals does not matter once their inputs are bound. Prolog runs a program before it counts as the best.

mod answers;
mod bias;
mod cache;
mod misses;
mod pace;
mod recursive;
mod rules;
mod setup;
mod task;
mod template;

pub use bias::Bounds;
pub use setup::Request;

use self::pace::{BATCH_WORK, Progress};
use self::recursive::Recursive;
use self::rules::{Conjunctions, Consistent, Literals, Tolerant};
use self::task::{Flaws, Program, STRICT, Task};
use crate::learn::Host;
use crate::logic::{Result, Store, TermId};

/// The search returns after this much work even if it has nothing new, so that Prolog can show progress.
const WORK_BETWEEN_EVENTS: usize = 32 * BATCH_WORK;
/// Long rules are sought apart if a body may have this many variables of its own.
const MANY_VARIABLES: usize = 6;

pub enum Event {
    /// A program that seems better than the best. It is to be answered with [`Smallest::settle`].
    /// `calls_prolog` is false if it only looks up ground facts, and builds no term.
    Proposal {
        clauses: TermId,
        errors: usize,
        calls_learned: bool,
        calls_prolog: bool,
        size_reached: usize,
    },
    /// Every program seems to get some example wrong. This comes at most once.
    NoneConsistent,
    Progress {
        size_reached: usize,
    },
    Finished {
        is_proved: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    Consistent,
    ConsistentRecursive,
    Tolerant,
    TolerantRecursive,
    Conjunctions,
}

struct Turn {
    search: Search,
    /// The work so far, each batch divided by the search's share at the time.
    time: usize,
    /// Set when it has finished.
    is_exhaustive: Option<bool>,
}

pub struct Smallest {
    task: Task,
    literals: Literals,
    consistent: Consistent,
    tolerant: Tolerant,
    conjunctions: Conjunctions,
    /// The search for programs that get no example wrong, and the one for those that may.
    recursive: [Option<Recursive>; 2],
    turns: Vec<Turn>,
    proposed: Option<Program>,
    lists_ties: bool,
    has_said_inconsistent: bool,
}

impl Smallest {
    pub fn new(host: &mut dyn Host, request: Request) -> Result<Self> {
        let lists_ties = request.lists_ties;
        let task = setup::task(host, request)?;
        let (bias, is_noisy) = (&task.bias, task.error_cost != STRICT);
        let fewest = bias.heads.iter().map(|head| bias.signatures[head.signature as usize].types.len()).min();
        let has_callers = bias.bounds.max_callers > 0 && (bias.is_recursive() || !bias.inventions.is_empty());
        // Most tasks are over before the searches that start late get a turn.
        let late = if is_noisy { 0 } else { BATCH_WORK };
        let turns = [
            (Search::Consistent, 0, !lists_ties),
            (Search::ConsistentRecursive, 0, has_callers),
            (Search::Tolerant, late, !lists_ties),
            (Search::TolerantRecursive, late, has_callers),
            (
                Search::Conjunctions,
                BATCH_WORK,
                !lists_ties && bias.bounds.max_joined_vars >= fewest.unwrap_or(0) + MANY_VARIABLES,
            ),
        ];
        let turns = turns.into_iter().filter(|turn| turn.2).map(|(search, time, _)| Turn {
            search,
            time,
            is_exhaustive: None,
        });
        Ok(Self {
            literals: Literals::new(&task, host.store())?,
            consistent: Consistent::new(&task)?,
            tolerant: Tolerant::new(&task),
            conjunctions: Conjunctions::new(&task),
            recursive: [None, None],
            turns: turns.collect(),
            lists_ties,
            proposed: None,
            has_said_inconsistent: false,
            task,
        })
    }

    pub fn next_event(&mut self, host: &mut dyn Host) -> Result<Event> {
        let mut work = 0;
        while work < WORK_BETWEEN_EVENTS {
            if let Some(proposal) = self.next_proposal(host.store())? {
                return Ok(proposal);
            }
            if self.seems_inconsistent() && !std::mem::replace(&mut self.has_said_inconsistent, true) {
                return Ok(Event::NoneConsistent);
            }
            let needed = || self.turns.iter().filter(|turn| self.is_needed_for_proof(turn.search));
            if needed().all(|turn| turn.is_exhaustive == Some(true)) {
                return Ok(Event::Finished {
                    is_proved: !self.task.answers.truncated && self.best_is_within_bounds(),
                });
            }
            let open = (0..self.turns.len()).filter(|&turn| {
                self.turns[turn].is_exhaustive.is_none() && self.share(self.turns[turn].search) > 0
            });
            let Some(turn) = open.min_by_key(|&turn| self.turns[turn].time) else {
                return Ok(Event::Finished { is_proved: false });
            };
            let (search, share) = (self.turns[turn].search, self.share(self.turns[turn].search));
            let asked = self.task.answers.work;
            match self.step(host, search)? {
                Progress::Working(done) => {
                    let done = done + self.task.answers.work - asked;
                    work += done + 1;
                    self.turns[turn].time += done / share + 1;
                }
                Progress::Finished { is_exhaustive } => self.turns[turn].is_exhaustive = Some(is_exhaustive),
            }
        }
        Ok(Event::Progress { size_reached: self.task.size_reached })
    }

    /// Takes the number of examples that Prolog got wrong with the last proposal. True if it is now the best.
    pub fn settle(&mut self, errors: usize) -> Result<bool> {
        let Some(mut program) = self.proposed.take() else { return Ok(false) };
        if errors > program.errors && !self.task.bias.has_callers(&program.clauses) {
            self.consistent.ban(&self.task, &program)?;
            self.tolerant.ban(&self.task, &program);
        }
        program.errors = errors;
        let is_better = self.task.is_better(&program);
        if is_better {
            if self.lists_ties && errors == 0 {
                program.flaws = Flaws { diverges: true, wrong_outputs: usize::MAX };
            }
            self.task.best = program;
        }
        Ok(is_better)
    }

    fn next_proposal(&mut self, store: &mut Store) -> Result<Option<Event>> {
        let mut proposals = std::mem::take(&mut self.task.proposals);
        proposals.retain(|program| self.task.is_better(program));
        let best = (0..proposals.len())
            .min_by_key(|&number| (self.task.cost(&proposals[number]), proposals[number].flaws));
        self.proposed = best.map(|best| proposals.remove(best));
        self.task.proposals = proposals;
        let Some(Program { clauses, errors, .. }) = &self.proposed else { return Ok(None) };
        let (bias, mut literals) =
            (&self.task.bias, clauses.iter().flat_map(|clause| clause.body.iter().chain([&clause.head])));
        Ok(Some(Event::Proposal {
            calls_prolog: literals.any(|literal| {
                self.task.answers.is_computed(literal.predicate)
                    || bias
                        .signature(literal)
                        .learned
                        .as_ref()
                        .is_some_and(|learned| learned.template.has_structure())
            }),
            calls_learned: self.task.bias.has_callers(clauses),
            clauses: setup::program_term(&self.task, store, clauses)?,
            errors: *errors,
            size_reached: self.task.size_reached,
        }))
    }

    /// Recursive programs may have any number of clauses, so their search need not have ended.
    fn seems_inconsistent(&self) -> bool {
        let has_failed = |turn: &Turn| match turn.search {
            Search::Consistent => turn.is_exhaustive.is_some(),
            Search::ConsistentRecursive => {
                turn.is_exhaustive.is_some() || turn.time > 4 * WORK_BETWEEN_EVENTS
            }
            _ => true,
        };
        self.task.error_cost == STRICT && self.task.best.errors > 0 && self.turns.iter().all(has_failed)
    }

    /// A longer rule was only joined from components, and a smaller one of that kind may have been missed.
    fn best_is_within_bounds(&self) -> bool {
        let Task { bias, best, .. } = &self.task;
        best.clauses.iter().all(|clause| {
            clause.body.len() <= bias.bounds.max_body
                && bias.types(clause).is_some_and(|types| types.len() <= bias.bounds.max_vars)
        })
    }

    fn errors_are_allowed(&self) -> bool {
        self.task.error_cost != STRICT || self.task.best.errors > 0
    }

    fn is_needed_for_proof(&self, search: Search) -> bool {
        match search {
            Search::Consistent | Search::ConsistentRecursive => !self.errors_are_allowed(),
            Search::Tolerant | Search::TolerantRecursive => self.errors_are_allowed(),
            Search::Conjunctions => false,
        }
    }

    /// Without noise a program with no errors most likely exists, until it has long been sought in vain. With
    /// noise it most likely does not. Where recursion is allowed, it is most likely needed.
    fn share(&self, search: Search) -> usize {
        let is_noisy = self.task.error_cost != STRICT;
        let has_callers = self.turns.iter().any(|turn| turn.search == Search::ConsistentRecursive);
        let is_late = self.turns[0].time > WORK_BETWEEN_EVENTS;
        match search {
            Search::Tolerant | Search::TolerantRecursive if is_noisy => 16,
            Search::Tolerant | Search::TolerantRecursive if !self.errors_are_allowed() => 0,
            Search::Tolerant if is_late => 4,
            Search::Tolerant | Search::TolerantRecursive => 1,
            Search::Consistent | Search::ConsistentRecursive if is_noisy => 1,
            Search::Consistent if has_callers => 3,
            Search::Consistent | Search::ConsistentRecursive => 8,
            Search::Conjunctions if has_callers => 1,
            Search::Conjunctions => 3,
        }
    }

    fn step(&mut self, host: &mut dyn Host, search: Search) -> Result<Progress> {
        let Self { task, literals, .. } = self;
        match search {
            Search::Consistent => self.consistent.step(task, host, literals),
            Search::Tolerant => self.tolerant.step(task, host, literals),
            Search::ConsistentRecursive | Search::TolerantRecursive => {
                let tolerant = search == Search::TolerantRecursive;
                self.recursive[usize::from(tolerant)]
                    .get_or_insert_with(|| Recursive::new(task, host, tolerant))
                    .step(task, host)
            }
            Search::Conjunctions => {
                let mut rules = Vec::new();
                let progress = self.conjunctions.step(task, host, literals, &mut rules)?;
                if !rules.is_empty() {
                    self.tolerant.add_rules(task, rules.clone())?;
                    rules.retain(|rule| rule.negatives.count() == 0);
                    self.consistent.add_rules(task, host, rules)?;
                }
                Ok(progress)
            }
        }
    }
}
