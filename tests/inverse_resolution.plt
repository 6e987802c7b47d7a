:- use_module(library(ferrogol)).
:- use_module(support/clauses).

% Clause with the head of By added under each admissible substitution, and the literals that By's body matched.
least_absorption(Clause, By, [Head|Body], Literal, Matched) :-
    copy_term(Clause, Ground), numbervars(Ground, 0, _),
    clause_parts(Ground, GroundHead, GroundBody),
    copy_term(By, Copy), clause_parts(Copy, Called, Calls),
    maplist(member_of(GroundBody), Calls),
    findall(T, (member(L, [GroundHead|GroundBody]), arg(_, L, A), term_in(A, T)), Repeated),
    sort(Repeated, Terms),
    term_variables(Called, Remaining),
    maplist(term_or_free(Terms), Remaining),
    varnumbers([GroundHead, GroundBody, Called, Calls], [Head, Body, Literal, Matched]).

member_of(List, Item) :- member(Item, List).

term_or_free(Terms, Variable) :- member(Variable, Terms) ; true.

term_in(Term, Term).
term_in(Term, Part) :- compound(Term), Term \= '$VAR'(_), arg(_, Term, Argument), term_in(Argument, Part).

is_in(List, Item) :- member(Other, List), Other == Item, !.

naive_absorption(Option, Clause, By, Result) :-
    least_absorption(Clause, By, [Head|Body0], Literal, Matched),
    ( Option == drop -> exclude(is_in(Matched), Body0, Body) ; Body = Body0 ),
    (   Option == least_general
    ->  [L, H|B] = [Literal, Head|Body]
    ;   naive_generalisation([Literal, Head|Body], [L, H|B])
    ),
    ( Option == linked -> term_variables([H|B], Old), term_variables([H|B]-L, Old1), Old == Old1 ; true ),
    clause_parts(Result, H, [L|B]),
    ( Option == exact -> resolves_to(H, B, L, By, Clause) ; true ).

resolves_to(Head, Body, Literal, By, Clause) :-
    exclude(==(Literal), Body, Rest),
    \+ \+ ( clause_parts(By, Called, Calls), unify_with_occurs_check(Literal, Called),
            append(Rest, Calls, Both), clause_parts(Resolvent, Head, Both), naive_variant(Resolvent, Clause) ).

small_problem(Clause, By) :-
    repeat,
    random_clause(2, 1, Clause), random_clause(1, 1, By),
    term_occurrences(Clause, Ts), term_occurrences(By, Us), length(Ts, N), length(Us, M), N =< 4, M =< 3,
    !.

% Resolving the invented predicate away gives the clauses back, and no argument of it can be left out.
is_construction(Clauses, Theory) :-
    unfolds_to(Theory, Clauses),
    member(Definition, Theory), clause_parts(Definition, Head, _), Head =.. [k|Arguments], !,
    forall(nth1(N, Arguments, _), ( maplist(without_argument(N), Theory, Fewer), \+ unfolds_to(Fewer, Clauses) )).

unfolds_to(Theory, Clauses) :-
    findall(R, ( member(Caller, Theory), clause_parts(Caller, Head, Body), select(Call, Body, Rest), Call =.. [k|_],
                 member(Callee, Theory), copy_term(Callee, Copy), clause_parts(Copy, Defined, Calls), Call = Defined,
                 append(Rest, Calls, Both), clause_parts(R, Head, Both) ),
            Resolvents),
    same_set(Resolvents, Clauses).

without_argument(N, Clause, Smaller) :-
    clause_parts(Clause, Head, Body),
    maplist(literal_without(N), [Head|Body], [H|B]),
    clause_parts(Smaller, H, B).

literal_without(N, Literal, Smaller) :-
    ( Literal =.. [k|Arguments] -> nth1(N, Arguments, _, Fewer), Smaller =.. [k|Fewer] ; Smaller = Literal ).

random_clauses(Clauses) :- random_between(2, 3, N), length(Clauses, N), maplist(random_clause(4, 1), Clauses).

:- begin_tests(absorption).

test(sound_and_complete, forall(member(Option, [none, least_general, linked, drop, exact]))) :-
    ( Option == none -> Options = [] ; Options = [Option = true] ),
    trials(70, ( small_problem(C, By),
                 findall(R, absorb(C, By, R, Options), Found),
                 findall(R, naive_absorption(Option, C, By, R), Expected),
                 same_set(Found, Expected), no_repeats(Found) )).
test(linked_results_come_least_general_first) :-
    trials(60, ( small_problem(C, By0), clause_parts(By0, Head, Body), clause_parts(By, r(Head), Body),
                 findall(R, absorb(C, By, R, [linked(true)]), Linked),
                 findall(R, absorb(C, By, R), All), append(Prefix, _, All), Prefix =@= Linked,
                 \+ ( append(_, [Earlier|Later], Linked), member(R, Later), subsumes_term(Earlier, R) ) )).
test(smallest_first_and_without_singletons) :-
    trials(60, ( random_clause(1, 1, Clause), random_clause(0, 1, By), term_size(Clause-By, Cells),
                 (   Cells > 16
                 ->  true
                 ;   findall(R, absorb(Clause, By, R), All),
                     findall(R, absorb(Clause, By, R, [order(smallest)]), Ordered),
                     same_length(All, Ordered), maplist(symbols, Ordered, Sizes), msort(Sizes, Sizes),
                     include([C]>>term_singletons(C, []), All, Expected),
                     forall(member(Order, [smallest, least_general]),
                            ( findall(R, absorb(Clause, By, R, [order(Order), singletons(false)]), Found),
                              same_set(Found, Expected) ))
                 ) )).
test(append_comes_early) :-
    once(( limit(2, absorb(app([a, b], [c], [a, b, c]), app([b], [c], [b, c]), R, [order(smallest), singletons(false)])),
           R =@= (app([U|V], W, [U|Z]) :- app(V, W, Z)) )).
test(dropping_keeps_the_order_that_runs, R =@= (f(N, F) :- N > 0, dec(N, M), f(M, G), F is N * G)) :-
    once(absorb((f(N, F) :- N > 0, M is N - 1, f(M, G), F is N * G), (dec(X, Y) :- Y is X - 1), R, [drop(true)])).

test(invented_literals_stand_where_they_can_run) :-
    inter_construct([(a(X, R) :- n(X, V), V > 1, W is V * 2, p(W, R)), (b(X, R) :- m(X, V), V > 1, W is V * 2, q(W, R))], k, [Inter|_]),
    Inter =@= (a(X, R) :- n(X, V), k(V, W), p(W, R)),
    intra_construct([(a(X, R) :- n(X, V), V > 1, R is V * 2), (a(X, R) :- m(X, V), V > 1, R is V * 2)], k, [Intra|_]),
    Intra =@= (a(X, R) :- k(X, V), V > 1, R is V * 2).

symbols(Clause, Count) :-
    clause_parts(Clause, Head, Body),
    aggregate_all(count, ( member(Literal, [Head|Body]), sub_term(_, Literal) ), Count).

test(one_answer_leaves_no_choice_point, R == (h :- b, k)) :- absorb((h :- a, b), (k :- a), R, [drop(true)]).
test(independent_matches_are_combined, Heads == [k(a, a), k(a, b), k(b, a), k(b, b)]) :-
    findall(K, absorb((p :- q(a), q(b), r(a), r(b)), (k(X, Y) :- q(X), r(Y)), (p :- _, _, _, _, K), [least_general(true)]), Found),
    msort(Found, Heads).
test(body_must_match, fail) :- absorb((h :- a), (k :- b), _).
test(depth) :-
    findall(T, absorb(q(a), p(_), (_ :- p(T)), [least_general(true), linked(true), depth(9)]), [a]),
    findall(T, absorb(q(g(a, a)), p(_), (_ :- p(T)), [least_general(true), linked(true), depth(2)]), Ts),
    msort(Ts, [a, g(a, a), g(a, g(a, a)), g(g(a, a), a), g(g(a, a), g(a, a))]).
test(depth_too_large, error(resource_error(depth))) :- absorb(q(g(a, b)), p(_), _, [depth(9)]).
test(shared_variable_in_substitution, R =@= (q(Y) :- p(f(Y)))) :-
    once(absorb(q(X), p(X), R, [substitution([X = f(X)])])).
test(substitution_steers_the_match, Rs == [(p :- r(a), r(b), q(b))]) :-
    findall(R, absorb((p :- r(a), r(b)), (q(X) :- r(X)), R, [substitution([X = b]), least_general(true)]), Rs).
test(bad_binding, [ forall(member(X-S, [_-[_ = a], _-[a = a], Y-[Y = a, Y = b]])),
                    error(domain_error(binding, _)) ]) :-
    absorb(q(a), p(X), _, [substitution(S)]).
test(by_is_definite, error(domain_error(definite_clause, _))) :- absorb(p, (q ; r), _).
test(lazy) :- numlist(1, 1000, L), once(absorb(q(L), p(_, _, _), (Head :- _))), Head == q(L).

:- end_tests(absorption).

:- begin_tests(identification).

test(propositional, R == (k :- b, c)) :- identify((h :- a, b, c), (h :- a, k), R).
test(first_order, R =@= (parent(A, B) :- mother(A, B))) :-
    identify((g(X, Z) :- father(X, Y), mother(Y, Z)), (g(X, Z) :- father(X, Y), parent(Y, Z)), R).
test(no_tautology, fail) :- identify((h :- a, b, c), (h :- a, b), _).
test(each_result_resolves_to_a_generalisation) :-
    trials(600, ( random_clause(3, 1, C), random_clause(2, 0, By),
                  findall(R, identify(C, By, R), Results), no_repeats(Results),
                  forall(member(R, Results), (resolvent(By, R, Resolvent), naive_subsumes(Resolvent, C))) )).
test(finds_the_other_parent) :-
    trials(300, ( random_clause(2, 1, C0), clause_parts(C0, Head, Body), term_variables(C0, Vs), K =.. [k|Vs],
                  clause_parts(By, Head, [K|Body]), Rest =.. [r|Vs], clause_parts(C, Head, [Rest|Body]),
                  identify(C, By, R), R =@= (K :- Rest) )).

:- end_tests(identification).

:- begin_tests(construction).

test(intra) :-
    trials(500, ( random_clauses(Cs),
                  (   intra_construct(Cs, k, Theory)
                  ->  is_construction(Cs, Theory)
                  ;   \+ ( member(Head, [p(_), q(_, _)]), forall(member(C, Cs), clause_parts(C, Head, _)) )
                  ) )).
test(inter) :-
    trials(500, ( random_clauses(Cs), ( inter_construct(Cs, k, Theory) -> is_construction(Cs, Theory) ; true ) )).
test(unit_clauses) :-
    intra_construct([min(X, [s(X)|_]), min(X, [s(s(X))|_])], k, Theory),
    same_set(Theory, [(min(A, [s(B)|_]) :- k(A, B)), k(A, A), k(A, s(A))]).
test(the_largest_common_part) :-
    intra_construct([(h(X) :- p(X, _), p(X, Z), q(Z)), (h(X) :- p(X, Z), q(Z), s)], k, [Caller|_]),
    Caller =@= (h(A) :- p(A, B), q(B), k(A)).
test(local_variables_stay_local) :-
    inter_construct([(g(X) :- e(X, Y), e(Y, _), a), (h(X) :- b, e(Y, _), e(X, Y))], k, Theory),
    same_set(Theory, [(g(A) :- k(A), a), (h(A) :- k(A), b), (k(A) :- e(A, B), e(B, _))]).
test(nothing_shared, fail) :- inter_construct([(g :- a), (h :- b)], k, _).
test(name_in_use, error(domain_error(new_predicate, a))) :- intra_construct([(h :- a), (h :- b)], a, _).
test(one_clause, error(domain_error(two_or_more_clauses, _))) :- intra_construct([h], k, _).

:- end_tests(construction).
