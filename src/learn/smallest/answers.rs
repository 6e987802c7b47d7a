//! The background's answers to a literal.
//!
//! A predicate that is all ground facts is copied into a relation at the start. Any other is *computed*: for
//! each set of bound places it has a table, which Prolog fills call by call as the workers request them.

use super::bias::{Places, Signature};
use super::requests::Requests;
use super::template::Values;
use crate::learn::background::{Background, Call, Definition};
use crate::learn::bits::members_of_word;
use crate::learn::pattern::{Shape, Shapes};
use crate::learn::{Host, Rows};
use crate::logic::{Result, Store, Symbol, TermId, poll};
use crate::model::{Key, NO_ROW, Relation};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A call may have endless answers, so it is stopped at this many. The search then goes on, but proves
/// nothing.
const MAX_ANSWERS: usize = 1024;
/// The work that is counted for a request to Prolog, and for each call in it.
const REQUEST_WORK: usize = 1000;
const KEY_WORK: usize = 100;

/// Where the answers of a signature come from.
enum Source {
    /// A relation with a column for each place, and the number of different values in each column.
    Facts {
        relation: usize,
        distinct: Vec<usize>,
    },
    /// For a pure relation with outputs, `general` is its input places. A call with more places bound has a
    /// subset of the answers of the call with only those.
    Prolog {
        shape: Shape,
        general: Option<Places>,
    },
    Learned,
}

/// How to look up one signature with some places bound.
pub struct Plan {
    relation: usize,
    index: usize,
    /// The column of each place.
    pub columns: SmallVec<[u8; 8]>,
    is_computed: bool,
}

pub struct Answers {
    background: Background,
    shapes: Shapes,
    sources: Vec<Source>,
    plans: FxHashMap<(u32, Places), Plan>,
    /// The signature and the bound places of each relation that Prolog fills.
    tables: FxHashMap<usize, (u32, Places)>,
    /// The work that Prolog has done.
    pub work: usize,
    /// Some call was stopped at [`MAX_ANSWERS`] answers.
    pub truncated: bool,
    /// The [`Self::term_size`] of each term of the store. `None` if no program can make a new term.
    term_sizes: Option<Vec<u16>>,
    /// The size of the largest term in the facts.
    pub largest_fact_term: u16,
    max_bytes: usize,
}

impl Answers {
    pub fn new(
        host: &mut dyn Host,
        mut shapes: Shapes,
        signatures: &[Signature],
        max_bytes: usize,
    ) -> Result<Self> {
        let (mut background, mut sources) = (Background::default(), Vec::new());
        for signature in signatures {
            if signature.learned.is_some() {
                sources.push(Source::Learned);
                continue;
            }
            let shape = signature.shape;
            sources.push(match background.definition(host, &mut shapes, shape)? {
                Definition::Facts(relation) => {
                    facts(host.store(), &shapes, shape, &mut background, relation)?
                }
                _ => Source::Prolog {
                    shape,
                    general: Some(signature.inputs)
                        .filter(|_| signature.is_relation && signature.outputs != 0),
                },
            });
        }
        let makes_terms = sources.iter().any(|source| matches!(source, Source::Prolog { .. }))
            || signatures
                .iter()
                .filter_map(|signature| signature.learned.as_ref())
                .any(|learned| learned.template.has_structure());
        let (plans, term_sizes) = (FxHashMap::default(), makes_terms.then(Vec::new));
        let mut answers = Self {
            background,
            shapes,
            sources,
            plans,
            tables: FxHashMap::default(),
            work: 0,
            truncated: false,
            term_sizes,
            largest_fact_term: 0,
            max_bytes,
        };
        answers.measure_terms(host.store());
        let relations = answers.background.relations.iter().filter(|_| makes_terms);
        let cells = relations.flat_map(|facts| (0..facts.len()).flat_map(|row| facts.row(row)));
        answers.largest_fact_term = cells.map(|&term| answers.term_size(term)).max().unwrap_or(0);
        Ok(answers)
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
        self.tables.keys().map(|&table| self.background.relations[table].bytes()).sum::<usize>()
            > self.max_bytes
    }

    pub fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    /// The ground facts of a signature, if they are its whole definition.
    pub fn facts(&self, signature: u32) -> Option<&Relation> {
        match self.sources[signature as usize] {
            Source::Facts { relation, .. } => Some(&self.background.relations[relation]),
            _ => None,
        }
    }

    pub fn is_computed(&self, signature: u32) -> bool {
        matches!(self.sources[signature as usize], Source::Prolog { .. })
    }

    /// Roughly how many answers a call has.
    pub fn fan_out(&self, signature: u32, bound: Places) -> f32 {
        let Source::Facts { relation, distinct } = &self.sources[signature as usize] else { return 1.0 };
        let bound = distinct.iter().enumerate().filter(|(place, _)| bound >> place & 1 == 1);
        bound.fold(self.background.relations[*relation].len() as f32, |rows, (_, &values)| {
            rows / values.max(1) as f32
        })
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

    /// The answers of a call whose inputs stand at the places `key` of `values`. If Prolog has not yet
    /// answered the call, this requests it and gives no rows.
    #[inline]
    pub fn rows<'a>(
        &'a self,
        plan: &Plan,
        values: &[TermId],
        key: &[u32],
        requests: &mut Requests,
    ) -> impl Iterator<Item = &'a [TermId]> + use<'a> {
        let relation = &self.background.relations[plan.relation];
        let first = relation.index(plan.index).first_at(values, key);
        if first.is_none() && plan.is_computed {
            requests.key(plan.relation, values, key);
        }
        linked_rows(relation, plan.index, first)
    }

    fn make_plan(&mut self, store: &mut Store, signature: u32, bound: Places) -> Result<&Plan> {
        if !self.plans.contains_key(&(signature, bound)) {
            let is_bound = |place: &usize| bound >> place & 1 == 1;
            let plan = match &self.sources[signature as usize] {
                Source::Facts { relation, distinct } => {
                    let key: Vec<usize> = (0..distinct.len()).filter(is_bound).collect();
                    let index = self.background.relations[*relation].index_on(&key)?;
                    Plan {
                        relation: *relation,
                        index,
                        columns: (0..distinct.len() as u8).collect(),
                        is_computed: false,
                    }
                }
                &Source::Prolog { shape, .. } => {
                    let inputs =
                        (0..self.shapes.variables_of(shape).len()).map(|place| is_bound(&place)).collect();
                    let call = Call { shape, inputs, recall: Some(MAX_ANSWERS) };
                    let mut columns = SmallVec::from_elem(0, call.inputs.len());
                    call.columns().enumerate().for_each(|(column, place)| columns[place] = column as u8);
                    let relation = self.background.table(store, &self.shapes, &call)?;
                    self.tables.insert(relation, (signature, bound));
                    Plan { relation, index: 0, columns, is_computed: true }
                }
                Source::Learned => unreachable!("the program answers its own calls"),
            };
            self.plans.insert((signature, bound), plan);
        }
        Ok(&self.plans[&(signature, bound)])
    }

    /// Meets the workers' requests. They are sorted first, so that the threads do not decide the order of
    /// terms.
    pub fn supply(&mut self, host: &mut dyn Host, requests: Requests) -> Result<()> {
        for (signature, bound) in sorted(requests.plans) {
            self.make_plan(host.store(), signature, bound)?;
        }
        for (functor, arguments) in sorted(requests.terms) {
            host.store().build(functor, &arguments);
        }
        for keys in sorted(requests.keys).chunk_by(|left, right| left.0 == right.0) {
            let (relation, keys) = (keys[0].0, Vec::from_iter(keys.iter().map(|(_, key)| &key[..])));
            let left = self.answer_from_general_calls(host, relation, keys)?;
            self.ask(host, relation, left)?;
        }
        self.measure_terms(host.store());
        Ok(())
    }

    fn ask<'a>(
        &mut self,
        host: &mut dyn Host,
        relation: usize,
        keys: impl IntoIterator<Item = &'a [TermId]>,
    ) -> Result<()> {
        let mut rows = Rows::default();
        keys.into_iter().for_each(|key| rows.push(key));
        self.background.fill(&mut AnswerCounter { host, truncated: &mut self.truncated }, relation, &rows)?;
        self.work += REQUEST_WORK + KEY_WORK * rows.len();
        Ok(())
    }

    /// Answers calls such as `move(a, b)` and `move(a, c)` from the one call `move(a, X)`, if the predicate
    /// is a pure relation. Gives the keys that are left: a general call with no answers may have thrown,
    /// where one with the output bound would not.
    fn answer_from_general_calls<'a>(
        &mut self,
        host: &mut dyn Host,
        relation: usize,
        keys: Vec<&'a [TermId]>,
    ) -> Result<Vec<&'a [TermId]>> {
        let (signature, bound) = self.tables[&relation];
        let Source::Prolog { general: Some(inputs), .. } = self.sources[signature as usize] else {
            return Ok(keys);
        };
        if bound == inputs || inputs & !bound != 0 {
            return Ok(keys);
        }
        let places = Vec::from_iter(members_of_word(0, bound.into()));
        let projected = |key: &[TermId]| -> Key {
            key.iter()
                .zip(&places)
                .filter(|(_, place)| inputs >> **place & 1 == 1)
                .map(|(&value, _)| value)
                .collect()
        };
        let general = self.make_plan(host.store(), signature, inputs)?.relation;
        let general_keys = sorted(keys.iter().map(|key| projected(key)).collect());
        self.ask(host, general, general_keys.iter().map(|key| &key[..]))?;
        let (from, to) =
            (&self.plans[&(signature, inputs)].columns, &self.plans[&(signature, bound)].columns);
        let mut left = Vec::new();
        for key in keys {
            poll()?;
            let (mut rows, mut has_answers) = (Vec::new(), false);
            for answer in self.background.lookup(general, 0, &projected(key)) {
                has_answers = true;
                if places.iter().zip(key).all(|(&place, &value)| answer[usize::from(from[place])] == value) {
                    let mut row = Values::from_slice(answer);
                    from.iter()
                        .zip(to)
                        .for_each(|(&from, &to)| row[usize::from(to)] = answer[usize::from(from)]);
                    rows.push(row);
                }
            }
            let table = &mut self.background.relations[relation];
            if has_answers {
                rows.iter().for_each(|row| _ = table.insert(row));
                table.declare_key(0, key);
            } else {
                left.push(key);
            }
        }
        Ok(left)
    }
}

/// The row `first` of a relation, and the later rows that have the same key in one of its indices.
#[inline]
pub fn linked_rows(relation: &Relation, index: usize, first: Option<u32>) -> impl Iterator<Item = &[TermId]> {
    let (index, mut next) = (relation.index(index), first.unwrap_or(NO_ROW));
    std::iter::from_fn(move || {
        let row = Some(next).filter(|&row| row != NO_ROW)?;
        next = index.after(row);
        Some(relation.row(row))
    })
}

/// Passes requests on to Prolog, and notes whether a call was stopped at [`MAX_ANSWERS`]. A table cannot tell
/// that, because it keeps a repeated answer only once.
struct AnswerCounter<'a> {
    host: &'a mut dyn Host,
    truncated: &'a mut bool,
}

impl Host for AnswerCounter<'_> {
    fn store(&mut self) -> &mut Store {
        self.host.store()
    }

    fn ask(&mut self, request: TermId, keys: &Rows) -> Result<(String, Rows)> {
        let (status, answers) = self.host.ask(request, keys)?;
        // An answer starts with the inputs of its call, and the answers of one call stand together.
        let inputs = keys.iter().next().map_or(0, <[TermId]>::len);
        let is_same_call = |(first, last): (&[TermId], &[TermId])| first[..inputs] == last[..inputs];
        *self.truncated |= answers.iter().zip(answers.iter().skip(MAX_ANSWERS - 1)).any(is_same_call);
        Ok((status, answers))
    }
}

fn sorted<T: Ord>(set: FxHashSet<T>) -> Vec<T> {
    let mut items = Vec::from_iter(set);
    items.sort_unstable();
    items
}

/// Selects the facts that agree with the constants of a shape, and drops the columns of those constants.
/// `all` is the relation with all the predicate's facts.
fn facts(
    store: &Store,
    shapes: &Shapes,
    shape: Shape,
    background: &mut Background,
    all: usize,
) -> Result<Source> {
    let (arguments, places) = (store.args(shapes.term(shape)), shapes.variables_of(shape));
    let mut relation = all;
    if arguments != places {
        let (whole, mut selected) = (&background.relations[all], Relation::new(places.len()));
        for row in (0..whole.len()).map(|row| whole.row(row)) {
            poll()?;
            let cells = || arguments.iter().zip(row);
            if cells().all(|(argument, value)| store.is_var(*argument) || argument == value) {
                let values =
                    cells().filter(|(argument, _)| store.is_var(**argument)).map(|(_, &value)| value);
                selected.insert(&values.collect::<Values>());
            }
        }
        relation = background.relations.len();
        background.relations.push(selected);
    }
    let rows = &background.relations[relation];
    let values = |column: usize| FxHashSet::from_iter((0..rows.len()).map(|row| rows.row(row)[column])).len();
    Ok(Source::Facts { relation, distinct: (0..places.len()).map(values).collect() })
}
