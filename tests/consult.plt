/* A problem's files mean what they mean to a separate Prolog that only consults them.

   SEEDS=1-500 sh scripts/plunit tests/consult.plt runs other, or more, random problems.
*/
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/problem/problem), [problem_home/2]).
:- use_module(library(http/json), [atom_json_dict/3]).
:- use_module(support/problem_files).
:- use_module(support/random_programs).
:- use_module(support/shell).

seed(Seed) :-
    (   getenv('SEEDS', Text) -> term_to_atom(First-Last, Text) ; First = 1, Last = 8 ),
    between(First, Last, Seed).

% A claim is `claim(Source, Theory, What)`. What is objects(Covered), counts(Positives, Negatives) or
% negatives(Count), where the counts are of the examples that Theory covers.
claim(Stem, Claim) :-
    load_problem(Stem, Problem),
    (   random_hypothesis(Clause),
        (   covered(Problem, Clause, Positives, Negatives),
            findall(Object, ( member(t(Object), Positives) ; member(t(Object), Negatives) ), Objects),
            msort(Objects, Covered),
            Claim = claim(covered, [Clause], objects(Covered))
        ;   coverage(Problem, Clause, P, N),
            Claim = claim(coverage, [Clause], counts(P, N))
        )
    ;   learn(Problem, Theory, [clauselength(3), threads(1)]),
        (   Claim = claim(learn, Theory, negatives(0))
        ;   test_theory(Problem, Theory, Report),
            subset([tp(P), fp(N)], Report),
            Claim = claim(test_theory, Theory, counts(P, N))
        )
    ).
claim(Stem, claim(aleph, Theory, counts(P, N))) :-
    gensym(consult_test_script_, Module),
    Module:use_module(library(ferrogol/aleph)),
    maplist(file_name_extension(Stem), [f, n], [Positives, Negatives]),
    with_output_to(string(_), Module:( read_all(Stem), set(clauselength, 3), set(threads, 1), induce(Theory),
                                       test(Positives, noshow, P, _), test(Negatives, noshow, N, _) )).
claim(Stem, claim(Command, Theory, counts(P, N))) :-
    maybe(0.3),
    file_name_extension(Stem, theory, File),
    member(Command-Key-Arguments, [learn-training-['--set', 'clauselength=3', '--output', File], test-test-[File]]),
    shell_output([ferrogol, Command, Stem, '--json'|Arguments], [errors(_)], 0, Output),
    atom_json_dict(Output, Result, []),
    get_dict(Key, Result, Report),
    _{tp: P, fp: N} :< Report,
    read_file_to_terms(File, Theory, []).

prolog_proves(Stem, Theories, Objects) :-
    maplist(file_name_extension(Stem), [b, theories], [Background, File]),
    setup_call_cleanup(open(File, write, Out),
                       forall(member(Theory, Theories), format(Out, "~k.~n", [Theory])),
                       close(Out)),
    project_file('tests/support/consult_only.pl', Script),
    shell_output([swipl, Script, '--', Background, File], [errors(_)], 0, Output),
    term_string(Objects, Output).

wrong_claims(Wrong, Stem) :-
    with_messages(findall(Claim, claim(Stem, Claim), Claims), _),
    assertion(subset([claim(coverage, _, _), claim(test_theory, _, _), claim(aleph, _, _)], Claims)),
    findall(Theory, member(claim(_, Theory, _), Claims), Theories),
    prolog_proves(Stem, Theories, Proved),
    file_name_extension(Stem, f, File),
    read_file_to_terms(File, Positives, []),
    pairs_keys_values(Pairs, Claims, Proved),
    exclude(is_right(Positives), Pairs, Wrong).

is_right(Positives, claim(_, _, What)-Objects) :-
    aggregate_all(count, ( member(Object, Objects), memberchk(t(Object), Positives) ), P),
    length(Objects, All),
    N is All - P,
    memberchk(What, [objects(Objects), counts(P, N), negatives(N)]).

:- begin_tests(consult).

test(random_problems, [forall(seed(Seed)), Wrong == []]) :-
    set_random(seed(Seed)),
    random_problem(Files),
    with_files(Files, wrong_claims(Wrong)).

answers(Answers, Stem) :- load_problem(Stem, Problem), problem_home(Problem, Home), findall(X, Home:a(X), Answers).

% Each answer is the one that consult/1 gives.
test(definitions, [forall(member(Main-Expected,
        [ "a(0). :- [one]."-[1], "a(0). :- [one]. a(2)."-[1, 2], ":- [one]. a(2)."-[2],
          ":- dynamic a/1. a(0). :- [one]."-[1], ":- multifile a/1. a(0). :- [one]. a(2)."-[0, 1, 2],
          "a(0). :- include(one). :- include(one)."-[0, 1, 1], ":- [one, one]."-[1], ":- [one, two, one]."-[1],
          ":- [one, two]. :- ensure_loaded(one)."-[2], "load :- consult(one). a(0). :- load."-[1],
          ":- assertz(a(0)). a(1)."-[1], ":- dynamic a/1. :- assertz(a(0)). a(1)."-[0, 1],
          ":- discontiguous a/1."-[], "#!/usr/bin/env swipl\na(1)."-[1],
          ":- dynamic a/1. :- initialization(assertz(a(2))). a(1)."-[1, 2],
          "a(1). a(2). term_expansion(a(4), a(5)). a(3). a(4)."-[1, 2, 3, 5],
          "term_expansion(a(2), a(3)). :- [hook, two]."-[3],
          "term_expansion(end_of_file, [a(9), end_of_file]). a(1)."-[1, 9],
          ":- use_module(library(record)). :- record point(x=7). a(X) :- default_point(P), point_x(P, X)."-[7],
          ":- arithmetic_function(twice/1). twice(X, Y) :- Y is 2 * X. a(X) :- X is twice(2)."-[4] ])),
                   Answers == Expected]) :-
    with_messages(with_files(['p.b'-Main, 'p.f'-"", 'one.pl'-"a(1).", 'two.pl'-"a(2).",
                              'hook.pl'-"term_expansion(x, y)."], answers(Answers)), _).
test(facts_take_few_inferences) :-
    findall(Fact, ( between(1, 5000, N), member(Name, [a, b]), format(atom(Fact), "~w(~d).~n", [Name, N]) ), Facts),
    atomic_list_concat(Facts, Text),
    statistics(inferences, Before),
    with_files(['p.b'-Text, 'p.f'-""], answers(Answers)),
    statistics(inferences, After),
    length(Answers, 5000),
    assertion(After - Before < 10_000 * 20).
% Rust reads some of these by itself, and must leave the rest to Prolog.
random_fact_text(Text) :-
    random_member(Name, [a, a, a, b]),
    random_member(Stop, [".\n", ".\n", ". ", ".% caf\xE9\.\n", ".\r\n", " .\n", ". /* a(0). */ "]),
    random_argument_text(Argument),
    atomic_list_concat([Name, '(', Argument, ')', Stop], Text).

random_argument_text(Text) :-
    (   maybe(0.3)
    ->  random_between(1, 3, Count),
        findall(Inner, ( between(1, Count, _), random_argument_text(Inner) ), Arguments),
        random_member(Comma, [',', ', ', ' ,\n\t']),
        atomic_list_concat(Arguments, Comma, Joined),
        random_member(Open-Close, ['f('-')', 'g( '-' )', '['-']', '['-']', '['-'|t]', '\'h\'('-')']),
        atomic_list_concat([Open, Joined, Close], Text)
    ;   maybe(0.8)
    ->  random_member(Text, [ x, x, aB_1, dynamic, '\'X y\'', '\'\'', '\'[]\'', '[]', '7', '007', '-7', '-0', '-0.0', '0.1', '2.5e-3',
                              '-1.0e+22', '9223372036854775807', '-9223372036854775808', '\'%\'', '\'. \'' ])
    ;   random_member(Text, [ '9223372036854775808', '1 000', '1_000', '0x1F', '0\'a', '1e3', '1.0E3', '1.0Inf', '1r3', '- 7', 'a-1',
                              '4.9e-324', '\'it\'\'s\'', '\'a\\nb\'', '"s"', 'caf\xE9\', '\'\xE9\\'', '_', 'f()', '{a}', '[ ]' ])
    ).

test(facts_are_read_as_prolog_reads_them, [setup(set_random(seed(1))), forall(member(Encoding, [utf8, utf16le]))]) :-
    findall(Fact, ( between(1, 4000, _), random_fact_text(Fact) ), Facts),
    atomic_list_concat(Facts, Text),
    open_string(Text, In),
    findall(X, ( repeat, read(In, Term), ( Term == end_of_file -> !, fail ; Term = a(X) ) ), Expected),
    line_count(In, Line),
    close(In),
    with_files(['p.b'-encoded(Encoding, Text), 'p.f'-""], answers(Answers)),
    assertion(Answers =@= Expected),
    atom_concat(Text, 'a(1.0e999).\n', Faulty),
    error_text(with_files(['p.b'-encoded(Encoding, Faulty), 'p.f'-""], answers(_)), Message),
    format(string(Place), "p.b:~d:", [Line]),
    has_text(Message, [Place]).
test(a_large_table, Covered == [t(1, 3), t(70_000, 210_000)]) :-
    new_problem([ background([(:- forall(( between(1, 70_000, X), Y is 3 * X ), assertz(thrice(X, Y))))]),
                  positives([t(1, 3), t(3, 1), t(2, 7), t(70_000, 210_000)]) ], Problem),
    covered(Problem, (t(A, B) :- thrice(A, B)), Covered, _).
test(a_redefinition_is_reported) :-
    with_messages(with_files(['p.b'-"\na(0). :- [one].", 'p.f'-"", 'one.pl'-"a(1)."], answers(_)), Message),
    has_text(Message, ["a/1 replaces the earlier one", "p.b:2", "multifile"]).

:- end_tests(consult).
