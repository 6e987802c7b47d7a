/* The engine against its definitions: coverage is what Prolog proves, and the search finds the best clause. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol), [theta_subsumes/2]).
:- use_module(support/random_clauses).

agrees(Module, Problem, Positives, Negatives) :-
    findall(Clause, ( between(1, 150, _), random_clause(Clause) ), Clauses),
    agrees_on(Clauses, Module, Problem, Positives, Negatives).

agrees_on(Clauses, Module, Problem, Positives, Negatives) :-
    forall(member(Clause, Clauses),
           ( proved(Module, Clause, Positives, True),
             proved(Module, Clause, Negatives, False),
             covered(Problem, Clause, OurTrue, OurFalse),
             assertion(Clause-OurTrue-OurFalse == Clause-True-False) )).

score(coverage, P, N, _, Score) :- Score is P - N.
score(compression, P, N, Length, Score) :- Score is P - N - Length + 1.

clause_score(Module, Function, Positives, Negatives, Clause0, Score) :-
    ( Clause0 = (_ :- Body) -> Clause = Clause0, comma_list(Body, Goals) ; Clause = (Clause0 :- true), Goals = [] ),
    proved(Module, Clause, Positives, True),
    proved(Module, Clause, Negatives, False),
    maplist(length, [True, False, [head|Goals]], [P, N, Length]),
    N =< 3,
    P >= 2,
    score(Function, P, N, Length, Score).

% Every sequence of up to three literals in which each finds its inputs bound.
lattice_clause((Head :- Bottom), Clause) :-
    comma_list(Bottom, Literals),
    between(1, 3, Length),
    length(Goals, Length),
    foldl(pick, Goals, Literals-Head, _),
    comma_list(Body, Goals),
    Clause = (Head :- Body).

pick(Goal, Literals-Bound, Others-(Goal-Bound)) :-
    select(Goal, Literals, Others),
    ( Goal = less(_, _) -> Inputs = Goal ; arg(1, Goal, Inputs) ),
    term_variables(Bound, Known),
    term_variables(Bound-Inputs, Known).

finds_the_best(Module, Problem, Function, Search, Positives, Negatives) :-
    Positives = [Seed|_],
    bottom_clause(Problem, Seed, Bottom),
    findall(Score, ( distinct(Clause, lattice_clause(Bottom, Clause)),
                     clause_score(Module, Function, Positives, Negatives, Clause, Score) ), Scores),
    score(Function, 1, 0, 2, Floor),
    max_list([Floor|Scores], Best),
    learn(Problem, Theory, [evalfn(Function), search(Search), nodes(inf), noise(3), minpos(2)]),
    (   Best > Floor
    ->  Theory = [First|_],
        clause_score(Module, Function, Positives, Negatives, First, Found),
        assertion(Found =:= Best)
    ;   assertion(\+ ( Theory = [First|_], proved(Module, First, [Seed], [_]), theta_subsumes(First, Bottom) ))
    ).

:- begin_tests(coverage).

test(equals_prolog, forall(between(1, 12, Seed))) :-
    set_random(seed(Seed)),
    random_background(Background),
    random_examples(Positives, Negatives),
    Cache is Seed mod 3 * 100,
    new_problem([background(Background), positives(Positives), negatives(Negatives), settings([cache(Cache)])], Problem),
    in_prolog(Background, Module, agrees(Module, Problem, Positives, Negatives)).

test(search_finds_the_best_clause, forall(between(1, 18, Seed))) :-
    set_random(seed(Seed)),
    random_background(Background),
    random_examples(Positives0, Negatives),
    random_permutation(Positives0, Positives),
    modes(Modes),
    random_member(Function, [coverage, compression]),
    random_member(Search, [bf, df, heuristic, ibs]),
    new_problem([background(Background), modes(Modes), positives(Positives), negatives(Negatives)], Problem),
    in_prolog(Background, Module, finds_the_best(Module, Problem, Function, Search, Positives, Negatives)).

% So many examples that they span several words of a bit set, and fall into many groups. With no cache, each component is
% forgotten between the test of a clause and its expansion. A beam as wide as this makes Prolog order each level.
test(every_way_of_searching_gives_one_theory, forall(between(1, 3, Seed))) :-
    set_random(seed(Seed)),
    findall(Fact, ( between(1, 16, X), random_between(1, 16, Y), member(Fact, [next(X, Y), edge(X, Y), edge(Y, X), red(Y)]) ), Facts),
    Background = [(less(A, B) :- A < B), (degree(A, N) :- aggregate_all(count, edge(A, _), N))|Facts],
    findall(t(X, Y), ( between(1, 16, X), between(1, 16, Y) ), All),
    partition([t(X, Y)]>>( memberchk(red(X), Facts), X < Y -> maybe(0.9) ; maybe(0.1) ), All, Positives, Negatives),
    modes(Modes),
    Settings = [nodes(1500), noise(4), minpos(2), i(2)],
    new_problem([background(Background), modes(Modes), positives(Positives), negatives(Negatives), settings(Settings)], Problem),
    learn(Problem, Theory, []),
    assertion(Theory = [_, _|_]),
    forall(member(Option, [cache(0), openlist(1000)]), ( learn(Problem, Other, [Option]), assertion(Other =@= Theory) )),
    in_prolog(Background, Module,
              forall(member(Clause, Theory),
                     ( proved(Module, Clause, Negatives, False), length(False, Errors), assertion(Errors =< 4) ))),
    in_prolog(Background, Another, agrees_on(Theory, Another, Problem, Positives, Negatives)).

test(refinements_are_the_lattice, forall(between(1, 5, Seed))) :-
    set_random(seed(Seed)),
    random_background(Background),
    modes(Modes),
    new_problem([background(Background), modes(Modes), positives([t(1, 2)])], Problem),
    bottom_clause(Problem, t(1, 2), Bottom),
    findall(C3, ( refinement(Problem, Bottom, false, C1), refinement(Problem, Bottom, C1, C2), refinement(Problem, Bottom, C2, C3) ), Made),
    findall(C, ( lattice_clause(Bottom, C), C = (_ :- _, Last), Last \= (_, _) ), Wanted),
    forall(( member(C, Made), Others = Wanted ; member(C, Wanted), Others = Made ),
           assertion(( member(D, Others), theta_subsumes(C, D), theta_subsumes(D, C) ))).

% Without the literal that binds B, the clause would cover as many examples and be shorter.
test(an_output_of_the_head_must_be_bound, Theory =@= [(t(A, B) :- red(A), next(A, B))]) :-
    new_problem([ background([red(1), red(2), next(1, 2), next(2, 3), next(3, 4)]),
                  modes([modeh(1, t(+n, -n)), modeb(1, red(+n)), modeb(1, next(+n, -n))]),
                  positives([t(1, 2), t(2, 3)]), negatives([t(3, 4)]) ], Problem),
    learn(Problem, Theory, []).

% The mode of the recursive literal is declared first, but only the order below is any use to Prolog.
test(a_guard_comes_before_the_recursive_literal, Last =@= (ok(A) :- next(A, B), red(B), ok(B))) :-
    new_problem([ background([ last(1), next(2, 1), next(3, 2), next(4, 3), next(6, 5), next(5, 4), next(8, 7),
                               red(1), red(2), red(3), red(5), red(7) ]),
                  modes([modeh(1, ok(+n)), modeb(1, ok(+n)), modeb(1, next(+n, -n)), modeb(1, red(+n))]),
                  positives([ok(1), ok(2), ok(3), ok(4)]), negatives([ok(5), ok(6), ok(7), ok(8)]) ], Problem),
    learn(Problem, Theory, [i(2)]),
    last(Theory, Last).

test(a_deep_proof_counts, Counts == 1-0) :-
    numlist(1, 500, Long),
    new_problem([background([len([], 0), (len([_|T], N) :- len(T, M), N is M + 1)]), positives([p(Long)]), negatives([p([a])])], Problem),
    coverage(Problem, (p(L) :- len(L, 500)), P, Q),
    Counts = P-Q.

test(endless_answers, Counts == 1-0) :-
    new_problem([positives([p(5000)]), negatives([p(a)])], Problem),
    coverage(Problem, (p(X) :- integer(X), between(1, inf, Y), Y >= X), P, N),
    Counts = P-N.

test(recall_layers_constants_and_structure) :-
    new_problem([ background([e(a, b), e(a, c), e(b, d), e(d, f), colour(b, red)]), positives([p([a])]),
                  modes([modeh(1, p([+n])), modeb(1, e(+n, -n)), modeb(*, colour(+n, #(c)))]) ], Problem),
    bottom_clause(Problem, p([a]), Bottom),
    Bottom =@= (p([A]) :- e(A, B), e(B, _), colour(B, red)).

% All the calls of longer/2 together would take some 170 MB.
test(calls_on_long_lists_go_to_prolog_in_batches, Status == true) :-
    findall(items(N, List), ( between(1, 60, N), Length is 1000 + N, numlist(1, Length, List) ), Facts),
    findall(f(A, B), ( between(1, 60, A), between(1, 60, B) ), Examples),
    new_problem([background([(longer(X, Y) :- length(X, M), length(Y, K), M > K)|Facts]), positives(Examples)], Problem),
    thread_create(coverage(Problem, (f(C, D) :- items(C, U), items(D, V), longer(U, V)), 1770, 0), Thread,
                  [stack_limit(32_000_000)]),
    thread_join(Thread, Status).

:- end_tests(coverage).
