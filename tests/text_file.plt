:- use_module(library(ferrogol/base/text_file)).
:- use_module(library(filesex)).
:- use_module(library(process)).
:- use_module(library(readutil)).

:- begin_tests(text_file).

in_directory(Directory, Goal) :-
    tmp_file(text, Directory),
    setup_call_cleanup(make_directory(Directory), once(Goal), delete_directory_and_contents(Directory)).

saved(Encoding, Text, File, Goal) :-
    in_directory(Directory,
                 ( directory_file_path(Directory, 'a.txt', File),
                   setup_call_cleanup(open(File, write, Out, [encoding(Encoding), bom(false)]),
                                      write(Out, Text), close(Out)),
                   Goal )).

text_of(File, Text) :- with_text_file(File, In, read_string(In, _, Text)).
read_back(Encoding, Saved, Text) :- saved(Encoding, Saved, File, text_of(File, Text)).

form(Encoding, Mark, Newline) :-
    member(Newline, ["\n", "\r\n", "\r", "\r\r\n"]),
    (   member(Encoding, [utf8, utf16le, utf16be]), member(Mark, ["", "\xFEFF\"])
    ;   Encoding = iso_latin_1, Mark = ""
    ).

test(every_form, [forall(form(Encoding, Mark, Nl)), Text == "caf\xE9\.\n\nb.\n"]) :-
    atomic_list_concat([Mark, "caf\xE9\.", Nl, Nl, "b.", Nl], Saved),
    read_back(Encoding, Saved, Text).
test(place_of_a_syntax_error, [forall(form(Encoding, Mark, Nl)), Place == File:3]) :-
    atomic_list_concat([Mark, "'caf\xE9\'.", Nl, Nl, "b c.", Nl], Saved),
    saved(Encoding, Saved, File,
          catch(with_text_file(File, In, (read(In, _), read(In, _))),
                error(syntax_error(_), file(Name, Line, _, _)), Place = Name:Line)).
test(windows_1252, Text == "\x20AC\ \x201C\x\x201D\") :- read_back(octet, "\x80\ \x93\x\x94\", Text).
test(line_pasted_into_utf8, Text == "\xE9\\xE8\\n\xE9\") :-
    read_back(octet, "\xC3\\xA9\\xC3\\xA8\\n\xE9\", Text).
test(surrogates, Text == "a\x1F600\\n") :- read_back(octet, "a\0\\x3D\\xD8\\0\\xDE\\n\0\", Text).
test(empty, Text == "") :- read_back(utf8, "", Text).
test(across_chunks, [forall(between(131066, 131073, Length)), Text == Expected]) :-
    format(string(Saved), "~*c\x20AC\\r\nz", [Length, 0'a]),
    format(string(Expected), "~*c\x20AC\\nz", [Length, 0'a]),
    read_back(utf8, Saved, Text).
test(late_latin_1, Text == Saved) :-
    format(string(Saved), "~*c\xE9\", [300000, 0'a]),
    read_back(iso_latin_1, Saved, Text).
test(pipe, Text == "\xE9\\n") :-
    process_create(path(printf), ['\\351\\r\\n'], [stdout(pipe(Pipe))]),
    stream_property(Pipe, file_no(Descriptor)),
    atom_concat('/dev/fd/', Descriptor, File),
    call_cleanup(text_of(File, Text), close(Pipe)).
test(directory, error(permission_error(open, _, '.'))) :- text_of('.', _).
test(missing, error(existence_error(source_sink, 'no such file'))) :- text_of('no such file', _).

test(replaced_only_on_success, Texts-Names == ["old", "old", "\x20AC\"]-['.', '..', 'a.txt']) :-
    saved(utf8, "old", File,
          ( findall(Text,
                    ( member(End, [fail, throw(stop), true]),
                      ignore(catch(with_atomic_output(File, Out, (write(Out, "\x20AC\"), End)), stop, true)),
                      read_file_to_string(File, Text, [encoding(utf8)]) ),
                    Texts),
            file_directory_name(File, Directory),
            directory_files(Directory, Found),
            msort(Found, Names) )).
test(link_and_permissions_stay, Text == "new") :-
    saved(utf8, "old", File,
          ( chmod(File, +x),
            atom_concat(File, '.link', Link),
            link_file('a.txt', Link, symbolic),
            with_atomic_output(Link, Out, write(Out, new)),
            read_link(Link, 'a.txt', _),
            access_file(File, execute),
            text_of(File, Text) )).
test(devices, Stream == user_output) :-
    with_atomic_output('/dev/null', Out, write(Out, gone)),
    \+ exists_file('/dev/null'),
    with_atomic_output('/dev/stdout', Stream, true).
test(missing_directory, error(permission_error(create, file, 'no/such/file'))) :-
    with_atomic_output('no/such/file', _, true).

:- end_tests(text_file).
