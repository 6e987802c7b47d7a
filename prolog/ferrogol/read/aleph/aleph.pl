:- module(ferrogol_read_aleph,
          [ aleph_stem/2,               % +Path, -Stem
            file_stem/3,                % +Path, +Extension, -Stem
            read_aleph_files/3,         % +Stem, +Module, -Parts
            read_aleph_text/4           % +File, +Text, +Module, -Parts
          ]).

/** <module> Reads Aleph's three files, or its single file
*/

:- use_module('../../problem/record', [problem_parts/2, record/3]).
:- use_module('../source', [prepare_module/1, read_stems/4, read_stream/4, reading/2, with_text/4]).

%!  aleph_stem(+Path, -Stem) is semidet.
%
%   Path is the Stem of Aleph's three files, or is one of those files.

aleph_stem(Path, Stem) :-
    (   exists_file(Path) -> file_name_extension(_, Extension, Path), is_aleph_extension(Extension) ; true ),
    file_stem(Path, b, Stem),
    atom_concat(Stem, '.b', Background),
    (   exists_file(Background) -> true ; exists_file(Path) ).

%!  file_stem(+Path, +Extension, -Stem) is det.
%
%   Stem is Path without any of Aleph's extensions, unless Path with Extension added is a file.

file_stem(Path, Extension, Stem) :-
    atom_string(Name, Path),
    (   atomic_list_concat([Name, '.', Extension], File), \+ exists_file(File),
        ( file_name_extension(Base, Given, Name), is_aleph_extension(Given) ; atom_concat(Base, '.', Name) )
    ->  Stem = Base
    ;   Stem = Name
    ).

is_aleph_extension(Extension) :- memberchk(Extension, [b, f, n]).

%!  read_aleph_files(+Stem, +Module, -Parts) is det.
%!  read_aleph_text(+File, +Text, +Module, -Parts) is det.
%
%   The readers of the three files, and of the Text of a single File. See formats.pl.

read_aleph_files(Stem, Module, Parts) :-
    prepare_module(Module),
    reading(Module, read_stems(Stem, Stem, Stem, Module)),
    problem_parts(Module, Parts).

read_aleph_text(File, Text, Module, Parts) :-
    prepare_module(Module),
    absolute_file_name(File, Absolute),
    record(Module, file(background, Absolute), unknown),
    reading(Module, with_text(Text, File, In, read_stream(In, background, file, Module))),
    problem_parts(Module, Parts).
