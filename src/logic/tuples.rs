//! Tuples of terms, from which Herbrand universes and bases are built.

use super::{Result, TermId, poll};

/// Visits every tuple that takes one term from each list. The last position changes fastest.
pub fn for_each_tuple(lists: &[&[TermId]], mut visit: impl FnMut(&[TermId])) -> Result<()> {
    let firsts = lists.iter().map(|list| list.first().copied());
    let Some(mut tuple) = firsts.collect::<Option<Vec<_>>>() else { return Ok(()) };
    let mut positions = vec![0; lists.len()];
    loop {
        poll()?;
        visit(&tuple);
        let Some(column) = (0..lists.len()).rfind(|&column| positions[column] + 1 < lists[column].len())
        else {
            return Ok(());
        };
        for later in column..lists.len() {
            positions[later] = if later == column { positions[later] + 1 } else { 0 };
            tuple[later] = lists[later][positions[later]];
        }
    }
}

/// Lists for [`for_each_tuple`], which together give each tuple that has a term beyond the first `old` ones, once.
/// The nth of them gives the tuples whose first such term is at position n.
pub fn tuples_with_new_term(
    terms: &[TermId],
    old: usize,
    arity: usize,
) -> impl Iterator<Item = Vec<&[TermId]>> {
    (0..if old == 0 { arity.min(1) } else { arity }).map(move |first_new| {
        let mut lists = vec![&terms[..old]; first_new];
        lists.push(&terms[old..]);
        lists.resize(arity, terms);
        lists
    })
}
