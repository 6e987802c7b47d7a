//! Tests whether adding one clause to a theory refutes it, given the theory's least model.
//!
//! The theory includes the negated example as a goal, so a refutation means that the clause explains the example.
//! Only the predicates that depend on the new clause can gain atoms. Their rules are rewritten with magic sets, so
//! that only the atoms that the goal asks for are derived, however large the Herbrand base is.
//!
//! For the goal `:- p(a)` and the new clause `p(X) :- q(X)`, the rewritten rules are in effect `asked_p(a)`,
//! `answer_p(X) :- asked_p(X), q(X)` and `refuted :- answer_p(a)`.

use super::calls::variables_of;
use super::database::FALSE;
use super::fixpoint::Program;
use super::herbrand::Model;
use super::rule::Atom;
use crate::logic::{Clause, Result, Store, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// For each argument of a subgoal, whether it is bound when the subgoal is reached.
type Adornment = SmallVec<[bool; 8]>;

pub struct Prover {
    pub model: Model,
    /// The rules for each relation. Facts are in the model already.
    rules: FxHashMap<usize, Vec<(Atom, Vec<Atom>)>>,
    /// For each relation, those that have a rule which uses it.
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

    /// Whether adding a definite clause refutes the theory.
    pub fn proves(&mut self, store: &mut Store, clause: &Clause) -> Result<bool> {
        self.run(store, clause, None).map(|(is_proved, _)| is_proved)
    }

    /// The values that a variable of the clause takes in all its uses, while trying to refute the theory.
    pub fn values(&mut self, store: &mut Store, clause: &Clause, variable: TermId) -> Result<Vec<TermId>> {
        self.run(store, clause, Some(variable)).map(|(_, values)| values)
    }

    /// Whether the theory is refuted, and the values of the variable `probe`. Without one, it stops at a refutation.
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
        // Each predicate and adornment has two relations with consecutive numbers: its questions, which are the
        // magic set, and its answers.
        let mut tables = FxHashMap::from_iter([((FALSE, Adornment::new()), start)]);
        let mut pending = vec![(FALSE, Adornment::new(), start)];
        while let Some((relation, adornment, questions)) = pending.pop() {
            let columns = &self.columns[..adornment.len()];
            // The atoms of the model are answers already.
            if database.relations[relation].len() > 0 {
                let known = Atom::new(relation, columns);
                let body = [question(questions, &known, &adornment), known];
                program.add(store, database, Atom::new(questions + 1, columns), &body)?;
            }
            let rules = self.rules.get(&relation).into_iter().flatten();
            let rules = rules.filter(|(_, body)| body.iter().any(|atom| affected.contains(&atom.relation)));
            for rule in rules.chain((relation == added.0.relation).then_some(&added)) {
                poll()?;
                let (head, body) = rule;
                let mut premises = vec![question(questions, head, &adornment)];
                // The unaffected atoms are looked up in the model, as early as possible. The others are subgoals.
                let (mut subgoals, mut unaffected): (Vec<Atom>, Vec<Atom>) =
                    body.iter().cloned().partition(|atom| affected.contains(&atom.relation));
                while !subgoals.is_empty() {
                    let calls = &database.call_tables;
                    while let Some(atom) = calls.take_ready(store, &mut unaffected, &premises)? {
                        premises.push(atom);
                    }
                    let bound = variables_of(store, &premises)?;
                    let (atom, adornment) = take_subgoal(store, &mut subgoals, &bound)?;
                    let asked = *tables.entry((atom.relation, adornment.clone())).or_insert_with(|| {
                        let asked = database.add_relation(adornment.iter().filter(|&&known| known).count());
                        database.add_relation(adornment.len());
                        pending.push((atom.relation, adornment.clone(), asked));
                        asked
                    });
                    program.add(store, database, question(asked, &atom, &adornment), &premises)?;
                    premises.push(Atom::new(asked + 1, &atom.args));
                }
                premises.extend(unaffected);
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

/// The bound arguments of `atom`, as a row of `questions`.
fn question(questions: usize, atom: &Atom, adornment: &Adornment) -> Atom {
    let known = atom.args.iter().zip(adornment).filter(|(_, is_known)| **is_known);
    Atom { relation: questions, args: known.map(|(&arg, _)| arg).collect() }
}

/// Removes and gives the first atom that has a bound argument, or else the first atom, with its adornment.
fn take_subgoal(
    store: &Store,
    atoms: &mut Vec<Atom>,
    bound: &FxHashSet<TermId>,
) -> Result<(Atom, Adornment)> {
    let is_known =
        |&arg: &TermId| Ok(store.variables(&[arg])?.iter().all(|variable| bound.contains(variable)));
    for position in 0..atoms.len() {
        let adornment = atoms[position].args.iter().map(is_known).collect::<Result<Adornment>>()?;
        if adornment.contains(&true) {
            return Ok((atoms.remove(position), adornment));
        }
    }
    let all_unbound = Adornment::from_elem(false, atoms[0].args.len());
    Ok((atoms.remove(0), all_unbound))
}
