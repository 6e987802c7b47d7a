//! Option lists, written `name(Value)` or `name = Value`.

use super::{Error, Result, Store, Sym, TermId, View};

pub struct Options(Vec<(&'static str, TermId)>);

impl Options {
    /// Refuses names outside `known`, so that a misspelt bound is not ignored. `None` is the empty list.
    pub fn parse(store: &Store, list: Option<TermId>, known: &[&'static str]) -> Result<Self> {
        let items = list.map_or(Ok(Vec::new()), |list| store.expect_list(list, "the option list"))?;
        let parse_one = |item: TermId| {
            let (name, value) = match store.view(item) {
                View::Var => return Err(Error::unbound("an option is unbound")),
                View::Compound(Sym::EQUALS, &[name, value]) => {
                    (store.expect_atom(name, "an option's name").ok(), value)
                }
                View::Compound(name, &[value]) => (store.text(name), value),
                _ => (None, item),
            };
            let name = known.iter().find(|&&candidate| Some(candidate) == name);
            name.map(|&name| (name, value))
                .ok_or_else(|| Error::domain("option", item, format!("the options are {}", known.join(", "))))
        };
        items.into_iter().map(parse_one).collect::<Result<_>>().map(Self)
    }

    /// The first value given for `name`.
    pub fn get(&self, name: &str) -> Option<TermId> {
        self.0.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    /// The value of a Boolean option, or false if it is not given.
    pub fn flag(&self, store: &Store, name: &str) -> Result<bool> {
        self.get(name).map_or(Ok(false), |value| store.expect_bool(value, &format!("option {name}")))
    }

    pub fn natural(&self, store: &Store, name: &str) -> Result<Option<usize>> {
        self.get(name).map(|value| store.expect_natural(value, &format!("option {name}"))).transpose()
    }
}
