/* Whole runs of the learner: methods, threads, folds and time limits. */
:- use_module(library(ferrogol/learn)).

% Points on a grid. The concept has two rules and a relation between two of a point's values.
point(Name, X, Y, Z) :- between(0, 7, X), between(0, 7, Y), between(0, 7, Z), atomic_list_concat([p, X, Y, Z], Name).

concept(X, Y, Z) :- ( X < Y, Y < Z -> true ; X =:= 7, Z =:= 0 ).

grid(Noise, Options, Problem) :-
    set_random(seed(1)),
    findall(Fact, ( point(P, X, Y, Z), member(Fact, [x(P, X), y(P, Y), z(P, Z)]) ), Facts),
    findall(Label-good(P), ( point(P, X, Y, Z), ( concept(X, Y, Z) -> True = 1 ; True = 0 ),
                             ( maybe(Noise) -> Label is 1 - True ; Label = True ) ), Labelled),
    findall(E, member(1-E, Labelled), Positives),
    findall(E, member(0-E, Labelled), Negatives),
    findall(modeb(1, Mode), ( member(Name, [x, y, z]), member(Place, [-v, #(v)]), Mode =.. [Name, +p, Place] ), Modes),
    new_problem([ background([(below(A, B) :- A < B)|Facts]), positives(Positives), negatives(Negatives),
                  modes([modeh(1, good(+p)), modeb(1, below(+v, +v))|Modes]) | Options ], Problem).

accuracy(Problem, Theory, Accuracy) :- test_theory(Problem, Theory, Report), memberchk(accuracy(Accuracy), Report).

% Learning stops, as at Ctrl-C, when the theory has a rule.
stop_at_first_rule(_, [Rules|_]) :- Rules > 0, !, throw(ferrogol_interrupt).
stop_at_first_rule(_, _).

:- begin_tests(best).

test(finds_the_concept_through_noise, Shape == 2-1.0) :-
    grid(0.04, [], Noisy),
    learn(Noisy, Theory, [method(best)]),
    grid(0, [], Clean),
    length(Theory, Rules),
    accuracy(Clean, Theory, Accuracy),
    Shape = Rules-Accuracy.

test(learns_nothing_from_pure_noise) :-
    grid(0.5, [], Problem),
    learn(Problem, Theory, [method(best)]),
    length(Theory, Rules),
    assertion(Rules =< 3),
    assertion(\+ ( member(Clause, Theory), ground(Clause) )).

test(says_several_things_of_one_object) :-
    load_problem('examples/trains/trains', Problem),
    learn(Problem, [(eastbound(_) :- Body)], [method(best)]),
    comma_list(Body, Goals),
    msort(Goals, [closed(Car), short(Same), has_car(_, Also)]),
    Car-Car == Same-Also.

test(recursive_modes_are_kept, Accuracy == 1.0) :-
    load_problem('examples/kinship/ancestor', Problem),
    learn(Problem, Theory, [method(best)]),
    accuracy(Problem, Theory, Accuracy).

:- end_tests(best).

:- begin_tests(runs).

test(threads_and_cache_change_nothing, forall(member(Method, [progol, best]))) :-
    findall(Theory, ( member(Options, [[threads(1)], [threads(2)], [threads(4), cache(0)]]),
                      grid(0.1, [], Problem),
                      learn(Problem, Theory, [method(Method), noise(4), minpos(3), clauselength(5)|Options]) ),
            [One, Two, Four]),
    One = [_|_], One =@= Two, One =@= Four.

test(a_stopped_run_gives_its_best_so_far, [forall(member(Method, [progol, best])), Ending-Rules == interrupt-1]) :-
    grid(0, [], Problem),
    ferrogol_task:with_task(Problem, [method(Method), clauselength(6)], Task0,
        user:( put_dict(progress, Task0, user:stop_at_first_rule, Task), ferrogol_method:learn_task(Task, Theory, Ending) )),
    length(Theory, Rules).

test(folds_are_stratified_and_seeded) :-
    grid(0.04, [], Problem),
    cross_validate(Problem, 4, Report, [method(best)]),
    cross_validate(Problem, 4, Again, [method(best)]),
    cross_validate(Problem, 4, Other, [method(best), seed(2)]),
    Report =@= Again, Report \=@= Other,
    memberchk(folds(Folds), Report),
    findall(P, ( member(Fold, Folds), memberchk(tp(TP), Fold), memberchk(fn(FN), Fold), P is TP + FN ), Sizes),
    coverage(Problem, good(_), Positives, _),
    sum_list(Sizes, Positives),
    max_list(Sizes, Most), min_list(Sizes, Least),
    Most - Least =< 1.

% With nothing to generalise by, a theory is its own training examples, and so covers no test example.
test(no_test_example_is_learned_from, TP == 0) :-
    findall(p(N), between(1, 20, N), Positives),
    new_problem([positives(Positives), negatives([p(0), p(-1), p(-2), p(-3)]), modes([modeh(1, p(+n)), modeb(1, p(+n))])], Problem),
    cross_validate(Problem, 4, Report),
    memberchk(tp(TP), Report).

test(too_many_folds, error(domain_error(fold_count, 11))) :-
    load_problem('examples/trains/trains', Problem),
    cross_validate(Problem, 11, _).

:- end_tests(runs).
