:- module(ferrogol_evaluator,
          [ new_evaluator/5,            % +Task, +Seed, +Live, -Evaluator, -SeedScore
            evaluate/5,                 % +Evaluator, +Clause, +Within, +Origin, -Node
            made_clause/2,              % +Node, -Clause
            is_acceptable/2,            % +Evaluator, +Node
            is_in_language/3,           % +Task, +Head, +Goals
            could_beat/3,               % +Evaluator, +Node, +BestScore
            is_spent/1,                 % +Evaluator
            renew_nodes/1,              % +Evaluator
            free_evaluator/2            % +Evaluator, -Spent
          ]).

/** <module> Scores the clauses that Prolog makes

The spaces of refine.pl and local.pl make their own clauses, and the engine only finds what each covers.
The Id of their nodes is `made(Clause, Origin, Cover)`, where Origin is what the space needs to refine Clause.

An _evaluator_ is a dict for one search. It has the `task`, the `live` examples, the seed's `head_mode` and its
`body_modes`, the `deadline`, and whether a clause may be `recursive` and is sure to be `pure`.
Its `count` of the clauses made changes in place, and `memory` is a trie for what the search has already worked out.
*/

:- use_module(library(lists), [clumped/2, member/2]).
:- use_module('../base/clauses', [clause_parts/3, indicator/2, new_variables/3]).
:- use_module('../base/purity', [reach/3]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module('../prove/program', [may_reach_target/2]).
:- use_module('../prove/task', [clause_cover/4]).
:- use_module(acceptable, [label_score/4, objection/4, seed_score/3]).
:- use_module(mode_language, [head_mode/4, mode_places/3, values_at/3]).

%!  new_evaluator(+Task, +Seed, +Live, -Evaluator, -SeedScore) is det.
new_evaluator(Task, Number-_, Live, Evaluator, SeedScore) :-
    head_mode(Task, Number, HeadMode, BodyModes),
    task_setting(Task, searchtime, Seconds),
    ( Seconds == inf -> Deadline = none ; get_time(Now), Deadline is Now + Seconds ),
    findall(Goal, member(mode(_, Goal, _, _), BodyModes), Goals),
    ( ( task_setting(Task, refine, user) ; may_reach_target(Task, Goals) ) -> Recursive = true ; Recursive = false ),
    get_dict(home, Task, Home),
    reach(Home, Goals, Reached),
    ( memberchk(impure, Reached) -> Pure = false ; Pure = true ),
    trie_new(Memory),
    Evaluator = evaluator{ task: Task, live: Live, head_mode: HeadMode, body_modes: BodyModes, deadline: Deadline,
                           recursive: Recursive, pure: Pure, count: count(_), memory: Memory },
    renew_nodes(Evaluator),
    seed_score(Task, Live, SeedScore).

%!  renew_nodes(+Evaluator) is det.
%   The search may make as many clauses again as the setting `nodes` says.
renew_nodes(Evaluator) :-
    get_dict(count, Evaluator, Count),
    nb_setarg(1, Count, 0).

%!  is_spent(+Evaluator) is semidet.
%   The limit `nodes` or `searchtime` is reached.
is_spent(Evaluator) :-
    evaluator{task: Task, count: count(Made), deadline: Deadline} :< Evaluator,
    task_setting(Task, nodes, Most),
    ( Made >= Most -> true ; Deadline \== none, get_time(Now), Now >= Deadline ).

%!  free_evaluator(+Evaluator, -Spent:boolean) is det.
free_evaluator(Evaluator, Spent) :-
    ( is_spent(Evaluator) -> Spent = true ; Spent = false ),
    get_dict(memory, Evaluator, Memory),
    trie_destroy(Memory).

%!  evaluate(+Evaluator, +Clause, +Within, +Origin, -Node) is det.
%   Clause must cover no live example outside the sets Within.
evaluate(Evaluator, Clause, Within, Origin, node(Score, Length, P, N, made(Clause, Origin, Positives-Negatives))) :-
    evaluator{task: Task, live: Live, count: Count} :< Evaluator,
    arg(1, Count, Made),
    Next is Made + 1,
    nb_setarg(1, Count, Next),
    clause_parts(Clause, Head, Goals),
    length([Head|Goals], Length),
    clause_cover(Task, Clause, Within, Positives-Negatives),
    P is popcount(Positives),
    N is popcount(Negatives),
    label_score(Task, Live, [P, N, Length], Score).

%!  made_clause(+Node, -Clause) is det.
made_clause(node(_, _, _, _, made(Clause, _, _)), Clause).

%!  could_beat(+Evaluator, +Node, +BestScore) is semidet.
%   Adding literals to Node's clause might give an acceptable clause that scores more than BestScore.
could_beat(Evaluator, node(_, Length, P, _, _), BestScore) :-
    evaluator{task: Task, live: Live} :< Evaluator,
    task_settings(Task, _{clauselength: Longest, minpos: MinPos, evalfn: Function}),
    Length < Longest,
    P >= max(1, MinPos),
    (   Function == user
    ->  true
    ;   Longer is Length + 1,
        label_score(Task, Live, [P, 0, Longer], Highest),
        Highest > BestScore
    ).

%!  is_acceptable(+Evaluator, +Node) is semidet.
is_acceptable(Evaluator, node(_, Length, P, N, made(Clause, _, _))) :-
    evaluator{task: Task, live: Live, head_mode: Mode} :< Evaluator,
    \+ objection(Task, Live, [P, N, Length], _),
    clause_parts(Clause, Head, Goals),
    is_in_language(Task, Head, Goals),
    binds_outputs(Mode, Head, Goals).

%!  is_in_language(+Task, +Head, +Goals) is semidet.
%   The clause keeps to the settings `language` and `newvars`.
is_in_language(Task, _, _) :- task_settings(Task, _{language: inf, newvars: inf}), !.
is_in_language(Task, Head, Goals) :-
    task_settings(Task, _{language: Repeats, newvars: Locals}),
    new_variables(Goals, Head, New),
    length(New, Count),
    Count =< Locals,
    findall(Indicator, ( member(Goal, [Head|Goals]), indicator(Goal, Indicator) ), Indicators),
    msort(Indicators, Sorted),
    clumped(Sorted, Counts),
    forall(member(_-Times, Counts), Times =< Repeats).

binds_outputs(Mode, Head, Goals) :-
    (   mode_places(Mode, Head, Places)
    ->  values_at(+, Places, Inputs),
        values_at(-, Places, Outputs),
        new_variables(Outputs, Inputs-Goals, [])
    ;   true
    ).
