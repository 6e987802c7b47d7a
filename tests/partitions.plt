:- use_module(library(ferrogol)).
:- use_module(support/clauses).

% A random clause with at most Max partitions, and each of them with the clause that it induces.
lattice(Max, Clause, Pairs) :-
    repeat,
    random_clause(1, 2, Clause),
    Limit is Max + 1,
    findall(P-G, limit(Limit, (term_partition(Clause, P), partition_clause(Clause, P, G))), Pairs),
    \+ length(Pairs, Limit),
    !.

strictly_above(G, H) :- subsumes_term(G, H), G \=@= H.

induced(Clause, Goal, Generals) :- findall(G, (call(Goal, P), partition_clause(Clause, P, G)), Generals).

:- begin_tests(partitions).

test(occurrences, Pairs == [f(X)-[1,1], X-[1,1,1], a-[2,1]]) :- term_occurrences((p(f(X)) :- q(a), r), Pairs).
test(one_literal, Pairs == [f(a)-[1], a-[1,1], b-[2]]) :- term_occurrences(p(f(a), b), Pairs).
test(identity_mapping) :-
    trials(200, (random_clause(3, 2, C), term_occurrences(C, Pairs), apply_term_mapping(C, Pairs, New), New =@= C)).
test(paper_mapping, New =@= p(k(_, _), g(_))) :-
    apply_term_mapping(p(f(g(U), _), g(U)), [k(X, _)-[1], X-[1,1]], New).
test(inconsistent_mapping, [ forall(member(Mapping, [[g(a)-[1], b-[1,1]], [a-[1], a-[1,1]], [a-[1], b-[1]],
                                                     [c-[1,1,1], g(_)-[1]]])),
                             error(domain_error(consistent_term_mapping, _)) ]) :-
    apply_term_mapping(p(f(f(c))), Mapping, _).
test(bad_position, [forall(member(P, [[], [0], [2], [1,1]])), error(domain_error(position, P))]) :-
    apply_term_mapping(p(a), [b-P], _).

test(one_partition_for_each_generalisation) :-
    trials(150, ( lattice(400, C, Pairs), pairs_values(Pairs, Induced),
                  findall(G, inverse_substitution(C, G), Generals), Generals =@= Induced,
                  clause_parts(C, Head, Body),
                  findall(G, (naive_generalisation([Head|Body], [H|B]), clause_parts(G, H, B)), Expected),
                  same_length(Generals, Expected), same_set(Generals, Expected) )).
test(order_is_that_of_the_induced_clauses) :-
    trials(60, ( lattice(40, C, Pairs),
                 forall(( nth1(I, Pairs, P-G), nth1(J, Pairs, Q-H) ),
                        ( subsumes_term(G, H) -> partition_geq(C, P, Q), I >= J ; \+ partition_geq(C, P, Q) )) )).
test(covers_are_the_least_higher) :-
    trials(80, ( lattice(40, C, Pairs), pairs_values(Pairs, All),
                 forall(member(P-G, Pairs),
                        ( include([H]>>strictly_above(H, G), All, Above),
                          exclude([H]>>(member(K, Above), strictly_above(H, K)), Above, Least),
                          induced(C, partition_cover(C, P), Covers),
                          same_length(Covers, Least), same_set(Covers, Least) )) )).
test(join_is_the_least_upper_bound) :-
    trials(40, ( lattice(25, C, Pairs),
                 forall(( member(P-G, Pairs), member(Q-H, Pairs) ),
                        ( induced(C, partition_join(C, P, Q), [Sup]),
                          subsumes_term(Sup, G), subsumes_term(Sup, H),
                          forall(( member(_-K, Pairs), subsumes_term(K, G), subsumes_term(K, H) ),
                                 subsumes_term(K, Sup)) )) )).

test(partitions_keep_the_callers_variables, P == [[X-[1], X-[2]]]) :- once(term_partition(p(X, X), P)).
test(last_answer_leaves_no_choice_point, G =@= p(_)) :- inverse_substitution(p(_), G).
test(every_clause_form, forall(member(C, [ false, p, (false :- q(a), r), (p(1) ; q("s") ; r(f())),
                                           (p(X) ; q(1.5) :- r(X, [X]), s) ]))) :-
    findall(G, inverse_substitution(C, G), Generals),
    induced(C, term_partition(C), Expected), Generals =@= Expected.
test(bound_answer, all(X == [a])) :- inverse_substitution(p(a), p(X)), nonvar(X).
test(lazy, G == C) :- length(As, 5000), maplist(=(a), As), C = p(As), once(inverse_substitution(C, G)).
test(bad_partition, [ forall(member(P-Kind, [ []-admissible_subset,
                                              [[f(X)-[1]], [X-[1,1]]]-admissible_subset,
                                              [[f(X)-[1], a-[2]]]-term_partition,
                                              [[f(X)-[1]], [f(X)-[1]]]-term_partition,
                                              [[f(X)-[1]], []]-term_partition,
                                              [[f(X)-[1]], [b-[2]]]-term_occurrence,
                                              [[f(X)-[1]], [_-[2]]]-term_occurrence ])),
                      error(domain_error(Kind, _)) ]) :-
    partition_clause(p(f(_), a), P, _).
test(another_variable_of_the_clause, error(domain_error(term_occurrence, _))) :-
    partition_clause(p(X, Y), [[Y-[1]], [X-[2]]], _).
test(positions_too_long, error(resource_error(term_size))) :- numlist(1, 10000, L), term_occurrences(p(L), _).

test(truncation_by_definition) :-
    trials(60, ( random_clause(2, 0, C), clause_parts(C, Head, Body),
                 findall(G, truncation(C, G), Found), Found = [First|_], First =@= C,
                 findall(G, ( sublist_of(Body, Fewer), naive_generalisation([Head|Fewer], [H|B]),
                              clause_parts(G, H, B) ), Expected),
                 same_set(Found, Expected), no_repeats(Found) )).

sublist_of([], []).
sublist_of([X|Xs], Ys) :- ( Ys = [X|Zs] ; Ys = Zs ), sublist_of(Xs, Zs).

:- end_tests(partitions).
