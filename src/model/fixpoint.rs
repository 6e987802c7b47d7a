//! Semi-naive evaluation: each combination of rows meets each rule once.

use super::relation::Staged;
use super::rule::{Atom, Filter, Rule};
use super::universe::{Bounds, Terms, Universe};
use super::{Join, Key, Relation, Sink};
use crate::logic::{Budget, Result, Store, Substitution, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{collections::VecDeque, ops::ControlFlow};

/// The relation that holds the terms of the universe.
pub const UNIVERSE: usize = 0;
/// The head of every goal.
pub const FALSE: usize = 1;

/// How many more steps a model may take after recursion has been seen to build deeper and deeper terms.
const GROWTH_STEPS: usize = 16_000_000;
const STEPS_A_JOIN: usize = 32;

pub struct Database {
    pub relations: Vec<Relation>,
    pub universe: Universe,
    pub bounds: Bounds,
    /// The relations below this one hold atoms of the model.
    pub first_auxiliary: usize,
    /// The size so far, in the unit of [`Bounds::check`].
    pub cost: usize,
    /// A measure of the time spent so far.
    pub work: usize,
}

impl Database {
    pub fn add_relation(&mut self, arity: usize) -> usize {
        self.relations.push(Relation::new(arity));
        self.relations.len() - 1
    }

    /// `atom` is ground and within the bounds.
    fn insert(&mut self, atom: &Atom) -> Result<()> {
        if self.relations[atom.relation].insert(&atom.args) {
            self.cost += self.row_cost(atom.relation);
        }
        self.bounds.check(self.cost, "model")
    }

    fn row_cost(&self, relation: usize) -> usize {
        self.bounds
            .row_cost(self.relations[relation].arity(), (FALSE + 1..self.first_auxiliary).contains(&relation))
    }
}

enum Task {
    Join(Rule),
    Match(Filter),
}

#[derive(Default)]
pub struct Program {
    tasks: Vec<Task>,
    readers: FxHashMap<usize, SmallVec<[usize; 2]>>,
    /// The depth of the deepest argument of a head, and the sum of the depths of all the rules' heads. A term
    /// deeper than the two together must come from recursion through a function symbol.
    deepest_term: usize,
    head_depths: usize,
}

impl Program {
    pub fn add(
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
        if body.is_empty() && head.args.iter().all(|&arg| store.is_ground(arg)) {
            return database.insert(&head);
        }
        self.head_depths += depth;
        database.work += STEPS_A_JOIN * (1 + body.len());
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
            self.range_over_universe(store, database, &head, &free, &mut premises)?;
        }
        self.add_task(Task::Join(Rule::new(store, &head, &premises)?));
        Ok(())
    }

    fn range_over_universe(
        &mut self,
        store: &mut Store,
        database: &mut Database,
        head: &Atom,
        free: &[TermId],
        premises: &mut Vec<(Atom, Option<usize>)>,
    ) -> Result<()> {
        if matches!(database.bounds.terms, Terms::Among(_)) {
            database.universe.fill(store, &mut database.relations[UNIVERSE], &database.bounds, 0)?;
            for &arg in &head.args {
                if store.variables(&[arg])?.iter().any(|variable| free.contains(variable)) {
                    premises.push((self.flat_premise(store, database, &Atom::new(UNIVERSE, &[arg]))?, None));
                }
            }
            return Ok(());
        }
        let mut terms = store.subterms_where(&head.args, |term| !store.is_ground(term))?;
        terms.sort_unstable();
        let mut nesting: FxHashMap<TermId, usize> = FxHashMap::default();
        for &term in terms.iter().rev() {
            let inside = *nesting.entry(term).or_default() + 1;
            for &arg in store.args(term) {
                nesting.entry(arg).and_modify(|deepest| *deepest = inside.max(*deepest)).or_insert(inside);
            }
        }
        premises
            .extend(free.iter().map(|variable| (Atom::new(UNIVERSE, &[*variable]), Some(nesting[variable]))));
        Ok(())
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
        }
        self.tasks.push(task);
    }

    /// Derives all that follows, but stops once the relation `until` has a row. Tells whether it has.
    pub fn run(mut self, store: &mut Store, database: &mut Database, until: Option<usize>) -> Result<bool> {
        let mut growth = Growth {
            safe_depth: match database.bounds.terms {
                Terms::All => self.deepest_term + self.head_depths,
                _ => usize::MAX,
            },
            has_begun: false,
            budget: Budget::new(
                GROWTH_STEPS,
                "the model is still growing and may be infinite: set the option depth(D)",
            ),
        };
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
            };
            let before = database.relations[target].len();
            growth.spend(STEPS_A_JOIN)?;
            match &mut self.tasks[task] {
                Task::Join(rule) => fire(store, database, rule, &mut growth)?,
                Task::Match(filter) => match_new_rows(store, database, filter)?,
            }
            if database.relations[target].len() > before {
                let readers = self.readers.get(&target).into_iter().flatten();
                queue.extend(readers.filter(|&&reader| !std::mem::replace(&mut is_queued[reader], true)));
            }
        }
        Ok(has_ended(database))
    }
}

/// Detects a model that is probably infinite.
struct Growth {
    safe_depth: usize,
    has_begun: bool,
    budget: Budget,
}

impl Growth {
    #[inline]
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.budget.spend(if self.has_begun { steps } else { 0 })
    }
}

fn match_new_rows(store: &Store, database: &mut Database, filter: &mut Filter) -> Result<()> {
    let (mut theta, end) = (Substitution::default(), database.relations[filter.pattern.relation].len());
    'rows: for row in std::mem::replace(&mut filter.seen, end)..end {
        theta.undo(0);
        database.work += 1;
        for (&pattern, &value) in
            filter.pattern.args.iter().zip(database.relations[filter.pattern.relation].row(row))
        {
            if !theta.matches(store, pattern, value)? {
                continue 'rows;
            }
        }
        let args = filter.matches.args.iter().filter_map(|&variable| theta.get(variable)).collect();
        database.insert(&Atom { relation: filter.matches.relation, args })?;
    }
    Ok(())
}

/// Joins the new rows of each premise with the old rows of those before it and all rows of those after it.
fn fire(store: &mut Store, database: &mut Database, rule: &mut Rule, growth: &mut Growth) -> Result<()> {
    let mut ends = SmallVec::<[u32; 8]>::new();
    for premise in &rule.premises {
        let end = match premise.nesting {
            Some(nesting) => {
                database.universe.fill(store, &mut database.relations[UNIVERSE], &database.bounds, nesting)?
            }
            None => database.relations[premise.relation].len(),
        };
        if end == 0 {
            return Ok(());
        }
        ends.push(end);
    }
    let bound: SmallVec<[bool; 16]> = rule.registers.iter().map(|&value| value != TermId::NONE).collect();
    for (index, premise) in rule.premises.iter().enumerate() {
        if premise.seen < ends[index] {
            let rows = |other: usize| match other.cmp(&index) {
                std::cmp::Ordering::Less => 0..rule.premises[other].seen,
                std::cmp::Ordering::Equal => premise.seen..ends[index],
                std::cmp::Ordering::Greater => 0..ends[other],
            };
            let join = Join::plan(&rule.goals(index, rows)?, &bound, &rule.wanted, &mut database.relations)?;
            database.work += STEPS_A_JOIN + (ends[index] - premise.seen) as usize;
            derive(store, database, rule, &join, growth)?;
        }
        if premise.seen == 0 {
            break;
        }
    }
    rule.premises.iter_mut().zip(ends).for_each(|(premise, end)| premise.seen = end);
    Ok(())
}

fn derive(
    store: &mut Store,
    database: &mut Database,
    rule: &Rule,
    join: &Join,
    growth: &mut Growth,
) -> Result<()> {
    let (staged, row_cost) = (database.relations[rule.target].stage(), database.row_cost(rule.target));
    let Database { relations, bounds, cost, work, .. } = database;
    let (target, values, row) =
        (&relations[rule.target], Vec::new(), Key::from_elem(TermId::NONE, rule.head.len()));
    let mut sink = Conclusions {
        store,
        rule,
        target,
        staged,
        bounds,
        cost,
        row_cost,
        work,
        growth,
        values,
        row,
        outcome: Ok(()),
    };
    let ran = join.run(relations, &mut rule.registers.clone(), &mut Vec::new(), &mut sink);
    let Conclusions { staged, outcome, .. } = sink;
    ran.and(outcome).and(relations[rule.target].commit(staged))
}

/// Adds the head of a rule for each solution of its body.
struct Conclusions<'a> {
    store: &'a mut Store,
    rule: &'a Rule,
    target: &'a Relation,
    staged: Staged,
    bounds: &'a Bounds,
    cost: &'a mut usize,
    row_cost: usize,
    work: &'a mut usize,
    growth: &'a mut Growth,
    values: Vec<TermId>,
    row: Key,
    outcome: Result<()>,
}

impl Conclusions<'_> {
    #[inline]
    fn conclude(&mut self, registers: &[TermId]) -> Result<()> {
        *self.work += 1;
        if self.growth.has_begun {
            self.growth.spend(4)?;
        }
        let has_builds = !self.rule.builds.is_empty();
        if has_builds && !self.build_terms(registers)? {
            return Ok(());
        }
        let registers = if has_builds { &self.values } else { registers };
        for (cell, &register) in self.row.iter_mut().zip(&self.rule.head) {
            *cell = registers[register as usize];
        }
        if self.staged.insert(self.target, &self.row)? {
            *self.cost += self.row_cost;
            return self.bounds.check(*self.cost, "model");
        }
        Ok(())
    }

    /// False if a term of the head is out of bounds.
    fn build_terms(&mut self, registers: &[TermId]) -> Result<bool> {
        registers.clone_into(&mut self.values);
        for (register, functor, parts) in &self.rule.builds {
            self.growth.spend(16)?;
            let args: Key = parts.iter().map(|&part| self.values[part as usize]).collect();
            let mark = (self.store.mark(), self.store.term_count());
            let term = self.store.build(*functor, &args);
            if !self.bounds.admit(self.store, term) {
                self.store.release(mark.0);
                return Ok(false);
            }
            *self.cost += self.bounds.term_cost() * (self.store.term_count() - mark.1);
            self.growth.has_begun |= self.store.depth(term) as usize > self.growth.safe_depth;
            self.values[*register as usize] = term;
        }
        Ok(true)
    }
}

impl Sink for Conclusions<'_> {
    #[inline]
    fn found(&mut self, registers: &[TermId]) -> ControlFlow<()> {
        match self.conclude(registers) {
            Ok(()) if !self.rule.wanted.is_empty() => return ControlFlow::Continue(()),
            outcome => self.outcome = outcome,
        }
        ControlFlow::Break(())
    }
}
