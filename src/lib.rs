//! Ferrogol: inductive logic programming for SWI-Prolog.
//!
//! Imports run one way: `logic` ← `generalise`, `model` ← `learn`, `duce` ← `ffi`.
//! Only `ffi` knows the host. See `docs/architecture.md`.

mod duce;
mod encoding;
#[allow(unsafe_code)]
mod ffi;
mod generalise;
mod learn;
mod logic;
mod model;
mod tables;
