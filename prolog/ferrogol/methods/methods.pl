:- module(ferrogol_method,
          [ learn_task/3                % +Task, -Theory, -Ending
          ]).

/** <module> Runs a learning method, and stops it in time

This module is internal to Ferrogol.
*/

:- use_module('../prove/bounded', [restoring_bounds/1]).
:- use_module('progol/cover', [cover_examples/2]).
:- autoload(best, [learn_best/2]).
:- autoload('recursive/complete', [learn_completely/2]).
:- autoload('recursive/roots', [learn_by_roots/2]).
:- autoload(library(time), [alarm/4, install_alarm/1, remove_alarm/1]).

%   method(?Name, ?Learner)
%
%   call(Learner, +Task, -Theory) is det. task.pl describes a task: it has the settings, and the sets
%   `positives` and `negatives` to learn from, which task_examples/4 turns into lists. A method may be
%   stopped at any moment, so it calls improved/2 whenever it has a better theory. Load it by autoload/2.

method(progol, cover_examples).
method(best, learn_best).
method(roots, learn_by_roots).
method(complete, learn_completely).

%!  learn_task(+Task, -Theory, -Ending) is det.
%   Ending is `finished`, or `time` or `interrupt` if Theory is only the best so far.
learn_task(Task0, Theory, Ending) :-
    % The variable makes it differ from the old value, which put_dict/4 would otherwise keep.
    Best = best([], _),
    put_dict(best, Task0, Best, Task),
    task{method: Name, time: Seconds} :< Task,
    method(Name, Learner),
    % Loads the method. SWI-Prolog loses a signal that comes while a call is being autoloaded.
    functor(Head, Learner, 2),
    once(predicate_property(Head, defined)),
    flag(ferrogol_alarms, Mine, Mine + 1),
    catch(( within_time(Seconds, Mine, restoring_bounds(call(Learner, Task, Learned))), Ending = finished ),
          Ball,
          ( stopped_by(Ball, Mine, Ending) -> arg(1, Best, Learned) ; throw(Ball) )),
    Theory = Learned.

stopped_by(Ball, Mine, time) :- Ball == ferrogol_time_up(Mine).
stopped_by(Ball, _, interrupt) :- Ball == ferrogol_interrupt.

:- meta_predicate within_time(+, +, 0).

% The alarm has its own ball, so that a caller's call_with_time_limit/2 still reaches the caller.
within_time(inf, _, Goal) :- !, once(Goal).
within_time(Seconds, Mine, Goal) :-
    setup_call_cleanup(alarm(Seconds, throw(ferrogol_time_up(Mine)), Alarm, [install(false)]),
                       ( install_alarm(Alarm), once(Goal) ),
                       remove_alarm(Alarm)).
