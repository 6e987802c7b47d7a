/* One thread beside two, as whole processes, on tasks from DATA.

   swipl -p library=prolog benches/threads.pl [TASK]...

   The runs alternate, and each time is the median of nine, or of three if a run takes over two seconds. The last column
   is the most that this machine allows: the gain from running two separate one-thread processes at once.
*/
:- use_module(measure, [data_file/2, median/2, process_cost/5, project_file/2, seconds/2]).

:- initialization(main, main).

case(Task, []) :- member(Task, [mutagenesis, carcinogenesis, alzheimer_amine, pyrimidines, mesh, proteins, triazines]).
case(alzheimer_amine, ['--method', weighted, '--folds', 10]).

main(Given) :-
    format("| Task | One thread, seconds | Two threads | Ratio | Ratio of two processes |~n|---|--:|--:|--:|--:|~n"),
    forall(( case(Task, Flags), ( Given == [] -> true ; memberchk(Task, Given) ) ), row(Task, Flags)).

row(Task, Flags) :-
    data_file(Task/Task, Stem),
    timings([Stem|Flags], First),
    ( First = [Seconds|_], Seconds > 2 -> Runs = 3 ; Runs = 9 ),
    findall(Times, ( between(2, Runs, _), timings([Stem|Flags], Times) ), Others),
    findall(Median,
            ( between(1, 3, Column),
              findall(Time, ( member(Times, [First|Others]), nth1(Column, Times, Time) ), Sample),
              median(Sample, Median) ),
            [One, Two, Pair]),
    atomic_list_concat([Task|Flags], ' ', Name),
    format("| ~w | ~3f | ~3f | ~2f | ~2f |~n", [Name, One, Two, One / Two, 2 * One / Pair]),
    flush_output.

timings(Arguments, [One, Two, Pair]) :-
    seconds(learn(Arguments, 1), One),
    seconds(learn(Arguments, 2), Two),
    seconds(concurrent(2, [learn(Arguments, 1), learn(Arguments, 1)], []), Pair).

learn(Arguments, Threads) :-
    project_file(ferrogol, Launcher),
    process_cost(Launcher, [learn, '--threads', Threads|Arguments], _, _, _).
