:- module(aleph_runs, [aleph_cost/5, judged_report/4]).

/** <module> Runs Aleph as a process, and scores theories without either learner
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(ferrogol/evaluate/measures), [confusion_report/5]).
:- use_module(measure, [data_file/2, process_cost/5]).

%!  aleph_cost(+Aleph, +Stem, +TheoryFile, -Seconds, -Megabytes) is det.
aleph_cost(Aleph, Stem, TheoryFile, Seconds, Megabytes) :-
    format(atom(Goal), "~q", [(consult(Aleph), read_all(Stem), set(verbosity, 0), induce, write_rules(TheoryFile))]),
    current_prolog_flag(executable, Prolog),
    process_cost(Prolog, ['-f', none, '-q', '-g', Goal, '-t', halt], _, Seconds, Megabytes).

%!  judged_report(+Background, +TheoryFile, +ExampleStem, -Report) is det.
%   Report has `clauses(N)` and the measures of test_theory/3, from the judge beside the data folder.
judged_report(Background, TheoryFile, Stem, [clauses(Clauses)|Report]) :-
    data_file('../judge/score.pl', Judge),
    maplist(file_name_extension(Stem), [f, n], Examples),
    current_prolog_flag(executable, Prolog),
    process_cost(Prolog, ['-f', none, Judge, Background, TheoryFile|Examples], Output, _, _),
    split_string(Output, " ", "\n", Words),
    maplist(number_string, [TP, FN, FP, TN, Clauses], Words),
    confusion_report(TP, FN, FP, TN, Report).
