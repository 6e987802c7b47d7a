//! The predicates behind `methods/weighted/`, which fit logistic models over a pool's features. A model is
//! `model(Bias, Rules)`, and a rule is `rule(Features, Weight, Price)`.

use super::arguments::{Settings, read_set};
use super::pool::{rule_of, with_pool};
use crate::ffi::call::Call;
use crate::ffi::host::Term;
use crate::ffi::problem::{Problem, Prolog};
use crate::ffi::read::expect_acyclic;
use crate::ffi::write::Variables;
use crate::learn::{Model, Penalty, Pool, Rule, ScoreCard, Trainer};
use crate::logic::{Error, Result, Store, Symbol, TermId};

/// Fitting takes memory quadratic in the number of rules.
const MAX_RULES: usize = 5000;

/// Without a pool, the rules' features are not read.
fn read_model(pool: Option<&Pool>, prolog: &mut Prolog, term: Term) -> Result<Model> {
    let term = prolog.bridge.read(term)?;
    let store = &prolog.bridge.store;
    let malformed = || {
        Error::domain("model", term, format!("expected model(Bias, Rules), with at most {MAX_RULES} rules"))
    };
    let rule = |term| {
        let &[features, weight, price] = store.args(term) else { return Err(malformed()) };
        Ok(Rule {
            features: pool.map_or(Ok(Vec::new()), |pool| rule_of(pool, store, features))?,
            weight: store.expect_number(weight, "a weight")?,
            price: store.expect_number(price, "a price")?,
        })
    };
    let &[bias, rules] = store.args(term) else { return Err(malformed()) };
    let rules: Vec<Rule> =
        store.expect_list(rules, "the rules")?.into_iter().map(rule).collect::<Result<_>>()?;
    if rules.len() > MAX_RULES {
        return Err(malformed());
    }
    Ok(Model { bias: store.expect_number(bias, "the bias")?, rules })
}

fn float(store: &mut Store, value: f64) -> TermId {
    let symbol = store.sym(Symbol::Float(value.to_bits()));
    store.constant(symbol)
}

fn integers(store: &mut Store, values: impl Iterator<Item = i64>) -> Result<TermId> {
    let items: Vec<TermId> = values.map(|value| store.integer(value)).collect();
    store.list(&items)
}

fn unify_model(prolog: &mut Prolog, target: Term, model: &Model) -> Result<bool> {
    let (store, mut rules) = (&mut prolog.bridge.store, Vec::new());
    for Rule { features, weight, price } in &model.rules {
        let features = integers(store, features.iter().map(|&feature| feature as i64))?;
        let parts = [features, float(store, *weight), float(store, *price)];
        rules.push(store.named("rule", &parts));
    }
    let parts = [float(store, model.bias), store.list(&rules)?];
    let model = store.named("model", &parts);
    prolog.bridge.unify(target, model, &mut Variables::default())
}

fn penalty(settings: &Settings) -> Result<Penalty> {
    Ok(Penalty { strength: settings.number("strength")?, ridge: settings.number("ridge")? })
}

/// `(+Problem, +Pool, +Within, +Settings, +Model0, -Model)`
fn train(call: &mut Call, change: fn(&Trainer, &Settings, &mut Model) -> Result<()>) -> Result<bool> {
    with_pool(call, 1, |call, pool, engine, prolog| {
        let within = &read_set(engine, prolog, call.raw(2))?;
        let mut model = read_model(Some(pool), prolog, call.raw(4))?;
        let settings = Settings::read(prolog.bridge, call.raw(3))?;
        change(&Trainer { pool, engine, within, penalty: penalty(&settings)? }, &settings, &mut model)?;
        unify_model(prolog, call.raw(5), &model)
    })
}

pub fn grow(call: &mut Call) -> Result<bool> {
    train(call, |trainer, settings, model| {
        trainer.grow(model, settings.number("exponent")?, settings.count("turn")?)
    })
}

pub fn prune(call: &mut Call) -> Result<bool> {
    train(call, |trainer, settings, model| trainer.prune(model, settings.count("max_rules")?))
}

/// `(+Problem, +Pool, +Within, +Model, -Loss)`
pub fn loss(call: &mut Call) -> Result<bool> {
    with_pool(call, 1, |call, pool, engine, prolog| {
        let within = read_set(engine, prolog, call.raw(2))?;
        let model = read_model(Some(pool), prolog, call.raw(3))?;
        call.raw(4).unify_float(model.loss(pool, &engine.examples, &within)?)
    })
}

/// `(+Problem, +Within, +Settings, +Model, +Covers, -card(Bias, Unit, Points))`, with a cover for each rule.
pub fn card(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let (engine, mut covers) = (&learner.engine, Vec::new());
        let (within, model) =
            (read_set(engine, prolog, call.raw(1))?, read_model(None, prolog, call.raw(3))?);
        expect_acyclic(call.raw(4))?;
        call.raw(4).for_each_item(|cover| read_set(engine, prolog, cover).map(|cover| covers.push(cover)))?;
        if covers.len() != model.rules.len() {
            return Err(Error::unbound("expected a cover for each rule"));
        }
        let settings = Settings::read(prolog.bridge, call.raw(2))?;
        let (penalty, tolerance) = (penalty(&settings)?, settings.number("tolerance")?);
        let card = ScoreCard::new(&model, &engine.examples, &within, &covers, penalty, tolerance)?;
        let store = &mut prolog.bridge.store;
        let parts =
            [float(store, card.bias), float(store, card.unit), integers(store, card.points.into_iter())?];
        let card = store.named("card", &parts);
        prolog.bridge.unify(call.raw(5), card, &mut Variables::default())
    })
}
