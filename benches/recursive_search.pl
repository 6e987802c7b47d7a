/* The method `progol` on tasks that need recursion, where most of the clauses that it tries do not end. Each time
   is that of a whole process.

   swipl -p library=prolog benches/recursive_search.pl [TASK]...

   The tasks are in the folder `recursion` under DATA. If BEFORE names the `ferrogol` command of another version,
   that is run too. A run is stopped after two minutes.
*/
:- use_module(measure, [data_file/2, process_cost/5, project_file/2]).

:- initialization(main, main).

main(Given) :-
    ( Given == [] -> Tasks = [factorial, fibonacci, filter_even, multiplication, reach_cyclic, reverse] ; Tasks = Given ),
    format("| Task | Seconds | Seconds before | Ratio | Same theory |~n|---|--:|--:|--:|---|~n"),
    forall(member(Task, Tasks), row(Task)).

row(Task) :-
    project_file(ferrogol, Launcher),
    learn(Launcher, Task, Theory, Seconds),
    (   getenv('BEFORE', Other)
    ->  learn(Other, Task, OldTheory, OldSeconds),
        ( Theory == OldTheory -> Same = yes ; Same = no ),
        format("| ~w | ~2f | ~2f | ~1f | ~w |~n", [Task, Seconds, OldSeconds, OldSeconds / Seconds, Same])
    ;   format("| ~w | ~2f | | | |~n", [Task, Seconds])
    ),
    flush_output.

learn(Launcher, Task, Theory, Seconds) :-
    data_file(recursion/Task, Stem),
    process_cost(Launcher, [learn, Stem, '--method', progol, '--time', 120], Output, Seconds, _),
    split_string(Output, "\n", "", Lines),
    exclude([Line]>>string_concat("%", _, Line), Lines, Theory).
