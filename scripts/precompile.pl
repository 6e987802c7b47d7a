/* Compiles the library's modules to .qlf files, which load several times faster than the source.
   SWI-Prolog goes back to the source when that is newer, or when another version wrote the .qlf file.
   Version 9.0 does not look at included files, so a module that has any is left as source. */
:- initialization(main, main).

main(Files) :-
    forall(( member(File, Files), is_whole_module(File) ), qcompile(File, [imports([])])).

is_whole_module(File) :-
    read_file_to_string(File, Text, []),
    term_string(First, Text),
    subsumes_term((:- module(_, _)), First),
    \+ sub_string(Text, _, _, _, "\n:- include(").
