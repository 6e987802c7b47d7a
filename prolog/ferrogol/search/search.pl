:- module(ferrogol_search,
          [ best_clause/5,              % +Task, +Live, +Example, +Best0, -Best
            search_seed/6,              % +Task, +Live, +Seed, +Best0, -Best, -Ending
            announce/2                  % +Task, +Event
          ]).

/** <module> Branch-and-bound search for the best clause that generalises one example

space.pl makes the clauses, agenda.pl chooses which to refine next, and hooks.pl lets the user refuse a clause
or score it. The best clause so far is `best(Score, Clause)`, or `none`.

A search reads these keys of the task, each of which is `true` or missing:

  - `announces`: it tells trace.pl what it finds;
  - `any_score`: a rule need not score more than its seed would as a fact;
  - `prefers_recursion`: of two clauses with one score and length, a recursive one wins. This needs `explore`.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [same_length/2]).
:- use_module('../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../problem/settings', [put_settings/3, score_to_pass/2, task_setting/3, task_settings/2]).
:- use_module('../prove/program', [reaches_target/2]).
:- use_module(agenda, [add_nodes/3, has_dropped/1, new_agenda/4, take_nodes/3]).
:- use_module(hooks, [apply_hooks/4, breaks_constraint/3, keep_if_good/3, prolog_makes_clauses/1, search_hooks/2,
                      with_seed/4]).
:- use_module(lattice, [seed/3, seed_bottom/3]).
:- use_module(space, [close_space/2, expand_nodes/5, node_clauses/3, open_space/5, top_node/1]).
:- autoload(trace, [trace_event/2]).

% A hook may refuse a clause, so only this file can raise the best score. It takes few nodes at a time, so that a
% higher score soon prunes the search.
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
    task_setting(Task, search, Strategy),
    with_seed(Task, Seed, seed_bottom(Task, Seed), strategy(Strategy, Task, Live-Seed, Best0, Best, Ending)).

strategy(ibs, Task, Start, Best0, Best, Ending) :-
    !,
    widen(1, Task, Start, Best0, Best, Ending).
strategy(Strategy, Task, Start, Best0, Best, Ending) :-
    memberchk(Strategy, [id, ils]),
    !,
    longest_clause(Task, Start, Longest),
    iterate(Strategy, 1, Longest, Task, Start, Best0, Best, Ending).
strategy(false, Task0, Start, Best0, Best, Ending) :-
    !,
    put_settings(_{clauselength: inf}, Task0, Task1),
    put_dict(any_score, Task1, true, Task),
    search(bf, inf, Task, Start, Best0, Best, Ending).
strategy(rls, Task, Start, Best0, Best, Ending) :-
    !,
    search(bf, inf, Task, Start, Best0, Best, Ending).
strategy(Order, Task, Start, Best0, Best, Ending) :-
    task_setting(Task, openlist, Width),
    search(Order, Width, Task, Start, Best0, Best, Ending).

% Iterative beam search doubles the width until nothing is dropped, or the nodes run out.
widen(Width, Task, Start, Best0, Best, Ending) :-
    search(bf, Width, Task, Start, Best0, Best1, Ending1),
    task_setting(Task, openlist, Widest),
    (   Ending1 == narrow, Width < Widest
    ->  Wider is min(2 * Width, Widest),
        widen(Wider, Task, Start, Best1, Best, Ending)
    ;   Best-Ending = Best1-Ending1
    ).

% Iterative deepening raises `clauselength` by one, until the nodes run out. Iterative language search raises
% `language`, until that has stopped improving on a clause.
iterate(Strategy, Bound, Longest, Task0, Start, Best0, Best, Ending) :-
    task_settings(Task0, _{openlist: Width, language: Language}),
    (   Strategy == id
    ->  put_settings(_{clauselength: Bound}, Task0, Task), Order = df
    ;   put_settings(_{language: Bound}, Task0, Task), Order = bf
    ),
    search(Order, Width, Task, Start, Best0, Best1, Ending1),
    (   Bound < Longest,
        ( Strategy == id -> Ending1 \== spent ; Bound < Language, ( Best1 == none ; Best1 \== Best0 ) )
    ->  Next is Bound + 1,
        iterate(Strategy, Next, Longest, Task0, Start, Best1, Best, Ending)
    ;   Best-Ending = Best1-Ending1
    ).

longest_clause(Task, _-Seed, Longest) :-
    task_settings(Task, _{clauselength: Limit, refine: Refine}),
    (   Refine == false
    ->  seed_bottom(Task, Seed, Bottom),
        clause_parts(Bottom, Head, Goals),
        length([Head|Goals], Length),
        Longest is min(Limit, Length)
    ;   Longest = Limit
    ).

% Most open nodes are never expanded, so the hooks see a node when it is `taken` from the agenda. With a beam or cost/3,
% their answer decides its place on the agenda, so they see it when it is `added`.
search(Order, Width, Task, Live-Seed, Best0, Best, Ending) :-
    search_hooks(Task, Hooks),
    ( Hooks == none, \+ prolog_makes_clauses(Task) -> Batch = inf ; batch_with_hooks(Batch) ),
    ( Width == inf, \+ task_setting(Task, evalfn, user) -> When = taken ; When = added ),
    new_agenda(Order, Width, Batch, Empty),
    top_node(Top),
    add_nodes([Top], Empty, Agenda0),
    ( Order == bf, Width == inf, Batch == inf -> put_dict(all_levels, Task, true, SpaceTask) ; SpaceTask = Task ),
    open_space(SpaceTask, Seed, Live, Space, SeedScore),
    call_cleanup(( score_to_beat(Best0, Task, SeedScore, Score),
                   branch_and_bound(search(Task, Space, Hooks, When), Agenda0, Agenda, Score-Best0, _-Found) ),
                 close_space(Space, Spent)),
    Best = Found,
    ( Spent == true -> Ending = spent ; has_dropped(Agenda) -> Ending = narrow ; Ending = complete ).

score_to_beat(best(Score, _), _, _, Score).
score_to_beat(none, Task, SeedScore, Score) :-
    score_to_pass(Task, Least),
    ( ( Least > SeedScore ; get_dict(any_score, Task, true) ) -> Score = Least ; Score = SeedScore ).

branch_and_bound(Search, Agenda0, Agenda, Score0-Best0, Result) :-
    Search = search(_, Space, Hooks, _),
    ( Hooks \== none, get_dict(explore, Hooks, true) -> Bound is -inf ; Bound = Score0 ),
    (   take_nodes(Agenda0, Taken, Agenda1),
        after_hooks(taken, Search, Taken, Parents),
        expand_nodes(Space, Parents, Bound, Acceptable, Open)
    ->  after_hooks(candidate, Search, Acceptable, Candidates),
        foldl(update_best(Search), Candidates, Score0-Best0, Score-Best),
        after_hooks(added, Search, Open, Children),
        add_nodes(Children, Agenda1, Agenda2),
        branch_and_bound(Search, Agenda2, Agenda, Score-Best, Result)
    ;   Agenda = Agenda0,
        Result = Score0-Best0
    ).

after_hooks(Stage, search(_, Space, Hooks, When), Nodes0, Nodes) :-
    (   Hooks \== none, memberchk(Stage, [candidate, When]), Nodes0 \== [], \+ ( top_node(Top), Nodes0 == [Top] )
    ->  node_clauses(Space, Nodes0, Clauses),
        apply_hooks(Hooks, Nodes0, Clauses, Nodes)
    ;   Nodes = Nodes0
    ).

update_best(search(Task, Space, Hooks, _), Node, Score0-Best0, Result) :-
    arg(1, Node, Score),
    (   ( Score >= Score0 -> true ; Hooks \== none, get_dict(good, Hooks, true) ),
        node_clauses(Space, [Node], [Shared]),
        copy_term(Shared, Written),
        % refine/2 may have written `true` in the body.
        clause_parts(Written, Head, Goals),
        parts_clause(Head, Goals, Clause),
        \+ breaks_constraint(Hooks, Written, Node),
        keep_if_good(Hooks, Clause, Node),
        ( Score > Score0 -> true ; Score =:= Score0, wins_tie(Task, Goals, Best0) )
    ->  announce(Task, found(Clause, Node)),
        Result = Score-best(Score, Clause)
    ;   Result = Score0-Best0
    ).

wins_tie(Task, Goals, best(_, Other)) :-
    get_dict(prefers_recursion, Task, true),
    clause_parts(Other, _, OtherGoals),
    same_length(Goals, OtherGoals),
    reaches_target(Task, Goals),
    \+ reaches_target(Task, OtherGoals).

%!  announce(+Task, +Event) is det.
%   Adds Event to the trace, if the task has one.
announce(Task, Event) :- ( get_dict(announces, Task, true) -> trace_event(Task, Event) ; true ).
