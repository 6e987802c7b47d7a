:- use_module(library(ferrogol/learn)).
:- use_module(support/problem_files).

loaded(Problem, Path) :- load_problem(Path, Problem).

garden_theory(Extra, Options, Theory) :-
    garden_files(Extra, Files),
    with_files(Files, loaded(Problem)),
    learn(Problem, Theory, Options).

:- begin_tests(users_hooks).

test(prune, Theory == []) :-
    garden_theory("prune((_ :- Body)) :- goals_to_list(Body, Goals), memberchk(sunny(_), Goals).", [minpos(2)], Theory).
test(constraint, [forall(member(Head, [false, aleph_false])), Theory =@= [(thrives(P) :- in(P, B), sunny(B))]]) :-
    format(string(Text), "~w :- hypothesis(_, _, [_, _, 4]).", [Head]),
    garden_theory(Text, [noise(1)], Theory).
test(constraint_sees_the_hypothesis_as_a_clause) :-
    garden_theory("false :- thrives(thyme). false :- thrives(melon).", [noise(2), evalfn(accuracy)], Theory),
    is_garden_theory(Theory).
test(cost_may_be_inf_or_an_expression, Theory =@= [(thrives(P) :- in(P, B), sunny(B))]) :-
    garden_theory("cost(_, [_, _, L], inf) :- L > 3, !. cost(_, [P, N, L], N - P + L / 10).",
                  [evalfn(user), noise(2)], Theory).
test(a_hook_that_throws_is_reported) :-
    with_messages(garden_theory("prune(_) :- throw(oops).", [], Theory), Text),
    has_text(Text, ["prune(", "oops"]),
    is_garden_theory(Theory).
test(missing_hook, forall(member(Option-Name, [evalfn(user)-"cost/3", refine(user)-"refine/2"]))) :-
    error_text(garden_theory("", [Option], _), Text),
    has_text(Text, [Name]).
test(hooks_see_the_seed_and_the_settings, Theory == []) :-
    garden_theory("prune(_) :- example_saturated(thrives(_)), bottom((_ :- in(_, _), _)), setting(minpos, 2).",
                  [minpos(2)], Theory).
test(an_undefined_predicate_stops_the_run,
     forall(member(Hook-Options, [ "prune(_) :- missing(1)."-[], "false :- missing(1)."-[],
                                   "cost(_, _, 1) :- missing(1)."-[evalfn(user)], "refine(_, _) :- missing(1)."-[refine(user)],
                                   "redundant(_, _) :- missing(1)."-[check_redundant(true)] ]))) :-
    error_text(garden_theory(Hook, Options, _), Text),
    has_text(Text, ["missing/1", "a hook calls it"]).
test(a_hook_may_call_the_target) :- garden_theory("prune(_) :- thrives(_).", [], Theory), is_garden_theory(Theory).
test(alephs_internals_name_the_public_way) :-
    error_text(garden_theory("prune(_) :- '$aleph_sat'(_, _).", [], _), Text),
    has_text(Text, ["$aleph_sat", "bottom/1"]).
test(a_cost_that_binds_the_clause_does_not_change_it) :-
    garden_theory("cost(Clause, [P, N, _], N - P) :- numbervars(Clause, 0, _).", [evalfn(user)], Theory),
    is_garden_theory(Theory).

% Each goal must succeed when the garden's rule is the hypothesis, and so forbid it.
test(utilities, [forall(member(Goal,
        [ "hypothesis(_, _, [3, 0, 4], user)", "hypothesis(_, _, _, no_such_module)", "covers(3), coversn(0)",
          "covers(3, user), coversn(0, user)", "example(3, pos, thrives(pepper)), example(1, neg, thrives(thyme))",
          "findall(N, example(N, neg, _, user), [1, 2])", "bottom((_ :- _), user), example_saturated(thrives(_), user)",
          "setting(minpos, 2, user)", "var_types([thrives(P), soil(B, loam)], [P1/plant, B1/bed], user), P-B == P1-B1",
          "in((a, b, c), b, (a, c)), in((a, b), b, a, user), in((h :- a), h, user)", "good_clauses([])",
          "list_to_clause([h], (h :- true)), list_to_goals([a, b], (a, b)), nlits((h :- a, b), 3)",
          "nlits((h :- true), 2), nlits(h, 1), nlits((a, b), 2)",
          "aleph_append([b], [a], [a, b]), aleph_member(a, [a]), aleph_member1(a, [a]), aleph_reverse([a, b], [b, a])",
          "aleph_delete(a, [a, a], [a]), aleph_delete_all(a, [a, b, a], [b]), aleph_random(X), X < 1",
          "clause_to_list((h :- a), [h, a]), aleph_subsumes([p(_)], [p(a), q]), \\+ aleph_subsumes([p(b)], [p(a)])",
          "random(X, [0-a, 1-b]), X == b, \\+ random(a, [0-a, 1-b]), random(Y, normal(5, 0)), Y =:= 5",
          "man(File), exists_file(File)" ])), Theory == []]) :-
    format(string(Hook), "false :- ~w.", [Goal]),
    garden_theory(Hook, [minpos(2)], Theory).
test(a_problems_own_in_2_wins_and_others_get_alephs, Theory == [p(a), p(b)]) :-
    new_problem([ background([q(a), q(b), (prune((_ :- Body)) :- in(Body, q(_)))]), modes([modeh(1, p(+t)), modeb(1, q(+t))]),
                  positives([p(a), p(b)]), negatives([p(c)]) ], Problem),
    learn(Problem, Theory).

:- end_tests(users_hooks).

:- begin_tests(users_refinement).

steps("refine(~w, thrives(_)).
       refine(thrives(P), (thrives(P) :- in(P, B), sunny(B))).
       refine((thrives(P) :- in(P, B), sunny(B)), (thrives(P) :- in(P, B), sunny(B), soil(B, ~w))).").

refined(Top, Soil, Options, Theory) :-
    steps(Format),
    format(string(Text), Format, [Top, Soil]),
    garden_theory(Text, [refine(user), minpos(2)|Options], Theory).

test(every_strategy, forall(( member(Top, [false, aleph_false]), member(Search, [bf, df, heuristic, ibs]) ))) :-
    refined(Top, loam, [search(Search)], Theory),
    is_garden_theory(Theory).
test(constants_come_from_the_bottom_clause) :- refined(false, '_', [], Theory), is_garden_theory(Theory).
test(limits, [forall(member(Option, [nodes(2), clauselength(3), newvars(0), i(1)])), Theory == []]) :-
    refined(false, loam, [Option], Theory).
test(no_bottom_clause) :- refined(false, loam, [i(1), construct_bottom(false)], Theory), is_garden_theory(Theory).
test(without_a_bottom_clause_true_stays_as_written, Theory =@= [(thrives(P) :- in(P, B), sunny(B))]) :-
    garden_theory("refine(false, (thrives(_) :- true)).
                   refine((thrives(P) :- true), (thrives(P) :- true, in(P, B), sunny(B))).",
                  [refine(user), construct_bottom(false), noise(1), minscore(2)], Theory).
test(from_the_bottom_clause) :-
    garden_theory("refine(false, Clause) :- bottom(Clause).", [refine(user)], Theory),
    is_garden_theory(Theory).
test(endless_refinement_is_bounded, Theory == []) :-
    garden_theory("refine(false, thrives(0)). refine(thrives(N), thrives(M)) :- M is N + 1.",
                  [refine(user), construct_bottom(false), nodes(200), minpos(2)], Theory).
test(operators, Theory =@= [wins([card(R, _), card(R, _)]), wins([card(_, S), card(_, S)])]) :-
    project_file('examples/formats/refine_by_lgg.pl', File),
    load_problem(File, Problem),
    learn(Problem, Theory).

:- end_tests(users_refinement).

:- begin_tests(lazy_evaluation).

test(threshold_between_the_classes, Theory =@= [(heavy(A) :- weight(A, W), over(W, 6.0))]) :-
    new_problem([ background([ weight(a, 8), weight(b, 9), weight(c, 1), weight(d, 4),
                               (over([Ps, Ns], T) :- !, min_list(Ps, P), max_list([0|Ns], N), T is (P + N) / 2.0),
                               (over(X, T) :- number(T), !, X > T),
                               over(_, 0) ]),
                  modes([modeh(1, heavy(+t)), modeb(1, weight(+t, -n)), modeb(1, over(+n, #(n)))]),
                  declarations([lazy_evaluate(over/2)]),
                  positives([heavy(a), heavy(b)]), negatives([heavy(c), heavy(d)]) ], Problem),
    learn(Problem, Theory).
test(inputs_are_in_step_and_outputs_are_bound, Theory =@= [(f(A, B) :- line(A, B, 3, 1))]) :-
    new_problem([ background([ (line([[X1, X2|_], []], [[Y1, Y2|_], []], M, C) :- !, M is (Y2 - Y1) / (X2 - X1), C is Y1 - M * X1),
                               (line(X, Y, M, C) :- number(M), !, Y =:= M * X + C),
                               line(_, Y, 0, Y) ]),
                  modes([modeh(1, f(+x, +y)), modeb(1, line(+x, +y, #(n), #(n)))]),
                  declarations([lazy_evaluate(line/4), positive_only(line/4)]),
                  positives([f(1, 4), f(2, 7), f(5, 16)]), negatives([f(1, 5)]) ], Problem),
    learn(Problem, Theory).
% The second seed's search has the values of the first in its memory, and must leave out the covered examples.
test(later_seeds_get_only_their_own_values, Theory =@= [ (p(A) :- kind(A, a), size(A, S), among(S, [2, 1])),
                                                         (p(B) :- size(B, T), among(T, [8, 7])) ]) :-
    new_problem([ background([ size(1, 1), size(2, 2), size(3, 1), size(4, 7), size(5, 8), size(6, 2), size(7, 9),
                               kind(1, a), kind(2, a), kind(3, a), kind(7, a),
                               (among([Ps, _], Set) :- !, Set = Ps), (among(X, Set) :- nonvar(Set), !, memberchk(X, Set)),
                               among(Y, [Y]) ]),
                  modes([modeh(1, p(+t)), modeb(1, kind(+t, #(k))), modeb(1, size(+t, -n)), modeb(1, among(+n, #(set)))]),
                  declarations([lazy_evaluate(among/2)]),
                  positives([p(1), p(2), p(3), p(4), p(5)]), negatives([p(6), p(7)]) ], Problem),
    learn(Problem, Theory).
test(agrees_with_the_engine, [forall(member(Options, [[], [noise(1)], [clauselength(3)], [evalfn(laplace)], [newvars(0)]])),
                              Lazy =@= Plain]) :-
    garden_theory("", Options, Plain),
    garden_theory(":- lazy_evaluate(unused/1).", Options, Lazy).

:- end_tests(lazy_evaluation).

:- begin_tests(positives_alone).

evens(Types, Problem) :-
    findall(even(N), ( between(1, 10, Half), N is 2 * Half ), Positives),
    new_problem([ background([(halves(X) :- X mod 2 =:= 0), (small(Y) :- Y < 100)|Types]),
                  modes([modeh(1, even(+n)), modeb(1, small(+n)), modeb(1, halves(+n))]),
                  positives(Positives) ], Problem).

test(types_give_the_sample, [forall(( member(Function, [posonly, posonly_gain]), member(Condition, [true, false]),
                                      member(Types, [[(n(N) :- between(1, 20, N))],
                                                     [n(0), (n(N) :- n(M), N is M + 1), n(1), n(3)]]) )),
                             Theory =@= [(even(A) :- halves(A))]]) :-
    evens(Types, Problem),
    learn(Problem, Theory, [evalfn(Function), condition(Condition)]).
test(without_types_the_positives_give_it, Theory =@= [same(A, A)]) :-
    findall(same(N, N), between(1, 9, N), Positives),
    new_problem([modes([modeh(1, same(+n, +n))]), positives(Positives)], Problem),
    learn(Problem, Theory, [evalfn(posonly)]).
test(random_numbers_are_left_alone, Before == After) :-
    evens([(n(N) :- between(1, 20, N))], Problem),
    set_random(seed(3)), random(Before),
    set_random(seed(3)), learn(Problem, _, [evalfn(posonly)]), random(After).

:- end_tests(positives_alone).
