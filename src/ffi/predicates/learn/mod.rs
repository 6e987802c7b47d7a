//! Problems and their searches, for `library(ferrogol/learn)`.
//!
//! Arguments are read into the problem's own store. A set of examples comes as hexadecimal text and goes
//! back as an integer, with bit `i` for example `i` of its side.

mod arguments;
pub mod engine;
mod inversion;
mod pool;
mod search;
pub mod sets;
mod smallest;
mod weighted;

use self::arguments::{Settings, lattice, read_parts, read_set, unify_clause, unify_sides};
use crate::ffi::bridge::Bridge;
use crate::ffi::call::Call;
use crate::ffi::foreign::{Predicate, predicates};
use crate::ffi::problem::{Learner, Problem, take_dropped};
use crate::learn::{Engine, Language};
use crate::logic::{Result, TermId};

pub const TABLE: &[Predicate] = predicates! {
    Semidet "$problem_new" "+-----" => problem_new;
    Semidet "$problem_module" "--" => problem_module;
    Semidet "$problems_dropped" "-" => problems_dropped;
    Semidet "$problem_configure" "+--" => problem_configure;
    Semidet "$problem_forget" "+-" => problem_forget;
    Semidet "$problem_tested" "+-" => problem_tested;
    Semidet "$bottom" "+----" => bottom;
    Semidet "$bottom_lattice" "+-----" => bottom_lattice;
    Semidet "$cover" "+-----" => cover;
    Semidet "$search_open" "+------" => search::open;
    Semidet "$search_expand" "+------" => search::expand;
    Semidet "$search_clause" "+---" => search::clause;
    Semidet "$search_bottom" "+--" => search::bottom;
    Semidet "$search_bodies" "+---" => search::bodies;
    Semidet "$search_close" "+--" => search::close;
    Semidet "$inversion_open" "+---" => inversion::open;
    Semidet "$inversion_next" "+----" => inversion::next;
    Semidet "$inversion_progress" "+---" => inversion::progress;
    Semidet "$inversion_close" "+-" => inversion::close;
    Semidet "$pool_open" "+---" => pool::open;
    Semidet "$pool_size" "+--" => pool::size;
    Semidet "$pool_add" "+----" => pool::add;
    Semidet "$pool_extend" "+----" => pool::extend;
    Semidet "$pool_search" "+-----" => pool::search;
    Semidet "$pool_cover" "+----" => pool::cover;
    Semidet "$pool_clause" "+----" => pool::clause;
    Semidet "$pool_close" "+-" => pool::close;
    Semidet "$weights_grow" "+-----" => weighted::grow;
    Semidet "$weights_prune" "+-----" => weighted::prune;
    Semidet "$weights_loss" "+----" => weighted::loss;
    Semidet "$weights_card" "+-----" => weighted::card;
    Semidet "$smallest_open" "+-----" => smallest::open;
    Semidet "$smallest_constants" "+-----" => smallest::constants;
    Semidet "$smallest_next" "+---" => smallest::next;
    Semidet "$smallest_settle" "+--" => smallest::settle;
    Semidet "$smallest_gaps" "+--" => smallest::gaps;
    Semidet "$smallest_close" "+-" => smallest::close;
};

/// `(+Module, +Positives, +Negatives, +HeadModes, +BodyModes, -Problem)`
fn problem_new(call: &mut Call) -> Result<bool> {
    let module = call.input(0);
    let module = call.store().expect_atom(module, "the module")?.to_owned();
    let mut bridge = Bridge::default();
    let mut build = || {
        let (positives, negatives) = (bridge.read_items(call.raw(1))?, bridge.read_items(call.raw(2))?);
        let modes = bridge.read_all(&[call.raw(3), call.raw(4)])?.terms;
        let mut engine = Engine::new(&bridge.store, &positives, &negatives);
        let language = Language::from_terms(&mut bridge.store, &mut engine.shapes, modes[0], modes[1])?;
        Ok(Learner {
            engine,
            language,
            searches: Default::default(),
            pools: Default::default(),
            inversions: Default::default(),
            smallest: Default::default(),
            has_own_settings: false,
        })
    };
    let learner = build().map_err(|error| bridge.raise(error, None))?;
    Problem::unify_new(call.raw(5), module, bridge, learner)
}

fn problem_module(call: &mut Call) -> Result<bool> {
    let problem = Problem::from_argument(call, 0)?;
    call.raw(1).unify_atom(problem.home)
}

fn problems_dropped(call: &mut Call) -> Result<bool> {
    let modules: Vec<TermId> = take_dropped().iter().map(|module| call.store().atom(module)).collect();
    let list = call.store().list(&modules)?;
    call.unify_fresh(0, list)
}

/// `(+Problem, +Context, +Settings)`
fn problem_configure(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, Learner { engine, has_own_settings, .. }, prolog| {
        let (settings, before) = (
            Settings::read(prolog.bridge, call.raw(2))?,
            (engine.threads, engine.cache_bytes, engine.inferences),
        );
        (engine.threads, engine.cache_bytes) =
            (settings.count("threads")?, settings.count("cache")?.saturating_mul(1 << 20));
        engine.inferences = settings.count("inferences")?;
        *has_own_settings &= before == (engine.threads, engine.cache_bytes, engine.inferences);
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

/// `(+Problem, +Context, +Seed, +Settings, -Head-Goals)`
fn bottom(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let Some(lattice) = lattice(learner, prolog, call.raw(2), call.raw(3))? else { return Ok(false) };
        unify_clause(&learner.engine, prolog, call.raw(4), &lattice.pattern, &lattice.pattern.whole_body())
    })
}

/// As [`bottom`], with a last argument for [`Lattice::variables_and_inputs`](crate::learn::Lattice).
fn bottom_lattice(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, learner, prolog| {
        let Some(lattice) = lattice(learner, prolog, call.raw(2), call.raw(3))? else { return Ok(false) };
        let (engine, pattern) = (&learner.engine, &lattice.pattern);
        Ok(unify_clause(engine, prolog, call.raw(4), pattern, &pattern.whole_body())?
            && call.raw(5).unify_list(lattice.variables_and_inputs(), |literal, sets| {
                literal.unify_list(sets, |set, all| {
                    set.unify_list(all, |one, own| one.unify_integer(own.into()))
                })
            })?)
    })
}

/// `(+Problem, +Context, +Head-Goals, +Within, -Positives, -Negatives)`
fn cover(call: &mut Call) -> Result<bool> {
    Problem::work(call, |call, Learner { engine, .. }, prolog| {
        let ((head, goals), within) =
            (read_parts(prolog, call.raw(2))?, read_set(engine, prolog, call.raw(3))?);
        let cover = engine.cover(prolog, head, &goals, &within)?;
        unify_sides(engine, &cover, call.raw(4), call.raw(5))
    })
}
