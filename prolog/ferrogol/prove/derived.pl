:- module(ferrogol_derived,
          [ with_examples/5             % +Task0, +Positives, +Negatives, -Task, :Goal
          ]).

/** <module> A task's background and modes, with other examples
*/

:- use_module(library(lists), [member/2]).
:- use_module('../problem/problem', [build_problem/5, problem_part/2]).
:- use_module(task, [task_settings/2, with_task/4]).

:- meta_predicate with_examples(+, +, +, -, 0).

%!  with_examples(+Task0, +Positives:list, +Negatives:list, -Task, :Goal) is semidet.
%
%   Calls Goal once. Task is Task0 on a new problem that has these examples. The new problem refers to
%   the old one, whose module must outlive it.

with_examples(Task0, Positives, Negatives, Task, Goal) :-
    task{problem: Parent, home: Base} :< Task0,
    task_settings(Task0, _{threads: Threads, cache: Cache}),
    findall(Part, ( member(Part, [modes(_), determinations(_), declarations(_)]), problem_part(Parent, Part) ),
            Language),
    build_problem(Base, _, true, [parent(Parent), module(Base), positives(Positives), negatives(Negatives)|Language], Problem),
    with_task(Problem, [threads(Threads), cache(Cache)], Fresh,
              ( Own = task{problem: _, home: _, targets: _, positives: _, negatives: _, program: _},
                Own :< Fresh,
                put_dict(Own, Task0, Task),
                once(Goal) )).
