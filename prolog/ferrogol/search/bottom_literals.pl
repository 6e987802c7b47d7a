:- module(ferrogol_bottom_literals,
          [ numbered_literals/6,        % +HeadMode, +BodyModes, +Head, +Goals, -HeadSets, -Literals
            can_follow/2,               % +Bound, +Literal
            callable_order/3            % +Bound, +Literals, -Ordered
          ]).

/** <module> A bottom clause's literals, with the variables that each needs and binds

A set of variables is an integer with a bit for each. A literal is `literal(Number, Goal, Inputs, Variables)`. Variables is
the set of all Goal's variables. Inputs is a list with the set of its inputs under each mode that it fits, and Goal may be
called once any of those sets is bound.

In `p(A) :- q(A, B)`, A is the set 0b01 and B is 0b10. With the mode `q(+t, -t)`, the body is `literal(0, q(A, B), [0b01], 0b11)`.
*/

:- use_module(library(apply), [foldl/4, foldl/6, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(mode_language, [fitting_places/3, mode_places/3, values_at/3]).

%!  numbered_literals(+HeadMode, +BodyModes, +Head, +Goals, -HeadSets, -Literals) is det.
%   HeadSets is the pair of sets `Inputs-Outputs` of the head's variables. The literals are numbered from 0.
numbered_literals(HeadMode, BodyModes, Head, Goals, HeadInputs-HeadOutputs, Literals) :-
    copy_term(Head-Goals, Copy),
    term_variables(Copy, Variables),
    foldl(mark_variable, Variables, 0, _),
    Copy = MarkedHead-Marked,
    once(mode_places(HeadMode, MarkedHead, Places)),
    input_set(Places, HeadInputs),
    variable_set(MarkedHead, Own),
    HeadOutputs is Own /\ \HeadInputs,
    foldl(numbered_literal(BodyModes, HeadOutputs), Goals, Marked, Literals, 0, _).

% Each variable of a copy of the clause carries the number of its bit as an attribute.
mark_variable(Variable, Bit, Next) :-
    put_attr(Variable, ferrogol_bottom_literals, Bit),
    Next is Bit + 1.

:- public attr_unify_hook/2.

% A mode's template may be matched with a marked literal.
attr_unify_hook(_, _).

variable_set(Term, Set) :-
    term_variables(Term, Variables),
    foldl(add_variable, Variables, 0, Set).

add_variable(Variable, Set0, Set) :-
    get_attr(Variable, ferrogol_bottom_literals, Bit),
    Set is Set0 \/ 1 << Bit.

input_set(Places, Set) :-
    values_at(+, Places, Inputs),
    variable_set(Inputs, Set).

% The equations of `splitvars` fit no mode. They can bind only an output of the head.
numbered_literal(Modes, HeadOutputs, Goal, Marked, literal(Number, Goal, Inputs, Variables), Number, Next) :-
    Next is Number + 1,
    variable_set(Marked, Variables),
    findall(Set, ( fitting_places(Modes, Marked, Places), maplist(is_in_place, Places), input_set(Places, Set) ), Sets),
    ( Sets == [] -> Others is Variables /\ \HeadOutputs, Inputs = [Others] ; sort(Sets, Inputs) ).

is_in_place(Place-Value) :- ( Place = #(_) -> ground(Value) ; var(Value) ).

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
