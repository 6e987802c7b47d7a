:- use_module(library(ferrogol/duce/cases)).
:- use_module(library(ferrogol/duce/classifier)).
:- use_module(library(ferrogol/duce/dot)).
:- use_module(library(ferrogol/read/tables/table)).
:- use_module(library(ferrogol/duce/thresholds)).
:- use_module(library(ferrogol/base/clauses)).
:- use_module(library(modules)).
:- use_module(library(random)).

expected_warning(ferrogol_table(_, _, _)).
expected_warning(ferrogol_guessed_encoding(_, _)).
expected_warning(ferrogol_not_a_number(_, _)).
expected_warning(ferrogol_ambiguous_comma(_, _)).

:- meta_predicate quietly(0).

% This hook goes before the one with which plunit 10 fails a test that warns.
quietly(Goal) :-
    setup_call_cleanup(asserta((user:thread_message_hook(Term, warning, _) :- expected_warning(Term)), Hook),
                       Goal,
                       erase(Hook)).

:- begin_tests(duce_table).

% Result is the columns and `Class-Cells` for each row, or `Line:Cause`.
read_saved(Encoding, Text, Class, Result) :-
    tmp_file_stream(Encoding, File, Out),
    write(Out, Text),
    close(Out),
    catch(( call_cleanup(quietly(read_table(File, Class, [], table(Columns, Rows))), delete_file(File)),
            findall(Its-Cells, member(row(_, Its, Cells), Rows), Pairs),
            Result = Columns-Pairs ),
          error(domain_error(table, File), ferrogol_table(Line, Cause)),
          Result = Line:Cause).

test(as_people_save_it, [forall(member(Text, [
        "a,b,the class\n1,x,yes\n2,?,no\n",
        "\xFEFF\a;b;The Class \r\n1;x;yes\r\n\r\n;;\r\n2;;no",
        "a\tb\tTHE_CLASS\n1\tx\tyes\n2\t\tno\n",
        "\"a\", \"b\" ,\"the class\"\n\"1\",\"x\",yes\n2,\"\",\"no\"\n",
        "Survey, by year\n\na,b,the class\n1,x,yes\n2,?,no\n",
        "The class;;\nSaved;today;\na;b;the class\n1;x;yes\n2;?;no\n",
        "sep=;\na;b;the class;\n1;x;yes;;\n2;?;no\n",
        ",a,b,the class\n0,1,x,yes\n1,2,?,no\n",
        "the class|a|b\nyes|1|x\nthe class|a|b\nno|2|?\n?|3|y\n"])),
     Result == [a, b]-[yes-['1', x], no-['2', ?]]]) :-
    read_saved(utf8, Text, 'the class', Result).

test(refusals, [forall(member(Text-Expected, [
        "a,b,c\n1,2,3\n\n1,2\n"-(4:ragged(2, 3)),
        "a,b,c\n\"1\n\",2,3\n1,2,3,4\n"-(4:ragged(4, 3)),
        "a,b,c\n1,2\n1,2\n"-(2:ragged(2, 3)),
        "a,c\n1,2,3\n1,2,3\n"-(2:ragged(3, 2)),
        "a,b\n1,2\nc,c\n"-(1:unknown_column(c, [a, b])),
        "a,c\n1,2\n\"3,4\n\"5\",6\n"-(3:unclosed_quote),
        "a,a,c\n1,2,3\n"-(1:repeated_column(a)),
        "a,c\n"-(1:no_rows),
        ""-(1:no_header),
        "a,c\n1,a cell long enough that one zero byte does not suggest UTF-16\0\\n"-(2:not_text),
        "PK\3\\4\\0\\0\"-(1:not_text)])),
     Result == Expected]) :-
    read_saved(utf8, Text, c, Result).

test(header_with_an_unnamed_column, [forall(member(Note, ["", "x"])), Result == [a]-[c-[p], d-[q], d-[p]]]) :-
    format(string(Text), "a,c,~np,c,checked~nq,d,~w~np,d,~w~n", [Note, Note]),
    read_saved(utf8, Text, c, Result).

random_text(Alphabet, Most, Text) :-
    random_between(0, Most, Length),
    findall(Piece, (between(1, Length, _), random_member(Piece, Alphabet)), Pieces),
    atomic_list_concat(Pieces, Text).

random_cell(Cell) :-
    random_text([',', ;, '\t', '"', '\n', ' ', \, '\'', '\xE9\', '0', '%'], 4, Middle),
    atomic_list_concat([<, Middle, >], Cell).

quoted(Cell, Quoted) :-
    atomic_list_concat(Parts, '"', Cell),
    atomic_list_concat(Parts, '""', Doubled),
    atomic_list_concat(['"', Doubled, '"'], Quoted).

test(fuzz_any_cell_comes_back) :-
    set_random(seed(1)),
    forall(between(1, 300, _),
           ( findall(Class-[A, B], (between(1, 3, _), maplist(random_cell, [Class, A, B])), Rows),
             maplist(random_member, [Separator, Newline, Encoding],
                     [[',', ;, '\t'], ['\n', '\r\n', '\n\n'], [utf8, utf16le, utf16be, iso_latin_1]]),
             findall(Line, ( member(Class-Cells, [c-[a, b]|Rows]), maplist(quoted, [Class|Cells], Quoted),
                             atomic_list_concat(Quoted, Separator, Line) ), Lines),
             atomic_list_concat(Lines, Newline, Text),
             read_saved(Encoding, Text, c, Result),
             assertion(Result == [a, b]-Rows) )).

test(fuzz_any_bytes_give_a_table_or_a_message) :-
    set_random(seed(2)),
    forall(between(1, 1500, _),
           ( random_member(Start, ['', 'a,c\n', 'c;a;b\n', '\xFF\\xFE\']),
             random_text([c, a, '1', ',', ',', ;, '"', '\n', '\n', '\r', '\t', ' ', ?, '\xE9\', '\xC3\', '\0\'], 14, Rest),
             atom_concat(Start, Rest, Text),
             read_saved(octet, Text, c, Result),
             (   Result = Columns-Rows
             ->  assertion(forall(member(_-Cells, Rows), same_length(Cells, Columns)))
             ;   Result = Line:Cause,
                 assertion(phrase(prolog:message(ferrogol_table(file, Line, Cause)), _))
             ) )).

test(thresholds, Limits == [2.5, 10]) :-
    thresholds(['.5'-a, '2,5'-a, '3'-b, '10'-b, 'n/a'-b, '11'-c, '1e2'-c, nan-a, '1e999'-a], Limits).
test(not_numbers, [forall(member(Text, ['0x10', '0\'a', '1 2', '1_000', '1r3', '1.0Inf', '2\'11', '1-2', e, ''])), fail]) :-
    text_number(Text, _).
test(commas_that_may_group_thousands, fail) :- quietly(numeric_column(price, ['999', '1,200', '2,500'])).

random_table(Seed, table([write, 'B c', n], Rows)) :-
    set_random(seed(Seed)),
    findall(row(Line, Class, [A, B, N]),
            ( between(1, 40, Line),
              maplist(random_member, [Class, A, B, N],
                      [[x, 'Y', '007'], [p, 'it''s', '[]', ?], ['a"b', '\xE9\', :-, ?], ['1', '2,5', '-3', '10', none, ?]]) ),
            Rows).

% Where rows contradict each other, one of their classes must be given, and no other.
classifies(Module, table(Columns, Rows)) :-
    forall(member(row(_, _, Cells), Rows),
           ( retractall(Module:cell(_, _)),
             forall((nth1(Place, Cells, Cell), Cell \== ?, nth1(Place, Columns, Column)), assertz(Module:cell(Column, Cell))),
             setof(Class, Module:class(Class), [Only]),
             Module:predicted(Only),
             memberchk(row(_, Only, Cells), Rows) )).

runs(Text, Table) :-
    in_temporary_module(Module, true, plunit_duce_table:runs(Module, Text, Table)).

runs(Module, Text, Table) :-
    dynamic(Module:cell/2),
    open_string(Text, In),
    repeat,
    read(In, Term),
    (   Term == end_of_file
    ->  !, close(In), classifies(Module, Table)
    ;   Term \= (:- _), assertz(Module:Term), fail
    ).

test(the_printed_theory_classifies_every_row) :-
    forall(( between(1, 40, Seed), random_table(Seed, Table) ),
           ( quietly(numeric_columns(Table, Numeric)),
             learn_classifier(Table, Numeric, [], Classifier),
             with_output_to(string(Text), write_classifier(current_output, Classifier)),
             assertion(runs(Text, Table)) )).

% The only row of class z has a cell of its own, so its fold has no rule for it and takes the commonest class.
test(folds_score_the_vote, Sorted == [0.8, 1.0]) :-
    findall(row(Line, Class, [Cell]), nth1(Line, [x-p, x-p, x-p, x-p, x-p, y-q, y-q, y-q, y-q, z-r], Class-Cell), Rows),
    fold_accuracies(table([a], Rows), [], 2, 1, [], Accuracies),
    msort(Accuracies, Sorted).

test(no_proof_gives_the_commonest_class, Class == y) :-
    Rows = [row(1, x, [p]), row(2, y, [q]), row(3, y, [q])],
    learn_classifier(table([a], Rows), [], [], classifier(Theory, Support, _)),
    in_temporary_module(Module, dynamic(Module:cell/2),
                        ( forall(( member(Clause, Theory) ; member(_-Clause, Support) ), assertz(Module:Clause)),
                          Module:predicted(Class) )).

% The class changes too often along x for the first 15 thresholds.
measurements(Seed, table([x, y], Rows)) :-
    set_random(seed(Seed)),
    findall(row(Line, Class, [X, Y]),
            ( between(1, 80, Line), random_member(Class, [a, b]), random_member(Y, ['1', '2.5', '4']), format(atom(X), "~1f", [Line / 10]) ),
            Rows).

has_needless_test(Theory) :-
    member(Clause, Theory),
    clause_parts(Clause, _, Body),
    ( memberchk(cell(_, _), Body) ; \+ without_implied(Body, Body) ).

test(numbers_are_only_compared_by_size, [forall(between(1, 5, Seed))]) :-
    measurements(Seed, Table),
    learn_classifier(Table, [x, y], [], Classifier),
    arg(1, Classifier, Theory),
    assertion(\+ has_needless_test(Theory)),
    with_output_to(string(Text), write_classifier(current_output, Classifier)),
    assertion(runs(Text, Table)).

:- dynamic asked/1.

refuse(Question, no) :- ( Question = generalisation(_, _, New) -> assertz(asked(New)) ; true ).

test(no_question_is_equivalent_to_an_earlier_one, [cleanup(retractall(asked(_)))]) :-
    measurements(1, Table),
    learn_classifier(Table, [x, y], [consistent(true), oracle(plunit_duce_table:refuse)], classifier(Theory, _, _)),
    findall(New, asked(New), Questions),
    assertion(( Questions = [_|_], is_set(Questions) )),
    assertion(\+ ( member(Rules, [Theory|Questions]), has_needless_test(Rules) )).

test(noise_is_not_fitted, Noise-Rules == Flipped-3) :-
    set_random(seed(1)),
    findall(row(Line, Class, Cells),
            ( between(1, 600, Line),
              findall(Cell, ( between(1, 8, _), random_member(Cell, [p, q]) ), Cells),
              ( Cells = [p, q|_] -> Classes = [x, y] ; Classes = [y, x] ),
              ( Line mod 10 =:= 0 -> Classes = [_, Class] ; Classes = [Class, _] ) ),
            Rows),
    Flipped = 60,
    learn_classifier(table([a, b, c, d, e, f, g, h], Rows), [], [noisy(true)], classifier(Theory, _, Noise)),
    length(Theory, Rules).

test(conflicts, Conflicts == [contradiction([A, B, C], n), shadowed(D, B)]) :-
    [A, B, C, D] = [row(2, y, [p, q]), row(3, n, [p, q]), row(4, n, [p, q]), row(5, y, [p, ?])],
    table_rules(table([a, b], [A, B, C, D]), [], _, _, Conflicts).

test(dot_quotes_text) :-
    with_output_to(string(Text), write_dot(current_output, [(class('a"\\') :- k), (k :- cell('<b>', 'x&y\nz'))])),
    forall(member(Part, ["label=\"a\\\"\\\\\\n\"", "n1 -> n2;", "<b> = x&amp;y\\nz\\l"]),
           assertion(sub_string(Text, _, _, _, Part))).

:- end_tests(duce_table).
