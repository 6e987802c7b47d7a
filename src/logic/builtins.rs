//! The few facts about Prolog's own predicates that the operators need.

use super::{Store, TermId};

/// The built-in predicates of two arguments that compare or evaluate terms.
const COMPARISONS: &[&str] =
    &["\\=", "==", "\\==", "<", ">", "=<", ">=", "=:=", "=\\=", "@<", "@>", "@=<", "@>=", "=..", "is", "dif"];

const TYPE_TESTS: &[&str] =
    &["nonvar", "atom", "number", "integer", "float", "atomic", "compound", "is_list"];

impl Store {
    /// The name and arity of a literal. The name is empty unless it is an atom.
    pub fn indicator(&self, literal: TermId) -> (&str, usize) {
        let name = self.functor(literal).and_then(|predicate| self.text(predicate.name));
        (name.unwrap_or(""), self.args(literal).len())
    }

    /// Whether Prolog compiles the arguments of `term` as goals.
    pub fn is_control(&self, term: TermId) -> bool {
        matches!(self.indicator(term), ("," | ";" | "|" | "->" | "*->" | ":", 2) | ("\\+", 1))
    }

    /// Whether `literal` is a control construct, a cut or a clause, and so is not an atom of an ordinary predicate.
    pub fn is_syntax(&self, literal: TermId) -> bool {
        self.is_control(literal)
            || matches!(self.indicator(literal), ("!", 0) | ("not" | "call", 1) | (":-" | "-->" | "=>", 2))
    }

    pub fn is_negation(&self, literal: TermId) -> bool {
        matches!(self.indicator(literal), ("\\+" | "not", 1))
    }

    /// Arithmetic counts as a comparison, and `=` does not.
    pub fn is_comparison(&self, literal: TermId) -> bool {
        matches!(self.indicator(literal), (name, 2) if COMPARISONS.contains(&name))
    }

    /// If `literal` is a built-in that needs bound arguments: those arguments, and the one that it binds.
    pub fn inputs_and_output(&self, literal: TermId) -> Option<(&[TermId], Option<TermId>)> {
        let args = self.args(literal);
        match self.indicator(literal) {
            ("is", 2) => Some((&args[1..], Some(args[0]))),
            ("=.." | "dif", 2) => None,
            (name, 1) if TYPE_TESTS.contains(&name) => Some((args, None)),
            _ => (self.is_comparison(literal) || self.is_negation(literal)).then_some((args, None)),
        }
    }
}
