:- module(ferrogol_as_aleph, []).

/** <module> Ferrogol under Aleph's name

Put this folder on the library path, and `library(aleph)` is Ferrogol. A link to this file can stand in for a
program's own `aleph.pl`. So can a copy, if `library(ferrogol/aleph)` is installed.
*/

:- prolog_load_context(source, Loaded),
   ( read_link(Loaded, _, Target) -> true ; Target = Loaded ),
   file_directory_name(Target, Folder),
   (   absolute_file_name('../prolog/ferrogol/aleph.pl', File, [relative_to(Folder), access(read), file_errors(fail)])
   ->  reexport(File)
   ;   reexport(library(ferrogol/aleph))
   ).
