/* lazy_evaluate/1 beside Aleph. Each row is a whole process.

   ALEPH=aleph_orig.pl swipl -p library=prolog benches/lazy.pl [SCALE]...

   Scale 1 is the task lazy_alarm, whose 20 examples no rule explains. A larger scale has its background and so many
   times its examples, which are random series of readings. The default is 1 and 100, for which Aleph needs minutes.
*/
:- use_module(aleph, [aleph_cost/5]).
:- use_module(measure, [aleph_file/1, data_file/2, process_cost/5, project_file/2, score_theory/4]).

:- initialization(main, main).

main(Arguments) :-
    ( Arguments == [] -> Scales = [1, 100] ; maplist(atom_number, Arguments, Scales) ),
    tmp_file(lazy, Folder),
    format("| Examples | Seconds | Clauses | Accuracy | Aleph's seconds | Clauses | Accuracy | Ratio |~n"),
    format("|--:|--:|--:|--:|--:|--:|--:|--:|~n"),
    setup_call_cleanup(make_directory(Folder), forall(member(Scale, Scales), row(Folder, Scale)),
                       delete_directory_and_contents(Folder)).

row(Folder, Scale) :-
    task(Folder, Scale, Stem),
    directory_file_path(Folder, 'theory.pl', Theory),
    project_file(ferrogol, Launcher),
    process_cost(Launcher, [learn, Stem, '--output', Theory], _, Seconds, _),
    Count is 20 * Scale,
    format("| ~D ", [Count]),
    print_result(Stem, Theory, Seconds),
    (   aleph_file(Aleph)
    ->  aleph_cost(Aleph, Stem, Theory, Theirs, _),
        print_result(Stem, Theory, Theirs),
        format("| ~1f |~n", [Theirs / Seconds])
    ;   format("| | | | |~n")
    ).

print_result(Stem, Theory, Seconds) :-
    maplist(file_name_extension(Stem), [b, f, n], [Background|Examples]),
    score_theory(Background, Theory, Examples, Report),
    subset([clauses(Clauses), accuracy(Accuracy)], Report),
    format("| ~2f | ~d | ~3f ", [Seconds, Clauses, Accuracy]).

task(_, 1, Stem) :- !, data_file(lazy_alarm/lazy_alarm, Stem).
task(Folder, Scale, Stem) :-
    data_file(lazy_alarm/'lazy_alarm.b', Background),
    directory_file_path(Folder, alarm, Stem),
    file_name_extension(Stem, b, Copy),
    read_file_to_string(Background, Text, []),
    save(Copy, write(Text)),
    set_random(seed(1)),
    Count is 10 * Scale,
    forall(member(Extension, [f, n]),
           ( file_name_extension(Stem, Extension, File),
             save(File, forall(( between(1, Count, _), series(Series) ), format("~q.~n", [alarm(Series)]))) )).

series(Series) :-
    length(Series, 8),
    maplist(random_between(1, 99), Series).

save(File, Goal) :- setup_call_cleanup(open(File, write, Out), format(Out, "~@", [Goal]), close(Out)).
