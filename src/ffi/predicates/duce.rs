//! The steps of Duce, for `library(ferrogol/duce)`.
//!
//! A search lasts for many foreign calls, but a term store lasts for only one. So a symbol is passed as its
//! number, counted from 1, and a rule as the list of the numbers of its head and body.

use crate::duce::{self, Operator, Rule, Sample, Search, Symbol, Task};
use crate::ffi::call::Call;
use crate::ffi::foreign::{Predicate, predicates};
use crate::logic::{Clause, Error, Result, Store, Sym, TermId, View, poll};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};
use swipl::prelude::{ArcBlobBase, ArcBlobImpl, arc_blob};

pub const TABLE: &[Predicate] = predicates! {
    Semidet "$duce_open" "++---" => open;
    Semidet "$duce_propose" "----" => propose;
    Semidet "$duce_suggest" "-+" => suggest;
    Semidet "$duce_answer" "-+" => answer;
    Semidet "$duce_theory" "--" => theory;
    Semidet "$duce_close" "-" => close;
    Semidet "$duce_shadowed" "+-" => shadowed;
    Semidet "$duce_noise" "+-" => noise;
    Semidet "$characteristic_sample" "+-" => characteristic_sample;
};

/// A search, as Prolog holds it. It is emptied when it is closed, so that its memory is freed without
/// waiting for atom garbage collection.
#[arc_blob("ferrogol_duce")]
struct Session(Mutex<Option<Box<Search>>>);

impl ArcBlobImpl for Session {
    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        std::ptr::from_ref(self).cmp(&std::ptr::from_ref(other))
    }
}

/// Numbers ground literals in the order of their first occurrence.
#[derive(Default)]
struct Vocabulary {
    terms: Vec<TermId>,
    numbers: FxHashMap<TermId, Symbol>,
}

impl Vocabulary {
    fn number(&mut self, term: TermId) -> Symbol {
        *self.numbers.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.terms.len() as Symbol - 1
        })
    }

    /// Reads the list of clauses in the first argument. Gives its vocabulary, its definite clauses as rules, and
    /// its clauses without a head as they are.
    fn read(call: &mut Call) -> Result<(Self, Vec<Rule>, Vec<Clause>)> {
        let (list, mut vocabulary, store) = (call.input(0), Self::default(), call.store());
        let (mut rules, mut denials) = (Vec::new(), Vec::new());
        for term in store.expect_list(list, "the list of rules")? {
            poll()?;
            let clause = Clause::from_term(store, term)?;
            if !store.is_ground(term) || clause.heads.len() > 1 {
                return Err(Error::domain(
                    "propositional_rule",
                    term,
                    "a rule has one head and no variables",
                ));
            }
            match clause.heads.first() {
                Some(&head) => rules.push(Rule::new(vocabulary.number(head), vocabulary.body(&clause))),
                None => denials.push(clause),
            }
        }
        Ok((vocabulary, rules, denials))
    }

    fn body(&mut self, clause: &Clause) -> Vec<Symbol> {
        clause.body.iter().map(|&literal| self.number(literal)).collect()
    }

    /// Each `x` with its `not_x`.
    fn opposites(&self, store: &Store) -> Vec<(Symbol, Symbol)> {
        let key = |term| match store.view(term) {
            View::Constant(name) | View::Compound(name, _) => Some((store.text(name)?, store.args(term))),
            View::Var => None,
        };
        let keys = || self.terms.iter().zip(0..).filter_map(|(&term, number)| Some((key(term)?, number)));
        let negated = FxHashMap::from_iter(keys().filter_map(|((name, arguments), number)| {
            Some(((name.strip_prefix("not_")?, arguments), number))
        }));
        keys().filter_map(|(key, number)| Some((number, *negated.get(&key)?))).collect()
    }
}

/// `(+Rules, +Options, -Session, -Symbols, -Denials)`
fn open(call: &mut Call) -> Result<bool> {
    let options = call.options(1, &["operators", "consistent", "classes", "implications"])?;
    let (mut vocabulary, rules, denials) = Vocabulary::read(call)?;
    let store = call.store();
    let items =
        |name| options.get(name).map(|list| store.expect_list(list, &format!("option {name}"))).transpose();
    let mut implications = Vec::new();
    for pair in items("implications")?.into_iter().flatten() {
        let (strong, weak) = store.expect_infix(pair, Sym::MINUS, "an implication")?;
        implications
            .extend(vocabulary.numbers.get(&strong).copied().zip(vocabulary.numbers.get(&weak).copied()));
    }
    let task = Task {
        implications,
        rules,
        denials: denials.iter().map(|clause| vocabulary.body(clause)).collect(),
        symbols: vocabulary.terms.len(),
        operators: match items("operators")? {
            Some(names) => names.into_iter().map(|name| operator(store, name)).collect::<Result<_>>()?,
            None => Operator::NAMES.iter().map(|&(operator, _)| operator).collect(),
        },
        consistent: options.flag(store, "consistent")?,
        classes: items("classes")?
            .iter()
            .flatten()
            .filter_map(|class| vocabulary.numbers.get(class).copied())
            .collect(),
        opposites: vocabulary.opposites(store),
    };
    let session = Arc::new(Session(Mutex::new(Some(Box::new(Search::new(task)?)))));
    let symbols = store.named("symbols", &vocabulary.terms);
    let denials = Clause::theory_to_term(store, &denials)?;
    Ok(call.raw(2).with_wrapped(|term| term.unify(&session).is_ok())
        && call.unify_fresh(3, symbols)?
        && call.unify_fresh(4, denials)?)
}

fn operator(store: &Store, term: TermId) -> Result<Operator> {
    let name = store.expect_atom(term, "an operator")?;
    Operator::NAMES.iter().find(|(_, known)| *known == name).map(|&(operator, _)| operator).ok_or_else(|| {
        let names = Operator::NAMES.map(|(_, name)| name).join(", ");
        Error::domain("duce_operator", term, format!("the operators are {names}"))
    })
}

/// `(+Session, -Operator, -Invented, -Change)`, where `Change` is `Removed-Added`.
fn propose(call: &mut Call) -> Result<bool> {
    with_search(call, |call, search| {
        let Some((rewrite, removed)) = search.propose()? else { return Ok(false) };
        let store = call.store();
        let operator = store.atom(rewrite.operator.name());
        let invented = store.integer(rewrite.operator.invents() as i64);
        let (removed, added) = (numbered(store, removed)?, numbered(store, &rewrite.added)?);
        let change = store.pair(removed, added);
        Ok(call.unify_fresh(1, operator)? && call.unify_fresh(2, invented)? && call.unify_fresh(3, change)?)
    })
}

/// `(+Session, +Rule)`
fn suggest(call: &mut Call) -> Result<bool> {
    with_search(call, |call, search| {
        let (list, end, store) = (call.input(1), search.theory().symbols() as usize + 1, call.store());
        let symbol = |term| Ok(store.expect_index(term, end, "a symbol")?.saturating_sub(1) as Symbol);
        let symbols =
            store.expect_list(list, "the rule")?.into_iter().map(symbol).collect::<Result<Vec<_>>>()?;
        symbols
            .split_first()
            .map_or(Ok(false), |(&head, body)| search.suggest(&Rule::new(head, body.to_vec())))
    })
}

/// `(+Session, +Accepted)`
fn answer(call: &mut Call) -> Result<bool> {
    let accepted = call.input(1);
    let accepted = call.store().expect_bool(accepted, "the answer")?;
    with_search(call, |_, search| search.answer(accepted).map(|()| true))
}

/// `(+Session, -Rules)`
fn theory(call: &mut Call) -> Result<bool> {
    with_search(call, |call, search| {
        let rules = numbered(call.store(), search.finish()?.rules())?;
        call.unify_fresh(1, rules)
    })
}

/// `(+Session)`
fn close(call: &mut Call) -> Result<bool> {
    with_session(call, |_, search| Ok(search.take().is_some()))
}

/// `(+Rules, -Pairs)`: the result of [`duce::shadowed_rules`], with positions counted from 1.
fn shadowed(call: &mut Call) -> Result<bool> {
    let (vocabulary, rules, _) = Vocabulary::read(call)?;
    let store = call.store();
    let mut pairs = Vec::new();
    for (short, long) in duce::shadowed_rules(&rules, vocabulary.terms.len())? {
        let (short, long) = (store.integer(short as i64 + 1), store.integer(long as i64 + 1));
        pairs.push(store.pair(short, long));
    }
    let pairs = store.list(&pairs)?;
    call.unify_fresh(1, pairs)
}

/// `(+Rules, -Positions)`: the result of [`duce::noisy_rows`], counted from 1.
fn noise(call: &mut Call) -> Result<bool> {
    let (vocabulary, rules, _) = Vocabulary::read(call)?;
    let store = call.store();
    let noisy = duce::noisy_rows(&rules, vocabulary.terms.len())?;
    let positions = Vec::from_iter(noisy.into_iter().map(|position| store.integer(position as i64 + 1)));
    let positions = store.list(&positions)?;
    call.unify_fresh(1, positions)
}

/// `(+Program, -Examples)`
fn characteristic_sample(call: &mut Call) -> Result<bool> {
    let (mut vocabulary, mut rules, denials) = Vocabulary::read(call)?;
    let store = call.store();
    // No body can use `false`, so it serves as one more head.
    for denial in &denials {
        rules.push(Rule::new(vocabulary.number(store.constant(Sym::FALSE)), vocabulary.body(denial)));
    }
    let term = |symbol: &Symbol| vocabulary.terms[*symbol as usize];
    let examples = match duce::characteristic_sample(rules, vocabulary.terms.len())? {
        Sample::Examples(examples) => examples,
        Sample::Recursive(symbol) => {
            let why = "this symbol is defined in terms of itself, and a recursive program has no characteristic sample";
            return Err(Error::domain("non_recursive_program", term(&symbol), why));
        }
    };
    let clause =
        |rule: &Rule| Clause { heads: vec![term(&rule.head)], body: rule.body.iter().map(term).collect() };
    let examples = Clause::theory_to_term(store, &Vec::from_iter(examples.iter().map(clause)))?;
    call.unify_fresh(1, examples)
}

fn numbered<'a>(store: &mut Store, rules: impl IntoIterator<Item = &'a Rule>) -> Result<TermId> {
    let mut lists = Vec::new();
    for rule in rules {
        let symbols = std::iter::once(&rule.head).chain(&rule.body);
        let numbers = Vec::from_iter(symbols.map(|&symbol| store.integer(i64::from(symbol) + 1)));
        lists.push(store.list(&numbers)?);
    }
    store.list(&lists)
}

/// Fails if the search has been closed.
fn with_search(call: &mut Call, body: impl FnOnce(&mut Call, &mut Search) -> Result<bool>) -> Result<bool> {
    with_session(call, |call, search| search.as_mut().map_or(Ok(false), |search| body(call, search)))
}

fn with_session(
    call: &mut Call,
    body: impl FnOnce(&mut Call, &mut Option<Box<Search>>) -> Result<bool>,
) -> Result<bool> {
    let session = call.raw(0).with_wrapped(|term| term.get::<Arc<Session>>().ok());
    match session.as_ref().and_then(|session| session.0.try_lock().ok()) {
        Some(mut search) => body(call, &mut search),
        None => Err(Error::unbound("the first argument is not an idle search of Duce")),
    }
}
