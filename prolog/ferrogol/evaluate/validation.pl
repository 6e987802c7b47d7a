:- module(ferrogol_validation,
          [ fold_report/4               % +Task, +Count, ?Number, -Report
          ]).

/** <module> Cross-validation

Folds are sets of examples of one problem, so they share what the engine knows of coverage. A fold's
examples are in none of the sets that its theory is learned from.
*/

:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, nth1/3]).
:- use_module('../methods/methods', [learn_task/3]).
:- use_module(scoring, [theory_report/4]).
:- use_module('../base/folds', [fold_sets/4]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/task', [task_setting/3]).
:- autoload('../read/tables/rows', [row_folds/5]).

%!  fold_report(+Task, +Count, ?Number, -Report) is nondet.
%   Learns without fold Number of Count, and tests on it.
fold_report(Task, Count, Number, [fold(Number)|Report]) :-
    task{problem: Problem, positives: Positives, negatives: Negatives} :< Task,
    task_setting(Task, seed, Seed),
    (   problem_part(Problem, class_count(_))
    ->  check_count(Count, Positives, 0),
        row_folds(Problem, Positives, Count, Seed, Splits)
    ;   check_count(Count, Positives, Negatives),
        fold_sets(Positives-Negatives, Count, Seed, Splits)
    ),
    nth1(Number, Splits, (TrainingPositives-TrainingNegatives)-Test),
    put_dict(_{positives: TrainingPositives, negatives: TrainingNegatives}, Task, Training),
    learn_task(Training, Theory, Ending),
    ( Ending == interrupt -> throw(ferrogol_interrupt) ; true ),
    theory_report(Task, Theory, Test, Measures),
    append(Measures, [theory(Theory)], Report).

check_count(Count, Positives, Negatives) :-
    must_be(integer, Count),
    Examples is popcount(Positives) + popcount(Negatives),
    (   between(2, Examples, Count)
    ->  true
    ;   format(atom(Why), "there must be at least 2 folds, and no more than the ~D examples", [Examples]),
        throw(error(domain_error(fold_count, Count), context(_, Why)))
    ).
