:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(support/console).
:- use_module(support/problem_files).
:- use_module(support/shell).

:- begin_tests(docs).

page(Page) :-
    project_file('.', Root),
    member(Pattern, ['README.md', 'docs/*.md']),
    directory_file_path(Root, Pattern, Absolute),
    expand_file_name(Absolute, Pages),
    member(Page, Pages),
    exists_file(Page).

run_page(Page, Status, Output) :-
    project_file('.', Root),
    shell_output([swipl, '--on-error=status', '-p', 'library=prolog', '-g', 'page:main', '-t', halt,
                  'tests/support/page.pl', '--', Page],
                 [cwd(Root)], Status, Output).

run_block(Block, Status, Output) :-
    format(string(Text), "Prose.~n~n```prolog~nlikes(ann, f(X, X, _)).~n```~n~n```prolog~n~w~n```~n", [Block]),
    with_files(['page.md'-Text], Directory,
               ( directory_file_path(Directory, 'page.md', Page), run_page(Page, Status, Output) )).

test(every_query_gives_its_answer, forall(page(Page))) :-
    run_page(Page, 0, _).

test(every_command_prints_what_is_shown, forall(page(Page))) :-
    console_commands(Page, Commands),
    with_scratch_folder(Folder, forall(member(Command, Commands), prints_as_shown(Folder, Command))).

test(other_output_is_noticed, Verdicts == [true, true, false, false]) :-
    with_files(['page.md'-"```console\n$ seq 3\n1\n2\n3\n$ seq 3\n...\n3\n$ seq 3\n1\n2\n$ seq 3\n2\n...\n```\n"], Folder,
               ( directory_file_path(Folder, 'page.md', Page),
                 console_commands(Page, Commands),
                 findall(Verdict, ( member(Command, Commands), ( prints_as_shown(Folder, Command) -> Verdict = true ; Verdict = false ) ),
                         Verdicts) )).

test(right_answers_pass) :-
    run_block("?- likes(Who,\n   What).\nWho = ann,\nWhat = f(A, A, _).\n\n?- likes(bob, _).\nfalse.\n\c
               ?- likes(_Who, _).\ntrue.", 0, _).

test(wrong_answers_fail,
     forall(member(Block, [ "?- likes(ann, X).\nX = f(A, B, C).", "?- likes(Who, _).\ntrue.", "?- likes(bob, _).\ntrue.",
                            "?- likes(ann, _).\nfalse.", "?- likes(ann, _).", "?- unknown.\nfalse." ]))) :-
    run_block(Block, 1, Output),
    has_text(Output, ["page.md:8"]).

:- end_tests(docs).
