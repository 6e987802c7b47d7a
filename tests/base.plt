/* The small modules of base/, on values that can be checked by hand. */
:- use_module(library(ferrogol/base/deadline)).
:- use_module(library(ferrogol/base/distribution)).
:- use_module(library(ferrogol/base/folds)).
:- use_module(library(ferrogol/base/purity)).
:- use_module(library(ferrogol/base/spelling)).
:- use_module(support/problem_files, [project_file/2]).
:- use_module(support/shell).

:- begin_tests(base).

test(unshuffled_folds, Folds == [[[a, c], [x]], [[b], [y]]]) :-
    deal_folds([[a, b, c], [x, y]], 2, 0, Folds).
test(small_classes_leave_no_fold_empty, Folds == [[[a], [], []], [[], [b], []], [[], [], [c]]]) :-
    deal_folds([[a], [b], [c]], 3, 1, Folds).

test(each_value_gets_its_share, Values == [a, a, b, b, c]) :-
    maplist(weighted_choice([1-a, 0-never, 2-b, 1-c]), [0.0, 0.2, 0.3, 0.7, 0.8], Values).

test(arithmetic_is_pure_unless_it_can_change,
     [ forall(member(Expression-Expected, [1 + 2-[], 1 + random(3)-[impure], random_float-[impure], cputime-[impure]])),
       Reached == Expected ]) :-
    reach(user, [_ is Expression], Reached).

test(a_short_name_may_be_one_edit_away, [forall(member(Name, [mdoe, mod, modee, mude, 'MODE'])), Near == (mode)]) :-
    near_spelling(Name, [noise, mode], Near).
test(but_not_two, fail) :- near_spelling(mdoa, [mode], _).

:- end_tests(base).

:- begin_tests(deadline).

call_for(Clock, Seconds, Goal, Ending) :-
    clock_time(Clock, Now),
    Deadline is Now + Seconds,
    call_until(Clock, Deadline, Goal, Ending).

threads(Threads) :- findall(Thread, ( thread_property(Thread, status(_)), Thread \== gc ), Threads).

test(a_goal_that_ends_in_time_keeps_its_bindings, X-Ending == 1-finished) :- call_for(wall, 1.0e300, member(X, [1, 2]), Ending).
test(a_goal_may_fail, fail) :- call_for(wall, 1000, fail, _).
test(an_endless_goal_is_stopped_and_leaves_no_thread,
     [forall(member(Clock-Goal, [wall-sleep(1000), wall-(repeat, fail), processor-(repeat, fail)])), After == Before]) :-
    threads(Before),
    call_for(Clock, 0.01, Goal, time),
    threads(After).
test(each_of_two_nested_deadlines_stops_its_own_goal) :-
    call_for(wall, 1000, call_for(wall, 0.01, ( repeat, fail ), time), finished),
    call_for(wall, 0.01, call_for(wall, 1000, ( repeat, fail ), _), time).
test(without_threads, Output == "time") :-
    project_file('prolog/ferrogol/base/deadline.pl', File),
    shell_output([swipl, '--no-threads', '-g', 'get_time(T), call_until(wall, T, (repeat, fail), E), write(E), sleep(0.2)',
                  '-t', halt, File], 0, Output).

:- end_tests(deadline).
