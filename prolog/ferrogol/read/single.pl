:- module(ferrogol_single, [read_single_file/2]).

/** <module> Problems in one file
*/

:- use_module(source, [read_file/3]).

%!  read_single_file(+File, +Module) is det.
%
%   Reads a problem in Aleph's single file.

read_single_file(File, Module) :-
    read_file(File, background, Module).
