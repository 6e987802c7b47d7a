/* How the learner copes with size, and with work that only Prolog can do. Each row is a whole process.

   swipl -p library=prolog benches/scaling.pl          every row
   swipl -p library=prolog benches/scaling.pl facts    only the million facts

   The rows with hooks use mutagenesis, and are run beside Aleph if ALEPH names its source file. Ferrogol's time
   in those rows is the median of five runs.
*/
:- use_module(aleph, [aleph_cost/5]).
:- use_module(measure, [aleph_file/1, data_file/2, median/2, process_cost/5, project_file/2]).

:- initialization(main, main).

main(Arguments) :-
    tmp_file(scaling, Folder),
    format("| Case | Seconds | Peak MB | Aleph's seconds | Ratio |~n|---|--:|--:|--:|--:|~n"),
    ( Arguments == [facts] -> Cases = million_facts(Folder) ; Cases = cases(Folder) ),
    setup_call_cleanup(make_directory(Folder), Cases, delete_directory_and_contents(Folder)).

cases(Folder) :-
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    prolog(['-p', Path, '-g', 'use_module(library(ferrogol/learn))', '-t', halt], Seconds, Megabytes),
    row("Start Prolog and load the library", Seconds, Megabytes),
    forall(member(Count, [20_000, 200_000]), positions(Folder, Count)),
    million_facts(Folder),
    forall(variant(Name, Text), hooked(Folder, Name, Text)).

positions(Folder, Count) :-
    project_file('examples/krk/generate.pl', Generator),
    prolog([Generator, Count, Folder], _, _),
    directory_file_path(Folder, krk, Stem),
    format(string(Case), "King-rook-king, ~D examples", [Count]),
    learn(Stem, Seconds, Megabytes),
    row(Case, Seconds, Megabytes).

% A shop of 100,000 baskets with ten items each; a basket is positive if it holds two particular items.
million_facts(Folder) :-
    directory_file_path(Folder, shop, Stem),
    set_random(seed(1)),
    findall(Basket-Items, ( between(1, 100_000, Basket), randset(10, 40, Items) ), Baskets),
    write_file(Stem, b, ( format(":- modeh(1, good(+basket)).~n:- modeb(*, holds(+basket, #item)).~n"),
                          forall(( member(Basket-Items, Baskets), member(Item, Items) ),
                                 format("holds(b~d, i~d).~n", [Basket, Item])) )),
    forall(member(Extension-Label, [f-true, n-false]),
           write_file(Stem, Extension,
                      forall(( limit(10_000, member(Basket-Items, Baskets)), ( subset([3, 7], Items) -> Label == true ; Label == false ) ),
                             format("good(b~d).~n", [Basket])))),
    learn(Stem, Seconds, Megabytes),
    row("Load a million facts and learn from them", Seconds, Megabytes),
    bare_loop(Stem, BareSeconds, BareMegabytes),
    row("Only read and assert those facts", BareSeconds, BareMegabytes),
    format("| The first of these two over the second | ~2f | ~2f | | |~n", [Seconds / BareSeconds, Megabytes / BareMegabytes]).

bare_loop(Stem, Seconds, Megabytes) :-
    file_name_extension(Stem, b, File),
    write_file(Stem, pl, portray_clause((load :- op(500, fy, #), open(File, read, In), repeat, read(In, Term),
                                                 ( Term == end_of_file -> ! ; Term \= (:- _), assertz(Term), fail )))),
    file_name_extension(Stem, pl, Program),
    prolog(['-g', load, '-t', halt, Program], Seconds, Megabytes).

variant("With `prune/1`", "prune((_ :- Body)) :- Body = (bond(_, _, _, _), bond(_, _, _, _), _).").
variant("With `cost/3`", ":- set(evalfn, user). :- set(nodes, 2000). cost(_, [P, N, L], Cost) :- Cost is N + L / 10 - P.").
variant("With `gteq/2` and `lteq/2` proved in Prolog",
        "gteq(_, _) :- flag(calls, N, N), fail. lteq(_, _) :- flag(calls, N, N), fail.").

hooked(Folder, Case, Text) :-
    data_file(mutagenesis/mutagenesis, Original),
    directory_file_path(Folder, hooked, Stem),
    forall(member(Extension-Extra, [b-Text, f-"", n-""]),
           ( file_name_extension(Original, Extension, File),
             read_file_to_string(File, Content, []),
             write_file(Stem, Extension, format("~s~n~s~n", [Content, Extra])) )),
    findall(S-M, ( between(1, 5, _), learn(Stem, S, M) ), Runs),
    median(Runs, Seconds-Megabytes),
    (   aleph_file(Aleph)
    ->  aleph_cost(Aleph, Stem, '/dev/null', Theirs, _),
        format("| ~w | ~2f | ~0f | ~1f | ~0f |~n", [Case, Seconds, Megabytes, Theirs, Theirs / Seconds])
    ;   row(Case, Seconds, Megabytes)
    ).

write_file(Stem, Extension, Goal) :-
    file_name_extension(Stem, Extension, File),
    setup_call_cleanup(open(File, write, Out), format(Out, "~@", [Goal]), close(Out)).

learn(Stem, Seconds, Megabytes) :-
    project_file(ferrogol, Launcher),
    process_cost(Launcher, [learn, Stem], _, Seconds, Megabytes).

prolog(Arguments, Seconds, Megabytes) :-
    current_prolog_flag(executable, Prolog),
    process_cost(Prolog, ['-f', none|Arguments], _, Seconds, Megabytes).

row(Case, Seconds, Megabytes) :- format("| ~w | ~2f | ~0f | | |~n", [Case, Seconds, Megabytes]), flush_output.
