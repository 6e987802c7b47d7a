:- use_module(library(ferrogol)).
:- use_module(support/clauses).

:- begin_tests(subsumption).

test(agrees_with_backtracking) :-
    trials(1000, ( random_clause(3, 1, C), random_clause(14, 1, D),
                   ( naive_subsumes(C, D) -> theta_subsumes(C, D) ; \+ theta_subsumes(C, D) ) )).
test(signs_matter, fail) :- theta_subsumes((:- p(_)), p(a)).
test(several_heads) :- theta_subsumes((p(X) ; p(Y) :- q(X, Y)), (r ; p(a) :- q(a, a))).
test(empty_clause) :- theta_subsumes(false, p).
test(reduction_is_equivalent_and_minimal) :-
    trials(500, ( random_clause(7, 1, C), reduce_clause(C, R), equivalent(C, R),
                  clause_parts(R, Head, Body),
                  \+ ( select(_, Body, Fewer), clause_parts(Smaller, Head, Fewer), naive_subsumes(R, Smaller) ) )).

test(a_built_in_follows_the_literal_that_now_binds_its_input, R =@= (p :- q(Y, a), Y > 1)) :-
    reduce_clause((p :- q(X, _), X > 1, q(X, a)), R).
test(built_ins_that_wait_for_each_other_are_kept, R =@= (p :- q(a), A is B, B is A + 1)) :-
    reduce_clause((p :- X is Y, Y is X + 1, q(_), q(a)), R).

test(lgg_is_the_least_upper_bound) :-
    trials(150, ( random_clause(4, 1, C), random_clause(4, 1, D), lgg(C, D, G),
                  naive_subsumes(G, C), naive_subsumes(G, D),
                  forall(( limit(100, truncation(C, Upper)), naive_subsumes(Upper, D) ), naive_subsumes(Upper, G)) )).
test(lgg_of_a_clause_with_itself, G =@= C) :- C = (p(X, f(Y)) :- q(X, Y)), lgg(C, C, G).
test(lgg_of_other_heads, G == (false :- r)) :- lgg((p :- r), (q :- r), G).
test(lgg_too_large, error(resource_error(clause_size))) :-
    findall(q(N), between(1, 2001, N), Body), clause_parts(C, p, Body), lgg(C, C, _).

test(rlgg_of_facts) :-
    rlgg([parent(ann, bob), parent(cy, di), male(bob), male(di)], son(bob, ann), son(di, cy), G),
    naive_variant(G, (son(X, Y) :- parent(Y, X), male(X))).
test(rlgg_uses_rules) :-
    rlgg([(pet(X) :- cat(X)), (pet(X) :- dog(X))], (nice(Y) :- cat(Y)), (nice(rex) :- dog(rex)), G),
    G =@= (nice(Z) :- pet(Z)).
test(rlgg_example_does_not_explain_itself, G =@= (p(X) :- q(X))) :- rlgg([p(a), p(b), q(a), q(b)], p(a), p(b), G).
test(rlgg_with_an_infinite_model) :-
    rlgg([nat(0), (nat(s(N)) :- nat(N))], even(s(s(0))), even(s(s(s(s(0))))), G),
    naive_subsumes((even(s(s(X))) :- nat(X), nat(s(X)), nat(s(s(X)))), G).

test(resolvents_by_definition) :-
    trials(500, ( random_clause(3, 1, C), random_clause(3, 1, D),
                   findall(R, resolvent(C, D, R), Found),
                  findall(R, ( unfolds(C, D, R) ; unfolds(D, C, R) ), Expected),
                  same_set(Found, Expected), no_repeats(Found) )).
test(last_resolvent_leaves_no_choice_point, R =@= (p(f(Y)) :- q(Y))) :-
    resolvent((p(X) :- r(X)), (r(f(X)) :- q(X)), R).
test(occurs_check, fail) :- resolvent((p :- q(X, X)), q(Y, f(Y)), _).

unfolds(Caller, Callee, Resolvent) :-
    clause_parts(Caller, Head, Body), clause_parts(Callee, Other, OtherBody),
    select(Literal, Body, Rest), unify_with_occurs_check(Literal, Other),
    append(Rest, OtherBody, Both), clause_parts(Resolvent, Head, Both).

test(unbound_literal, error(instantiation_error)) :- theta_subsumes((p :- _), p).
test(number_as_literal, error(type_error(callable, 1))) :- reduce_clause((p :- 1), _).
test(cyclic, error(type_error(acyclic_term, _))) :- X = f(X), lgg(p(X), p(a), _).

:- end_tests(subsumption).
