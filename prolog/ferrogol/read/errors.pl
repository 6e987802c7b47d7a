:- module(ferrogol_read_errors,
          [ at_place/3                  % +Place, +Module, :Goal
          ]).

/** <module> Errors in a problem's files
*/

:- use_module('../problem/record', [record/3, recorded_in/3]).

:- meta_predicate at_place(+, +, 0).

%!  at_place(+Place, +Module, :Goal) is semidet.
%
%   Calls Goal once. An error is raised again with Place. If Module has the item `tolerate(Most)`, the first
%   Most errors are recorded there as `fault(Error)` instead, and the call fails.

at_place(Place, Module, Goal) :-
    catch(Goal, error(Formal, Context), fault(error(Formal, Context), Place, Module)),
    !.

fault(error(Formal, Context), Place, Module) :-
    (   ( Place == unknown ; has_place(Context) )
    ->  fault(error(Formal, Context), Module)
    ;   fault(error(Formal, ferrogol_at(Place, Context)), Module)
    ).

has_place(Context) :-
    nonvar(Context),
    ( Context = ferrogol_at(_, _) ; Context = file(_, _, _, _) ).

fault(Error, Module) :-
    (   recorded_in(Module, tolerate(Most), _),
        findall(x, recorded_in(Module, fault(_), _), Faults),
        length(Faults, Count),
        Count < Most
    ->  record(Module, fault(Error), unknown),
        fail
    ;   throw(Error)
    ).

:- multifile prolog:message//1.

prolog:message(error(Formal, Context)) -->
    { nonvar(Context), Context = ferrogol_at(File:Line, Inner) },
    [ '~w:~d: '-[File, Line] ],
    prolog:translate_message(error(Formal, Inner)).
