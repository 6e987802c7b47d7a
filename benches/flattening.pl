% Flattening and unflattening a clause of up to a million nodes: a list of distinct integers.

:- use_module(library(ferrogol)).
:- use_module(measure).

:- initialization(main, main).

main :-
    forall(( member(Style, [equality, shared, separate, linked]), member(Nodes, [10 000, 100 000, 1 000 000]) ),
           measure(Style, Nodes)).

measure(Style, Nodes) :-
    Length is Nodes // 2,
    numlist(1, Length, List),
    garbage_collect,
    seconds(flatten_clause(p(List), Flat, [style(Style), definitions(Definitions)]), There),
    seconds(unflatten(Flat, Definitions, Clause), Back),
    assertion(Clause == p(List)),
    maplist([Seconds, Micro]>>(Micro is 1e6 * Seconds / Nodes), [There, Back], [PerThere, PerBack]),
    format("~w, ~D nodes: flatten ~3f s (~2f us a node), unflatten ~3f s (~2f us a node)~n",
           [Style, Nodes, There, PerThere, Back, PerBack]).
