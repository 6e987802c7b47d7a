:- module(ferrogol_cli_files,
          [ check_outputs/3,            % +Inputs, +Names, +Flags
            problem_files/2             % +Path, -Files
          ]).

/** <module> Keeps a command from writing over its own input
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../read/aleph/aleph', [aleph_stem/2]).
:- use_module('../read/tables/detection', [csv_files/2, is_database/1]).

%!  check_outputs(+Inputs, +Names, +Flags) is det.
%   Names are the command's options that write a file, such as `output`. Throws a usage error if Flags give one of
%   them a file of Inputs, or give two of them the same file. A device such as /dev/null may be shared.
check_outputs(Inputs, Names, Flags) :-
    findall(Name-File, ( member(Name, Names), Flag =.. [Name, File], memberchk(Flag, Flags) ), Outputs),
    (   append(Earlier, [Name-File|_], Outputs),
        ( member(Other, Inputs), exists_file(Other) ; member(_-Other, Earlier) ),
        maplist(absolute_file_name, [File, Other], [One, Another]),
        same_file(One, Another),
        ( exists_file(One) ; \+ access_file(One, exist) )
    ->  throw(ferrogol_usage("--~w would overwrite ~w, which this command also uses", [Name, Other]))
    ;   true
    ).

%!  problem_files(+Path, -Files) is det.
%   The main files of the problem at Path. Some of them may not exist.
problem_files(Path, Files) :-
    (   exists_directory(Path), is_database(Path) -> csv_files(Path, Files)
    ;   is_database(Path) -> Files = [Path]
    ;   aleph_stem(Path, Stem) -> maplist(atom_concat(Stem), ['.b', '.f', '.n'], Files)
    ;   exists_directory(Path) -> maplist(atom_concat(Path), ['/bias.pl', '/bk.pl', '/exs.pl'], Files)
    ;   exists_file(Path) -> Files = [Path]
    ;   maplist(atom_concat(Path), ['.pl'], Files)
    ).
