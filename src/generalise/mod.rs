//! Operators that invert resolution and implication.
