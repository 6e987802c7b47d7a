:- module(ferrogol_aleph_induce,
          [ induce_rules/3,             % +Module, +Covering, -Theory
            induce_tree_rules/2,        % +Module, -Theory
            construct_features/2,       % +Module, -Clauses
            test_file/5                 % +Module, +Files, +Flag, -Covered, -Total
          ]).

/** <module> Aleph's commands that learn a whole theory, or test one
*/

:- use_module(library(lists), [member/2, nth0/3, nth1/3]).
:- use_module('../evaluate/held_out', [file_examples/3]).
:- use_module('../methods/methods', [learn_task/3]).
:- use_module('../problem/record', [forget/2, record/3]).
:- use_module('../problem/settings', [checked_setting/3]).
:- use_module('../prove/derived', [with_examples/5]).
:- use_module('../search/trace', [print_term/2, traced/2]).
:- use_module(report, [print_features/1, print_theory/2, print_time/2]).
:- use_module(session, [positives_left/2, with_scoring/3, with_session/3]).
:- autoload(library(error), [must_be/2]).
:- autoload('../evaluate/diagnose', [warn_if_uncovered/2]).
:- autoload('../methods/features', [good_features/2]).
:- autoload('../methods/tree/tree', [learn_tree/2]).

%!  induce_rules(+Module, +Covering, -Theory) is det.
%   Theory replaces the session's, and is printed. Covering says what becomes of the positives that a rule covers; see
%   methods/progol/cover.pl.
induce_rules(Module, Covering, Theory) :-
    get_time(Start),
    forget(Module, rule(_)),
    with_session(Module, Task,
                 ( put_dict(_{covering: Covering, announces: true}, Task, Announcing),
                   with_scoring(Announcing, Scoring, learn_and_count(Scoring, Theory, Tested)),
                   keep_theory(Module, Theory, Task, Done),
                   warn_if_uncovered(Task, Theory),
                   traced(Done, ( print_theory(Module, Done),
                                  print_time('time taken', Start),
                                  format("[total clauses constructed] [~d]~n", [Tested]) )) )).

learn_and_count(Task, Theory, Tested) :-
    learn_task(Task, Theory, _),
    get_dict(problem, Task, Problem),
    ferrogol:'$problem_tested'(Problem, Tested).

keep_theory(Module, Theory, Task0, Task) :-
    forall(member(Clause, Theory), record(Module, rule(Clause), unknown)),
    put_dict(theory, Task0, Theory, Task).

%!  induce_tree_rules(+Module, -Theory) is det.
%   Theory has a clause for each leaf. It replaces the session's theory, and is printed.
induce_tree_rules(Module, Theory) :-
    get_time(Start),
    forget(Module, rule(_)),
    with_session(Module, Task,
                 ( traced(Task, format("[constructing tree]~n")),
                   learn_tree(Task, Theory),
                   keep_theory(Module, Theory, Task, Done),
                   traced(Done, ( print_time('construction time', Start), print_theory(Module, Done) )) )).

%!  construct_features(+Module, -Clauses) is det.
%   Clauses replace the session's features, and are printed.
construct_features(Module, Clauses) :-
    forget(Module, feature(_, _, _, _)),
    with_session(Module, Task0,
                 ( with_scoring(Task0, Task, good_features(Task, Features)),
                   forall(nth1(Number, Features, feature(Clause, Label, Score)),
                          record(Module, feature(Number, Clause, Label, Score), unknown)),
                   traced(Task0, print_features(Module)) )),
    findall(Clause, member(feature(Clause, _, _), Features), Clauses).

%!  test_file(+Module, +Files, +Flag, -Covered, -Total) is det.
%   Aleph's test/4, on the session's theory.
test_file(Module, Given, Flag, Covered, Total) :-
    must_be(oneof([show, noshow]), Flag),
    checked_setting(test_pos, Given, Files),
    with_session(Module, Task0,
                 ( file_examples(Task0, Files, Examples),
                   with_examples(Task0, Examples, [], Task, positives_left(Task, Left)) )),
    forall(( Flag == show, nth0(Index, Examples, Example) ),
           (   ( getbit(Left, Index) =:= 1 -> Result = 'not covered' ; Result = covered ),
               format("[~w] ~@~n", [Result, print_term(Module, Example)])
           )),
    length(Examples, Total),
    Covered is Total - popcount(Left).
