/* Programs that drive Aleph as a process: what they load, what they call, and what they parse. */
:- use_module(support/problem_files).
:- use_module(support/shell).

one_file(Load, Extra, 's.pl'-Script) :-
    maplist(garden, [modes, facts, positives, negatives], [Modes, Facts, Positives, Negatives]),
    atomic_list_concat([ ":- ", Load, ".\n:- aleph.\n", Extra, Modes, ":- begin_bg.\n", Facts, ":- end_bg.\n:- begin_in_pos.\n", Positives,
                         ":- end_in_pos.\n:- begin_in_neg.\n", Negatives, ":- end_in_neg.\n" ], Script).

% Runs Goal with the folder as-aleph on the library path. Nothing may reach standard error.
drive(Files, Goal, Output) :- with_files(Files, Directory, drive_in(Directory, Goal, Output)).

drive_in(Directory, Goal, Output) :-
    project_file('as-aleph', Folder),
    atom_concat('library=', Folder, Path),
    shell_output([swipl, '-p', Path, '-g', Goal, '-t', halt], [cwd(Directory), errors(Errors)], 0, Output),
    assertion(Errors == "").

rule_text("thrives(A) :-\n   in(A,B), sunny(B), soil(B,loam).\n").

:- begin_tests(wrappers).

test(unedited_script_and_qualified_goals, Saved == Rule) :-
    one_file("use_module(library(aleph))", "", File),
    with_files([File], Directory,
               ( drive_in(Directory, "consult(s), induce(name), aleph:write_rules('r.txt', name), aleph:setting(i, 2, user), \c
                                      aleph:example(1, pos, E), print(E), aleph:sat(2), thrives(basil)", Output),
                 directory_file_path(Directory, 'r.txt', Rules),
                 read_file_to_string(Rules, Saved, []) )),
    rule_text(Rule),
    has_text(Output, ["thrives(basil)[sat] [2]"]).

test(a_link_stands_in_for_a_programs_own_aleph_pl, forall(member(Name, ['aleph.pl', 'aleph_orig.pl']))) :-
    garden_files("", Files),
    atom_concat('as-aleph/', Name, Relative),
    project_file(Relative, Target),
    with_files(Files, Directory,
               ( directory_file_path(Directory, 'aleph6.pl', Link),
                 link_file(Target, Link, symbolic),
                 drive_in(Directory, "consult(aleph6), read_all(p), induce", Output) )),
    has_text(Output, ["[Training set summary] [[3,0,0,2]]"]).

test(clauses_are_announced_and_warnings_stay_off_standard_error) :-
    one_file("use_module(library(aleph))", ":- set(caching, true), set(my_note, 1).\n", File),
    drive([File], "consult(s), induce, set(clauselength, 3), induce", Output),
    rule_text(Rule),
    Label = "[pos cover = 3 neg cover = 0] [pos-neg] [3]\n",
    atomic_list_concat(["[found clause]\n", Rule, Label], Found),
    atomic_list_concat(["[best clause]\n", Rule, Label, "[atoms left] [0]\n"], Best),
    has_text(Output, [Found, Best, "[best clause]\nthrives(basil).\n", "[warning] The setting caching", "[warning] No rule covers"]).

test(aleph_is_not_shadowed_unless_asked) :-
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    shell_output([swipl, '-p', Path, '-g', "use_module(library(ferrogol/aleph)), \\+ exists_source(library(aleph))",
                  '--no-packs', '-t', halt], 0, _).

test(a_module_named_aleph_that_is_loaded_later_wins) :-
    drive(['real.pl'-":- module(aleph, []). write_rules(_, _) :- write(real)."],
          "use_module(library(aleph)), use_module(real), aleph:write_rules(a, b)", "real").

test(internals_name_the_public_way) :-
    drive([], "use_module(library(aleph)), catch(aleph:'$aleph_global'(_, _), error(_, context(_, Why)), write(Why))", Output),
    has_text(Output, ["write_rules/1"]).

test(the_record_is_appended_to, forall(member(Command, [aleph, learn]))) :-
    garden_files(":- set(record, true), set(recordfile, 'r.log').", Files),
    with_files(['r.log'-"earlier\n"|Files], Directory,
               ( (   Command == aleph
                 ->  drive_in(Directory, "use_module(library(aleph)), read_all(p), induce", _)
                 ;   shell_output([ferrogol, learn, p], [cwd(Directory)], 0, _)
                 ),
                 directory_file_path(Directory, 'r.log', Log),
                 read_file_to_string(Log, Text, []) )),
    rule_text(Rule),
    has_text(Text, ["earlier\n\n[settings]\n", "noise=0", "[best clause]", "[theory]", Rule]).

:- end_tests(wrappers).
