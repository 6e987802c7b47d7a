:- module(ferrogol_records, [records/4]).

/** <module> Splits the lines of a delimited file into cells

library(csv) gives no line numbers for a quote that is never closed, refuses a space before a quote, and
reads every character in Prolog. Here a line with no quote is split by one built-in call.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3]).

%!  records(+Lines, +Separator, -Records, -End) is det.
%
%   Records are `Line-Cells` for the strings Lines, without those whose cells are all empty. Cells are atoms,
%   without the spaces around them. End is `complete`, or `unclosed(Line)` if Records stop at a bad quote.

records(Lines, Separator, Records, End) :-
    char_code(Separator, Code),
    ( Separator == '\t' -> Padding = " \xA0\\xFEFF\" ; Padding = " \t\xA0\\xFEFF\" ),
    records(Lines, 1, dialect(Separator, Code, Padding), Records, End).

records([], _, _, [], complete).
records([Line|Lines0], Number0, Dialect, Records, End) :-
    (   record(Line, Dialect, Strings, Lines0-Number0, Lines-Last)
    ->  maplist(atom_string, Cells, Strings),
        ( is_blank(Cells) -> Records = Rest ; Records = [Number0-Cells|Rest] ),
        Number is Last + 1,
        records(Lines, Number, Dialect, Rest, End)
    ;   Records = [],
        End = unclosed(Number0)
    ).

is_blank([]).
is_blank([''|Cells]) :- is_blank(Cells).

% The last two arguments are the lines still unread and the number of the present one.
record(Line, Dialect, Strings, Input0, Input) :-
    (   sub_string(Line, _, _, _, "\"")
    ->  string_codes(Line, Codes),
        cells(Codes, Dialect, Strings, Input0, Input)
    ;   Dialect = dialect(Separator, _, Padding),
        split_string(Line, Separator, Padding, Strings),
        Input = Input0
    ).

cells(Codes0, Dialect, [String|Strings], Input0, Input) :-
    Dialect = dialect(_, Separator, Padding),
    cell(Codes0, Separator, Content, Codes1, Input0, Input1),
    split_string(Content, "", Padding, [String]),
    (   Codes1 = [_|Codes]
    ->  cells(Codes, Dialect, Strings, Input1, Input)
    ;   Strings = [],
        Input = Input1
    ).

% A quote in the midst of a cell is text, as in 5" or "a" and "b". A quote that is closed only in the midst
% of a later line was a mistake, and must not swallow the rows between.
cell(Codes0, Separator, Content, Codes, Input0, Input) :-
    (   after_spaces(Codes0, Separator, [0'"|Inside])
    ->  quoted(Inside, Quoted, After, Input0, Input),
        after_spaces(After, Separator, Next),
        (   ( Next == [] ; Next = [Separator|_] )
        ->  Content = Quoted,
            Codes = Next
        ;   Input0 = _-Number,
            Input = _-Number,
            plain(After, Separator, Tail, Codes),
            append([0'"|Quoted], [0'"|Tail], Content)
        )
    ;   plain(Codes0, Separator, Content, Codes),
        Input = Input0
    ).

after_spaces(Codes0, Separator, Codes) :-
    (   Codes0 = [Code|Rest], ( Code == 0'\s ; Code == 0'\t ; Code == 0xA0 ), Code \== Separator
    ->  after_spaces(Rest, Separator, Codes)
    ;   Codes = Codes0
    ).

plain(Codes0, Separator, Content, Codes) :-
    (   Codes0 = [Code|Rest], Code \== Separator
    ->  Content = [Code|More],
        plain(Rest, Separator, More, Codes)
    ;   Content = [],
        Codes = Codes0
    ).

quoted([], [0'\n|Content], After, [Line|Lines]-Number0, Input) :-
    Number is Number0 + 1,
    string_codes(Line, Codes),
    quoted(Codes, Content, After, Lines-Number, Input).
quoted([Code|Codes], Content, After, Input0, Input) :-
    (   Code \== 0'"
    ->  Content = [Code|More],
        quoted(Codes, More, After, Input0, Input)
    ;   Codes = [0'"|Rest]
    ->  Content = [Code|More],
        quoted(Rest, More, After, Input0, Input)
    ;   Content = [],
        After = Codes,
        Input = Input0
    ).
