:- module(ferrogol_deadline,
          [ call_until/4,               % +Clock, +Deadline, :Goal, -Ending
            clock_time/2                % +Clock, -Seconds
          ]).

/** <module> Stops a goal at a given time

A second thread watches the clock. An alarm of library(time) is used only in a Prolog without threads, because an
alarm that is removed just before Prolog halts can make halt/1 hang.
*/

:- use_module(private, [restoring_bounds/1]).
:- autoload(library(time), [alarm/3, remove_alarm/1]).

:- meta_predicate call_until(+, +, 0, -).

:- thread_local is_running/1.

%!  clock_time(+Clock, -Seconds) is det.
%   Clock is `wall`, or `processor` for the time that all threads of this process have used.
clock_time(wall, Seconds) :- get_time(Seconds).
clock_time(processor, Seconds) :- statistics(process_cputime, Seconds).

%!  call_until(+Clock, +Deadline, :Goal, -Ending) is semidet.
%   Calls Goal once. Ending is `finished`, or `time` if Goal was stopped because Clock had reached Deadline. Calls may be
%   nested, since each stops its goal by throwing a term with a number of its own.
call_until(Clock, Deadline, Goal, Ending) :-
    flag(ferrogol_deadlines, Run, Run + 1),
    catch(( setup_call_cleanup(start_timer(Clock, Deadline, Run, Timer), restoring_bounds(Goal), stop_timer(Run, Timer)),
            Outcome = finished ),
          ferrogol_time_up(Run),
          Outcome = time),
    Ending = Outcome.

start_timer(Clock, Deadline, Run, Timer) :-
    (   current_prolog_flag(threads, true)
    ->  thread_self(Caller),
        thread_create(watch(Clock, Deadline, Caller, Run), Watcher),
        Timer = thread(Watcher)
    ;   clock_time(Clock, Now),
        Seconds is max(0, Deadline - Now),
        alarm(Seconds, time_up(Run), Alarm),
        Timer = alarm(Alarm)
    ),
    assertz(is_running(Run)).

stop_timer(Run, Timer) :-
    retract(is_running(Run)),
    (   Timer = thread(Watcher)
    ->  thread_send_message(Watcher, done),
        thread_join(Watcher, _)
    ;   Timer = alarm(Alarm),
        remove_alarm(Alarm)
    ).

watch(Clock, Deadline, Caller, Run) :-
    thread_self(Self),
    clock_time(Clock, Now),
    (   Now >= Deadline
    ->  thread_signal(Caller, time_up(Run)),
        thread_get_message(done)
    ;   longest_wait(Clock, Longest),
        Wait is min(Longest, Deadline - Now),
        thread_get_message(Self, done, [timeout(Wait)])
    ->  true
    ;   watch(Clock, Deadline, Caller, Run)
    ).

% With several threads at work, processor time passes faster than the time on the wall.
longest_wait(wall, 60).
longest_wait(processor, 0.002).

% The signal may arrive just after the goal has ended.
time_up(Run) :- ( is_running(Run) -> throw(ferrogol_time_up(Run)) ; true ).
