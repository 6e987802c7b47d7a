:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(pldoc/doc_modes), [process_modes/6]).
:- use_module(library(pldoc/doc_wiki), [indented_lines/3]).
:- use_module(library(readutil)).
:- use_module(support/problem_files).

:- begin_tests(pldoc).

library_module(Module) :-
    project_file(prolog, Folder),
    directory_member(Folder, File, [recursive(true), extensions([pl])]),
    setup_call_cleanup(open(File, read, In), read(In, First), close(In)),
    First = (:- module(Module, _)),
    use_module(File, []).

% Reads the text, because a precompiled file has lost its comments.
documented(Module, Name/Arity) :-
    module_property(Module, file(Main)),
    ( File = Main ; source_file_property(Main, includes(File, _)) ),
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", "", Lines),
    append(Before, [Line|After], Lines),
    sub_string(Line, 0, _, _, "%!"),
    \+ ( last(Before, Previous), sub_string(Previous, 0, _, _, "%!") ),
    comment_modes([Line|After], Module, File, Modes),
    member(mode(Declared is _Determinism, _), Modes),
    ( Declared = //(Head) -> Extra = 2 ; Head = Declared, Extra = 0 ),
    Head =.. [Name|Arguments],
    forall(member(Argument, Arguments), has_mode(Argument)),
    length(Arguments, Count),
    Arity is Count + Extra.

comment_modes(Lines, Module, File, Modes) :-
    once(( append(Header, [Next|_], Lines), \+ sub_string(Next, 0, _, _, "%!") )),
    atomic_list_concat(Header, '\n', Comment),
    atom_codes(Comment, Codes),
    indented_lines(Codes, ["%"], Indented),
    process_modes(Indented, Module, File:0, Modes, _, _).

has_mode(Argument) :-
    compound(Argument),
    compound_name_arity(Argument, Mode, 1),
    memberchk(Mode, [++, +, -, --, ?, :, @, !]).

test(exports_have_modes_and_determinism, Undocumented == []) :-
    findall(Module, library_module(Module), Modules),
    assertion(memberchk(ferrogol, Modules)),
    findall(Module:Name/Arity,
            ( member(Module, Modules),
              findall(Indicator, documented(Module, Indicator), Documented),
              module_property(Module, exports(Exports)),
              member(Name/Arity, Exports),
              functor(Head, Name, Arity),
              \+ predicate_property(Module:Head, imported_from(_)),
              \+ memberchk(Name/Arity, Documented) ),
            Undocumented).

test(a_header_without_modes_or_determinism_does_not_count, Documented == [whole/1]) :-
    with_files(['sample.pl'-":- module(sample, []).\n%!  whole(+A) is det.\n\n%!  vague(+A).\n\n%!  bare(A) is det.\n\n"],
               Directory,
               ( directory_file_path(Directory, 'sample.pl', File),
                 use_module(File, []),
                 findall(Indicator, documented(sample, Indicator), Documented) )).

:- end_tests(pldoc).
