//! Building numbers, atoms, pairs and lists, and reading them from a user's arguments.
//!
//! Each `expect_` function raises an ISO error if the term has the wrong form. Its `role` tells the user which
//! argument was wrong: "the theory", say.

use super::{Error, Result, Store, Sym, Symbol, TermId, View, poll};

impl Store {
    pub fn atom(&mut self, text: &str) -> TermId {
        let sym = self.name(text);
        self.constant(sym)
    }

    pub fn integer(&mut self, value: i64) -> TermId {
        let sym = self.sym(Symbol::Integer(value));
        self.constant(sym)
    }

    /// The compound `name(args…)`.
    pub fn named(&mut self, name: &str, args: &[TermId]) -> TermId {
        let sym = self.name(name);
        self.compound(sym, args)
    }

    /// `key-value`.
    pub fn pair(&mut self, key: TermId, value: TermId) -> TermId {
        self.compound(Sym::MINUS, &[key, value])
    }

    pub fn list(&mut self, items: &[TermId]) -> Result<TermId> {
        let nil = self.constant(Sym::NIL);
        self.chain(Sym::CONS, items, nil)
    }

    /// `operator(item1, operator(item2, … last))`.
    pub fn chain(&mut self, operator: Sym, items: &[TermId], last: TermId) -> Result<TermId> {
        items.iter().rev().try_fold(last, |rest, &item| {
            poll()?;
            Ok(self.compound(operator, &[item, rest]))
        })
    }

    pub fn as_symbol(&self, term: TermId) -> Option<&Symbol> {
        match self.view(term) {
            View::Constant(sym) => Some(self.symbol(sym)),
            _ => None,
        }
    }

    /// The instantiation error or type error for a term that is not of the `expected` type.
    pub fn mistyped(&self, term: TermId, expected: &'static str, role: &str) -> Error {
        if self.is_var(term) {
            Error::unbound(format!("{role} is unbound"))
        } else {
            Error::wrong_type(expected, term, role.to_owned())
        }
    }

    pub fn expect_atom(&self, term: TermId, role: &str) -> Result<&str> {
        match self.as_symbol(term) {
            Some(Symbol::Atom(text)) => Ok(text),
            _ => Err(self.mistyped(term, "atom", role)),
        }
    }

    pub fn expect_bool(&self, term: TermId, role: &str) -> Result<bool> {
        match self.view(term) {
            View::Constant(Sym::TRUE) => Ok(true),
            View::Constant(Sym::FALSE) => Ok(false),
            _ => Err(self.mistyped(term, "bool", role)),
        }
    }

    /// An integer from 0. Big integers count as `usize::MAX`.
    pub fn expect_natural(&self, term: TermId, role: &str) -> Result<usize> {
        let negative = || Error::domain("not_less_than_zero", term, role.to_owned());
        match self.as_symbol(term) {
            Some(&Symbol::Integer(value)) => usize::try_from(value).map_err(|_| negative()),
            Some(Symbol::BigNumber(text)) if text[1..].iter().all(u8::is_ascii_digit) => {
                (text[0] != b'-').then_some(usize::MAX).ok_or_else(negative)
            }
            _ => Err(self.mistyped(term, "integer", role)),
        }
    }

    /// A position, counted from 0, among `count` things.
    pub fn expect_index(&self, term: TermId, count: usize, role: &str) -> Result<usize> {
        let index = self.expect_natural(term, role)?;
        let too_large = || Error::domain("index", term, format!("{role} must be below {count}"));
        if index < count { Ok(index) } else { Err(too_large()) }
    }

    /// An integer or a float. The atom `inf` is infinity.
    pub fn expect_number(&self, term: TermId, role: &str) -> Result<f64> {
        match self.as_symbol(term) {
            Some(&Symbol::Integer(value)) => Ok(value as f64),
            Some(&Symbol::Float(bits)) => Ok(f64::from_bits(bits)),
            Some(Symbol::Atom(text)) if text == "inf" => Ok(f64::INFINITY),
            Some(Symbol::BigNumber(_)) => self.expect_natural(term, role).map(|big| big as f64),
            _ => Err(self.mistyped(term, "number", role)),
        }
    }

    /// The two sides of `Left Operator Right`.
    pub fn expect_infix(&self, term: TermId, operator: Sym, role: &str) -> Result<(TermId, TermId)> {
        match self.view(term) {
            View::Compound(name, &[left, right]) if name == operator => Ok((left, right)),
            _ => Err(self.mistyped(term, if operator == Sym::EQUALS { "equation" } else { "pair" }, role)),
        }
    }

    pub fn expect_list(&self, list: TermId, role: &str) -> Result<Vec<TermId>> {
        let (mut items, mut rest) = (Vec::new(), list);
        loop {
            poll()?;
            match self.view(rest) {
                View::Constant(Sym::NIL) => return Ok(items),
                View::Compound(Sym::CONS, &[item, tail]) => {
                    items.push(item);
                    rest = tail;
                }
                View::Var if rest != list => return Err(Error::unbound(format!("{role} is a partial list"))),
                _ => return Err(self.mistyped(list, "list", role)),
            }
        }
    }
}

#[test]
fn an_atom_is_not_a_number() {
    let store = &mut Store::default();
    let atom = store.atom("many");
    assert!(matches!(store.expect_number(atom, "m"), Err(Error::Type { expected: "number", .. })));
}
