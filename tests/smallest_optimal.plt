:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/methods/methods), [learn_task/4]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(support/smallest_by_definition).

% SEEDS=2000 runs it for longer.
seeds(Count) :- ( getenv('SEEDS', Text) -> atom_number(Text, Count) ; Count = 40 ).

% Verdict is `proved` or `unproved` if the result is right.
verdict(Seed, Verdict) :-
    random_task(Seed, Task),
    get_dict(positives, Task, [_|_]),
    task_options(Task, Options),
    new_problem(Options, Problem),
    with_task(Problem, [], Run, learn_task(Run, Theory, finished, Notes)),
    least_cost(Task, Least),
    (   \+ theory_cost(Task, Theory, _) -> Verdict = not_allowed(Seed, Theory)
    ;   theory_cost(Task, Theory, Cost), memberchk(optimal(true), Notes)
    ->  ( Cost =:= Least -> Verdict = proved ; Verdict = wrongly_proved(Seed, Theory, Least) )
    ;   Verdict = unproved
    ).

:- begin_tests(smallest_optimal).

test(what_is_proved_smallest_is_what_trying_every_program_finds, Wrong == []) :-
    seeds(Count),
    findall(Verdict, ( between(1, Count, Seed), verdict(Seed, Verdict) ), Verdicts),
    subtract(Verdicts, [proved, unproved], Wrong),
    aggregate_all(count, member(proved, Verdicts), Proved),
    length(Verdicts, Tried),
    assertion(Tried > Count / 2),
    assertion(Proved >= 0.9 * Tried).

:- end_tests(smallest_optimal).
