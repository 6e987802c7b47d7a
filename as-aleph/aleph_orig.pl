:- module(ferrogol_as_aleph_orig, []).

/** <module> Ferrogol under the name that Aleph's pack gives to its three-file version
*/

:- prolog_load_context(source, Loaded),
   ( read_link(Loaded, _, Target) -> true ; Target = Loaded ),
   absolute_file_name('aleph.pl', File, [relative_to(Target)]),
   reexport(File).
