//! Proves an atom with tabling, from up to 64 programs at once.
//!
//! The programs share their callers and differ in their base cases. Each call and each answer carries the set
//! of programs that make it, so each program gets the result that it would get alone.
//!
//! Each distinct [`Call`] of a learned predicate is run once, and keeps its [`Answer`]s. A clause that comes
//! to such a call is suspended as a [`Frame`], and becomes a *consumer* of the call. It is resumed once with
//! each answer, whether that is known already or is found later. So left recursion and cycles end, and the
//! result is the least model, within the [`Limits`].

use super::body::run_background;
use super::open::{Compared, limits, use_answer};
use crate::learn::constraints::Clause;
use crate::learn::smallest::task::Worker;
use crate::learn::smallest::template::Values;
use crate::logic::{Result, TermId};
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use std::collections::VecDeque;
use std::ops::Range;

/// A set of programs, one bit for each.
pub type Mask = u64;

/// The end of a linked list.
const END: u32 = u32::MAX;
/// The most answers and frames that one proof holds. A call with no bound argument, joined with another, would
/// otherwise hold the square of the number of facts. Past this the programs are given up, and nothing is proved.
const MAX_HELD: usize = 1 << 20;

pub struct Programs<'a> {
    /// The clauses that all the programs have.
    pub shared: &'a [&'a Clause],
    /// Clauses that call only the background, each with the programs that have it.
    pub base_cases: &'a [(Clause, Mask)],
    /// Differs whenever `base_cases` do, so that their answers can be kept from one proof to the next.
    pub base_id: usize,
}

/// A call to a learned predicate. An argument that is not bound is [`TermId::NONE`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Atom {
    pub predicate: usize,
    pub arguments: Values,
}

/// A call or an answer with a larger term than `term_size` is dropped. A program is given up as undecided if
/// more of its calls and answers than `steps` hold numbers or compound terms. Those with only atoms are not
/// counted, as there are finitely many. `steps` is rounded up to a power of two.
#[derive(Clone, Copy)]
pub struct Limits {
    pub term_size: u16,
    pub steps: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub proved: Mask,
    pub undecided: Mask,
    pub has_dropped_terms: bool,
    /// Some answer had a variable in it, which this prover cannot represent, or the proof passed [`MAX_HELD`].
    pub is_inexact: bool,
}

struct Call {
    atom: Atom,
    made_by: Mask,
    /// The starts of the linked lists of its answers and of its consumers.
    answer: u32,
    consumer: u32,
}

struct Answer {
    arguments: Values,
    given_by: Mask,
    next: u32,
}

/// A shared clause that has run up to a literal, on behalf of a call.
struct Frame {
    call: u32,
    clause: u32,
    position: u32,
    variables: Values,
    programs: Mask,
}

/// Work that the prover has yet to do, for the programs of a mask.
enum Item {
    /// Run all the clauses for a call.
    Enter(u32, Mask),
    /// Run only the base cases for a call. They had to wait for the background.
    BaseCases(u32, Mask),
    Resume(Frame),
    /// Resume a frame after a negated call, for the programs that do not prove it.
    Negation(Frame, Atom),
}

#[derive(Default)]
pub struct Prover {
    calls: Vec<Call>,
    call_numbers: FxHashMap<Atom, u32>,
    answers: Vec<Answer>,
    answer_numbers: FxHashMap<(u32, Values), u32>,
    /// Frames that wait at a call for its answers, each with the next in the call's list.
    consumers: Vec<(Frame, u32)>,
    queue: VecDeque<Item>,
    /// Items that wait for the background's answers.
    waiting: Vec<Item>,
    /// The programs that are still run.
    active: Mask,
    stops_at_proof: bool,
    term_size: u16,
    /// A binary counter of steps for each program. Word `i` holds digit `i` of all 64 counters.
    steps: Vec<Mask>,
    /// The thresholds that are left open. All the clauses must then be shared ones.
    pub open: Vec<Compared>,
    /// If this is set, every value that comes to a comparison is added to it.
    pub compared: Option<Vec<TermId>>,
    pub outcome: Outcome,
    pub work: usize,
    base_id: usize,
    /// For a call, the programs whose base cases have been run on it, and where in `base_answers` the answers
    /// are.
    base_ranges: FxHashMap<Atom, (Mask, Range<usize>)>,
    base_answers: Vec<(Values, Mask)>,
}

impl Prover {
    /// Prepares a proof of `goal`. With `stops_at_proof`, a program is not run further once it has an answer.
    pub fn start(&mut self, goal: Atom, programs: Mask, limits: Limits, stops_at_proof: bool) {
        self.calls.clear();
        self.answers.clear();
        self.consumers.clear();
        self.queue.clear();
        self.waiting.clear();
        // Clearing takes time in proportion to a table's capacity, and most proofs are short.
        self.call_numbers.clear();
        self.call_numbers.shrink_to(256);
        self.answer_numbers.clear();
        self.answer_numbers.shrink_to(256);
        self.steps.clear();
        self.steps.resize(limits.steps.next_power_of_two().ilog2() as usize, 0);
        (self.active, self.stops_at_proof, self.term_size) = (programs, stops_at_proof, limits.term_size);
        self.outcome = Outcome::default();
        self.calls.push(Call { atom: goal.clone(), made_by: programs, answer: END, consumer: END });
        self.call_numbers.insert(goal, 0);
        self.queue.push_back(Item::Enter(0, programs));
    }

    /// False if it waits for answers that the worker has requested. It goes on when it is called again.
    pub fn run(&mut self, worker: &mut Worker, programs: &Programs) -> Result<bool> {
        if self.base_id != programs.base_id || self.base_answers.len() + self.base_ranges.len() > 1 << 18 {
            (self.base_id, self.base_ranges, self.base_answers) =
                (programs.base_id, Default::default(), Vec::new());
        }
        self.queue.extend(self.waiting.drain(..));
        while let Some(item) = self.queue.pop_front().filter(|_| self.active != 0) {
            match item {
                Item::Enter(call, mask) if mask & self.active != 0 => {
                    self.enter(worker, programs, call, mask)?
                }
                Item::BaseCases(call, mask) => self.use_base_cases(worker, programs, call, mask)?,
                Item::Resume(frame) if frame.programs & self.active != 0 => {
                    self.resume(worker, programs, frame)?
                }
                Item::Negation(frame, atom) => self.negate(worker, programs, frame, atom)?,
                _ => {}
            }
        }
        Ok(self.waiting.is_empty() || self.active == 0)
    }

    /// The call has a proof of its own, which is finished first. That is right because programs are stratified, and for
    /// the same reason these proofs nest no deeper than there are invented predicates.
    fn negate(&mut self, worker: &mut Worker, programs: &Programs, frame: Frame, atom: Atom) -> Result<()> {
        let mut inner = Self { compared: self.compared.take(), ..Self::default() };
        inner.start(atom.clone(), frame.programs, Limits { term_size: u16::MAX, steps: 1 << 20 }, false);
        let is_finished = inner.run(worker, programs)?;
        (self.compared, self.work) = (inner.compared, self.work + inner.work);
        if is_finished {
            self.outcome.is_inexact |= inner.outcome.is_inexact;
            self.give_up(inner.outcome.undecided & !inner.outcome.proved);
            let programs = frame.programs & !inner.outcome.proved;
            self.queue.push_back(Item::Resume(Frame { position: frame.position + 1, programs, ..frame }));
        } else {
            self.waiting.push(Item::Negation(frame, atom));
        }
        Ok(())
    }

    pub fn goal_answers(&self) -> impl Iterator<Item = &Values> {
        let answer = |number: u32| self.answers.get(number as usize);
        std::iter::successors(answer(self.calls[0].answer), move |last| answer(last.next))
            .map(|last| &last.arguments)
    }

    fn enter(&mut self, worker: &mut Worker, programs: &Programs, call: u32, mask: Mask) -> Result<()> {
        self.use_base_cases(worker, programs, call, mask)?;
        for (number, clause) in programs.shared.iter().enumerate() {
            if let Some(mut variables) = match_head(worker, clause, &self.calls[call as usize].atom) {
                self.open.iter().for_each(|_| variables.push(TermId::NONE));
                let frame = Frame { call, clause: number as u32, position: 0, variables, programs: mask };
                self.resume(worker, programs, frame)?;
            }
        }
        Ok(())
    }

    fn use_base_cases(
        &mut self,
        worker: &mut Worker,
        programs: &Programs,
        call: u32,
        mask: Mask,
    ) -> Result<()> {
        let mask = mask & self.active;
        self.work += 16 + programs.base_cases.len() / 2;
        let atom = &self.calls[call as usize].atom;
        let range = match self.base_ranges.get(atom) {
            Some((known, range)) if mask & !known == 0 => range.clone(),
            _ => {
                let (first, requested) = (self.base_answers.len(), worker.requests.count);
                let mut too_many = 0;
                for (clause, owners) in programs.base_cases.iter().filter(|(_, owners)| owners & mask != 0) {
                    let Some(variables) = match_head(worker, clause, atom) else { continue };
                    let before = self.base_answers.len();
                    let mut keep = |worker: &mut Worker, _, variables: Values, is_waiting| {
                        let answer = if is_waiting { None } else { fill_head(worker, clause, &variables) };
                        self.base_answers.extend(answer.map(|answer| (answer, *owners)));
                        self.base_answers.len() - first <= MAX_HELD
                    };
                    if !run_background(worker, clause, 0, variables, &mut None, &mut keep)? {
                        self.base_answers.truncate(before);
                        too_many |= owners;
                    }
                }
                if worker.requests.count > requested {
                    self.base_answers.truncate(first);
                    self.waiting.push(Item::BaseCases(call, mask));
                    return Ok(());
                }
                self.base_ranges.insert(atom.clone(), (mask & !too_many, first..self.base_answers.len()));
                self.leave_untested(mask & too_many);
                first..self.base_answers.len()
            }
        };
        for number in range {
            if !self.has_room() {
                break;
            }
            let (answer, owners) = &self.base_answers[number];
            if owners & mask & self.active != 0 {
                self.add_answer(worker, programs, call, Values::from_slice(answer), owners & mask);
            }
        }
        Ok(())
    }

    fn resume(&mut self, worker: &mut Worker, programs: &Programs, frame: Frame) -> Result<()> {
        let Frame { call, clause: number, position, variables, programs: mask } = frame;
        let clause = programs.shared[number as usize];
        self.work += 4 * clause.body.len();
        let mut compared = self.compared.take();
        let result = run_background(
            worker,
            clause,
            position as usize,
            variables,
            &mut compared,
            &mut |worker, position, variables, is_waiting| {
                let literal = clause.body.get(position).unwrap_or(&clause.head);
                let learned = worker.task.bias.signature(literal).learned.as_ref().filter(|_| !is_waiting);
                let atom = learned.and_then(|learned| {
                    let arguments =
                        learned.template.fill(worker.store, literal, &variables, worker.requests)?;
                    Some(Atom { predicate: learned.number, arguments })
                });
                let frame =
                    Frame { call, clause: number, position: position as u32, variables, programs: mask };
                self.work += 12;
                match atom {
                    None => self.waiting.push(Item::Resume(frame)),
                    Some(mut atom) if position == clause.body.len() => {
                        if !self.open.is_empty() {
                            atom.arguments.extend(limits(
                                &self.open,
                                worker.store,
                                number as usize,
                                &frame.variables,
                            ));
                        }
                        self.add_answer(worker, programs, call, atom.arguments, mask)
                    }
                    Some(atom) if worker.task.bias.signature(literal).is_negated => {
                        self.queue.push_back(Item::Negation(frame, atom))
                    }
                    Some(atom) => self.add_call(worker, programs, atom, frame),
                }
                self.has_room()
            },
        );
        self.compared = compared;
        result.map(|_| ())
    }

    /// Suspends `frame` at a call, and starts the call for the programs that have not yet made it.
    fn add_call(&mut self, worker: &Worker, programs: &Programs, atom: Atom, frame: Frame) {
        let Some(size) = self.allowed_size(worker, &atom.arguments) else { return };
        let calls = &mut self.calls;
        let number = *self.call_numbers.entry(atom).or_insert_with_key(|atom| {
            calls.push(Call { atom: atom.clone(), made_by: 0, answer: END, consumer: END });
            calls.len() as u32 - 1
        });
        let call = &mut self.calls[number as usize];
        let new = frame.programs & !call.made_by;
        call.made_by |= new;
        let mut next = call.answer;
        while let Some(answer) = self.answers.get(next as usize) {
            self.queue.extend(after_answer(
                worker,
                programs,
                &self.open,
                &frame,
                &answer.arguments,
                answer.given_by,
            ));
            (next, self.work) = (answer.next, self.work + 2);
        }
        self.consumers.push((frame, std::mem::replace(&mut call.consumer, self.consumers.len() as u32)));
        if new != 0 {
            self.count_step(size, new);
            self.queue.push_back(Item::Enter(number, new));
        }
    }

    /// Adds an answer to a call, and resumes the call's consumers for the programs to which it is new.
    fn add_answer(
        &mut self,
        worker: &Worker,
        programs: &Programs,
        call: u32,
        mut arguments: Values,
        mask: Mask,
    ) {
        let Some(size) = self.allowed_size(worker, &arguments) else { return };
        let Self { calls, answers, .. } = self;
        let called = &mut calls[call as usize];
        // A structured head may have been matched without binding every variable of another argument.
        arguments
            .iter_mut()
            .zip(&called.atom.arguments)
            .filter(|(own, _)| **own == TermId::NONE)
            .for_each(|(own, &given)| *own = given);
        if arguments[..called.atom.arguments.len()].contains(&TermId::NONE) {
            self.outcome.is_inexact = true;
            return self.give_up(mask);
        }
        let number = *self.answer_numbers.entry((call, arguments)).or_insert_with_key(|(_, arguments)| {
            let next = std::mem::replace(&mut called.answer, answers.len() as u32);
            answers.push(Answer { arguments: Values::from_slice(arguments), given_by: 0, next });
            answers.len() as u32 - 1
        });
        let answer = &mut answers[number as usize];
        let new = mask & self.active & !answer.given_by;
        if new == 0 {
            return;
        }
        answer.given_by |= new;
        let mut next = called.consumer;
        while let Some((frame, after)) = self.consumers.get(next as usize) {
            self.queue.extend(after_answer(worker, programs, &self.open, frame, &answer.arguments, new));
            (next, self.work) = (*after, self.work + 2);
        }
        if call == 0 {
            self.outcome.proved |= new;
            self.active &= if self.stops_at_proof { !new } else { Mask::MAX };
        }
        self.work += 12;
        self.count_step(size, new);
    }

    /// The size of the largest argument, unless it is too large.
    fn allowed_size(&mut self, worker: &Worker, arguments: &[TermId]) -> Option<u16> {
        let size = arguments.iter().map(|&term| worker.task.answers.term_size(term)).max().unwrap_or(0);
        self.outcome.has_dropped_terms |= size > self.term_size;
        (size <= self.term_size).then_some(size)
    }

    /// Adds 1 to the counters of `programs`, and gives up those whose counter overflows.
    fn count_step(&mut self, term_size: u16, mut programs: Mask) {
        if term_size == 0 {
            return;
        }
        for digit in &mut self.steps {
            (*digit, programs) = (*digit ^ programs, *digit & programs);
        }
        self.give_up(programs);
    }

    fn has_room(&mut self) -> bool {
        let held = self.queue.len() + self.waiting.len() + self.answers.len() + self.consumers.len();
        if held > MAX_HELD {
            self.leave_untested(Mask::MAX);
        }
        held <= MAX_HELD
    }

    fn leave_untested(&mut self, programs: Mask) {
        self.outcome.is_inexact |= programs & self.active != 0;
        self.give_up(programs);
    }

    fn give_up(&mut self, programs: Mask) {
        self.outcome.undecided |= programs & self.active;
        self.active &= !programs;
    }
}

/// The values that a call gives to the variables of a clause. `None` if the head does not match.
fn match_head(worker: &Worker, clause: &Clause, atom: &Atom) -> Option<Values> {
    let learned = worker
        .task
        .bias
        .signature(&clause.head)
        .learned
        .as_ref()
        .filter(|learned| learned.number == atom.predicate)?;
    let all = clause.body.iter().flat_map(|literal| &literal.variables);
    let count = all.map(|&variable| usize::from(variable) + 1).fold(clause.head.variables.len(), usize::max);
    let mut variables: Values = smallvec![TermId::NONE; count];
    learned.template.matches(worker.store, &clause.head, &atom.arguments, &mut variables).then_some(variables)
}

fn fill_head(worker: &mut Worker, clause: &Clause, variables: &[TermId]) -> Option<Values> {
    let learned = worker.task.bias.signature(&clause.head).learned.as_ref()?;
    learned.template.fill(worker.store, &clause.head, variables, worker.requests)
}

/// The frame that follows when the call at which `frame` waits has an answer.
fn after_answer(
    worker: &Worker,
    programs: &Programs,
    open: &[Compared],
    frame: &Frame,
    answer: &[TermId],
    mask: Mask,
) -> Option<Item> {
    let literal = &programs.shared[frame.clause as usize].body[frame.position as usize];
    let learned =
        worker.task.bias.signature(literal).learned.as_ref().filter(|_| frame.programs & mask != 0)?;
    let mut variables = Values::from_slice(&frame.variables);
    learned.template.matches(worker.store, literal, answer, &mut variables).then_some(())?;
    use_answer(open, worker.store, &mut variables, answer);
    Some(Item::Resume(Frame {
        position: frame.position + 1,
        variables,
        programs: frame.programs & mask,
        ..*frame
    }))
}
