//! Modes, bottom clauses, refinement and coverage.
