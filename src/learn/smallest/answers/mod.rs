//! How the search reads the problem's [`Background`].
//!
//! A signature that is all ground facts is a relation there. Any other is *computed*, and its answers are in the
//! background's tables, which other searches may have filled. This search reads a call's answers only after it has
//! requested that call itself. So every [`Gap`] in what it uses is noted, and the work that it counts does not depend
//! on what ran before it.

mod order;

use super::bias::{Places, Signature};
use super::requests::Requests;
use super::template::Values;
use crate::learn::background::{Arguments, Background, Call, Gap, Kept};
use crate::learn::bits::members_of_word;
use crate::learn::pattern::{Shape, Shapes};
use crate::learn::{Engine, Host};
use crate::logic::{Functor, Result, Store, Symbol, TermId, poll};
use crate::model::{Index, Key, NO_ROW, Relation};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// The work that is counted for a request to Prolog, and for each call in it. On the recursive tasks, requests are a
/// third of all the work.
const REQUEST_WORK: usize = 1000;
const KEY_WORK: usize = 100;

/// Where the answers of a signature come from.
enum Source {
    /// `distinct` is the number of different values in each column. `relation` holds only while the search is set up.
    Facts { relation: usize, rows: u32, distinct: Vec<usize> },
    /// For a pure relation with outputs, `general` is its inputs. A call with more arguments bound has a subset of
    /// the answers of the call with only those.
    /// If a predicate `is_procedural`, it is no pure relation, and may be called with an argument unbound.
    Prolog { general: Option<Places>, is_procedural: bool },
    /// The program answers the call, or the search makes the comparison.
    Own,
}

/// How to look up one signature with some arguments bound.
pub struct Plan {
    id: (u32, Places),
    /// The facts or the table, and its index on the bound arguments.
    relation: usize,
    index: usize,
    /// Its number in [`Answers::requested`]. `None` for facts.
    requested: Option<usize>,
    general: Option<General>,
    /// Its calls are kept for [`Answers::compare_calls`], so no formula may decide them.
    is_compared: bool,
    verdict: Option<bool>,
}

impl Plan {
    /// For a comparison that the caller has made: it has one empty row if it `holds`.
    pub fn verdict(holds: bool) -> Self {
        Self {
            id: (0, 0),
            relation: 0,
            index: 0,
            requested: None,
            general: None,
            is_compared: false,
            verdict: Some(holds),
        }
    }
}

/// Calls such as `move(a, b)` and `move(a, c)` are answered from the one call `move(a, X)`, if the predicate is a pure
/// relation and that call's answers are complete.
struct General {
    id: (u32, Places),
    requested: usize,
    /// The general call's table, and an index of it on the bound arguments of the specific call.
    relation: usize,
    index: usize,
    /// Where the general call's inputs stand among those arguments.
    inputs: SmallVec<[usize; 4]>,
}

/// A call whose answers are not complete, the relation that has them, and the reason.
type CutShort = (Key, usize, Gap);

/// The calls of one plan that the search has requested. It reads no others, so it notes every gap that it meets.
#[derive(Default)]
struct Requested {
    /// Leads to their first rows in the plan's table.
    complete: Index,
    /// Gives the relation that has their answers.
    cut_short: FxHashMap<Key, usize>,
    /// Complete calls that wait for [`Answers::compare_calls`].
    uncompared: Vec<Key>,
}

pub struct Answers {
    /// These two are the problem's while the search runs; see [`Self::exchange`].
    background: Background,
    shapes: Shapes,
    /// The generation of the background for which the plans were made.
    generation: usize,
    sources: Vec<(Shape, Source)>,
    plans: FxHashMap<(u32, Places), Plan>,
    requested: Vec<Requested>,
    /// Its one empty row is the answer of a comparison that holds.
    truth: Relation,
    /// The work that Prolog has done.
    pub work: usize,
    /// Of the calls whose answers were used though they are not complete, the first for each predicate and reason.
    pub new_gaps: Vec<(Gap, TermId)>,
    has_gap: FxHashSet<(Gap, Option<Functor>)>,
    /// The [`Self::term_size`] of each term of the store. `None` if no program can make a new term.
    term_sizes: Option<Vec<u16>>,
    /// The size of the largest term in the facts, those of a target included.
    pub largest_fact_term: u16,
    /// Some example has a variable. Only Prolog can unify that, so every signature is computed.
    pub has_variables: bool,
    /// Some search tries each body in only one order of its literals.
    pub has_one_order: bool,
    /// A call has shown that the order of a clause's literals can change what it proves.
    pub order_matters: bool,
    max_bytes: usize,
}

impl Answers {
    /// The result does not hold the problem's background until [`Self::exchange`] is called.
    pub fn new(
        host: &mut dyn Host,
        engine: &mut Engine,
        signatures: &[Signature],
        facts_of_targets: &[TermId],
        has_variables: bool,
    ) -> Result<Self> {
        engine.keep_to_budget();
        let (Engine { background, shapes, .. }, mut sources) = (&mut *engine, Vec::new());
        for signature in signatures {
            let source = if signature.learned.is_some() || signature.comparison.is_some() {
                Source::Own
            } else if has_variables {
                Source::Prolog { general: None, is_procedural: false }
            } else if let Some(relation) = background.facts(host, shapes, signature.shape)? {
                let facts = &background.relations[relation];
                let values =
                    |column| FxHashSet::from_iter((0..facts.len()).map(|row| facts.row(row)[column])).len();
                Source::Facts {
                    relation,
                    rows: facts.len(),
                    distinct: (0..facts.arity()).map(values).collect(),
                }
            } else {
                let has_general_call = signature.is_relation && signature.outputs != 0;
                let is_procedural = !signature.is_relation
                    && (signature.inputs.count_ones() as usize) < signature.types.len();
                Source::Prolog { general: has_general_call.then_some(signature.inputs), is_procedural }
            };
            sources.push((signature.shape, source));
        }
        let makes_terms = sources.iter().any(|(_, source)| matches!(source, Source::Prolog { .. }))
            || signatures
                .iter()
                .filter_map(|signature| signature.learned.as_ref())
                .any(|learned| learned.template.has_structure());
        let mut truth = Relation::new(0);
        truth.insert(&[]);
        truth.index_on(&[])?;
        let mut answers = Self {
            background: Background::default(),
            shapes: Shapes::default(),
            generation: background.generation,
            sources,
            plans: FxHashMap::default(),
            requested: Vec::new(),
            truth,
            work: 0,
            new_gaps: Vec::new(),
            has_gap: FxHashSet::default(),
            term_sizes: makes_terms.then(Vec::new),
            largest_fact_term: 0,
            has_variables,
            has_one_order: false,
            order_matters: false,
            max_bytes: engine.cache_bytes,
        };
        answers.measure_terms(host.store());
        let facts = (0..signatures.len() as u32).filter_map(|signature| answers.facts(engine, signature));
        let cells = facts.filter(|_| makes_terms).flat_map(Relation::cells);
        let store = &*host.store();
        let cells = cells.chain(facts_of_targets.iter().flat_map(|&fact| store.args(fact)));
        answers.largest_fact_term = cells.map(|&term| answers.term_size(term)).max().unwrap_or(0);
        Ok(answers)
    }

    /// Borrows the problem's background, or gives it back. Prolog may use the problem between two events of the
    /// search, and may then empty its background.
    pub fn exchange(&mut self, engine: &mut Engine) {
        if engine.background.generation > self.generation {
            self.generation = engine.background.generation;
            self.plans.clear();
            self.requested.clear();
        }
        std::mem::swap(&mut self.background, &mut engine.background);
        std::mem::swap(&mut self.shapes, &mut engine.shapes);
    }

    /// Whether all the answers that the search has used are complete.
    pub fn are_complete(&self) -> bool {
        self.has_gap.is_empty()
    }

    /// Whether programs only ever meet the terms of the facts and the examples.
    pub fn is_finite(&self) -> bool {
        self.term_sizes.is_none()
    }

    /// The number of symbols in a term, where a big number counts one for each digit. It is 0 for a term of
    /// which a program cannot meet endlessly many: an atom, or any term if the problem [`Self::is_finite`].
    #[inline]
    pub fn term_size(&self, term: TermId) -> u16 {
        self.term_sizes.as_ref().and_then(|sizes| sizes.get(term.index())).copied().unwrap_or(0)
    }

    fn measure_terms(&mut self, store: &Store) {
        let Some(sizes) = &mut self.term_sizes else { return };
        for term in store.terms_from(sizes.len()) {
            let parts = store.args(term).iter().map(|argument| sizes[argument.index()].max(1));
            sizes.push(match store.as_symbol(term) {
                Some(Symbol::Atom(_) | Symbol::Nil) => 0,
                Some(Symbol::BigNumber(text) | Symbol::String(text)) => {
                    u16::try_from(text.len() + 1).unwrap_or(u16::MAX)
                }
                _ => parts.fold(1, u16::saturating_add),
            });
        }
    }

    /// Whether Prolog's answers have outgrown the memory that they may take.
    pub fn is_full(&self) -> bool {
        self.background.table_bytes() > self.max_bytes
    }

    pub fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    /// The ground facts of a signature, if they are its whole definition. This is for setting up a search.
    pub fn facts<'a>(&self, engine: &'a Engine, signature: u32) -> Option<&'a Relation> {
        match self.sources[signature as usize].1 {
            Source::Facts { relation, .. } => Some(&engine.background.relations[relation]),
            _ => None,
        }
    }

    pub fn is_computed(&self, signature: u32) -> bool {
        matches!(self.sources[signature as usize].1, Source::Prolog { .. })
    }

    /// Roughly how many answers a call has.
    pub fn fan_out(&self, signature: u32, bound: Places) -> f32 {
        let Source::Facts { rows, distinct, .. } = &self.sources[signature as usize].1 else { return 1.0 };
        let bound = distinct.iter().enumerate().filter(|(column, _)| bound >> column & 1 == 1);
        bound.fold(*rows as f32, |rows, (_, &values)| rows / values.max(1) as f32)
    }

    /// If there is no such plan yet, this requests it and gives `None`.
    #[inline]
    pub fn plan(&self, signature: u32, bound: Places, requests: &mut Requests) -> Option<&Plan> {
        let plan = self.plans.get(&(signature, bound));
        if plan.is_none() {
            requests.count += 1;
            requests.plans.insert((signature, bound));
        }
        plan
    }

    /// The answers of a call. A row has a value for each argument, but may be empty if all are bound. If the search
    /// has not had the answers, this requests them and gives no rows.
    #[inline(always)]
    pub fn rows<'a>(
        &'a self,
        plan: &Plan,
        inputs: &Arguments,
        requests: &mut Requests,
    ) -> impl Iterator<Item = &'a [TermId]> + use<'a> {
        let (relation, index, first) = match (plan.verdict, plan.requested) {
            (Some(holds), _) => (&self.truth, 0, holds.then_some(0)),
            (None, Some(requested)) => self.computed_rows(plan, &self.requested[requested], inputs, requests),
            (None, None) => {
                let facts = &self.background.relations[plan.relation];
                (facts, plan.index, facts.index(plan.index).first_at(inputs.values, inputs.registers))
            }
        };
        relation.chain(index, first)
    }

    /// A relation, one of its indexes, and the first row of the call's chain there.
    fn computed_rows(
        &self,
        plan: &Plan,
        requested: &Requested,
        inputs: &Arguments,
        requests: &mut Requests,
    ) -> (&Relation, usize, Option<u32>) {
        if !plan.is_compared
            && let Some(holds) = self.background.decide(plan.relation, inputs)
        {
            return (&self.truth, 0, holds.then_some(0));
        }
        let (relations, &Arguments { values, registers, .. }) = (&self.background.relations, inputs);
        if let Some(general) = &plan.general {
            let complete = &self.requested[general.requested].complete;
            let first = match general.inputs[..] {
                [only] => complete.first_at(values, &[registers[only]]),
                _ => complete.first_of(general.inputs.iter().map(|&at| values[registers[at] as usize])),
            };
            if let Some(first) = first {
                let table = &relations[general.relation];
                // Most calls have one answer or none, and then a look at it is quicker than the index.
                if first != NO_ROW && table.index(0).after(first) != NO_ROW {
                    return (table, general.index, table.index(general.index).first_at(values, registers));
                }
                let bound = members_of_word(0, plan.id.1.into()).zip(registers);
                let fits = first != NO_ROW
                    && bound.into_iter().all(|(column, &at)| table.row(first)[column] == values[at as usize]);
                return (table, 0, fits.then_some(first));
            }
        }
        if let Some(first) = requested.complete.first_at(values, registers) {
            return (&relations[plan.relation], 0, Some(first));
        }
        let key = Key::from_iter(registers.iter().map(|&register| values[register as usize]));
        if let Some(&relation) = requested.cut_short.get(&key) {
            return (&relations[relation], 0, relations[relation].index(0).first(&key));
        }
        requests.count += 1;
        requests.calls.note(plan.id, values, registers);
        (&self.truth, 0, None)
    }

    fn call(&self, (signature, bound): (u32, Places)) -> Call {
        let shape = self.sources[signature as usize].0;
        let inputs = (0..self.shapes.variables_of(shape).len()).map(|column| bound >> column & 1 == 1);
        // With a recall, as for a bottom clause, the variables of calls and of answers are placeholders.
        Call { shape, inputs: inputs.collect(), recall: self.has_variables.then_some(usize::MAX) }
    }

    fn make_plan(&mut self, host: &mut dyn Host, id: (u32, Places)) -> Result<&Plan> {
        if !self.plans.contains_key(&id) {
            let call = self.call(id);
            let Self { background, shapes, .. } = self;
            let (relation, is_table) = match background.facts(host, shapes, call.shape)? {
                _ if call.recall.is_some() => (background.new_table(host, shapes, &call)?, true),
                Some(facts) => (facts, false),
                None => (background.table(host, shapes, &call)?, true),
            };
            let index = background.relations[relation].index_on(&call.input_columns())?;
            let general = self.general_call(host, id)?;
            let requested = is_table.then_some(self.requested.len());
            self.requested.extend(is_table.then(Requested::default));
            let is_compared = self.has_one_order
                && matches!(self.sources[id.0 as usize].1, Source::Prolog { is_procedural: true, .. });
            self.plans
                .insert(id, Plan { id, relation, index, requested, general, is_compared, verdict: None });
        }
        Ok(&self.plans[&id])
    }

    fn general_call(&mut self, host: &mut dyn Host, specific: (u32, Places)) -> Result<Option<General>> {
        let (signature, bound) = specific;
        let id = match self.sources[signature as usize].1 {
            Source::Prolog { general: Some(inputs), .. } if bound != inputs && inputs & !bound == 0 => {
                (signature, inputs)
            }
            _ => return Ok(None),
        };
        let &Plan { relation, requested: Some(requested), .. } = self.make_plan(host, id)? else {
            return Ok(None);
        };
        let columns = self.call(specific).input_columns();
        let inputs = (0..columns.len()).filter(|&at| id.1 >> columns[at] & 1 == 1).collect();
        let index = self.background.relations[relation].index_on(&columns)?;
        Ok(Some(General { id, requested, relation, index, inputs }))
    }

    /// Meets the workers' requests. They are sorted first, so that the threads do not decide the order of
    /// terms.
    pub fn supply(&mut self, host: &mut dyn Host, requests: Requests) -> Result<()> {
        for id in sorted(requests.plans) {
            self.make_plan(host, id)?;
        }
        for (functor, arguments) in sorted(requests.terms) {
            host.store().build(functor, &arguments);
        }
        for (id, mut keys) in requests.calls.by_table() {
            if let Some(General { id, inputs, .. }) = &self.make_plan(host, id)?.general {
                let (general, inputs) = (*id, inputs.clone());
                let projected = |key: &Key| Key::from_iter(inputs.iter().map(|&at| key[at]));
                let (requested, _) =
                    self.fill(host, general, &sorted(keys.iter().map(projected).collect()))?;
                keys.retain(|key| self.requested[requested].complete.first(&projected(key)).is_none());
            }
            let (requested, cut_short) = self.fill(host, id, &keys)?;
            for (key, relation, gap) in cut_short {
                self.note_gap(host.store(), id, &key, gap)?;
                self.requested[requested].cut_short.insert(key, relation);
            }
        }
        self.measure_terms(host.store());
        Ok(())
    }

    /// Has Prolog answer calls of a plan, and lets the workers read the answers that are complete. Gives the plan's number
    /// in `requested`, and the other calls.
    fn fill(
        &mut self,
        host: &mut dyn Host,
        id: (u32, Places),
        keys: &[Key],
    ) -> Result<(usize, Vec<CutShort>)> {
        let &Plan { relation: table, requested, is_compared, .. } = self.make_plan(host, id)?;
        let (requested, mut cut_short) = (requested.expect("only a table's calls are requested"), Vec::new());
        self.background.fill(host, table, keys)?;
        self.work += REQUEST_WORK + KEY_WORK * keys.len();
        for key in keys {
            poll()?;
            match self.background.kept(table, key) {
                Kept::Complete(relation) => {
                    let first = self.background.relations[relation].index(0).first(key);
                    self.requested[requested].complete.point(key, first);
                    self.requested[requested].uncompared.extend(is_compared.then(|| key.clone()));
                }
                Kept::CutShort(relation, gap) => cut_short.push((key.clone(), relation, gap)),
            }
        }
        Ok((requested, cut_short))
    }

    fn note_gap(&mut self, store: &mut Store, id: (u32, Places), key: &[TermId], gap: Gap) -> Result<()> {
        let shape = self.sources[id.0 as usize].0;
        if self.has_gap.insert((gap, store.functor(self.shapes.term(shape)))) {
            let mut values = Values::from_slice(self.shapes.variables_of(shape));
            self.call(id)
                .input_columns()
                .into_iter()
                .zip(key)
                .for_each(|(column, &value)| values[column] = value);
            self.new_gaps.push((gap, self.shapes.instance(store, shape, &values)?));
        }
        Ok(())
    }
}

fn sorted<T: Ord>(set: FxHashSet<T>) -> Vec<T> {
    let mut items = Vec::from_iter(set);
    items.sort_unstable();
    items
}
