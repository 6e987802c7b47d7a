:- module(ferrogol_programs,
          [ sized_examples/2,           % +Task, -Examples
            with_variables/2,           % +Clauses0, -Clauses
            shortest_program/4          % +Task, +Before, +Examples, -Theory
          ]).

/** <module> Runs the search of method(smallest) in languages made from the examples, and chooses by one cost

The languages of languages.pl take turns. In each, the search lists the programs with fewest literals that get every
example right. Many may have that size, so the one with the least description length is kept. Examples are a pair
of lists, `Positives-Negatives`.
*/

:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module('../../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../../prove/task', [improved/2, put_settings/3, task_examples/4, task_setting/3, tell_progress/3]).
:- use_module('../../prove/derived', [with_examples/5]).
:- use_module('../smallest/runnable', [runnable_theory/6]).
:- use_module('../smallest/search', [next_proposal/2, settle/2, with_search/4]).
:- use_module(cost, [description_length/5, proof_inferences/1]).
:- use_module(languages, [language/4, needs_only_steps/1, vocabulary/5]).
:- use_module(sorts, [symbols/2]).

% joins(?Kind, ?Round): the languages with fewer programs join the search first.
joins(roots(2), 1).
joins(plain(1), 2).
joins(clauses(1, -), 2).
joins(clauses(1, +), 2).
joins(roots(4), 2).
joins(clauses(2, -), 4).
joins(clauses(2, +), 4).
joins(plain(4), 8).

% Steps are suggested by so many positives, and costs are counted on them.
sample_size(12).
% A turn of a search, up to its next `progress` event, uses up so many of the setting `nodes`.
nodes_a_turn(100).

%!  sized_examples(+Task, -Examples) is det.
%   The task's examples without repeats, smallest first. One that is both positive and negative is neither.
%   A variable becomes a constant that no other example has.
sized_examples(Task, Positives-Negatives) :-
    maplist(expect_definable, Task.targets),
    task_examples(Task, positives, Task.positives, OpenPositives),
    task_examples(Task, negatives, Task.negatives, OpenNegatives),
    term_variables(OpenPositives-OpenNegatives, Variables),
    foldl(skolemise, Variables, 0, _),
    maplist(sort, [OpenPositives, OpenNegatives], [AllPositives, AllNegatives]),
    ord_subtract(AllPositives, AllNegatives, OnlyPositives),
    ord_subtract(AllNegatives, AllPositives, OnlyNegatives),
    maplist(by_size, [OnlyPositives, OnlyNegatives], [Positives, Negatives]).

expect_definable(Target) :-
    (   memberchk(Target, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1])
    ->  throw(error(permission_error(define, procedure, Target), context(_, 'an example is one atom')))
    ;   true
    ).

skolemise(Constant, Number, Next) :- atom_concat('$skolem', Number, Constant), Next is Number + 1.

by_size(Terms, Sorted) :-
    map_list_to_pairs(symbols, Terms, Pairs),
    keysort(Pairs, Ascending),
    pairs_values(Ascending, Sorted).

%!  with_variables(+Clauses0, -Clauses) is det.
%   Puts variables back for the constants that sized_examples/2 made.
with_variables(Clauses0, Clauses) :- maplist(clause_with_variables, Clauses0, Clauses).

clause_with_variables(Clause0, Clause) :-
    findall(Constant-_, distinct(Constant, ( sub_term(Constant, Clause0), atom(Constant), atom_concat('$skolem', _, Constant) )), Pairs),
    mapsubterms(variable_for(Pairs), Clause0, Clause).

variable_for(Pairs, Constant, Variable) :- atom(Constant), memberchk(Constant-Variable, Pairs).

%!  shortest_program(+Task, +Before, +Examples, -Theory) is det.
%
%   Theory is Before and a program for Examples, which are as sized_examples/2 gives them. The program covers no
%   negative. If none is found that proves all the positives, those that it misses are added as facts.
shortest_program(_, Before, []-_, Before) :- !.
shortest_program(Task0, Before, Positives-Negatives, Theory) :-
    sample_size(Size),
    length(Positives, Count),
    Stride is ceiling(Count / Size),
    findall(Example, ( nth0(Index, Positives, Example), Index mod Stride =:= 0 ), Sample),
    with_examples(Task0, Positives, Negatives, Task1,
                  with_program(Task1.put(throws, ignore), [], Task,
                               best_program(Task, Before, Sample, Positives-Negatives, Theory))).

% The term `choice` changes in place. It holds the kind of language that gave the best program, or `facts` if that
% needs some, and then its cost and the theory.
best_program(Task0, Before, Sample, Positives-Negatives, Theory) :-
    Choice = choice(facts, inf, _),
    put_dict(_{choice: Choice, before: Before, sample: Sample}, Task0, Task),
    keep(Task, facts, inf, Positives),
    ignore(consider(Task, facts, Positives, calls(false, false))),
    vocabulary(Task, Positives, Sample, Negatives, Vocabulary),
    task_setting(Task, nodes, Nodes),
    round(1, [], Task.put(vocabulary, Vocabulary), Nodes),
    arg(3, Choice, Theory).

round(Number, Searches, Task, Nodes) :-
    findall(Kind, joins(Kind, Number), Kinds),
    with_searches(Kinds, Task, New, take_turns(Number, Searches, New, Task, Nodes)).

:- meta_predicate with_searches(+, +, -, 0).

with_searches([], _, [], Goal) :- call(Goal).
with_searches([Kind|Kinds], Task, Searches, Goal) :-
    (   language(Kind, Task, Task.vocabulary, language(Bias, Settings))
    ->  put_settings(Settings, Task, Bounded),
        Searches = [Kind-Search|Others],
        with_search(Bounded, Bias, Search, with_searches(Kinds, Task, Others, Goal))
    ;   with_searches(Kinds, Task, Searches, Goal)
    ).

take_turns(Number, Old, New, Task, Nodes) :-
    append(New, Old, Searches),
    include(take_turn(Task), Searches, Unfinished),
    length(Unfinished, Turns),
    nodes_a_turn(Each),
    ( Nodes == inf -> Left = inf ; Left is Nodes - Each * Turns ),
    (   ( is_settled(Task, Number) ; Left =< 0 ; Unfinished == [], \+ ( joins(_, Later), Later > Number ) )
    ->  true
    ;   Next is Number + 1,
        round(Next, Unfinished, Task, Left)
    ).

% A program of one step may first have to be compared with those of the second round. Several clauses
% without recursion may only be the first few levels of a recursion, so they settle nothing.
is_settled(Task, Round) :-
    get_dict(choice, Task, choice(Kind, _, _)),
    (   Kind = clauses(_, _)
    ;   Kind = roots(_), ( Round > 1 ; needs_only_steps(Task.vocabulary) )
    ;   Kind == plain(1)
    ).

% Fails if the search has finished. A turn also ends after `nodes` proposals.
take_turn(Task, Kind-Search) :-
    \+ arg(1, Task.choice, clauses(_, _)),
    task_setting(Task, nodes, Nodes),
    between(1, Nodes, Count),
    next_proposal(Search, Next),
    (   Next = proposal(Clauses, Errors, Calls, _)
    ->  ( judge(Task, Kind, Clauses, Errors, Calls) -> Verdict = Errors ; Verdict is Errors + 1 ),
        ignore(settle(Search, Verdict)),
        Count == Nodes
    ;   Next \== none_consistent
    ),
    !,
    Next \= finished(_).

% Fails if Prolog does not run Clauses as the search expects.
judge(Task, Kind, Clauses, 0, Calls) :- !, consider(Task, Kind, Clauses, Calls).
judge(Task, _, Clauses, _, Calls) :-
    (   arg(1, Task.choice, facts),
        missed_positives(Task, Clauses, Facts)
    ->  append(Facts, Clauses, Whole),
        ignore(consider(Task, facts, Whole, Calls))
    ;   true
    ).

% Keeps Clauses if they cost less than the best, or are the first to need no facts. Fails if Prolog cannot run them.
consider(Task, Kind, Clauses, Calls) :-
    task{choice: choice(BestKind, Least, _), program: Module, sample: Sample} :< Task,
    ( BestKind == facts, Kind \== facts -> Bound = inf ; Bound = Least ),
    (   description_length(Module, Clauses, Sample, Bound, Cost)
    ->  (   Kind \== facts, needless_recursion(Task, Clauses, Bases)
        ->  length(Bases, Count),
            consider(Task, plain(Count), Bases, calls(false, true))
        ;   runnable_theory(Task, Clauses, Calls, 0, Program, 0),
            keep(Task, Kind, Cost, Program),
            tell_progress(Task, "Best so far: ~D symbols.", [Cost])
        )
    ;   true
    ).

% The base cases prove all the positives by themselves.
needless_recursion(Task, Clauses, Bases) :-
    partition(calls_one_of(Task.targets), Clauses, [_|_], Bases),
    missed_positives(Task, Bases, []).

% Fails if a proof does not end soon. Many proposals loop in Prolog, and that is no cause for a warning.
missed_positives(Task, Clauses, Missed) :-
    task{positives: Positives, program: Module} :< Task,
    task_examples(Task, positives, Positives, Examples),
    proof_inferences(Most),
    with_clauses(Task, Clauses, foldl(add_if_missed(Module, Most), Examples, Missed, [])).

add_if_missed(Module, Most, Example, Missed, Rest) :-
    bounded_call(Module:Example, Most, Outcome),
    ( Outcome == true -> Missed = Rest ; Outcome == false, Missed = [Example|Rest] ).

calls_one_of(Targets, Clause) :-
    clause_parts(Clause, _, Goals),
    member(Goal, Goals),
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, Targets),
    !.

keep(Task, Kind, Cost, Clauses) :-
    task{choice: Choice, before: Before} :< Task,
    with_variables(Clauses, General),
    append(Before, General, Theory),
    nb_setarg(1, Choice, Kind),
    nb_setarg(2, Choice, Cost),
    nb_setarg(3, Choice, Theory),
    improved(Task, Theory).
