:- module(ferrogol_search,
          [ best_clause/5,              % +Task, +Live, +Example, +Best0, -Best
            search_seed/6               % +Task, +Live, +Seed, +Best0, -Best, -Ending
          ]).

/** <module> Branch-and-bound search for the best clause that generalises one example

space.pl makes the clauses, agenda.pl chooses which to refine next, and hooks.pl lets the user refuse a clause
or score it. The best clause so far is `best(Score, Clause)`, or `none`.
*/

:- use_module(library(apply), [convlist/3, foldl/4]).
:- use_module('../problem/settings', [score_to_pass/2]).
:- use_module('../prove/task', [task_setting/3, task_settings/2]).
:- use_module(agenda, [add_nodes/3, has_dropped/1, new_agenda/4, take_nodes/3]).
:- use_module(hooks, [apply_hooks/4, breaks_constraint/3, has_hooks/1, keep_if_good/3, with_seed/4]).
:- use_module(lattice, [seed/3, seed_bottom/3]).
:- use_module(space, [close_space/2, expand_nodes/5, node_clause/3, open_space/5, top_node/1]).

% A hook may refuse a clause, so the space cannot raise the best score itself. Small batches let us do it often.
batch_with_hooks(8).

%!  best_clause(+Task, +Live, +Example, +Best0, -Best) is det.
%   Best is Best0, unless an acceptable clause that generalises Example scores more on the sets Live.
best_clause(Task, Live, Example, Best0, Best) :-
    findall(Seed, seed(Task, Example, Seed), Seeds),
    foldl(search_seed(Task, Live), Seeds, Best0, Best).

search_seed(Task, Live, Seed, Best0, Best) :- search_seed(Task, Live, Seed, Best0, Best, _).

%!  search_seed(+Task, +Live, +Seed, +Best0, -Best, -Ending) is det.
%   Ending is `spent` if the nodes or the time ran out, `narrow` if `openlist` dropped some, or `complete`.
search_seed(Task, Live, Seed, Best0, Best, Ending) :-
    task_settings(Task, _{search: Strategy, openlist: Width}),
    with_seed(Task, Seed, seed_bottom(Task, Seed),
              (   Strategy == ibs
              ->  widen(1, Task, Live, Seed, Best0, Best, Ending)
              ;   search(Strategy, Width, Task, Live, Seed, Best0, Best, Ending)
              )).

% Iterative beam search doubles the width until nothing is dropped, or the nodes run out.
widen(Width, Task, Live, Seed, Best0, Best, Ending) :-
    search(bf, Width, Task, Live, Seed, Best0, Best1, Ending1),
    task_setting(Task, openlist, Widest),
    (   Ending1 == narrow, Width < Widest
    ->  Wider is min(2 * Width, Widest),
        widen(Wider, Task, Live, Seed, Best1, Best, Ending)
    ;   Best-Ending = Best1-Ending1
    ).

% Hooks is the task if it has any, and otherwise `none`.
search(Strategy, Width, Task, Live, Seed, Best0, Best, Ending) :-
    ( has_hooks(Task) -> Hooks = Task, batch_with_hooks(Batch) ; Hooks = none, Batch = inf ),
    new_agenda(Strategy, Width, Batch, Empty),
    top_node(Top),
    add_nodes([Top], Empty, Agenda0),
    open_space(Task, Seed, Live, Space, SeedScore),
    call_cleanup(( score_to_beat(Best0, Task, SeedScore, Score),
                   branch_and_bound(Space, Hooks, Agenda0, Agenda, Score-Best0, _-Found) ),
                 close_space(Space, Spent)),
    Best = Found,
    ( Spent == true -> Ending = spent ; has_dropped(Agenda) -> Ending = narrow ; Ending = complete ).

score_to_beat(best(Score, _), _, _, Score).
score_to_beat(none, Task, SeedScore, Score) :-
    score_to_pass(Task, Least),
    ( Least > SeedScore -> Score = Least ; Score = SeedScore ).

branch_and_bound(Space, Hooks, Agenda0, Agenda, Score0-Best0, Result) :-
    (   take_nodes(Agenda0, Parents, Agenda1)
    ->  ( Hooks \== none, task_setting(Hooks, explore, true) -> Bound is -inf ; Bound = Score0 ),
        expand_nodes(Space, Parents, Bound, Candidates, Open),
        foldl(update_best(Space, Hooks), Candidates, Score0-Best0, Score-Best),
        ( Hooks == none -> Children = Open ; convlist(unless_pruned(Space, Hooks), Open, Children) ),
        add_nodes(Children, Agenda1, Agenda2),
        branch_and_bound(Space, Hooks, Agenda2, Agenda, Score-Best, Result)
    ;   Agenda = Agenda0,
        Result = Score0-Best0
    ).

update_best(Space, Hooks, Node, Score0-Best0, Result) :-
    (   node_clause(Space, Node, Clause),
        accepted(Hooks, Clause, Node, Score),
        Score > Score0
    ->  Result = Score-best(Score, Clause)
    ;   Result = Score0-Best0
    ).

accepted(none, _, Node, Score) :- !, arg(1, Node, Score).
accepted(Task, Clause, Node0, Score) :-
    apply_hooks(Task, Clause, Node0, Node),
    \+ breaks_constraint(Task, Clause, Node),
    keep_if_good(Task, Clause, Node),
    arg(1, Node, Score).

unless_pruned(Space, Task, Node0, Node) :-
    node_clause(Space, Node0, Clause),
    apply_hooks(Task, Clause, Node0, Node).
