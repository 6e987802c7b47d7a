:- module(ferrogol_cli_check, []).

/** <module> ferrogol check

The exit status is 1 if the problem has a fault, or if no rule at all can be learned from it.
*/

:- use_module(library(lists), [member/2]).
:- use_module('../prove/bounded', [incident/5]).
:- use_module('../evaluate/diagnose', [diagnose/4]).
:- use_module('../methods/methods', [learn_task/4]).
:- use_module('../problem/problem', [temporary_module/3]).
:- use_module('../read/errors', [with_error_policy/3]).
:- use_module('../read/formats', [read_problem/4]).
:- use_module('../read/read', [new_problem/2]).
:- use_module('../problem/record', [record/3, recorded_in/3]).
:- use_module('../prove/task', [with_task/4]).

:- public synopsis/1, opt_type/3, opt_help/2, opt_meta/2, run/2.

synopsis("PROBLEM [--time SECONDS]").

opt_type(time, time, number).
opt_help(time, "Try to learn for so long (10)").
opt_meta(time, 'SECONDS').

most_errors(20).
seeds(3).

run([Path], Options) :-
    (   memberchk(time(Seconds), Options) -> true ; Seconds = 10 ),
    set_output(user_error),
    read_reporting_errors(Path, Problem),
    with_task(Problem, [time(Seconds), good(false)], Task,
              ( learn_task(Task, Theory, Ending, Notes),
                (   Ending == finished -> seeds(Seeds) ; Seeds = 0 ),
                diagnose(Task, Theory, Seeds, Findings) )),
    forall(member(Finding, Findings), print_lines(ferrogol(Finding))),
    forall(( member(blame(Sentences), Notes), member(Sentence, Sentences) ), format(user_output, "~s~n", [Sentence])),
    (   Ending == finished -> true ; format(user_output, "Learning was stopped before it finished.~n", []) ),
    verdict(Problem, Ending, Findings).

% Reading goes on after an error, so that several can be mended together.
read_reporting_errors(Path, Problem) :-
    most_errors(Most),
    temporary_module(ferrogol_check_, user, Module),
    catch(with_error_policy(collect(Most), Module, read_problem(Path, [], Module, Parts)), error(Formal, Context),
          record(Module, fault(error(Formal, Context)), unknown)),
    findall(Error, recorded_in(Module, fault(Error), _), Errors),
    forall(member(Error, Errors), print_lines(Error)),
    length(Errors, Count),
    (   Count > 0 -> throw(ferrogol_check(faults(Count))) ; new_problem([module(Module)|Parts], Problem) ).

verdict(Problem, Ending, Findings) :-
    findall(x, ( member(finding(_, What), Findings), What \= uncovered(_, _), What \= no_rule(_, _)
               ; member(Kind, [threw, bound]), incident(Problem, Kind, _, _, _) ),
            Faults),
    length(Faults, Count),
    (   Count > 0
    ->  throw(ferrogol_check(faults(Count)))
    ;   Ending == finished, memberchk(finding(_, uncovered(All, All)), Findings)
    ->  throw(ferrogol_check(nothing_learned))
    ;   format(user_output, "No fault was found.~n", [])
    ).

print_lines(Message) :-
    phrase(prolog:translate_message(Message), Lines),
    print_message_lines(user_output, '', Lines).

:- multifile prolog:message//1.

prolog:message(ferrogol_check(faults(Count))) --> [ 'The problem has ~D fault(s)'-[Count] ].
prolog:message(ferrogol_check(nothing_learned)) --> [ 'No rule can be learned from the problem' ].
