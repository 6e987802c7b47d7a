//! Programs with recursion or invented predicates.
//!
//! The clauses of such a program cannot be tested one at a time, so whole programs are generated and tested,
//! smallest first. A program is some *base cases*, which call only the background, and some *callers*, which
//! call a learned predicate too. Take a program that keeps the even members of a list.
//!
//! 1. [`clauses`] lists base cases, such as `f(A, B) :- empty(A), empty(B)`. It also lists the *minimal*
//!    callers, which could not run without any one of their literals. Two of them are `f(A, B) :- tail(A, C),
//!    f(C, B)`, which drops an element, and `f(A, B) :- head(A, C), tail(A, D), f(D, E), cons(C, E, B)`,
//!    which keeps one.
//! 2. A [`subspace`] tests each set of minimal callers with every set of base cases of one size. The
//!    [`prover`] takes 64 sets of base cases at once. The three clauses above prove every positive, and some
//!    negatives.
//! 3. A program that proves the positives is specialised, by one more literal in one caller. Here three steps
//!    add `head(A, D), odd(D)` to the first caller and `even(C)` to the second.
//!
//! Pruning: a further literal can only take proofs away. So if a program misses too many positives, then so
//! do all its specialisations, and they are never generated. This is Popper's specialisation constraint.
//! Every other program is reached: each caller is a minimal one with literals added, and the programs on the
//! way are more general. A negated literal of the background is a test like any other, so this holds with those too.
//! It also holds where callers negate an invented predicate, because that one has only base cases, which are never
//! specialised. A threshold stays open until [`fitting`] chooses it.

mod body;
mod centring;
mod clauses;
mod fitting;
mod open;
mod prover;
mod space;
mod subspace;
mod testing;

pub use centring::centred;
pub use testing::flaws;

use self::space::{Count, Space};
use self::subspace::{State, Subspace};
use self::testing::Goals;
use super::task::Task;
use super::work::{BATCH_WORK, Progress};
use crate::learn::Host;
use crate::logic::Result;

/// Each choice of signatures for the invented predicates is a space of its own. A further predicate is
/// invented only if that makes at most this many choices.
const MAX_CHOICES: usize = 64;
/// The most arguments of a negated predicate. Each arity is a space of its own.
const MAX_NEGATED_ARITY: usize = 3;
/// While a subspace has the smallest programs of all, this much of its work counts a 64th. So the smallest programs are
/// tested first, unless they are too many to finish. With none, the recursive tasks take 1.65 times the work.
const FAVOURED_WORK: usize = 24 * BATCH_WORK;

/// The search ends once its lists take this much together. That is counted and not measured, so it ends alike on every machine.
const MAX_BYTES: usize = 1 << 29;
const STEPS_BETWEEN_COUNTS: usize = 8;

pub struct Recursive {
    steps: usize,
    /// Whether a program may get examples wrong.
    allows_errors: bool,
    goals: Goals,
    spaces: Vec<Space>,
    subspaces: Vec<Subspace>,
    /// The most predicates that a program of these spaces invents.
    most_invented: usize,
}

impl Recursive {
    pub fn new(task: &Task, host: &mut dyn Host, allows_errors: bool) -> Self {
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
        // Without recursion, negated predicates are left to `smallest::negation`.
        let negations = bias.negations.first().filter(|_| bias.is_recursive()).into_iter().flatten();
        spaces.extend(negations.take(MAX_NEGATED_ARITY).map(|&(_, negation)| Space::new(bias, &[negation])));
        let mut subspaces = Vec::new();
        for space in 0..spaces.len() {
            for callers in [Count::One, Count::Several] {
                subspaces.push(Subspace::new(space, usize::from(bias.given.is_empty()), Count::One, callers));
                subspaces.push(Subspace::new(space, 2, Count::Several, callers));
            }
        }
        Self {
            steps: 0,
            allows_errors,
            goals: Goals::new(task, host.store()),
            spaces,
            subspaces,
            most_invented,
        }
    }

    pub fn step(&mut self, task: &mut Task, host: &mut dyn Host) -> Result<Progress> {
        self.steps += 1;
        let has_room = !task.answers.is_full()
            && (!self.steps.is_multiple_of(STEPS_BETWEEN_COUNTS) || self.bytes() <= MAX_BYTES);
        let Some(number) = self.next_subspace(task).filter(|_| has_room) else {
            let is_exhaustive = self.is_exhaustive(task);
            (self.spaces, self.subspaces) = Default::default();
            return Ok(Progress::Finished { is_exhaustive });
        };
        let subspace = &mut self.subspaces[number];
        let (before, was_listing) = (subspace.work, subspace.state == State::ListingBaseCases);
        let asked = task.answers.work;
        subspace.step(task, host, &mut self.spaces[subspace.space], &self.goals, self.allows_errors)?;
        let work = subspace.work - before;
        subspace.work += task.answers.work - asked;
        if was_listing && subspace.state == State::ListingCallers {
            let next = subspace.next();
            self.subspaces.push(next);
        }
        Ok(Progress::Working(work))
    }

    fn bytes(&self) -> usize {
        self.spaces.iter().map(Space::bytes).chain(self.subspaces.iter().map(Subspace::bytes)).sum()
    }

    /// The subspace that has done the least work, so that one with very many programs does not hold up the
    /// others. Work counts for more in those with larger base cases or more invented predicates.
    fn next_subspace(&self, task: &Task) -> Option<usize> {
        let is_open =
            |subspace: &Subspace| subspace.state != State::GivenUp && subspace.has_programs_left(task);
        let smallest =
            self.subspaces.iter().filter(|subspace| is_open(subspace)).map(Subspace::size).min()?;
        let weighted_work = |subspace: &Subspace| {
            let weight = 1.5_f64.powi(subspace.base_size as i32)
                * 4_f64.powi(self.spaces[subspace.space].invented.len() as i32);
            let favoured =
                if subspace.size() == smallest { (subspace.work + 1000).min(FAVOURED_WORK) } else { 0 };
            (subspace.work + 1000 - favoured + favoured / 64) as f64 * weight
        };
        let open = (0..self.subspaces.len()).filter(|&number| is_open(&self.subspaces[number]));
        open.min_by(|&left, &right| {
            weighted_work(&self.subspaces[left]).total_cmp(&weighted_work(&self.subspaces[right]))
        })
    }

    /// Whether every program that could be better than the best has been tested or pruned.
    fn is_exhaustive(&self, task: &Task) -> bool {
        // Each invented predicate takes a head and a literal that calls it. The target takes a head, and the
        // last invented predicate a body.
        let more = self.most_invented + 1;
        let could_invent_more = !task.bias.inventions.is_empty()
            && more <= task.bias.most_callers()
            && 2 * more + 2 <= task.cost_limit();
        !could_invent_more
            && self.subspaces.iter().all(|subspace| subspace.is_exhausted(task))
            && self.spaces.iter().all(|space| !space.grammar.gave_up)
    }
}
