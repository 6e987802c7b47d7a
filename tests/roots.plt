/* Powers, roots, implication and implicants, held to their definitions. */
:- use_module(library(ferrogol)).
:- use_module(support/clauses).

nested(0, Term, Term) :- !.
nested(Depth, Inner, Term) :- Below is Depth - 1, nested(Below, f(Inner), Term).

%   A clause with Recursive literals of its head's predicate and up to Others besides.
recursive_clause(Recursive, Others, Depth, Clause) :-
    length(Variables, 4),
    Widest is 4 - Recursive,
    random_between(1, Widest, Arity),
    length(Calls, Recursive),
    maplist(random_call(Variables, Arity, Depth), [Head|Calls]),
    random_between(0, Others, Length),
    length(Rest, Length),
    maplist(random_literal([_|Variables], 1), Rest),
    append(Rest, Calls, Repeated),
    list_to_set(Repeated, Body),
    clause_parts(Clause, Head, Body).

random_call(Variables, Arity, Depth, Call) :-
    length(Arguments, Arity),
    maplist(random_argument(Variables, Depth), Arguments),
    Call =.. [r|Arguments].

random_argument(Variables, _, Term) :- maybe(0.5), !, random_member(Term, Variables).
random_argument(Variables, Depth, Term) :- random_literal(Variables, Depth, Literal), arg(1, Literal, Term).

%   Variants have as many variables, literals and symbols, and subsume each other.
alike(C, D) :-
    maplist(counts, [C, D], [Counts, Counts]),
    theta_subsumes(C, D), theta_subsumes(D, C).

counts(Clause, Variables-Literals-Symbols) :-
    aggregate_all(count, sub_term(_, Clause), Symbols),
    term_variables(Clause, All), length(All, Variables),
    clause_parts(Clause, _, Body), length(Body, Literals).

is_root_of_its_powers(Clause, N) :-
    forall(nth_power(Clause, N, Power), (nth_root(Power, N, Root), alike(Root, Clause))).

naive_power(Clause, 1, Clause) :- !.
naive_power(Clause, N, Power) :- M is N - 1, naive_power(Clause, M, Lower), resolvent(Lower, Clause, Power).

roots(Clause, N, Roots) :- findall(Root, nth_root(Clause, N, Root), Roots).

chain(Length, Clause) :-
    length(Links, Length),
    foldl([e(X, Y), X, Y]>>true, Links, First, Last),
    append(Links, [p(Last)], Body),
    clause_parts(Clause, p(First), Body).

:- begin_tests(powers).

test(linear, Power =@= (p(f(f(f(X)))) :- p(X))) :- nth_power((p(f(Y)) :- p(Y)), 3, Power).
test(none, fail) :- nth_power((p(a) :- p(b)), 2, _).
test(not_recursive, fail) :- nth_power((p(X) :- q(X)), 2, _).
test(catalan, Count == 14) :- aggregate_all(count, nth_power((t(n(A, B)) :- t(A), t(B)), 4, _), Count).
test(high_degree, Power =@= (p(X, Y) :- p(Y, X))) :- nth_power((p(A, B) :- p(B, A)), 1 000 000 000 001, Power).
test(endless, error(resource_error(_))) :- nth_power((p(f(X)) :- p(X)), 1 000 000 000, _, [max_steps(100 000)]).
test(degree_zero, error(domain_error(not_less_than_one, 0))) :- nth_power(p, 0, _).
test(repeated_resolution) :-
    trials(150, ( random_between(1, 2, Recursive), recursive_clause(Recursive, 1, 1, Clause),
                  random_between(2, 3, N),
                  findall(P, nth_power(Clause, N, P), Found), findall(P, naive_power(Clause, N, P), Expected),
                  forall(member(P, Expected), include({P}/[Q]>>(alike(P, Q), naive_variant(P, Q)), Found, [_])),
                  forall(member(P, Found), (member(R, Expected), alike(P, R))) )).

:- end_tests(powers).

:- begin_tests(roots).

% lossy(Loss, Root)
lossy(merged_literals, (p(f(X), Y) :- q(Y), r(a), p(X, Y))).
lossy(merged_literals, (p(X, Y) :- q(X), q(Y), p(Y, X))).
lossy(vanished_term, (p(f(X), _) :- p(X, g(_, a)))).
lossy(unified_terms, (p(f(X), g(a, _)) :- p(X, g(_, b)))).
lossy(unified_terms, (p(X, X, Z) :- p(f(Z, _), f(_, a), _))).
lossy(merged_recursive_literals, (p(X, X) :- p(X, a), p(a, X))).

% Its cube repeats one ground term twelve times, and has too many roots to list.
crowded((r(X, g(b, b), Y) :- p(Z), q(g(Y, Y), f(_)), q(a, f(Z)), r(X, Y, X))).

test(small_roots_come_early_in_a_crowd) :- crowded(Clause), forall(between(2, 4, N), is_root_of_its_powers(Clause, N)).
test(steps_are_for_all_the_roots) :-
    crowded(Clause), nth_power(Clause, 3, Cube),
    Options = [max_steps(5 000 000)],
    once(nth_root(Cube, 3, _, Options)),
    catch(forall(limit(5000, nth_root(Cube, 3, _, Options)), true), Error, true),
    subsumes_term(error(resource_error(_), _), Error),
    term_to_atom(Error, Text), once(sub_atom(Text, _, _, _, max_steps)).
test(a_crowd_is_whole_and_without_repeats) :-
    Square = (r(a, a, a, a) :- r(a, a, a, a)),
    findall((r(A, B, C, D) :- r(E, F, G, H)), foldl(constant_or_variable, [A, B, C, D, E, F, G, H], [], _), All),
    include({Square}/[Clause]>>(naive_power(Clause, 2, Power), Power == Square), All, Expected),
    length(Expected, Count), Count > 100,
    findall(Root, limit(Count, nth_root(Square, 2, Root)), Roots),
    forall(member(Wanted, Expected), (member(Found, Roots), Found =@= Wanted)).

constant_or_variable(Term, Variables, Variables) :- member(Term, [a|Variables]).
constant_or_variable(New, Variables, [New|Variables]).

test(losses, forall((lossy(_, Root), between(2, 3, N)))) :-
    once(nth_power(Root, N, _)),
    is_root_of_its_powers(Root, N).
test(a_copy_is_resolved_away_with_a_pivot) :- is_root_of_its_powers((p(X, _) :- p(a, Y), p(X, Y)), 3).
test(a_candidate_that_is_no_root, fail) :- nth_root((p(X) :- p(X), p(_)), 3, _).
test(one_recursive_literal) :-
    trials(200, (recursive_clause(1, 3, 2, Clause), forall(between(2, 4, N), is_root_of_its_powers(Clause, N)))).
test(two_recursive_literals) :-
    trials(100, (recursive_clause(2, 1, 1, Clause), forall(between(2, 3, N), is_root_of_its_powers(Clause, N)))).
test(fifth_powers_of_a_tree) :- is_root_of_its_powers((t(n(A, B)) :- t(A), t(B)), 5).
test(several_heads, forall(between(2, 3, N))) :-
    Clause = (p(f(X)) ; p(g(X)) :- p(X)),
    forall(nth_power(Clause, N, Power), (nth_root(Power, N, Root), theta_subsumes(Root, Clause), theta_subsumes(Clause, Root))).
% A square that repeats a constant can have too many roots to list.
test(sound_and_without_repeats) :-
    trials(150, ( recursive_clause(1, 2, 1, Clause),
                  forall(nth_power(Clause, 2, Square),
                         ( findall(R, limit(200, nth_root(Square, 2, R)), Roots), no_repeats(Roots),
                           forall(member(Root, Roots), (naive_power(Root, 2, Again), alike(Again, Square))) )) )).
test(arguments_may_swap) :-
    roots((p(f(f(X)), f(f(Y))) :- p(X, Y)), 2, Roots),
    same_set(Roots, [(p(f(X), f(Y)) :- p(X, Y)), (p(f(Y), f(X)) :- p(X, Y)), (p(f(f(Y)), X) :- p(X, Y)),
                     (p(Y, f(f(X))) :- p(X, Y))]).
test(degrees, Degrees == [1, 2, 4, 8, 16, 32, 64]) :- nested(64, X, Term), findall(N, nth_root((p(Term) :- p(X)), N, _), Degrees).
test(degrees_of_a_chain, Degrees == [1, 2, 3, 4, 6, 12]) :- chain(12, Clause), findall(N, nth_root(Clause, N, _), Degrees).
test(first_root_is_the_clause, Root =@= (p(X) :- q(X))) :- nth_root((p(Y) :- q(Y)), 1, Root).
test(interchangeable_literals, Count == 1) :-
    length(Leaves, 30), maplist({X}/[(q(X, Y), s(Y))]>>true, Leaves), comma_list(Body, Leaves),
    nth_power((p(f(X)) :- Body, p(X)), 2, Square),
    aggregate_all(count, nth_root(Square, 2, _), Count).
test(long_ground_argument, Roots =@= [(p(List, f(Y)) :- p(List, Y))]) :-
    numlist(1, 20, List),
    roots((p(List, f(f(X))) :- p(List, X)), 2, Roots).
test(deep, Root =@= (p(Half) :- p(Y))) :-
    nested(20000, X, Whole), nested(10000, Y, Half),
    once(nth_root((p(Whole) :- p(X)), 2, Root)).
test(cut, error(domain_error(pure_literal, !))) :- nth_root((p(X) :- !, q(X)), 2, _).
test(definite_roots_only, fail) :- nth_root((p(b, b) :- p(a, a)), 2, (_ ; _ :- _)).
test(keeps_the_order_that_runs,
     forall(( member(Clause,
                     [ (fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G),
                       (fib(N, F) :- N > 1, A is N - 1, fib(A, X), B is N - 2, fib(B, Y), F is X + Y),
                       (rev([H|T], R) :- rev(T, S), app(S, [H], R)),
                       (rev([H|T], A, R) :- push(H, A, B), rev(T, B, R)),
                       (mul(s(X), Y, Z) :- mul(X, Y, W), add(Y, W, Z)),
                       (set([H|T]) :- \+ in(H, T), set(T)) ]),
              between(2, 3, Degree), \+ ( Degree == 3, Clause = (fib(_, _) :- _) ) ))) :-
    forall(nth_power(Clause, Degree, Power), once(( nth_root(Power, Degree, Root), Root =@= Clause ))).
test(no_left_recursion, Root =@= (lt(X, Y) :- succ(X, Z), lt(Z, Y))) :-
    once(nth_root((lt(I, J) :- lt(L, J), succ(I, K), succ(K, L)), 2, Root)).

:- end_tests(roots).

:- begin_tests(implies).

test(tautology) :- implies(q, (p(X) :- p(X))).
test(transitivity) :- implies((t(X, Z) :- t(X, Y), t(Y, Z)), (t(a, e) :- t(a, b), t(b, c), t(c, d), t(d, e))).
test(no_path, fail) :- implies((t(X, Z) :- t(X, Y), t(Y, Z)), (t(a, e) :- t(a, b), t(b, c), t(d, e))).
test(refuted_forwards, fail) :- implies((p(X) :- p(f(f(X)))), (p(Y) :- p(f(f(f(Y)))))).
test(refuted_backwards, fail) :- implies((p(f(f(X))) :- p(X)), (p(f(f(f(Y)))) :- p(Y))).
test(several_heads) :- implies((p(f(X)) ; q(X) :- p(X)), (p(f(f(Y))) ; q(Y) ; q(f(Y)) :- p(Y))).
test(a_head_is_missing, fail) :- implies((p(f(X)) ; q(X) :- p(X)), (p(f(f(Y))) ; q(Y) :- p(Y))).
test(heads_that_unify) :- implies((p(f(X), _) ; p(f(X), a) :- p(X, a)), (p(f(f(Y)), a) :- p(Y, a))).
test(depth, Depths == [5, 6]) :-
    nested(5, Y, Term),
    findall(D, (between(0, 6, D), implies((p(f(X)) :- p(X)), (p(Term) :- p(Y)), [depth(D)])), Depths).
test(depth_of_a_branching_proof) :-
    implies((p(g(_, B), C) :- p(B, f(C)), p(B, a)), (p(g(d, g(e, x)), y) :- p(x, f(f(y))), p(x, a), p(x, f(a))), [depth(2)]).
test(undecided, error(resource_error(_))) :-
    implies((p(X, f(Y), Z) :- p(f(X), Y, Z)), (p(a, f(a), b) :- p(f(a), a, c)), [max_steps(10)]).
test(ground_comparisons_are_evaluated) :- implies((p(X) :- X > 1), p(2)), \+ implies((p(X) :- X > 1), p(0)).
test(powers_with_comparisons) :-
    Insert = (ins(A, [B|L], [B|R]) :- A > B, ins(A, L, R)),
    nth_power(Insert, 2, Power), implies(Insert, Power), \+ implies(Power, Insert).
test(flattening_changes_nothing) :-
    trials(100, ( random_clause(2, 1, C), random_clause(3, 1, D), maplist(flatten_clause, [C, D], [FlatC, FlatD]),
                  ( implies(C, D, [depth(3)]) -> implies(FlatC, FlatD, [depth(3)]) ; \+ implies(FlatC, FlatD, [depth(3)]) ),
                  implies(C, FlatC), implies(FlatC, C) )).
test(powers_are_implied) :-
    trials(200, ( random_between(1, 2, Recursive), recursive_clause(Recursive, 1, 1, Clause),
                  forall(nth_power(Clause, 3, Cube), (implies(Clause, Cube), implies(Clause, Cube, [depth(3)]))) )).
test(agrees_with_bounded_powers) :-
    trials(400, ( recursive_clause(1, 0, 1, C), recursive_clause(1, 0, 2, D), D = (Head :- Body),
                  (   ( Head == Body ; between(1, 4, N), nth_power(C, N, Power), theta_subsumes(Power, D) )
                  ->  implies(C, D), implies(C, D, [depth(4)])
                  ;   \+ implies(C, D, [depth(4)])
                  ) )).

:- end_tests(implies).

:- begin_tests(implicant).

small((p(f(f(a))) :- p(a))).
small((p(f(f(X)), a) :- q(a), p(X, a))).
small((lt(I, J) :- s(I, K), s(K, L), lt(L, J))).
small((t(n(n(A, B), C)) :- t(A), t(B), t(C))).

test(includes_the_roots_of_every_truncation, forall(small(Clause))) :-
    findall(G, implicant(Clause, G, [min_power(2), max_power(2)]), Found),
    findall(R, (truncation(Clause, T), nth_root(T, 2, R), is_linear(R)), Expected),
    append(Found, Expected, Both),
    same_set(Found, Both),
    no_repeats(Found).
test(each_implies_the_clause, forall(small(Clause))) :- forall(limit(2000, implicant(Clause, G)), implies(G, Clause)).
test(plotkin) :-
    findall(G, implicant((p(f(f(X))) :- p(X)), G), Found),
    same_set(Found, [ p(_), p(f(_)), p(f(f(_))), (p(_) :- p(_)), (p(f(_)) :- p(_)), (p(f(f(_))) :- p(_)),
                      (p(f(Y)) :- p(Y)), (p(f(f(Y))) :- p(Y)) ]).
test(no_more_literals_than_the_clause_has) :-
    findall(G, implicant((p(f(f(X))) :- q(a), p(X)), G, [min_power(2), max_power(2)]), Found),
    include(=@=((p(f(Y)) :- q(a), p(Y))), Found, [_]),
    include(=@=((p(f(Y)) :- q(_), p(Y))), Found, []).
test(append_comes_early) :-
    once(( limit(30000, implicant((app([a, b], [c], [a, b, c]) :- app([], [c], [c])), G, [min_power(2)])),
           G =@= (app([U|V], W, [U|Y]) :- app(V, W, Y)) )).
test(background) :-
    Theory = [succ(0, 1), succ(1, 2), succ(2, 3), lt(2, 3)],
    once(( implicant(Theory, lt(0, 3), G, [min_power(2)]), G =@= (lt(X, Y) :- succ(X, Z), lt(Z, Y)) )).
test(head_that_the_background_denies) :-
    once(( implicant([(q(X) :- p(X)), p(a)], q(f(f(a))), G, [min_power(2), depth(2)]), G =@= (p(f(Y)) :- p(Y)) )).
test(already_entailed, fail) :- implicant([p(a)], p(a), _, []).

is_linear(Clause) :-
    clause_parts(Clause, Head, Body), functor(Head, Name, Arity),
    include({Name, Arity}/[Literal]>>functor(Literal, Name, Arity), Body, [_]).

:- end_tests(implicant).
