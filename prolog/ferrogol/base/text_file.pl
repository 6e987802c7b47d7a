:- module(ferrogol_text_file,
          [ with_text_file/3,           % +Path, -Stream, :Goal
            with_bytes/4,               % +Path, -File, -Bytes, :Goal
            set_file_encoding/1,        % +Name
            warn_of_guess/2,            % +File, +Guess
            with_atomic_output/3        % +Path, -Stream, :Goal
          ]).

/** <module> The one place that opens users' files

Nothing here depends on the locale.
*/

:- use_module(core, []).
:- autoload(library(error), [must_be/2]).

:- meta_predicate
    with_text_file(+, -, 0),
    with_bytes(+, -, -, 0),
    with_atomic_output(+, -, 0).

:- create_prolog_flag(ferrogol_encoding, auto, [type(atom), keep(true)]).

%!  with_text_file(+Path, -Stream, :Goal) is semidet.
%
%   Calls Goal once, with Stream open on the text of Path, and closes Stream. The file may be UTF-8 or
%   UTF-16 of either byte order, with or without a byte-order mark. Any other encoding is taken from the
%   flag `ferrogol_encoding`, or from an encoding/1 directive, or else is detected. CRLF and CR are read as
%   LF. Stream has the file's name and line numbers. It is already decoded, so Goal should ignore an
%   encoding/1 directive. Path may be a pipe, of up to 256 MB.

with_text_file(Path, Stream, Goal) :-
    with_bytes(Path, File, Bytes, with_decoded(Bytes, File, Stream, Goal)).

%!  with_bytes(+Path, -File:atom, -Bytes:stream, :Goal) is semidet.
%   Calls Goal once, with Bytes open on a regular file that has the contents of Path. File is Path's name.
with_bytes(Path, File, Bytes, Goal) :-
    file_atom(Path, open, source_sink, File),
    setup_call_cleanup(
        open(File, read, In, [encoding(octet), bom(false)]),
        (   exists_file(File)
        ->  Bytes = In,
            once(Goal)
        ;   with_copy(In, File, Bytes, Goal)
        ),
        close(In)).

%!  set_file_encoding(+Name) is det.
%   Sets the flag `ferrogol_encoding`, and raises a domain error if there is no such encoding.
set_file_encoding(Name) :-
    ferrogol:'$check_encoding'(Name),
    set_prolog_flag(ferrogol_encoding, Name).

%!  warn_of_guess(+File, +Guess) is det.
%   Guess is the encoding that the detector chose for File, or `none`.
warn_of_guess(File, Guess) :-
    ( Guess == none -> true ; print_message(warning, ferrogol_guessed_encoding(File, Guess)) ).

file_atom(Path, Action, Type, File) :-
    (   atomic(Path) -> true ; must_be(text, Path) ),
    atom_string(File, Path),
    (   exists_directory(File)
    ->  throw(error(permission_error(Action, Type, File), context(_, 'Is a directory')))
    ;   true
    ).

with_decoded(Bytes, File, Stream, Goal) :-
    stream_property(Bytes, file_no(Descriptor)),
    (   ferrogol:'$plain_utf8'(Descriptor, MarkLength, Newline)
    ->  forall(between(1, MarkLength, _), get_code(Bytes, _)),
        set_stream(Bytes, line_position(0)),
        set_stream(Bytes, encoding(utf8)),
        set_stream(Bytes, newline(Newline)),
        Stream = Bytes,
        call_named(Stream, File, Goal)
    ;   decoded_text(Bytes, File, Text),
        setup_call_cleanup(open_string(Text, Stream), call_named(Stream, File, Goal), close(Stream))
    ).

decoded_text(Bytes, File, Text) :-
    stream_property(Bytes, file_no(Descriptor)),
    current_prolog_flag(ferrogol_encoding, Given),
    (   Given == auto,
        peek_string(Bytes, 4096, Start),
        sub_string(Start, _, _, _, ":- encoding(iso_latin_1)")
    ->  Encoding = iso_latin_1
    ;   Encoding = Given
    ),
    ferrogol:'$decoded_text'(Descriptor, Encoding, Text, Guess),
    warn_of_guess(File, Guess).

call_named(Stream, File, Goal) :-
    set_stream(Stream, file_name(File)),
    once(Goal).

% A pipe can be read only once, and its encoding is known only at its end.
with_copy(Pipe, File, Bytes, Goal) :-
    setup_call_cleanup(
        tmp_file_stream(octet, Copy, Out),
        (   call_cleanup(copy_pipe(Pipe, File, Out), close(Out)),
            setup_call_cleanup(open(Copy, read, Bytes, [encoding(octet), bom(false)]), once(Goal), close(Bytes))
        ),
        delete_file(Copy)).

copy_pipe(Pipe, File, Out) :-
    (   between(1, 256, _),
        copy_stream_data(Pipe, Out, 0x100000),
        at_end_of_stream(Pipe)
    ->  true
    ;   format(atom(Why), '~w gives more than 256 MB; save it as a file first', [File]),
        throw(error(resource_error(pipe_length), context(_, Why)))
    ).

%!  with_atomic_output(+Path, -Stream, :Goal) is semidet.
%
%   Calls Goal once, with Stream open for UTF-8 on a temporary file beside Path, which replaces Path only
%   if Goal succeeds. A symbolic link is followed, and a replaced file keeps its permissions. Devices and
%   pipes, such as /dev/stdout and /dev/null, are written directly.

with_atomic_output(Path, Stream, Goal) :-
    file_atom(Path, open, source_sink, File),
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

% Opened a second time, a redirected stream would be overwritten from its start.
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

% Opening the old file also refuses one that is read-only.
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

:- multifile prolog:message//1.

prolog:message(ferrogol_guessed_encoding(File, Guess)) -->
    [ '~w is not UTF-8, and is read as ~w.'-[File, Guess], nl,
      'If that is wrong, name its encoding with --encoding, or with the Prolog flag ferrogol_encoding.' ].
