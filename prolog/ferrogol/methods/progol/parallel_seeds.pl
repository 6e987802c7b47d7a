:- module(ferrogol_scouts,
          [ with_scouts/3,              % +Task0, -Task, :Goal
            skip_barren_seeds/4         % +Task, +Live, +Seeds0, -Seeds
          ]).

/** <module> Searches many seeds at once, while none of them gives a clause

A seed that gives no clause changes nothing, so the seeds after it can be searched at the same time, each
by a Prolog thread with its own copy of the engine. The first fruitful seed is left for the covering loop
to search again, so the theory is the one that a single thread learns. This module is internal to Ferrogol.
*/

:- use_module(library(apply), [maplist/2, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(thread), [concurrent/3]).
:- use_module('../../prove/bounded', [incident/5]).
:- use_module('../../prove/derived', [with_examples/5]).
:- use_module('../../search/hooks', [has_hooks/1]).
:- use_module('../../problem/problem', [problem_example/4, problem_part/2]).
:- use_module('../../prove/program', [reaches_target/2]).
:- use_module('../../base/purity', [reach/3]).
:- use_module('../../search/search', [best_clause/5]).
:- use_module('../../prove/task', [configure_engine/1, set_members/2, tell_progress/3]).

% Each copy has to fill a cache of its own.
most_scouts(4).

:- meta_predicate with_scouts(+, -, 0).

%!  with_scouts(+Task0, -Task, :Goal) is det.
%   While Goal runs, Task has `scouts`: a task for each copy of the engine, if searches can run at once.
with_scouts(Task0, Task, Goal) :-
    task{problem: Problem, threads: Threads, cache: Cache} :< Task0,
    (   searches_are_independent(Task0)
    ->  most_scouts(Most),
        Count is min(Threads, Most),
        Share is Cache // Count,
        put_dict(_{threads: 1, cache: Share}, Task0, Single),
        findall(Example, problem_example(Problem, positives, _, Example), Positives),
        findall(Example, problem_example(Problem, negatives, _, Example), Negatives),
        with_copies(Count, Single, Positives-Negatives, Scouts, ( put_dict(scouts, Task0, Scouts, Task), Goal ))
    ;   put_dict(scouts, Task0, [], Task),
        call(Goal)
    ).

:- meta_predicate with_copies(+, +, +, -, 0).

with_copies(1, Task, _, [Task], Goal) :- !, call(Goal).
with_copies(Count, Task, Positives-Negatives, [Copy|Copies], Goal) :-
    Fewer is Count - 1,
    with_examples(Task, Positives, Negatives, Copy,
                  ( get_dict(problem, Copy, Problem),
                    call_cleanup(with_copies(Fewer, Task, Positives-Negatives, Copies, Goal),
                                 ferrogol:'$problem_forget'(Problem, none)) )).

%!  skip_barren_seeds(+Task, +Live, +Seeds0, -Seeds) is det.
%   Seeds is Seeds0 without some of its first members, from which no clause would come.
skip_barren_seeds(Task, Live, Seeds0, Seeds) :-
    task{scouts: Scouts, problem: Problem} :< Task,
    Scouts \== [],
    \+ incident(Problem, _, _, _, _),
    !,
    set_members(Seeds0, Indices),
    maplist(scout_goal(Live, Queue), Scouts, Stops, Goals),
    length(Goals, Count),
    setup_call_cleanup(( message_queue_create(Queue), maplist(configure_engine, Scouts) ),
                       ( forall(member(Index, Indices), thread_send_message(Queue, Index)),
                         concurrent(Count, Goals, []) ),
                       ( message_queue_destroy(Queue), configure_engine(Task) )),
    msort(Stops, [First|_]),
    ( integer(First) -> Seeds is Seeds0 >> First << First ; Seeds = 0 ).
skip_barren_seeds(_, _, Seeds, Seeds).

searches_are_independent(Task) :-
    task{problem: Problem, home: Home, samplesize: 0, whole: false, searchtime: inf, minpos: Fewest} :< Task,
    Fewest > 1,
    current_prolog_flag(threads, true),
    \+ has_hooks(Task),
    problem_part(Problem, body_modes(Modes)),
    findall(Goal, member(mode(_, Goal, _, _), Modes), Goals),
    \+ reaches_target(Task, Goals),
    reach(Home, Goals, Reached),
    \+ memberchk(impure, Reached).

scout_goal(Live, Queue, Task, Stop, scout(Task, Live, Queue, Stop)).

% Stop is the first seed that gave a clause or trouble, or `none`. Later seeds are then taken off the queue.
scout(Task, Live, Queue, Stop) :-
    get_dict(problem, Task, Problem),
    (   next_seed(Queue, Index),
        message_queue_property(Queue, size(Left)),
        tell_progress(Task, "~D positives to go", [Left]),
        problem_example(Problem, positives, Index, Example),
        best_clause(Task, Example, Live, none, Best),
        ( Best \== none ; incident(Problem, _, _, _, _) )
    ->  Stop = Index,
        forall(next_seed(Queue, _), true)
    ;   Stop = none
    ).

next_seed(Queue, Index) :-
    repeat,
    ( thread_get_message(Queue, Next, [timeout(0)]) -> Index = Next ; !, fail ).
