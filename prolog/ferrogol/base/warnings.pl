:- module(ferrogol_warnings,
          [ with_warnings_on_output/1   % :Goal
          ]).

/** <module> Prints warnings on standard output, as Aleph does

Programs that drive Aleph often take any text on standard error for a failure.
*/

:- meta_predicate with_warnings_on_output(0).

:- thread_local user:thread_message_hook/3.

%!  with_warnings_on_output(:Goal) is semidet.
%   Calls Goal once. Its warnings go to the current output, with `[warning]` before each line. Errors still go to
%   standard error.
with_warnings_on_output(Goal) :-
    current_output(Out),
    setup_call_cleanup(asserta((user:thread_message_hook(Message, warning, Lines) :-
                                    ferrogol_warnings:print_warning(Out, Message, Lines)), Hook),
                       once(Goal),
                       erase(Hook)).

:- public print_warning/3.

% A program's own message_hook/3 still comes first.
print_warning(Out, Message, Lines) :-
    (   user:message_hook(Message, warning, Lines)
    ->  true
    ;   print_message_lines(Out, '~N[warning] ', Lines)
    ).
