/* The values that a lazy predicate gets do not depend on which examples earlier searches asked about. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(library(ferrogol/search/evaluator), [new_evaluator/5]).
:- use_module(library(ferrogol/search/lazy)).

% What given/2 is called with, in a new search on the sets of examples Live.
values(Task, Live, Values) :-
    new_evaluator(Task, 0-p(1), Live, Evaluator, _),
    get_dict(body_modes, Evaluator, Modes),
    lazy_literal(Task, Modes, given(Size, none), Lazy),
    Lazy = lazy(given(_, Values), _, _),
    once(evaluate_lazily(Evaluator, Live, p(X), [size(X, Size)], Lazy)).

:- begin_tests(lazy).

test(after_other_sets_of_examples, Found == Expected) :-
    findall(size(X, Size), ( between(1, 8, X), member(Factor, [1, 3]), Size is X * Factor mod 5 ), Sizes),
    findall(p(X), between(1, 4, X), Positives),
    findall(p(X), between(5, 8, X), Negatives),
    new_problem([ background([given(Lists, Lists)|Sizes]), declarations([lazy_evaluate(given/2)]),
                  modes([modeh(1, p(+t)), modeb(*, size(+t, -n)), modeb(1, given(+n, #(lists)))]),
                  positives(Positives), negatives(Negatives) ], Problem),
    set_random(seed(1)),
    findall(P-N, ( between(1, 40, _), random_between(1, 15, P), random_between(0, 15, N) ), Sets),
    trie_new(Memory),
    with_task(Problem, [], Forgetful,
              ( put_dict(run_memory, Forgetful, Memory, Task),
                maplist(values(Task), Sets, Found),
                maplist(values(Forgetful), Sets, Expected) )).

:- end_tests(lazy).
