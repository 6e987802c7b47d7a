//! Duce's propositional operators and their search.
