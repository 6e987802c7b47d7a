:- module(ferrogol, []).

/** <module> Operators that invert resolution, implication and entailment

A *clause* is `Head`, `Head :- Body`, `(H1 ; H2) :- Body` or `false :- Body`, and is read as a set of
literals. A *theory* is a list of clauses. No operator binds a variable of its input. Enumerations are
lazy and give no answer twice.

`flatten/2` is not exported, because library(lists) has a predicate of that name. Call it as
`ferrogol:flatten/2` or as flatten_clause/2.
*/

:- use_module(ferrogol/foreign, [load_core/0]).
:- initialization(load_core, now).

:- include(ferrogol/operators/generalise).
:- include(ferrogol/operators/entailment).
