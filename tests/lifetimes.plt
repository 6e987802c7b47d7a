/* A freed problem leaves nothing behind, and nothing that it leaves can crash Prolog. */
:- use_module(library(ferrogol/base/private), [table_count/1]).
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/problem/modules), [destroy_module/1]).
:- use_module(library(ferrogol/problem/problem), [problem_home/2]).
:- use_module(library(modules), [in_temporary_module/3]).

% As when the garbage collector has found that nothing refers to Problem.
free(Problem) :- problem_home(Problem, Home), destroy_module(Home).

over_module(Module, Problem, Home) :-
    assertz(Module:warm(a)),
    new_problem([module(Module), positives([day(a), day(b)])], Problem),
    problem_home(Problem, Home),
    coverage(Problem, (day(X) :- warm(X)), 1, 0).

:- begin_tests(lifetimes).

test(tables_are_freed, Filled-After == 1-0) :-
    new_problem([background([(:- table(near/2)), (near(X, Y) :- Y is X + 1)]), positives([t(1)])], Problem),
    coverage(Problem, (t(A) :- near(A, _)), 1, 0),
    table_count(Filled),
    free(Problem),
    table_count(After).
test(make_does_not_know_a_freed_module) :-
    new_problem([background([(:- use_module(library(ugraphs)))]), positives([t(1)])], Problem),
    problem_home(Problem, Home),
    absolute_file_name(library(ugraphs), File, [file_type(prolog), access(read)]),
    once(source_file_property(File, load_context(Home, _, _))),
    free(Problem),
    \+ source_file_property(File, load_context(Home, _, _)).
test(a_rule_asserted_into_another_module_still_runs, Found == [1]) :-
    new_problem([background([own(1), (:- assertz((visitor:rule(X) :- own(X))))]), positives([t(1)])], Problem),
    free(Problem),
    garbage_collect_clauses,
    problem_home(Problem, Home),
    assertion(module_property(Home, class(temporary))),
    findall(N, visitor:rule(N), Found).
test(a_problem_that_outlives_its_temporary_module) :-
    in_temporary_module(Module, true, user:over_module(Module, Problem, Home)),
    catch(( coverage(Problem, day(_), _, _), fail ), error(existence_error(module, Module), _), true),
    destroy_module(Home),
    new_problem([positives([t(1)])], _).

:- end_tests(lifetimes).
