:- module(ferrogol_cli_duce, []).

/** <module> ferrogol duce: from a table to a theory with invented concepts
*/

:- use_module('../duce/cases', [numeric_columns/2, table_symbols/2]).
:- use_module('../duce/classifier', [fold_accuracies/6, learn_classifier/4, write_classifier/2]).
:- use_module('../duce/names', [symbol_count/2]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../read/tables/table', [read_table/4]).
:- use_module('../base/text_file', [with_atomic_output/3]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, select/3]).
:- use_module(library(option), [option/2, option/3]).
:- autoload('../duce/dot', [write_dot/2]).
:- autoload('../duce/report', [write_duce_report/4]).
:- autoload('../evaluate/measures', [mean_and_deviation/3]).

:- public synopsis/1, opt_type/3, opt_help/2, opt_meta/2, run/2, report_conflicts/2.

synopsis("TABLE.csv --class COLUMN [OPTION]...").

opt_type(class,      class,      atom).
opt_type(ignore,     ignore,     atom).
opt_type(output,     output,     atom).
opt_type(dot,        dot,        atom).
opt_type(report,     report,     atom).
opt_type(oracle,     oracle,     oneof([data, ask, none])).
opt_type(transcript, transcript, atom).
opt_type(replay,     replay,     atom).
opt_type(noisy,      noisy,      boolean).
opt_type(folds,      folds,      natural).
opt_type(seed,       seed,       natural).

opt_help(class,      "the column to predict").
opt_help(ignore,     "leave a column out; may be repeated").
opt_help(output,     "write the theory there, not to standard output").
opt_help(dot,        "write the concept hierarchy for Graphviz").
opt_help(report,     "write a page about the theory, in HTML").
opt_help(oracle,     "data (the default): accept what contradicts no row; ask: ask me; none: accept all").
opt_help(transcript, "save the oracle's answers").
opt_help(replay,     "answer from a saved transcript, and ask what it does not answer").
opt_help(noisy,      "some classes are wrong: leave those rows out, and do not make rules for them").
opt_help(folds,      "also cross-validate").
opt_help(seed,       "deal the folds another way (default 1)").

opt_meta(class,      'COLUMN').
opt_meta(ignore,     'COLUMN').
opt_meta(output,     'FILE').
opt_meta(dot,        'FILE').
opt_meta(report,     'FILE').
opt_meta(oracle,     'NAME').
opt_meta(transcript, 'FILE').
opt_meta(replay,     'FILE').
opt_meta(folds,      'K').
opt_meta(seed,       'N').

run([File], Options) :-
    option(class(Class), Options),
    check_files(File, Options),
    findall(Column, member(ignore(Column), Options), Ignored),
    read_table(File, Class, Ignored, Table),
    check_folds(Table, Options),
    option(output(Output), Options, '/dev/stdout'),
    option(dot(Dot), Options, '/dev/null'),
    option(report(Page), Options, '/dev/null'),
    % All are opened first, so that a bad path is reported before anyone answers a question.
    with_atomic_output(Output, Out,
                       with_atomic_output(Dot, DotOut,
                                          with_atomic_output(Page, PageOut, restructure(File, Table, Options, Out, DotOut, PageOut)))).

restructure(File, Table, Options, Out, DotOut, PageOut) :-
    numeric_columns(Table, Numeric),
    oracle(Options, Oracle),
    include(is_learning_option, Options, Learning),
    learn_classifier(Table, Numeric, [oracle(Oracle), conflicts(ferrogol_cli_duce:report_conflicts(File))|Learning],
                     Classifier),
    Classifier = classifier(Theory, _, Noise),
    findall(cross_validation(Report), folds_report(Table, Numeric, Options, Report), Validation),
    findall(Line,
            (   size_line(Table, Theory, Line)
            ;   option(noisy(true), Options), format(string(Line), "Rows taken for noise: ~d.", [Noise])
            ;   member(cross_validation(Report), Validation), folds_line(Report, Line)
            ),
            Figures),
    forall(member(Line, Figures), format(Out, "% ~w~n", [Line])),
    write_classifier(Out, Classifier),
    ( option(dot(_), Options) -> write_dot(DotOut, Theory) ; true ),
    (   option(report(_), Options)
    ->  option(class(Class), Options),
        format(string(Title), "Rules for ~w in ~w", [Class, File]),
        write_duce_report(PageOut, Table, Classifier, [title(Title), notes(Figures)|Validation])
    ;   true
    ),
    ( option(output(_), Options) -> forall(member(Line, Figures), format(user_error, "~w~n", [Line])) ; true ).

oracle(Options, Oracle) :-
    ( option(replay(_), Options) -> Default = ask ; Default = data ),
    option(oracle(Oracle), Options, Default).

is_learning_option(transcript(_)).
is_learning_option(replay(_)).
is_learning_option(noisy(_)).

size_line(Table, _, Line) :-
    Table = table(_, Rows),
    length(Rows, Count),
    table_symbols(Table, Symbols),
    format(string(Line), "Before: ~d symbols in ~d rows.", [Symbols, Count]).
size_line(_, Theory, Line) :-
    length(Theory, Count),
    symbol_count(Theory, Symbols),
    findall(Head, ( member(Clause, Theory), clause_parts(Clause, Head, _), atom(Head) ), Heads),
    sort(Heads, Concepts),
    length(Concepts, Invented),
    format(string(Line), "After: ~d symbols in ~d rules. Invented concepts: ~d.", [Symbols, Count, Invented]).

folds_report(Table, Numeric, Options, [accuracy(Mean), accuracy_sd(Deviation), folds(Folds)]) :-
    option(folds(Count), Options),
    option(seed(Seed), Options, 1),
    oracle(Options, Oracle),
    option(noisy(Noisy), Options, false),
    fold_accuracies(Table, Numeric, Count, Seed, [oracle(Oracle), noisy(Noisy)], Accuracies),
    mean_and_deviation(Accuracies, Mean, Deviation),
    findall([fold(Number), accuracy(Accuracy)], nth1(Number, Accuracies, Accuracy), Folds).

folds_line([accuracy(Mean), accuracy_sd(Deviation), folds(Folds)], Line) :-
    length(Folds, Count),
    format(string(Line), "~d-fold accuracy: ~2f% (standard deviation ~2f).", [Count, 100 * Mean, 100 * Deviation]).

report_conflicts(File, Conflicts) :-
    ( length(Shown, 20), append(Shown, Others, Conflicts) -> true ; Shown = Conflicts, Others = [] ),
    forall(member(Conflict, Shown), print_message(warning, ferrogol_conflict(File, Conflict))),
    (   length(Others, Count), Count > 0
    ->  print_message(warning, format("~w has ~D more contradictions.", [File, Count]))
    ;   true
    ).

check_folds(table(_, Rows), Options) :-
    length(Rows, Most),
    (   \+ option(folds(_), Options)
    ->  true
    ;   oracle(Options, Oracle), ( Oracle == ask ; option(replay(_), Options) )
    ->  throw(ferrogol_usage("--folds needs --oracle data or none, and no --replay", []))
    ;   option(folds(Count), Options), between(2, Most, Count)
    ->  true
    ;   throw(ferrogol_usage("--folds must be from 2 to the number of rows, which is ~d", [Most]))
    ).

% Only a transcript may replace the one that it continues.
check_files(Table, Options) :-
    findall(Role-Path, ( member(Role, [output, dot, report, transcript, replay]), Option =.. [Role, Path], option(Option, Options) ),
            Files),
    (   select(Role-Path, ['the table'-Table|Files], Others),
        member(OtherRole-OtherPath, Others),
        memberchk(Role, [output, dot, report, transcript]),
        Role-OtherRole \== transcript-replay,
        maplist(absolute_file_name, [Path, OtherPath], [One, Other]),
        same_file(One, Other),
        ( exists_file(One) ; \+ access_file(One, exist) )
    ->  throw(ferrogol_usage("--~w would overwrite ~w, which is also given as ~w", [Role, Path, OtherRole]))
    ;   true
    ).
