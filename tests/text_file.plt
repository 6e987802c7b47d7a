:- use_module(library(ferrogol/base/output_file)).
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
% legacy(Encoding, Bytes, Text)
legacy('Shift_JIS', "\x93\\x8C\\x8B\\x9E\\x82\\xCC\\x95\\x5C\\x82\\xC5\\x82\\xB7\", "\x6771\\x4EAC\\x306E\\x8868\\x3067\\x3059\").
legacy('GBK', "\xB1\\xB1\\xBE\\xA9\\xB5\\xC4\\xBF\\xCD\\xBB\\xA7\\xCA\\xC7\\xCE\\xD2\\xC3\\xC7\",
       "\x5317\\x4EAC\\x7684\\x5BA2\\x6237\\x662F\\x6211\\x4EEC\").
legacy('EUC-KR', "\xBC\\xAD\\xBF\\xEF\\xC0\\xC7\\x20\\xB0\\xED\\xB0\\xB4\\xC0\\xD4\\xB4\\xCF\\xB4\\xD9\",
       "\xC11C\\xC6B8\\xC758\\x20\\xACE0\\xAC1D\\xC785\\xB2C8\\xB2E4\").
legacy('windows-1251', "\xED\\xEE\\xE2\\xFB\\xE9\\x20\\xEA\\xEB\\xE8\\xE5\\xED\\xF2\",
       "\x43D\\x43E\\x432\\x44B\\x439\\x20\\x43A\\x43B\\x438\\x435\\x43D\\x442\").

:- meta_predicate guessing(0, -).

guessing(Goal, Guess) :-
    nb_setval(guess, none),
    setup_call_cleanup(asserta((user:thread_message_hook(ferrogol_guessed_encoding(_, Name), warning, _) :- nb_setval(guess, Name)), Hook),
                       Goal,
                       erase(Hook)),
    nb_getval(guess, Guess).

test(detected, [forall(legacy(Name, Bytes, Expected)), Text-Guess == Expected-Name]) :-
    guessing(read_back(octet, Bytes, Text), Guess).
test(named, [forall(legacy(Name, Bytes, Expected)), Text-Guess-Utf8 == Expected-none-"\xE9\"]) :-
    setup_call_cleanup(set_file_encoding(Name),
                       guessing(( read_back(octet, Bytes, Text), read_back(utf8, "\xE9\", Utf8) ), Guess),
                       set_file_encoding(auto)).
test(unknown_encoding, error(domain_error(encoding, klingon))) :- set_file_encoding(klingon).
test(stray_byte_in_utf8, Text == "\xE9\\xE8\\xA0\") :- read_back(octet, "\xC3\\xA9\\xC3\\xA8\\xA0\", Text).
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
