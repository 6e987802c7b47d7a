/* Five-fold accuracy of Aleph and of Ferrogol's methods, each scored by benches/score.pl.

   swipl -p library=prolog benches/accuracy.pl SEED [LEARNER]...

   Each fold is written out as a problem of its own, so no learner sees its test examples. With seed 0,
   example i of each file is in fold i mod 5; other seeds shuffle first. A learner is aleph, progol or best.
   Aleph takes minutes, so its theories are kept under target/folds and used again.
*/
:- use_module(library(ferrogol/base/folds), [deal_folds/4]).
:- use_module(library(ferrogol/evaluate/measures), [folds_report/2]).
:- use_module(aleph, [aleph_cost/5]).
:- use_module(measure, [aleph_file/1, data_file/2, process_cost/5, project_file/2, score_theory/4]).

:- initialization(main, main).

tasks([mutagenesis, carcinogenesis, alzheimer_amine, pyrimidines, mesh]).

main([SeedText|Given]) :-
    atom_number(SeedText, Seed),
    ( Given \== [] -> Learners = Given ; aleph_file(_) -> Learners = [aleph, progol, best] ; Learners = [progol, best] ),
    format("| Learner | Task | Accuracy % | Deviation | Precision % | Recall % | Clauses a fold |~n|---|---|--:|--:|--:|--:|--:|~n"),
    tasks(Tasks),
    forall(member(Learner, Learners),
           ( maplist(row(Seed, Learner), Tasks, Accuracies),
             sum_list(Accuracies, Sum),
             length(Tasks, Count),
             format("| ~w | mean | ~1f | | | | |~n", [Learner, Sum / Count]) )).

row(Seed, Learner, Task, Percent) :-
    findall(Fold, fold_report(Seed, Learner, Task, Fold), Folds),
    folds_report(Folds, Report),
    subset([accuracy(Accuracy), accuracy_sd(Deviation), precision(Precision), recall(Recall)], Report),
    aggregate_all(sum(N), ( member(Fold, Folds), memberchk(clauses(N), Fold) ), Clauses),
    Percent is 100 * Accuracy,
    format("| ~w | ~w | ~1f | ~1f | ~1f | ~1f | ~1f |~n",
           [Learner, Task, Percent, 100 * Deviation, 100 * Precision, 100 * Recall, Clauses / 5]).

fold_report(Seed, Learner, Task, Report) :-
    data_file(Task/Task, Stem),
    findall(Examples, ( member(Extension, [f, n]), file_name_extension(Stem, Extension, File),
                        read_file_to_terms(File, Terms, []), findall(I-Term, nth0(I, Terms, Term), Examples) ),
            Classes),
    deal_folds(Classes, 5, Seed, Folds),
    nth1(Number, Folds, Fold),
    format(atom(Relative), "target/folds/~w-~d-~d", [Task, Seed, Number]),
    project_file(Relative, Folder),
    make_directory_path(Folder),
    maplist(directory_file_path(Folder), [train, 'train.b', test, Learner], [Train, Background, Test, Theory]),
    file_name_extension(Stem, b, Original),
    copy_file(Original, Background),
    maplist(write_split(Train, Test), [f, n], Classes, Fold),
    learn(Learner, Train, Theory),
    maplist(file_name_extension(Test), [f, n], TestFiles),
    score_theory(Background, Theory, TestFiles, Report).

write_split(Train, Test, Extension, All, Unsorted) :-
    sort(Unsorted, Held),
    ord_subtract(All, Held, Kept),
    forall(member(Stem-Examples, [Train-Kept, Test-Held]),
           ( file_name_extension(Stem, Extension, File),
             setup_call_cleanup(open(File, write, Out),
                                forall(member(_-Example, Examples), format(Out, "~q.~n", [Example])),
                                close(Out)) )).

learn(aleph, Train, Theory) :-
    !,
    ( exists_file(Theory) -> true ; aleph_file(Aleph), aleph_cost(Aleph, Train, Theory, _, _) ).
learn(Method, Train, Theory) :-
    project_file(ferrogol, Launcher),
    process_cost(Launcher, [learn, Train, '--method', Method, '--output', Theory], _, _, _).
