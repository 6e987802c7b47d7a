:- module(ferrogol_bottom_literals,
          [ bottom_literals/5,          % +Task, +Seed, -Head, -HeadSets, -Literals
            can_follow/2,               % +Bound, +Literal
            callable_order/3            % +Bound, +Literals, -Ordered
          ]).

/** <module> A bottom clause's literals, with the variables that each needs and binds

A set of variables is an integer with a bit for each. A literal is `literal(Number, Goal, Inputs, Variables)`. Variables is
the set of all Goal's variables. Inputs is a list with the set of its inputs under each mode that it fits, and Goal may be
called once any of those sets is bound.

In `p(A) :- q(A, B)`, A is the set 0b01 and B is 0b10. With the mode `q(+t, -t)`, the body is `literal(0, q(A, B), [0b01], 0b11)`.
*/

:- use_module(library(apply), [foldl/6, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/sets', [members_set/2]).
:- use_module('../problem/settings', [task_settings/2]).

%!  bottom_literals(+Task, +Seed, -Head, -HeadSets, -Literals) is det.
%   The whole bottom clause, with the inputs that the engine's own search uses. HeadSets is the pair of sets
%   `Inputs-Outputs` of the head's variables. The literals are numbered from 0.
bottom_literals(Task, Seed, Head, HeadInputs-HeadOutputs, Literals) :-
    get_dict(problem, Task, Problem),
    task_settings(Task, _{i: Layers, splitvars: Split}),
    ferrogol:'$bottom_lattice'(Problem, Task, Seed, [i(Layers), splitvars(Split)], Head-Goals, [OfHead|OfGoals]),
    maplist(members_set, OfHead, [Own, HeadInputs]),
    HeadOutputs is Own /\ \HeadInputs,
    foldl(numbered_literal, Goals, OfGoals, Literals, 0, _).

numbered_literal(Goal, Members, literal(Number, Goal, Inputs, Variables), Number, Next) :-
    maplist(members_set, Members, [Variables|Inputs]),
    Next is Number + 1.

%!  can_follow(+Bound, +Literal) is semidet.
%   Literal may be called once the variables in the set Bound are bound.
can_follow(Bound, literal(_, _, Inputs, _)) :-
    member(Set, Inputs),
    Set /\ \Bound =:= 0,
    !.

%!  callable_order(+Bound, +Literals, -Ordered) is det.
%   Ordered has the Literals in their order, except that one which cannot be called yet is put off. One that can
%   never be called is left out.
callable_order(Bound0, Literals, Ordered) :-
    callable_now(Literals, Bound0, Bound, Ordered, Later, Waiting),
    ( ( Waiting == [] ; Bound =:= Bound0 ) -> Later = [] ; callable_order(Bound, Waiting, Later) ).

callable_now([], Bound, Bound, Tail, Tail, []).
callable_now([Literal|Literals], Bound0, Bound, Ordered, Tail, Waiting) :-
    (   can_follow(Bound0, Literal)
    ->  arg(4, Literal, Variables),
        Bound1 is Bound0 \/ Variables,
        Ordered = [Literal|More],
        callable_now(Literals, Bound1, Bound, More, Tail, Waiting)
    ;   Waiting = [Literal|Others],
        callable_now(Literals, Bound0, Bound, Ordered, Tail, Others)
    ).
