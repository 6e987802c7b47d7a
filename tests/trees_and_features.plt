/* induce_tree, induce_features and `ferrogol features`. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/methods/features)).
:- use_module(library(ferrogol/methods/tree/tree)).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(library(modules)).
:- use_module(support/shell).

% Boxes with parts. The outcome depends on whether one and the same part is red and heavy.
boxes(Seed, Background, Outcomes) :-
    set_random(seed(Seed)),
    findall(Fact,
            ( between(1, 120, Box), random_between(0, 3, Count), between(1, Count, Number), Part = Box-Number,
              random_member(Colour, [red, blue]),
              ( member(Fact, [part(Box, Part), colour(Part, Colour)]) ; maybe, Fact = heavy(Part) ) ),
            Background),
    findall(Box-Outcome,
            ( between(1, 120, Box),
              (   member(colour(Box-N, red), Background), memberchk(heavy(Box-N), Background) -> Outcome = 9
              ;   memberchk(colour(Box-_, red), Background) -> Outcome = 4
              ;   Outcome = 1
              ) ),
            Outcomes).

tree(Background, Outcomes, Settings, Theory) :-
    findall(t(Box, Outcome), member(Box-Outcome, Outcomes), Examples),
    new_problem([ background(Background), positives(Examples), settings([clauselength(6), lookahead(2)|Settings]),
                  modes([ modeh(1, t(+box, -outcome)), modeb(*, part(+box, -part)), modeb(1, colour(+part, #(hue))),
                          modeb(1, heavy(+part)) ]) ], Problem),
    with_task(Problem, [], Task, learn_tree(Task, Theory)).

% The last goal of each clause that a box reaches.
leaves_reached(Background, Theory, Boxes, Reached) :-
    in_temporary_module(Module, forall(member(Fact, Background), assertz(Module:Fact)),
                        user:maplist(box_leaves(Module, Theory), Boxes, Reached)).

box_leaves(Module, Theory, Box, Leaves) :-
    findall(Last, ( member((t(Box, _) :- Body), Theory), comma_list(Body, Goals), append(Tests, [Last], Goals),
                    once(maplist(Module:call, Tests)) ),
            Leaves).

:- begin_tests(trees).

test(each_new_example_reaches_one_right_leaf,
     forall(( member(Settings, [[], [evalfn(gini)], [tree_type(class_probability)], [tree_type(regression)]]), between(1, 2, Seed) ))) :-
    boxes(Seed, Background, Outcomes),
    tree(Background, Outcomes, Settings, Theory),
    boxes(9, New, Expected),
    pairs_keys_values(Expected, Boxes, Values),
    leaves_reached(New, Theory, Boxes, Reached),
    maplist([[Leaf], Value]>>( memberchk(Leaf, [_ = Guess, random(_, [_-Guess|_]), random(_, normal(Guess, 0.0))]), Guess =:= Value ),
            Reached, Values).

test(leaves, forall(member(Type-Leaf, [ classification-(_ = 1), class_probability-random(_, [0.5-1, 0.375-5, 0.125-7]),
                                        regression-random(_, normal(2.6, _)) ]))) :-
    tree([part(0, 0), colour(0, red), heavy(0)], [1-1, 2-1, 3-1, 4-5, 5-5], [tree_type(Type), classes([7])], [(t(_, _) :- Leaf)]).

test(pruning_removes_tests_that_fit_noise, forall(member(Type, [classification, regression]))) :-
    boxes(3, Background, Clean),
    findall(Box-Outcome, ( member(Box-Value, Clean), ( maybe(0.1) -> Outcome = 4 ; Outcome = Value ) ), Noisy),
    tree(Background, Noisy, [tree_type(Type), mingain(0)], Full),
    tree(Background, Noisy, [tree_type(Type), mingain(0), prune_tree(true), confidence(0.25)], Pruned),
    maplist(length, [Full, Pruned], [Many, Few]),
    assertion(( 3 =< Few, Few < Many )).

test(refusals, forall(member(Settings-Error, [ [tree_type(model)]-domain_error(setting(tree_type), model),
                                               [dependent(3)]-existence_error(dependent_argument, _),
                                               [tree_type(regression)]-type_error(number, a) ]))) :-
    catch(( tree([part(0, 0)], [1-a], Settings, _), fail ), error(Error, _), true).

:- end_tests(trees).

:- begin_tests(features).

test(good_clauses_within_the_limit) :-
    load_problem('examples/trains/trains', Problem),
    Settings = [explore(true), minpos(3), noise(2)],
    with_task(Problem, Settings, Task, good_features(Task, All)),
    forall(member(feature(Clause, [P, N, _], _), All), assertion(( coverage(Problem, Clause, P, N), P >= 3, N =< 2 ))),
    with_task(Problem, [max_features(4)|Settings], Limited, good_features(Limited, Some)),
    length(Some, 4),
    setof(Ps-Ns, Clause^Label^Score^( member(feature(Clause, Label, Score), Some), covered(Problem, Clause, Ps, Ns) ), Covers),
    length(Covers, 4).

test(the_class_is_left_out, Clause =@= (t(A, _) :- p(A))) :-
    new_problem([ background([p(1), p(2)]), positives([t(1, a), t(2, a)]), negatives([t(3, a)]), settings([dependent(2)]),
                  modes([modeh(1, t(+n, #(c))), modeb(1, p(+n))]) ], Problem),
    with_task(Problem, [], Task, good_features(Task, [feature(Clause, _, _)])).

test(as_alephs_commands) :-
    shell_output([ swipl, '-p', 'library=prolog', '-g', 'use_module(library(ferrogol/aleph))', '-g',
                   "read_all('examples/trains/trains'), induce_features, feature(1, (eastbound(east1) :- B)), B, show(features)",
                   '-t', halt ], 0, Output),
    once(sub_string(Output, _, _, _, "feature(1,(eastbound(A):-has_car(A,B),")).

test(saved_features_give_the_same_table, forall(member(Flags, [['--set', 'noise=2', '--set', 'explore=true'], ['--method', weighted]]))) :-
    tmp_file(features, Stem),
    maplist(atom_concat(Stem), ['.csv', '.features.pl'], [Table, Saved]),
    shell_output([ferrogol, features, 'examples/trains/trains', '--output', Table|Flags], 0, ""),
    shell_output([ferrogol, features, 'examples/trains/trains', '--apply', Saved], 0, Again),
    read_file_to_string(Table, Again, []),
    csv_read_file(Table, [_|Rows]),
    read_file_to_terms(Saved, Features, []),
    maplist(delete_file, [Table, Saved]),
    load_problem('examples/trains/trains', Problem),
    assertion(( length(Rows, 10), Features \== [] )),
    forall(member(feature(Number, Clause), Features),
           ( covered(Problem, Clause, Positives, Negatives),
             append(Positives, Negatives, Covered),
             Column is Number + 2,
             findall(Example, ( member(Row, Rows), arg(Column, Row, 1), arg(1, Row, Text), term_to_atom(Example, Text) ), Ones),
             assertion(Ones == Covered) )).

:- end_tests(features).
