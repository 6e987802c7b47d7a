:- use_module(library(ferrogol/learn)).
:- use_module(support/problem_files).

loaded(Problem, Path) :- load_problem(Path, Problem).

garden_theory(Options, Theory) :-
    garden_files("", Files),
    with_files(Files, loaded(Problem)),
    learn(Problem, Theory, [minpos(2)|Options]).

pairs(Declarations, Problem) :-
    new_problem([ background([near(a, b), near(b, a), near(c, d), near(d, c)]), declarations(Declarations),
                  modes([modeh(1, pair(+t, +t)), modeb(1, near(+t, +t))]), positives([pair(a, b)]) ], Problem).

:- begin_tests(search_settings).

test(finds_the_rule, forall(( member(Function, [coverage, accuracy, laplace, mestimate, auto_m, pbayes, entropy, gini, wracc]),
                              member(Search, [bf, df, heuristic, ibs, id, ils, rls]) ))) :-
    garden_theory([evalfn(Function), search(Search)], Theory),
    is_garden_theory(Theory).
test(within_bounds, forall(member(Option, [samplesize(2), openlist(2), language(1), newvars(1), minposfrac(1), searchtime(60)]))) :-
    garden_theory([Option], Theory),
    is_garden_theory(Theory).
test(out_of_bounds, [forall(member(Option, [ newvars(0), searchtime(0), minscore(4), minscore(inf), nodes(2),
                                            evalfn(compression) ])),
                     Theory == []]) :-
    garden_theory([Option], Theory).
test(language, [forall(member(Most-Expected, [1-[], 2-[(grand(A, B) :- parent(A, C), parent(C, B))]])), Theory =@= Expected]) :-
    new_problem([ background([parent(a, b), parent(b, c), parent(b, d), parent(e, f), parent(f, g)]),
                  modes([modeh(1, grand(+p, +p)), modeb(*, parent(+p, -p))]),
                  positives([grand(a, c), grand(a, d)]), negatives([grand(a, g), grand(a, b)]) ], Problem),
    learn(Problem, Theory, [language(Most), minpos(2)]).
test(one_order_of_the_arguments, [forall(member(Declaration, [commutative(near/2), symmetric(near/2)])),
                                  Bottom =@= (pair(A, B) :- near(A, B))]) :-
    pairs([], Plain),
    bottom_clause(Plain, pair(a, b), (_ :- near(_, _), near(_, _))),
    pairs([Declaration], Problem),
    bottom_clause(Problem, pair(a, b), Bottom).
test(splitvars, [forall(member(Split-Expected, [false-(=), true-(<)])), Order == Expected]) :-
    new_problem([modes([modeh(1, both(+t, +t))]), positives([both(a, a)]), settings([splitvars(Split)])], Problem),
    bottom_clause(Problem, both(a, a), Bottom),
    numbervars(Bottom, 0, _),
    ( Bottom = (both(A, B) :- _) -> true ; Bottom = both(A, B) ),
    compare(Order, A, B).
% These are the literals of Aleph's bottom clauses.
test(splitvars_splits_only_within_one_literal,
     [ forall(member(Example-Expected, [ v(a, c)-(v(A, B) :- e(A, C), e(A, D), D = A, e(C, B)),
                                         v(a, a)-(v(A, B) :- A = B, e(A, C), e(A, D), e(A, B), D = A) ])),
       Bottom =@= Expected ]) :-
    ( Example == v(a, a) -> Layers = 1 ; Layers = 2 ),
    new_problem([ background([e(a, b), e(a, a), e(b, c)]), modes([modeh(1, v(+t, -t)), modeb(*, e(+t, -t))]),
                  positives([Example]), settings([splitvars(true), i(Layers)]) ], Problem),
    bottom_clause(Problem, Example, Bottom).
test(a_fact_must_reach_minscore,
     [ forall(member(Function-Least-Expected, [ laplace-0.75-[], laplace-0.6-[p(a)], coverage-1-[p(a)], coverage-2-[],
                                                compression-0-[p(a)], compression-1-[], accuracy-1-[p(a)] ])),
       Theory == Expected ]) :-
    new_problem([modes([modeh(1, p(+t))]), positives([p(a)]), negatives([p(b)])], Problem),
    learn(Problem, Theory, [evalfn(Function), minscore(Least)]).

:- end_tests(search_settings).
