//! The evaluation functions, for clauses that users' Prolog makes.

use crate::ffi::call::Call;
use crate::ffi::foreign::{Predicate, predicates};
use crate::learn::Scoring;
use crate::logic::{Error, Result};

pub const TABLE: &[Predicate] = predicates! {
    Semidet "$score" "+++--" => score;
};

/// `(+Evalfn, +M, +[AllPositives, AllNegatives, Positives, Negatives, Length], -Score, -Floor)`
fn score(call: &mut Call) -> Result<bool> {
    let [evalfn, m, list] = [0, 1, 2].map(|index| call.input(index));
    let store = call.store();
    let count = |&count| store.expect_natural(count, "a count");
    let counts = store.expect_list(list, "the counts")?.iter().map(count).collect::<Result<Vec<_>>>()?;
    let [all_positives, all_negatives, positives @ (1..), negatives, length] = counts[..] else {
        return Err(Error::domain("counts", list, "expected five counts, the third of them above 0"));
    };
    let scoring =
        Scoring::new(store, evalfn, store.expect_number(m, "m").ok(), [all_positives, all_negatives])?;
    Ok(call.raw(3).unify_float(scoring.score(positives, negatives, length))?
        && call.raw(4).unify_float(scoring.floor())?)
}
