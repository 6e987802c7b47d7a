name(ferrogol).
title('Inductive logic programming with a Rust core').
version('0.1.0').
keywords([ilp, 'inductive logic programming', 'inverse resolution', progol, aleph, duce]).
requires(prolog >= '9.0.0').
