/* Learns textbook programs from 12 positive examples and 24 near misses. A task is solved if plain Prolog then gets
   every test example right. `auto` gets the task's modes, and `roots` gets none. Each run has 30 seconds.

       swipl -p library=prolog benches/recursion_textbook.pl auto|roots files|given|held_out [DRAWS [TASK...]]

   `files` are the twelve tasks in the data's folder `recursion`, and `given` are new draws of their examples.
   benches/recursion_tasks.pl has those of `held_out`, which need no data.
*/
:- use_module(library(ferrogol/learn)).
:- use_module(measure).
:- use_module(recursion_tasks).
:- use_module('../tests/support/recursive_tasks').
:- initialization(main, main).

main([Method, Set]) :- main([Method, Set, '1']).
main([Method, Set, DrawsText|Chosen]) :-
    atom_number(DrawsText, Draws),
    ( Set == files -> Source = given ; Source = Set ),
    findall(Solved,
            ( textbook_task(Source, Name, Modes),
              ( Chosen == [] -> true ; memberchk(Name, Chosen) ),
              between(1, Draws, Seed),
              ( Method == roots -> Options = [] ; Options = [modes(Modes)] ),
              run(Method, Set, Source/Name, Options, Seed, Solved) ),
            Outcomes),
    aggregate_all(count, member(solved, Outcomes), Count),
    length(Outcomes, All),
    format("~w solved ~d of ~d.~n", [Method, Count, All]).

run(Method, Set, Task, Options, Seed, Outcome) :-
    set_random(seed(Seed)),
    ( Set == files -> file_problem(Task, '', Options, Problem) ; drawn_problem(Task, 12-24, Options, Problem) ),
    ( getenv('SECONDS_A_TASK', Text) -> atom_number(Text, Time) ; Time = 30 ),
    call_time(learn(Problem, Theory, [method(Method), time(Time)]), Used),
    ( is_solved(Set, Task, Theory) -> Outcome = solved, Shown = [] ; Outcome = missed, Shown = Theory ),
    _{wall: Wall, cpu: Processor} :< Used,
    Task = _/Name,
    format("~w~t~16|~w in ~2f s (~2f s of the main thread)~n", [Name, Outcome, Wall, Processor]),
    forall(( member(Clause, Shown), Clause = (_ :- _) ), portray_clause(Clause)),
    flush_output.

file_problem(given/Name, Part, Options, Problem) :-
    once(task(given/Name, _, Background, _)),
    findall(Examples,
            ( member(Extension, ['.f', '.n']),
              atomic_list_concat(['recursion/', Name, Part, Extension], Relative),
              data_file(Relative, File),
              read_file_to_terms(File, Examples, []) ),
            [Positives, Negatives]),
    new_problem([background(Background), positives(Positives), negatives(Negatives)|Options], Problem).

is_solved(files, Task, Theory) :-
    !,
    file_problem(Task, '.test', [], Problem),
    test_theory(Problem, Theory, Report),
    memberchk(accuracy(Accuracy), Report),
    Accuracy =:= 1.
is_solved(_, Task, Theory) :- generalises(Task, Theory).
