/* Folds that are learned side by side, on copies of the problem, give what one thread gives. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/evaluate/validation), []).
:- use_module(library(ferrogol/prove/derived), [with_copy_of_problem/3]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).

% Every fold is learned on a copy, as the threads after the first do it.
theories_on_a_copy(Problem, Settings, Theories) :-
    with_task(Problem, Settings, Task,
              with_copy_of_problem(Task, Copy,
                                   findall(Theory,
                                           ( between(1, 2, Number),
                                             ferrogol_validation:fold_report(Copy, 2, Number, Report),
                                             memberchk(theory(Theory), Report) ),
                                           Theories))).

runs_side_by_side(Problem, Method) :-
    with_task(Problem, [method(Method), threads(2)], Task, ferrogol_validation:folds_are_independent(Task)).

:- begin_tests(folds).

test(threads_and_copies_give_the_same_folds,
     [ forall(member(Path-Options-Method,
                     [ 'trains/trains'-[]-progol, 'trains/trains'-[]-auto, 'trains/trains'-[]-weighted,
                       'popper/grandparent'-[]-smallest, 'recursion/member'-[]-roots, shop-[target(churned)]-best ])),
       setup(asserta(ferrogol_validation:seconds_before_copies(0), Reference)), cleanup(erase(Reference)) ]) :-
    atom_concat('examples/', Path, File),
    load_problem(File, Problem, Options),
    assertion(runs_side_by_side(Problem, Method)),
    cross_validate(Problem, 2, Alone, [method(Method), threads(1)]),
    cross_validate(Problem, 2, Together, [method(Method), threads(2)]),
    assertion(Alone =@= Together),
    memberchk(folds(Folds), Alone),
    findall(Theory, ( member(Fold, Folds), memberchk(theory(Theory), Fold) ), Theories),
    theories_on_a_copy(Problem, [method(Method), threads(1)], Copied),
    assertion(Copied =@= Theories).

test(folds_that_could_disturb_each_other_run_in_turn,
     forall(member(Method-Rule, [ best-(p(X) :- assertz(seen(X))), roots-(q(X) :- assertz(seen(X))),
                                  roots-(q(X) :- t(X)), complete-p(3) ]))) :-
    new_problem([ background([p(1), Rule]), positives([t(1)]), negatives([t(2)]),
                  modes([modeh(1, t(+n)), modeb(1, p(+n))]) ], Problem),
    \+ runs_side_by_side(Problem, Method).

:- end_tests(folds).
