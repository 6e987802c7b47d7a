//! Calls Prolog on the terms of a store that an operator is using, and loads the Prolog code that translates theories.

use crate::ffi::bridge::Bridge;
use crate::ffi::host::{self, Term};
use crate::logic::{Error, Result, Store, Substitution, Sym, TermId};
use once_cell::sync::OnceCell;
use std::cell::RefCell;
use std::ffi::CStr;
use std::path::{Path, PathBuf};

const TRANSLATOR: &str = "prolog/ferrogol/operators/theory";

/// A bridge that borrows the operator's store for each call, and keeps its own table of atoms between calls.
#[derive(Default)]
pub struct Prolog(RefCell<Bridge>);

impl Prolog {
    /// Loads the translator from the pack that holds this library, from the source tree, or else as a library.
    fn load_translator(&self, store: &mut Store) -> Result<()> {
        static LOADED: OnceCell<()> = OnceCell::new();
        if LOADED.get().is_none() {
            let roots = library_root().into_iter().chain([PathBuf::from(env!("CARGO_MANIFEST_DIR"))]);
            let found =
                roots.map(|root| root.join(TRANSLATOR)).find(|file| file.with_extension("pl").exists());
            let file = match found {
                Some(file) => store.atom(&file.to_string_lossy()),
                None => {
                    let name = store.atom(TRANSLATOR.trim_start_matches("prolog/"));
                    store.named("library", &[name])
                }
            };
            let arguments = [file, store.constant(Sym::NIL)];
            self.call(store, c"system", c"use_module", &arguments, 0)?;
            LOADED.get_or_init(|| ());
        }
        Ok(())
    }

    /// Calls a predicate once, with `inputs` followed by `outputs` unbound arguments. Gives the values of those,
    /// written over the variables of the inputs, or `None` if the call fails.
    pub fn solve(
        &self,
        store: &mut Store,
        module: &CStr,
        name: &CStr,
        inputs: &[TermId],
        outputs: usize,
    ) -> Result<Option<Vec<TermId>>> {
        let bridge = &mut *self.0.borrow_mut();
        std::mem::swap(store, &mut bridge.store);
        let solve = || {
            let mut variables = Default::default();
            let mut arguments: Vec<Term> =
                inputs.iter().map(|&input| bridge.write(input, &mut variables)).collect::<Result<_>>()?;
            arguments.extend((0..outputs).map(|_| Term::new()).collect::<Result<Vec<_>>>()?);
            if !host::call_once(module, name, &arguments)? {
                return Ok(None);
            }
            let (originals, mut terms): (Vec<TermId>, Vec<Term>) = variables.into_iter().unzip();
            terms.extend(&arguments[inputs.len()..]);
            let mut copies = bridge.read_all(&terms)?.terms;
            let (values, mut renaming) = (copies.split_off(originals.len()), Substitution::default());
            for (copy, original) in copies.into_iter().zip(originals) {
                renaming.matches(&bridge.store, copy, original)?;
            }
            renaming.apply(&mut bridge.store, &values).map(Some)
        };
        let result = host::in_frame(solve, |_| false);
        std::mem::swap(store, &mut bridge.store);
        result
    }

    /// Calls a predicate of the translator, which it first loads if need be.
    pub fn translator(
        &self,
        store: &mut Store,
        name: &CStr,
        inputs: &[TermId],
        outputs: usize,
    ) -> Result<Vec<TermId>> {
        self.load_translator(store)?;
        self.call(store, c"ferrogol_theory", name, inputs, outputs)
    }

    /// As [`Self::solve`], for a predicate that does not fail.
    pub fn call(
        &self,
        store: &mut Store,
        module: &CStr,
        name: &CStr,
        inputs: &[TermId],
        outputs: usize,
    ) -> Result<Vec<TermId>> {
        let failure =
            || Error::domain("theory", inputs[0], format!("{} failed on it", name.to_string_lossy()));
        self.solve(store, module, name, inputs, outputs)?.ok_or_else(failure)
    }
}

/// The folder two levels above this shared object, which is `lib/ARCH/ferrogol.so` in a built pack.
fn library_root() -> Option<PathBuf> {
    let mut info = std::mem::MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: `dladdr` only writes to `info`. If it succeeds, `dli_fname` is a C string that the loader keeps.
    let file = unsafe {
        let is_found = libc::dladdr(library_root as *const libc::c_void, info.as_mut_ptr()) != 0;
        is_found.then(|| CStr::from_ptr(info.assume_init().dli_fname))?
    };
    Some(Path::new(file.to_str().ok()?).ancestors().nth(3)?.to_owned())
}
