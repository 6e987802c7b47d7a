:- module(ferrogol_text_file,
          [ with_text_file/3,           % +Path, -Stream, :Goal
            with_bytes/4,               % +Path, -File, -Bytes, :Goal
            set_file_encoding/1,        % +Name
            warn_of_guess/2,            % +File, +Guess
            file_atom/2                 % +Path, -File
          ]).

/** <module> Opens users' text files for reading, whatever their encoding and line endings

Every reader opens its files through this module. Nothing here depends on the locale.
*/

:- use_module(core, []).
:- autoload(library(error), [must_be/2]).

:- meta_predicate
    with_text_file(+, -, 0),
    with_bytes(+, -, -, 0).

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
    file_atom(Path, File),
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
%   Warns that File is read in the encoding Guess, which the detector chose. Does nothing if Guess is `none`.
warn_of_guess(File, Guess) :-
    ( Guess == none -> true ; print_message(warning, ferrogol_guessed_encoding(File, Guess)) ).

%!  file_atom(+Path:text, -File:atom) is det.
%   File is Path as an atom. Raises an error if it names a directory.
file_atom(Path, File) :-
    (   atomic(Path) -> true ; must_be(text, Path) ),
    atom_string(File, Path),
    (   exists_directory(File)
    ->  throw(error(permission_error(open, source_sink, File), context(_, 'Is a directory')))
    ;   true
    ).

% Prolog reads a file of valid UTF-8 directly. Rust decodes any other into a string.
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

% A pipe is copied to a temporary file, because it can be read only once and detecting its encoding reads all of it.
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

:- multifile prolog:message//1.

prolog:message(ferrogol_guessed_encoding(File, Guess)) -->
    [ '~w is not UTF-8, and is read as ~w.'-[File, Guess], nl,
      'If that is wrong, name its encoding with --encoding, or with the Prolog flag ferrogol_encoding.' ].
