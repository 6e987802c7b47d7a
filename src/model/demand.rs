//! Tests whether one more clause makes a goal true, starting from a least model that is already known.
//!
//! The rules that can pass the clause's conclusions on to the goal are rewritten with magic sets, so that
//! only atoms that the goal asks for are derived, however large the Herbrand base is.

use super::calls::variables_of;
use super::database::FALSE;
use super::fixpoint::Program;
use super::herbrand::Model;
use super::rule::Atom;
use crate::logic::{Clause, Result, Store, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// For each argument of a call, whether it is bound.
type Adornment = SmallVec<[bool; 8]>;

pub struct Prover {
    pub model: Model,
    /// The rules for each relation. Facts are in the model already.
    rules: FxHashMap<usize, Vec<(Atom, Vec<Atom>)>>,
    callers: FxHashMap<usize, Vec<usize>>,
    /// For each relation, those that depend on it, itself included.
    dependents: FxHashMap<usize, FxHashSet<usize>>,
    /// Distinct variables, as many as the widest relation has columns.
    columns: Vec<TermId>,
}

impl Prover {
    /// `model` is the least model of `theory`.
    pub fn new(store: &mut Store, model: Model, theory: &[Clause]) -> Result<Self> {
        let (mut rules, mut callers) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for clause in theory.iter().filter(|clause| !clause.body.is_empty()) {
            poll()?;
            let (head, body) = model.atoms_of(store, clause);
            body.iter().for_each(|atom| callers.entry(atom.relation).or_default().push(head.relation));
            rules.entry(head.relation).or_default().push((head, body));
        }
        let widest = model.predicates.iter().map(|(predicate, _)| predicate.arity).max().unwrap_or(0);
        let columns = (0..widest).map(|_| store.fresh_var()).collect();
        Ok(Self { model, rules, callers, dependents: FxHashMap::default(), columns })
    }

    /// The steps taken since this was last called.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.model.database.work)
    }

    /// Whether a definite clause makes a goal of the theory true.
    pub fn proves(&mut self, store: &mut Store, clause: &Clause) -> Result<bool> {
        self.run(store, clause, None).map(|(is_proved, _)| is_proved)
    }

    /// The values that a variable of the clause takes when the clause is used in an attempt to prove a goal.
    pub fn values(&mut self, store: &mut Store, clause: &Clause, variable: TermId) -> Result<Vec<TermId>> {
        self.run(store, clause, Some(variable)).map(|(_, values)| values)
    }

    fn run(
        &mut self,
        store: &mut Store,
        clause: &Clause,
        probe: Option<TermId>,
    ) -> Result<(bool, Vec<TermId>)> {
        let added = self.model.atoms_of(store, clause);
        self.find_dependents(added.0.relation)?;
        let (database, affected) = (&mut self.model.database, &self.dependents[&added.0.relation]);
        if !affected.contains(&FALSE) {
            return Ok((false, Vec::new()));
        }
        let cost = database.cost;
        let mut program = Program::default();
        let [values, start, answer] = [1, 0, 0].map(|arity| database.add_relation(arity));
        program.add(store, database, Atom::new(start, &[]), &[])?;
        // Each predicate and adornment has two consecutive relations: its questions (the magic set), and its
        // answers.
        let mut calls = FxHashMap::from_iter([((FALSE, Adornment::new()), start)]);
        let mut pending = vec![(FALSE, Adornment::new(), start)];
        while let Some((relation, adornment, questions)) = pending.pop() {
            let columns = &self.columns[..adornment.len()];
            let known = (Atom::new(relation, columns), database.relations[relation].len() > 0);
            if let (known, true) = known {
                let body = [question(questions, &known, &adornment), known];
                program.add(store, database, Atom::new(questions + 1, columns), &body)?;
            }
            let rules = self.rules.get(&relation).into_iter().flatten();
            let rules = rules.filter(|(_, body)| body.iter().any(|atom| affected.contains(&atom.relation)));
            for rule in rules.chain((relation == added.0.relation).then_some(&added)) {
                poll()?;
                let (head, body) = rule;
                let mut premises = vec![question(questions, head, &adornment)];
                let (mut subgoals, settled): (Vec<&Atom>, Vec<&Atom>) =
                    body.iter().partition(|atom| affected.contains(&atom.relation));
                let mut settled: Vec<Atom> = settled.into_iter().cloned().collect();
                while !subgoals.is_empty() {
                    while let Some(atom) = database.call_tables.take_ready(store, &mut settled, &premises)? {
                        premises.push(atom);
                    }
                    let bound = variables_of(store, &premises)?;
                    let (atom, adornment) = take_best_bound(store, &mut subgoals, &bound)?;
                    let asked = *calls.entry((atom.relation, adornment.clone())).or_insert_with(|| {
                        let asked = database.add_relation(adornment.iter().filter(|&&known| known).count());
                        database.add_relation(adornment.len());
                        pending.push((atom.relation, adornment.clone(), asked));
                        asked
                    });
                    program.add(store, database, question(asked, atom, &adornment), &premises)?;
                    premises.push(Atom::new(asked + 1, &atom.args));
                }
                premises.extend(settled);
                program.add(store, database, Atom::new(questions + 1, &head.args), &premises)?;
                if let Some(variable) = probe.filter(|_| std::ptr::eq(rule, &added)) {
                    program.add(store, database, Atom::new(values, &[variable]), &premises)?;
                }
            }
        }
        let is_proved = program.run(store, database, probe.is_none().then_some(answer))?;
        database.cost = cost;
        let values = database.relations.drain(values..).next().expect("it was added above");
        Ok((is_proved, values.into_cells()))
    }

    fn find_dependents(&mut self, relation: usize) -> Result<()> {
        if !self.dependents.contains_key(&relation) {
            let (mut found, mut pending) = (FxHashSet::default(), vec![relation]);
            while let Some(next) = pending.pop() {
                poll()?;
                if found.insert(next) {
                    pending.extend(self.callers.get(&next).into_iter().flatten());
                }
            }
            self.dependents.insert(relation, found);
        }
        Ok(())
    }
}

/// The known arguments of `atom`, as a row of `questions`.
fn question(questions: usize, atom: &Atom, adornment: &Adornment) -> Atom {
    let known = atom.args.iter().zip(adornment).filter(|(_, is_known)| **is_known);
    Atom { relation: questions, args: known.map(|(&arg, _)| arg).collect() }
}

/// Removes the first atom that has a known argument, or else the first.
fn take_best_bound<'a>(
    store: &Store,
    atoms: &mut Vec<&'a Atom>,
    bound: &FxHashSet<TermId>,
) -> Result<(&'a Atom, Adornment)> {
    let is_known =
        |&arg: &TermId| Ok(store.variables(&[arg])?.iter().all(|variable| bound.contains(variable)));
    for position in 0..atoms.len() {
        let adornment = atoms[position].args.iter().map(is_known).collect::<Result<Adornment>>()?;
        if adornment.contains(&true) {
            return Ok((atoms.remove(position), adornment));
        }
    }
    let first = atoms.remove(0);
    Ok((first, Adornment::from_elem(false, first.args.len())))
}
