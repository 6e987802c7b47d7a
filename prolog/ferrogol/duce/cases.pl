:- module(ferrogol_duce_cases,
          [ numeric_columns/2,          % +Table, -Numeric
            table_rules/4,              % +Table, +Numeric, -Rules, -Conflicts
            table_symbols/2,            % +Table, -Count
            classes_by_size/2           % +Rows, -Classes
          ]).

/** <module> Turns the rows of a table into rules

A row becomes `class(C) :- cell(Column, Text), ...`, with nothing for an unknown cell. A number also gives
`at_most(Column, Limit)` or `above(Column, Limit)` for each of its column's thresholds.
*/

:- use_module('../base/core', []).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module(thresholds, [numeric_column/2, text_number/2, thresholds/2]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_values/2]).

%!  numeric_columns(+Table, -Numeric) is det.
numeric_columns(table(Columns, Rows), Numeric) :-
    maplist(row_term, Rows, Terms),
    findall(Column,
            ( nth1(Place, Columns, Column),
              findall(Cell, known_cell(Place, Terms, Cell, _), Cells),
              numeric_column(Column, Cells) ),
            Numeric).

row_term(row(_, Class, Cells), Term-Class) :-
    compound_name_arguments(Term, cells, Cells).

known_cell(Place, Terms, Cell, Class) :-
    member(Term-Class, Terms),
    arg(Place, Term, Cell),
    Cell \== ? .

%!  table_symbols(+Table, -Count) is det.
%   One for each row's class, and one for each known cell.
table_symbols(table(_, Rows), Count) :-
    foldl(row_symbols, Rows, 0, Count).

row_symbols(row(_, Class, Cells), Count0, Count) :-
    foldl(count_known, [Class|Cells], Count0, Count).

count_known(Cell, Count0, Count) :-
    ( Cell == ? -> Count = Count0 ; succ(Count0, Count) ).

%!  classes_by_size(+Rows, -Classes) is det.
%   The commonest first, and of those as common, the first in the standard order.
classes_by_size(Rows, Classes) :-
    maplist(arg(2), Rows, All),
    msort(All, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, BySize),
    pairs_keys(BySize, Classes).

%!  table_rules(+Table, +Numeric, -Rules, -Conflicts) is det.
%
%   No rule of Rules fires on a row that has another class, except as Conflicts say:
%
%     - contradiction(Rows, Class)
%       Rows have the same cells and several classes. Only Class, their commonest, gets a rule.
%     - shadowed(Row, Other)
%       Row differs from Other, of another class, only by its unknown cells. No test of known cells can tell
%       them apart, so their columns also give the symbol `unknown(Column)`.

table_rules(table(Columns, AllRows), Numeric, Rules, Conflicts) :-
    distinct_rows(AllRows, Rows, Contradictions),
    shadowed_rows(Columns, Rows, Shadowed),
    maplist(row_term, Rows, Terms),
    findall(Place, ( member(shadowed(row(_, _, Cells), _), Shadowed), nth1(Place, Cells, ?) ), Places),
    sort(Places, Tested),
    foldl(coding(Numeric, Tested, Terms), Columns, Codings, 1, _),
    maplist(row_rule(Codings), Rows, Rules),
    append(Contradictions, Shadowed, Conflicts).

distinct_rows(AllRows, Rows, Contradictions) :-
    map_list_to_pairs(arg(3), AllRows, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, EqualRows),
    foldl(representative, EqualRows, Unordered, Found, []),
    sort(1, @<, Unordered, Rows),
    msort(Found, Contradictions).

representative(EqualRows, Row, Contradictions, Rest) :-
    classes_by_size(EqualRows, [Class|Others]),
    Row = row(_, Class, _),
    memberchk(Row, EqualRows),
    ( Others == [] -> Contradictions = Rest ; Contradictions = [contradiction(EqualRows, Class)|Rest] ).

shadowed_rows(Columns, Rows, Shadowed) :-
    (   member(row(_, _, Cells), Rows),
        memberchk(?, Cells)
    ->  findall(coding(Column, [], untested), member(Column, Columns), Codings),
        maplist(row_rule(Codings), Rows, Rules),
        ferrogol:'$duce_shadowed'(Rules, Pairs),
        compound_name_arguments(ByPlace, rows, Rows),
        maplist(shadowed_pair(ByPlace), Pairs, Shadowed)
    ;   Shadowed = []
    ).

shadowed_pair(ByPlace, Short-Long, shadowed(Row, Other)) :-
    arg(Short, ByPlace, Row),
    arg(Long, ByPlace, Other).

% Rows share the terms of a column's tests, since there may be millions of uses.
coding(Numeric, Tested, Terms, Column, coding(Column, Tests, Unknown), Place, Next) :-
    Next is Place + 1,
    ( memberchk(Place, Tested) -> Unknown = tested ; Unknown = untested ),
    (   memberchk(Column, Numeric)
    ->  findall(Cell-Class, known_cell(Place, Terms, Cell, Class), Pairs),
        thresholds(Pairs, Limits),
        findall(at_most(Column, Limit)-above(Column, Limit), member(Limit, Limits), Tests)
    ;   Tests = []
    ).

row_rule(Codings, row(_, Class, Cells), Rule) :-
    literals(Codings, Cells, Body),
    parts_clause(class(Class), Body, Rule).

literals([], [], []).
literals([coding(Column, Tests, Unknown)|Codings], [Cell|Cells], Body) :-
    (   Cell == ?
    ->  ( Unknown == tested -> Body = [unknown(Column)|Rest] ; Body = Rest )
    ;   Tests \== [], text_number(Cell, Number)
    ->  foldl(comparison(Number), Tests, Body, [cell(Column, Cell)|Rest])
    ;   Body = [cell(Column, Cell)|Rest]
    ),
    literals(Codings, Cells, Rest).

comparison(Number, AtMost-Above, Body, Rest) :-
    arg(2, AtMost, Limit),
    (   Number =< Limit
    ->  Body = [AtMost|Rest]
    ;   Number > Limit
    ->  Body = [Above|Rest]
    ;   Body = Rest
    ).

:- multifile prolog:message//1.

prolog:message(ferrogol_conflict(File, contradiction(Rows, Class))) -->
    { findall(Other, ( member(Other, Rows), \+ arg(2, Other, Class) ), [row(Line, Wrong, _)|Others]),
      memberchk(row(First, Class, _), Rows) },
    [ '~w, line ~d: this row (~q) contradicts line ~d (~q), which has the same cells.'-[File, Line, Wrong, First, Class] ],
    (   { length(Others, Count), Count > 0 }
    ->  [ ' So do ~D more.'-[Count] ]
    ;   []
    ),
    [ ' The theory says ~q.'-[Class] ].
prolog:message(ferrogol_conflict(File, shadowed(row(Line, Class, _), row(OtherLine, Other, _)))) -->
    [ '~w, line ~d: this row (~q) contradicts line ~d (~q) in all but its unknown cells.'-[File, Line, Class, OtherLine, Other],
      ' The theory may test that they are unknown.' ].
