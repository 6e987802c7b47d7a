:- module(ferrogol_clauses,
          [ clause_parts/3,             % +Clause, -Head, -Goals
            clause_head_body/3,         % +Clause, ?Head, ?Body
            parts_clause/3,             % +Head, +Goals, -Clause
            body_goals/2,               % +Body, -Goals
            goals_body/2,               % +Goals, -Body
            theory_size/2,              % +Theory, -Literals
            is_directive/1,             % +Term
            cuts_its_clause/1,          % +Goal
            indicator/2,                % +Goal, ?Indicator
            most_general/2,             % +Goal, -General
            has_variable/2,             % +Term, +Variable
            new_variables/3,            % +Term, +Old, -Variables
            connected_goals/4           % +Goals, +Head, +Start, -Connected
          ]).

/** <module> Takes Prolog clauses apart and puts them together

SWI-Prolog's libraries have predicates like some of these, but loading them would slow the start of every command.
*/

:- autoload(library(apply), [include/3]).
:- autoload(library(error), [must_be/2]).

%!  clause_parts(+Clause, -Head, -Goals:list) is det.
%   Goals are those of the body, in their order and with their repeats. A fact has none.
clause_parts(Clause, Head, Goals) :-
    ( acyclic_term(Clause) -> true ; must_be(acyclic, Clause) ),
    clause_head_body(Clause, Own, Body),
    ( callable(Own) -> true ; must_be(callable, Own) ),
    Head = Own,
    body_goals(Body, Goals).

%!  clause_head_body(+Clause, ?Head, ?Body) is semidet.
%   Body is as it was written, and is `true` for a fact. Unlike clause_parts/3, this checks nothing.
clause_head_body(Clause, Head, Body) :-
    ( nonvar(Clause), Clause = (_ :- _) -> Clause = (Head :- Body) ; Head = Clause, Body = true ).

%!  body_goals(+Body, -Goals:list) is det.
%   Goals are the conjuncts of Body, however it is bracketed, without `true`.
body_goals(Body, Goals) :- conjuncts(Body, Found, []), Goals = Found.

conjuncts(Goal, _, _) :- \+ callable(Goal), must_be(callable, Goal).
conjuncts(true, Goals, Goals) :- !.
conjuncts((Left, Right), Goals0, Goals) :- !, conjuncts(Left, Goals0, Goals1), conjuncts(Right, Goals1, Goals).
conjuncts(Goal, [Goal|Goals], Goals).

%!  parts_clause(+Head, +Goals:list, -Clause) is det.
%   Clause is Head alone if there are no Goals.
parts_clause(Head, Goals, Clause) :-
    ( Goals == [] -> Clause = Head ; goals_body(Goals, Body), Clause = (Head :- Body) ).

%!  goals_body(+Goals:list, -Body) is det.
%   Body is the conjunction of Goals, or `true` if there are none.
goals_body([], true).
goals_body([Goal|Goals], Body) :- conjunction(Goals, Goal, Body).

conjunction([], Goal, Goal).
conjunction([Next|Goals], Goal, (Goal, Body)) :- conjunction(Goals, Next, Body).

%!  is_directive(+Term) is semidet.
is_directive(Term) :- subsumes_term((:- _), Term).

%!  cuts_its_clause(+Goal) is semidet.
%   Goal is a cut, or a control construct that holds one.
cuts_its_clause(Goal) :-
    (   Goal == !
    ->  true
    ;   nonvar(Goal),
        memberchk(Goal, [(Left, Right), (Left ; Right), (Left -> Right), (Left *-> Right)]),
        ( cuts_its_clause(Left) -> true ; cuts_its_clause(Right) )
    ).

%!  theory_size(+Theory:list, -Literals:nonneg) is det.
%   The number of literals in the clauses of Theory, heads included. A directive has none.
theory_size(Theory, Literals) :- add_sizes(Theory, 0, Literals).

add_sizes([], Literals, Literals).
add_sizes([Clause|Clauses], Literals0, Literals) :-
    ( is_directive(Clause) -> Size = 0 ; clause_parts(Clause, Head, Goals), length([Head|Goals], Size) ),
    Literals1 is Literals0 + Size,
    add_sizes(Clauses, Literals1, Literals).

%!  indicator(+Goal, ?Indicator) is semidet.
%   Indicator is the `Name/Arity` of Goal.
indicator(Goal, Name/Arity) :- functor(Goal, Name, Arity, _).

%!  most_general(+Goal, -General) is det.
%   General has the predicate of Goal, and a new variable for each argument.
most_general(Goal, General) :- functor(Goal, Name, Arity, Type), functor(General, Name, Arity, Type).

%!  has_variable(+Term, +Variable) is semidet.
%   Variable occurs in Term.
has_variable(Term, Variable) :- var(Variable), new_variables(Variable, Term, []).

%!  new_variables(+Term, +Old, -Variables:list) is det.
%   Variables are those of Term that do not occur in the term Old, in the order in which Term has them.
new_variables(Term, Old, Variables) :-
    term_variables(Old, Known),
    term_variables(Known-Term, All),
    after_prefix(Known, All, Variables).

%!  connected_goals(+Goals:list, +Head, +Start, -Connected:list) is det.
%   Connected are those of Goals that share a variable with the term Start, directly or through other goals. The
%   variables of Head connect nothing.
connected_goals(Goals, Head, Start, Connected) :-
    new_variables(Start, Head, Local),
    include(has_any_variable(Local), Goals, Found),
    (   new_variables(Found, Head-Start, []) -> Connected = Found ; connected_goals(Goals, Head, Start-Found, Connected) ).

has_any_variable(Variables, Goal) :- new_variables(Variables, Goal, Absent), Absent \== Variables.

after_prefix([], Rest, Rest).
after_prefix([_|Prefix], [_|List], Rest) :- after_prefix(Prefix, List, Rest).
