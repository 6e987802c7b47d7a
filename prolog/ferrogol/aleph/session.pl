:- module(ferrogol_aleph_session,
          [ reset_session/1,            % +Module
            read_files/4,               % +Module, +Background, +Positives, +Negatives
            with_session/3,             % +Module, -Task, :Goal
            with_scoring/3,             % +Task0, -Task, :Goal
            session_rules/2,            % +Module, -Theory
            positives_left/2,           % +Task, -Set
            whole_label/3               % +Task, +Clause, -Label
          ]).

/** <module> What Aleph's commands remember from one call to the next

A module that calls Aleph's commands has a *session*. The background is loaded into that module, and all the rest is
kept there as items; see problem/record.pl. Each command makes a new problem from the items, so it sees whatever the
script has changed since the last command. These items hold what was learned:

| Item | Meaning |
|---|---|
| `rule(Clause)` | A clause of the theory |
| `installed(Reference)` | The copy of a rule that is asserted in the module, so that the user can call it |
| `bottom(Example, Clause)` | The last bottom clause |
| `hypothesis(Clause, Label)` | The current clause. A *label* is `[Positives, Negatives, Length]` |
| `good(Hash, Clause, Label, Score)` | A clause that the setting `good` has kept |
| `feature(Number, Clause, Label, Score)` | A feature that induce_features/0 has found |
*/

:- use_module(library(lists), [member/2]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../base/warnings', [with_warnings_on_output/1]).
:- use_module('../problem/declare', [problem_parts/2]).
:- use_module('../problem/record', [forget/2, record/3, recorded_in/3]).
:- use_module('../problem/settings', [samples_negatives/1]).
:- use_module('../prove/task', [theory_cover/4, with_task/4]).
:- use_module('../read/aleph/aleph', [prepare_module/1, read_all_files/4]).
:- use_module('../read/errors', [with_error_policy/3]).
:- use_module('../read/predicates', [define/3, unload/2]).
:- use_module('../read/read', [new_problem/2]).
:- use_module('../search/acceptable', [clause_label/4]).
:- autoload('../search/posonly', [with_random_sample/3]).

:- meta_predicate
    with_session(+, -, 0),
    with_scoring(+, -, 0).

% session_module/3 finds the last session by this flag.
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
%
%   Reads the three files with these stems. The earlier files, the earlier examples and all that was learned are forgotten.

read_files(Module, Background, Positives, Negatives) :-
    open_session(Module),
    withdraw_rules(Module),
    forall(recorded_in(Module, file(_, _), File:_), unload(Module, File:_)),
    forall(member(Item, [positive(_), negative(_), rule(_), bottom(_, _), hypothesis(_, _), good(_, _, _, _), feature(_, _, _, _)]),
           forget(Module, Item)),
    with_warnings_on_output(with_error_policy(print(error), Module, read_all_files(Module, Background, Positives, Negatives))).

%!  with_session(+Module, -Task, :Goal) is semidet.
%
%   Calls Goal once, with a task whose `theory` is the session's, and whose key `session` is Module. Meanwhile the
%   theory's clauses are taken out of Module, where the learner would mistake them for background.

with_session(Module, Task, Goal) :-
    open_session(Module),
    session_rules(Module, Theory),
    setup_call_cleanup(withdraw_rules(Module),
                       with_warnings_on_output(
                           ( problem_parts(Module, Parts),
                             new_problem([module(Module)|Parts], Problem),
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
%   Calls Goal once. Task has the examples that clauses are scored on. With `posonly`, those include a random sample.

with_scoring(Task0, Task, Goal) :-
    (   samples_negatives(Task0) -> with_random_sample(Task0, Task, Goal) ; Task = Task0, once(Goal) ).

%!  session_rules(+Module, -Theory) is det.

session_rules(Module, Theory) :-
    findall(Clause, recorded_in(Module, rule(Clause), _), Theory).

%!  positives_left(+Task, -Set) is det.
%
%   Set has the positives that the task's theory does not cover.

positives_left(Task, Left) :-
    task{theory: Theory, positives: Positives} :< Task,
    theory_cover(Task, Theory, Positives-0, Covered-_),
    Left is Positives /\ \Covered.

%!  whole_label(+Task, +Clause, -Label) is det.
%
%   The Label of Clause on all the examples, whether the theory covers them or not.

whole_label(Task, Clause, Label) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    clause_label(Task, Positives-Negatives, Clause, Label).
