:- module(ferrogol_progol_queries,
          [ is_progol_text/1,           % +Text
            mark_queries/3              % +Text, -Marked, -Count
          ]).

/** <module> Finds the queries in CProgol's files

CProgol ends a query with `?`, as in `:- set(i, 2)?`, which Prolog cannot read. Each such question mark is
rewritten as the postfix operator `ferrogol_query` and a full stop. CProgol also needs no space between
two facts, as in `p(a).p(b).`, so one is put in. Line numbers do not change.
*/

%!  is_progol_text(+Text) is semidet.
%
%   Text has a query of CProgol's, and is not Aleph's single file.

is_progol_text(Text) :-
    \+ sub_string(Text, _, _, _, "begin_in_pos"),
    mark_queries(Text, _, Count),
    Count > 0.

%!  mark_queries(+Text, -Marked, -Count) is det.
%
%   Marked is Text with the ends of its Count queries rewritten. Comments and quoted text are left alone.

mark_queries(Text, Marked, Count) :-
    setup_call_cleanup(open_string(Text, In), with_output_to(string(Marked), copy_code(In, 0, Count)), close(In)).

% Copies In to the current output, stopping at each character that may end a query or begin a comment or quoted text.
copy_code(In, Queries0, Queries) :-
    read_string(In, "?%/'\".", "", Stop, Code),
    write(Code),
    (   Stop == -1
    ->  Queries = Queries0
    ;   Stop == 0'?, \+ ends_with(Code, prolog_symbol), ends_directive(In)
    ->  write(' ferrogol_query. '),
        Queries1 is Queries0 + 1,
        copy_code(In, Queries1, Queries)
    ;   put_code(Stop),
        copy_token(Stop, Code, In),
        copy_code(In, Queries0, Queries)
    ).

ends_with(Code, Type) :-
    sub_atom(Code, _, 1, 0, Last),
    char_type(Last, Type).

% Only a comment or another directive follows on this line.
ends_directive(In) :-
    peek_string(In, 200, Ahead),
    split_string(Ahead, "\n", " \t", [Rest|_]),
    (   Rest == "" -> true ; sub_string(Rest, 0, _, _, Start), memberchk(Start, ["%", "/*", ":-"]) ).

% copy_token(+Start, +Before, +In) copies the rest of what the character Start begins. Before is the text before Start.
copy_token(0'., Before, In) :-
    sub_atom(Before, _, 1, 0, ')'),
    peek_code(In, Next),
    between(0'a, 0'z, Next),
    !,
    put_char(' ').
copy_token(0'%, _, In) :- !, copy_through("\n", In, _).
copy_token(0'/, _, In) :- peek_char(In, *), !, copy_one(In, _), copy_comment(In).
copy_token(0'\', Before, In) :- ends_with(Before, digit(_)), !, copy_character(In).
copy_token(0'\', _, In) :- !, copy_quoted("'\\", In).
copy_token(0'", _, In) :- !, copy_quoted("\"\\", In).
copy_token(_, _, _).

copy_comment(In) :-
    copy_through("*", In, Stop),
    (   Stop == -1 -> true ; peek_char(In, /) -> copy_one(In, _) ; copy_comment(In) ).

% What follows the quote in a character code, such as 0'a, 0'\n or 0'''.
copy_character(In) :-
    copy_one(In, Code),
    (   ( Code == 0'\\ ; Code == 0'\', peek_code(In, Code) ) -> copy_one(In, _) ; true ).

copy_quoted(Stops, In) :-
    copy_through(Stops, In, Stop),
    (   Stop == 0'\\ -> copy_one(In, _), copy_quoted(Stops, In) ; true ).

copy_through(Stops, In, Stop) :-
    read_string(In, Stops, "", Stop, Text),
    write(Text),
    (   Stop == -1 -> true ; put_code(Stop) ).

copy_one(In, Code) :-
    get_code(In, Code),
    (   Code == -1 -> true ; put_code(Code) ).
