/* Coverage is what Prolog proves: neither our bounds nor our way of running a hypothesis changes the background. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(support/problem_files, [with_messages/2]).

numbered(Count, Examples) :- findall(p(N), between(1, Count, N), Examples).

covered_by(Options, Clause, Covered) :-
    new_problem(Options, Problem),
    with_messages(covered(Problem, Clause, Covered, _), _).

true_positives(Options, Theory, Count) :-
    new_problem(Options, Problem),
    test_theory(Problem, Theory, Report),
    memberchk(tp(Count), Report).

spinning([spin(0), (spin(N) :- N > 0, M is N - 1, spin(M)), (forever :- forever)]).

:- begin_tests(bounds).

test(a_catch_all_loses_no_example, Covered == Examples) :-
    numbered(20, Examples),
    spinning(Spin),
    covered_by([background([(q(_) :- catch(spin(2000), _, fail))|Spin]), positives(Examples), settings([inferences(20_000)])],
               (p(X) :- q(X)), Covered).
test(no_proof_is_interrupted_for_the_work_of_others, [forall(member(Extra, [true, flag(impure, N, N)])), Covered == Examples]) :-
    numbered(20, Examples),
    spinning(Spin),
    covered_by([ background([(:- table(q/1)), (q(_) :- catch(spin(2000), _, fail), Extra)|Spin]), positives(Examples),
                 settings([inferences(20_000)]) ], (p(X) :- q(X)), Covered).
test(nor_is_a_call_for_a_bottom_clause, Interrupted == 0) :-
    spinning(Spin),
    new_problem([ background([ (part(_, N) :- between(1, 20, N)),
                               (q(_) :- catch(spin(2000), _, ( flag(interrupted, I, I + 1), fail )))|Spin ]),
                  modes([modeh(1, p(+t)), modeb(*, part(+t, -n)), modeb(1, q(+n))]), positives([p(a)]),
                  settings([inferences(20_000)]) ], Problem),
    bottom_clause(Problem, p(a), _),
    get_flag(interrupted, Interrupted).
test(a_caught_bound_spoils_no_table, Counts == [0, 1]) :-
    spinning(Spin),
    new_problem([background([(:- table(q/1)), (q(_) :- catch(spin(5000), _, fail))|Spin]), positives([p(1)])], Problem),
    with_messages(findall(Count, ( member(Bound, [2000, 1_000_000]),
                                   ferrogol_task:with_task(Problem, [inferences(Bound)], Task,
                                                           ferrogol_task:clause_cover(Task, (p(X) :- q(X)), 1-0, Count-_)) ),
                          Counts), _).
test(a_catch_all_does_not_lift_the_bound,
     [ forall(member(Body, [ catch(forever, _, true), (catch(forever, _, true), forever), (catch(forever, _, fail) ; forever),
                             (repeat, catch(forever, _, fail)), catch((repeat, catch(forever, _, fail)), _, forever) ])),
       Covered == [p(1), p(3)] ]) :-
    numbered(3, Examples),
    spinning(Spin),
    % With a depth there is no second try, in which `forever` would simply fail.
    covered_by([ background([q(1), (q(2) :- Body), q(3)|Spin]), positives(Examples),
                 settings([inferences(5000), depth(100_000_000)]) ], (p(X) :- q(X)), Covered).
test(cleanup_runs_when_the_bound_is_passed, Opened == Closed) :-
    spinning(Spin),
    Goal = setup_call_cleanup(flag(opened, O, O + 1), forever, ( spin(50), flag(closed, C, C + 1) )),
    covered_by([background([(q(_) :- Goal)|Spin]), positives([p(1)]), settings([inferences(5000), depth(100_000_000)])],
               (p(X) :- q(X)), []),
    get_flag(opened, Opened),
    get_flag(closed, Closed).
test(the_backgrounds_own_limits_work, Covered == [p(1), p(2)]) :-
    spinning(Spin),
    covered_by([ background([ (q(1) :- call_with_inference_limit(forever, 100, inference_limit_exceeded)),
                              (q(2) :- catch(call_with_time_limit(0.01, sleep(60)), time_limit_exceeded, true))|Spin ]),
                 positives([p(1), p(2)]) ], (p(X) :- q(X)), Covered).
test(a_catch_all_does_not_swallow_the_setting_time, Theory == []) :-
    new_problem([ background([(q(_) :- repeat, catch(( repeat, fail ), _, fail))]), positives([p(1)]),
                  modes([modeh(1, p(+n)), modeb(1, q(+n))]) ], Problem),
    learn(Problem, Theory, [time(0.05), inferences(1_000_000_000_000)]).
test(a_catch_all_does_not_swallow_the_callers_time_limit, Ball == time_limit_exceeded) :-
    new_problem([background([(q(_) :- catch(sleep(60), _, true))]), positives([p(1)])], Problem),
    catch(call_with_time_limit(0.3, coverage(Problem, (p(X) :- q(X)), _, _)), Ball, true).
test(each_literal_gets_the_whole_depth,
     [ forall(member(Extra, [true, flag(impure, N, N), \+ p(none)])), Covered == [p(0), p(s(0)), p(s(s(0)))] ]) :-
    covered_by([ background([d(0), (d(s(Y)) :- d(Y))]), positives([p(0), p(s(0)), p(s(s(0))), p(s(s(s(0))))]), settings([depth(3)]) ],
               (p(X) :- d(X), Extra), Covered).
test(and_so_it_does_in_a_recursive_theory, Count == 3) :-
    with_messages(true_positives([ background([d(0), (d(s(Y)) :- d(Y))]), settings([depth(3)]),
                                   positives([p(0), p(s(0)), p(s(s(0))), p(s(s(s(0))))]) ],
                                 [(p(X) :- d(X), \+ p(none))], Count), _).

:- table deep_world:deep/1.
deep_world:(deep(X) :- down(X)).
deep_world:down(0).
deep_world:(down(N) :- N > 0, M is N - 1, down(M), true).

test(depth_spoils_neither_tables_nor_later_runs, Theory =@= [(p(X) :- deep(X))]) :-
    new_problem([ module(deep_world), modes([modeh(1, p(+n)), modeb(1, deep(+n))]), positives([p(40), p(41)]),
                  negatives([p(-1)]) ], Problem),
    with_messages(learn(Problem, [p(40), p(41)], [depth(20)]), _),
    deep_world:deep(40),
    learn(Problem, Theory).

:- end_tests(bounds).

:- begin_tests(hypotheses).

test(rules_that_call_the_target_keep_their_meaning,
     [ forall(member(Rules, [ [(k(3) => fail), (k(_) => p(0))],
                              [(:- table(best(_, max))), (k(X) :- best(X, Best), Best =:= 1), best(1, 1), best(2, 1), best(3, 1),
                               (best(3, 2) :- p(0))],
                              [(k(X) :- Goal =.. [p, 0], Goal, X < 3)],
                              [(k(X) :- setup_call_cleanup(true, p(0), true), X < 3)],
                              [(k(X) :- clause(p(0), _), X < 3)] ])),
       Count == 2 ]) :-
    numbered(3, Examples),
    true_positives([background(Rules), positives(Examples)], [p(0), (p(Y) :- Y > 0, k(Y))], Count).
test(a_cut_in_the_background_prunes_the_hypothesis, Count == 2) :-
    numbered(3, Examples),
    true_positives([background([(p(2) :- !, fail)]), positives(Examples)], [p(_)], Count).
test(a_tabled_target_follows_the_hypothesis, Counts == [1, 3, 1]) :-
    numbered(3, Examples),
    new_problem([background([(:- table(p/1)), p(1)]), positives(Examples)], Problem),
    findall(Count, ( member(Theory, [[], [(p(X) :- p(Y), Y < 3, X is Y + 1)], []]),
                     test_theory(Problem, Theory, [tp(Count)|_]) ), Counts).

test(a_theory_may_table_its_predicates,
     [ forall(( member(Given, [[], [(unused :- p(0, 0))], [p(9, 9)]]),
                member(Tabled, [p/2, p//0, [q/1, p(_, _)], (q/1, p/2) as subsumptive]) )),
       Counts == [2-0, 2-0] ]) :-
    new_problem([ background([e(1, 2), e(2, 1), e(3, 1)|Given]), positives([p(1, 1), p(3, 2)]), negatives([p(1, 3)]) ], Problem),
    Theory = [(:- table(Tabled)), (p(A, C) :- p(A, B), e(B, C)), (p(D, E) :- e(D, E))],
    findall(TP-FP, ( between(1, 2, _), test_theory(Problem, Theory, [tp(TP), _, fp(FP)|_]) ), Counts).

users_world:(before(X) :- Y is X - 1, p(Y)).
static_world:p(1).

test(a_users_module_is_left_as_it_was) :-
    numbered(3, Examples),
    true_positives([module(users_world), positives(Examples)], [p(1), (p(X) :- X > 1, before(X))], 3),
    \+ current_predicate(users_world:p/1),
    catch(( users_world:before(2), fail ), error(existence_error(procedure, _), _), true),
    true_positives([module(static_world), positives(Examples)], [p(2)], 2),
    findall(N, static_world:p(N), [1]),
    \+ predicate_property(static_world:p(_), dynamic).
test(another_thread_does_not_see_the_hypothesis, Count == 1) :-
    Elsewhere = ( thread_create(\+ static_world:p(2), Thread), thread_join(Thread, true) ),
    true_positives([module(static_world), positives([p(3)])], [p(2), (p(3) :- Elsewhere)], Count).
test(a_refused_clause_leaves_nothing_behind, Left == [1]) :-
    catch(true_positives([module(static_world), positives([p(2)])], [p(2), (p(3) :- ( fail ; 3 ))], _), error(_, _), true),
    findall(N, static_world:p(N), Left).

:- redefine_system_predicate(sorting_world:sort(_, _)).
sorting_world:(sort(List, Sorted) :- msort(List, Sorted)).

test(the_backgrounds_own_builtin_runs,
     [ forall(( member(Background, [module(sorting_world), background([(sort(L, S) :- msort(L, S))])]),
                member(Extra, [true, flag(impure, N, N), \+ p([2, 1])]) )),
       Covered == [p([1, 1])] ]) :-
    covered_by([Background, positives([p([1, 1]), p([2, 1])])], (p(X) :- sort(X, X), Extra), Covered).

:- end_tests(hypotheses).

:- begin_tests(answers_with_variables).

bottom(Background, Modes, Bottom) :-
    new_problem([background(Background), modes([modeh(1, p(+shop))|Modes]), positives([p(a)])], Problem),
    bottom_clause(Problem, p(a), Bottom).

test(they_are_in_the_bottom_clause, Bottom =@= (p(A) :- hours(A, _), hours(A, _))) :-
    bottom([hours(a, from(9, _)), hours(a, _)], [modeb(*, hours(+shop, -time))], Bottom).

test(a_later_call_gets_the_variable, Bottom =@= (p(A) :- hours(A, B), includes(B, noon), is_open_ended(B))) :-
    bottom([hours(a, from(9, _)), includes(from(9, 12), noon), (is_open_ended(from(_, End)) :- var(End))],
           [modeb(1, hours(+shop, -time)), modeb(1, includes(+time, #(name))), modeb(1, is_open_ended(+time))], Bottom).
test(two_variables_stay_apart, Bottom =@= (p(A) :- hours(A, B), has_two_ends(B))) :-
    bottom([hours(a, from(_, _)), (has_two_ends(from(Start, End)) :- Start \== End)],
           [modeb(1, hours(+shop, -time)), modeb(1, has_two_ends(+time))], Bottom).
test(a_variable_is_no_constant, Bottom =@= (p(A) :- hours(A, 9))) :-
    bottom([hours(a, from(_)), hours(a, 9)], [modeb(*, hours(+shop, #(time)))], Bottom).

:- end_tests(answers_with_variables).
