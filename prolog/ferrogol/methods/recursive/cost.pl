:- module(ferrogol_recursive_cost,
          [ theory_symbols/2,           % +Theory, -Symbols
            description_length/5,       % +Module, +Clauses, +Examples, +Bound, -Symbols
            proof_inferences/1,         % -Most
            unexplained_variables/3     % +Head, +Steps, -Variables
          ]).

/** <module> The one cost by which `roots` and `complete` choose: the symbols needed to write the positives

They are the symbols of the program, and the constants of each example that its proof leaves open. In the proof of
`app([a], [b], [a, b])`, the clause `app([H|T], L, [H|R]) :- app(T, L, R)` leaves open only `a`. The more general
`app([H|T], L, [G|R]) :- app(T, L, R)` leaves it open twice. So a program is not made too general, even where the
negative examples would allow it.
*/

:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2, select/3]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module(library(terms), [same_functor/2]).
:- use_module('../../base/clauses', [clause_parts/3, is_directive/1]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module(sorts, [add_symbols/3]).

%!  proof_inferences(-Most) is det.
%   An example whose proof is not found in so many inferences is written out in full.
proof_inferences(100_000).

%!  theory_symbols(+Theory, -Symbols) is det.
theory_symbols(Theory, Symbols) :-
    findall(Literal,
            ( member(Clause, Theory), \+ is_directive(Clause), clause_parts(Clause, Head, Goals), member(Literal, [Head|Goals]) ),
            Literals),
    foldl(add_symbols, Literals, 0, Symbols).

%!  description_length(+Module, +Clauses, +Examples, +Bound, -Symbols) is semidet.
%   Module runs the background. Fails unless Symbols is less than Bound.
description_length(Module, Clauses, Examples, Bound, Symbols) :-
    theory_symbols(Clauses, Written),
    % The number 1 counts as s(0), so that a recursion goes down to 0 if it can.
    occurrences_of_var(1, Clauses, Ones),
    Own is Written + Ones,
    Own < Bound,
    maplist(rule(Clauses), Clauses, Rules),
    foldl(add_example(Module, Rules, Bound), Examples, Own, Symbols).

rule(Clauses, Clause, rule(Head, Steps, Open)) :-
    clause_parts(Clause, Head, Goals),
    maplist(step(Clauses), Goals, Steps),
    unexplained_variables(Head, Steps, Variables),
    ( member(learned(Call), Steps), moves_a_value(Head, Call) -> Open = [move|Variables] ; Open = Variables ).

% Such a call costs one more symbol at each use. Otherwise addition might as well swap its arguments.
moves_a_value(Head, Call) :-
    compound(Head),
    same_functor(Head, Call),
    arg(Place, Call, Argument),
    var(Argument),
    occurs_in(Head, Argument),
    arg(Place, Head, Own),
    \+ occurs_in(Own, Argument).

step(Clauses, Goal, Step) :-
    functor(Goal, Name, Arity),
    (   member(Clause, Clauses), clause_parts(Clause, Head, _), functor(Head, Name, Arity)
    ->  Step = learned(Goal)
    ;   Step = background(Goal)
    ).

%!  unexplained_variables(+Head, +Steps, -Variables) is det.
%   Each step is learned(Goal) or background(Goal). A learned goal accounts for all its variables. A background
%   goal that relates several values accounts for the last of them that is still open.
unexplained_variables(Head, Steps, Variables) :-
    partition(subsumes_term(learned(_)), Steps, Calls, Tests),
    term_variables(Head, All),
    exclude(occurs_in(Calls), All, Open),
    include(is_a_link(Head-Calls, Tests), Tests, Links),
    foldl(without_last, Links, Open, Variables).

is_a_link(Rest, Tests, Test) :-
    term_variables(Test, Variables),
    Variables = [_, _|_],
    exclude(==(Test), Tests, Others),
    forall(member(Variable, Variables), occurs_in(Rest-Others, Variable)).

without_last(Test, Open0, Open) :-
    reverse(Open0, Reversed),
    ( select(Variable, Reversed, Others), occurs_in(Test, Variable) -> reverse(Others, Open) ; Open = Open0 ).

occurs_in(Term, Variable) :- term_variables(Term, Variables), member(Other, Variables), Other == Variable, !.

add_example(Module, Rules, Bound, Example, Symbols0, Symbols) :-
    proof_inferences(Most),
    ( bounded_call(prove(learned(Example), Module, Rules, [], [], Open), Most, true) -> true ; Open = [Example] ),
    foldl(add_constants, Open, Symbols0, Symbols),
    Symbols < Bound.

% Function symbols are not counted. A base case would gain by spelling out shapes that all the examples happen to have.
add_constants(Term, Count0, Count) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(add_constants, Arguments, Count0, Count)
    ;   Count is Count0 + 1
    ).

% Callers are the goals above this one. A proof that passes through one of them again is no use.
prove(background(Goal), Module, _, _, Open, Open) :- call(Module:Goal).
prove(learned(Goal), Module, Rules, Callers, Open0, Open) :-
    \+ ( member(Caller, Callers), Caller =@= Goal ),
    (   call(Module:Goal),
        Open = Open0
    ;   member(Rule, Rules),
        copy_term(Rule, rule(Goal, Steps, Own)),
        append(Own, Open0, Open1),
        prove_all(Steps, Module, Rules, [Goal|Callers], Open1, Open)
    ).

prove_all([], _, _, _, Open, Open).
prove_all([Step|Steps], Module, Rules, Callers, Open0, Open) :-
    prove(Step, Module, Rules, Callers, Open0, Open1),
    prove_all(Steps, Module, Rules, Callers, Open1, Open).
