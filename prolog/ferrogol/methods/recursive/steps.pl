:- module(ferrogol_steps,
          [ best_steps/4                % +Symbols, +Positives, +Most, -Steps
          ]).

/** <module> The recursive clauses that the roots of examples suggest

A _step_ is a clause `Head :- Call` that is a root of a clause that subsumes `Example :- Rest`, where Rest is
whatever is left of the example after some levels of recursion. So no two examples need be one step apart.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../../base/core', []).
:- use_module(cost, [theory_symbols/2, unexplained_variables/3]).
:- use_module(sorts, [add_symbols/3, symbols/2]).

% room(?Degree, -HeadSymbols, -CallSymbols): a step that fits an example twice in a row may be larger.
room(1, 3, 0).
room(2, 4, 0).
room(2, 2, 1).

% Of the steps that are ranked, so many are kept.
kept_steps(64).

%!  best_steps(+Symbols, +Positives, +Most, -Steps) is det.
%   Positives are of one predicate, smallest first. Of the first Most steps of each room, Steps are those that
%   save most symbols in writing Positives. Each makes its goal smaller, so it ends on any ground goal.
best_steps(Symbols, Positives, Most, Steps) :-
    reverse(Positives, Seeds),
    findall(Step,
            distinct(Step, ( room(Degree, HeadRoom, CallRoom),
                             limit(Most, distinct(Step, step(Symbols, Seeds, Degree, HeadRoom-CallRoom, Step))) )),
            All),
    findall(Cost-Step, ( member(Step, All), step_cost(Positives, Step, Cost) ), Costed),
    keysort(Costed, Ranked),
    kept_steps(Kept),
    findall(Step, limit(Kept, member(_-Step, Ranked)), Steps).

step(Symbols, Seeds, Degree, HeadRoom-CallRoom, (Head :- Call)) :-
    member(Seed, Seeds),
    compound(Seed),
    catch(ferrogol:'$descent'(Seed, Degree, Symbols, HeadRoom, CallRoom, (Head :- Call)), error(resource_error(steps), _), fail),
    once(( ( Before-After = Head-Call ; arg(Place, Head, Before), arg(Place, Call, After) ), shrinks(Before, After) )).

% A call has no variable twice, so its size falls with that of its pattern.
shrinks(Before, After) :-
    term_variables(Before, Variables),
    term_variables(Variables-After, All),
    All == Variables,
    symbols(Before, Larger),
    symbols(After, Smaller),
    Smaller < Larger.

% The description length if the step is used as long as it fits, and what is then left is written out.
% Equal arguments are written once, as a base case such as rev([], L, L) would allow.
step_cost(Positives, (Head :- Call), Cost) :-
    theory_symbols([(Head :- Call)], Own),
    unexplained_variables(Head, [learned(Call)], Open),
    foldl(add_unfolded(step(Head, Call, Open)), Positives, Own, Cost).

add_unfolded(Step, Atom, Cost0, Cost) :-
    (   copy_term(Step, step(Atom, Call, Open))
    ->  foldl(add_symbols, Open, Cost0, Cost1),
        add_unfolded(Step, Call, Cost1, Cost)
    ;   Atom =.. [_|Arguments],
        sort(Arguments, Distinct),
        foldl(add_symbols, Distinct, Cost0, Cost)
    ).
