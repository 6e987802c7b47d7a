:- module(ferrogol_search,
          [ best_clause/5               % +Task, +Example, +Live, +Best0, -Best
          ]).

/** <module> Branch-and-bound search for the best clause that generalises one example

The best so far is `none` or `best(Score, Clause)`. This module is internal to Ferrogol.
*/

:- use_module(library(apply), [convlist/3, foldl/4]).
:- use_module(agenda, [add_nodes/3, has_dropped/1, new_agenda/4, take_nodes/3]).
:- use_module(hooks, [breaks_constraint/3, has_hooks/1, judge_node/4]).
:- use_module(lattice, [close_lattice/2, expand_lattice/5, lattice_clause/3, lattice_top/1, open_lattice/5, seed/3]).

% With hooks, only Prolog can raise the bar, so it should get the chance often.
batch_with_hooks(8).

%!  best_clause(+Task, +Example, +Live, +Best0, -Best) is det.
%   Best is Best0, unless an acceptable clause above Example scores more on the sets Live.
best_clause(Task, Example, Live, Best0, Best) :-
    findall(Seed, seed(Task, Example, Seed), Seeds),
    foldl(search_seed(Task, Live), Seeds, Best0, Best).

search_seed(Task, Live, Seed, Best0, Best) :-
    task{search: Strategy, openlist: Width} :< Task,
    (   Strategy == ibs
    ->  widen(1, Task, Live, Seed, Best0, Best)
    ;   search(Strategy, Width, Task, Live, Seed, Best0, Best, _)
    ).

% Iterative beam search doubles the width until nothing is dropped, or the nodes run out.
widen(Width, Task, Live, Seed, Best0, Best) :-
    search(bf, Width, Task, Live, Seed, Best0, Best1, Ending),
    get_dict(openlist, Task, Widest),
    (   Ending == narrow, Width < Widest
    ->  Wider is min(2 * Width, Widest),
        widen(Wider, Task, Live, Seed, Best1, Best)
    ;   Best = Best1
    ).

search(Strategy, Width, Task, Live, Seed, Best0, Best, Ending) :-
    ( has_hooks(Task) -> Judge = Task, batch_with_hooks(Batch) ; Judge = none, Batch = inf ),
    new_agenda(Strategy, Width, Batch, Empty),
    lattice_top(Top),
    add_nodes([Top], Empty, Agenda0),
    open_lattice(Task, Seed, Live, Lattice, Floor),
    call_cleanup(( first_bar(Task, Floor, Best0, Bar),
                   branch_and_bound(Lattice, Judge, Agenda0, Agenda, Bar-Best0, _-Best) ),
                 close_lattice(Lattice, Spent)),
    ( Spent == true -> Ending = spent ; has_dropped(Agenda) -> Ending = narrow ; Ending = complete ).

first_bar(_, _, best(Bar, _), Bar) :- !.
first_bar(Task, Floor, none, Bar) :-
    get_dict(minscore, Task, Least),
    ( Least > Floor -> Bar is nexttoward(float(Least), -inf) ; Bar = Floor ).

branch_and_bound(Lattice, Judge, Agenda0, Agenda, Bar0-Best0, Result) :-
    (   take_nodes(Agenda0, Parents, Agenda1)
    ->  expand_lattice(Lattice, Parents, Bar0, Winners, Open),
        foldl(challenge(Lattice, Judge), Winners, Bar0-Best0, Leader),
        ( Judge == none -> Children = Open ; convlist(judged(Lattice, Judge), Open, Children) ),
        add_nodes(Children, Agenda1, Agenda2),
        branch_and_bound(Lattice, Judge, Agenda2, Agenda, Leader, Result)
    ;   Agenda = Agenda0,
        Result = Bar0-Best0
    ).

challenge(Lattice, Judge, Node0, Bar-Best, Leader) :-
    (   lattice_clause(Lattice, Node0, Clause),
        ( Judge == none -> Node = Node0 ; judge_node(Judge, Clause, Node0, Node) ),
        arg(1, Node, Score),
        Score > Bar,
        \+ ( Judge \== none, breaks_constraint(Judge, Clause, Node) )
    ->  Leader = Score-best(Score, Clause)
    ;   Leader = Bar-Best
    ).

judged(Lattice, Task, Node0, Node) :-
    lattice_clause(Lattice, Node0, Clause),
    judge_node(Task, Clause, Node0, Node).
