/* Mode declarations, in the form that the engine reads. */
:- use_module(library(ferrogol/problem/modes)).

:- begin_tests(modes).

test(determinations_choose_the_body_modes,
     [forall(member(Determinations-Wanted, [[]-[0, 1], [determination(p/1, r/1)]-[1]])), Numbers == Wanted]) :-
    compile_modes([modeh(1, p(+t)), modeb(1, q(+t)), modeb(1, r(+t))], Determinations, [], [_-Numbers], _).

:- end_tests(modes).
