:- module(ferrogol_aleph_session,
          [ reset_session/1,            % +Module
            read_files/4,               % +Module, +Background, +Positives, +Negatives
            with_session/3,             % +Module, -Task, :Goal
            with_scoring/3,             % +Task0, -Task, :Goal
            session_rules/2,            % +Module, -Theory
            positives_left/2,           % +Task, -Set
            induce_rules/3,             % +Module, +Covering, -Theory
            print_theory/2,             % +Module, +Task
            saturate_example/2,         % +Module, +Number
            reduce_bottom/3,            % +Module, +Keys, -Clause
            session_hypothesis/2,       % +Module, -Clause
            set_hypothesis/2,           % +Module, +Clause
            add_hypothesis/1,           % +Module
            hypothesis_covers/3,        % +Module, +Side, -Examples
            test_file/5                 % +Module, +Files, +Flag, -Covered, -Total
          ]).

/** <module> The state behind Aleph's commands

A module's problem, theory, bottom clause and hypothesis are recorded in the module itself. Each command
makes a problem from them anew, so it sees whatever the script has changed since the last.
*/

:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [member/2, nth0/3, nth1/3]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../base/warnings', [with_warnings_on_output/1]).
:- use_module('../evaluate/held_out', [file_examples/3, held_out_report/3]).
:- use_module('../evaluate/scoring', [theory_report/4]).
:- use_module('../methods/methods', [learn_task/3]).
:- use_module('../problem/problem', [problem_example/4]).
:- use_module('../problem/record', [forget/2, problem_parts/2, record/3, recorded_in/3]).
:- use_module('../problem/settings', [checked_setting/3, put_settings/3, samples_negatives/1]).
:- use_module('../prove/derived', [with_examples/5]).
:- use_module('../prove/program', [with_program/4]).
:- use_module('../prove/task', [clause_cover/4, task_examples/4, theory_cover/4, with_task/4]).
:- use_module('../read/aleph/aleph', [prepare_module/1, read_all_files/4]).
:- use_module('../read/errors', [with_error_policy/3]).
:- use_module('../read/predicates', [define/3, unload/2]).
:- use_module('../read/read', [new_problem/2]).
:- use_module('../search/acceptable', [clause_label/4]).
:- use_module('../search/lattice', [seed/3, seed_bottom/3]).
:- use_module('../search/search', [announce/2, best_clause/5]).
:- use_module('../search/trace', [print_clause/2, print_term/2, traced/2]).
:- use_module(report, [print_performance/2]).
:- autoload('../evaluate/diagnose', [warn_if_uncovered/2]).
:- autoload('../search/posonly', [with_random_sample/3]).

:- meta_predicate
    with_session(+, -, 0),
    with_scoring(+, -, 0).

% problem_module/3 finds the last session by this flag.
open_session(Module) :-
    prepare_module(Module),
    set_flag(ferrogol_last_session, Module).

%!  reset_session(+Module) is det.
%
%   Forgets the problem in Module, and all that was learned from it.

reset_session(Module) :-
    open_session(Module),
    withdraw_rules(Module),
    unload(Module, _).

%!  read_files(+Module, +Background, +Positives, +Negatives) is det.

read_files(Module, Background, Positives, Negatives) :-
    open_session(Module),
    withdraw_rules(Module),
    forall(recorded_in(Module, file(_, _), File:_), unload(Module, File:_)),
    forall(member(Item, [rule(_), bottom(_, _), hypothesis(_, _), good(_, _, _, _)]), forget(Module, Item)),
    with_warnings_on_output(with_error_policy(print(error), Module, read_all_files(Module, Background, Positives, Negatives))).

%!  with_session(+Module, -Task, :Goal) is semidet.
%
%   Calls Goal once, with a task whose `theory` is the session's. Meanwhile that theory is not in Module,
%   where the learner would take it for background.

with_session(Module, Task, Goal) :-
    open_session(Module),
    problem_parts(Module, Parts),
    session_rules(Module, Theory),
    setup_call_cleanup(withdraw_rules(Module),
                       with_warnings_on_output(
                           ( new_problem([module(Module)|Parts], Problem),
                             with_task(Problem, [], Fresh,
                                       ( put_dict(_{theory: Theory, session: Module}, Fresh, Task), Goal )) )),
                       install_rules(Module)).

withdraw_rules(Module) :-
    forall(recorded_in(Module, installed(Reference), _), ignore(catch(erase(Reference), error(_, _), true))),
    forget(Module, installed(_)).

install_rules(Module) :-
    withdraw_rules(Module),
    forall(( recorded_in(Module, rule(Clause), _), clause_parts(Clause, Head, _) ),
           ( define(Head, Module, unknown),
             assertz(Module:Clause, Reference),
             record(Module, installed(Reference), unknown) )).

%!  with_scoring(+Task0, -Task, :Goal) is semidet.
%
%   Calls Goal once. Task has the examples that clauses are scored on, which `posonly` adds to.

with_scoring(Task0, Task, Goal) :-
    (   samples_negatives(Task0) -> with_random_sample(Task0, Task, Goal) ; Task = Task0, once(Goal) ).

%!  session_rules(+Module, -Theory) is det.

session_rules(Module, Theory) :-
    findall(Clause, recorded_in(Module, rule(Clause), _), Theory).

%!  positives_left(+Task, -Set) is det.

positives_left(Task, Left) :-
    task{theory: Theory, positives: Positives} :< Task,
    theory_cover(Task, Theory, Positives-0, Covered-_),
    Left is Positives /\ \Covered.

%!  induce_rules(+Module, +Covering, -Theory) is det.

induce_rules(Module, Covering, Theory) :-
    get_time(Start),
    forget(Module, rule(_)),
    with_session(Module, Task0,
                 ( put_dict(_{covering: Covering, announces: true}, Task0, Announcing),
                   with_scoring(Announcing, Scoring, learn_counting(Scoring, Learned, Tested)),
                   forall(member(Clause, Learned), record(Module, rule(Clause), unknown)),
                   warn_if_uncovered(Task0, Learned),
                   put_dict(theory, Task0, Learned, Done),
                   traced(Done, print_theory(Module, Done)),
                   get_time(End),
                   Seconds is End - Start,
                   traced(Done, format("[time taken] [~w]~n[total clauses constructed] [~d]~n", [Seconds, Tested])) )),
    Theory = Learned.

learn_counting(Task, Theory, Tested) :-
    learn_task(Task, Theory, _),
    get_dict(problem, Task, Problem),
    ferrogol:'$problem_tested'(Problem, Tested).

%!  print_theory(+Module, +Task) is det.
%
%   Prints the task's theory, and how it does on the training examples and on any test files.

print_theory(Module, Task) :-
    task{theory: Theory, positives: Positives, negatives: Negatives} :< Task,
    (   samples_negatives(Task) -> Others = 'Rand' ; Others = 'Neg' ),
    format("~n[theory]~n"),
    with_scoring(Task, Scoring,
                 forall(( nth1(Number, Theory, Clause), whole_label(Scoring, Clause, [P, N, _]) ),
                        ( format("~n[Rule ~d] [Pos cover = ~d ~w cover = ~d]~n", [Number, P, Others, N]),
                          print_clause(Module, Clause) ))),
    nl,
    theory_report(Task, Theory, Positives-Negatives, Training),
    print_performance('Training', Training),
    (   held_out_report(Task, Theory, Test) -> print_performance('Test', Test) ; true ).

whole_label(Task, Clause, Label) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    clause_label(Task, Positives-Negatives, Clause, Label).

%!  saturate_example(+Module, +Number) is det.
%
%   Number may also be `random`.

saturate_example(Module, Given) :-
    with_session(Module, Task,
                 ( numbered_example(Task, Given, Number, Example),
                   (   seed(Task, Example, Seed)
                   ->  seed_bottom(Task, Seed, Bottom)
                   ;   throw(error(domain_error(example_of_a_head_mode, Example),
                                   context(sat/1, 'no modeh matches it')))
                   ),
                   traced(Task, print_bottom(Module, Number, Example, Bottom)) )),
    forget(Module, bottom(_, _)),
    record(Module, bottom(Example, Bottom), unknown).

print_bottom(Module, Number, Example, Bottom) :-
    format("[sat] [~d]~n[~@]~n~n[bottom clause]~n", [Number, print_term(Module, Example)]),
    print_clause(Module, Bottom),
    clause_parts(Bottom, _, Goals),
    length([_|Goals], Length),
    format("[literals] [~d]~n", [Length]).

numbered_example(Task, Given, Number, Example) :-
    task{problem: Problem, positives: Positives} :< Task,
    Count is popcount(Positives),
    (   Given == random -> Number is random(max(1, Count)) + 1 ; must_be(integer, Given), Number = Given ),
    Index is Number - 1,
    (   problem_example(Problem, positives, Index, Example)
    ->  true
    ;   format(atom(Why), 'there are ~d, numbered from 1', [Count]),
        throw(error(existence_error(positive_example, Number), context(sat/1, Why)))
    ).

%!  reduce_bottom(+Module, +Keys:dict, -Clause) is det.
%
%   Keys are added to the task of the search.

reduce_bottom(Module, Keys, Clause) :-
    required(Module, bottom(Example, _), 'call sat/1 first'),
    with_session(Module, Task0,
                 ( put_dict(announces, Keys, true, All),
                   put_dict(All, Task0, Task1),
                   ( get_dict(prefers_recursion, Keys, true) -> Changes = _{explore: true} ; Changes = _{} ),
                   put_settings(Changes, Task1, Task2),
                   traced(Task2, format("[reduce]~n")),
                   with_scoring(Task2, Task, best_above(Task, Example, Best, Label)) )),
    keep_hypothesis(Module, Best, Label),
    Clause = Best.

best_above(Task0, Example, Clause, Label) :-
    positives_left(Task0, Left),
    task{theory: Theory, negatives: Negatives} :< Task0,
    with_program(Task0, Theory, Task, best_clause(Task, Left-Negatives, Example, none, Best)),
    ( Best = best(Score, Clause) -> true ; Clause = Example, Score = 1 ),
    announce(Task0, best(Clause, Left-Negatives, Score)),
    clause_label(Task0, Left-Negatives, Clause, Label).

keep_hypothesis(Module, Clause, Label) :-
    forget(Module, hypothesis(_, _)),
    record(Module, hypothesis(Clause, Label), unknown).

%!  session_hypothesis(+Module, -Clause) is det.
%!  set_hypothesis(+Module, +Clause) is det.

session_hypothesis(Module, Clause) :- required(Module, hypothesis(Clause, _), 'call reduce/0 first').

set_hypothesis(Module, Clause) :-
    with_session(Module, Task, whole_label(Task, Clause, Label)),
    keep_hypothesis(Module, Clause, Label).

required(Module, Item, Advice) :-
    (   recorded_in(Module, Item, _)
    ->  true
    ;   functor(Item, Name, _),
        throw(error(existence_error(clause, Name), context(_, Advice)))
    ).

%!  add_hypothesis(+Module) is det.

add_hypothesis(Module) :-
    session_hypothesis(Module, Clause),
    (   recorded_in(Module, rule(Old), _), Old =@= Clause -> true ; record(Module, rule(Clause), unknown) ),
    with_session(Module, Task, positives_left(Task, Left)),
    Count is popcount(Left),
    format("[atoms left] [~d]~n", [Count]).

%!  hypothesis_covers(+Module, +Side, -Examples) is det.

hypothesis_covers(Module, Side, Examples) :-
    session_hypothesis(Module, Clause),
    with_session(Module, Task,
                 ( task{positives: AllPositives, negatives: AllNegatives} :< Task,
                   clause_cover(Task, Clause, AllPositives-AllNegatives, Positives-Negatives),
                   ( Side == positives -> Set = Positives ; Set = Negatives ),
                   task_examples(Task, Side, Set, Examples) )).

%!  test_file(+Module, +Files, +Flag, -Covered, -Total) is det.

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
