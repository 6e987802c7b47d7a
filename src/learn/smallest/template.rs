//! Converts between the variables of a learned literal and the arguments of a call.
//!
//! Mostly they are the same. But a mode may have structure: `member(+item, [+item|+list])` has two arguments
//! and three places. [`Template::matches`] takes arguments apart, and [`Template::fill`] builds them.

use super::requests::Requests;
use crate::learn::constraints::Literal;
use crate::logic::{Functor, Store, TermId};
use smallvec::SmallVec;

/// A value for each argument of a call or each variable of a clause. [`TermId::NONE`] is no value yet.
pub type Values = SmallVec<[TermId; 8]>;

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Place(usize),
    Ground(TermId),
    Compound(Functor),
}

#[derive(Clone)]
pub struct Template {
    /// Each argument's symbols, in prefix order.
    arguments: Vec<Vec<Symbol>>,
    /// Each argument is just one place, in order.
    is_plain: bool,
}

/// Gives `value` to a variable, or checks it against the value that the variable has.
#[inline]
pub fn assign(variable: &mut TermId, value: TermId) -> bool {
    if *variable == TermId::NONE {
        *variable = value;
    }
    *variable == value
}

impl Template {
    /// `places` are the variables of `atom`.
    pub fn new(store: &Store, atom: TermId, places: &[TermId]) -> Self {
        let symbols = |&argument: &TermId| {
            let (mut symbols, mut pending) = (Vec::new(), vec![argument]);
            while let Some(term) = pending.pop() {
                symbols.push(match store.functor(term) {
                    _ if store.is_ground(term) => Symbol::Ground(term),
                    Some(functor) => {
                        pending.extend(store.args(term).iter().rev());
                        Symbol::Compound(functor)
                    }
                    None => Symbol::Place(places.iter().take_while(|&&place| place != term).count()),
                });
            }
            symbols
        };
        Self {
            arguments: store.args(atom).iter().map(symbols).collect(),
            is_plain: store.args(atom) == places,
        }
    }

    pub fn has_structure(&self) -> bool {
        self.arguments.iter().any(|symbols| symbols.len() > 1)
    }

    /// Whether an argument has one of `places` in it.
    pub fn argument_has(&self, argument: usize, places: u32) -> bool {
        self.arguments[argument]
            .iter()
            .any(|symbol| matches!(symbol, Symbol::Place(at) if places >> at & 1 == 1))
    }

    /// Whether `literal` and `other_literal` have the same arguments, among those with one of `places` in
    /// them. With `u32::MAX`, all arguments are compared.
    pub fn agrees(&self, literal: &Literal, other: &Self, other_literal: &Literal, places: u32) -> bool {
        let is_same = |symbols: (&Symbol, &Symbol)| match symbols {
            (&Symbol::Place(own), &Symbol::Place(other)) => {
                literal.variables[own] == other_literal.variables[other]
            }
            (own, other) => own == other,
        };
        let mut compared = (0..self.arguments.len())
            .filter(|&number| places == u32::MAX || self.argument_has(number, places));
        compared.all(|number| self.arguments[number].iter().zip(&other.arguments[number]).all(is_same))
    }

    /// Matches `literal` with those of `arguments` that have a value, and so binds its `variables`.
    #[inline]
    pub fn matches(
        &self,
        store: &Store,
        literal: &Literal,
        arguments: &[TermId],
        variables: &mut [TermId],
    ) -> bool {
        if self.is_plain {
            let mut pairs = literal.variables.iter().zip(arguments);
            return pairs.all(|(&variable, &value)| {
                value == TermId::NONE || assign(&mut variables[usize::from(variable)], value)
            });
        }
        let known = self.arguments.iter().zip(arguments).filter(|(_, value)| **value != TermId::NONE);
        known.into_iter().all(|(symbols, &value)| {
            let mut pending = Values::from_slice(&[value]);
            symbols.iter().all(|symbol| {
                let value = pending.pop().unwrap_or(TermId::NONE);
                match *symbol {
                    Symbol::Place(place) => {
                        assign(&mut variables[usize::from(literal.variables[place])], value)
                    }
                    Symbol::Ground(term) => term == value,
                    Symbol::Compound(functor) => {
                        pending.extend(store.args(value).iter().rev().copied());
                        store.functor(value) == Some(functor)
                    }
                }
            })
        })
    }

    /// The arguments of `literal`. An argument with an unbound variable has no value. If the store lacks a
    /// term, this requests it and gives `None`.
    #[inline]
    pub fn fill(
        &self,
        store: &Store,
        literal: &Literal,
        variables: &[TermId],
        requests: &mut Requests,
    ) -> Option<Values> {
        let value = |place: usize| variables[usize::from(literal.variables[place])];
        if self.is_plain {
            return Some((0..self.arguments.len()).map(value).collect());
        }
        let argument = |symbols: &Vec<Symbol>| {
            let mut built = Values::new();
            for symbol in symbols.iter().rev() {
                let term = match *symbol {
                    Symbol::Place(place) if value(place) == TermId::NONE => return Some(TermId::NONE),
                    Symbol::Place(place) => value(place),
                    Symbol::Ground(term) => term,
                    Symbol::Compound(functor) => {
                        let parts: Values =
                            built.drain(built.len() - functor.arity as usize..).rev().collect();
                        store.find(functor, &parts).or_else(|| requests.term(functor, &parts))?
                    }
                };
                built.push(term);
            }
            built.pop()
        };
        self.arguments.iter().map(argument).collect()
    }
}
