/* What the automatic diagnosis adds to a run, in processor time. It should cost at most 50 ms, or a tenth of the run.

   swipl -p library=prolog benches/diagnosis.pl [PROBLEM]...

   Each problem is a path under DATA, and is learned in a process of its own. The run's time is that of loading the
   problem, learning and the diagnosis. The last column says whether the diagnosis ended before its time was up.
*/
:- use_module(library(ferrogol/evaluate/diagnose), [warn_if_uncovered/2]).
:- use_module(library(ferrogol/learn), [learn/2, load_problem/2]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(measure, [data_file/2, process_cost/5, project_file/2]).

:- initialization(main, main).

problems([ 'mutagenesis/mutagenesis', 'carcinogenesis/carcinogenesis', 'alzheimer_amine/alzheimer_amine',
           'pyrimidines/pyrimidines', 'mesh/mesh', 'lazy_alarm/lazy_alarm', 'recursion/reverse', 'proteins/proteins' ]).

main([row, Name]) :- !, print_row(Name).
main(Given) :-
    ( Given == [] -> problems(Names) ; Names = Given ),
    format("| Problem | Run, ms | Diagnosis, ms | Share % | Within the limit | Ended |~n|---|--:|--:|--:|---|---|~n"),
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    project_file('benches/diagnosis.pl', Script),
    forall(member(Name, Names),
           ( process_cost(Prolog, ['-f', none, '-p', Path, Script, row, Name], Row, _, _), write(Row), flush_output )).

print_row(Name) :-
    data_file(Name, Stem),
    milliseconds(( load_problem(Stem, Problem), learn(Problem, Theory) ), Learning),
    with_task(Problem, [], Task, milliseconds(warn_if_uncovered(Task, Theory), Diagnosis)),
    Run is Learning + Diagnosis,
    ( Diagnosis =< max(50, Run / 10) -> Within = yes ; Within = no ),
    ( ran_out_of_time -> Ended = no ; Ended = yes ),
    file_base_name(Name, Short),
    format("| ~w | ~0f | ~0f | ~1f | ~w | ~w |~n", [Short, Run, Diagnosis, 100 * Diagnosis / Run, Within, Ended]).

milliseconds(Goal, Milliseconds) :-
    statistics(process_cputime, Start),
    once(Goal),
    statistics(process_cputime, End),
    Milliseconds is 1000 * (End - Start).

:- dynamic ran_out_of_time/0.

user:message_hook(ferrogol(finding(_, out_of_time)), warning, _) :- assertz(ran_out_of_time).
