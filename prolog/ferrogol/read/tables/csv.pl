:- module(ferrogol_csv,
          [ read_csv/4,                 % +Pool, +File, +Wanted, -Csv
            check_size/2,               % +Path, +Files
            table_fault/3               % +File, +Line, +Cause
          ]).

/** <module> The one reader of CSV files, for Duce and for databases

src/tables/delimited.rs finds the separator and the header.
*/

:- use_module('../../base/text_file', [warn_of_guess/2, with_bytes/4]).
:- use_module(columns, [column_counts/3, pooled_cells/4]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2, nextto/3, nth1/3, sum_list/2]).
:- use_module(library(pairs), [pairs_keys/2]).

most_bytes(2_000_000_000).

%!  read_csv(+Pool, +File, +Wanted, -Csv) is det.
%
%   Csv is `csv(Columns, Rows, HeaderLine, Lines)`. Columns are `Name-Column`, with atoms as cells, and the
%   column Lines has the line of each of the Rows rows. A column with no name, and a last row of totals,
%   are left out with a warning. Wanted is a name that helps to find the header, or `''`.
%
%   @error domain_error(table, File), whose message gives the line and the cause.

read_csv(Pool, Path, Wanted, csv(Columns, Rows, HeaderLine, column(Pool, Lines))) :-
    check_size(Path, [Path]),
    current_prolog_flag(ferrogol_encoding, Encoding),
    with_bytes(Path, File, Bytes,
               ( stream_property(Bytes, file_no(Descriptor)),
                 ferrogol:'$read_delimited'(Pool, Descriptor, Encoding, Wanted, Guess-Result) )),
    ( Result = fault(Line, Cause) -> table_fault(File, Line, Cause) ; Result = delimited(Cells, HeaderLine, Totals, Lines) ),
    ( Totals =:= 0 -> true ; print_message(warning, ferrogol_table(File, Totals, totals)) ),
    warn_of_guess(File, Guess),
    pooled_cells(Pool, Cells, All, Rows),
    exclude(is_unnamed, All, Columns),
    pairs_keys(Columns, Names),
    msort(Names, Sorted),
    ( nextto(Twice, Twice, Sorted) -> table_fault(File, HeaderLine, repeated_column(Twice)) ; true ),
    forall(( nth1(Place, All, ''-Column), \+ column_counts(Column, 0, _) ),
           print_message(warning, ferrogol_table(File, HeaderLine, unnamed_column(Place)))).

is_unnamed(''-_).

%!  check_size(+Path, +Files) is det.
%   Throws an error about Path if Files together are too large to read.
check_size(Path, Files) :-
    findall(Size, ( member(File, Files), exists_file(File), size_file(File, Size) ), Sizes),
    sum_list(Sizes, Bytes),
    most_bytes(Most),
    ( Bytes > Most -> table_fault(Path, 0, too_long(Most)) ; true ).

%!  table_fault(+File, +Line, +Cause) is det.
%   Throws an error. Line is 0 if the fault has no place in File.
table_fault(File, Line, Cause) :-
    throw(error(domain_error(table, File), ferrogol_table(Line, Cause))).

:- multifile prolog:message//1.

prolog:message(error(domain_error(table, File), Context)) -->
    { nonvar(Context), Context = ferrogol_table(Line, Cause) },
    prolog:message(ferrogol_table(File, Line, Cause)).
prolog:message(ferrogol_table(File, Line, Cause)) -->
    ( { Line =:= 0 } -> [ '~w: '-[File] ] ; [ '~w, line ~d: '-[File, Line] ] ),
    cause(Cause).

cause(not_text) -->
    [ 'a zero byte shows that this is not plain text; save the table as CSV' ].
cause(no_header) -->
    [ 'no header was found: a line of column names between commas, semicolons, tabs or bars' ].
cause(unclosed_quote) -->
    [ 'a cell opens with a quote that does not close at the end of a cell' ].
cause(ragged(Found, Expected)) -->
    [ 'the header has ~d cells, but this row has ~d'-[Expected, Found] ].
cause(repeated_column(Name)) -->
    [ 'more than one column is called "~w"'-[Name] ].
cause(unnamed_column(Place)) -->
    [ 'column ~d has no name, and is left out'-[Place] ].
cause(totals) -->
    [ 'this row holds the totals of the others, and is left out' ].
cause(too_long(Bytes)) -->
    [ 'a CSV file may have at most ~D bytes'-[Bytes] ].
cause(too_large(Cells)) -->
    [ 'there are more than ~D cells, which is the limit. Use fewer rows, or leave tables out with --ignore'-[Cells] ].
cause(locked) -->
    [ 'the database is locked, because another program is writing to it. Try again when it has finished' ].
cause(cut_short) -->
    [ 'the database is damaged: the file ends in the middle of a page' ].
cause(sqlite(Why)) -->
    [ 'the database is damaged, or cannot be read. SQLite says: ~w'-[Why] ].
cause(no_attributes) -->
    [ 'there is no column to learn from besides the class' ].
cause(no_rows) -->
    [ 'no row with a class follows the header' ].
cause(unknown_column(Name, Known)) -->
    { atomic_list_concat(Known, ', ', Names) },
    [ 'there is no column "~w". The columns are: ~w'-[Name, Names] ].
cause(no_class(0)) -->
    !,
    [ 'this row has no class, and is left out' ].
cause(no_class(More)) -->
    [ 'this row and ~D more have no class, and are left out'-[More] ].
