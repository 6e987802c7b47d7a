:- module(shell_commands,
          [ shell_output/3,             % +Command, ?Status, -Output
            shell_output/4,             % +Command, +Options, ?Status, -Output
            start_command/3             % +Command, +Options, -Process
          ]).

/** <module> Runs other programs for a test

A command is a string for `sh`, or a list of words. The first word `ferrogol` is the project's launcher, and `swipl`
is the running Prolog without the user's init file.
*/

:- use_module(library(lists), [selectchk/3]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(problem_files, [project_file/2]).

%!  shell_output(+Command, ?Status, -Output) is det.
%!  shell_output(+Command, +Options, ?Status, -Output) is det.
%   Output holds both streams, unless the option errors(-Text) takes standard error. Other options are those of
%   process_create/3. A status other than the one given prints the output and is an error.
shell_output(Command, Status, Output) :-
    shell_output(Command, [], Status, Output).

shell_output(Command, Options, Status, Output) :-
    selectchk(errors(Errors), Options, Others),
    !,
    tmp_file_stream(text, File, Stream),
    call_cleanup(run(Command, [stderr(stream(Stream))|Others], Output, Ending), close(Stream)),
    read_file_to_string(File, Errors, [encoding(utf8)]),
    expect_status(Command, Ending, Status, [Output, Errors]).
shell_output(Command, Options, Status, Output) :-
    words(Command, Words),
    run([sh, '-c', 'exec "$@" 2>&1', sh|Words], Options, Output, Ending),
    expect_status(Command, Ending, Status, [Output, ""]).

run(Command, Options, Output, Ending) :-
    start_command(Command, [stdin(null), stdout(pipe(Out))|Options], Process),
    call_cleanup(read_string(Out, _, Output), close(Out)),
    process_wait(Process, Ending).

expect_status(_, exit(Status), Status, _) :- !.
expect_status(Command, Ending, _, Texts) :-
    format(user_error, "~N~s~s", Texts),
    throw(error(process_error(Command, Ending), _)).

%!  start_command(+Command, +Options, -Process) is det.
%   For a test that talks to the process or signals it. Options are those of process_create/3.
start_command(Command, Options, Process) :-
    words(Command, Words),
    process_create(path(env), Words, [process(Process)|Options]).

words([ferrogol|Arguments], [Launcher|Arguments]) :- !, project_file(ferrogol, Launcher).
words([swipl|Arguments], [Prolog, '-f', none, '--no-packs'|Arguments]) :- !, current_prolog_flag(executable, Prolog).
words(Line, [sh, '-c', Line]) :- string(Line), !.
words(Words, Words).
