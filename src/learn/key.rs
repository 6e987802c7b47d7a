//! Splits a body into components, and names each so that its variants get the same name.
//!
//! A variable is a _column_ when each example gives it one value: a variable of the head, or an output
//! of determinate facts. Other variables are local, and only those tie literals into a component.

use super::pattern::{Body, Literal, Pattern};
use smallvec::SmallVec;

/// Literals in order, each as its shape and then its variables: a column, with [`COLUMN`] set, or a local
/// variable numbered by first occurrence.
pub type ComponentKey = SmallVec<[u32; 12]>;

pub const COLUMN: u32 = 1 << 31;

/// A body, as the literal that comes next sees it.
#[derive(Default, Clone)]
pub struct Prefix {
    /// Variables, each with its column.
    columns: SmallVec<[(u32, u32); 12]>,
    /// The literals that have local variables.
    open: Body,
    locals: SmallVec<[u32; 12]>,
}

impl Prefix {
    /// The empty body, under a head whose variables have these columns.
    pub fn new(columns: &[u32]) -> Self {
        Self { columns: (0..).zip(columns.iter().copied()).collect(), ..Self::default() }
    }

    #[inline]
    fn column(&self, variable: u32) -> Option<u32> {
        self.columns.iter().find(|entry| entry.0 == variable).map(|entry| entry.1)
    }

    /// The variables of `literal` that are no columns, unless one of them is already a local.
    pub fn outputs(&self, literal: &Literal) -> Option<SmallVec<[u32; 8]>> {
        let others = literal.variables.iter().filter(|&&variable| self.column(variable).is_none());
        others.map(|&variable| (!self.locals.contains(&variable)).then_some(variable)).collect()
    }

    pub fn add_columns(&mut self, variables: &[u32], columns: &[u32]) {
        self.columns.extend(variables.iter().copied().zip(columns.iter().copied()));
    }

    /// Adds a literal whose new variables are local.
    pub fn add_open(&mut self, pattern: &Pattern, number: u32) {
        self.open.push(number);
        for &variable in &pattern.literals[number as usize].variables {
            if self.column(variable).is_none() && !self.locals.contains(&variable) {
                self.locals.push(variable);
            }
        }
    }

    /// The component that literal `last` ends, when it is added.
    #[inline]
    pub fn key(&self, pattern: &Pattern, last: u32) -> ComponentKey {
        let variables = |number: u32| &pattern.literals[number as usize].variables;
        let mut tied: SmallVec<[u32; 12]> =
            variables(last).iter().filter(|variable| self.locals.contains(variable)).copied().collect();
        let (mut members, mut next): (SmallVec<[usize; 8]>, _) = (SmallVec::new(), 0);
        while let Some(&variable) = tied.get(next) {
            next += 1;
            for (place, &number) in self.open.iter().enumerate() {
                if !members.contains(&place) && variables(number).contains(&variable) {
                    members.push(place);
                    for other in variables(number) {
                        if self.locals.contains(other) && !tied.contains(other) {
                            tied.push(*other);
                        }
                    }
                }
            }
        }
        members.sort_unstable();
        self.key_of(pattern, members.iter().map(|&place| self.open[place]).chain([last]))
    }

    /// The key of these literals together.
    #[inline]
    pub fn key_of(&self, pattern: &Pattern, literals: impl Iterator<Item = u32>) -> ComponentKey {
        let (mut key, mut seen): (_, SmallVec<[u32; 16]>) = (ComponentKey::new(), SmallVec::new());
        for number in literals {
            let literal = &pattern.literals[number as usize];
            key.push(literal.shape.0);
            for &variable in &literal.variables {
                key.push(self.column(variable).map_or_else(
                    || {
                        seen.iter().position(|&old| old == variable).unwrap_or_else(|| {
                            seen.push(variable);
                            seen.len() - 1
                        }) as u32
                    },
                    |column| COLUMN | column,
                ));
            }
        }
        key
    }
}
