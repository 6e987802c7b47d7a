:- module(ferrogol_recursive_programs,
          [ shortest_program/4          % +Task, +Learned, +Examples, -Theory
          ]).

/** <module> Searches several languages for a program, and keeps the one with the least description length

Each language of languages.pl gets its own search of method(smallest). The searches run in rounds, and each has one turn
in a round, so that a large language does not hold up a small one. A search proposes the programs with fewest literals
that get every example right. Many may have that size, and cost.pl chooses between them.

While this runs, the task has four more keys: `vocabulary`, `sample`, `learned` (the clauses for earlier targets) and
`choice`. The last is `choice(Kind, Length, Theory)`, and is changed in place. Kind is the kind of language that gave the best
program so far, or `facts` if that program keeps some positive examples as facts.
*/

:- use_module(library(apply), [foldl/4, include/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/clauses', [clause_parts/3, indicator/2]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module('../../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../../prove/task', [improved/2, put_settings/3, task_examples/4, task_setting/3, tell_progress/3]).
:- use_module('../../prove/derived', [with_examples/5]).
:- use_module('../smallest/runnable', [runnable_theory/6]).
:- use_module('../smallest/search', [next_proposal/2, settle/2, with_search/4]).
:- use_module(cost, [description_length/5, max_proof_inferences/1]).
:- use_module(examples, [evenly_spaced/3, with_variables/2]).
:- use_module(languages, [language/4, needs_only_root_clauses/1, vocabulary/5]).

:- meta_predicate with_searches(+, +, -, 0).

% first_round(?Kind, ?Round): the round in which the search of each language starts. The smaller languages start first.
first_round(roots(2), 1).
first_round(plain(1), 2).
first_round(clauses(1, -), 2).
first_round(clauses(1, +), 2).
first_round(roots(4), 2).
first_round(clauses(2, -), 4).
first_round(clauses(2, +), 4).
first_round(plain(4), 8).

% Root clauses come from this many positive examples, and the description length is counted on them.
sample_size(12).
% A search's turn lasts until its next `progress` event, and counts as this many of the setting `nodes`.
nodes_per_turn(100).

%!  shortest_program(+Task, +Learned, +Examples, -Theory) is det.
%
%   Theory is Learned and a program for Examples, which are as ground_examples/2 gives them. The program covers no
%   negative. If none is found that proves all the positives, those that it misses are added as facts.
shortest_program(_, Learned, []-_, Learned) :- !.
shortest_program(Task0, Learned, Positives-Negatives, Theory) :-
    sample_size(Size),
    evenly_spaced(Size, Positives, Sample),
    with_examples(Task0, Positives, Negatives, Task1,
                  with_program(Task1.put(throws, ignore), [], Task,
                               best_program(Task, Learned, Sample, Positives-Negatives, Theory))).

best_program(Task0, Learned, Sample, Positives-Negatives, Theory) :-
    Choice = choice(facts, inf, _),
    put_dict(_{choice: Choice, learned: Learned, sample: Sample}, Task0, Task),
    choose(Task, facts, inf, Positives),
    ignore(choose_if_better(Task, facts, Positives, calls(false, false))),
    vocabulary(Task, Positives, Sample, Negatives, Vocabulary),
    task_setting(Task, nodes, Nodes),
    run_round(1, [], Task.put(vocabulary, Vocabulary), Nodes),
    arg(3, Choice, Theory).

run_round(Number, Searches, Task, NodesLeft) :-
    findall(Kind, first_round(Kind, Number), Kinds),
    with_searches(Kinds, Task, New, take_turns(Number, Searches, New, Task, NodesLeft)).

with_searches([], _, [], Goal) :- call(Goal).
with_searches([Kind|Kinds], Task, Searches, Goal) :-
    (   language(Kind, Task, Task.vocabulary, language(Bias, Settings))
    ->  put_settings(Settings, Task, Bounded),
        Searches = [Kind-Search|Others],
        with_search(Bounded, Bias, Search, with_searches(Kinds, Task, Others, Goal))
    ;   with_searches(Kinds, Task, Searches, Goal)
    ).

take_turns(Number, Old, New, Task, NodesLeft) :-
    append(New, Old, Searches),
    include(take_turn(Task), Searches, Unfinished),
    length(Unfinished, Turns),
    nodes_per_turn(Each),
    ( NodesLeft == inf -> Left = inf ; Left is NodesLeft - Each * Turns ),
    (   ( is_good_enough(Task, Number) ; Left =< 0 ; Unfinished == [], \+ ( first_round(_, Later), Later > Number ) )
    ->  true
    ;   Next is Number + 1,
        run_round(Next, Unfinished, Task, Left)
    ).

% The search can stop at a recursive program, or at a single rule. A program from a root clause must first be compared
% with those of the second round, if they can differ. Several rules without recursion are not enough, because they may
% be just the first few levels of a recursion.
is_good_enough(Task, Round) :-
    get_dict(choice, Task, choice(Kind, _, _)),
    (   Kind = clauses(_, _)
    ;   Kind = roots(_), ( Round > 1 ; needs_only_root_clauses(Task.vocabulary) )
    ;   Kind == plain(1)
    ).

% Fails if this search has finished, or a `clauses` language has already given a program. A turn also ends after
% `nodes` proposals.
take_turn(Task, Kind-Search) :-
    \+ arg(1, Task.choice, clauses(_, _)),
    task_setting(Task, nodes, Nodes),
    between(1, Nodes, Count),
    next_proposal(Search, Next),
    (   Next = proposal(Clauses, Errors, Calls, _)
    ->  ( check_proposal(Task, Kind, Clauses, Errors, Calls) -> Verdict = Errors ; Verdict is Errors + 1 ),
        ignore(settle(Search, Verdict)),
        Count == Nodes
    ;   Next \== none_consistent
    ),
    !,
    Next \= finished(_).

% Fails if Prolog does not run Clauses as the search expects. Until some program gets every example right, one with
% errors is considered too, with the positive examples that it misses as facts.
check_proposal(Task, Kind, Clauses, 0, Calls) :- !, choose_if_better(Task, Kind, Clauses, Calls).
check_proposal(Task, _, Clauses, _, Calls) :-
    (   arg(1, Task.choice, facts),
        missed_positives(Task, Clauses, Facts)
    ->  append(Facts, Clauses, Whole),
        ignore(choose_if_better(Task, facts, Whole, Calls))
    ;   true
    ).

% Chooses Clauses if they cost less than the best, or are the first to need no facts. Fails if Prolog cannot run them.
choose_if_better(Task, Kind, Clauses, Calls) :-
    task{choice: choice(BestKind, Least, _), program: Module, sample: Sample} :< Task,
    ( BestKind == facts, Kind \== facts -> Bound = inf ; Bound = Least ),
    (   description_length(Module, Clauses, Sample, Bound, Cost)
    ->  (   Kind \== facts, has_needless_recursion(Task, Clauses, Bases)
        ->  length(Bases, Count),
            choose_if_better(Task, plain(Count), Bases, calls(false, true))
        ;   runnable_theory(Task, Clauses, Calls, 0, Program, 0),
            choose(Task, Kind, Cost, Program),
            tell_progress(Task, "Best so far: ~D symbols.", [Cost])
        )
    ;   true
    ).

% The base cases prove all the positives by themselves.
has_needless_recursion(Task, Clauses, Bases) :-
    partition(calls_one_of(Task.targets), Clauses, [_|_], Bases),
    missed_positives(Task, Bases, []).

% Fails, without a warning, if a proof takes too long: many proposals loop in Prolog.
missed_positives(Task, Clauses, Missed) :-
    task{positives: Positives, program: Module} :< Task,
    task_examples(Task, positives, Positives, Examples),
    max_proof_inferences(Most),
    with_clauses(Task, Clauses, foldl(add_if_missed(Module, Most), Examples, Missed, [])).

add_if_missed(Module, Most, Example, Missed, Rest) :-
    bounded_call(Module:Example, Most, Outcome),
    ( Outcome == true -> Missed = Rest ; Outcome == false, Missed = [Example|Rest] ).

calls_one_of(Targets, Clause) :-
    clause_parts(Clause, _, Goals),
    member(Goal, Goals),
    indicator(Goal, Indicator),
    memberchk(Indicator, Targets),
    !.

choose(Task, Kind, Cost, Clauses) :-
    task{choice: Choice, learned: Learned} :< Task,
    with_variables(Clauses, General),
    append(Learned, General, Theory),
    nb_setarg(1, Choice, Kind),
    nb_setarg(2, Choice, Cost),
    nb_setarg(3, Choice, Theory),
    improved(Task, Theory).
