:- module(ferrogol_auto_plan,
          [ task_plan/3                 % +Task, -Kind, -Steps
          ]).

/** <module> Which methods suit a problem, in the order in which method(auto) tries them
*/

:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../../problem/bias', [declared_modes/3, problem_constraints/2]).
:- use_module('../../problem/problem', [problem_example/4, problem_part/2]).
:- use_module('../../problem/settings', [samples_negatives/1]).
:- use_module('../../prove/program', [reaches_target/2]).
:- use_module('../../prove/task', [task_setting/3, task_settings/2]).
:- use_module('../../search/hooks', [has_hooks/1]).
:- use_module('../methods', [is_database_task/1]).
:- autoload('../recursive/gaps', [background_has_gap/1]).

%!  task_plan(+Task, -Kind, -Steps) is det.
%
%   Kind is `program` if the theory should be exact, and `rules` if it is a classifier that may make errors.
%   Each step is step(Method, Share, Why). Share is the method's fraction of the time that is left, or `all` if the
%   method ends by itself.
task_plan(Task, Kind, Steps) :- once(plan(Task, Kind, Steps)).

plan(Task, rules, [step(best, all, "the problem is a database, whose rows may be noisy")]) :-
    is_database_task(Task).
plan(Task, program, [step(progol, all, "it obeys the problem's hooks")]) :-
    has_hooks(Task).
plan(Task, program, [step(complete, 0.5, "there are no modes, and the background calls a target"), step(roots, 1, Why)]) :-
    \+ has_modes(Task),
    background_has_gap(Task),
    Why = "there are no modes".
plan(Task, program, [step(roots, 0.6, "there are no modes"), step(complete, 1, Why)]) :-
    \+ has_modes(Task),
    Why = "there are no modes, and roots could not explain every example".
plan(Task, program, [step(progol, all, "it can learn from positive examples alone, and from examples with variables")]) :-
    ( samples_negatives(Task) ; has_example_with_variable(Task) ).
plan(Task, program, [step(smallest, 1, "only it obeys the whole of a Popper bias")]) :-
    needs_smallest(Task).
plan(Task, program, Steps) :-
    allows_recursion(Task),
    \+ declares_noise(Task),
    Steps = [ step(roots, 0.5, "the modes allow recursion, and the examples suggest it"),
              step(smallest, 0.8, "the modes allow recursion, and no noise is declared"),
              step(best, 1, "no exact program was found in time") ].
plan(Task, rules, [step(best, all, "the settings allow for noise")|Steps]) :-
    declares_noise(Task),
    (   task_setting(Task, noisy, true)
    ->  Steps = [step(smallest, 0.3, "its program has the least sum of literals and wrong examples")]
    ;   Steps = []
    ).
plan(_, rules, [ step(best, all, "there is no recursion, and the examples may be noisy"),
                 step(smallest, 0.1, "its program has the least sum of literals and wrong examples") ]).

has_modes(Task) :- declared_modes(Task.problem, [_|_], [_|_]).

has_example_with_variable(Task) :-
    member(Side, [positives, negatives]),
    problem_example(Task.problem, Side, _, Example),
    \+ ground(Example).

% The problem has constraints or allows invention. Or it is in Popper's format, whose default method is `smallest`, and
% is recursive or free of noise.
needs_smallest(Task) :-
    get_dict(problem, Task, Problem),
    (   \+ problem_constraints(Problem, none)
    ;   task_setting(Task, invention, true)
    ;   problem_part(Problem, settings(Own)),
        memberchk(method(smallest), Own),
        ( allows_recursion(Task) ; \+ declares_noise(Task) )
    ).

allows_recursion(Task) :-
    declared_modes(Task.problem, Heads, Bodies),
    findall(Goal,
            ( member(mode(_, Head, _, _)-Allowed, Heads), functor(Head, Name, Arity), memberchk(Name/Arity, Task.targets),
              member(Number, Allowed), nth0(Number, Bodies, mode(_, Goal, _, _)) ),
            Goals),
    reaches_target(Task, Goals).

declares_noise(Task) :-
    task_settings(Task, _{noisy: Noisy, noise: Noise, minacc: Accuracy}),
    ( Noisy == true ; Noise \== 0 ; Accuracy > 0 ).
