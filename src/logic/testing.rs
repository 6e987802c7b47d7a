//! Reads and writes small terms and clauses as text, for tests. The only operators are a clause's `:-`, `;` and
//! `,`.

use super::{Clause, Store, Sym, Symbol, TermId, View};
use proptest::test_runner::{Config, RngSeed};
use std::collections::HashMap;

/// Property tests run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

struct Parser<'a> {
    store: &'a mut Store,
    rest: &'a str,
    variables: HashMap<&'a str, TermId>,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn terms(&mut self, separator: &str) -> Vec<TermId> {
        let mut terms = Vec::new();
        while self.rest.trim_start().starts_with(|c: char| c.is_alphanumeric() || "_[".contains(c)) {
            terms.push(self.term());
            if !self.eat(separator) {
                break;
            }
        }
        terms
    }

    fn term(&mut self) -> TermId {
        if self.eat("[") {
            let items = self.terms(",");
            let tail = if self.eat("|") { self.term() } else { self.store.constant(Sym::NIL) };
            assert!(self.eat("]"), "unclosed list before {:?}", self.rest);
            return self.store.chain(Sym::CONS, &items, tail).unwrap();
        }
        let text = self.rest.trim_start();
        let (word, rest) =
            text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        self.rest = rest;
        if let Ok(value) = word.parse() {
            self.store.integer(value)
        } else if word == "_" {
            self.store.fresh_var()
        } else if word.starts_with(char::is_uppercase) {
            *self.variables.entry(word).or_insert_with(|| self.store.fresh_var())
        } else if self.eat("(") {
            let args = self.terms(",");
            assert!(self.eat(")"), "unclosed arguments before {:?}", self.rest);
            self.store.named(word, &args)
        } else {
            self.store.atom(word)
        }
    }
}

pub fn term(store: &mut Store, text: &str) -> TermId {
    Parser { store, rest: text, variables: HashMap::new() }.term()
}

pub fn clause(store: &mut Store, text: &str) -> Clause {
    let mut parser = Parser { store, rest: text, variables: HashMap::new() };
    let heads = parser.terms(";");
    let body = if parser.eat(":-") { parser.terms(",") } else { Vec::new() };
    assert!(parser.rest.trim().is_empty(), "unread text {:?}", parser.rest);
    Clause::new(heads, body)
}

/// Canonical text, with variables named `A`, `B`, … in order of first occurrence.
pub fn show(store: &Store, term: TermId) -> String {
    show_all(store, &[term], &store.variables(&[term]).unwrap(), "")
}

pub fn show_clause(store: &Store, clause: &Clause) -> String {
    let variables = store.variables(&clause.literals()).unwrap();
    let neck = if clause.body.is_empty() { "" } else { " :- " };
    show_all(store, &clause.heads, &variables, "; ") + neck + &show_all(store, &clause.body, &variables, ", ")
}

fn show_all(store: &Store, terms: &[TermId], variables: &[TermId], separator: &str) -> String {
    let name = |sym| match store.symbol(sym) {
        Symbol::Atom(text) => text.to_string(),
        Symbol::Integer(value) => value.to_string(),
        Symbol::Nil => "[]".to_owned(),
        other => format!("{other:?}"),
    };
    let show_one = |&term: &TermId| match store.view(term) {
        View::Var => match variables.iter().position(|&var| var == term).unwrap() {
            letter @ 0..26 => char::from(b'A' + letter as u8).to_string(),
            number => format!("V{number}"),
        },
        View::Constant(sym) => name(sym),
        View::Compound(Sym::CONS, args) => format!("[{}]", show_all(store, args, variables, "|")),
        View::Compound(sym, args) => format!("{}({})", name(sym), show_all(store, args, variables, ",")),
    };
    terms.iter().map(show_one).collect::<Vec<_>>().join(separator)
}
