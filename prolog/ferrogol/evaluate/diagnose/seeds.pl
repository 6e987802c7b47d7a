:- module(ferrogol_diagnose_seeds,
          [ unexplained/3,              % +Task, +Theory, -Positives
            seed_finding/4              % +Task, +Positives, +Most, -Finding
          ]).

/** <module> Why the search finds no rule for an example

The search is run again, and then once more with the settings that may have stopped it relaxed.
*/

:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../base/sets', [set_members/2]).
:- use_module('../../search/acceptable', [objection/4]).
:- use_module('../../search/lattice', [seed/3, seed_bottom/3]).
:- use_module('../../problem/method_table', [method_has/2]).
:- use_module('../../problem/problem', [problem_example/4]).
:- use_module('../../prove/program', [reaches_target/2, with_program/4]).
:- use_module('../../search/search', [search_seed/6]).
:- use_module('../../problem/settings', [samples_negatives/1]).
:- use_module('../../prove/task', [clause_cover/4, put_settings/3, task_setting/3, task_settings/2, theory_cover/4]).
:- use_module(declarations, [item_place/3]).

seconds_for_a_relaxed_search(2).

%!  unexplained(+Task, +Theory, -Positives) is det.
%
%   The set of positives that no rule of Theory covers. A ground fact counts as a rule only in a recursive theory,
%   where it may be the base case.

unexplained(Task, Theory, Left) :-
    rules(Task, Theory, Rules),
    get_dict(positives, Task, Positives),
    theory_cover(Task, Rules, Positives-0, Covered-_),
    Left is Positives /\ \Covered.

rules(Task, Theory, Rules) :-
    (   member(Clause, Theory), clause_parts(Clause, _, Goals), reaches_target(Task, Goals)
    ->  Rules = Theory
    ;   exclude(ground, Theory, Rules)
    ).

%!  seed_finding(+Task, +Positives, +Most, -Finding) is nondet.
%
%   Finding says why there is no rule for one of the first Most of Positives that match a head mode.

seed_finding(Task0, Left, Most, Finding) :-
    Left =\= 0,
    task{problem: Problem, negatives: Negatives, theory: Theory} :< Task0,
    task_settings(Task0, _{method: Method, noise: Noise0}),
    set_members(Left, Indices),
    once(findnsols(Most, Example-Seed,
                   ( method_has(Method, bottom_clauses),
                     member(Index, Indices),
                     problem_example(Problem, positives, Index, Example),
                     once(seed(Task0, Example, Seed)) ),
                   Seeds)),
    rules(Task0, Theory, Rules),
    (   samples_negatives(Task0) -> Noise = inf ; Noise = Noise0 ),
    put_settings(_{good: false, noise: Noise}, Task0, Task1),
    put_dict(theory, Task1, Rules, Task2),
    with_program(Task2, Rules, Task,
                 findall(finding(Place, no_rule(Example, Reason)),
                         ( member(Example-Seed, Seeds),
                           reason(Task, Left-Negatives, Seed, Reason),
                           item_place(Task, positive(Example), Place) ),
                         Findings)),
    member(Finding, Findings).

% Fails if there is an acceptable clause after all, as when learning ran out of time.
reason(Task, Examples, Seed, Reason) :-
    task_settings(Task, _{clauselength: Longest, i: Layers, refine: Refine}),
    search_seed(Task, Examples, Seed, none, none, Ending),
    seed_bottom(Task, Seed, Bottom),
    clause_parts(Bottom, _, Goals),
    length([_|Goals], Length),
    Longer is Longest + 2,
    (   Goals == [], Refine == false
    ->  Reason = empty_bottom(Layers)
    ;   Ending == complete, Length > Longest, relaxed(Task, _{clauselength: Longer}, Examples, Seed, Acceptable)
    ->  best_rejected(Task, Examples, Seed, Rejected),
        Reason = too_short(Longest, Acceptable, Rejected)
    ;   best_rejected(Task, Examples, Seed, Rejected),
        limit(Ending, Task, Length, Limit),
        Reason = stopped(Limit, Rejected)
    ).

limit(spent, Task, _, Limit) :-
    task_settings(Task, _{nodes: Nodes, searchtime: Seconds}),
    (   Seconds == inf -> Limit = spent([nodes = Nodes]) ; Limit = spent([nodes = Nodes, searchtime = Seconds]) ).
limit(narrow, Task, _, spent([openlist = Width])) :-
    task_setting(Task, openlist, Width).
limit(complete, Task, Length, Limit) :-
    task_setting(Task, clauselength, Longest),
    (   Length > Longest -> Limit = exhausted(Longest) ; Limit = exhausted ).

relaxed(Task0, Changes, Examples, Seed, counted(Clause, Length, P, N)) :-
    seconds_for_a_relaxed_search(Seconds),
    put_settings(_{searchtime: Seconds}, Task0, Task1),
    put_settings(Changes, Task1, Task),
    search_seed(Task, Examples, Seed, none, best(_, Clause), _),
    clause_parts(Clause, _, Goals),
    length([_|Goals], Length),
    clause_cover(Task, Clause, Examples, Positives-Negatives),
    P is popcount(Positives),
    N is popcount(Negatives).

% A rejected clause that covers several positives is shown if there is one, since it tells the user more.
best_rejected(Task, Examples, Seed, Rejected) :-
    task_setting(Task, minpos, Fewest),
    Several is max(2, Fewest),
    Lowest is -inf,
    (   member(Enough, [Several, 1]),
        relaxed(Task, _{noise: inf, minpos: Enough, minposfrac: 0.0, minacc: 0.0, minscore: Lowest, evalfn: laplace},
                Examples, Seed, Counted)
    ->  rejection(Task, Examples, Counted, Objection),
        Rejected = rejected(Counted, Objection)
    ;   Rejected = none
    ).

rejection(Task, Examples, counted(_, Length, P, N), Objection) :-
    task_settings(Task, _{minscore: Least, evalfn: Function}),
    (   objection(Task, Examples, [P, N, Length], Setting) -> Objection = Setting
    ;   Least > -inf -> Objection = (minscore = Least)
    ;   Objection = no_gain(Function)
    ).
