/* Herbrand bases, least models, bottom sets and inverse entailment, held to their definitions. */
:- use_module(library(ferrogol)).
:- use_module(support/clauses).

%   The terms up to a depth over the symbols of a theory.
naive_universe(Theory, Depth, Terms) :-
    findall(Skeleton, ( literal_of(Theory, Literal), arg(_, Literal, Argument), sub_term(Term, Argument),
                        nonvar(Term), functor(Term, Name, Arity), functor(Skeleton, Name, Arity) ), Found),
    ( include(atomic, Found, []) -> Symbols = [a|Found] ; Symbols = Found ),
    level(Depth, Symbols, Terms).

level(Depth, Symbols, Terms) :-
    ( Depth =:= 0 -> Lower = [] ; Below is Depth - 1, level(Below, Symbols, Lower) ),
    findall(Term, (member(Term, Symbols), grounded(Lower, Term)), All),
    sort(All, Terms).

grounded(Terms, Term) :- term_variables(Term, Variables), maplist({Terms}/[V]>>member(V, Terms), Variables).

literal_of(Theory, Literal) :-
    member(Clause, Theory), clause_parts(Clause, Head, Body), member(Literal, [Head|Body]), Literal \== false.

naive_base(Theory, Depth, Base) :-
    naive_universe(Theory, Depth, Terms),
    findall(Atom, (literal_of(Theory, L), functor(L, Name, Arity), functor(Atom, Name, Arity), grounded(Terms, Atom)), Atoms),
    sort(Atoms, Base).

naive_model(Theory, Depth, Model) :-
    naive_base(Theory, Depth, Base),
    naive_closure(Theory, [false|Base], [], Model),
    \+ memberchk(false, Model).

naive_closure(Theory, Base, Known, Model) :-
    findall(Head, ( member(Clause, Theory), clause_parts(Clause, Head, Body),
                    maplist({Known}/[L]>>member(L, Known), Body), member(Head, Base) ), Heads),
    sort(Heads, More),
    ( More == Known -> Model = Known ; naive_closure(Theory, Base, More, Model) ).

random_theory(Depth, Theory) :-
    length(Facts, 3), maplist(random_literal([c], Depth), Facts),
    length(Rules, 3), maplist(random_clause(3, Depth), Rules),
    ( maybe(0.2) -> random_literal([_], Depth, Goal), Goals = [(false :- Goal)] ; Goals = [] ),
    append([Facts, Rules, Goals], Theory).

%   Every definite clause of up to one body literal over p/1, q/2 and the constants.
short_clause(Constants, Clause) :-
    between(0, 1, Length), length(Body, Length),
    maplist([L]>>member(L, [p(_), q(_, _)]), [Head|Body]),
    term_variables([Head|Body], Places),
    foldl(fill(Constants), Places, [], _),
    clause_parts(Clause, Head, Body).

fill(_, Place, Variables, [Place|Variables]).
fill(Constants, Place, Variables, Variables) :- member(Place, Variables) ; member(Place, Constants).

many_constants(Count, Facts) :- findall(c(N), between(1, Count, N), Facts).

error_says(Goal, Text) :-
    catch((Goal, Message = none), error(resource_error(_), context(_, Message)), true),
    once(sub_atom(Message, _, _, _, Text)).

:- begin_tests(least_model).

test(definition, forall(between(0, 1, Depth))) :-
    trials(60, ( random_theory(Depth, Theory),
                  findall(M, least_model(Theory, M, [depth(Depth)]), Found),
                  findall(M, naive_model(Theory, Depth, M), Found) )).
test(base, forall(member(Depth-Count, [0-50, 1-50]))) :-
    trials(Count, (random_theory(1, Theory), herbrand_base(Theory, Base, [depth(Depth)]), naive_base(Theory, Depth, Base))).
test(standard_order, Model == Sorted) :-
    Big is 10**30,
    findall(Fact, ( member(X, [b, 1, 1.0, "s", [], f(a), g(a, b), [a], Big, 1r3, -2, 'Z', f(), t{k: 1}]),
                    member(Fact, [z(X), a(X, X), w(1, 2, 3, 4, X)]) ), Facts),
    least_model([z, a, b()|Facts], Model),
    sort([z, a, b()|Facts], Sorted).
test(empty, Model == []) :- least_model([], Model).
test(no_constant, Model == [p(a)]) :- least_model([p(_)], Model).
test(empty_clause, fail) :- least_model([false], _).
test(finite_with_function_symbols, Model == [n(0), n(s(0)), n(s(s(0)))]) :-
    least_model([n(s(s(0))), (n(X) :- n(s(X))), (p(_) :- q(_))], Model).
test(goal_ends_an_infinite_model, fail) :- least_model([n(0), (n(s(X)) :- n(X)), (:- n(s(s(0))))], _).
test(long_closure, Count == 45150) :-
    findall(e(I, J), (between(1, 300, I), J is I + 1), Edges),
    least_model([(t(X, Y) :- e(X, Y)), (t(X, Z) :- e(X, Y), t(Y, Z))|Edges], Model),
    aggregate_all(count, member(t(_, _), Model), Count).
test(a_nested_variable_takes_only_shallow_terms, Model == [p(f(f(f(f(f(f(a))))))), q(g(a, a))]) :-
    least_model([p(f(f(f(f(f(f(_))))))), q(g(a, a))], Model, [depth(6), max_atoms(1000)]).
test(a_later_literal_becomes_true_last, Model == [p(1), q(1), r(0), r(1)]) :-
    least_model([q(1), r(0), (p(X) :- q(X), r(X)), (r(X) :- q(X))], Model).
test(infinite_model) :- error_says(least_model([n(0), (n(s(X)) :- n(X))], _), 'depth(D)').
test(infinite_base) :- error_says(herbrand_base([p(f(a))], _), 'depth(D)').
test(large_base) :- many_constants(1000, Facts), error_says(herbrand_base([p(_, _, _)|Facts], _), 'max_atoms(N)').
test(max_atoms) :-
    least_model([p(_), q(a, b)], _, [max_atoms(3)]),
    error_says(least_model([p(_), q(a, b)], _, [max_atoms(2)]), 'max_atoms(N)').
test(not_horn, error(domain_error(horn_clause, (p ; q :- r)))) :- least_model([(p ; q :- r)], _).
test(own_definition_of_a_built_in, Model == [p(0), succ(0, 1)]) :- least_model([succ(0, 1), (p(X) :- succ(X, _))], Model).

:- end_tests(least_model).

:- begin_tests(inverse_entailment).

test(bottom_set_is_over_the_example, Bottom == (p(X) :- q(X))) :- bottom_set([], (p(X) :- q(X)), Bottom).
test(bottom_set_splits_the_base) :-
    trials(100, ( random_theory(0, Theory), random_literal([d], 0, Example), Both = [(false :- Example)|Theory],
                  (   naive_model(Both, 0, Model)
                  ->  bottom_set(Theory, Example, (Heads :- Body)),
                      semicolon_list(Heads, Absent), comma_list(Body, Present), msort(Present, Model),
                      naive_base(Both, 0, Base), ord_subtract(Base, Model, Rest), msort(Absent, Rest)
                  ;   \+ bottom_set(Theory, Example, _)
                  ) )).
test(definition) :-
    trials(25, ( random_theory(0, Rules), Theory = [p(a), q(a, b)|Rules], random_literal([c], 0, Example),
                 Both = [(false :- Example)|Theory], naive_universe(Both, 0, Constants),
                 findall(H, inverse_entailment(Theory, Example, H, [max_body(1)]), Found),
                 findall(H, (least_model(Both, _), short_clause(Constants, H), \+ least_model([H|Both], _)), Expected),
                 same_set(Found, Expected), no_repeats(Found) )).
test(shortest_first_and_within_the_bottom_set) :-
    Theory = [even(0), (even(B) :- s(A, B), odd(A))], Example = (odd(Z) :- s(Y, Z), s(X, Y), s(0, X)),
    bottom_set(Theory, Example, Bottom),
    findall(H, inverse_entailment(Theory, Example, H, [max_body(2)]), Found),
    forall(member(H, Found), theta_subsumes(H, Bottom)),
    findall(Length, (member(H, Found), clause_parts(H, _, Body), length(Body, Length)), Lengths),
    msort(Lengths, Lengths), last(Lengths, 2).
test(function_symbols) :-
    once(( inverse_entailment([even(0), (even(s(X)) :- odd(X))], odd(s(s(s(0)))), H, [depth(1), max_body(1)]),
           H =@= (odd(s(Y)) :- even(Y)) )).
test(depth_bounds_the_terms_of_a_hypothesis, Found =@= [p(_), p(f(_))]) :-
    findall(H, inverse_entailment([], p(f(f(a))), H, [depth(1), max_body(0)]), Found).
test(base_too_large_to_build) :-
    many_constants(300, Facts),
    once(( inverse_entailment([e(1, 2, 3, 4)|Facts], p(4, 3, 2, 1), H, [max_body(1)]), H =@= (p(A, B, C, D) :- e(D, C, B, A)) )).
test(written_terms_come_before_the_error, Found =@= [p(_), p(f(_)), p(f(a))]) :-
    findall(H, catch(inverse_entailment([], p(f(a)), H, [max_body(0)]), error(resource_error(depth), _), H = error), All),
    once(append(Found, [error], All)).
test(fact_with_variables) :-
    once(( inverse_entailment([app([], X, X)], app([a], [c], [a, c]), H, [max_body(1)]),
           H =@= (app([U|V], W, [U|Z]) :- app(V, W, Z)) )).
test(append_from_two_atoms) :-
    once(( implicant([app([], X, X)], app([a, b, Y], [1, 2], [a, b, Y, 1, 2]), Root, [min_power(3)]),
           Root =@= (app([U|V], W, [U|Z]) :- app(V, W, Z)) )).
test(implicants_end_with_the_error) :- error_says(forall(implicant([q(f(_))], p(f(a)), _, []), true), 'depth(D)').
test(bottom_set_over_the_written_terms, Body == (q(a), q(f(a)))) :-
    bottom_set([q(_)], p(f(a)), (_ :- Body), [instances(true)]).

:- end_tests(inverse_entailment).
