//! A term store together with the host's handles for its atoms.

use super::host::{self, AtomHandle, FunctorHandle, Term};
use crate::logic::{Error, Result, Store, Sym, Symbol};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default)]
struct Handles {
    atom: AtomHandle,
    /// The functor last used with this name, and its arity. Most names have only one.
    functor: FunctorHandle,
    arity: usize,
}

/// Holds one registration of each atom that it has seen, so that no handle is reused under it.
#[derive(Default)]
pub struct Bridge {
    pub store: Store,
    syms: FxHashMap<AtomHandle, Sym>,
    handles: Vec<Handles>,
}

impl Bridge {
    /// `scratch` is overwritten.
    #[inline]
    pub(super) fn sym_of(&mut self, atom: AtomHandle, scratch: Term) -> Result<Sym> {
        match self.syms.get(&atom) {
            Some(&sym) => Ok(sym),
            None => self.learn_atom(atom, scratch),
        }
    }

    fn learn_atom(&mut self, atom: AtomHandle, scratch: Term) -> Result<Sym> {
        scratch.point_at_atom(atom)?;
        let symbol = if atom == host::nil() {
            Symbol::Nil
        } else if scratch.is_text_atom() {
            // An atom with a lone surrogate has no UTF-8 text, but its handle still identifies it.
            String::from_utf8(scratch.text()?).map_or(Symbol::Blob(atom), |text| Symbol::Atom(text.into()))
        } else {
            Symbol::Blob(atom)
        };
        let sym = self.store.sym(symbol);
        host::register_atom(atom);
        self.remember(sym, atom);
        Ok(sym)
    }

    #[inline]
    pub(super) fn atom_of(&mut self, sym: Sym) -> Result<AtomHandle> {
        if let Some(handles) = self.handles.get(sym.index()).filter(|handles| handles.atom != 0) {
            return Ok(handles.atom);
        }
        let atom = match self.store.symbol(sym) {
            Symbol::Atom(text) => host::new_atom(text)?,
            Symbol::Nil => {
                host::register_atom(host::nil());
                host::nil()
            }
            // Another bridge has read it into this store, and still holds it.
            &Symbol::Blob(atom) => {
                host::register_atom(atom);
                atom
            }
            other => {
                return Err(Error::resource("representation", format!("{other:?} has no form in Prolog")));
            }
        };
        self.remember(sym, atom);
        Ok(atom)
    }

    #[inline]
    pub(super) fn functor_of(&mut self, name: Sym, arity: usize) -> Result<FunctorHandle> {
        let atom = self.atom_of(name)?;
        let handles = &mut self.handles[name.index()];
        if handles.functor == 0 || handles.arity != arity {
            *handles = Handles { atom, functor: host::new_functor(atom, arity)?, arity };
        }
        Ok(handles.functor)
    }

    fn remember(&mut self, sym: Sym, atom: AtomHandle) {
        if self.handles.len() <= sym.index() {
            self.handles.resize((sym.index() + 1).max(32), Handles::default());
        }
        self.handles[sym.index()].atom = atom;
        self.syms.insert(atom, sym);
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        self.syms.keys().copied().for_each(host::unregister_atom);
    }
}
