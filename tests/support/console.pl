:- module(console,
          [ console_commands/2,         % +Page, -Commands
            with_scratch_folder/2,      % -Folder, :Goal
            prints_as_shown/2           % +Folder, +Command
          ]).

/** <module> Runs the commands in a Markdown page

In a fenced `console` block, a line that starts with `$ ` is a command, and the lines after it are what it prints on
both streams. A line `...` stands for any lines. The commands of a page run in order in one folder, which has the
launcher and the examples.
*/

:- use_module(library(filesex), [directory_file_path/3, link_file/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(problem_files, [project_file/2, with_files/3]).
:- use_module(shell, [shell_output/4]).

:- meta_predicate with_scratch_folder(-, 0).

%   Commands are `Text-ShownLines`.
console_commands(Page, Commands) :-
    read_file_to_string(Page, Text, [encoding(utf8)]),
    split_string(Text, "\n", "", Lines),
    findall(Command-Shown,
            ( append(_, ["```console"|Rest], Lines),
              once(append(Block, ["```"|_], Rest)),
              append(_, [Line|After], Block),
              string_concat("$ ", Command, Line),
              once(( append(Shown, Next, After), ( Next = [First|_] -> string_concat("$ ", _, First) ; true ) )) ),
            Commands).

with_scratch_folder(Folder, Goal) :-
    with_files([], Folder,
               ( forall(member(Name, [ferrogol, examples]),
                        ( project_file(Name, Original), directory_file_path(Folder, Name, Link), link_file(Original, Link, symbolic) )),
                 Goal )).

%   Prints the difference if there is one.
prints_as_shown(Folder, Command-Shown) :-
    shell_output(Command, [cwd(Folder)], _, Output),
    split_string(Output, "\n", "", Split),
    ( append(Lines, [""], Split) -> true ; Lines = Split ),
    (   matches(Shown, Lines)
    ->  true
    ;   format(user_error, "~w printed:~n~w", [Command, Output]),
        fail
    ).

matches([], []).
matches(["..."|Shown], Lines) :- !, append(_, Rest, Lines), matches(Shown, Rest).
matches([Line|Shown], [Line|Lines]) :- matches(Shown, Lines).
