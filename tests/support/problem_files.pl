:- module(problem_files,
          [ with_files/2,               % +Files, :Goal
            with_files/3,               % +Files, -Directory, :Goal
            garden/2,                   % ?Part, ?Text
            garden_files/2,             % +ExtraBackground, -Files
            is_garden_theory/1,         % +Theory
            with_messages/2,            % :Goal, -Text
            error_text/2,               % :Goal, -Text
            has_text/2,                 % +Text, +Parts
            project_file/2              % +Relative, -Path
          ]).

/** <module> Problems saved as files, and the messages about them
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(filesex), [delete_directory_and_contents/1, directory_file_path/3, make_directory_path/1]).
:- use_module(library(lists), [member/2]).

:- meta_predicate with_files(+, 1), with_files(+, -, 0), with_messages(0, -), error_text(0, -).

%!  with_files(+Files, :Goal) is semidet.
%!  with_files(+Files, -Directory, :Goal) is semidet.
%   Files are `Name-Text` or `Name-encoded(Encoding, Text)`. The first form passes the stem `p` to Goal.
with_files(Files, Goal) :-
    with_files(Files, Directory, ( directory_file_path(Directory, p, Stem), call(Goal, Stem) )).

with_files(Files, Directory, Goal) :-
    tmp_file(problem, Base),
    atom_concat(Base, ' with spaces', Directory),
    setup_call_cleanup(make_directory(Directory),
                       ( maplist(save(Directory), Files), once(Goal) ),
                       delete_directory_and_contents(Directory)).

save(Directory, Name-Content) :-
    ( Content = encoded(Encoding, Text) -> true ; Encoding = utf8, Text = Content ),
    directory_file_path(Directory, Name, File),
    file_directory_name(File, Parent),
    make_directory_path(Parent),
    setup_call_cleanup(open(File, write, Out, [encoding(Encoding), bom(false)]), write(Out, Text), close(Out)).

%!  garden(?Part, ?Text) is nondet.
%   A plant thrives in a sunny bed of loam. Each part is one line.
garden(modes, ":- modeh(1, thrives(+plant)). :- modeb(1, in(+plant, -bed)). :- modeb(1, sunny(+bed)). \c
               :- modeb(1, soil(+bed, #soil)).\n").
garden(determinations, ":- determination(thrives/1, in/2). :- determination(thrives/1, sunny/1). \c
                        :- determination(thrives/1, soil/2).\n").
garden(facts, "sunny(south). soil(south, loam). in(basil, south). in(tomato, south). sunny(west). soil(west, loam). \c
               in(pepper, west). sunny(east). soil(east, clay). in(thyme, east). soil(north, loam). in(melon, north).\n").
garden(positives, "thrives(basil). thrives(tomato). thrives(pepper).\n").
garden(negatives, "thrives(thyme). thrives(melon).\n").

%!  garden_files(+Extra, -Files) is det.
%   The three files. Extra starts at line 4 of the background.
garden_files(Extra, ['p.b'-Background, 'p.f'-Positives, 'p.n'-Negatives]) :-
    garden(modes, Modes),
    garden(determinations, Determinations),
    garden(facts, Facts),
    garden(positives, Positives),
    garden(negatives, Negatives),
    atomics_to_string([Modes, Determinations, Facts, Extra], Background).

atomics_to_string(Parts, String) :- atomic_list_concat(Parts, Atom), atom_string(Atom, String).

%!  is_garden_theory(+Theory) is semidet.
is_garden_theory(Theory) :- Theory =@= [(thrives(P) :- in(P, B), sunny(B), soil(B, loam))].

:- thread_local heard/1.

hear(Kind, Lines) :-
    memberchk(Kind, [warning, error]),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    assertz(heard(Text)).

%!  with_messages(:Goal, -Text) is semidet.
%   Text holds the warnings and errors that Goal would have printed.
with_messages(Goal, Text) :-
    retractall(heard(_)),
    % This hook goes before the one with which plunit 10 fails a test that warns.
    setup_call_cleanup(asserta((user:thread_message_hook(_, Kind, Lines) :- hear(Kind, Lines)), Hook),
                       once(Goal),
                       erase(Hook)),
    findall(Each, retract(heard(Each)), Texts),
    atomics_to_string(Texts, Text).

%!  error_text(:Goal, -Text) is semidet.
%   Goal raises an ISO error, whose message is Text.
error_text(Goal, Text) :-
    catch(( Goal, Error = none ), error(Formal, Context), Error = error(Formal, Context)),
    !,
    Error \== none,
    with_messages(print_message(error, Error), Text).

%!  has_text(+Text, +Parts) is det.
has_text(Text, Parts) :-
    forall(member(Part, Parts), ( sub_string(Text, _, _, _, Part) -> true ; throw(lacks(Part, Text)) )).

%!  project_file(+Relative, -Path) is det.
project_file(Relative, Path) :-
    module_property(problem_files, file(Here)),
    atom_concat('../../', Relative, Up),
    absolute_file_name(Up, Path, [relative_to(Here)]).
