:- module(shell_commands,
          [ shell_output/3,             % +Words, ?Status, -Output
            shell_output/4              % +Words, +Options, ?Status, -Output
          ]).

/** <module> Runs other programs for a test
*/

:- use_module(library(process), [process_create/3, process_wait/2]).

%!  shell_output(+Words, ?Status, -Output) is det.
%!  shell_output(+Words, +Options, ?Status, -Output) is det.
%   Output holds both streams. The command `swipl` is the running Prolog, without the user's init file.
%   Options are those of process_create/3. Another status than the one given prints Output and is an error.
shell_output(Words, Status, Output) :-
    shell_output(Words, [], Status, Output).

shell_output(Words, Options, Status, Output) :-
    (   Words = [swipl|Arguments]
    ->  current_prolog_flag(executable, Prolog),
        Command = [Prolog, '-f', none, '--no-packs'|Arguments]
    ;   Command = Words
    ),
    process_create(path(sh), ['-c', 'exec "$@" 2>&1', sh|Command],
                   [stdin(null), stdout(pipe(Out)), process(Process)|Options]),
    call_cleanup(read_string(Out, _, Output), close(Out)),
    process_wait(Process, Ending),
    (   Ending = exit(Status)
    ->  true
    ;   format(user_error, "~N~s", [Output]),
        throw(error(process_error(Words, Ending), _))
    ).
