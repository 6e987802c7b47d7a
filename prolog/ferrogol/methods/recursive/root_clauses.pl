:- module(ferrogol_root_clauses,
          [ root_clauses/4              % +Symbols, +Positives, +Most, -Clauses
          ]).

/** <module> The recursive clauses that single examples suggest

A _root clause_ is a clause `Head :- Call` of which some power subsumes `Example :- Rest`, where Rest is whatever is
left of the example after that many levels of recursion. The example `even(s(s(s(s(0)))))` has the root clause
`even(s(s(X))) :- even(X)`, whose square leaves `even(0)`. So no two examples need be one resolution step apart.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../../base/clauses', [new_variables/3]).
:- use_module('../../base/core', []).
:- use_module(cost, [add_symbols/3, symbol_count/2, theory_symbols/2]).

% clause_shape(?Power, -HeadSymbols, -CallSymbols): the most function symbols and constants in the head and in the
% call. A clause that applies to an example twice in a row is less likely to fit by chance, so it may be larger.
clause_shape(1, 3, 0).
clause_shape(2, 4, 0).
clause_shape(2, 2, 1).

max_root_clauses(64).

%!  root_clauses(+Symbols, +Positives, +Most, -Clauses) is det.
%   Up to Most root clauses of each shape are made from the Symbols of infer_types/4. Clauses are those that compress
%   Positives best. Positives must have the smallest first. Each clause makes its goal, or one argument of it, smaller.
root_clauses(Symbols, Positives, Most, Clauses) :-
    reverse(Positives, Seeds),
    findall(Cost-Clause,
            ( distinct(Clause,
                       ( clause_shape(Power, HeadSymbols, CallSymbols),
                         limit(Most, distinct(Clause, root_clause(Symbols, Seeds, Power, HeadSymbols, CallSymbols, Clause))) )),
              clause_cost(Positives, Clause, Cost) ),
            Costed),
    keysort(Costed, Ranked),
    max_root_clauses(Kept),
    findall(Clause, limit(Kept, member(_-Clause, Ranked)), Clauses).

root_clause(Symbols, Seeds, Power, HeadSymbols, CallSymbols, (Head :- Call)) :-
    member(Seed, Seeds),
    compound(Seed),
    catch(ferrogol:'$descent'(Seed, Power, Symbols, HeadSymbols, CallSymbols, (Head :- Call)),
          error(resource_error(steps), _), fail),
    once(( ( Before-After = Head-Call ; arg(Place, Head, Before), arg(Place, Call, After) ), shrinks(Before, After) )).

% A call has no variable twice, so if After has fewer symbols than Before, then so has each of its instances.
shrinks(Before, After) :-
    new_variables(After, Before, []),
    symbol_count(Before, Larger),
    symbol_count(After, Smaller),
    Smaller < Larger.

% The symbols needed to write the clause and Positives, if the clause is applied to each for as long as it fits.
% The goal that remains is written out, with equal arguments only once, as a base case such as rev([], L, L) allows.
clause_cost(Positives, (Head :- Call), Cost) :-
    theory_symbols([(Head :- Call)], ClauseCost),
    new_variables(Head, Call, Unexplained),
    foldl(add_example(rule(Head, Call, Unexplained)), Positives, ClauseCost, Cost).

add_example(Rule, Goal, Cost0, Cost) :-
    (   copy_term(Rule, rule(Goal, Call, Unexplained))
    ->  foldl(add_symbols, Unexplained, Cost0, Cost1),
        add_example(Rule, Call, Cost1, Cost)
    ;   Goal =.. [_|Arguments],
        sort(Arguments, Distinct),
        foldl(add_symbols, Distinct, Cost0, Cost)
    ).
