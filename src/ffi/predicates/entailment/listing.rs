//! Writes a model or a Herbrand base as a Prolog list in the standard order.
//!
//! There may be millions of atoms, so they are not made terms of the store. Prolog sorts only the distinct
//! arguments, which gives each a rank. The rows of each predicate are then sorted by their ranks, and each atom is
//! built from shared copies of its arguments.

use crate::ffi::call::Call;
use crate::ffi::host::{self, Builder, Kind, Term, prepend};
use crate::logic::{Error, Functor, Result, Sym, TermId, poll};
use crate::model::Extension;

/// Rows up to this width are sorted by radix sort. That moves every row once for each column, so wider rows are
/// sorted by comparison.
const MAX_COUNTED_COLUMNS: usize = 4;

/// Prolog's own copies of the distinct arguments, which all the atoms share.
struct Arguments {
    /// Indexed by term id.
    copies: Vec<Option<Term>>,
    /// For each term id, the position of the term in the standard order.
    ranks: Vec<u32>,
    /// The copies in the standard order.
    sorted: Vec<Term>,
}

pub fn unify_sorted(call: &mut Call, output: usize, mut extensions: Vec<Extension>) -> Result<bool> {
    extensions.retain(|&(_, count, _)| count > 0);
    let store = call.store();
    // Sorting one atom of each predicate along with the arguments gives the order of the predicates.
    let sample =
        |(predicate, _, cells): &Extension| store.build(*predicate, &cells[..predicate.arity as usize]);
    let samples: Vec<TermId> = extensions.iter().map(sample).collect();
    let mut is_listed = vec![false; store.term_count()];
    let all = extensions.iter().flat_map(|(_, _, cells)| cells).chain(&samples);
    let distinct: Vec<TermId> =
        all.copied().filter(|term| !std::mem::replace(&mut is_listed[term.index()], true)).collect();
    let arguments = Arguments::new(call, &distinct)?;
    let mut ordered: Vec<_> =
        samples.iter().map(|sample| arguments.ranks[sample.index()]).zip(extensions).collect();
    ordered.sort_unstable_by_key(|&(rank, _)| rank);

    let list = Term::new()?;
    list.point_at_atom(host::nil())?;
    for (rank, (predicate, _, cells)) in ordered.into_iter().rev() {
        let arity = predicate.arity as usize;
        if arity == 0 {
            prepend(list, arguments.sorted[rank as usize])?;
            continue;
        }
        let ranks = cells.into_iter().map(|term| arguments.ranks[term.index()]).collect();
        let builder = Builder::new(call.host_functor(predicate)?, arity)?;
        for row in sorted_rows(ranks, arity, arguments.sorted.len())?.chunks(arity).rev() {
            poll()?;
            prepend(list, builder.build(row.iter().map(|&rank| arguments.sorted[rank as usize]))?)?;
        }
    }
    list.unify(call.raw(output))
}

impl Arguments {
    fn new(call: &mut Call, distinct: &[TermId]) -> Result<Self> {
        let count = call.store().term_count();
        let mut all = Self { copies: vec![None; count], ranks: vec![0; count], sorted: Vec::new() };
        let mut terms = call.store().subterms(distinct)?;
        terms.sort_unstable();
        for term in terms {
            poll()?;
            all.copies[term.index()] = Some(all.copy(call, term)?);
        }
        let (pairs, sorted, number) = (Term::new()?, Term::new()?, Term::new()?);
        let minus = call.host_functor(Functor { name: Sym::MINUS, arity: 2, compound: true })?;
        let builder = Builder::new(minus, 2)?;
        pairs.unify_list(distinct, |pair, term| {
            let index = Term::new()?;
            index.unify_integer(term.index() as i64)?;
            pair.unify(builder.build(all.copies[term.index()].into_iter().chain([index]))?)
        })?;
        host::call_once(c"system", c"keysort", &[pairs, sorted])?;
        for rank in 0..distinct.len() as u32 {
            poll()?;
            number.point_at_arg(1, sorted)?;
            number.point_at_arg(2, number)?;
            sorted.point_at_arg(2, sorted)?;
            let Kind::Integer(index) = number.kind()? else { return Err(Error::Interrupted) };
            all.ranks[index as usize] = rank;
            all.sorted.extend(all.copies[index as usize]);
        }
        Ok(all)
    }

    /// Copies a term whose arguments have been copied already.
    fn copy(&self, call: &mut Call, term: TermId) -> Result<Term> {
        let Some(functor) = call.store().functor(term).filter(|functor| functor.arity > 0) else {
            return call.write_fresh(term);
        };
        let builder = Builder::new(call.host_functor(functor)?, functor.arity as usize)?;
        builder.build(call.store().args(term).iter().filter_map(|arg| self.copies[arg.index()]))
    }
}

/// Sorts rows of `arity` numbers below `limit`.
fn sorted_rows(mut cells: Vec<u32>, arity: usize, limit: usize) -> Result<Vec<u32>> {
    if arity > MAX_COUNTED_COLUMNS || cells.len() < limit / 8 {
        let mut rows: Vec<&[u32]> = cells.chunks(arity).collect();
        rows.sort_unstable();
        return Ok(rows.concat());
    }
    let mut spare = vec![0; cells.len()];
    for column in (0..arity).rev() {
        let mut starts = vec![0; limit + 1];
        cells.chunks(arity).for_each(|row| starts[row[column] as usize + 1] += arity);
        (0..limit).for_each(|value| starts[value + 1] += starts[value]);
        for row in cells.chunks(arity) {
            poll()?;
            let start = &mut starts[row[column] as usize];
            spare[*start..].iter_mut().zip(row).for_each(|(cell, &value)| *cell = value);
            *start += arity;
        }
        std::mem::swap(&mut cells, &mut spare);
    }
    Ok(cells)
}
