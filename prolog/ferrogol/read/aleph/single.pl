:- module(ferrogol_single,
          [ read_single_file/2,         % +File, +Module
            marked_text/3               % +File, -Text, -Queries
          ]).

/** <module> Tells Aleph's single file from CProgol's

CProgol ends a directive with `?`, which Prolog cannot read. Each such mark is rewritten as the postfix
operator `ferrogol_query` and a full stop, on the same line.
*/

:- use_module('../../base/text_file', [with_text_file/3]).
:- use_module('../../problem/record', [record/3]).
:- use_module('../source', [read_stream/4, with_text/4]).
:- autoload('../progol/progol', [read_progol/3]).

%!  read_single_file(+File, +Module) is det.
%
%   Reads the problem in File, which is CProgol's if a directive ends in `?`.

read_single_file(File, Module) :-
    with_text_file(File, Stream, read_string(Stream, _, Text)),
    (   sub_string(Text, _, _, _, "?"),
        \+ sub_string(Text, _, _, _, "begin_in_pos"),
        mark_queries(Text, Marked, Queries),
        Queries > 0
    ->  read_progol(File, Marked, Module)
    ;   absolute_file_name(File, Absolute),
        record(Module, file(background, Absolute), unknown),
        with_text(Text, File, In, read_stream(In, background, file, Module))
    ).

%!  marked_text(+File, -Text, -Queries) is det.
%
%   Text is that of File, with the marks of its Queries directives rewritten.

marked_text(File, Marked, Queries) :-
    with_text_file(File, In, read_string(In, _, Text)),
    mark_queries(Text, Marked, Queries).

mark_queries(Text, Marked, Queries) :-
    with_output_to(string(Marked), with_text(Text, text, In, copy_code(In, 0, Queries))).

copy_code(In, Queries0, Queries) :-
    read_string(In, "?%/'\"", "", Stop, Code),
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

ends_directive(In) :-
    peek_string(In, 200, Ahead),
    split_string(Ahead, "\n", " \t", [Rest|_]),
    (   Rest == "" -> true ; sub_string(Rest, 0, _, _, Start), memberchk(Start, ["%", "/*", ":-"]) ).

copy_token(0'%, _, In) :- !, copy_through("\n", In, _).
copy_token(0'/, _, In) :- peek_char(In, *), !, copy_one(In, _), copy_comment(In).
copy_token(0'\', Before, In) :- ends_with(Before, digit(_)), !, copy_character(In).
copy_token(0'\', _, In) :- !, copy_quoted("'\\", In).
copy_token(0'", _, In) :- !, copy_quoted("\"\\", In).
copy_token(_, _, _).

copy_comment(In) :-
    copy_through("*", In, Stop),
    (   Stop == -1 -> true ; peek_char(In, /) -> copy_one(In, _) ; copy_comment(In) ).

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
