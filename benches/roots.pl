/* Times nth_root/3 on long and on deep clauses. Each time is for all the roots.

       swipl -p library=prolog benches/roots.pl
*/
:- use_module(library(ferrogol)).
:- use_module(measure).
:- initialization(main, main).

main :-
    forall(case(Name, Clause, Degree),
           ( aggregate_all(count, nth_root(Clause, Degree, _), Count),
             best_seconds(5, forall(nth_root(Clause, Degree, _), true), Seconds),
             Milliseconds is 1000 * Seconds,
             format("~w~t~62|~t~d root(s)~12+~t~1f ms~12+~n", [Name, Count, Milliseconds]) )).

case(Name, Square, 2) :-
    set_random(seed(1)),
    member(Shape, [chain, shuffled_chain, star, random_graph]),
    length(Body, 49),
    body(Shape, Body, From, To),
    comma_list(Goals, [marked(From), p(To)|Body]),
    nth_power((p(From) :- Goals), 2, (Head :- Conjunction)),
    comma_list(Conjunction, Literals),
    ( Shape == chain -> Ordered = Literals ; random_permutation(Literals, Ordered) ),
    comma_list(Reordered, Ordered),
    Square = (Head :- Reordered),
    length([Head|Ordered], Length),
    format(atom(Name), "square root, ~d literals, ~w", [Length, Shape]).
case('square root, 102 literals, all of one predicate', (p(From) :- Goals), 2) :-
    length(Body, 100),
    body(chain, Body, From, To),
    comma_list(Goals, [p(To)|Body]).
case('64th root of p(f^64(X)) :- p(X)', Power, 64) :- nth_power((p(f(X)) :- p(X)), 64, Power).
case('roots of every degree of the same', Power, _) :- nth_power((p(f(X)) :- p(X)), 64, Power).

body(Shape, Body, From, To) :- memberchk(Shape, [chain, shuffled_chain]), foldl(link, Body, From, To).
body(star, Body, From, _) :- maplist(ray(From), Body).
body(random_graph, Body, From, To) :- length(Nodes, 20), maplist(random_edge([From, To|Nodes]), Body).

link(edge(X, Y), X, Y).
ray(X, edge(X, _)).

random_edge(Nodes, Edge) :-
    maplist(random_member, [Name, X, Y], [[red, green, blue], Nodes, Nodes]),
    Edge =.. [Name, X, Y].
