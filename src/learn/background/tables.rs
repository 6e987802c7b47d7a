//! Prolog's answers, in one table for each way of calling a literal.
//!
//! A table is a relation with a column for each variable of the literal, and its index 0 is on the inputs. A key
//! that this index knows has the answers that the bounded prover gives. What an error, a variable or the number of
//! answers cut short stands in a second relation, so that no join can take it for the whole.

use super::comparison::{Arguments, Formula, Operand};
use super::{Background, Definition, is_flat};
use crate::learn::host::{Host, Rows};
use crate::learn::pattern::{Shape, Shapes};
use crate::logic::{Result, Store, TermId, poll};
use crate::model::{Key, Relation};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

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
    pub fn input_columns(&self) -> Vec<usize> {
        (0..self.inputs.len()).filter(|&column| self.inputs[column]).collect()
    }

    fn empty_relation(&self) -> Result<Relation> {
        let mut relation = Relation::new(self.inputs.len());
        relation.index_on(&self.input_columns())?;
        Ok(relation)
    }
}

/// Why the answers to a call are not complete. Where there are several reasons, the last of these is given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gap {
    /// The setting `inferences` or `depth` stopped the call.
    Bound,
    Error,
    /// An answer has a variable or is cyclic, and was left out.
    Unbound,
    /// There may be no end to the answers.
    TooMany,
}

impl Gap {
    /// The name by which `prove/background.pl` knows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bound => "bound",
            Self::Error => "error",
            Self::Unbound => "unbound",
            Self::TooMany => "too_many",
        }
    }
}

/// Calls go to Prolog in batches, so that they and their answers fit on its stacks. A call counts one, and the depth of
/// each input, which for a list is its length.
const MAX_REQUEST: usize = 1 << 16;

/// Where the answers to a call are. Each variant has the number of a relation, whose index 0 is on the inputs.
#[must_use]
pub enum Kept {
    Complete(usize),
    CutShort(usize, Gap),
}

pub struct Table {
    request: TermId,
    call: Call,
    gaps: FxHashMap<Key, Gap>,
    /// The relation for the answers of calls with a gap other than [`Gap::Bound`].
    partial: usize,
    has_endless_call: bool,
}

impl Background {
    /// The relation that holds the answers to `call`. An impure call gets an empty one each time, since its
    /// answers hold only for the moment.
    pub fn table(&mut self, host: &mut dyn Host, shapes: &mut Shapes, call: &Call) -> Result<usize> {
        let is_impure = self.definition(host, shapes, call.shape)? == Definition::Impure;
        match self.table_of_call.get(call) {
            Some(&relation) if !is_impure => Ok(relation),
            // A bottom clause reads its sample at once. A search may still be reading an earlier table.
            Some(&relation) if call.recall.is_some() => {
                let old = std::mem::replace(&mut self.relations[relation], call.empty_relation()?);
                self.table_bytes = self.table_bytes.saturating_sub(old.bytes());
                Ok(relation)
            }
            _ => {
                let relation = self.new_table(host, shapes, call)?;
                self.table_of_call.insert(call.clone(), relation);
                Ok(relation)
            }
        }
    }

    /// A table that no other caller gets.
    pub fn new_table(&mut self, host: &mut dyn Host, shapes: &mut Shapes, call: &Call) -> Result<usize> {
        let is_impure = self.definition(host, shapes, call.shape)? == Definition::Impure;
        self.changes += 1;
        let (store, variables) = (host.store(), shapes.variables_of(call.shape));
        let inputs = Vec::from_iter(call.input_columns().into_iter().map(|column| variables[column]));
        let purity = store.atom(if is_impure { "impure" } else { "pure" });
        let mut parts =
            vec![store.named("r", &inputs), store.named("r", variables), shapes.term(call.shape), purity];
        parts.extend(call.recall.map(|recall| store.integer(recall.min(i64::MAX as usize) as i64)));
        let request = store.named(if call.recall.is_some() { "sample" } else { "answers" }, &parts);
        let relation = self.relations.len();
        self.relations.extend([call.empty_relation()?, call.empty_relation()?]);
        let (gaps, partial) = (FxHashMap::default(), relation + 1);
        self.tables
            .insert(relation, Table { request, call: call.clone(), gaps, partial, has_endless_call: false });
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
    pub fn decide(&self, table: usize, arguments: &Arguments) -> Option<bool> {
        self.formulas.get(table)?.as_ref()?.holds(arguments)
    }

    /// Has Prolog answer those of `keys` that it has not been asked.
    pub fn fill(&mut self, host: &mut dyn Host, table: usize, keys: &[Key]) -> Result<()> {
        let (mut lacking, mut size) = (Rows::default(), 0);
        for key in keys {
            poll()?;
            let is_new = |about: &Table| !about.gaps.contains_key(key);
            if self.relations[table].index(0).first(key).is_none()
                && self.tables.get(&table).is_some_and(is_new)
            {
                lacking.push(key);
                size += key.iter().fold(1, |size, &term| size + host.store().depth(term) as usize);
            }
            if size > MAX_REQUEST {
                self.ask(host, table, &std::mem::take(&mut lacking))?;
                size = 0;
            }
        }
        self.ask(host, table, &lacking)
    }

    fn ask(&mut self, host: &mut dyn Host, table: usize, lacking: &Rows) -> Result<()> {
        let Some(about) = self.tables.get_mut(&table).filter(|_| lacking.len() > 0) else { return Ok(()) };
        self.changes += 1;
        let (_, rows) = host.ask(about.request, lacking)?;
        // No poll from here on: a key must never be known with only some of its answers.
        let (width, columns) = (about.call.inputs.len(), about.call.input_columns());
        let key_of = |row: &[TermId]| Key::from_iter(columns.iter().map(|&column| row[column]));
        let store = host.store();
        let gaps =
            [Gap::Bound, Gap::Error, Gap::Unbound, Gap::TooMany].map(|gap| (store.atom(gap.name()), gap));
        let gap_of =
            |row: &[TermId]| gaps.iter().find(|(name, _)| row.get(width) == Some(name)).map(|named| named.1);
        let bytes = |relations: &[Relation], about: &Table| {
            relations[table].bytes()
                + relations[about.partial].bytes()
                + about.gaps.capacity() * size_of::<(Key, Gap)>()
        };
        let (before, mut has_gaps) = (bytes(&self.relations, about), false);
        for (row, gap) in rows.iter().filter_map(|row| Some((row, gap_of(row)?))) {
            let known = about.gaps.entry(key_of(row)).or_insert(gap);
            (*known, has_gaps) = (gap.max(*known), true);
            about.has_endless_call |= gap == Gap::TooMany;
        }
        for row in rows.iter().filter(|row| gap_of(row).is_none()) {
            let relation = if has_gaps { about.relation_of(table, &key_of(row)) } else { table };
            self.relations[relation].insert(&row[..width]);
        }
        for key in lacking.iter() {
            self.relations[about.relation_of(table, key)].declare_key(0, key);
        }
        self.table_bytes += bytes(&self.relations, about) - before;
        Ok(())
    }

    /// Where the answers are to a call that [`Self::fill`] has been given.
    pub fn kept(&self, table: usize, key: &[TermId]) -> Kept {
        let about = &self.tables[&table];
        about
            .gaps
            .get(key)
            .map_or(Kept::Complete(table), |&gap| Kept::CutShort(about.relation_of(table, key), gap))
    }

    /// Whether a join that lacks `key` should leave the clause to Prolog, and not wait for the table. Once a call
    /// has had endless answers, others most likely have too.
    pub fn cannot_hold(&self, table: usize, key: &[TermId]) -> bool {
        let about = &self.tables[&table];
        about.has_endless_call || about.gaps.contains_key(key)
    }
}

impl Table {
    fn relation_of(&self, table: usize, key: &[TermId]) -> usize {
        if self.gaps.get(key).is_some_and(|&gap| gap != Gap::Bound) { self.partial } else { table }
    }
}
