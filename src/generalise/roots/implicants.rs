//! `implicant/3`: clauses that have a power which subsumes a given clause.
//!
//! The power may have no more literals of any predicate than the given clause, which keeps their number finite, and
//! each literal besides the pivots is made from a different literal of that clause. The candidates need no further
//! check. They are searched breadth first, in order of their degree plus their size.

use super::candidates::{Candidates, Size};
use super::given::GivenClause;
use crate::logic::{Budget, Clause, Enumeration, Result, Store, VariantSet};
use std::{collections::VecDeque, rc::Rc};

/// The implicants of one clause that have one degree and one size.
#[derive(Clone)]
struct Task {
    given: Rc<GivenClause>,
    degree: usize,
    max_degree: usize,
    size: Size,
}

pub struct Implicants {
    /// The first task is the current one.
    queue: VecDeque<Task>,
    candidates: Option<Candidates>,
    /// The groups of clauses to start on when the queue is empty.
    groups: std::vec::IntoIter<Vec<Clause>>,
    degrees: (usize, Option<usize>),
    seen: VariantSet,
    budget: Budget,
}

impl Implicants {
    /// Finds the implicants of several clauses. Those of one group are searched side by side, and the groups one
    /// after another. `degrees` has the lowest degree and the highest, and `budget` is for each answer.
    pub fn new(groups: Vec<Vec<Clause>>, degrees: (usize, Option<usize>), budget: Budget) -> Self {
        let (queue, seen) = Default::default();
        Self { queue, candidates: None, groups: groups.into_iter(), degrees, seen, budget }
    }

    fn current_task(&mut self, store: &mut Store) -> Result<Option<Task>> {
        let (degree, highest) = self.degrees;
        while self.queue.is_empty()
            && let Some(group) = Iterator::next(&mut self.groups)
        {
            for clause in &group {
                let given = Rc::new(GivenClause::for_implicants(store, clause)?);
                let max_degree = highest.unwrap_or(given.degree_bound(store)?.max(degree));
                if degree <= max_degree {
                    self.queue.push_back(Task { given, degree, max_degree, size: Size::default() });
                }
            }
        }
        Ok(self.queue.front().cloned())
    }

    /// Queues the tasks that are one step larger than a finished one, in such a way that each is queued only once.
    /// An implicant that loses a literal or a symbol is still an implicant, so a size is tried only if the size
    /// below it had one.
    fn queue_larger(&mut self, task: Task, has_implicants: bool) {
        let Size { symbols, optional_literals } = task.size;
        let with_size =
            |symbols, optional_literals| Task { size: Size { symbols, optional_literals }, ..task.clone() };
        if has_implicants && optional_literals == 0 && task.degree > 1 {
            self.queue.push_back(with_size(symbols + 1, 0));
        }
        if has_implicants {
            self.queue.push_back(with_size(symbols, optional_literals + 1));
        }
        if task.size == Size::default() && task.degree < task.max_degree {
            self.queue.push_back(Task { degree: task.degree + 1, ..task });
        }
    }
}

impl Enumeration for Implicants {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        self.budget.refill();
        while let Some(task) = self.current_task(store)? {
            let candidates = match &mut self.candidates {
                Some(running) => running,
                idle => idle.insert(Candidates::new(
                    task.given.clone(),
                    task.degree,
                    task.size,
                    &mut self.budget,
                )?),
            };
            while let Some(literals) = candidates.next(store, &mut self.budget)? {
                self.budget.spend(64 * literals.len())?;
                let general = Clause::from_placed(literals);
                let lacks_head = general.heads.is_empty() && !task.given.clause.heads.is_empty();
                if !lacks_head && self.seen.insert(store, &general)? {
                    return general.in_likely_order(store).map(Some);
                }
            }
            let has_implicants = self.candidates.take().is_some_and(|finished| finished.has_longer);
            self.queue.pop_front();
            self.queue_larger(task, has_implicants);
        }
        Ok(None)
    }
}
