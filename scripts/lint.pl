/* Runs check/0 on the source of the whole library. Run it with --on-warning=status. */
:- use_module(library(check), [check/0]).
:- use_module(library(filesex), [directory_member/3]).
:- use_module(library(main), [main/0]).

:- initialization(main, main).

% Loading a .qlf file would hide the compiler's warnings.
:- multifile user:prolog_load_file/2.

user:prolog_load_file(Module:Spec, Options) :-
    \+ ( atom(Spec), file_name_extension(_, pl, Spec) ),
    absolute_file_name(Spec, File, [extensions([pl]), access(read), file_errors(fail)]),
    library_file(File),
    load_files(Module:File, Options).

:- dynamic library_file/1.

main(_) :-
    absolute_file_name(prolog, Folder, [file_type(directory)]),
    forall(directory_member(Folder, File, [recursive(true), extensions([pl])]), assertz(library_file(File))),
    forall(( library_file(File), is_module(File) ), use_module(File, [])),
    forall(( library_file(File), \+ source_file(File), \+ source_file_property(_, includes(File, _)) ),
           print_message(warning, format("Nothing loads ~w", [File]))),
    check.

is_module(File) :-
    setup_call_cleanup(open(File, read, In), read(In, First), close(In)),
    subsumes_term((:- module(_, _)), First).
