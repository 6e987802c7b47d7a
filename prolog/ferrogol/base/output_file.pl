:- module(ferrogol_output_file,
          [ with_atomic_output/3        % +Path, -Stream, :Goal
          ]).

/** <module> Writes a file so that an error or an interrupt leaves the earlier file as it was
*/

:- use_module(text_file, [file_atom/2]).

:- meta_predicate with_atomic_output(+, -, 0).

%!  with_atomic_output(+Path, -Stream, :Goal) is semidet.
%
%   Calls Goal once, with Stream open for UTF-8 on a temporary file beside Path, which replaces Path only
%   if Goal succeeds. A symbolic link is followed, and a replaced file keeps its permissions. Devices and
%   pipes, such as /dev/stdout and /dev/null, are written directly.

with_atomic_output(Path, Stream, Goal) :-
    file_atom(Path, File),
    link_chain(File, 40, Chain, Target),
    (   standard_stream(Name, Stream0),
        memberchk(Name, Chain)
    ->  Stream = Stream0,
        with_utf8(Stream, Goal)
    ;   is_device(Chain)
    ->  setup_call_cleanup(open(File, append, Stream, [encoding(utf8)]),
                           write_all(Stream, Goal),
                           close(Stream, [force(true)]))
    ;   replace_file(File, Target, Stream, Goal)
    ).

% Chain holds File and every name that its links lead to. The last is Target, which need not exist.
link_chain(File, LinksLeft, [File|Chain], Target) :-
    (   catch(read_link(File, Link, _), error(_, _), fail)
    ->  (   LinksLeft > 0
        ->  true
        ;   throw(error(permission_error(open, source_sink, File), context(_, 'Too many symbolic links')))
        ),
        (   is_absolute_file_name(Link) -> Next = Link ; beside(File, Link, Next) ),
        Fewer is LinksLeft - 1,
        link_chain(Next, Fewer, Chain, Target)
    ;   Chain = [],
        Target = File
    ).

beside(File, Name, Path) :-
    file_directory_name(File, Directory),
    atomic_list_concat([Directory, /, Name], Path).

% These are not opened again. If the shell has redirected one to a file, that would overwrite the file from its start.
standard_stream('/dev/stdout', user_output).
standard_stream('/dev/stderr', user_error).

is_device([File|Chain]) :-
    (   access_file(File, exist), \+ exists_file(File)
    ;   sub_atom(File, 0, _, _, '/dev/fd/')
    ;   sub_atom(File, 0, _, _, '/proc/')
    ;   is_device(Chain)
    ),
    !.

% Output that is being captured in memory holds any character, and its encoding cannot be changed.
with_utf8(Stream, Goal) :-
    stream_property(Stream, encoding(Old)),
    (   Old == wchar_t
    ->  write_all(Stream, Goal)
    ;   setup_call_cleanup(set_stream(Stream, encoding(utf8)),
                           write_all(Stream, Goal),
                           set_stream(Stream, encoding(Old)))
    ).

write_all(Stream, Goal) :-
    once(Goal),
    flush_output(Stream).

replace_file(File, Target, Stream, Goal) :-
    temporary_name(Target, Temporary),
    setup_call_cleanup(
        open_temporary(File, Temporary, Stream),
        (   keep_permissions(File, Stream),
            once(Goal),
            close(Stream),
            rename_file(Temporary, Target)
        ),
        discard(Stream, Temporary)).

% The count of inferences makes the name differ between nested calls in one thread.
temporary_name(Target, Temporary) :-
    current_prolog_flag(pid, Process),
    thread_self(Self),
    thread_property(Self, id(Thread)),
    statistics(inferences, Count),
    atomic_list_concat(['.ferrogol', Process, Thread, Count, tmp], '.', Name),
    beside(Target, Name, Temporary).

% An error must name the file that the user asked for, and not the temporary one.
open_temporary(File, Temporary, Stream) :-
    catch(open(Temporary, write, Stream, [encoding(utf8)]), error(Formal, Context), true),
    (   var(Formal)
    ->  true
    ;   (   Context = context(_, Why) -> true ; true ),
        throw(error(permission_error(create, file, File), context(_, Why)))
    ).

% Opening the old file for appending also raises an error if it is read-only.
keep_permissions(File, Stream) :-
    (   exists_file(File)
    ->  setup_call_cleanup(
            open(File, append, Old),
            (   stream_property(Old, file_no(From)),
                stream_property(Stream, file_no(To)),
                ignore(ferrogol:'$copy_permissions'(From, To))
            ),
            close(Old))
    ;   true
    ).

discard(Stream, Temporary) :-
    (   is_stream(Stream) -> close(Stream, [force(true)]) ; true ),
    (   exists_file(Temporary) -> delete_file(Temporary) ; true ).
