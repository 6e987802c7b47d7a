//! Reads the theory of an operator.
//!
//! A list of pure Horn clauses is used as it is. Anything else is translated by
//! `prolog/ferrogol/operators/theory.pl`, which then also proves the calls that it has left in the clauses.

use crate::ffi::bridge::Bridge;
use crate::ffi::host::{self, Term};
use crate::logic::{
    Calls, Clause, Error, Functor, Host, Result, Rewrite, Store, Substitution, Sym, Symbol, TermId, Theory,
    View, poll,
};
use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::ffi::CStr;
use std::path::{Path, PathBuf};

const TRANSLATOR: &str = "prolog/ferrogol/operators/theory";

/// Which predicates Prolog proves beyond those that only it can. See `translate_theory/5`.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Model,
    Saturation,
    Instances,
}

thread_local! {
    /// Scratch modules that are no longer needed. A theory may be dropped by a cut or an exception, when Prolog
    /// cannot be called, so its module is freed when this thread next translates a theory.
    static UNUSED_MODULES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// `examples` are the clauses that the operator will add to the theory.
pub fn read_theory(
    store: &mut Store,
    source: TermId,
    examples: &[&Clause],
    purpose: Purpose,
) -> Result<Theory> {
    let mut literals: Vec<TermId> = examples.iter().flat_map(|example| example.literals()).collect();
    literals.retain(|&literal| !store.is_syntax(literal) && store.indicator(literal) != ("=", 2));
    let prolog = Prolog::default();
    if module_of(store, source).is_none() {
        match Clause::theory_from_term(store, source) {
            Ok(clauses) if purpose != Purpose::Instances && is_pure(store, &prolog, &clauses, &literals)? => {
                return Ok(Theory { clauses, calls: Calls::default() });
            }
            // A variable may be a goal of a Prolog clause.
            Ok(_) | Err(Error::Instantiation { .. }) => _ = store.expect_list(source, "the theory")?,
            Err(error) => return Err(error),
        }
    }
    translate(store, prolog, source, &literals, purpose)
}

/// The clauses of a list or a module, as Prolog would load them. Those of a list keep their variables.
pub fn read_program(store: &mut Store, source: TermId) -> Result<Vec<Clause>> {
    let mut list = source;
    if let Some(module) = module_of(store, source) {
        let prolog = Prolog::default();
        prolog.load_translator(store)?;
        list = prolog.call(store, c"ferrogol_theory", c"module_clauses", &[module], 1)?[0];
    }
    store.expect_list(list, "the theory")?.into_iter().map(|term| read_program_clause(store, term)).collect()
}

/// Translates a grammar rule, and moves a qualifier of the whole clause to its head and its body.
pub fn read_program_clause(store: &mut Store, mut term: TermId) -> Result<Clause> {
    let mut module = None;
    while store.indicator(term) == (":", 2) {
        (module, term) = (Some(store.args(term)[0]), store.args(term)[1]);
    }
    match store.indicator(term) {
        ("-->", 2) => term = Prolog::default().call(store, c"system", c"dcg_translate_rule", &[term], 1)?[0],
        ("=>", 2) => {
            return Err(Error::domain(
                "clause",
                term,
                "this operator cannot keep the one-way matching of a `=>` rule",
            ));
        }
        _ => {}
    }
    let clause = Clause::from_term(store, term)?;
    let Some(module) = module else { return Ok(clause) };
    let qualified = clause.literals().into_iter().map(|literal| store.named(":", &[module, literal]));
    Ok(clause.with_literals(qualified.collect()))
}

fn module_of(store: &Store, source: TermId) -> Option<TermId> {
    (store.indicator(source) == ("module", 1)).then(|| store.args(source)[0])
}

/// A theory may define a predicate that has the name of a built-in, such as `succ/2`. So may an example, by using
/// it, unless it is a comparison.
fn is_pure(store: &mut Store, prolog: &Prolog, clauses: &[Clause], examples: &[TermId]) -> Result<bool> {
    let (mut own, mut used) = (FxHashSet::default(), FxHashSet::default());
    own.extend(
        examples
            .iter()
            .filter(|&&literal| !store.is_comparison(literal))
            .map(|&literal| store.predicate(literal)),
    );
    for &head in clauses.iter().flat_map(|clause| &clause.heads) {
        poll()?;
        if own.insert(store.predicate(head)) && store.is_syntax(head) {
            return Ok(false);
        }
    }
    for &literal in clauses.iter().flat_map(|clause| &clause.body) {
        poll()?;
        let predicate = store.predicate(literal);
        if own.contains(&predicate) || !used.insert(predicate) {
            continue;
        }
        let arguments = [store.atom("system"), literal];
        let question = [store.named(":", &arguments), store.atom("visible")];
        if store.is_syntax(literal)
            || prolog.solve(store, c"system", c"predicate_property", &question, 0)?.is_some()
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn translate(
    store: &mut Store,
    prolog: Prolog,
    source: TermId,
    literals: &[TermId],
    purpose: Purpose,
) -> Result<Theory> {
    prolog.load_translator(store)?;
    for name in UNUSED_MODULES.take() {
        let module = store.atom(&name);
        prolog.call(store, c"ferrogol_theory", c"free_scratch_module", &[module], 0)?;
    }
    let purpose = store.atom(match purpose {
        Purpose::Model => "model",
        Purpose::Saturation => "saturation",
        Purpose::Instances => "instances",
    });
    let inputs = [source, store.list(literals)?, purpose];
    let outputs = prolog.call(store, c"ferrogol_theory", c"translate_theory", &inputs, 2)?;
    let module = store.expect_atom(outputs[0], "the scratch module")?.to_owned();
    let scratch = Scratch { prolog, module, originals: RefCell::default() };
    let &[clauses, calls, fixed] = store.args(outputs[1]) else {
        unreachable!("a translation has three parts")
    };
    let mut inputs = FxHashMap::default();
    for pair in store.expect_list(calls, "the calls")? {
        let (literal, count) = store.expect_infix(pair, Sym::MINUS, "a call")?;
        inputs.insert(store.predicate(literal), store.expect_natural(count, "a call's inputs")?);
    }
    let fixed =
        store.expect_list(fixed, "the predicates")?.into_iter().map(|atom| store.predicate(atom)).collect();
    Ok(Theory {
        clauses: Clause::theory_from_term(store, clauses)?,
        calls: Calls::new(inputs, fixed, scratch),
    })
}

/// Calls Prolog on the terms of a store that an operator is using.
#[derive(Default)]
struct Prolog(RefCell<Bridge>);

impl Prolog {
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

    /// Calls a predicate once. Its last `outputs` arguments are unbound, and their values are the result.
    /// They are written over the variables of the inputs.
    fn solve(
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

    /// As [`Self::solve`], for a predicate that does not fail.
    fn call(
        &self,
        store: &mut Store,
        module: &CStr,
        name: &CStr,
        inputs: &[TermId],
        outputs: usize,
    ) -> Result<Vec<TermId>> {
        match self.solve(store, module, name, inputs, outputs)? {
            Some(values) => Ok(values),
            None => {
                Err(Error::domain("theory", inputs[0], format!("{} failed on it", name.to_string_lossy())))
            }
        }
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

/// The module in which Prolog proves a theory's calls.
struct Scratch {
    prolog: Prolog,
    module: String,
    /// Prolog sees each variable and Skolem constant as an atom. This maps those atoms back.
    originals: RefCell<FxHashMap<TermId, TermId>>,
}

impl Scratch {
    fn with_atoms_for_variables(&self, store: &mut Store, terms: &[TermId]) -> Result<Vec<TermId>> {
        store.rewrite(terms, |store, term| {
            if !store.is_var(term) && !matches!(store.as_symbol(term), Some(Symbol::Skolem(_))) {
                return Rewrite::Descend;
            }
            let atom = store.atom(&format!("$variable{}", term.index()));
            self.originals.borrow_mut().insert(atom, term);
            Rewrite::Replace(atom)
        })
    }
}

impl Host for Scratch {
    fn assume(&self, store: &mut Store, literals: &[TermId]) -> Result<()> {
        let facts = self.with_atoms_for_variables(store, literals)?;
        let inputs = [store.atom(&self.module), store.list(&facts)?];
        self.prolog.call(store, c"ferrogol_theory", c"assume_facts", &inputs, 0).map(drop)
    }

    fn answers(
        &self,
        store: &mut Store,
        call: Functor,
        rows: &[&[TermId]],
        terms: Option<&[TermId]>,
    ) -> Result<Option<Vec<TermId>>> {
        let rows = rows.iter().map(|row| store.list(row)).collect::<Result<Vec<_>>>()?;
        let terms = match terms {
            Some(terms) => store.list(terms)?,
            None => store.atom("unknown"),
        };
        let inputs = [store.atom(&self.module), store.constant(call.name), store.list(&rows)?, terms];
        let inputs = self.with_atoms_for_variables(store, &inputs)?;
        let mut answers = self.prolog.call(store, c"ferrogol_theory", c"call_answers", &inputs, 1)?[0];
        if matches!(store.view(answers), View::Constant(sym) if sym != Sym::NIL) {
            return Ok(None);
        }
        let originals = self.originals.borrow();
        if !originals.is_empty() {
            let restore = |_: &mut Store, term| {
                originals.get(&term).map_or(Rewrite::Descend, |&it| Rewrite::Replace(it))
            };
            answers = store.rewrite(&[answers], restore)?[0];
        }
        store.expect_list(answers, "the answers").map(Some)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // A thread that is ending has nowhere left to record it.
        _ = UNUSED_MODULES.try_with(|unused| unused.borrow_mut().push(std::mem::take(&mut self.module)));
    }
}
