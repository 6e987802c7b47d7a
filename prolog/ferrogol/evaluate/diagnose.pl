:- module(ferrogol_diagnose,
          [ diagnose/4,                 % +Task, +Theory, +Seeds, -Findings
            warn_if_uncovered/2         % +Task, +Theory
          ]).

/** <module> Says why a problem learns less than it should

A finding is `finding(Place, What)`, where Place is `File:Line` or `unknown`. diagnose/messages.pl has
the message for each.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module('../base/private', [restoring_bounds/1]).
:- use_module('../methods/weighted/card', [theory_card/2]).
:- use_module('../prove/task', [task_settings/2]).
:- use_module('diagnose/declarations', [declaration_finding/2]).
:- use_module('diagnose/messages', []).
:- use_module('diagnose/seeds', [seed_finding/4, unexplained/3]).
:- autoload(library(time), [alarm/4, install_alarm/1, install_alarm/2, remove_alarm/1, uninstall_alarm/1]).

%!  diagnose(+Task, +Theory, +Seeds, -Findings) is det.
%
%   Findings are the faults in the problem's declarations and examples, and then the reasons why Theory has
%   no rule for some positives, of which the first Seeds are searched again.

diagnose(Task, Theory, Seeds, Findings) :-
    unexplained(Task, Theory, Left),
    put_dict(theory, Task, Theory, Learned),
    findall(Finding,
            (   declaration_finding(Task, Finding)
            ;   uncovered_finding(Task, Left, Finding)
            ;   seed_finding(Learned, Left, Seeds, Finding)
            ),
            Findings).

uncovered_finding(Task, Left, finding(unknown, uncovered(Count, Total))) :-
    Left =\= 0,
    get_dict(positives, Task, Positives),
    Count is popcount(Left),
    Total is popcount(Positives).

%!  warn_if_uncovered(+Task, +Theory) is det.
%
%   Prints the findings as warnings, unless Theory has rules for all the positives or `verbosity` is 0.
%   Weighted rules are not meant to cover every positive, so they get warnings only if there are none. The search for
%   causes stops in time to cost at most 50 ms, or a tenth of the processor time so far if that is more.

warn_if_uncovered(Task, Theory) :-
    task_settings(Task, _{verbosity: Verbosity, verbose: Verbose}),
    get_dict(positives, Task, Positives),
    (   min(Verbosity, Verbose) > 0,
        \+ theory_card(Theory, card(_, [_|_], _, _, _)),
        statistics(process_cputime, Used),
        unexplained(Task, Theory, Left),
        ( Positives =:= 0 ; Left =\= 0 )
    ->  Deadline is Used + max(0.035, 0.08 * Used),
        put_dict(theory, Task, Theory, Learned),
        warn_until(Deadline, declaration_finding(Task), _),
        forall(uncovered_finding(Task, Left, Count), warn(Count)),
        warn_until(Deadline, seed_finding(Learned, Left, 1), Ending),
        ( Ending == stopped, Left =\= 0 -> warn(finding(unknown, out_of_time)) ; true )
    ;   true
    ).

warn(Finding) :- print_message(warning, ferrogol(Finding)).

:- meta_predicate warn_until(+, 1, -).

% Deadline is in processor time, so that a busy machine gives the same warnings as an idle one.
warn_until(Deadline, Finder, Ending) :-
    catch(setup_call_cleanup(alarm(0.002, check_deadline(Deadline), Alarm, [install(false)]),
                             ( nb_setval(ferrogol_diagnosis_alarm, Alarm),
                               install_alarm(Alarm),
                               restoring_bounds(findall(Finding, call(Finder, Finding), Findings)) ),
                             remove_alarm(Alarm)),
          time_limit_exceeded,
          ( is_past(Deadline) -> true ; throw(time_limit_exceeded) )),
    (   var(Findings) -> Ending = stopped ; Ending = finished, maplist(warn, Findings) ).

check_deadline(Deadline) :-
    (   is_past(Deadline)
    ->  throw(time_limit_exceeded)
    ;   nb_getval(ferrogol_diagnosis_alarm, Alarm),
        uninstall_alarm(Alarm),
        install_alarm(Alarm, 0.002)
    ).

is_past(Deadline) :- statistics(process_cputime, Now), Now >= Deadline.
