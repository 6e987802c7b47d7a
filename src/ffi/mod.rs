//! The SWI-Prolog boundary: the only code that knows the host, and the only unsafe code.

mod bridge;
mod call;
mod facts;
mod foreign;
mod host;
mod install;
mod memory;
mod numbers;
mod predicates;
mod problem;
mod read;
mod write;
