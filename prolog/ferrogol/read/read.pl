:- module(ferrogol_read,
          [ read_problem/3,             % +Path, +Module, -Parts
            file_stem/3,                % +Path, +Extension, -Stem
            add_background/2,           % +Module, +Clause
            read_terms/3                % +File, +Module, -Terms
          ]).

/** <module> Reads problems from Aleph's and CProgol's files

The background is loaded into a module, which also keeps what the files declare: see read/record.pl.
*/

:- use_module('../base/text_file', [with_text_file/3]).
:- use_module('../problem/record', [problem_parts/2]).
:- use_module(source, [add_term/3, prepare_module/1, reading/2, read_stems/4]).
:- autoload(library(error), [must_be/2]).
:- autoload('aleph/single', [read_single_file/2]).

%!  read_problem(+Path, +Module, -Parts) is det.
%
%   Loads the problem at Path into Module. Path is one file in Aleph's or CProgol's format, or the stem of
%   Aleph's three files, with or without an extension. Parts are those of problem_parts/2.

read_problem(Path, Module, Parts) :-
    (   atom(Path) -> true ; must_be(text, Path) ),
    atom_string(Name, Path),
    prepare_module(Module),
    reading(Module, read_files(Name, Module)),
    problem_parts(Module, Parts).

read_files(Name, Module) :-
    (   ( exists_file(Name) -> file_name_extension(_, Extension, Name), is_aleph_extension(Extension) ; true ),
        file_stem(Name, b, Stem),
        atom_concat(Stem, '.b', Background),
        ( exists_file(Background) ; exists_file(Name) )
    ->  read_stems(Stem, Stem, Stem, Module)
    ;   ( File = Name ; atom_concat(Name, '.pl', File) ),
        access_file(File, exist),
        \+ exists_directory(File)
    ->  read_single_file(File, Module)
    ;   throw(error(existence_error(source_sink, Name), ferrogol_no_problem))
    ).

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

%!  add_background(+Module, +Clause) is det.
%
%   Adds a clause or a grammar rule to Module, or runs a directive there, as if it stood in a `.b` file.

add_background(Module, Clause) :-
    prepare_module(Module),
    reading(Module, add_term(Clause, Module, unknown)).

%!  read_terms(+File, +Module, -Terms) is det.
%
%   Terms are those in File, read with the operators of Module. No directive is run, except that op/3
%   is obeyed; it and encoding/1 are left out.

read_terms(File, Module, Terms) :-
    reading(Module, with_text_file(File, In, stream_terms(In, Module, Terms))).

stream_terms(In, Module, Terms) :-
    read_term(In, Term, [module(Module)]),
    (   Term == end_of_file
    ->  Terms = []
    ;   nonvar(Term), Term = (:- Directive), nonvar(Directive), syntax_directive(Directive, Module)
    ->  stream_terms(In, Module, Terms)
    ;   Terms = [Term|More],
        stream_terms(In, Module, More)
    ).

syntax_directive(op(Priority, Type, Name), Module) :- op(Priority, Type, Module:Name).
syntax_directive(encoding(_), _).

:- multifile prolog:message//1.

prolog:message(error(existence_error(source_sink, Name), Context)) -->
    { Context == ferrogol_no_problem },
    (   { exists_directory(Name) }
    ->  [ '~w is a directory. Name a problem\'s file, or the stem of its .b, .f and .n files'-[Name] ]
    ;   { file_name_extension(_, Extension, Name), Extension \== '' }
    ->  [ 'There is no file ~w'-[Name] ]
    ;   [ 'There is no file ~w, ~w.b or ~w.pl'-[Name, Name, Name] ]
    ).
