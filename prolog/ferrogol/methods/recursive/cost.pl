:- module(ferrogol_recursive_cost,
          [ symbol_count/2,             % +Term, -Count
            add_symbols/3,              % +Term, +Count0, -Count
            theory_symbols/2,           % +Theory, -Count
            description_length/5,       % +Module, +Clauses, +Examples, +Bound, -Length
            max_proof_inferences/1      % -Inferences
          ]).

/** <module> The description length by which the methods `roots` and `complete` choose between programs

It is the number of symbols in the program, plus the constants that must be written down to get the positive
examples back from it. Those are the values of the _unexplained_ variables in each example's proof: the variables
of a clause's head that its body does not determine.

In the proof of `app([a], [b], [a, b])`, the clause `app([H|T], L, [H|R]) :- app(T, L, R)` leaves `H` unexplained,
so `a` is written once. The more general `app([H|T], L, [G|R]) :- app(T, L, R)` leaves `H` and `G` unexplained, so
`a` is written twice. The first clause is therefore preferred, even if no negative example rules out the second.
*/

:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2, select/3]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module(library(terms), [same_functor/2]).
:- use_module('../../base/clauses', [clause_parts/3, has_variable/2, is_directive/1, new_variables/3]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).

%!  max_proof_inferences(-Inferences) is det.
%   An example counts as unproved if its proof takes longer than this.
max_proof_inferences(100_000).

%!  symbol_count(+Term, -Count) is det.
%!  add_symbols(+Term, +Count0, -Count) is det.
%   Counts the occurrences of function symbols, constants and variables in Term.
symbol_count(Term, Count) :- add_symbols(Term, 0, Count).

add_symbols(Term, Count0, Count) :-
    Count1 is Count0 + 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(add_symbols, Arguments, Count1, Count)
    ;   Count = Count1
    ).

%!  theory_symbols(+Theory, -Count) is det.
%   Count is the number of symbols in the literals of Theory.
theory_symbols(Theory, Count) :-
    findall(Literal,
            ( member(Clause, Theory), \+ is_directive(Clause), clause_parts(Clause, Head, Goals), member(Literal, [Head|Goals]) ),
            Literals),
    foldl(add_symbols, Literals, 0, Count).

%!  description_length(+Module, +Clauses, +Examples, +Bound, -Length) is semidet.
%   The background runs in Module. Fails unless Length is less than Bound.
description_length(Module, Clauses, Examples, Bound, Length) :-
    theory_symbols(Clauses, Symbols),
    % The number 1 counts as much as s(0), so that a base case for 0 is preferred to one for 1.
    occurrences_of_var(1, Clauses, Ones),
    ProgramLength is Symbols + Ones,
    ProgramLength < Bound,
    maplist(costed_rule(Clauses), Clauses, Rules),
    foldl(add_example(Module, Rules, Bound), Examples, ProgramLength, Length).

% Each of Goals is `learned(Goal)` or `background(Goal)`. Written has the terms that each use of the clause costs.
costed_rule(Clauses, Clause, rule(Head, Goals, Written)) :-
    clause_parts(Clause, Head, Body),
    maplist(tagged_goal(Clauses), Body, Goals),
    unexplained_variables(Head, Goals, Variables),
    ( member(learned(Call), Goals), moves_a_variable(Head, Call) -> Written = [move|Variables] ; Written = Variables ).

tagged_goal(Clauses, Goal, Tagged) :-
    (   member(Clause, Clauses), clause_parts(Clause, Head, _), same_functor(Head, Goal)
    ->  Tagged = learned(Goal)
    ;   Tagged = background(Goal)
    ).

% The recursive Call has a variable of Head in another argument than Head has. That costs one more constant at each
% use. Otherwise `plus(s(X), Y, s(Z)) :- plus(Y, X, Z)` would be as good as the usual clause.
moves_a_variable(Head, Call) :-
    compound(Head),
    same_functor(Head, Call),
    arg(Place, Call, Variable),
    has_variable(Head, Variable),
    arg(Place, Head, Argument),
    \+ has_variable(Argument, Variable).

% A learned goal explains all its variables. A background goal that relates several variables of the other literals
% explains one: the last in the head that is still unexplained.
unexplained_variables(Head, Goals, Variables) :-
    partition(subsumes_term(learned(_)), Goals, Learned, Background),
    new_variables(Head, Learned, Unexplained),
    include(relates_variables(Head-Learned, Background), Background, Relations),
    foldl(explain_last_variable, Relations, Unexplained, Variables).

relates_variables(Literals, Background, Goal) :-
    term_variables(Goal, [_, _|_]),
    exclude(==(Goal), Background, Others),
    new_variables(Goal, Literals-Others, []).

explain_last_variable(Goal, Variables0, Variables) :-
    reverse(Variables0, Reversed),
    ( select(Variable, Reversed, Others), has_variable(Goal, Variable) -> reverse(Others, Variables) ; Variables = Variables0 ).

% An example that is not proved is written out in full.
add_example(Module, Rules, Bound, Example, Length0, Length) :-
    max_proof_inferences(Most),
    ( bounded_call(prove(Module, Rules, [], learned(Example), [], Written), Most, true) -> true ; Written = [Example] ),
    foldl(add_constants, Written, Length0, Length),
    Length < Bound.

% Function symbols are not counted. Otherwise a base case would gain by spelling out a structure that all the
% examples have by chance.
add_constants(Term, Count0, Count) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(add_constants, Arguments, Count0, Count)
    ;   Count is Count0 + 1
    ).

% Proves a goal, and collects the terms that its proof costs. A goal that is a variant of one of its Ancestors fails,
% which stops simple loops. The background may have clauses for a learned predicate too.
prove(Module, _, _, background(Goal), Written, Written) :- call(Module:Goal).
prove(Module, Rules, Ancestors, learned(Goal), Written0, Written) :-
    \+ ( member(Ancestor, Ancestors), Ancestor =@= Goal ),
    (   call(Module:Goal),
        Written = Written0
    ;   member(Rule, Rules),
        copy_term(Rule, rule(Goal, Goals, Terms)),
        append(Terms, Written0, Written1),
        foldl(prove(Module, Rules, [Goal|Ancestors]), Goals, Written1, Written)
    ).
