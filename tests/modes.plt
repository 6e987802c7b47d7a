/* Mode declarations, in the form that the engine reads. */
:- use_module(library(ferrogol/problem/modes)).

:- begin_tests(modes).

test(determinations_choose_the_body_modes,
     [forall(member(Determinations-Wanted, [[]-[0, 1], [determination(p/1, r/1)]-[1]])), Numbers == Wanted]) :-
    compile_modes([modeh(1, p(+t)), modeb(1, q(+t)), modeb(1, r(+t))], Determinations, [], [_-Numbers], _).

% Two types give 4 modes for two wildcards. For seven they would give 128, so all seven get the same type.
test(a_wildcard_becomes_each_type, [forall(member(Arity-Expected, [2-4, 7-2])), Count == Expected]) :-
    findall(+any, between(1, Arity, _), Places),
    Atom =.. [q|Places],
    compile_modes([modeh(1, p(+a, +b)), modeb(1, Atom)], [], [wildcard(any)], _, Bodies),
    length(Bodies, Count).

:- end_tests(modes).
