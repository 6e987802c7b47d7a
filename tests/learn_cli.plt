/* ferrogol learn and ferrogol test, as a shell runs them. */
:- use_module(library(http/json)).
:- use_module(support/problem_files).
:- use_module(support/shell).

sh(Command, Status, Output) :- shell_output(Command, [errors(_)], Status, Output).

:- begin_tests(learn_cli).

test(test_agrees_with_learn) :-
    sh("t=$(mktemp) && ./ferrogol learn examples/krk/krk --output $t --json && ./ferrogol test examples/krk/krk $t --json; rm $t", 0, Output),
    split_string(Output, "\n", "", [First, Second, ""]),
    atom_json_dict(First, Learned, [default_tag(json)]),
    atom_json_dict(Second, Tested, [default_tag(json)]),
    get_dict(training, Learned, Report), get_dict(test, Tested, Report),
    get_dict(rules, Learned, [Rule|Rules]), get_dict(rules, Tested, [Rule|Rules]).

test(the_last_flag_for_a_setting_wins) :-
    sh("./ferrogol learn examples/trains/trains --set clauselength=2 --set clauselength=4", 0, Output),
    has_text(Output, ["closed(B)"]).

test(explain) :-
    sh("./ferrogol learn examples/trains/trains | ./ferrogol test examples/trains/trains /dev/stdin --explain", 0, Output),
    has_text(Output, ["(positive) is covered by rule 1\n    has_car("]),
    has_text(Output, ["(negative) is covered by no rule"]).

test(folds_spread_by_gnu_parallel, Spread == Together) :-
    sh("parallel --will-cite -k ./ferrogol learn examples/krk/krk --fold {}/3 --json ::: 1 2 3", 0, Lines),
    split_string(Lines, "\n", "", Parts),
    findall(Fold, ( member(Line, Parts), Line \== "", atom_json_dict(Line, Run, [default_tag(json)]), get_dict(test, Run, Fold) ), Spread),
    sh("./ferrogol learn examples/krk/krk --folds 3 --json", 0, Output),
    atom_json_dict(Output, Whole, [default_tag(json)]),
    get_dict(cross_validation, Whole, Report),
    get_dict(folds, Report, Together),
    length(Together, 3).

% Without modes for the body, the theory is the training positives, and the held-out ones are all wrong.
test(a_fold_trains_on_the_other_folds) :-
    with_files(['p.b'-":- modeh(1, t(+n)).", 'p.f'-"t(1). t(2). t(3). t(4).", 'p.n'-"t(5). t(6)."], Folder,
               shell_output([ferrogol, learn, p, '--fold', '1/2', '--report', '/dev/stdout'], [cwd(Folder)], 0, Page)),
    has_text(Page, ["every training example right", "2 positive and 1 negative"]).

test(merge) :-
    Run = "./ferrogol learn examples/trains/trains --json --set clauselength=$n --fold $i/3",
    format(string(Line), "for n in 1 4; do for i in 1 2 2; do ~s; done; done 2>&1 | ./ferrogol merge /dev/stdin 2>&1", [Run]),
    sh(Line, 0, Output),
    normalize_space(string(Table), Output),
    has_text(Table, ["clauselength=1 2 of 3 folds 41.7 11.8"]),
    has_text(Table, ["clauselength=4 lacks the folds [3]"]).
test(merge_reads_joined_files_with_byte_order_marks) :-
    sh("for i in 1 2; do printf '\\357\\273\\277'; ./ferrogol learn examples/trains/trains --json --fold $i/2; done | ./ferrogol merge /dev/stdin", 0, Output),
    has_text(Output, ["2 of 2 folds"]).
test(merge_refuses_a_broken_line) :-
    sh("./ferrogol learn examples/trains/trains --json | cut -c1-90 | ./ferrogol merge /dev/stdin 2>&1", 1, Output),
    has_text(Output, ["stdin:1:"]).

test(no_output_replaces_the_problem,
     forall(member(Arguments-Status, [ [learn, trains, '-o', 'trains.b']-2, [features, trains, '-o', './trains.f']-2,
                                       [learn, trains, '-o', out, '--report', out]-2, [learn, trains, '-o', 'trains.pl']-0 ]))) :-
    with_files([ 'trains.b'-":- modeh(1, t(+n)), modeb(1, p(+n)). p(1).", 'trains.f'-"t(1).", 'trains.n'-"t(2).", 'trains.pl'-"old." ],
               Folder, shell_output([ferrogol|Arguments], [cwd(Folder)], Status, _)).

test(progress_only_on_a_terminal) :-
    sh("script -qec './ferrogol learn examples/trains/trains' /dev/null", 0, Terminal),
    has_text(Terminal, ["positives to go"]),
    sh("./ferrogol learn examples/trains/trains 2>&1", 0, Piped),
    \+ sub_string(Piped, _, _, _, "positives to go").

test(help, forall(member(Command, ["--help", "learn --help", "test --help"]))) :-
    string_concat("./ferrogol ", Command, Line),
    sh(Line, 0, Output),
    has_text(Output, ["Usage: ferrogol"]).

test(statuses, [forall(member(Arguments-Wanted,
                              [ "learn"-2, "lern x"-2, "learn examples/trains/trains --sett a=1"-2,
                                "learn examples/trains/trains --set noise=-1"-2, "learn examples/trains/trains --fold 4/3"-2,
                                "learn examples/trains/trains --method worst"-2, "learn no/such/problem"-1,
                                "test examples/trains/trains no_such_theory.pl"-1 ])),
                Status-Output == Wanted-""]) :-
    string_concat("./ferrogol ", Arguments, Line),
    sh(Line, Status, Output).

:- end_tests(learn_cli).
