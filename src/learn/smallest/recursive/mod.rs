//! Programs with recursion or invented predicates.
//!
//! A program is some *base cases*, which call only the background, and some *callers*, which call a learned
//! predicate too. Take a program that keeps the even members of a list.
//!
//! 1. [`clauses`] lists base cases, such as `f(A, B) :- empty(A), empty(B)`. It also lists the callers that have
//!    no literal to spare, such as `f(A, B) :- tail(A, C), f(C, B)`, which drops an element, and
//!    `f(A, B) :- head(A, C), tail(A, D), f(D, E), cons(C, E, B)`, which keeps one.
//! 2. A [`lane`] tests each set of those callers with every set of base cases of one size. The [`prover`] takes
//!    64 sets of base cases at once. The three clauses above prove every positive, and some negatives.
//! 3. A further literal can only take proofs away. So only a program that proves the positives is specialised,
//!    here by `head(A, D), odd(D)` in one caller and `even(C)` in the other.

mod clauses;
mod lane;
mod prover;
mod space;
mod testing;

pub use testing::flaws;

use self::lane::{Lane, State};
use self::space::{Count, Space};
use self::testing::Goals;
use super::pace::{BATCH_WORK, Progress};
use super::task::Task;
use crate::learn::Host;
use crate::logic::Result;

/// One more predicate is invented only while that makes no more than this many choices of signatures.
const MAX_CHOICES: usize = 64;
/// So much of the work of a lane whose next programs are the smallest counts for little. The smallest programs
/// are then tested first, unless they are too many to finish.
const FAVOURED_WORK: usize = 24 * BATCH_WORK;

pub struct Recursive {
    /// Whether a program may get examples wrong.
    tolerant: bool,
    goals: Goals,
    spaces: Vec<Space>,
    lanes: Vec<Lane>,
    /// The most predicates that a program of these spaces invents.
    most_invented: usize,
}

impl Recursive {
    pub fn new(task: &Task, host: &mut dyn Host, tolerant: bool) -> Self {
        let bias = &task.bias;
        let mut spaces = Vec::from_iter(bias.is_recursive().then(|| Space::new(bias, &[])));
        let (mut choices, mut most_invented) = (vec![Vec::new()], 0);
        for signatures in bias.inventions.iter().take(task.bias.most_callers()) {
            if most_invented > 0 && choices.len() * signatures.len() > MAX_CHOICES {
                break;
            }
            choices = choices
                .iter()
                .flat_map(|old| signatures.iter().map(move |&new| [&old[..], &[new]].concat()))
                .collect();
            spaces.extend(choices.iter().map(|invented| Space::new(bias, invented)));
            most_invented += 1;
        }
        let mut lanes = Vec::new();
        for space in 0..spaces.len() {
            for callers in [Count::One, Count::Several] {
                lanes.push(Lane::new(space, usize::from(bias.given.is_empty()), Count::One, callers));
                lanes.push(Lane::new(space, 2, Count::Several, callers));
            }
        }
        Self { tolerant, goals: Goals::new(task, host.store()), spaces, lanes, most_invented }
    }

    pub fn step(&mut self, task: &mut Task, host: &mut dyn Host) -> Result<Progress> {
        let Some(number) = self.next_lane(task).filter(|_| !task.answers.is_full()) else {
            return Ok(Progress::Finished { is_exhaustive: self.is_exhaustive(task) });
        };
        let lane = &mut self.lanes[number];
        let (before, was_listing) = (lane.work, lane.state == State::ListingBaseCases);
        let asked = task.answers.work;
        lane.step(task, host, &mut self.spaces[lane.space], &self.goals, self.tolerant)?;
        let work = lane.work - before;
        lane.work += task.answers.work - asked;
        if was_listing && lane.state == State::ListingCallers {
            let next = lane.next();
            self.lanes.push(next);
        }
        Ok(Progress::Working(work))
    }

    /// Lanes share the work, so that one with very many programs does not hold up the others. Those with
    /// larger base cases or more invented predicates get less.
    fn next_lane(&self, task: &Task) -> Option<usize> {
        let is_open = |lane: &Lane| lane.state != State::GivenUp && lane.has_programs_left(task);
        let smallest = self.lanes.iter().filter(|lane| is_open(lane)).map(Lane::size).min()?;
        let weighted_work = |lane: &Lane| {
            let weight = 1.5_f64.powi(lane.base_size as i32)
                * 4_f64.powi(self.spaces[lane.space].invented.len() as i32);
            let favoured = if lane.size() == smallest { (lane.work + 1000).min(FAVOURED_WORK) } else { 0 };
            (lane.work + 1000 - favoured + favoured / 64) as f64 * weight
        };
        let open = (0..self.lanes.len()).filter(|&number| is_open(&self.lanes[number]));
        open.min_by(|&left, &right| {
            weighted_work(&self.lanes[left]).total_cmp(&weighted_work(&self.lanes[right]))
        })
    }

    fn is_exhaustive(&self, task: &Task) -> bool {
        // A further invented predicate takes a clause of its own, and a literal that calls it.
        let more = self.most_invented + 1;
        let could_invent_more = !task.bias.inventions.is_empty()
            && more <= task.bias.most_callers()
            && 2 * more + 2 <= task.cost_limit();
        !could_invent_more
            && self.lanes.iter().all(|lane| !lane.has_programs_left(task) && !lane.is_inexact)
            && self.lanes.iter().all(|lane| lane.least_unproposed_cost >= task.cost(&task.best))
            && self.spaces.iter().all(|space| !space.grammar.gave_up)
    }
}
