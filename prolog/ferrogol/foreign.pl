:- module(ferrogol_loader, [load_core/0]).

/** <module> Finds and loads the foreign library
*/

%!  load_core is det.
%
%   Registers the foreign predicates in module `ferrogol`. It does not go through
%   use_foreign_library/1, which installs a file only once: a user's own call must still install it.

load_core :-
    library_file(Root, File),
    (   exists_file(File)
    ->  open_shared_object(File, Handle),
        call_shared_object_function(Handle, install)
    ;   throw(error(existence_error(foreign_library, File), ferrogol_build(Root)))
    ).

library_file(Root, File) :-
    module_property(ferrogol_loader, file(Source)),
    file_directory_name(Source, Directory),
    absolute_file_name('../..', Root, [relative_to(Directory)]),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(shared_object_extension, Extension),
    atomic_list_concat([Root, '/lib/', Arch, '/ferrogol.', Extension], File).

:- multifile prolog:message//1.

prolog:message(error(existence_error(foreign_library, File), ferrogol_build(Root))) -->
    [ 'Ferrogol\'s foreign library ~w is missing.'-[File], nl,
      'Build it with: make -C "~w"'-[Root] ].
