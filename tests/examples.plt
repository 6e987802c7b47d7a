:- use_module(library(ferrogol/learn)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(readutil)).
:- use_module(support/problem_files).
:- use_module(support/shell).

:- begin_tests(examples).

learned(Stem, Theory) :-
    project_file(Stem, Path),
    load_problem(Path, Problem),
    learn(Problem, Theory).

generate(Arguments) :-
    project_file('examples/krk/generate.pl', Script),
    shell_output([swipl, Script|Arguments], 0, _).

test(trains, Theory =@= [(eastbound(A) :- has_car(A, B), short(B), closed(B))]) :-
    learned('examples/trains/trains', Theory).

test(grandmother, Theory =@= [(grandmother(A, B) :- parent(A, C), parent(C, B), female(A))]) :-
    learned('examples/kinship/grandmother', Theory).

test(ancestor, Theory =@= [(ancestor(A, B) :- parent(A, B)), (ancestor(C, D) :- parent(C, E), ancestor(E, D))]) :-
    learned('examples/kinship/ancestor', Theory).

test(bundled_positions_are_the_generated_ones) :-
    project_file('examples/krk', Bundled),
    with_files([], Fresh,
               ( generate(['500', Fresh]),
                 forall(member(Name, ['krk.b', 'krk.f', 'krk.n']),
                        ( directory_file_path(Bundled, Name, Old), read_file_to_string(Old, Text, []),
                          directory_file_path(Fresh, Name, New), read_file_to_string(New, Text, []) )) )).

test(chess_rules_hold_on_other_positions, true(Accuracy > 0.99)) :-
    learned('examples/krk/krk', Theory),
    with_files([], Fresh,
               ( generate(['3000', Fresh, '2']),
                 directory_file_path(Fresh, krk, Stem),
                 load_problem(Stem, Unseen),
                 test_theory(Unseen, Theory, Report) )),
    memberchk(accuracy(Accuracy), Report).

test(generator_refuses_a_bad_count) :-
    project_file('examples/krk/generate.pl', Script),
    shell_output([swipl, Script, many], 2, Output),
    has_text(Output, ["Usage"]).

:- end_tests(examples).
