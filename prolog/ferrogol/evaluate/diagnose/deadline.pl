:- module(ferrogol_diagnose_deadline,
          [ call_until/2                % +Deadline, :Goal
          ]).

/** <module> Stops a goal when the process has used so much processor time

The limit is on processor time, so that a busy machine gives the same warnings as an idle one. A second thread
watches that time. An alarm of library(time) could do the same, but one that is used just before Prolog halts can
make Prolog hang.
*/

:- use_module('../../base/private', [restoring_bounds/1]).

:- meta_predicate call_until(+, 0).

seconds_between_checks(0.002).

%!  call_until(+Deadline, :Goal) is semidet.
%   Calls Goal once, but stops it and fails when statistics/2 gives a `process_cputime` of Deadline. In a Prolog
%   without threads, this fails at once.
call_until(Deadline, Goal) :-
    current_prolog_flag(threads, true),
    \+ is_past(Deadline),
    catch(setup_call_cleanup(start_watcher(Deadline, Watcher), restoring_bounds(Goal), stop_watcher(Watcher)),
          ferrogol_time_up(diagnosis),
          fail).

start_watcher(Deadline, Watcher) :-
    thread_self(Caller),
    nb_setval(ferrogol_is_watched, true),
    thread_create(watch(Deadline, Caller), Watcher).

stop_watcher(Watcher) :-
    nb_setval(ferrogol_is_watched, false),
    thread_send_message(Watcher, done),
    thread_join(Watcher, _).

watch(Deadline, Caller) :-
    thread_self(Self),
    seconds_between_checks(Seconds),
    (   thread_get_message(Self, done, [timeout(Seconds)])
    ->  true
    ;   is_past(Deadline)
    ->  thread_signal(Caller, time_up),
        thread_get_message(done)
    ;   watch(Deadline, Caller)
    ).

% The signal may arrive just after the goal has ended.
time_up :- ( nb_getval(ferrogol_is_watched, true) -> throw(ferrogol_time_up(diagnosis)) ; true ).

is_past(Deadline) :- statistics(process_cputime, Now), Now >= Deadline.
