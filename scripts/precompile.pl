/* Compiles the library's modules to .qlf files, which load several times faster than the source.
   SWI-Prolog goes back to the source when that is newer. Version 9.0 does not look at included files,
   so a module that has any is left as source. */
:- initialization(main, main).

main(Files) :-
    forall(( member(File, Files), \+ is_entry(File), is_whole_module(File) ), qcompile(File, [imports([])])).

% Version 9.0 fails on the .qlf files of version 10, and version 10 overwrites those of 9.0. So the files that users
% load stay source. They call check_core/0, which refuses another version before any .qlf file is opened.
is_entry(File) :-
    member(Name, [aleph, duce, 'base/core', 'base/foreign', learn, oracles]),
    atomic_list_concat(['prolog/ferrogol/', Name, '.pl'], File).

is_whole_module(File) :-
    read_file_to_string(File, Text, []),
    setup_call_cleanup(open_string(Text, In), read_term(In, First, []), close(In)),
    subsumes_term((:- module(_, _)), First),
    \+ sub_string(Text, _, _, _, "\n:- include(").
