/* induce_tree and induce_features, beside Aleph's, as whole processes.

   ALEPH=aleph_orig.pl swipl -p library=prolog benches/trees_and_features.pl [CASE]...

   The first three cases are Aleph's own examples, from the folder `examples` beside the file that ALEPH names. Aleph
   takes well under a second on those, so there are larger ones too: two generated tables, and a task from DATA.
   A tree is judged by its accuracy, or its root mean squared error, on the training examples. Features are judged by
   how many different sets of examples they cover.
*/
:- use_module(measure, [aleph_file/1, data_file/2, process_cost/5, project_file/2]).

:- initialization(main, main).

% case(Name, Command, Source, Settings)
case(animals, induce_tree, aleph('tree/animals'), []).
case(weather, induce_tree, aleph('tree/weather'), []).
case(train, induce_features, aleph('features/train'), []).
case(classes, induce_tree, table(classes), [tree_type-classification, evalfn-entropy, classes-[yes, no]]).
case(numbers, induce_tree, table(numbers), [tree_type-regression, evalfn-sd]).
case(mutagenesis, induce_features, data(mutagenesis/mutagenesis), [minpos-10, noise-20, minacc-0.7, max_features-2000]).

main(Given) :-
    ( aleph_file(Aleph) -> true ; format(user_error, "Set ALEPH to Aleph's source file.~n", []), halt(2) ),
    format("| Case | Command | Seconds | Aleph's seconds | Ratio | Result | Aleph's result |~n|---|---|--:|--:|--:|---|---|~n"),
    forall(( case(Name, Command, Source, Settings), ( Given == [] -> true ; memberchk(Name, Given) ) ),
           ( stem(Source, Aleph, Stem),
             run(use_module(library(ferrogol/aleph)), Command, Stem, Settings, Ours, Seconds),
             run(consult(Aleph), Command, Stem, Settings, Theirs, Slower),
             format("| ~w | ~w | ~2f | ~2f | ~1f | ~w | ~w |~n", [Name, Command, Seconds, Slower, Slower / Seconds, Ours, Theirs]) )).

stem(aleph(Relative), Aleph, Stem) :- file_directory_name(Aleph, Folder), atomic_list_concat([Folder, examples, Relative], /, Stem).
stem(data(Relative), _, Stem) :- data_file(Relative, Stem).
stem(table(Kind), _, Stem) :- tmp_file(Kind, Stem), write_table(Kind, Stem).

% 500 rows of eight columns, each from 0 to 9. Three of them decide the outcome, with some noise.
write_table(Kind, Stem) :-
    set_random(seed(1)),
    findall(Row-Values, ( between(1, 500, Row), length(Values, 8), maplist(random_between(0, 9), Values) ), Rows),
    findall(Term, table_term(Rows, Term), Background),
    findall(t(Row, Outcome), ( member(Row-Values, Rows), outcome(Kind, Values, Outcome) ), Examples),
    forall(member(Extension-Terms, [b-Background, f-Examples, n-[]]),
           ( file_name_extension(Stem, Extension, File),
             setup_call_cleanup(open(File, write, Out), maplist(portray_clause(Out), Terms), close(Out)) )).

table_term(_, (:- Directive)) :-
    member(Directive, [ set(dependent, 2), set(minpos, 10), set(clauselength, 8), set(mingain, 0.02), modeh(1, t(+row, -outcome)),
                        modeb(1, above(+row, #(column), #(digit))), determination(t/2, above/3) ]).
table_term(_, (above(Row, Column, Least) :- cell(Row, Column, Value), Value > Least)).
table_term(_, column(Column)) :- between(1, 8, Column).
table_term(_, digit(Digit)) :- between(0, 8, Digit).
table_term(Rows, cell(Row, Column, Value)) :- member(Row-Values, Rows), nth1(Column, Values, Value).

outcome(numbers, [A, B, C|_], Number) :- ( A > 4 -> Number is B + random_float ; Number is 2 * C + random_float ).
outcome(classes, Values, Class) :- outcome(numbers, Values, Number), ( Number > 6.5 -> Class = yes ; Class = no ).

% One run is timed. Another judges the result, where the background is loaded.
run(Load, Command, Stem, Settings, Result, Seconds) :-
    findall(set(Name, Value), member(Name-Value, [verbosity-0|Settings]), Sets),
    comma_list(Learn, [Load, read_all(Stem)|Sets]),
    prolog_output((Learn, Command), _, Seconds),
    project_file('benches/judge_aleph_run.pl', Judge),
    prolog_output((Learn, Command, use_module(Judge), judge(Command, Stem)), Output, _),
    split_string(Output, "\n", "", Lines),
    once(append(_, [Result, ""], Lines)).

prolog_output(Goal, Output, Seconds) :-
    format(atom(Text), "~q", [Goal]),
    project_file(prolog, Folder),
    atom_concat('library=', Folder, Library),
    current_prolog_flag(executable, Prolog),
    process_cost(Prolog, ['-f', none, '-q', '--on-warning=print', '-p', Library, '-g', Text, '-t', halt], Output, Seconds, _).
