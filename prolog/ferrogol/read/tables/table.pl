:- module(ferrogol_table, [read_table/4]).

/** <module> Reads a table of classified rows, as people save them
*/

:- use_module(records, [records/4]).
:- use_module('../../base/text_file', [with_text_file/3]).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, clumped/2, last/2, max_member/2, member/2, nth1/3]).

%!  read_table(+File, +Class, +Ignored, -Table) is det.
%
%   Table is `table(Columns, Rows)`, without the column Class and the columns Ignored. A row is
%   `row(Line, ItsClass, Cells)`. Names and cells are atoms, and an unknown cell is `?`. Rows with no class
%   and columns with no name are left out with a warning.
%
%   @error domain_error(table, File), whose message gives the line and the cause.

read_table(File, Class, Ignored, table(Columns, Rows)) :-
    with_text_file(File, In, read_string(In, _, Text)),
    catch(text_table(Text, File, Class, Ignored, Columns, Rows),
          bad_table(Line, Cause),
          throw(error(domain_error(table, File), ferrogol_table(Line, Cause)))).

text_table(Text, File, Class, Ignored, Columns, Rows) :-
    check_is_text(Text),
    split_string(Text, "\n", "", Lines),
    first_lines(Lines, 100, Sample),
    warn_of_code_page(Sample, File),
    layout(Sample, Class, Separator, HeaderLine),
    records(Lines, Separator, Records, End),
    ( End = unclosed(Line) -> throw(bad_table(Line, unclosed_quote)) ; true ),
    ( append(_, [HeaderLine-Header|Body], Records) -> true ; throw(bad_table(1, no_header)) ),
    roles(Header, HeaderLine, Class, Ignored, Roles),
    findall(Name, member(attribute(Name), Roles), Columns),
    ( Columns == [] -> throw(bad_table(HeaderLine, no_attributes)) ; true ),
    exclude(repeats(Header), Body, Data),
    maplist(row(Roles), Data, AllRows),
    warn_of_unnamed(Roles, Data, File:HeaderLine),
    classified(AllRows, File, Rows),
    ( Rows == [] -> throw(bad_table(HeaderLine, no_rows)) ; true ).

repeats(Header, _-Header).

check_is_text(Text) :-
    (   sub_string(Text, Before, _, _, "\0\")
    ->  sub_string(Text, 0, Before, _, Start),
        split_string(Start, "\n", "", Lines),
        length(Lines, Line),
        throw(bad_table(Line, not_text))
    ;   true
    ).

% Western words hardly have four accented letters in a row. Other scripts read as Windows-1252 do.
warn_of_code_page(Lines, File) :-
    (   nth1(Number, Lines, Line),
        string_codes(Line, Codes),
        append(_, [A, B, C, D|_], Codes),
        A > 0xA0,
        maplist(between(0xA1, 0xFF), [A, B, C, D])
    ->  print_message(warning, ferrogol_table(File, Number, code_page([A, B, C, D])))
    ;   true
    ).

% The first lines decide. The best separator finds the class in the header, and then gives most rows one width.
layout(Sample, Class, Separator, HeaderLine) :-
    findall(score(Named, Count, Width, Preference)-(Candidate-Line),
            ( member(Preference-Candidate, [4-',', 3-(;), 2-'\t', 1-'|']),
              records(Sample, Candidate, Records, _),
              usual_width(Records, Width, Count),
              header(Records, Width, Class, Line-Header),
              ( names(Class, _-Header) -> Named = 1 ; Named = 0 ) ),
            Layouts),
    ( max_member(_-(Separator-HeaderLine), Layouts) -> true ; Separator = ',', HeaderLine = none ).

first_lines([], _, []).
first_lines([Line|Lines], Left0, [Line|Sample]) :-
    ( split_string(Line, "", " \t,;", [""]) -> Left = Left0 ; Left is Left0 - 1 ),
    ( Left =:= 0 -> Sample = [] ; first_lines(Lines, Left, Sample) ).

usual_width(Records, Width, Count) :-
    findall(Length, ( member(_-Cells, Records), length(Cells, Length), Length > 1 ), Lengths),
    msort(Lengths, Sorted),
    clumped(Sorted, Runs),
    findall(Times-Length, member(Length-Times, Runs), Tallies),
    max_member(Count-Width, Tallies).

% A title is narrower than the rows, or padded with empty cells. Nothing below the first full record can be
% the header, whatever it holds.
header(Records, Width, Class, Header) :-
    include(has_width(Width), Records, Wide),
    foldl(most_filled, Wide, 0, Most),
    (   append(Above, [Full|_], Records),
        is_full(Full, Most)
    ->  append(Above, [Full], Candidates)
    ),
    include(names(Class), Candidates, Naming),
    ( last(Naming, Header) -> true ; Header = Full ).

has_width(Width, _-Cells) :- length(Cells, Width).

most_filled(_-Cells, Most0, Most) :-
    filled(Cells, Count),
    Most is max(Most0, Count).

% A column of row numbers often has no name.
is_full(_-Cells, Most) :-
    filled(Cells, Count),
    ( Cells = [''|_] -> Count + 1 >= Most ; Count >= Most ).

filled(Cells, Count) :-
    exclude(==(''), Cells, Filled),
    length(Filled, Count).

names(Class, _-Cells) :-
    filled(Cells, Count),
    Count > 1,
    places(Class, Cells, [_|_]).

% An exact name wins over names that differ from it in case, spaces or underscores.
places(Name, Header, Places) :-
    findall(Place, nth1(Place, Header, Name), Exact),
    loosely(Name, Loose),
    (   Loose == ''
    ->  Places = []
    ;   Exact == []
    ->  findall(Place, ( nth1(Place, Header, Cell), loosely(Cell, Loose) ), Places)
    ;   Places = Exact
    ).

loosely(Name, Loose) :-
    downcase_atom(Name, Lower),
    split_string(Lower, " _\t\n\xA0\", "", Words),
    atomic_list_concat(Words, Joined),
    Loose = Joined.

roles(Header, Line, Class, Ignored, Roles) :-
    maplist(place(Header, Line), [Class|Ignored], [ClassPlace|IgnoredPlaces]),
    exclude(==(''), Header, Names),
    msort(Names, Sorted),
    ( append(_, [Twice, Twice|_], Sorted) -> throw(bad_table(Line, repeated_column(Twice))) ; true ),
    findall(Role, ( nth1(Place, Header, Name), role(Place, Name, ClassPlace, IgnoredPlaces, Role) ), Roles).

role(Place, _, Place, _, class) :- !.
role(Place, _, _, Ignored, ignored) :- memberchk(Place, Ignored), !.
role(_, '', _, _, unnamed) :- !.
role(_, Name, _, _, attribute(Name)).

place(Header, Line, Name, Place) :-
    places(Name, Header, Places),
    (   Places = [Place]
    ->  true
    ;   Places == []
    ->  exclude(==(''), Header, Known),
        throw(bad_table(Line, unknown_column(Name, Known)))
    ;   throw(bad_table(Line, repeated_column(Name)))
    ).

row(Roles, Line-Cells, row(Line, Class, Values)) :-
    (   values(Roles, Cells, Class, Values)
    ->  true
    ;   length(Cells, Found),
        length(Roles, Expected),
        throw(bad_table(Line, ragged(Found, Expected)))
    ).

% Separators at the end of a row, or of the header, do not make a row ragged.
values([], Extra, _, []) :-
    filled(Extra, 0).
values([Role|Roles], Cells0, Class, Values0) :-
    ( Cells0 = [Cell|Cells] -> true ; Role == unnamed, Cell = '', Cells = [] ),
    ( Cell == '' -> Value = ? ; Value = Cell ),
    (   Role = attribute(_)
    ->  Values0 = [Value|Values]
    ;   Values0 = Values,
        ( Role == class -> Class = Value ; true )
    ),
    values(Roles, Cells, Class, Values).

warn_of_unnamed(Roles, Records, File:Line) :-
    forall(( nth1(Place, Roles, unnamed),
             once(( member(_-Cells, Records), nth1(Place, Cells, Cell), Cell \== '' )) ),
           print_message(warning, ferrogol_table(File, Line, unnamed_column(Place)))).

classified(AllRows, File, Rows) :-
    exclude(has_no_class, AllRows, Rows),
    (   include(has_no_class, AllRows, [row(Line, _, _)|Others])
    ->  length(Others, More),
        print_message(warning, ferrogol_table(File, Line, no_class(More)))
    ;   true
    ).

has_no_class(row(_, ?, _)).

:- multifile prolog:message//1.

prolog:message(error(domain_error(table, File), Context)) -->
    { nonvar(Context), Context = ferrogol_table(Line, Cause) },
    prolog:message(ferrogol_table(File, Line, Cause)).
prolog:message(ferrogol_table(File, Line, Cause)) -->
    [ '~w, line ~d: '-[File, Line] ],
    cause(Cause).

cause(not_text) -->
    [ 'a zero byte shows that this is not plain text; save the table as CSV' ].
cause(code_page(Codes)) -->
    [ '"~s" looks like another code page read as Windows-1252; if so, save the table as UTF-8'-[Codes] ].
cause(no_header) -->
    [ 'no header was found: a line of column names between commas, semicolons, tabs or bars' ].
cause(no_attributes) -->
    [ 'there is no column to learn from besides the class' ].
cause(no_rows) -->
    [ 'no row with a class follows the header' ].
cause(unclosed_quote) -->
    [ 'a cell opens with a quote that does not close at the end of a cell' ].
cause(ragged(Found, Expected)) -->
    [ 'the header has ~d cells, but this row has ~d'-[Expected, Found] ].
cause(repeated_column(Name)) -->
    [ 'more than one column is called "~w"'-[Name] ].
cause(unknown_column(Name, Known)) -->
    { atomic_list_concat(Known, ', ', Names) },
    [ 'there is no column "~w". The columns are: ~w'-[Name, Names] ].
cause(unnamed_column(Place)) -->
    [ 'column ~d has no name, and is left out'-[Place] ].
cause(no_class(0)) -->
    !,
    [ 'this row has no class, and is left out' ].
cause(no_class(More)) -->
    [ 'this row and ~D more have no class, and are left out'-[More] ].
