//! Background knowledge as relations: ground facts as they are, and anything else as tables of
//! Prolog's answers, one table for each way of calling a literal.

use super::comparison::{Arguments, Formula, Operand};
use super::host::{Host, Rows};
use super::pattern::{Shape, Shapes};
use crate::logic::{Functor, Result, Store, Sym, TermId, poll};
use crate::model::{NO_ROW, Relation};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How the background defines a predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definition {
    /// Ground facts, in the relation with this number.
    Facts(usize),
    /// The same call always has the same answers.
    Pure,
    /// It has side effects, randomness, a cut or a call to the target, so Prolog must prove every call.
    Impure,
}

/// One way of calling a literal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub shape: Shape,
    /// For each of the shape's variables, whether it is bound.
    pub inputs: SmallVec<[bool; 8]>,
    /// Only so many ground answers are wanted, for a bottom clause. `None` asks for all the answers.
    pub recall: Option<usize>,
}

impl Call {
    /// The shape's variables, by number, as the columns of its table hold them: inputs first.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let select = |wanted| {
            self.inputs.iter().enumerate().filter(move |(_, input)| **input == wanted).map(|(place, _)| place)
        };
        select(true).chain(select(false))
    }

    pub fn input_count(&self) -> usize {
        self.inputs.iter().filter(|&&input| input).count()
    }
}

struct Table {
    request: TermId,
    /// Some input had answers that no table can hold, such as ones with variables. It is not filled further.
    untabled: bool,
}

#[derive(Default)]
pub struct Background {
    pub relations: Vec<Relation>,
    definitions: FxHashMap<TermId, Definition>,
    shape_definitions: FxHashMap<Shape, Definition>,
    table_of_call: FxHashMap<Call, usize>,
    /// By relation.
    tables: FxHashMap<usize, Table>,
    /// The predicates that only compare their arguments, each with its formula.
    comparisons: FxHashMap<Functor, TermId>,
    /// By relation: the formula that stands in for a table.
    formulas: Vec<Option<Formula>>,
    table_bytes: usize,
    /// Grows whenever a term of the store is kept here; see `Engine::terms_kept`.
    pub changes: usize,
}

/// Whether each argument is a variable or ground, so that a row of arguments can be joined as it is.
pub fn is_flat(store: &Store, literal: TermId) -> bool {
    store.args(literal).iter().all(|&argument| store.is_var(argument) || store.is_ground(argument))
}

pub fn is_equation(store: &Store, literal: TermId) -> bool {
    store.functor(literal).is_some_and(|functor| functor.name == Sym::EQUALS && functor.arity == 2)
}

impl Background {
    /// Forgets everything, for when the program has changed or the tables have outgrown their budget.
    pub fn clear(&mut self) {
        *self = Self { changes: self.changes + 1, ..Self::default() };
    }

    pub fn table_bytes(&self) -> usize {
        self.table_bytes
    }

    pub fn definition(
        &mut self,
        host: &mut dyn Host,
        shapes: &mut Shapes,
        shape: Shape,
    ) -> Result<Definition> {
        if let Some(&known) = self.shape_definitions.get(&shape) {
            return Ok(known);
        }
        let (store, literal) = (host.store(), shapes.term(shape));
        // Prolog is asked once about all flat literals of a predicate. It is asked about each other literal, because a
        // compound argument may be a goal, as in `\+ red(X)`.
        let flat = is_flat(store, literal);
        let goal = match store.functor(literal).filter(|_| flat) {
            Some(functor) => {
                let variables = shapes.variables(store, functor.arity as usize);
                store.build(functor, variables)
            }
            None => literal,
        };
        let definition = match self.definitions.get(&goal) {
            Some(&known) => known,
            None => self.load(host, goal, flat)?,
        };
        self.shape_definitions.insert(shape, definition);
        Ok(definition)
    }

    fn load(&mut self, host: &mut dyn Host, goal: TermId, flat: bool) -> Result<Definition> {
        self.changes += 1;
        let request = host.store().named(if flat { "definition" } else { "purity" }, &[goal]);
        let (status, facts) = host.ask(request, &Rows::default())?;
        let definition = match status.as_str() {
            "facts" if !facts.iter().flatten().all(|&cell| host.store().is_ground(cell)) => Definition::Pure,
            "facts" => {
                let mut relation = Relation::fixed(host.store().args(goal).len(), facts.len());
                for fact in facts.iter() {
                    poll()?;
                    relation.insert(fact);
                }
                self.relations.push(relation);
                Definition::Facts(self.relations.len() - 1)
            }
            "pure" => {
                self.comparisons
                    .extend(host.store().functor(goal).zip(facts.iter().next().map(|row| row[0])));
                Definition::Pure
            }
            _ => Definition::Impure,
        };
        self.definitions.insert(goal, definition);
        Ok(definition)
    }

    /// The relation that holds the answers to `call`. Its index 0 is on the inputs.
    pub fn table(&mut self, store: &mut Store, shapes: &Shapes, call: &Call) -> Result<usize> {
        if let Some(&relation) = self.table_of_call.get(call) {
            return Ok(relation);
        }
        self.changes += 1;
        let variables = shapes.variables_of(call.shape);
        let row: Vec<TermId> = call.columns().map(|place| variables[place]).collect();
        let mut parts = vec![
            store.named("r", &row[..call.input_count()]),
            store.named("r", &row),
            shapes.term(call.shape),
        ];
        parts.extend(call.recall.map(|recall| store.integer(recall.min(i64::MAX as usize) as i64)));
        let request = store.named(if call.recall.is_some() { "sample" } else { "answers" }, &parts);
        self.relations.push(empty_table(call)?);
        let relation = self.relations.len() - 1;
        self.tables.insert(relation, Table { request, untabled: false });
        self.table_of_call.insert(call.clone(), relation);
        if let Some(formula) = self.formula(store, shapes, call) {
            self.formulas.resize(relation, None);
            self.formulas.push(Some(formula));
        }
        Ok(relation)
    }

    /// A call of a comparison has a formula if all its arguments are bound.
    fn formula(&self, store: &Store, shapes: &Shapes, call: &Call) -> Option<Formula> {
        let literal = shapes.term(call.shape);
        let &formula = self.comparisons.get(&store.functor(literal)?)?;
        if call.recall.is_some() || call.inputs.contains(&false) || !is_flat(store, literal) {
            return None;
        }
        let operand = |argument: &TermId| {
            shapes
                .variables_of(call.shape)
                .binary_search(argument)
                .map_or(Operand::Constant(*argument), Operand::Argument)
        };
        Formula::read(store, formula, &Vec::from_iter(store.args(literal).iter().map(operand)))
    }

    /// Whether a table holds for `arguments`, if its formula can tell.
    #[inline]
    pub fn decide(&self, relation: usize, arguments: &Arguments) -> Option<bool> {
        self.formulas.get(relation)?.as_ref()?.holds(arguments)
    }

    /// Empties the table of an impure call, whose answers held only for the moment.
    pub fn expire(&mut self, relation: usize, call: &Call) -> Result<()> {
        let old = std::mem::replace(&mut self.relations[relation], empty_table(call)?);
        self.table_bytes = self.table_bytes.saturating_sub(old.bytes());
        Ok(())
    }

    pub fn is_untabled(&self, relation: usize) -> bool {
        self.tables[&relation].untabled
    }

    /// Asks for the answers to those of `keys` that the table lacks.
    pub fn fill(&mut self, host: &mut dyn Host, relation: usize, keys: &Rows) -> Result<()> {
        let table = &mut self.relations[relation];
        let mut lacking = Rows::default();
        for key in keys.iter() {
            poll()?;
            if table.index(0).first(key).is_none() {
                lacking.push(key);
            }
        }
        let Some(about) = self.tables.get_mut(&relation).filter(|about| lacking.len() > 0 && !about.untabled)
        else {
            return Ok(());
        };
        self.changes += 1;
        let (status, answers) = host.ask(about.request, &lacking)?;
        about.untabled = status == "irregular";
        if !about.untabled {
            // No poll from here on: a key must never be known with only some of its answers.
            let before = table.bytes();
            for answer in answers.iter() {
                table.insert(answer);
            }
            lacking.iter().for_each(|key| table.declare_key(0, key));
            self.table_bytes += table.bytes() - before;
        }
        Ok(())
    }

    /// The rows with `key`, oldest first.
    pub fn lookup(&self, relation: usize, index: usize, key: &[TermId]) -> impl Iterator<Item = &[TermId]> {
        let relation = &self.relations[relation];
        let (index, real) = (relation.index(index), |row: &u32| *row != NO_ROW);
        std::iter::successors(index.first(key).filter(real), move |&row| Some(index.after(row)).filter(real))
            .map(|row| relation.row(row))
    }
}

fn empty_table(call: &Call) -> Result<Relation> {
    let mut relation = Relation::new(call.inputs.len());
    relation.index_on(&Vec::from_iter(0..call.input_count()))?;
    Ok(relation)
}
