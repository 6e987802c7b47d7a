:- module(page, []).

/** <module> Runs the Prolog in a Markdown page

    swipl -p library=prolog -g page:main -t halt tests/support/page.pl -- PAGE

In a fenced `prolog` block, a line that starts with `?- ` begins a query. The lines after its full stop,
up to a blank line or the next query, are its first answer as the toplevel would show it. A block
without a query is loaded as a program. Each fault is printed as an error.
*/

:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(readutil), [read_file_to_string/3]).

main :-
    current_prolog_flag(argv, [Page]),
    read_file_to_string(Page, Text, [encoding(utf8)]),
    split_string(Text, "\n", "", Strings),
    findall(Number-Line, nth1(Number, Strings, Line), Lines),
    forall(block(Lines, Block), run_block(Block, Page)).

% A fence may be indented, as in a list.
block(Lines, Block) :-
    append(_, [_-Fence|Rest], Lines),
    string_concat(Indent, "```prolog", Fence),
    is_blank(Indent),
    string_concat(Indent, "```", Close),
    once(( append(Indented, [_-Close|_], Rest) ; Indented = Rest )),
    maplist(unindent(Indent), Indented, Block).

unindent(Indent, Number-Line, Number-Text) :-
    ( string_concat(Indent, Text, Line) -> true ; Text = Line ).

is_blank(Text) :- split_string(Text, "", " \t", [""]).

run_block(Block, Page) :-
    until_query(Block, Program, Queries),
    load_program(Program, Page),
    run_queries(Queries, Page).

until_query(Lines, Before, After) :-
    append(Before, After, Lines),
    ( After = [_-Line|_] -> sub_string(Line, 0, _, _, "?- ") ; true ),
    !.

lines_text(Lines, Text) :-
    findall(Line, member(_-Line, Lines), Strings),
    atomic_list_concat(Strings, '\n', Text).

load_program([], _).
load_program([Number-Line|Lines], Page) :-
    lines_text([Number-Line|Lines], Text),
    file_base_name(Page, Base),
    format(atom(Name), "~w:~d", [Base, Number]),
    setup_call_cleanup(open_string(Text, In), load_files(user:Name, [stream(In)]), close(In)).

run_queries([], _).
run_queries([Number-Line|Lines], Page) :-
    until_query(Lines, More, Rest),
    lines_text([Number-Line|More], Text),
    catch(run_query(Text), Error, print_message(error, page_fault(Page, Number, Line, Error))),
    run_queries(Rest, Page).

run_query(Text) :-
    setup_call_cleanup(open_string(Text, In), read_exchange(In, Query, Names, Expected), close(In)),
    expand_goal(user:Query, Goal),
    (   call(Goal)
    ->  include(is_shown(Expected), Names, Bindings),
        sort(1, @<, Bindings, Answer)
    ;   Answer = false
    ),
    (   copy_term_nat(Answer, Plain), Plain =@= Expected
    ->  true
    ;   throw(page_answer(Answer))
    ).

% Expected is `false`, or a list of `Name = Value` sorted by name.
read_exchange(In, Query, Names, Expected) :-
    read_term(In, (?- Query), [variable_names(Names), module(user)]),
    read_term(In, Answer, [variable_names(AnswerNames), module(user)]),
    (   Answer \== end_of_file, read(In, end_of_file)
    ->  true
    ;   throw(format("a query must be followed by one answer", []))
    ),
    (   Answer == false
    ->  Expected = false
    ;   comma_list(Answer, Parts),
        exclude(==(true), Parts, Equations),
        maplist(named_binding(AnswerNames), Equations, Bindings),
        sort(1, @<, Bindings, Expected)
    ).

named_binding(Names, Equation, Name = Value) :-
    (   Equation = (Variable = Value), member(Name = Same, Names), Same == Variable
    ->  true
    ;   throw(format("the answer ~q is not a binding", [Equation]))
    ).

is_shown(Expected, Name = Value) :-
    (   is_list(Expected), memberchk(Name = _, Expected)
    ->  true
    ;   nonvar(Value), \+ sub_atom(Name, 0, _, _, '_')
    ).

:- multifile prolog:message//1.

prolog:message(page_fault(Page, Number, Line, Error)) -->
    [ '~w:~d: ~w'-[Page, Number, Line], nl ],
    prolog:translate_message(Error).
prolog:message(page_answer(Answer)) -->
    { copy_term_nat(Answer, Shown), numbervars(Shown, 0, _) },
    [ 'The answer is ~W'-[Shown, [quoted(true), numbervars(true), spacing(next_argument)]] ].
