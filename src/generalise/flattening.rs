//! Flattening: moves the function symbols of a clause into literals of their own.
//!
//! `p(f(a))` becomes `p(X) :- X = f(Y), Y = a`, or with *flattening predicates* `p(X) :- '#f'(Y, X), '#a'(Y)`.
//! These are defined by the facts `'#f'(Y, f(Y))` and `'#a'(a)`.

use crate::logic::{Clause, Functor, Result, Store, Sym, Symbol, TermId, poll};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Muggleton's canonical form: the arguments of a literal are distinct variables, tied by equalities.
    Equality,
    /// Rouveirol's flattening predicates, with one variable for each term.
    Shared,
    /// Flattening predicates, with one variable for each occurrence of a term.
    Separate,
    /// As `Separate`, and each later occurrence of a term is equated with the first.
    Linked,
}

/// Flattens clauses with one set of flattening predicates.
pub struct Flattener {
    style: Style,
    /// Names that a new flattening predicate must avoid.
    taken: FxHashSet<Sym>,
    predicates: FxHashMap<Functor, Sym>,
    definitions: Vec<Clause>,
    /// The new literals of the current clause.
    added: Vec<TermId>,
    /// For each term of the current clause, the first variable that stands for it.
    first_variables: FxHashMap<TermId, TermId>,
}

impl Flattener {
    /// `program` holds every clause that will be flattened.
    pub fn new(store: &Store, style: Style, program: &[Clause]) -> Result<Self> {
        let mut taken = FxHashSet::default();
        for clause in program.iter().filter(|_| style != Style::Equality) {
            let terms = store.subterms(&clause.literals())?;
            taken.extend(terms.into_iter().filter_map(|term| Some(store.functor(term)?.name)));
        }
        let (predicates, first_variables) = Default::default();
        Ok(Self { style, taken, predicates, definitions: Vec::new(), added: Vec::new(), first_variables })
    }

    /// A unit clause for each flattening predicate used so far.
    pub fn definitions(&self) -> &[Clause] {
        &self.definitions
    }

    /// Keeps the clause's variables. The new literals come first, so that Prolog runs the clause as before.
    pub fn flatten(&mut self, store: &mut Store, clause: &Clause) -> Result<Clause> {
        self.first_variables = FxHashMap::default();
        let literals = clause.literals().into_iter().map(|literal| self.flatten_literal(store, literal));
        let Clause { heads, body } = clause.with_literals(literals.collect::<Result<_>>()?);
        let mut added = std::mem::take(&mut self.added);
        added.extend(body);
        Ok(Clause::new(heads, added))
    }

    /// A control construct stays as it is, and the goals inside it are flattened.
    fn flatten_literal(&mut self, store: &mut Store, literal: TermId) -> Result<TermId> {
        if !store.is_control(literal) {
            return self.flatten_goal(store, literal);
        }
        let mut flat_goals = FxHashMap::default();
        for control in store.subterms_where(&[literal], |term| store.is_control(term))? {
            for goal in store.args(control).to_vec() {
                if !store.is_control(goal) && !flat_goals.contains_key(&goal) {
                    flat_goals.insert(goal, self.flatten_goal(store, goal)?);
                }
            }
        }
        Ok(store.replace(&[literal], &flat_goals)?[0])
    }

    fn flatten_goal(&mut self, store: &mut Store, goal: TermId) -> Result<TermId> {
        let Some(predicate) = store.functor(goal) else { return Ok(goal) };
        let mut pending = Vec::new();
        let mut arguments = self.arguments(store, goal, &mut pending)?;
        if self.style == Style::Equality {
            self.make_distinct(store, &mut arguments)?;
        }
        while let Some((term, variable)) = pending.pop() {
            poll()?;
            let functor = store.functor(term).expect("a variable stands for itself");
            let mut parts = self.arguments(store, term, &mut pending)?;
            let literal = if self.style == Style::Equality {
                let flat = store.build(functor, &parts);
                store.compound(Sym::EQUALS, &[variable, flat])
            } else {
                parts.push(variable);
                let name = self.predicate(store, functor);
                store.compound(name, &parts)
            };
            self.added.push(literal);
        }
        Ok(store.build(predicate, &arguments))
    }

    /// A variable for each argument of `term`. Each new variable is pushed on `pending` with the term that it
    /// stands for, so that the first argument is popped first.
    fn arguments(
        &mut self,
        store: &mut Store,
        term: TermId,
        pending: &mut Vec<(TermId, TermId)>,
    ) -> Result<Vec<TermId>> {
        let (mut arguments, first_new) = (store.args(term).to_vec(), pending.len());
        for argument in &mut arguments {
            poll()?;
            if store.is_var(*argument) {
                continue;
            }
            let earlier = self.first_variables.get(argument).copied();
            let variable = earlier.filter(|_| self.style == Style::Shared).unwrap_or_else(|| {
                let variable = store.fresh_var();
                pending.push((*argument, variable));
                variable
            });
            match (self.style, earlier) {
                (Style::Shared | Style::Linked, None) => _ = self.first_variables.insert(*argument, variable),
                (Style::Linked, Some(first)) => {
                    self.added.push(store.compound(Sym::EQUALS, &[first, variable]))
                }
                _ => {}
            }
            *argument = variable;
        }
        pending[first_new..].reverse();
        Ok(arguments)
    }

    /// Replaces each repeat of a variable by a new variable and an equality.
    fn make_distinct(&mut self, store: &mut Store, variables: &mut [TermId]) -> Result<()> {
        let mut seen = FxHashSet::default();
        for variable in variables {
            poll()?;
            if !seen.insert(*variable) {
                let first = std::mem::replace(variable, store.fresh_var());
                self.added.push(store.compound(Sym::EQUALS, &[first, *variable]));
            }
        }
        Ok(())
    }

    /// The name of the flattening predicate for a functor. Its definition is added when it is first used.
    fn predicate(&mut self, store: &mut Store, functor: Functor) -> Sym {
        if let Some(&name) = self.predicates.get(&functor) {
            return name;
        }
        let text = format!("#{}", spelling(store, functor));
        let (mut name, mut suffix) = (store.name(&text), 1);
        while self.taken.contains(&name) {
            suffix += 1;
            name = store.name(&format!("{text}#{suffix}"));
        }
        let mut arguments: Vec<_> = (0..functor.arity).map(|_| store.fresh_var()).collect();
        arguments.push(store.build(functor, &arguments));
        self.definitions.push(Clause::fact(store.compound(name, &arguments)));
        self.predicates.insert(functor, name);
        name
    }
}

/// The text that names a functor's flattening predicate. It depends on the functor alone, so that clauses
/// flattened separately can be compared. Two functors of one arity never have the same text, even after `#`
/// and a number are added to avoid a clash.
fn spelling(store: &Store, functor: Functor) -> String {
    let is_word = |text: &str| {
        text.starts_with(char::is_lowercase) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let is_operator = |text: &str| text.chars().all(|c| "+-*/\\^<>=~:.?@&$,;!|{}".contains(c));
    let name = match store.symbol(functor.name) {
        Symbol::Atom(text) if is_word(text) || is_operator(text) || functor.name == Sym::CONS => {
            text.to_string()
        }
        Symbol::Atom(text) => format!("'{text}'"),
        Symbol::Nil => "[]".to_owned(),
        Symbol::Integer(value) => value.to_string(),
        &Symbol::Float(bits) if f64::from_bits(bits).is_finite() => format!("{:?}", f64::from_bits(bits)),
        Symbol::BigNumber(digits) => digits.escape_ascii().to_string(),
        Symbol::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        opaque => format!("<{opaque:?}>"),
    };
    if functor.compound && functor.arity == 0 { name + "()" } else { name }
}
