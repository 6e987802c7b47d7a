//! Computes a least fixpoint by semi-naive evaluation, in which each combination of rows meets each rule once.
//!
//! A [`Program`] compiles each rule to one or more tasks, each of which reads some relations and adds to one. It
//! runs a task again whenever a relation that the task reads has grown.

use super::calls::variables_of;
use super::database::{Database, UNIVERSE};
use super::firing::{Growth, Questions, STEPS_PER_JOIN, ask_new_rows, fire, match_new_rows};
use super::rule::{Atom, Filter, Rule};
use super::universe::Terms;
use crate::logic::{Result, Store, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::VecDeque;

enum Task {
    Join(Rule),
    Match(Filter),
    Ask(Questions),
}

#[derive(Default)]
pub struct Program {
    tasks: Vec<Task>,
    /// For each relation, the tasks that read it.
    readers: FxHashMap<usize, SmallVec<[usize; 2]>>,
    /// The depth of the deepest argument of a head, and the sum of the depths of all the rules' heads. A term
    /// deeper than the two together must come from recursion through a function symbol.
    deepest_term: usize,
    head_depths: usize,
}

impl Program {
    /// Adds a rule, and for each call in it a rule that collects the call's inputs.
    pub fn add(
        &mut self,
        store: &mut Store,
        database: &mut Database,
        head: Atom,
        body: &[Atom],
    ) -> Result<()> {
        if body.iter().all(|atom| database.call_tables.inputs(atom).is_none()) {
            return self.add_rule(store, database, head, body);
        }
        let (mut pending, mut earlier) = (body.to_vec(), Vec::new());
        while !pending.is_empty() {
            let Some(atom) = database.call_tables.take_ready(store, &mut pending, &earlier)? else {
                // Nothing binds some input of the first call, so it ranges over the universe.
                database.fill_universe(store, 0)?;
                let (bound, inputs) =
                    (variables_of(store, &earlier)?, database.call_tables.inputs(&pending[0]));
                let unbound = inputs.unwrap_or_default().iter().filter(|input| !bound.contains(input));
                earlier.extend(unbound.map(|&input| Atom::new(UNIVERSE, &[input])));
                continue;
            };
            if let Some(inputs) = database.call_tables.inputs(&atom) {
                let questions = database.add_relation(inputs.len());
                self.add_rule(store, database, Atom::new(questions, inputs), &earlier)?;
                self.add_task(Task::Ask(Questions { questions, answers: atom.relation, seen: 0 }));
            }
            earlier.push(atom);
        }
        self.add_rule(store, database, head, &earlier)
    }

    /// Adds a rule whose calls have been dealt with. It is left out if its head cannot be within the bounds.
    fn add_rule(
        &mut self,
        store: &mut Store,
        database: &mut Database,
        head: Atom,
        body: &[Atom],
    ) -> Result<()> {
        let is_within = |&arg: &TermId| match database.bounds.terms {
            Terms::Among(_) if !store.is_ground(arg) => true,
            _ => database.bounds.admit(store, arg),
        };
        if !head.args.iter().all(is_within) {
            return Ok(());
        }
        let depth = head.args.iter().map(|&arg| store.depth(arg) as usize).max().unwrap_or(0);
        self.deepest_term = self.deepest_term.max(depth);
        if body.is_empty() && store.are_ground(&head.args) {
            return database.insert(&head);
        }
        self.head_depths += depth;
        database.work += STEPS_PER_JOIN * (1 + body.len());
        let mut premises = Vec::with_capacity(body.len());
        for atom in body {
            premises.push((self.flat_premise(store, database, atom)?, None));
        }
        let bound: FxHashSet<TermId> = premises.iter().flat_map(|(atom, _)| &atom.args).copied().collect();
        let (known, free): (Vec<_>, Vec<_>) =
            store.variables(&head.args)?.into_iter().partition(|variable| bound.contains(variable));
        if !free.is_empty() && !premises.is_empty() {
            // The universe may be infinite, so it is not built until the body is known to hold.
            let holds = Atom::new(database.add_relation(known.len()), &known);
            self.add_task(Task::Join(Rule::new(store, &holds, &premises)?));
            premises = vec![(holds, None)];
        }
        if !free.is_empty() {
            premises.extend(self.universe_premises(store, database, &head, &free)?);
        }
        self.add_task(Task::Join(Rule::new(store, &head, &premises)?));
        Ok(())
    }

    /// The premises that let the `free` variables of a head range over the universe.
    fn universe_premises(
        &mut self,
        store: &mut Store,
        database: &mut Database,
        head: &Atom,
        free: &[TermId],
    ) -> Result<Vec<(Atom, Option<usize>)>> {
        // If the terms are listed, each argument that has a free variable must match one of them.
        if matches!(database.bounds.terms, Terms::Among(_)) {
            database.fill_universe(store, 0)?;
            let mut premises = Vec::new();
            for &arg in &head.args {
                if store.variables(&[arg])?.iter().any(|variable| free.contains(variable)) {
                    premises.push((self.flat_premise(store, database, &Atom::new(UNIVERSE, &[arg]))?, None));
                }
            }
            return Ok(premises);
        }
        let mut nesting: FxHashMap<TermId, usize> = FxHashMap::default();
        for term in store.nonground_subterms(&head.args)?.into_iter().rev() {
            let inside = *nesting.entry(term).or_default() + 1;
            for &arg in store.args(term) {
                nesting.entry(arg).and_modify(|deepest| *deepest = inside.max(*deepest)).or_insert(inside);
            }
        }
        Ok(free.iter().map(|variable| (Atom::new(UNIVERSE, &[*variable]), Some(nesting[variable]))).collect())
    }

    /// An atom whose arguments are variables or ground, and that holds when `atom` does.
    fn flat_premise(&mut self, store: &Store, database: &mut Database, atom: &Atom) -> Result<Atom> {
        if atom.args.iter().all(|&arg| store.is_var(arg) || store.is_ground(arg)) {
            return Ok(atom.clone());
        }
        let variables = store.variables(&atom.args)?;
        let matches = Atom::new(database.add_relation(variables.len()), &variables);
        self.add_task(Task::Match(Filter { pattern: atom.clone(), matches: matches.clone(), seen: 0 }));
        Ok(matches)
    }

    fn add_task(&mut self, task: Task) {
        let mut read_by_it = |relation| self.readers.entry(relation).or_default().push(self.tasks.len());
        match &task {
            Task::Join(rule) => rule.premises.iter().for_each(|premise| read_by_it(premise.relation)),
            Task::Match(filter) => read_by_it(filter.pattern.relation),
            Task::Ask(task) => read_by_it(task.questions),
        }
        self.tasks.push(task);
    }

    /// Derives all that follows, but stops once the relation `until` has a row. Tells whether it has.
    pub fn run(mut self, store: &mut Store, database: &mut Database, until: Option<usize>) -> Result<bool> {
        let safe_depth = match database.bounds.terms {
            Terms::All => self.deepest_term + self.head_depths,
            _ => usize::MAX,
        };
        let safe_rounds = database.bounds.max_atoms.map_or(self.tasks.len(), |_| usize::MAX);
        let mut growth = Growth::new(safe_depth, safe_rounds);
        let mut queue: VecDeque<usize> = (0..self.tasks.len()).collect();
        let mut is_queued = vec![true; self.tasks.len()];
        let has_ended =
            |database: &Database| until.is_some_and(|relation| database.relations[relation].len() > 0);
        while !has_ended(database)
            && let Some(task) = queue.pop_front()
        {
            is_queued[task] = false;
            let target = match &self.tasks[task] {
                Task::Join(rule) => rule.target,
                Task::Match(filter) => filter.matches.relation,
                Task::Ask(task) => task.answers,
            };
            let before = database.relations[target].len();
            growth.spend(STEPS_PER_JOIN)?;
            match &mut self.tasks[task] {
                Task::Join(rule) => fire(store, database, rule, &mut growth)?,
                Task::Match(filter) => match_new_rows(store, database, filter)?,
                Task::Ask(task) => ask_new_rows(store, database, task, &mut growth)?,
            }
            if database.relations[target].len() > before {
                let readers = self.readers.get(&target).into_iter().flatten();
                queue.extend(readers.filter(|&&reader| !std::mem::replace(&mut is_queued[reader], true)));
            }
        }
        Ok(has_ended(database))
    }
}
