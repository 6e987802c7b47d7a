:- module(ferrogol_search,
          [ best_clause/5,              % +Task, +Example, +Live, +Best0, -Best
            search_seed/6               % +Task, +Live, +Seed, +Best0, -Best, -Ending
          ]).

/** <module> Branch-and-bound search for the best clause that generalises one example

The space is the engine's lattice, or the refinements that the user's own Prolog makes.
The best so far is `none` or `best(Score, Clause)`. This module is internal to Ferrogol.
*/

:- use_module(library(apply), [convlist/3, foldl/4]).
:- use_module(agenda, [add_nodes/3, has_dropped/1, new_agenda/4, take_nodes/3]).
:- use_module(hooks, [breaks_constraint/3, has_hooks/1, judge_node/4, keep_if_good/3, makes_own_clauses/1,
                      with_seed/3]).
:- autoload(refine, [expand_refinements/5, open_refinements/5, refinements_spent/2]).
:- use_module(lattice, [close_lattice/2, expand_lattice/5, lattice_clause/3, lattice_top/1, open_lattice/5, seed/3]).
:- use_module('../problem/settings', [score_to_pass/2]).

% With hooks, only Prolog can raise the bar, so it should get the chance often.
batch_with_hooks(8).

%!  best_clause(+Task, +Example, +Live, +Best0, -Best) is det.
%   Best is Best0, unless an acceptable clause above Example scores more on the sets Live.
best_clause(Task, Example, Live, Best0, Best) :-
    findall(Seed, seed(Task, Example, Seed), Seeds),
    foldl(search_seed(Task, Live), Seeds, Best0, Best).

search_seed(Task, Live, Seed, Best0, Best) :- search_seed(Task, Live, Seed, Best0, Best, _).

%!  search_seed(+Task, +Live, +Seed, +Best0, -Best, -Ending) is det.
%   Ending is `spent` if the nodes or the time ran out, `narrow` if `openlist` dropped some, or `complete`.
search_seed(Task, Live, Seed, Best0, Best, Ending) :-
    task{search: Strategy, openlist: Width} :< Task,
    with_seed(Task, Seed,
              (   Strategy == ibs
              ->  widen(1, Task, Live, Seed, Best0, Best, Ending)
              ;   search(Strategy, Width, Task, Live, Seed, Best0, Best, Ending)
              )).

% Iterative beam search doubles the width until nothing is dropped, or the nodes run out.
widen(Width, Task, Live, Seed, Best0, Best, Ending) :-
    search(bf, Width, Task, Live, Seed, Best0, Best1, Ending1),
    get_dict(openlist, Task, Widest),
    (   Ending1 == narrow, Width < Widest
    ->  Wider is min(2 * Width, Widest),
        widen(Wider, Task, Live, Seed, Best1, Best, Ending)
    ;   Best-Ending = Best1-Ending1
    ).

search(Strategy, Width, Task, Live, Seed, Best0, Best, Ending) :-
    ( has_hooks(Task) -> Judge = Task, batch_with_hooks(Batch) ; Judge = none, Batch = inf ),
    new_agenda(Strategy, Width, Batch, Empty),
    lattice_top(Top),
    add_nodes([Top], Empty, Agenda0),
    open_space(Task, Seed, Live, Space, Floor),
    call_cleanup(( first_bar(Task, Floor, Best0, Bar),
                   branch_and_bound(Space, Judge, Agenda0, Agenda, Bar-Best0, _-Found) ),
                 close_space(Space, Spent)),
    Best = Found,
    ( Spent == true -> Ending = spent ; has_dropped(Agenda) -> Ending = narrow ; Ending = complete ).

first_bar(_, _, best(Bar, _), Bar) :- !.
first_bar(Task, Floor, none, Bar) :-
    score_to_pass(Task, Least),
    ( Least > Floor -> Bar = Least ; Bar = Floor ).

branch_and_bound(Space, Judge, Agenda0, Agenda, Bar0-Best0, Result) :-
    (   take_nodes(Agenda0, Parents, Agenda1)
    ->  ( Judge \== none, get_dict(explore, Judge, true) -> Bound is -inf ; Bound = Bar0 ),
        expand(Space, Parents, Bound, Winners, Open),
        foldl(challenge(Space, Judge), Winners, Bar0-Best0, Leader),
        ( Judge == none -> Children = Open ; convlist(judged(Space, Judge), Open, Children) ),
        add_nodes(Children, Agenda1, Agenda2),
        branch_and_bound(Space, Judge, Agenda2, Agenda, Leader, Result)
    ;   Agenda = Agenda0,
        Result = Bar0-Best0
    ).

challenge(Space, Judge, Node, Bar-Best, Leader) :-
    (   node_clause(Space, Node, Clause),
        accepted(Judge, Clause, Node, Score),
        Score > Bar
    ->  Leader = Score-best(Score, Clause)
    ;   Leader = Bar-Best
    ).

accepted(none, _, Node, Score) :- !, arg(1, Node, Score).
accepted(Task, Clause, Node0, Score) :-
    judge_node(Task, Clause, Node0, Node),
    \+ breaks_constraint(Task, Clause, Node),
    keep_if_good(Task, Clause, Node),
    arg(1, Node, Score).

judged(Space, Task, Node0, Node) :-
    node_clause(Space, Node0, Clause),
    judge_node(Task, Clause, Node0, Node).

open_space(Task, Seed, Live, Space, Floor) :-
    (   makes_own_clauses(Task)
    ->  open_refinements(Task, Seed, Live, Space, Floor)
    ;   open_lattice(Task, Seed, Live, Space, Floor)
    ).

expand(refinements(Space), Nodes, Bar, Winners, Open) :- !, expand_refinements(Space, Nodes, Bar, Winners, Open).
expand(Lattice, Nodes, Bar, Winners, Open) :- expand_lattice(Lattice, Nodes, Bar, Winners, Open).

node_clause(refinements(_), node(_, _, _, _, made(Clause, _, _)), Clause) :- !.
node_clause(Lattice, Node, Clause) :- lattice_clause(Lattice, Node, Clause).

close_space(refinements(Space), Spent) :- !, refinements_spent(Space, Spent).
close_space(Lattice, Spent) :- close_lattice(Lattice, Spent).
