//! Problems and their searches, for `library(ferrogol/learn)`. `prolog/ferrogol/engine.pl` wraps these.
//!
//! Arguments are read into the problem's own store. A set of examples comes as hexadecimal text and goes
//! back as an integer, with bit `i` for example `i` of its side.

use crate::ffi::bridge::Bridge;
use crate::ffi::call::Call;
use crate::ffi::foreign::{Predicate, predicates};
use crate::ffi::host::{Shape, Term};
use crate::ffi::problem::{Learner, Problem, Prolog, take_dropped};
use crate::ffi::read::expect_acyclic;
use crate::ffi::write::Variables;
use crate::learn::{
    self, Bits, BottomSettings, Engine, Language, Lattice, Limits, Scored, Scoring, Search, Side,
};
use crate::logic::{Clause, Error, Options, Result, Store, Sym, Symbol, TermId};
use std::time::{Duration, Instant};

pub const TABLE: &[Predicate] = predicates! {
    Semidet "$problem_new" "+-----" => problem_new;
    Semidet "$problem_module" "+-" => problem_module;
    Semidet "$problems_dropped" "-" => problems_dropped;
    Semidet "$problem_configure" "+--" => problem_configure;
    Semidet "$problem_forget" "+-" => problem_forget;
    Semidet "$problem_tested" "+-" => problem_tested;
    Semidet "$bottom" "+----" => bottom;
    Semidet "$refinements" "+---" => refinements;
    Semidet "$cover" "+-----" => cover;
    Semidet "$search_open" "+------" => search_open;
    Semidet "$search_expand" "+------" => search_expand;
    Semidet "$search_clause" "+---" => search_clause;
    Semidet "$search_close" "+--" => search_close;
};

const SETTINGS: &[&str] = &[
    "i",
    "splitvars",
    "clauselength",
    "nodes",
    "noise",
    "minpos",
    "minposfrac",
    "minacc",
    "language",
    "newvars",
    "searchtime",
    "evalfn",
    "m",
    "sole_judge",
    "in_prolog",
    "threads",
    "cache",
];

/// Settings by name, of which none may be missing.
struct Settings<'a>(&'a Store, Options);

impl<'a> Settings<'a> {
    fn read(bridge: &'a mut Bridge, list: Term) -> Result<Self> {
        let list = bridge.read(list)?;
        Ok(Self(&bridge.store, Options::parse(&bridge.store, Some(list), SETTINGS)?))
    }

    fn term(&self, name: &str) -> Result<TermId> {
        self.1.get(name).ok_or_else(|| Error::unbound(format!("the setting {name} is missing")))
    }

    fn number(&self, name: &str) -> Result<f64> {
        self.0.expect_number(self.term(name)?, name)
    }

    /// `inf` is the largest.
    fn count(&self, name: &str) -> Result<usize> {
        self.number(name).map(|number| number as usize)
    }

    fn flag(&self, name: &str) -> Result<bool> {
        self.1.flag(self.0, name)
    }
}

fn natural(prolog: &mut Prolog, term: Term, limit: usize) -> Result<usize> {
    let term = prolog.bridge.read(term)?;
    prolog.bridge.store.expect_index(term, limit, "a number")
}

/// Reads `Positives-Negatives`.
fn read_set(engine: &Engine, prolog: &mut Prolog, pair: Term) -> Result<Bits> {
    let side = |index| {
        let side = Term::new()?;
        let is_text = matches!(pair.shape()?, Shape::Compound { arity: 2, .. })
            && side
                .point_at_arg(index, pair)
                .and_then(|()| side.shape())
                .is_ok_and(|shape| matches!(shape, Shape::String));
        let word = |digits| u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        let text = if is_text { side.text()? } else { b"?".to_vec() };
        Ok(text.rchunks(16).map(word).collect::<Option<_>>().map(Bits))
    };
    match (side(1)?, side(2)?) {
        (Some(positives), Some(negatives)) => Ok(engine.examples.set_of([positives, negatives])),
        _ => Err(Error::wrong_type(
            "example_sets",
            prolog.bridge.read(pair)?,
            "expected a pair of hexadecimal strings",
        )),
    }
}

fn unify_set(term: Term, words: &[u64]) -> Result<bool> {
    let digits: String = words.iter().rev().map(|word| format!("{word:016x}")).collect();
    term.unify(Term::parse(format!("0x0{digits}").as_bytes())?)
}

/// `(+Module, +Positives, +Negatives, +HeadModes, +BodyModes, -Problem)`
fn problem_new(call: &mut Call) -> Result<bool> {
    let module = call.input(0);
    let module = call.store().expect_atom(module, "the module")?.to_owned();
    let mut bridge = Bridge::default();
    let mut build = || {
        let terms = bridge.read_all(&[1, 2, 3, 4].map(|index| call.raw(index)))?.terms;
        let store = &mut bridge.store;
        let mut engine = Engine::new(
            store,
            &store.expect_list(terms[0], "the positives")?,
            &store.expect_list(terms[1], "the negatives")?,
        );
        let language = Language::from_terms(store, &mut engine.shapes, terms[2], terms[3])?;
        Ok(Learner { engine, language, searches: Default::default(), searches_opened: 0 })
    };
    let learner = build().map_err(|error| bridge.raise(error, None))?;
    Ok(Problem::unify_new(call.raw(5), module, bridge, learner))
}

fn problem_module(call: &mut Call) -> Result<bool> {
    let problem = Problem::from_argument(call, 0)?;
    let module = call.store().atom(&problem.module);
    call.unify_fresh(1, module)
}

fn problems_dropped(call: &mut Call) -> Result<bool> {
    let modules: Vec<TermId> = take_dropped().iter().map(|module| call.store().atom(module)).collect();
    let list = call.store().list(&modules)?;
    call.unify_fresh(0, list)
}

/// `(+Problem, +Context, +Settings)`
fn problem_configure(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, Learner { engine, .. }, prolog| {
        let settings = Settings::read(prolog.bridge, call.raw(2))?;
        (engine.threads, engine.cache_bytes) =
            (settings.count("threads")?, settings.count("cache")?.saturating_mul(1 << 20));
        Ok(true)
    })
}

fn problem_forget(call: &mut Call) -> Result<bool> {
    Problem::work(call, |_, learner, _| {
        learner.engine.forget_background();
        Ok(true)
    })
}

/// `(+Problem, -Clauses)`
fn problem_tested(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, _| call.raw(1).unify_integer(learner.engine.tested as i64))
}

/// The lattice of the seed `HeadMode-Example`.
fn lattice(
    learner: &mut Learner,
    prolog: &mut Prolog,
    seed: Term,
    settings: Term,
) -> Result<Option<Lattice>> {
    let settings = Settings::read(prolog.bridge, settings)?;
    let settings =
        BottomSettings { layers: settings.count("i")?, split_variables: settings.flag("splitvars")? };
    let seed = prolog.bridge.read(seed)?;
    let store = &prolog.bridge.store;
    let (mode, example) = store.expect_infix(seed, Sym::MINUS, "the seed")?;
    let mode = store.expect_index(mode, learner.language.heads.len(), "the head mode's number")?;
    if !store.is_ground(example) {
        return Err(Error::unbound("the seed has a variable"));
    }
    learn::saturate(&mut learner.engine, prolog, &learner.language, mode, example, settings)
}

fn unify_clause(
    engine: &Engine,
    prolog: &mut Prolog,
    target: Term,
    lattice: &Lattice,
    body: &[u32],
) -> Result<bool> {
    let clause = lattice.pattern.to_term(&mut prolog.bridge.store, &engine.shapes, body)?;
    prolog.bridge.unify(target, clause, &mut Variables::default())
}

/// `(+Problem, +Context, +Seed, +Settings, -Head-Goals)`
fn bottom(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let Some(lattice) = lattice(learner, prolog, call.raw(2), call.raw(3))? else { return Ok(false) };
        unify_clause(&learner.engine, prolog, call.raw(4), &lattice, &lattice.pattern.whole_body())
    })
}

/// `(+Problem, +Bottom, +Clause, -Refinements)`
fn refinements(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, Learner { engine, language, .. }, Prolog { bridge, .. }| {
        let (bottom, clause) = (bridge.read(call.raw(1))?, bridge.read(call.raw(2))?);
        let store = &mut bridge.store;
        let (bottom, clause) = (Clause::from_term(store, bottom)?, Clause::from_term(store, clause)?);
        let refined = learn::refinements(store, &mut engine.shapes, language, &bottom, &clause)?;
        let list = Clause::theory_to_term(store, &refined)?;
        bridge.unify(call.raw(3), list, &mut Variables::default())
    })
}

/// `(+Problem, +Context, +Head-Goals, +Within, -Positives, -Negatives)`
fn cover(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, Learner { engine, .. }, prolog| {
        let (clause, within) = (prolog.bridge.read(call.raw(2))?, read_set(engine, prolog, call.raw(3))?);
        let (head, goals) = prolog.bridge.store.expect_infix(clause, Sym::MINUS, "the clause")?;
        let goals = prolog.bridge.store.expect_list(goals, "the body")?;
        engine.tested += 1;
        let cover = engine.cover(prolog, head, &goals, &within)?;
        let side = |side| &cover.0[engine.examples.words(side)];
        Ok(unify_set(call.raw(4), side(Side::Positive))? && unify_set(call.raw(5), side(Side::Negative))?)
    })
}

/// `(+Problem, +Context, +Seed, +Settings, +Live, -Search, -Floor)`
fn search_open(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let Some(lattice) = lattice(learner, prolog, call.raw(2), call.raw(3))? else { return Ok(false) };
        let engine = &mut learner.engine;
        let live = read_set(engine, prolog, call.raw(4))?;
        let settings = Settings::read(prolog.bridge, call.raw(3))?;
        let seconds = Duration::try_from_secs_f64(settings.number("searchtime")?).ok();
        let limits = Limits {
            length: settings.count("clauselength")?,
            nodes: settings.count("nodes")?,
            noise: settings.count("noise")?,
            fewest_positives: settings.count("minpos")?,
            share_of_positives: settings.number("minposfrac")?,
            accuracy: settings.number("minacc")?,
            repeats: settings.count("language")?,
            local_variables: settings.count("newvars")?,
            deadline: seconds.and_then(|seconds| Instant::now().checked_add(seconds)),
            sole_judge: settings.flag("sole_judge")?,
        };
        let totals = [Side::Positive, Side::Negative].map(|side| engine.examples.count(&live, side));
        let scoring = Scoring::new(settings.0, settings.term("evalfn")?, settings.number("m").ok(), totals)?;
        let trial = engine.trial(settings.0, lattice.pattern.clone())?;
        let search = Search::new(engine, lattice, trial, &live, settings.flag("in_prolog")?, scoring, limits);
        learner.searches_opened += 1;
        let bound = call.raw(5).unify_integer(learner.searches_opened as i64)?
            && call.raw(6).unify_float(scoring.floor())?;
        if bound {
            learner.searches.insert(learner.searches_opened, search);
        }
        Ok(bound)
    })
}

fn search_number(learner: &Learner, prolog: &mut Prolog, term: Term) -> Result<usize> {
    let number = natural(prolog, term, usize::MAX)?;
    if learner.searches.contains_key(&number) {
        return Ok(number);
    }
    Err(Error::domain("open_search", prolog.bridge.read(term)?, "the search is closed"))
}

/// Nodes are many and short-lived, so they cross the boundary without a store.
fn read_node_ids(nodes: Term, count: usize) -> Result<Vec<usize>> {
    expect_acyclic(nodes)?;
    let (mut ids, id) = (Vec::new(), Term::new()?);
    nodes.for_each_item(|node| {
        if matches!(node.shape()?, Shape::Compound { arity: 5, .. })
            && let Shape::Integer(number) = id.point_at_arg(5, node).and_then(|()| id.shape())?
            && (0..count as i64).contains(&number)
        {
            ids.push(number as usize);
            return Ok(());
        }
        Err(Error::unbound("expected nodes of this search"))
    })?;
    Ok(ids)
}

/// A list of `node(Score, Length, Positives, Negatives, Id)`.
fn unify_nodes(list: Term, bridge: &mut Bridge, nodes: &[Scored]) -> Result<bool> {
    let name = bridge.store.sym(Symbol::Atom("node".into()));
    let (functor, field) = (bridge.functor_of(name, 5)?, Term::new()?);
    list.unify_list(nodes, |item, node| {
        let mut unified = item.unify_compound(functor)?
            && field.point_at_arg(1, item).and_then(|()| field.unify_float(node.score))?;
        for (index, value) in (2..).zip([node.length, node.positives, node.negatives, node.id]) {
            unified = unified
                && field.point_at_arg(index, item).and_then(|()| field.unify_integer(value as i64))?;
        }
        Ok(unified)
    })
}

/// `(+Problem, +Context, +Search, +Nodes, +Bar, -Winners, -Open)`
fn search_expand(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let number = search_number(learner, prolog, call.raw(2))?;
        let Some(search) = learner.searches.get_mut(&number) else { return Ok(false) };
        let Shape::Float(bar) = call.raw(4).shape()? else {
            return Err(Error::wrong_type("float", prolog.bridge.read(call.raw(4))?, "the score to beat"));
        };
        let parents = read_node_ids(call.raw(3), search.node_count())?;
        let expansion = search.expand(&mut learner.engine, prolog, &parents, f64::from_bits(bar))?;
        Ok(unify_nodes(call.raw(5), prolog.bridge, &expansion.winners)?
            && unify_nodes(call.raw(6), prolog.bridge, &expansion.open)?)
    })
}

/// `(+Problem, +Search, +NodeId, -Head-Goals)`
fn search_clause(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let search = &learner.searches[&search_number(learner, prolog, call.raw(1))?];
        let node = natural(prolog, call.raw(2), search.node_count())?;
        unify_clause(&learner.engine, prolog, call.raw(3), search.lattice(), search.body(node))
    })
}

/// `(+Problem, +Search, -Spent)`, where `Spent` is 1 if the nodes or the time ran out.
fn search_close(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let number = search_number(learner, prolog, call.raw(1))?;
        let spent = learner.searches.remove(&number).is_some_and(|search| search.is_spent());
        call.raw(2).unify_integer(i64::from(spent))
    })
}
