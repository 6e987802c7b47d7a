:- module(ferrogol,
          [ theta_subsumes/2, reduce_clause/2, lgg/3, rlgg/4, resolvent/3,
            flatten_clause/2, flatten_clause/3, flatten_program/2, flatten_program/3,
            unflatten/2, unflatten/3,
            term_occurrences/2, apply_term_mapping/3,
            term_partition/2, partition_clause/3, inverse_substitution/2,
            partition_geq/3, partition_cover/3, partition_join/4,
            absorb/3, absorb/4, identify/3, intra_construct/3, inter_construct/3,
            saturate/3, saturate/4, truncation/2, generalise/4, generalise/5,
            compress_theory/2, compress_theory/3,
            nth_power/3, nth_power/4, nth_root/3, nth_root/4,
            implies/2, implies/3, implicant/2, implicant/3, implicant/4,
            herbrand_base/2, herbrand_base/3, least_model/2, least_model/3,
            bottom_set/3, bottom_set/4, inverse_entailment/3, inverse_entailment/4
          ]).

/** <module> Operators that invert resolution, implication and entailment

A *clause* is `Head`, `Head :- Body`, `(H1 ; H2) :- Body` or `false :- Body`, and is read as a set of
literals. A *theory* is a list of Prolog clauses, or `module(M)` for the program that is loaded in M. No
operator binds a variable of its input. Enumerations are lazy and give no answer twice.

`flatten/2` is not exported, because library(lists) has a predicate of that name. Call it as
`ferrogol:flatten/2` or as flatten_clause/2.
*/

:- use_module('ferrogol/base/core', []).
:- autoload('ferrogol/operators/dropping', [dropping_rules/5]).
:- autoload('ferrogol/operators/invention', [invent_predicates/3]).

:- include(ferrogol/operators/generalise).
:- include(ferrogol/operators/entailment).
