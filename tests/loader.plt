/* A missing or stale build, in a copy of the project. */
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(readutil)).
:- use_module(support/problem_files).
:- use_module(support/shell).

:- begin_tests(loader).

% The copy keeps its times.
in_copy(Copy, Goal) :-
    project_file('.', Root),
    with_files([], Copy,
               ( shell_output([cp, '-pR', prolog, lib, src, ferrogol, 'build.rs', 'Cargo.toml', 'Cargo.lock', Copy],
                              [cwd(Root)], 0, _),
                 Goal )).

prove(Copy, Goal, Status, Output) :-
    shell_output([swipl, '-q', '--on-error=status', '-p', 'library=prolog', '-g', 'use_module(library(ferrogol))',
                  '-g', Goal, '-t', halt],
                 [cwd(Copy)], Status, Output).

works(Copy, Output) :- prove(Copy, 'lgg(p(a), p(b), p(X)), var(X)', 0, Output).

built_file(Copy, Extension, File) :-
    current_prolog_flag(arch, Arch),
    format(atom(File), "~w/lib/~w/ferrogol.~w", [Copy, Arch, Extension]).

write_file(File, Mode, Text) :-
    setup_call_cleanup(open(File, Mode, Out), write(Out, Text), close(Out)).

append_to(Copy, Path, Text) :-
    directory_file_path(Copy, Path, File),
    write_file(File, append, Text),
    get_time(Now),
    Later is Now + 5,
    set_time_file(File, _, [modified(Later)]).

names_the_cure(Output, Copy, Cause) :-
    file_base_name(Copy, Name),
    atom_concat(Name, '"', End),
    has_text(Output, [Cause, "make -C \"", End]).

test(a_moved_build_loads_in_silence, Output == "") :-
    in_copy(Copy, works(Copy, Output)).

test(missing_library) :-
    current_prolog_flag(shared_object_extension, Extension),
    project_file('examples/trains/trains', Trains),
    in_copy(Copy, ( built_file(Copy, Extension, Library),
                    delete_file(Library),
                    prove(Copy, true, 2, FromProlog),
                    shell_output(['./ferrogol', learn, Trains], [cwd(Copy)], 1, FromShell) )),
    names_the_cure(FromProlog, Copy, "is missing"),
    names_the_cure(FromShell, Copy, "is missing"),
    forall(member(Output, [FromProlog, FromShell]), \+ sub_string(Output, _, _, _, "procedure")).

test(changed_source) :-
    in_copy(Copy, ( append_to(Copy, 'src/lib.rs', "// more\n"), works(Copy, Output) )),
    names_the_cure(Output, Copy, "src/lib.rs has changed").

test(a_newer_time_is_no_change, Output == "") :-
    in_copy(Copy, ( append_to(Copy, 'src/lib.rs', ""), works(Copy, Output) )).

test(built_for_another_prolog) :-
    in_copy(Copy, ( built_file(Copy, built, Record),
                    write_file(Record, write, "built(80403, []).\n"),
                    prove(Copy, true, 2, Output) )),
    names_the_cure(Output, Copy, "another SWI-Prolog, 8.4.3").

test(no_record_of_the_build) :-
    in_copy(Copy, ( built_file(Copy, built, Record), delete_file(Record), works(Copy, Output) )),
    names_the_cure(Output, Copy, "no record").

test(an_edit_is_not_hidden_by_precompiled_files,
     forall(member(Path-Module, [ 'prolog/ferrogol/operators/generalise.pl'-ferrogol,
                                  'prolog/ferrogol/problem/modes.pl'-ferrogol_modes ]))) :-
    format(atom(Goal), "use_module(library(ferrogol/learn)), ~q", [Module:edited]),
    in_copy(Copy, ( append_to(Copy, Path, "edited.\n"), prove(Copy, Goal, 0, _) )).

% The copy's saved state is the project's own, so it does not know of an edit unless the script passes it over.
test(an_edit_is_not_hidden_by_the_saved_state, Seen == [true, false, true]) :-
    in_copy(Copy, ( append_to(Copy, 'prolog/ferrogol/cli.pl', ":- writeln(edited).\n"),
                    directory_file_path(Copy, 'prolog/ferrogol/cli.pl', Source),
                    directory_file_path(Copy, 'lib/state-for', Record),
                    read_file_to_string(Record, Text, []),
                    split_string(Text, "\n", "", [Original|Others]),
                    get_time(Now),
                    findall(Edited,
                            ( member(Folder-Modified, [Original-0, Copy-0, Copy-Now]),
                              atomic_list_concat([Folder|Others], '\n', New),
                              write_file(Record, write, New),
                              set_time_file(Source, _, [modified(Modified)]),
                              shell_output([env, 'LC_ALL=C', './ferrogol', '--help'], [cwd(Copy)], 0, Output),
                              ( sub_string(Output, _, _, _, "edited") -> Edited = true ; Edited = false ) ),
                            Seen) )).

test(an_unusable_precompiled_file_is_passed_over) :-
    in_copy(Copy, ( directory_file_path(Copy, 'prolog/ferrogol/problem/modes.qlf', File),
                    write_file(File, write, "SWI-Prolog .qlf file\n"),
                    chmod(File, -w),
                    prove(Copy, 'use_module(library(ferrogol/learn))', 0, _) )).

test(another_prolog_is_stopped_before_any_precompiled_file, forall(member(Entry, [aleph, duce, learn, oracles]))) :-
    format(atom(Goal), "use_module(library(ferrogol/~w))", [Entry]),
    in_copy(Copy, ( built_file(Copy, built, Record),
                    write_file(Record, write, "built(80403, []).\n"),
                    forall(directory_member(Copy, File, [recursive(true), extensions([qlf])]), write_file(File, write, "")),
                    shell_output([swipl, '-p', 'library=prolog', '-g', Goal, '-t', halt], [cwd(Copy)], 2, Output) )),
    names_the_cure(Output, Copy, "another SWI-Prolog"),
    \+ sub_string(Output, _, _, _, "QLF").

:- end_tests(loader).
