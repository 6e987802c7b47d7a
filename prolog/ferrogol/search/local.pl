:- module(ferrogol_local, []).

/** <module> Randomised local search above a bottom clause

This is the setting `search` at `rls`. Each of `tries` restarts draws a clause at random, and then makes up to
`moves` moves. A move adds a literal of the bottom clause, or removes one. The setting `rls_type` chooses it:

  - `gsat`: move to the best neighbour;
  - `wsat`: the same, but with the probability `walk`, to any neighbour that could lead to a better clause;
  - `anneal`: draw one neighbour. Move to it if it is no worse, or else with the probability
    exp(Difference / `temperature`);
  - `rrr`: move to the best clause that this try has seen and not yet visited. The whole search ends at the
    first acceptable clause.

The interface is that of space.pl. All the moves are made when the top node is expanded, and the candidates
are the acceptable clauses among those tested. The limit `nodes` holds for each try.

The nodes are those of evaluator.pl, and their clauses are the lists of steps of subsets.pl. A move is `add(Number)`,
which adds the literal with that number, or `keep(Steps)`, which keeps only those steps.
*/

:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/distribution', [weighted_choice/3]).
:- use_module('../base/sets', [shuffled/3]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module(chance, [random_choice/4, random_fraction/3, random_seed/3]).
:- use_module(evaluator, [could_beat/3, evaluate/5, free_evaluator/2, is_acceptable/2, is_spent/1, made_clause/2,
                          new_evaluator/5, renew_nodes/1]).
:- use_module(hooks, [apply_hooks/4, breaks_constraint/3, search_hooks/2]).
:- use_module(subsets, [add_step/6, open_bottom/3, possible_literals/4, shorter_steps/3, steps_clause/3]).

:- public open_space/5, expand_nodes/5, node_clauses/3, close_space/2.

open_space(Task, Seed, Live, local{evaluator: Evaluator, bottom: Bottom, hooks: Hooks, task: Task, seed: Seed}, SeedScore) :-
    new_evaluator(Task, Seed, Live, Evaluator, SeedScore),
    open_bottom(Evaluator, Seed, Bottom),
    search_hooks(Task, Hooks).

node_clauses(_, Nodes, Clauses) :- maplist(made_clause, Nodes, Clauses).

close_space(Space, Spent) :-
    get_dict(evaluator, Space, Evaluator),
    free_evaluator(Evaluator, Spent).

% The search keeps the first of several clauses with the same score, so the candidates are given shortest first.
expand_nodes(Space0, [_], BestScore, Candidates, []) :-
    put_dict(best_score, Space0, BestScore, Space),
    tries(1, Space, Tested),
    get_dict(evaluator, Space, Evaluator),
    include(is_acceptable(Evaluator), Tested, Acceptable),
    sort(2, @=<, Acceptable, Candidates).

tries(Try, Space0, Tested) :-
    local{task: Task, evaluator: Evaluator} :< Space0,
    task_settings(Task, _{tries: Tries, moves: Moves}),
    (   Try =< Tries,
        renew_nodes(Evaluator),
        \+ is_spent(Evaluator)
    ->  put_dict(try, Space0, Try, Space),
        findall(Node, once(random_start(Space, Node)), Starts),
        foldl(moves(Moves, Space, [], []), Starts, Starts, New),
        append(New, More, Tested),
        ( ends_search(Space, New) -> More = [] ; Next is Try + 1, tries(Next, Space0, More) )
    ;   Tested = []
    ).

% With `rrr`, one of Nodes is an acceptable clause that beats the best so far.
ends_search(Space, Nodes) :-
    local{task: Task, evaluator: Evaluator, hooks: Hooks, best_score: BestScore} :< Space,
    task_setting(Task, rls_type, rrr),
    member(Node, Nodes),
    arg(1, Node, Score),
    Score > BestScore,
    is_acceptable(Evaluator, Node),
    made_clause(Node, Clause),
    \+ breaks_constraint(Hooks, Clause, Node),
    !.

% moves(+Left, +Space, +Visited, +Others, +Node, +Tested0, -Tested) makes up to Left moves from Node. Visited has the sets
% of literals that this try has moved to. Others are the nodes that it has tested and not moved to, which only `rrr` uses.
moves(Left, Space, Visited0, Others0, Node, Tested0, Tested) :-
    literal_set(Node, Set),
    Visited = [Set|Visited0],
    local{task: Task, evaluator: Evaluator} :< Space,
    (   Left > 0,
        \+ is_spent(Evaluator),
        \+ ends_search(Space, Tested0)
    ->  task_setting(Task, rls_type, Type),
        neighbours(Type, Space, Left, Visited, Node, Neighbours),
        append(Tested0, Neighbours, Tested1),
        (   choose(Type, Space, Left, Node, Neighbours, Visited-Others0, Next, Others)
        ->  Fewer is Left - 1,
            moves(Fewer, Space, Visited, Others, Next, Tested1, Tested)
        ;   Tested = Tested1
        )
    ;   Tested = Tested0
    ).

literal_set(node(_, _, _, _, made(_, Steps, _)), Set) :- msort(Steps, Set).

is_visited(Visited, Node) :- literal_set(Node, Set), memberchk(Set, Visited).

neighbours(Type, Space, Left, Visited, Node, Neighbours) :-
    findall(Move, possible_move(Space, Node, Move), Moves),
    (   Type == anneal
    ->  findall(Neighbour, ( draw(Space, move(Left), Moves, Move), neighbour(Space, Node, Move, Neighbour) ), Neighbours)
    ;   findall(Neighbour,
                ( member(Move, Moves), neighbour(Space, Node, Move, Neighbour), \+ is_visited(Visited, Neighbour) ),
                Neighbours)
    ).

possible_move(Space, node(_, Length, _, _, made(_, Steps, _)), Move) :-
    local{task: Task, bottom: Bottom} :< Space,
    (   shorter_steps(Bottom, Steps, Shorter),
        Move = keep(Shorter)
    ;   task_setting(Task, clauselength, Longest),
        Length < Longest,
        possible_literals(Bottom, any, Steps, Numbers),
        member(Number, Numbers),
        Move = add(Number)
    ).

% The clause that a move gives, scored, unless a hook prunes it.
neighbour(Space, Node, Move, Neighbour) :-
    local{evaluator: Evaluator, bottom: Bottom, hooks: Hooks} :< Space,
    \+ is_spent(Evaluator),
    (   Move = add(Number)
    ->  add_step(Evaluator, Bottom, Node, Number, Steps, Clause),
        Node = node(_, _, _, _, made(_, _, Within))
    ;   Move = keep(Steps),
        steps_clause(Bottom, Steps, Clause),
        get_dict(live, Evaluator, Within)
    ),
    evaluate(Evaluator, Clause, Within, Steps, Scored),
    apply_hooks(Hooks, [Scored], [Clause], [Neighbour]).

% choose(+Type, +Space, +Left, +Node, +Neighbours, +Visited-Others0, -Next, -Others) fails if there is nowhere to move.
choose(gsat, _, _, _, Neighbours, _, Next, []) :- sort(1, @>=, Neighbours, [Next|_]).
choose(wsat, Space, Left, Node, Neighbours, _, Next, []) :-
    local{task: Task, evaluator: Evaluator, best_score: BestScore} :< Space,
    task_setting(Task, walk, Walk),
    (   happens(Space, walk(Left), Walk),
        include(is_promising(Evaluator, BestScore), Neighbours, Promising),
        draw(Space, move(Left), Promising, Next)
    ->  true
    ;   choose(gsat, Space, Left, Node, Neighbours, _, Next, _)
    ).
choose(anneal, Space, Left, Node, Neighbours, _, Next, []) :-
    get_dict(task, Space, Task),
    task_setting(Task, temperature, Temperature),
    arg(1, Node, Old),
    (   sort(1, @>=, Neighbours, [Next|_]),
        arg(1, Next, New),
        (   New >= Old
        ;   Temperature > 0, New > -inf, Old < inf,
            happens(Space, worse(Left), exp(max(-700, (New - Old) / Temperature)))
        )
    ->  true
    ;   Next = Node
    ).
choose(rrr, _, _, _, Neighbours, Visited-Others0, Next, Others) :-
    append(Others0, Neighbours, All),
    exclude(is_visited(Visited), All, Unvisited),
    sort(1, @>=, Unvisited, [Next|Others]).

is_promising(Evaluator, BestScore, Node) :-
    ( arg(1, Node, Score), Score > BestScore -> true ; could_beat(Evaluator, Node, BestScore) ).

% From the head alone, add random literals until the clause has the length that was drawn, or none can follow.
random_start(Space, Node) :-
    random_length(Space, Length),
    findall(Head, neighbour(Space, none, keep([]), Head), [Top]),
    grow(Space, Length, Top, Node).

grow(Space, Wanted, Node0, Node) :-
    local{task: Task, seed: Seed, try: Try} :< Space,
    arg(2, Node0, Length),
    (   Length < Wanted,
        findall(add(Number), possible_move(Space, Node0, add(Number)), Moves),
        random_seed(Task, Seed-Try-start(Length), Random),
        shuffled(Random, Moves, Shuffled),
        findall(Longer, once(( member(Move, Shuffled), neighbour(Space, Node0, Move, Longer) )), [Node1])
    ->  grow(Space, Wanted, Node1, Node)
    ;   Node = Node0
    ).

random_length(Space, Length) :-
    local{task: Task, seed: Seed, try: Try} :< Space,
    task_settings(Task, _{clauselength: Longest, clauselength_distribution: Distribution}),
    random_fraction(Task, Seed-Try-length, Fraction),
    ( Distribution == [] -> Length is 1 + floor(Fraction * Longest) ; weighted_choice(Distribution, Fraction, Length) ).

draw(Space, Key, Items, Item) :-
    local{task: Task, seed: Seed, try: Try} :< Space,
    random_choice(Task, Seed-Try-Key, Items, Item).

happens(Space, Key, Probability) :-
    local{task: Task, seed: Seed, try: Try} :< Space,
    random_fraction(Task, Seed-Try-Key, Fraction),
    Fraction < Probability.
