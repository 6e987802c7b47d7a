:- use_module(library(filesex)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- use_module(library(time)).
:- use_module(support/problem_files, [project_file/2]).
:- use_module(support/shell).

:- begin_tests(duce_cli).

% Runs Goal in a new directory that holds the launcher and the bundled table.
in_directory(Directory, Goal) :-
    tmp_file(duce, Directory),
    project_file('.', Root),
    setup_call_cleanup(
        make_directory(Directory),
        (   directory_file_path(Root, ferrogol, Launcher), directory_file_path(Directory, ferrogol, Link),
            link_file(Launcher, Link, symbolic),
            directory_file_path(Root, 'examples/duce/ferry.csv', Table), copy_file(Table, Directory),
            call_with_time_limit(120, Goal)
        ),
        delete_directory_and_contents(Directory)).

command(Arguments, Command) :-
    string_concat('exec ./ferrogol duce ferry.csv ', Arguments, Command).

% Output holds both streams.
run(Directory, Arguments, Status, Output) :-
    command(Arguments, Command),
    shell_output(Command, [cwd(Directory)], Status, Output).

saved(Directory, Name, Text) :-
    directory_file_path(Directory, Name, File),
    read_file_to_string(File, Text, []).

has(Text, Part) :- assertion(sub_string(Text, _, _, _, Part)).

test(theory_figures_and_hierarchy) :-
    in_directory(Directory,
                 ( run(Directory, '--class Decision --folds 3 --output t.pl --dot t.dot --report t.html', 0, Output),
                   saved(Directory, 't.pl', Theory),
                   saved(Directory, 't.dot', Dot),
                   saved(Directory, 't.html', Page) )),
    maplist(has(Output), ["Before: 475 symbols in 60 rows.", "3-fold accuracy"]),
    maplist(has(Theory), ["% After: ", "class(cancel) :-\n    above(wind_knots, 35).", "concept_1 :-"]),
    has(Dot, " -> "),
    has(Page, "Coverage</span><span>20 of 20,").

test(refusals, [forall(member(Arguments-Expected-Part,
                              [ ''-2-"usage", '--class verdict'-1-"wind_knots, visibility",
                                '--class decision --folds 61'-2-"from 2 to",
                                '--class decision --folds 2 --oracle ask'-2-"--folds needs",
                                '--class decision --output ./ferry.csv'-2-"would overwrite",
                                '--class decision --replay ferry.csv'-1-"not a transcript" ])),
                Status == Expected]) :-
    in_directory(Directory, run(Directory, Arguments, Status, Output)),
    has(Output, Part).

% util-linux's script gives the command a pseudo-terminal. Each reply is typed only once its prompt has shown.
at_terminal(Directory, Arguments, Replies, Status, Screen) :-
    command(Arguments, Command),
    start_command([script, '-qec', Command, '/dev/null'],
                  [cwd(Directory), environment(['SHELL'='/bin/sh']), stdin(pipe(Keys)), stdout(pipe(Out))], Process),
    call_cleanup(converse(Out, Keys, Replies, "", Parts), (close(Keys, [force(true)]), close(Out))),
    process_wait(Process, exit(Status)),
    atomic_list_concat(Parts, Screen).

% A reply is `Cue-Keys`. The first whose cue is on the screen is typed and used up; else "y" is typed.
converse(Out, Keys, Replies0, Seen0, Parts) :-
    get_char(Out, Character),
    string_concat(Seen0, Character, Seen),
    (   Character == end_of_file
    ->  Parts = [Seen0]
    ;   string_concat(_, "all the rules: ", Seen)
    ->  ( select(Cue-Typed, Replies0, Replies), sub_string(Seen, _, _, _, Cue) -> true ; Typed = "y\n", Replies = Replies0 ),
        write(Keys, Typed),
        flush_output(Keys),
        Parts = [Seen|Rest],
        converse(Out, Keys, Replies, "", Rest)
    ;   converse(Out, Keys, Replies0, Seen, Parts)
    ).

has_script :- current_prolog_flag(arch, Arch), sub_atom(Arch, _, _, _, linux).

test(ask_and_replay, [condition(has_script), Replayed == Theory]) :-
    Replies = [":- cell(crew, short)."-"N\n", "Accept?"-"?\n", "Accept?"-"what\n", "Type a name"-"halt\n", "another name"-"can_navigate\n"],
    in_directory(Directory,
                 ( at_terminal(Directory, '--class decision --oracle ask --transcript t.log --output t.pl', Replies, 0, Screen),
                   saved(Directory, 't.pl', Theory),
                   saved(Directory, 't.log', Transcript),
                   run(Directory, '--class decision --replay t.log', 0, Replayed) )),
    maplist(has(Screen), ["truncation saves", "halt has a meaning in Prolog"]),
    maplist(has(Transcript), ["cell(crew, short))], no).", "name(can_navigate)"]),
    has(Theory, "can_navigate :-"),
    assertion(\+ sub_string(Theory, _, _, _, ":-\n    cell(crew, short).")).

test(leaving, [condition(has_script), forall(member(Typed-Expected, ["q\n"-0, "\4\"-0, "\3\"-1])), Status == Expected]) :-
    in_directory(Directory,
                 ( at_terminal(Directory, '--class decision --oracle ask --transcript t.log', [""-"y\n", ""-Typed], Status, _),
                   saved(Directory, 't.log', Transcript) )),
    aggregate_all(count, sub_string(Transcript, _, _, _, "answer("), Answers),
    assertion(Answers == 1).

:- end_tests(duce_cli).
