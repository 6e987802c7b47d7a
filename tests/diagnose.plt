:- use_module(library(ferrogol/evaluate/diagnose)).
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(support/problem_files).
:- use_module(support/shell).

report(Files, Text) :- with_files(Files, report_on(Text)).

report_on(Text, Stem) :-
    load_problem(Stem, Problem),
    with_messages(( learn(Problem, Theory),
                    with_task(Problem, [], Task, diagnose(Task, Theory, 1, Findings)),
                    forall(member(Finding, Findings), print_message(warning, ferrogol(Finding))) ),
                  Text).

:- begin_tests(findings).

test(none_in_a_sound_problem, Text == "") :- garden_files("", Files), report(Files, Text).
test(in_the_background, forall(member(Extra-Parts,
        [ ":- modeb(1, suny(+bed)), determination(thrives/1, suny/1)."-["p.b:4: There is a mode for suny/1", "mean sunny/1"],
          ":- modeb(1, not(soil(+bed)))."-["p.b:4: There is a mode for soil/1", "mean soil/2"],
          ":- determination(thrives/1, soil/3)."-["p.b:4: There is a determination for soil/3", "mean soil/2"],
          ":- determination(thrive/1, soil/2)."-["p.b:4: thrive/1 has a determination but no modeh", "mean thrives/1"],
          "wet(x). :- determination(thrives/1, wet/1)."-["p.b:4: wet/1 has a determination but no modeb"],
          "wet(x). :- modeb(1, wet(+bed))."-["p.b:4: wet/1 has a modeb but no determination"],
          ":- modeb(1, sunny(+beds))."-["p.b:4: This mode has an input of type beds", "mean bed?"],
          ":- modeh(1, thrives(-height))."-["p.b:4: This mode has an output of type height"],
          ":- set(i, 1)."-["p.b:1:", "type bed is out of reach with i = 1. It needs i = 2"],
          ":- set(nodes, 3)."-["No rule covers 3 of the 3", "p.f:1: No rule for thrives(basil): nodes = 3 stopped", "noise = 0"],
          ":- set(clauselength, 3)."-["clauselength = 3 stopped the search. With 4", "sunny(B).  % covers 3 of these positives, and 1 neg"],
          "sunny(north)."-["rejected by noise = 0", "soil(B, loam).  % covers 3 of these positives, and 1 neg"],
          ":- set(minpos, 4)."-["rejected by minpos = 4"],
          "sunny(north). :- set(noise, 1), set(minacc, 0.9)."-["rejected by minacc = 0.9"],
          ":- set(minscore, 9)."-["rejected by minscore = 9"],
          "prune(_)."-["hooks refuse all"],
          ":- retractall(in(_, _))."-["its bottom clause has no body"],
          "sunny(north) :- atom_length(_, _)."-["threw an exception in 1 call", "sunny(north)"],
          "sunny(_) :- atom_length(_, _)."-["threw an exception in 2 call"],
          "sunny(north) :- sunny(north), fail."-["cut", "proof(s) short", "sunny(north)"] ]))) :-
    garden_files(Extra, Files),
    report(Files, Text),
    has_text(Text, Parts).
test(in_the_examples, forall(member(File-Parts,
        [ ('p.n'-"thrives(melon).\nthrives(basil). thrives(tomato).")-["p.n:2: thrives(basil) is both", "1 more"],
          ('p.f'-"thrives(basil).\nthrives(a, b).")-["p.f:2: The example thrives(a, b) matches no modeh", "mean thrives/1"],
          ('p.n'-"thrives(a, b).")-["p.n:1: The example thrives(a, b) matches no modeh"],
          ('p.f'-"")-["no positive examples"],
          ('p.n'-"")-["no negative examples", "posonly"] ]))) :-
    garden_files("", Garden),
    append(Garden, [File], Files),
    report(Files, Text),
    has_text(Text, Parts).
test(a_fact_is_a_rule_only_in_a_recursive_theory,
     [ forall(member(Body-Expected, [p(Y)-[], (Y >= 0)-[finding(unknown, uncovered(1, 3))]])), Findings == Expected ]) :-
    new_problem([modes([modeh(1, p(+n))]), positives([p(0), p(1), p(2)]), negatives([p(-1)])], Problem),
    with_task(Problem, [], Task, diagnose(Task, [p(0), (p(X) :- X > 0, Y is X - 1, Body)], 0, Findings)).
test(a_rejected_clause_is_judged_with_the_recursive_theory, Label-Why == [3, 1, 2]-(noise = 0)) :-
    new_problem([ background([q(1), q(4), q(5), e(2, 1)]), modes([modeh(1, p(+n)), modeb(1, q(+n))]),
                  positives([p(1), p(4), p(5)]), negatives([p(2), p(3)]) ], Problem),
    with_task(Problem, [], Task, diagnose(Task, [(p(X) :- e(X, Y), p(Y))], 1, Findings)),
    memberchk(finding(_, no_rule(p(1), stopped(_, rejected(_-Label, Why)))), Findings).

:- end_tests(findings).

:- begin_tests(commands).

run(Command, Extra, Status, Output, Errors) :-
    garden_files(Extra, Files),
    with_files(['t.f'-"thrives(basil). thrives(weed)."|Files], Directory,
               ( directory_file_path(Directory, p, Stem),
                 shell_output([ferrogol, Command, Stem], [errors(Errors)], Status, Output) )).

test(check_passes, Status-Output == 0-"No fault was found.\n") :- run(check, ":- writeln(hello).", Status, Output, _).
test(check_lists_every_error, Status == 1) :-
    run(check, ":- set(noize, 1).\na b.\n:- aleph_set(minpos/2).", Status, Output, Errors),
    has_text(Output, ["p.b:4:", "p.b:5:", "p.b:6:"]),
    has_text(Errors, ["3 fault"]).
test(check_explains, Status == 1) :-
    run(check, ":- set(clauselength, 3).", Status, Output, _),
    has_text(Output, ["p.f:1: No rule for thrives(basil): clauselength = 3"]).
test(learn_explains_on_standard_error, Status == 0) :-
    run(learn, ":- set(clauselength, 3), set(minpos, 2).", Status, Output, Errors),
    has_text(Errors, ["clauselength = 3 stopped"]),
    \+ sub_string(Output, _, _, _, clauselength).
test(learn_leaves_a_long_diagnosis_to_check, Status == 0) :-
    run(learn, ":- set(clauselength, 2), set(inferences, 100_000_000). prune((_ :- _, _)) :- repeat, fail.", Status, _, Errors),
    has_text(Errors, ["No rule covers 3", "run `ferrogol check`"]).
test(learn_scores_test_files, Status-Errors == 0-"") :-
    run(learn, ":- set(test_pos, 't.f').", Status, Output, Errors),
    has_text(Output, ["% Test examples", "recall 50.0%"]).
test(bad_input_gives_one_message, Status-Output-Lines == 1-""-2) :-
    run(learn, ":- set(abduce, true).", Status, Output, Errors),
    split_string(Errors, "\n", "", Parts),
    length(Parts, Lines).

:- end_tests(commands).
