//! The evaluation functions and the rule of acceptance, for clauses that users' Prolog makes.

use crate::ffi::call::Call;
use crate::ffi::foreign::{Predicate, predicates};
use crate::learn::{Acceptance, Scoring};
use crate::logic::{Error, Result, Store, TermId};

pub const TABLE: &[Predicate] = predicates! {
    Semidet "$score" "+++--" => score;
    Semidet "$objection" "++-" => objection;
};

/// `(+Evalfn, +M, +[AllPositives, AllNegatives, Positives, Negatives, Length], -Score, -Floor)`
fn score(call: &mut Call) -> Result<bool> {
    let [evalfn, m, list] = [0, 1, 2].map(|index| call.input(index));
    let store = call.store();
    let [all_positives, all_negatives, positives @ (1..), negatives, length] = counts(store, list)?[..]
    else {
        return Err(Error::domain("counts", list, "expected five counts, the third of them above 0"));
    };
    let scoring =
        Scoring::new(store, evalfn, store.expect_number(m, "m").ok(), [all_positives, all_negatives])?;
    Ok(call.raw(3).unify_float(scoring.score(positives, negatives, length))?
        && call.raw(4).unify_float(scoring.floor())?)
}

/// `(+[Clauselength, Noise, Minpos, Minposfrac, Minacc], +[AllPositives, Positives, Negatives, Length], -Setting)`.
/// Fails if the clause is acceptable.
fn objection(call: &mut Call) -> Result<bool> {
    let [settings, list] = [0, 1].map(|index| call.input(index));
    let store = call.store();
    let number = |&term| store.expect_number(term, "a setting");
    let numbers =
        store.expect_list(settings, "the settings")?.iter().map(number).collect::<Result<Vec<_>>>()?;
    let [clauselength, noise, minpos, minposfrac, minacc] = numbers[..] else {
        return Err(Error::domain("settings", settings, "expected five numbers"));
    };
    let [available, positives, negatives, length] = counts(store, list)?[..] else {
        return Err(Error::domain("counts", list, "expected four counts"));
    };
    let [clauselength, noise, minpos] = [clauselength, noise, minpos].map(|number| number as usize);
    let acceptance = Acceptance { clauselength, noise, minpos, minposfrac, minacc };
    let Some(setting) = acceptance.objection(available, positives, negatives, length) else {
        return Ok(false);
    };
    let setting = store.atom(setting);
    call.unify_fresh(2, setting)
}

fn counts(store: &Store, list: TermId) -> Result<Vec<usize>> {
    store
        .expect_list(list, "the counts")?
        .into_iter()
        .map(|count| store.expect_natural(count, "a count"))
        .collect()
}
