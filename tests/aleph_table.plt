/* The table of commands in docs/aleph.md says what the library does. */
:- use_module(library(ferrogol/aleph), []).
:- use_module(library(ferrogol/problem/unsupported), [unsupported_command/1]).
:- use_module(support/problem_files).

% The table has Name/Arity in this Column, which is 2 for what is supported and 4 for what is an error.
listed(Column, Name/Arity) :-
    project_file('docs/aleph.md', File),
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    split_string(Line, "|", " ", [""|Cells]),
    Cells = [Kind|_],
    memberchk(Kind, ["Reading", "Declarations", "Learning", "Results", "Utilities"]),
    nth1(Column, Cells, Cell),
    split_string(Cell, "`", "", Pieces),
    member(Piece, Pieces),
    split_string(Piece, "/,", "", [NameText|Arities]),
    member(ArityText, Arities),
    number_string(Arity, ArityText),
    atom_string(Name, NameText).

script_module(Module) :-
    Module = aleph_table_script,
    Module:use_module(library(ferrogol/aleph)),
    Module:aleph.

:- begin_tests(aleph_table).

test(what_is_supported_can_be_called, Missing == []) :-
    script_module(Module),
    findall(Indicator, listed(2, Indicator), Supported),
    assertion(( length(Supported, Count), Count > 60 )),
    findall(Name/Arity,
            ( member(Name/Arity, Supported),
              functor(Head, Name, Arity),
              ( unsupported_command(Name/Arity) ; \+ predicate_property(Module:Head, defined) ) ),
            Missing).

test(the_errors_are_the_refused_commands, Listed == Refused) :-
    setof(Indicator, listed(4, Indicator), Listed),
    setof(Indicator, unsupported_command(Indicator), Refused).

test(every_export_is_in_the_table, Unlisted == []) :-
    module_property(ferrogol_aleph, exports(Exports)),
    findall(Name/Arity,
            ( member(Name/Arity, Exports),
              Fewer is Arity - 1,
              \+ ( member(Column, [2, 4]), listed(Column, Name/Known), memberchk(Known, [Arity, Fewer]) ) ),
            Unlisted).

:- end_tests(aleph_table).
