/* Terms cross the boundary and come back unchanged. */
:- encoding(utf8).
:- use_module(library(ferrogol)).
:- use_module(support/hostile, [nested/4]).

round_trip(Term, Shared, Fresh) :- ferrogol:'$round_trip'(Term, Shared, Fresh).

unchanged(Term) :-
    round_trip(Term, Shared, Fresh),
    Shared == Term,
    Fresh =@= Term,
    term_variables(Term, Old), term_variables(Fresh, New), term_variables(Old-New, All),
    append(Old, New, Apart), All == Apart.

constant(X) :- member(X, [a, [], '[]', {}, '', 'ünï 文', 'a\0\b', "", "text 文", 0, -1, 1.0, -0.0, f()]).
constant(X) :- member(E, [2**63 - 1, -(2**63), 2**63, -(7**200), 1r3, -(2**80) rdiv 3, inf, nan, 1.0e-320]), X is E.
constant(X) :- current_output(X).
constant(point{x: 1, y: "two"}).
constant(_{key: _}).

random_term(Depth, Variables, Term) :-
    random_between(0, 4, Arity),
    (   ( Depth =:= 0 ; Arity =:= 4 )
    ->  findall(C, constant(C), Constants),
        ( maybe -> random_member(Term, Variables) ; random_member(Term, Constants) )
    ;   random_member(Name, [f, '[|]', ',', 'ü', [], dict]),
        length(Arguments, Arity),
        Below is Depth - 1,
        maplist(random_term(Below, Variables), Arguments),
        compound_name_arguments(Term, Name, Arguments)
    ).

left(X, f(X, a)).

:- begin_tests(conversion).

test(constants, forall(constant(X))) :- unchanged(p(X)).
test(random_terms) :-
    set_random(seed(1)),
    forall(between(1, 2000, _), (random_term(5, [_, _, _], Term), unchanged(Term))).
test(many_variables) :- length(List, 100000), unchanged(List).
test(a_million_deep) :- nested(1000000, left, _, Term), unchanged(Term).
test(wide) :- functor(Term, f, 5000), unchanged(Term).
test(attributes_stay_asleep) :- freeze(X, throw(woken)), round_trip(p(X), Shared, _), Shared == p(X), frozen(X, Goal), Goal \== true.
test(attributes_stay_asleep_in_a_large_term) :-
    numlist(1, 2_100_000, List),
    freeze(X, throw(woken)),
    theta_subsumes(p(X, _), p(a, List)).
test(attributed_variables_keep_their_identity, Fresh =@= Plain) :-
    length(Variables, 50),
    maplist([V]>>freeze(V, fail), Variables),
    set_random(seed(1)),
    random_permutation([_|Variables], Shuffled),
    round_trip(Shuffled-Variables, Shared, Fresh),
    Shared == Shuffled-Variables,
    copy_term_nat(Shared, Plain).
test(a_bound_output_is_compared_as_unification_does, forall(( constant(X), constant(Y), ground(X-Y) ; X = 0.0, Y = -0.0 ))) :-
    ( round_trip(X, _, Y) -> X = Y ; X \= Y ).
test(long_numbers, forall(member(E, [10**1000, 10**1001, -(7**20000), -(3**5000) rdiv 10**3000, 1 rdiv 7**2000]))) :-
    X is E,
    unchanged(X).
test(cyclic, error(type_error(acyclic_term, _))) :- X = f(X), round_trip(X, _, _).
test(bound_output, fail) :- round_trip(f(a), f(b), _).
test(lists_go_to_the_list_predicate, L == [a, b]) :- ferrogol:flatten([a, [b]], L).

:- end_tests(conversion).
