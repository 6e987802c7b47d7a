//! Steps through the subsets of a list of any length.

/// A subset of a list, held as a binary counter whose lowest digit is the last item. Counting upwards never gives a
/// subset after one that contains it.
pub(super) struct Subset(Vec<bool>);

impl Subset {
    pub fn empty(items: usize) -> Self {
        Self(vec![false; items])
    }

    pub fn is_full(&self) -> bool {
        self.0.iter().all(|&member| member)
    }

    /// Moves to the next subset. False if there is none.
    pub fn advance(&mut self) -> bool {
        let Some(lowest_zero) = self.0.iter().rposition(|&member| !member) else { return false };
        self.0[lowest_zero..].fill(false);
        self.0[lowest_zero] = true;
        true
    }

    /// The items outside the subset.
    pub fn others<T: Copy>(&self, items: &[T]) -> impl Iterator<Item = T> {
        items.iter().zip(&self.0).filter(|&(_, &member)| !member).map(|(&item, _)| item)
    }
}
