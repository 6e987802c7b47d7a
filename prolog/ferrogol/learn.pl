:- module(ferrogol_learn,
          [ new_problem/2,              % +Options, -Problem
            load_problem/2,             % +Path, -Problem
            load_problem/3,             % +Path, -Problem, +Options
            bottom_clause/3,            % +Problem, +Example, -Clause
            refinement/4,               % +Problem, +Bottom, +Clause, -Refined
            coverage/4,                 % +Problem, +Clause, -Positives, -Negatives
            covered/4,                  % +Problem, +Clause, -Positives, -Negatives
            learn/2,                    % +Problem, -Theory
            learn/3,                    % +Problem, -Theory, +Options
            test_theory/3,              % +Problem, +Theory, -Report
            cross_validate/3,           % +Problem, +Folds, -Report
            cross_validate/4            % +Problem, +Folds, -Report, +Options
          ]).

/** <module> Learning Prolog programs from examples

==
?- load_problem('examples/trains/trains', Problem), learn(Problem, Theory).
Theory = [(eastbound(A) :- has_car(A, B), short(B), closed(B))].
==

Background knowledge is any Prolog, and an example is covered when Prolog would prove it. A background
goal that throws an exception or passes the proof bound is reported in a warning, and does not stop the work.
*/

:- use_module(library(lists), [member/2]).
:- use_module('../ferrogol', []).
:- use_module('search/lattice', [example_bottom/4]).
:- use_module('methods/methods', [learn_task/3]).
:- use_module('read/read', [load_problem/2, load_problem/3, new_problem/2]).
:- use_module('prove/task', [clause_cover/4, task_examples/4, with_task/4]).
:- autoload(library(error), [must_be/2]).
:- autoload('evaluate/measures', [folds_report/2]).
:- autoload('evaluate/scoring', [theory_report/4]).
:- autoload('evaluate/validation', [fold_report/4]).

%!  bottom_clause(+Problem, +Example, -Clause) is det.
%
%   Clause is the most specific clause for Example that the modes and the setting `i` allow, under the
%   first head mode that Example matches.
%
%   @error domain_error(example_of_a_head_mode, Example) if it matches none.

bottom_clause(Problem, Example, Clause) :-
    must_be(callable, Example),
    must_be(acyclic, Example),
    with_task(Problem, [], Task, example_bottom(Task, Example, bottom_clause/3, Bottom)),
    Clause = Bottom.

%!  refinement(+Problem, +Bottom, +Clause, -Refined) is nondet.
%
%   Refined is Clause with one more literal of Bottom, whose inputs Clause binds. Clause must be Bottom's head
%   with some of its literals, up to the names of variables. It may also be `false`, whose refinement is the head.

refinement(Problem, Bottom, Clause, Refined) :-
    ferrogol:'$refinements'(Problem, Bottom, Clause, Refinements),
    member(Refined, Refinements).

%!  coverage(+Problem, +Clause, -Positives:nonneg, -Negatives:nonneg) is det.
%
%   How many examples Prolog proves by Clause. A recursive call may use Clause and the background.

coverage(Problem, Clause, PositiveCount, NegativeCount) :-
    with_task(Problem, [], Task, whole_cover(Task, Clause, Positives-Negatives)),
    PositiveCount is popcount(Positives),
    NegativeCount is popcount(Negatives).

%!  covered(+Problem, +Clause, -Positives:list, -Negatives:list) is det.
%
%   As coverage/4, with the examples themselves, in their order.

covered(Problem, Clause, PositiveExamples, NegativeExamples) :-
    with_task(Problem, [], Task, whole_cover(Task, Clause, Positives-Negatives)),
    task_examples(Task, positives, Positives, PositiveExamples),
    task_examples(Task, negatives, Negatives, NegativeExamples).

whole_cover(Task, Clause, Cover) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    clause_cover(Task, Clause, Positives-Negatives, Cover).

%!  learn(+Problem, -Theory) is det.
%!  learn(+Problem, -Theory, +Options) is det.
%
%   Theory is a list of clauses. Options are settings, such as `noise(5)`, and come before the problem's.
%   docs/methods.md describes the values of the setting `method`. With `time(Seconds)`, Theory is the
%   best that was found in that time.
%
%   @see problem/method_table.pl for the table of methods.

learn(Problem, Theory) :- learn(Problem, Theory, []).

learn(Problem, Theory, Options) :-
    with_task(Problem, Options, Task, learn_task(Task, Learned, _)),
    Theory = Learned.

%!  test_theory(+Problem, +Theory, -Report) is det.
%
%   Report is a list of the counts `tp(N)`, `fn(N)`, `fp(N)` and `tn(N)`, and of `accuracy(X)`,
%   `precision(X)`, `recall(X)` and `f1(X)`, each from 0.0 to 1.0.

test_theory(Problem, Theory, Report) :-
    must_be(list, Theory),
    with_task(Problem, [], Task,
              ( task{positives: Positives, negatives: Negatives} :< Task,
                theory_report(Task, Theory, Positives-Negatives, Measures) )),
    Report = Measures.

%!  cross_validate(+Problem, +Folds:integer, -Report) is det.
%!  cross_validate(+Problem, +Folds:integer, -Report, +Options) is det.
%
%   Stratified cross-validation, with folds drawn by the setting `seed`. Report is as for test_theory/3,
%   with the counts summed and the measures averaged. It also has their standard deviations, as
%   `accuracy_sd(X)` and so on, and `folds(Reports)`, where each has its `fold(Number)` and `theory(Clauses)`.

cross_validate(Problem, Folds, Report) :- cross_validate(Problem, Folds, Report, []).

cross_validate(Problem, Folds, Report, Options) :-
    with_task(Problem, Options, Task, findall(Fold, fold_report(Task, Folds, _, Fold), Reports)),
    folds_report(Reports, Report).
