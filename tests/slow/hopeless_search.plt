/* A search that can never succeed ends with its best program, and does not run out of memory. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/methods/methods), [learn_task/4]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).

:- begin_tests(hopeless_search).

% No program tells a from c, so each further invented predicate is tried in vain.
test(invention_ends_when_its_lists_are_too_long, Ending == finished) :-
    findall(Fact, ( between(1, 12, N), atom_concat(r, N, Name), member(X, [a, c]), Fact =.. [Name, X, X, X] ), Facts),
    findall(modeb(*, Mode), ( between(1, 12, N), atom_concat(r, N, Name), Mode =.. [Name, +t, -t, -t] ), Modes),
    new_problem([background(Facts), positives([f(a)]), negatives([f(c)]), modes([modeh(1, f(+t))|Modes])], Problem),
    with_task(Problem, [method(smallest), invention(true), max_vars(4), max_body(3), time(240)], Task,
              learn_task(Task, _, Ending, Notes)),
    memberchk(unproved(Sentences), Notes),
    assertion(( member(Sentence, Sentences), sub_string(Sentence, _, _, _, "too many to list") )).

:- end_tests(hopeless_search).
