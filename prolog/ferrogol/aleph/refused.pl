:- module(ferrogol_aleph_refused, []).

/** <module> Aleph's commands that Ferrogol does not have

Each is exported, and raises an error that names it.
*/

:- use_module('../problem/unsupported', [refuse_command/1, unsupported_command/1]).

term_expansion(refusals, Clauses) :-
    findall(Clause,
            ( unsupported_command(Name/Arity),
              functor(Head, Name, Arity),
              ( Clause = (:- export(Name/Arity)) ; Clause = (Head :- refuse_command(Name/Arity)) ) ),
            Clauses).

%!  abducible(?Predicate) is det.
%!  addgcws is det.
%!  addgcws(?Clause) is det.
%!  addgcws_i(?Unused) is det.
%!  induce_constraints is det.
%!  induce_constraints(?Constraints) is det.
%!  induce_theory is det.
%!  induce_theory(?Theory) is det.
%!  model(?Predicate) is det.
%!  sphyp is det.
%!  sphyp(?Clause) is det.
%!  sphyp_i(?Unused) is det.
%
%   Each raises an error.

refusals.
