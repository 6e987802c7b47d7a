:- module(ferrogol_recursive_programs,
          [ shortest_program/4          % +Task, +Learned, +Examples, -Theory
          ]).

/** <module> Searches several languages side by side, and keeps the cheapest program that Prolog runs rightly

Each language of languages.pl gets a search of inversion.pl. Beside them, the search of method(smallest) lists whole
programs. It finds what those cannot: long rules without recursion, and targets that call each other. The searches run
in rounds, so that a large language does not hold up a small one.

While this runs, the task has the keys `examples`, `learned` (the clauses for earlier targets) and `state`. The last is a
dict that is changed in place:

| Key | Value |
|---|---|
| `theory` | The best so far |
| `cost` | Its cost, or `none` while it keeps some positives as facts. Until then `symbols` has its size |
| `is_convincing`, `places` | Whether it is unlikely to fit the examples by chance, and the places of its head |
| `turns`, `last_turn` | How many turns the searches have had, and after how many they stop |
| `cut_short`, `reached` | What inversion_progress/4 has said |
*/

:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, union/3]).
:- use_module(library(terms), [same_functor/2]).
:- use_module('../../base/clauses', [clause_parts/3, parts_clause/3, theory_size/2]).
:- use_module('../../problem/bias', [declared_modes/3]).
:- use_module('../../prove/bounded', [trial_call/3]).
:- use_module('../../prove/derived', [with_examples/5]).
:- use_module('../../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../../prove/task', [improved/2, put_settings/3, task_setting/3, tell_progress/3]).
:- use_module('../../search/hooks', [has_hooks/1]).
:- use_module('../notes', [with_empty_notes/2]).
:- use_module(cost, [theory_symbols/2]).
:- use_module(examples, [have_one_predicate/1, with_variables/2]).
:- use_module(inversion, [calls_one_of/2, invented_names/3, inversion_progress/4, next_program/3, runs_rightly/3,
                          with_inversion/5]).
:- use_module(languages, [declared_language/3, inferred_bias/4, inferred_language/3, vocabulary/3]).
:- autoload('../smallest/constants', [filled_modes/4, ranked_modes/2]).
:- autoload('../smallest/search', [next_event/2, with_search/4]).
:- autoload('../smallest/signatures', [task_bias/3]).
:- autoload(shortfall, [note_shortfall/2]).

% The modes, if there are any, have this many turns to themselves. The listing of programs waits for so many more.
turns_before(inferred, 600).
turns_before(listing, 60).
% One event of the listing counts as this many turns, and the other searches then have twice as many.
listing_turns(100).

%!  shortest_program(+Task, +Learned, +Examples, -Theory) is det.
%
%   Theory is Learned and a program for Examples, which are as ground_examples/2 gives them. The program covers no
%   negative. If none is found that proves all the positives, those that it misses are added as facts.
shortest_program(_, Learned, []-_, Learned) :- !.
shortest_program(Task0, Learned, Positives-Negatives, Theory) :-
    task_setting(Task0, nodes, Nodes),
    duplicate_term(state{theory: [], cost: none, symbols: inf, is_convincing: false, places: none, turns: 0,
                         last_turn: Nodes, cut_short: [], reached: 0}, State),
    put_dict(_{throws: ignore, state: State, learned: Learned, examples: Positives-Negatives}, Task0, Task1),
    with_examples(Task1, Positives, Negatives, Task2, with_program(Task2, [], Task, search(Task))),
    get_dict(theory, State, Theory).

search(Task) :-
    Task.examples = Positives-_,
    keep_facts(Task, Positives),
    run([declared, inferred, listing], [], Task).

% run(+Stages, +Searches, +Task): each stage adds searches to those that are running.
run([], Searches, Task) :-
    rounds(Searches, Task, inf, Unfinished),
    (   Task.state.cost == none
    ->  maplist(consider_partial(Task), Unfinished),
        note_shortfall(Task, Unfinished)
    ;   true
    ).
run([Stage|Stages], Searches, Task0) :-
    ( Searches == [] -> Running = [] ; turns_before(Stage, Turns), rounds(Searches, Task0, Task0.state.turns + Turns, Running) ),
    (   ( is_over(Task0) ; Task0.state.is_convincing == true )
    ->  run([], Running, Task0)
    ;   start(Stage, Task0, Running, Stages)
    ).

start(declared, Task, Searches, Stages) :-
    findall(Language,
            ( has_one_target(Task, Positives), declared_modes(Task.problem, [_|_], [_|_]), \+ has_hooks(Task),
              declared_bias(Task, Bias), declared_language(Bias, Positives, Language) ),
            Languages),
    start_inversions(Languages, 6, Task, Searches, Stages).
start(inferred, Task0, Searches, Stages) :-
    vocabulary(Task0, Task0.examples, Vocabulary),
    % These bounds count the literals and variables of the modes, which are not those of an inferred language.
    put_settings(_{max_vars: auto, max_body: auto}, Task0.put(vocabulary, Vocabulary), Task),
    findall(Language, ( has_one_target(Task, Positives), inferred_language(Vocabulary, Positives, Language) ), Languages),
    start_inversions(Languages, 4, Task, Searches, Stages).
start(listing, Task, Searches, Stages) :-
    task_setting(Task, clauselength, Length),
    ( has_one_target(Task, _) -> Recurses = false, Body is max(1, Length - 1) ; Recurses = true, Body = 6 ),
    inferred_bias(Task, Task.vocabulary, Recurses, Bias),
    put_settings(_{max_vars: 8, max_body: Body, max_rules: 4, max_clauses: 4, noisy: false, cover_negatives: false,
                   allow_singletons: true, non_datalog: true, repeated_variables: true}, Task, Bounded),
    duplicate_term(due(0), Due),
    with_search(Bounded, Bias, Search, run(Stages, [listing(Search, Due)|Searches], Task)).

% What method(smallest) would note about its proof does not concern this method.
declared_bias(Task0, Bias) :-
    with_empty_notes(Task0, Task),
    ranked_modes(Task, Ranked),
    filled_modes(Ranked, 0, Filled, _),
    task_bias(Task, Filled, Bias).

has_one_target(Task, Positives) :- Task.examples = Positives-_, have_one_predicate(Positives).

% The first language is the likeliest, and gets Turns in each round. The others get one.
start_inversions([], _, Task, Searches, Stages) :- run(Stages, Searches, Task).
start_inversions([Language|Languages], Turns, Task, Searches, Stages) :-
    Language = language(Head-Places, _),
    Task.examples = Positives-AllNegatives,
    include(same_functor(Head), AllNegatives, Negatives),
    % A conjunction needs no setting, since its parts are only names for conditions on the target's own arguments.
    ( memberchk(-_, Places), task_setting(Task, invention, false) -> Names = [] ; invented_names(Task, Task.learned, Names) ),
    append(Searches, [inversion(Search, Places, Turns)], More),
    with_inversion(Task.put(invented, Names), Language, Positives-Negatives, Search,
                   start_inversions(Languages, 1, Task, More, Stages)).

% Runs rounds until the turn Until. Whenever the turns have doubled, the partial programs are looked at.
rounds(Searches, Task, Until, Unfinished) :-
    get_dict(turns, Task.state, Before),
    (   ( Searches == [] ; Before >= Until ; is_over(Task) )
    ->  Unfinished = Searches
    ;   partition(take_turns(Task), Searches, Running, Finished),
        ( Task.state.turns > 32, msb(Task.state.turns) > msb(Before + 1) -> Looked = Searches ; Looked = Finished ),
        maplist(consider_partial(Task), Looked),
        % The listing need not wait for searches that have finished.
        ( Running = [listing(_, Due)] -> nb_setarg(1, Due, 0) ; true ),
        rounds(Running, Task, Until, Unfinished)
    ).

is_over(Task) :- Task.state.turns >= Task.state.last_turn.

count_turns(Task, Count) :- Turns is Task.state.turns + Count, nb_set_dict(turns, Task.state, Turns).

% Fails if the search has finished.
take_turns(Task, inversion(Search, Places, Turns)) :-
    forall(( between(1, Turns, _), \+ is_over(Task) ),
           ( input_cost(Task, Places, Inputs),
             ( Task.state.cost == none -> Bound = 1_000_000 ; Bound is max(0, Task.state.cost - Inputs) ),
             next_program(Search, Bound, Event),
             ( Event == finished -> shorten_after(Task, Places), fail ; true ),
             ( Event = program(Clauses, Cost) -> ignore(consider(Task, Clauses, Places, Cost)) ; true ),
             count_turns(Task, 1) )).
take_turns(Task, listing(Search, Due)) :-
    (   arg(1, Due, Turn), Task.state.turns < Turn
    ->  true
    ;   next_event(Search, Event),
        Event \= finished(_),
        (   Event = better(Theory, Errors, _)
        ->  exclude(subsumes_term((:- _)), Theory, Clauses),
            ignore(consider_listed(Task, Clauses, Errors)),
            take_turns(Task, listing(Search, Due))
        ;   listing_turns(Turns),
            count_turns(Task, Turns),
            Next is Task.state.turns + 2 * Turns,
            nb_setarg(1, Due, Next)
        )
    ).

% Most of the turns that follow a program are meant for its own language. Once that has none cheaper, few are left.
shorten_after(Task, Places) :-
    get_dict(state, Task, State),
    (   State.is_convincing == true, State.places == Places
    ->  Last is min(State.last_turn, State.turns * 3 // 2),
        nb_set_dict(last_turn, State, Last)
    ;   true
    ).

consider_listed(Task, Clauses, 0) :-
    !,
    Task.examples = [Example|_]-_,
    findall(+any, ( compound(Example), arg(_, Example, _) ), Places),
    theory_size(Clauses, Size),
    consider(Task, Clauses, Places, Size).
consider_listed(Task, Clauses, _) :- consider_with_facts(Task, Clauses).

% A program must be told the inputs of each example, and explains only its outputs. So each input adds to its cost.
% Otherwise a loose relation would win against the function. The fewer negatives refute it, the more it pays.
input_cost(Task, Places, Cost) :-
    Task.examples = Positives-Negatives,
    maplist(length, [Positives, Negatives], [Pos, Neg]),
    findall(x, member(+_, Places), Inputs),
    length(Inputs, Count),
    ( memberchk(-_, Places) -> Looseness = 0 ; Looseness is 2 * max(0, Pos + 2 - Neg) ),
    Cost is Count * (Pos + 2) + Looseness.

% Fails if Clauses cost more than the best, or if Prolog does not get every example right with them.
consider(Task, Clauses, Places, OwnCost) :-
    get_dict(state, Task, State),
    input_cost(Task, Places, Inputs),
    % Of two programs with one cost, a recursive one is preferred.
    ( Clauses = [_, _|_], \+ calls_itself(Clauses) -> Cost is OwnCost + Inputs + 1 ; Cost is OwnCost + Inputs ),
    ( State.cost == none -> true ; Cost < State.cost ),
    maplist(with_patterns, Clauses, Solved),
    runs_rightly(Task, Solved, Program),
    choose(Task, Program),
    nb_set_dict(cost, State, Cost),
    nb_set_dict(places, State, Places),
    task_setting(Task, nodes, Nodes),
    (   is_convincing(Task, Program, Places, OwnCost)
    ->  nb_set_dict(is_convincing, State, true),
        Last is State.turns * 3 // 2 + OwnCost * OwnCost // 5
    ;   nb_set_dict(is_convincing, State, false),
        Last is State.turns * 4 + 300
    ),
    ( Nodes == inf -> Bounded = Last ; Bounded is min(Nodes, Last) ),
    nb_set_dict(last_turn, State, Bounded),
    theory_size(Program, Size),
    tell_progress(Task, "Best so far: ~D literals.", [Size]).

% After such a program, a cheaper one is sought only briefly. Several rules without recursion may be just the first
% levels of a recursion, and a dear program may fit a few examples by chance.
is_convincing(Task, Program, Places, Cost) :-
    Task.examples = Positives-Negatives,
    maplist(length, [Program, Positives, Negatives], [Clauses, Pos, Neg]),
    ( Clauses =:= 1 -> true ; calls_itself(Program), Cost =< 8 + Pos ),
    ( memberchk(-_, Places) -> true ; Neg >= Pos ).

calls_itself(Clauses) :- member(Clause, Clauses), calls_one_of(Clauses, Clause), !.

consider_partial(_, listing(_, _)).
consider_partial(Task, inversion(Search, _, _)) :-
    get_dict(state, Task, State),
    (   State.cost == none
    ->  inversion_progress(Search, Clauses, Cost, Lists),
        Reached is max(Cost, State.reached),
        union(State.cut_short, Lists, CutShort),
        nb_set_dict(reached, State, Reached),
        nb_set_dict(cut_short, State, CutShort),
        ignore(consider_with_facts(Task, Clauses))
    ;   true
    ).

% Until some program gets every example right, the shortest one that keeps the other positives as facts is the best.
consider_with_facts(Task, Clauses0) :-
    Task.state.cost == none,
    Clauses0 \== [],
    maplist(with_patterns, Clauses0, Clauses),
    Task.examples = Positives-_,
    with_clauses(Task, Clauses, foldl(add_if_missed(Task), Positives, Missed, [])),
    append(Missed, Clauses, Whole),
    theory_symbols(Whole, Symbols),
    Symbols < Task.state.symbols,
    runs_rightly(Task, Whole, Program),
    keep_facts(Task, Program).

% Fails, without a warning, if a proof takes too long.
add_if_missed(Task, Example, Missed, Rest) :-
    get_dict(program, Task, Module),
    trial_call(Task, Module:Example, Outcome),
    ( Outcome == true -> Missed = Rest ; Outcome == false, Missed = [Example|Rest] ).

keep_facts(Task, Program) :-
    theory_symbols(Program, Symbols),
    nb_set_dict(symbols, Task.state, Symbols),
    choose(Task, Program).

% So `len(A, B) :- A = [_|T], len(T, N), B = s(N)` becomes `len([_|T], s(N)) :- len(T, N)`.
with_patterns(Clause0, Clause) :-
    copy_term(Clause0, Copy),
    clause_parts(Copy, Head, Goals0),
    exclude(solved, Goals0, Goals),
    parts_clause(Head, Goals, Clause).

solved(Left = Right) :- unify_with_occurs_check(Left, Right).

choose(Task, Clauses) :-
    with_variables(Clauses, General),
    append(Task.learned, General, Theory),
    nb_set_dict(theory, Task.state, Theory),
    improved(Task, Theory).
