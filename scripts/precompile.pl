/* Compiles the library to .qlf files, which load several times faster than the source.
   SWI-Prolog uses one only while it is newer than its source. */
:- initialization(main, main).

main(Files) :-
    forall(( member(File, Files), file_name_extension(Base, _, File), file_name_extension(Base, qlf, Old), exists_file(Old) ),
           delete_file(Old)),
    forall(( member(File, Files), is_module(File) ), qcompile(File, [imports([])])).

is_module(File) :-
    setup_call_cleanup(open(File, read, In), read(In, First), close(In)),
    subsumes_term((:- module(_, _)), First).
