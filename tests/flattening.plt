:- encoding(utf8).
:- use_module(library(ferrogol)).
:- use_module(support/clauses).

style(Style) :- member(Style, [equality, shared, separate, linked]).

round_trip(Style, Clause, Back) :-
    flatten_clause(Clause, Flat, [style(Style), definitions(Definitions)]),
    unflatten(Flat, Definitions, Back).

arguments(Literal, Arguments) :- Literal =.. [_|Arguments].

:- begin_tests(flattening).

test(unflatten_inverts_flatten, forall(style(Style))) :-
    trials(150, (random_clause(4, 3, C), round_trip(Style, C, Back), Back =@= C)).
test(no_function_symbol_is_left, forall(member(Style, [shared, separate, linked]))) :-
    trials(100, ( random_clause(4, 3, C), flatten_clause(C, Flat, [style(Style)]), clause_parts(Flat, Head, Body),
                  forall(member(Literal, [Head|Body]), (arguments(Literal, Args), maplist(var, Args))) )).
test(canonical_form) :-
    trials(150, ( random_clause(4, 3, C), flatten_clause(C, Flat), clause_parts(Flat, Head, Body),
                  forall(member(Literal, [Head|Body]), is_canonical(Literal)) )).

is_canonical(X = Term) :- !, var(X), ( var(Term) -> true ; arguments(Term, Args), maplist(var, Args) ).
is_canonical(Literal) :- arguments(Literal, Args), term_variables(Args, Variables), Args == Variables.

test(shared_flattening_keeps_subsumption) :-
    trials(300, ( random_clause(3, 2, D),
                  ( maybe -> random_clause(1, 1, C) ; random_between(1, 40, N), nth_truncation(N, D, C) ),
                  flatten_clause(C, FlatC, [style(shared)]), flatten_clause(D, FlatD, [style(shared)]),
                  ( naive_subsumes(C, D) -> theta_subsumes(FlatC, FlatD) ; \+ theta_subsumes(FlatC, FlatD) ) )).

nth_truncation(N, Clause, General) :- findall(G, limit(N, truncation(Clause, G)), Gs), last(Gs, General).

test(keeps_the_callers_variables, Flat == (p(X, Y) :- Y = f(X))) :-
    flatten_clause(p(X, f(X)), Flat), Flat = (p(_, Y) :- _).
test(paper_dropped_literal_vanishes, C =@= f(g(_))) :-
    flatten_clause(f(g(h(a))), (Head :- G, _, A), [style(shared), definitions(Definitions)]),
    unflatten((Head :- G, A), Definitions, C).

test(programs_prove_the_same_goals, forall(style(Style))) :-
    Program = [ app([], L, L), (app([H|T], L, [H|R]) :- app(T, L, R)),
                (sign(N, S) :- ( N > 0 -> S = pos(N) ; \+ N = 0, S = neg(N) )),
                (first(X, Xs) :- lists:append(_, [X|_], Xs), !),
                (double(N, D) :- D is 2 * N) ],
    flatten_program(Program, Flat, [style(Style), definitions(Definitions)]),
    append(Flat, Definitions, Whole),
    forall(member(Goal, [app(_, _, [a, b, a]), app([a], [b], [a]), sign(1, _), sign(0, _), sign(-1, _),
                         first(_, [a, b]), double(4, _)]),
           ( findall(Goal, proves(Program, Goal), Expected), findall(Goal, proves(Whole, Goal), Expected) )).

test(names_avoid_the_users) :-
    Program = [p(a, f(b)), '#a'(c), ('#f'(X, X) :- '#a#2'(X))],
    flatten_program(Program, Flat, [style(shared), definitions(Definitions)]),
    forall(( member(Definition, Definitions), functor(Definition, Name, _) ),
           \+ memberchk(Name, ['#a', '#f', '#a#2'])),
    forall(nth1(N, Flat, FlatClause), (nth1(N, Program, Clause), unflatten(FlatClause, Definitions, Back), Back =@= Clause)).
test(odd_constants_come_back, forall(style(Style))) :-
    Big is 7 ** 80, Rational is 1 rdiv 3, Infinity is inf, NaN is nan,
    C = p(Big, Rational, 1, '1', 1.0, "1", 0.0, -0.0, Infinity, NaN, [], '[]', f, f(), 'f()', 'λ€😀', "é", '', tag{k:1}),
    round_trip(Style, C, Back), Back == C.

test(other_clause_forms, forall((style(Style), member(C, [(p(a) ; q(a) :- r(b)), (false :- r(b)), p])))) :-
    round_trip(Style, C, Back), Back == C.
test(definitions_by_equality, C == p(f(a))) :-
    unflatten((p(X) :- fp(Y, X), Y = a), [(fp(A, B) :- B = f(A))], C).
test(no_unifier, fail) :- member(Body, [(X = a, X = b), X = f(X)]), unflatten((p(X) :- Body), _).
test(deep_term, forall(member(Style, [equality, linked]))) :-
    numlist(1, 20000, Numbers), round_trip(Style, p(Numbers, Numbers), Back), Back == p(Numbers, Numbers).

test(unknown_style, error(domain_error(flattening_style, flat))) :- flatten_clause(p, _, [style(flat)]).
test(two_definitions, error(domain_error(flattening_definition, k(b)))) :- unflatten(p, [k(a), k(b)], _).
test(rule_as_definition, error(domain_error(flattening_definition, _))) :- unflatten(p, [(k(X) :- q(X))], _).

:- end_tests(flattening).
