:- module(ferrogol_theory_dataflow,
          [ alternative/2,              % +Steps, -Conjunction
            step_flows/4,               % +Head, +Conjunction, +Inputs, -Flows
            unbound_needs/3,            % +Needs, +Bound, -Variables
            max_alternatives/1,         % -Count
            infer_inputs/3,             % +Rules, +Recursive, -Inputs
            predicate_inputs/3,         % +Inputs, +Goal, -Positions
            arguments_at/3              % +Positions, +Goal, -Arguments
          ]).

/** <module> Infers which arguments must be bound for Prolog to run a goal

Built-in predicates have known inputs. Those of the theory's predicates are inferred from their clauses, read
from left to right. In `sum([H|T], S) :- sum(T, R), S is R + H`, nothing binds `H` before `is/2` needs it, so
the first argument of sum/2 is an input.
*/

:- use_module('../../base/clauses', [has_variable/2, indicator/2, new_variables/3]).
:- use_module(steps, [has_cut/1]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, last/2, member/2, numlist/3, select/3]).
:- use_module(library(ordsets), [ord_add_element/3, ord_memberchk/2, ord_union/3]).
:- use_module(library(solution_sequences), [limit/2]).

%!  max_alternatives(-Count) is det.
%   The most conjunctions into which one clause's disjunctions are multiplied out.
max_alternatives(256).

%!  alternative(+Steps, -Conjunction) is nondet.
%   Conjunction is Steps with one branch of each disjunction, and with its unifications made.
alternative(Steps, Conjunction) :- alternative(Steps, Conjunction, []).

alternative([]) --> [].
alternative([Step|Steps]) -->
    (   { Step = or(One, Other) } -> ( alternative(One) ; alternative(Other) )
    ;   { Step = unify(X, Y) } -> { unify_with_occurs_check(X, Y) }
    ;   [Step]
    ),
    alternative(Steps).

%!  step_flows(+Head, +Conjunction, +Inputs, -Flows) is det.
%   Flows has a term flow(Step, Needs, Variables) for each step. The step can run once any one of the terms in the list
%   Needs is ground, and it then binds Variables. So `succ(X, Y)` has the Needs `[X, Y]`, and `X < Y` has `[X < Y]`.
%   Variables that are local to a negation, a condition or a predicate such as findall/3 are in neither.
step_flows(Head, Conjunction, Inputs, Flows) :- step_flows(Conjunction, [Head], Inputs, Flows, []).

step_flows([], _, _) --> [].
step_flows([Step|Steps], Earlier, Inputs) -->
    { step_needs(Step, Inputs, Needs0),
      visible_part(Step, Visible),
      (   has_local_variables(Step)
      ->  maplist(visible_part, Steps, Later),
          Outside = Earlier-Later,
          maplist(shared_variables(Outside), Needs0, Needs),
          ( Step = builtin(_, _, _) -> Nonlocal = Visible-Outside ; Nonlocal = Outside ),
          shared_variables(Nonlocal, Step, Variables)
      ;   Needs = Needs0,
          term_variables(Step, Variables)
      ) },
    [flow(Step, Needs, Variables)],
    step_flows(Steps, [Visible|Earlier], Inputs).

has_local_variables(if(_, _, _, _)).
has_local_variables(builtin(Goal, _, Inner)) :- ( Inner = [_|_] -> true ; goal_result(Goal, _) -> true ).

% The part of a step whose variables it may bind for other steps. Of findall/3, that is only the list.
visible_part(builtin(Goal, _, Inner), Result) :-
    (   goal_result(Goal, Result) -> true
    ;   ( Inner == [] ; functor(Goal, Name, _), memberchk(Name, [call, once, ignore, catch, phrase]) ) -> Result = Goal
    ;   functor(Goal, _, Arity), arg(Arity, Goal, Result)
    ),
    !.
visible_part(Step, Step).

goal_result(\+ _, []).
goal_result(forall(_, _), []).
goal_result(findall(_, _, List), List).
goal_result(bagof(_, _, List), List).
goal_result(setof(_, _, List), List).
goal_result(aggregate_all(_, _, Result), Result).

shared_variables(Outside, Term, Shared) :-
    new_variables(Term, Outside, Local),
    new_variables(Term, Local, Shared).

%!  unbound_needs(+Needs, +Bound, -Variables) is det.
%   Variables is empty if the step can run when the variables of the term Bound are ground. Otherwise it has the
%   variables of the first of Needs that are not in Bound.
unbound_needs(Needs, Bound, Variables) :-
    (   member(Need, Needs), new_variables(Need, Bound, [])
    ->  Variables = []
    ;   Needs = [First|_],
        new_variables(First, Bound, Variables)
    ).

step_needs(cut, _, [[]]).
step_needs(unify(_, _), _, [[]]).
step_needs(atom(Goal), Inputs, [Arguments]) :-
    predicate_inputs(Inputs, Goal, Positions),
    arguments_at(Positions, Goal, Arguments).
step_needs(or(One, Other), Inputs, [Left-Right]) :-
    branch_needs(One, Inputs, [], Left),
    branch_needs(Other, Inputs, [], Right).
step_needs(if(_, If, Yes, No), Inputs, [If-Then-Else]) :-
    branch_needs(Yes, Inputs, If, Then),
    branch_needs(No, Inputs, [], Else).
step_needs(builtin(Goal, _, _), _, Needs) :-
    (   builtin_needs(Goal, Known) -> Needs = Known
    ;   Goal =.. [_, First, Second|Others], append(Leading, [_], [First, Second|Others]) -> Needs = [Leading]
    ;   Needs = [Goal]
    ).

branch_needs([], _, _, []).
branch_needs([Step|Steps], Inputs, Bound, [Variables|Later]) :-
    step_needs(Step, Inputs, Needs),
    unbound_needs(Needs, Bound, Variables),
    branch_needs(Steps, Inputs, Step-Bound, Later).

% A built-in predicate that is not listed here is taken to need all its arguments but the last.
builtin_needs(_ is Expression, [Expression]).
builtin_needs(Goal, [Goal]) :-
    functor(Goal, Name, 2),
    memberchk(Name, [ \=, ==, \==, <, >, =<, >=, =:=, =\=, @<, @>, @=<, @>=, =@=, \=@=, dif, forall, maplist, must_be,
                      is_of_type, subset, subsumes_term, ord_memberchk, ord_subset, ord_disjoint ]).
builtin_needs(Goal, [X, Y]) :-
    Goal =.. [Name, X, Y],
    memberchk(Name, [succ, =.., atom_codes, atom_chars, char_code, atom_number, number_codes, name, permutation, reverse]).
builtin_needs(member(_, List), [List]).
builtin_needs(memberchk(Item, List), [Item-List]).
builtin_needs(max_member(_, List), [List]).
builtin_needs(min_member(_, List), [List]).
builtin_needs(nextto(_, _, List), [List]).
builtin_needs(nth0(_, List, _), [List]).
builtin_needs(nth1(_, List, _), [List]).
builtin_needs(arg(_, Term, _), [Term]).
builtin_needs(compare(_, X, Y), [X-Y]).
builtin_needs(select(Item, List, Rest), [List, Item-Rest]).
builtin_needs(functor(Term, _, _), [Term]).
builtin_needs(sub_atom(Atom, _, _, _, _), [Atom]).
builtin_needs(pairs_keys_values(Pairs, Keys, Values), [Pairs, Keys-Values]).
builtin_needs(append(X, Y, Z), [X-Y, Z]).
builtin_needs(atom_concat(X, Y, Z), [X-Y, Z]).
builtin_needs(plus(X, Y, Z), [X-Y, X-Z, Y-Z]).

%!  arguments_at(+Positions, +Goal, -Arguments) is det.
arguments_at([], _, []).
arguments_at([Position|Positions], Goal, [Argument|Arguments]) :-
    arg(Position, Goal, Argument),
    arguments_at(Positions, Goal, Arguments).

%!  predicate_inputs(+Inputs, +Goal, -Positions) is det.
%   Positions are the inputs of Goal's predicate, according to the result of infer_inputs/3.
predicate_inputs(Inputs, Goal, Positions) :-
    indicator(Goal, Indicator),
    ( get_assoc(Indicator, Inputs, Known) -> Positions = Known ; Positions = [] ).

%!  infer_inputs(+Rules, +Recursive, -Inputs) is det.
%   Inputs maps predicates to the ordered sets of their input positions. Recursive is an ordered set of
%   the recursive predicates. The result is only an estimate: a call that does not run is tried again with all
%   its arguments bound.
infer_inputs(Rules, Recursive, Inputs) :-
    empty_assoc(None),
    grow_inputs(Rules, Recursive, None, Inputs).

grow_inputs(Rules, Recursive, Inputs0, Inputs) :-
    foldl(rule_inputs(Rules, Recursive), Rules, Inputs0, Inputs1),
    ( Inputs1 == Inputs0 -> Inputs = Inputs0 ; grow_inputs(Rules, Recursive, Inputs1, Inputs) ).

rule_inputs(Rules, Recursive, rule(Head, Steps, _), Inputs0, Inputs) :-
    predicate_inputs(Inputs0, Head, Known),
    findall(Positions,
            ( max_alternatives(Most),
              limit(Most, alternative(Steps, Conjunction)),
              conjunction_inputs(Head, Conjunction, Rules, Recursive, Inputs0, Known, Positions) ),
            Sets),
    foldl(ord_union, Sets, Known, Needed),
    ( has_cut(Steps) -> leading_positions(Head, Needed, All) ; All = Needed ),
    indicator(Head, Indicator),
    ( All == Known -> Inputs = Inputs0 ; put_assoc(Indicator, Inputs0, All, Inputs) ).

% A cut discards answers, so it must not run on unbound inputs. By convention these precede the outputs.
leading_positions(Head, Needed, Positions) :-
    (   last(Needed, Last) -> numlist(1, Last, Positions)
    ;   compound(Head), arg(1, Head, _) -> Positions = [1]
    ;   Positions = []
    ).

% Beside those Known, an argument is an input if the recursion takes it apart, if a goal needs its variable, if a cut
% commits to a test of it, or if it has a variable that the body does not bind.
conjunction_inputs(Head, Conjunction, Rules, Recursive, Inputs, Known, Positions) :-
    (   \+ ( member(Input, Known), arg(Input, Head, Term), compound(Term) ),
        recurses_on_structure(Head, Conjunction, Recursive, Position)
    ->  ord_add_element(Known, Position, Start)
    ;   Start = Known
    ),
    step_flows(Head, Conjunction, Inputs, Flows),
    foldl(flow_inputs(Head), Flows, Start-[], Needed-Bound),
    tested_before_cut(Head, Conjunction, Rules, Inputs, Tested),
    foldl(add_position(Head), Tested, Needed, Committed),
    % A variable that occurs in only one argument goes first, because that argument may bind the other variables too.
    new_variables(Head, Bound, Unbound),
    include(has_one_position(Head), Unbound, Single),
    append(Single, Unbound, Ordered),
    foldl(add_position(Head), Ordered, Committed, Positions).

% Position is the first argument of Head that is a compound term of which a recursive call gets a part.
recurses_on_structure(Head, Conjunction, Recursive, Position) :-
    compound(Head),
    indicator(Head, Own),
    ord_memberchk(Own, Recursive),
    arg(Position, Head, Term),
    compound(Term),
    member(atom(Call), Conjunction),
    indicator(Call, Indicator),
    ord_memberchk(Indicator, Recursive),
    shared_variables(Call, Term, [_|_]),
    !.

flow_inputs(Head, flow(_, Needs, Variables), Positions0-Bound, Positions-(Variables-Bound)) :-
    arguments_at(Positions0, Head, Given),
    unbound_needs(Needs, Given-Bound, Missing),
    foldl(add_position(Head), Missing, Positions0, Positions).

% In `near(X, Y) :- edge(X, Y), !`, an unbound Y would lose answers. But where another clause gives that
% argument a default value, as `kind(_, other)` does, it is an output.
tested_before_cut(Head, Conjunction, Rules, Inputs, Tested) :-
    (   append(Before, [cut|_], Conjunction)
    ->  include(is_relation(Inputs), Before, Relations),
        shared_variables(Relations, Head, Variables),
        include(has_no_default(Head, Rules), Variables, Tested)
    ;   Tested = []
    ).

is_relation(Inputs, atom(Goal)) :- predicate_inputs(Inputs, Goal, []).

has_no_default(Head, Rules, Variable) :-
    indicator(Head, Indicator),
    \+ ( arg(Position, Head, Argument), Argument == Variable,
         member(rule(Other, _, _), Rules), indicator(Other, Indicator),
         arg(Position, Other, Default), nonvar(Default) ).

has_one_position(Head, Variable) :-
    Head =.. [_|Arguments],
    select(Argument, Arguments, Others),
    has_variable(Argument, Variable),
    !,
    \+ has_variable(Others, Variable).

% Makes the first argument that has Variable an input, unless an input has it already.
add_position(Head, Variable, Positions0, Positions) :-
    (   \+ ( member(Input, Positions0), arg(Input, Head, Given), has_variable(Given, Variable) ),
        compound(Head),
        arg(Position, Head, Argument),
        has_variable(Argument, Variable)
    ->  ord_add_element(Positions0, Position, Positions)
    ;   Positions = Positions0
    ).
