:- module(ferrogol_progol_constants,
          [ define_comparisons/1,               % +Module
            define_constraint_solvers/1         % +Module
          ]).

/** <module> CProgol's two ways of finding the constant for a `#` place

In a mode such as `+size =< #size`, the comparison itself proposes values for the constant. And a predicate that
constraint/1 declares computes its constants from the examples. Both are done by adding clauses to the background.
*/

:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [last/2, member/2, nextto/3, reverse/2]).
:- use_module(library(pairs), [pairs_keys_values/3, pairs_values/2]).
:- use_module('../../problem/modes', [mode_argument/4, mode_template/3]).
:- use_module('../../problem/record', [recorded_in/3]).
:- use_module('../predicates', [add_clause/3]).

%!  define_comparisons(+Module) is det.
%
%   Gives Module its own version of each comparison that a mode uses with a constant. When the constant is unbound,
%   it takes the values of the other side's type. The extreme value comes first, and then the values that
%   stand before the widest gaps, since that is where a range of positive examples is likely to end.

define_comparisons(Module) :-
    findall(Name-Type,
            ( recorded_in(Module, mode(modeb(_, Atom)), _),
              comparison(Name, _, _),
              ( Atom =.. [Name, +Type, #(_)] ; Atom =.. [Name, #(_), +Type] ),
              functor(Head, Name, 2),
              \+ Module:'$defined'(Head, _) ),
            Found),
    sort(Found, Pairs),
    forall(member(Name-Type, Pairs), add_bounds(Name, Type, Module)),
    forall(( comparison(Name, _, _), memberchk(Name-_, Pairs) ), add_comparison(Name, Module)).

% comparison(Name, the side of the greater number, whether equal numbers pass)
comparison(=<, right, true).
comparison(<,  right, false).
comparison(>=, left,  true).
comparison(>,  left,  false).

add_comparison(Name, Module) :-
    Head =.. [Name, Left, Right],
    dynamic(Module:'$bound'/5),
    add_clause((Head :- (   var(Right), number(Left) -> '$bound'(Name, right, Least, Most, Right), Value = Left
                        ;   var(Left), number(Right) -> '$bound'(Name, left, Least, Most, Left), Value = Right
                        ;   number(Left), number(Right), Value = 0, Least = 0, Most = 0
                        ),
                        system:(Least =< Value), system:(Value =< Most), system:Head),
               Module, unknown).

% Adds facts '$bound'(Name, Side, Least, Most, Bound). Each means that a value from Least to Most may be compared by Name
% with Bound, which stands on that Side. Least and Most keep one type's bounds from being tried on another's values.
add_bounds(Name, Type, Module) :-
    findall(Value, ( value_of_type(Module, Type, Value), number(Value) ), Found),
    sort(Found, Rising),
    reverse(Rising, Falling),
    comparison(Name, Greater, Inclusive),
    forall(( Rising = [Least|_],
             Falling = [Most|_],
             member(Side, [left, right]),
             ( Side == Greater -> Values = Rising, Step = 1 ; Values = Falling, Step = -1 ),
             bounds(Values, Step, Inclusive, Bounds),
             member(Bound, Bounds) ),
           assertz(Module:'$bound'(Name, Side, Least, Most, Bound))).

bounds(Values, Step, Inclusive, [Outermost|Inner]) :-
    last(Values, Extreme),
    (   Inclusive == true -> Outermost = Extreme ; Outermost is Extreme + Step ),
    findall(Gap-Bound,
            ( nextto(Value, Next, Values),
              Gap is abs(Next - Value),
              ( Inclusive == true -> Bound = Value ; Bound = Next ) ),
            Gaps),
    sort(1, @>=, Gaps, Widest),
    pairs_values(Widest, Inner).

% The values in the positive examples, and those that the background's facts give as outputs.
value_of_type(Module, Type, Value) :-
    recorded_in(Module, mode(Mode), _),
    Mode =.. [Kind, _, Atom],
    ( Place = -Type ; Kind == modeh, Place = +Type ),
    mode_argument(Atom, Template, Place, Value),
    (   Kind == modeh
    ->  recorded_in(Module, positive(Template), _)
    ;   Module:'$defined'(Template, _),
        clause(Module:Template, true)
    ).

%!  define_constraint_solvers(+Module) is det.
%
%   A predicate that constraint/1 declares is evaluated lazily. For each of its modes, this adds a first clause that
%   takes the calls whose constants are still unbound, and passes them on in the form that CProgol uses.

define_constraint_solvers(Module) :-
    forall(( recorded_in(Module, constraint(Name/Arity), _),
             functor(Atom, Name, Arity),
             Module:'$defined'(Atom, _),
             recorded_in(Module, mode(modeb(_, Atom)), _) ),
           add_solver(Atom, Module)).

add_solver(Atom, Module) :-
    mode_template(Atom, Head, Places),
    term_variables(Head, Values),
    pairs_keys_values(Pairs, Places, Values),
    values_at(+(_), Pairs, Inputs),
    values_at(#(_), Pairs, Constants),
    copy_term(Head-Inputs-Constants, Call-Lists-Constants),
    asserta(Module:(Head :- \+ ground(Constants), \+ solving, !,
                            ferrogol_progol_constants:solve(Inputs, Lists, Constants, Module:Call))).

values_at(Place, Pairs, Values) :- include(subsumes_term(Place-_), Pairs, Kept), pairs_values(Kept, Values).

:- public solve/4.

% The search passes [Positives, Negatives] in each input. A call with single values comes from saturation, where
% the literal only has to enter the bottom clause.
solve(Inputs, Lists, Constants, Call) :-
    (   maplist(as_substitutions, Inputs, Lists)
    ->  b_setval(ferrogol_solving, true),
        call(Call),
        b_setval(ferrogol_solving, false)
    ;   term_variables(Constants, Open),
        maplist(=(unsolved), Open)
    ).

% CProgol's solvers expect each value in a list of its own.
as_substitutions([Positives, Negatives], [PositiveLists, NegativeLists]) :-
    maplist(singleton, Positives, PositiveLists),
    maplist(singleton, Negatives, NegativeLists).

singleton(Value, [Value]).
