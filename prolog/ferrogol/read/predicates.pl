:- module(ferrogol_predicates,
          [ add_clause/3,               % +Clause, +Module, +Place
            define/3,                   % +Head, +Module, +Place
            unload/2,                   % +Module, ?Place
            is_atom_of_a_clause/1       % @Term
          ]).

/** <module> Adds clauses to a problem's module

Every predicate is dynamic, and has a fact of '$defined'/2 with the place of its first clause.
*/

:- use_module('../base/private', [is_imported/1]).
:- use_module('../problem/record', [forget_place/2, record/3]).

%!  add_clause(+Clause, +Module, +Place) is det.
%
%   Adds Clause. Its predicate replaces a built-in or library one, except that a clause for false/0 becomes one
%   for aleph_false/0. A clause for another module is noted in '$elsewhere'/2, to be removed with the problem.

add_clause(Clause, Module, Place) :-
    (   nonvar(Clause), Clause = (Head :- Body), Head == false
    ->  add_clause((aleph_false :- Body), Module, Place)
    ;   subsumes_term(((_, _) => _), Clause)
    ->  Clause = ((Head, Guard) => Body),
        add_clause(?=>(Head, (Guard, !, Body)), Module, Place)
    ;   clause_head(Clause, Head),
        (   Head = _:_
        ->  assertz(Module:Clause, Reference),
            assertz(Module:'$elsewhere'(Module, Reference))
        ;   define(Head, Module, Place),
            assertz(Module:Clause)
        )
    ).

clause_head(Clause, Head) :-
    (   var(Clause) -> Head = Clause
    ;   memberchk(Clause, [(Head :- _), (Head => _), ?=>(Head, _)]) -> true
    ;   Head = Clause
    ),
    (   is_atom_of_a_clause(Head)
    ->  true
    ;   throw(error(type_error(clause, Clause), context(_, 'is a full stop missing, or one too many?')))
    ).

%!  is_atom_of_a_clause(@Term) is semidet.
%
%   Term is callable, and is no control construct, clause or directive.

is_atom_of_a_clause(Term) :- callable(Term), \+ control(Term).

control((_, _)).
control((_ ; _)).
control((_ -> _)).
control((_ :- _)).
control((:- _)).
control((?- _)).
control((_ --> _)).
control((_ => _)).
control([_|_]).
control(end_of_file).

%!  define(+Head, +Module, +Place) is det.
%
%   Makes the predicate of Head a dynamic one of Module's own.

define(Head, Module, _) :-
    Module:'$defined'(Head, _),
    !.
define(Head, Module, Place) :-
    functor(Head, Name, Arity, Type),
    functor(General, Name, Arity, Type),
    (   current_predicate(system:Name/Arity)
    ->  redefine_system_predicate(Module:General)
    ;   is_imported(Module:General)
    ->  abolish(Module:Name/Arity)
    ;   true
    ),
    dynamic(Module:Name/Arity),
    assertz(Module:'$defined'(General, Place)),
    (   expansion_hook(General, Kind) -> record(Module, expansion(Kind), Place) ; true ).

expansion_hook(term_expansion(_, _), term).
expansion_hook(goal_expansion(_, _), goal).

%!  unload(+Module, ?Place) is det.
%
%   Empties the predicates, and forgets the items, that came from Place.

unload(Module, Place) :-
    forall(retract(Module:'$defined'(Head, Place)), retractall(Module:Head)),
    forget_place(Module, Place).
