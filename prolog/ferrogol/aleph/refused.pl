:- module(ferrogol_aleph_refused, []).

/** <module> Aleph's commands that Ferrogol does not have

Each is exported, and raises an error that names it.
*/

:- use_module('../unsupported', [refuse_command/1, unsupported_command/1]).

term_expansion(refusals, Clauses) :-
    findall(Clause,
            ( unsupported_command(Name/Arity),
              functor(Head, Name, Arity),
              ( Clause = (:- export(Name/Arity)) ; Clause = (Head :- refuse_command(Name/Arity)) ) ),
            Clauses).

refusals.
