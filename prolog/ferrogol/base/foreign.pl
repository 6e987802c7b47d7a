:- module(ferrogol_loader,
          [ check_core/0,
            load_core/0,
            record_build/0
          ]).

/** <module> Finds, checks and loads the foreign library

Beside the library, `make` leaves a record of what it was built for and from: the term
`built(PrologVersion, Sources)`, with a pair `Path-Digest` for each source file.
*/

:- autoload(library(filesex), [directory_member/3]).
:- autoload(library(lists), [member/2]).

%!  check_core is det.
%
%   Warns if the foreign library is older than its sources. If it is missing, or was built for another
%   SWI-Prolog, the exception is not an error/2 term: so it ends the loading of the calling file, where
%   an error would be buried under a complaint about each foreign predicate.

check_core :-
    build_files(Root, Library, Record),
    (   build_fault(Root, Library, Record, Fault)
    ->  (   memberchk(Fault, [missing, version(_)])
        ->  throw(ferrogol_build(Library, Root, Fault))
        ;   print_message(warning, ferrogol_build(Library, Root, Fault))
        )
    ;   true
    ).

%!  load_core is det.
%
%   Registers the foreign predicates in module `ferrogol`. It does not go through
%   use_foreign_library/1, which installs a file only once: a user's own call must still install it.

load_core :-
    build_files(_, Library, _),
    open_shared_object(Library, Handle),
    call_shared_object_function(Handle, install).

build_files(Root, Library, Record) :-
    module_property(ferrogol_loader, file(Source)),
    file_directory_name(Source, Directory),
    absolute_file_name('../../..', Root, [relative_to(Directory)]),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(shared_object_extension, Extension),
    atomic_list_concat([Root, '/lib/', Arch, '/ferrogol.'], Stem),
    atom_concat(Stem, Extension, Library),
    atom_concat(Stem, built, Record).

build_fault(Root, Library, Record, Fault) :-
    (   \+ exists_file(Library)
    ->  Fault = missing
    ;   catch(setup_call_cleanup(open(Record, read, In), read(In, built(Version, Sources)), close(In)),
              error(_, _), fail)
    ->  (   current_prolog_flag(version, Version)
        ->  time_file(Record, Time),
            changed_source(Sources, Root, Time, Path),
            Fault = changed(Path)
        ;   Fault = version(Version)
        )
    ;   Fault = unrecorded
    ).

% A copy or a checkout makes a file newer without changing it, so a newer file is compared by its digest.
changed_source([Path-Digest|_], Root, Time, Path) :-
    atomic_list_concat([Root, Path], /, File),
    catch(time_file(File, Modified), error(_, _), fail),
    Modified > Time,
    \+ digest(File, Digest).
changed_source([_|Sources], Root, Time, Path) :-
    changed_source(Sources, Root, Time, Path).

digest(File, Digest) :-
    setup_call_cleanup(open(File, read, In, [encoding(octet)]), read_string(In, _, Bytes), close(In)),
    variant_sha1(Bytes, Digest).

%!  record_build is det.
%
%   Notes that the foreign library was just built, for this Prolog and from the present sources.

record_build :-
    build_files(Root, _, Record),
    current_prolog_flag(version, Version),
    findall(Path-Digest, ( rust_source(Root, Path, File), digest(File, Digest) ), Sources),
    atom_concat(Record, '.new', New),
    setup_call_cleanup(open(New, write, Out), format(Out, "~q.~n", [built(Version, Sources)]), close(Out)),
    rename_file(New, Record).

rust_source(Root, Path, File) :-
    atom_concat(Root, /, Prefix),
    (   member(Path, ['Cargo.toml', 'Cargo.lock', 'build.rs'])
    ;   atom_concat(Prefix, src, Folder),
        directory_member(Folder, File, [recursive(true), extensions([rs, c])])
    ),
    atom_concat(Prefix, Path, File),
    exists_file(File).

:- multifile prolog:message//1.

prolog:message(unhandled_exception(Exception)) -->
    { subsumes_term(ferrogol_build(_, _, _), Exception) },
    prolog:message(Exception).
prolog:message(ferrogol_build(Library, Root, Fault)) -->
    [ 'Ferrogol\'s foreign library ~w '-[Library] ], fault(Fault), [ nl, 'Build it with: make -C "~w"'-[Root] ],
    which_prolog(Fault).

fault(missing) --> [ 'is missing.' ].
fault(unrecorded) --> [ 'may be stale: there is no record of its build.' ].
fault(changed(Path)) --> [ 'is stale: ~w has changed.'-[Path] ].
fault(version(Version)) -->
    { Major is Version // 10000, Minor is Version // 100 mod 100, Patch is Version mod 100 },
    [ 'was built for another SWI-Prolog, ~d.~d.~d.'-[Major, Minor, Patch] ].

which_prolog(version(_)) -->
    !,
    { current_prolog_flag(executable, Prolog) },
    [ ' SWIPL="~w"'-[Prolog] ].
which_prolog(_) --> [].
