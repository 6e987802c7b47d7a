//! The questions that the learner puts to Prolog.

use crate::logic::{Result, Store, TermId};

/// Tuples of one width, stored one after another.
#[derive(Default)]
pub struct Rows {
    width: usize,
    count: usize,
    cells: Vec<TermId>,
}

impl Rows {
    pub fn push(&mut self, row: &[TermId]) {
        self.width = row.len();
        self.count += 1;
        self.cells.extend_from_slice(row);
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn iter(&self) -> impl Iterator<Item = &[TermId]> {
        (0..self.count).map(|row| &self.cells[row * self.width..][..self.width])
    }
}

/// `prolog/ferrogol/prove/background.pl` lists the requests and their replies.
pub trait Host {
    fn store(&mut self) -> &mut Store;

    /// Gives a status, which is an atom, and ground rows.
    fn ask(&mut self, request: TermId, rows: &Rows) -> Result<(String, Rows)>;
}
