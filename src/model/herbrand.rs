//! Herbrand bases and least Herbrand models.

use super::Relation;
use super::calls::CallTables;
use super::database::{Database, FALSE, UNIVERSE};
use super::fixpoint::Program;
use super::rule::Atom;
use super::universe::{Bounds, Terms, Universe};
use crate::logic::{Clause, Error, Functor, Result, Store, TermId, Theory, for_each_tuple, poll};
use rustc_hash::FxHashMap;

/// The atoms of one predicate: the predicate, the number of atoms, and all their arguments end to end.
pub type Extension = (Functor, usize, Vec<TermId>);

/// A set of ground atoms over the language of a theory.
pub struct Model {
    pub(super) database: Database,
    /// The predicates, each with the number of its relation, in order of first occurrence.
    pub(super) predicates: Vec<(Functor, usize)>,
    relations: FxHashMap<Functor, usize>,
}

impl Model {
    /// The least model of a Horn theory, or `None` if it has none.
    pub fn least(store: &mut Store, theory: &Theory, bounds: Bounds) -> Result<Option<Self>> {
        if let Some(clause) = theory.clauses.iter().find(|clause| clause.heads.len() > 1) {
            let why = "a theory with this clause is not Horn: it may have one head at most";
            return Err(Error::domain("horn_clause", clause.to_term(store)?, why));
        }
        let mut model = Self::empty(store, theory, bounds)?;
        let mut program = Program::default();
        for clause in &theory.clauses {
            poll()?;
            let (head, body) = model.atoms_of(store, clause);
            program.add(store, &mut model.database, head, &body)?;
        }
        let is_refuted = program.run(store, &mut model.database, Some(FALSE))?;
        model.database.relations.truncate(model.database.first_auxiliary);
        Ok((!is_refuted).then_some(model))
    }

    /// A model with no atoms, which has a relation for each predicate and each call of the theory.
    pub fn empty(store: &mut Store, theory: &Theory, mut bounds: Bounds) -> Result<Self> {
        let universe = Universe::of(store, &theory.clauses)?;
        if matches!(bounds.terms, Terms::Written) {
            bounds.terms = Terms::Among(universe.written_terms(store, &theory.clauses)?);
        }
        let mut database = Database {
            relations: vec![Relation::new(1), Relation::new(0)],
            universe,
            bounds,
            calls: theory.calls.clone(),
            call_tables: CallTables::default(),
            first_predicate: 0,
            first_auxiliary: 0,
            cost: 0,
            work: 0,
        };
        let (mut predicates, mut relations) = (Vec::new(), FxHashMap::default());
        for &literal in theory.clauses.iter().flat_map(|clause| &clause.body) {
            let call = store.predicate(literal);
            if let Some(inputs) = theory.calls.inputs(call).filter(|_| !relations.contains_key(&call)) {
                let relation = database.add_relation(call.arity as usize);
                database.call_tables.add(relation, call, inputs);
                relations.insert(call, relation);
            }
        }
        database.first_predicate = database.relations.len();
        for literal in theory.clauses.iter().flat_map(|clause| clause.heads.iter().chain(&clause.body)) {
            poll()?;
            let predicate = store.predicate(*literal);
            relations.entry(predicate).or_insert_with(|| {
                predicates.push((predicate, database.add_relation(predicate.arity as usize)));
                database.relations.len() - 1
            });
        }
        database.first_auxiliary = database.relations.len();
        Ok(Self { database, predicates, relations })
    }

    /// The head and body of a Horn clause over the model's predicates.
    pub(super) fn atoms_of(&self, store: &Store, clause: &Clause) -> (Atom, Vec<Atom>) {
        let atom =
            |&literal: &TermId| Atom::new(self.relations[&store.predicate(literal)], store.args(literal));
        (clause.heads.first().map_or(Atom::new(FALSE, &[]), atom), clause.body.iter().map(atom).collect())
    }

    /// The atoms of the Herbrand base that the model lacks. The caller will need `weight` times as much memory for
    /// each as a list of them would take.
    pub fn complement(&mut self, store: &mut Store, weight: usize) -> Result<Vec<Extension>> {
        let terms = self.database.fill_universe(store, 0)?;
        let Database { relations, bounds, .. } = &self.database;
        let cost = self.predicates.iter().fold(0usize, |cost, (predicate, _)| {
            let each = bounds.atom_cost(predicate.arity as usize, weight);
            cost.saturating_add((terms as usize).saturating_pow(predicate.arity).saturating_mul(each))
        });
        bounds.check(cost, "Herbrand base")?;
        let lacking = |&(predicate, relation): &(Functor, usize)| {
            let (mut count, mut cells) = (0, Vec::new());
            for_each_tuple(&vec![relations[UNIVERSE].cells(); predicate.arity as usize], |args| {
                if !relations[relation].contains(args) {
                    count += 1;
                    cells.extend_from_slice(args);
                }
            })?;
            Ok((predicate, count, cells))
        };
        self.predicates.iter().map(lacking).collect()
    }

    pub fn into_extensions(mut self) -> Vec<Extension> {
        let take = |(predicate, relation): (Functor, usize)| {
            let relation = std::mem::take(&mut self.database.relations[relation]);
            (predicate, relation.len() as usize, relation.into_cells())
        };
        self.predicates.into_iter().map(take).collect()
    }
}

/// The atoms of some extensions, as terms of the store.
pub fn atoms(store: &mut Store, extensions: &[Extension]) -> Result<Vec<TermId>> {
    let mut atoms = Vec::new();
    for &(predicate, count, ref cells) in extensions {
        let arity = predicate.arity as usize;
        for row in 0..count {
            poll()?;
            atoms.push(store.build(predicate, &cells[row * arity..][..arity]));
        }
    }
    Ok(atoms)
}
