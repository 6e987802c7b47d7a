:- module(ferrogol_subsets,
          [ open_bottom/3,              % +Evaluator, +Seed, -Bottom
            steps_clause/3,             % +Bottom, +Steps, -Clause
            longer_steps/6,             % +Evaluator, +Bottom, +Which, +Parent, -Steps, -Clause
            possible_literals/4,        % +Bottom, +Which, +Steps, -Numbers
            add_step/6,                 % +Evaluator, +Bottom, +Parent, +Number, -Steps, -Clause
            shorter_steps/3             % +Bottom, +Steps0, -Steps
          ]).

/** <module> The clauses above a bottom clause, made by Prolog

Lazy literals and local search need this. Other searches leave it to the engine, as in lattice.pl.

A clause is a list of _steps_, `Number-Constants`, one for each literal that it takes from the bottom clause.
Constants are those that a lazy literal was given, and otherwise `[]`. Making a clause binds the constants in
the bottom clause itself, so callers copy the clause and backtrack.

The bottom clause is kept as `bottom(Head, HeadInputs, Literals, Entries)`. Literals are those that a step may take, in the
form of bottom_literals.pl. Entries is a compound with an argument `Literal-Lazy` for every literal, by number. Lazy is
`none`, or what lazy_literal/4 gives.
*/

:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module(bottom_edits, [edited_bottom/5]).
:- use_module(bottom_literals, [can_follow/2]).
:- use_module(evaluator, [is_in_language/3]).
:- use_module(lazy, [evaluate_lazily/5, lazy_literal/4]).
:- autoload(library(pairs), [pairs_values/2]).

%!  open_bottom(+Evaluator, +Seed, -Bottom) is det.
open_bottom(Evaluator, Seed, bottom(Head, HeadInputs, Literals, Entries)) :-
    evaluator{task: Task, body_modes: Modes} :< Evaluator,
    edited_bottom(Task, Seed, Head, HeadInputs, All),
    foldl(entry(Task, Modes), All, List, 0, _),
    compound_name_arguments(Entries, entries, List),
    % Lazy literals that differ only in the seed's constants would give the same clauses.
    maplist(keyed_without_constants, List, Keyed),
    sort(1, @<, Keyed, Distinct),
    pairs_values(Distinct, Unordered),
    sort(1, @<, Unordered, Literals).

entry(Task, Modes, literal(_, Goal, Inputs, Variables), literal(Number, Goal, Inputs, Variables)-Lazy, Number, Next) :-
    Next is Number + 1,
    ( lazy_literal(Task, Modes, Goal, Lazy) -> true ; Lazy = none ).

keyed_without_constants(Literal-Lazy, Key-Literal) :-
    Literal = literal(Number, Goal, _, _),
    (   Lazy = lazy(Open, _, _)
    ->  term_variables(Goal, Variables),
        copy_term(Variables-Open, Numbered),
        numbervars(Numbered, 0, _),
        Key = lazy(Numbered, Variables)
    ;   Key = Number
    ).

numbered_entry(bottom(_, _, _, Entries), Number, Entry) :-
    Position is Number + 1,
    arg(Position, Entries, Entry).

%!  steps_clause(+Bottom, +Steps, -Clause) is det.
steps_clause(Bottom, Steps, Clause) :-
    arg(1, Bottom, Head),
    maplist(step_goal(Bottom), Steps, Goals),
    parts_clause(Head, Goals, Clause).

step_goal(Bottom, Number-Constants, Goal) :-
    numbered_entry(Bottom, Number, Literal-Lazy),
    ( Lazy == none -> arg(2, Literal, Goal) ; Lazy = lazy(Goal, Constants, _) ).

%!  possible_literals(+Bottom, +Which, +Steps, -Numbers) is det.
%   Numbers are those of the literals that may follow Steps. Which is `any` or `later`. With `later`, a literal must come
%   after the last step in the bottom clause, or need a variable that that step binds. This keeps a search from reaching
%   the same literals in several orders.
possible_literals(Bottom, Which, Steps, Numbers) :-
    Bottom = bottom(_, HeadInputs, Literals, _),
    foldl(bind_step(Bottom), Steps, last(-1, HeadInputs, HeadInputs), last(Last, Before, Bound)),
    findall(Number,
            ( member(Literal, Literals),
              can_follow(Bound, Literal),
              arg(1, Literal, Number),
              ( ( Which == any ; Number > Last ) -> true ; \+ can_follow(Before, Literal) ),
              \+ memberchk(Number-_, Steps) ),
            Numbers).

bind_step(Bottom, Number-_, last(_, _, Before), last(Number, Before, Bound)) :-
    numbered_entry(Bottom, Number, literal(_, _, _, Variables)-_),
    Bound is Before \/ Variables.

%!  longer_steps(+Evaluator, +Bottom, +Which, +Parent, -Steps, -Clause) is nondet.
%!  add_step(+Evaluator, +Bottom, +Parent, +Number, -Steps, -Clause) is nondet.
%   Clause adds each possible literal, or the one with this Number, to the clause of the node Parent.
longer_steps(Evaluator, Bottom, Which, Parent, Steps, Clause) :-
    Parent = node(_, _, _, _, made(_, Steps0, _)),
    possible_literals(Bottom, Which, Steps0, Numbers),
    member(Number, Numbers),
    add_step(Evaluator, Bottom, Parent, Number, Steps, Clause).

add_step(Evaluator, Bottom, node(_, _, _, _, made(_, Steps0, Cover)), Number, Steps, Clause) :-
    arg(1, Bottom, Head),
    maplist(step_goal(Bottom), Steps0, Before),
    numbered_entry(Bottom, Number, Literal-Lazy),
    (   Lazy = lazy(Goal, Constants, _)
    ->  evaluate_lazily(Evaluator, Cover, Head, Before, Lazy)
    ;   arg(2, Literal, Goal),
        Constants = []
    ),
    append(Before, [Goal], Goals),
    get_dict(task, Evaluator, Task),
    is_in_language(Task, Head, Goals),
    append(Steps0, [Number-Constants], Steps),
    parts_clause(Head, Goals, Clause).

%!  shorter_steps(+Bottom, +Steps0, -Steps) is nondet.
%   Steps lacks one literal whose outputs the others do not need.
shorter_steps(Bottom, Steps0, Steps) :-
    select(_, Steps0, Steps),
    arg(2, Bottom, HeadInputs),
    foldl(callable_step(Bottom), Steps, HeadInputs, _).

callable_step(Bottom, Number-_, Before, Bound) :-
    numbered_entry(Bottom, Number, Literal-_),
    can_follow(Before, Literal),
    arg(4, Literal, Variables),
    Bound is Before \/ Variables.
