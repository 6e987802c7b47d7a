:- module(ferrogol_cover,
          [ cover_examples/2            % +Task, -Theory
          ]).

/** <module> Progol's covering loop

Take a positive example that is not yet covered, find the best clause that generalises it, add that to the
theory, and go on. The task's `covering` says what becomes of covered examples:

  - `remove`: they no longer count, as in Aleph's induce/0;
  - `keep`: they still count in scores, as in induce_cover/0;
  - `every`: they still count, and are still seeds, as in induce_max/0.

This module is internal to Ferrogol.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module('../../problem/problem', [problem_example/4, problem_part/2]).
:- use_module('../../prove/program', [clause_parts/3, reaches_target/2, with_program/4]).
:- use_module('../../search/search', [best_clause/5]).
:- use_module('../../problem/settings', [samples_negatives/1]).
:- use_module('../../prove/task', [clause_cover/4, improved/2, members_set/2, set_sample/4, tell_progress/3, theory_cover/4]).
:- autoload('../../search/posonly', [with_random_sample/3]).
:- autoload(parallel_seeds, [skip_barren_seeds/4, with_scouts/3]).

%!  cover_examples(+Task, -Theory) is det.
cover_examples(Task0, Theory) :-
    samples_negatives(Task0),
    \+ get_dict(sampled, Task0, true),
    !,
    with_random_sample(Task0, Task, cover_examples(Task, Theory)).
cover_examples(Task0, Theory) :-
    task{positives: Positives, negatives: Negatives} :< Task0,
    ( background_calls_target(Task0) -> put_dict(whole, Task0, true, Task1) ; Task1 = Task0 ),
    with_program(Task1, [], Task2,
                 ( ( get_dict(whole, Task2, true) -> uncovered(Task2, Live) ; Live = Positives-Negatives ),
                   Live = Seeds-_,
                   get_time(Now),
                   cover(Seeds, Live, Now, Task2, Task),
                   without_redundancy(Task, Theory) )).

% Since is the time of the last clause.
cover(0, _, _, Task, Task) :- !.
cover(Seeds0, Live, Since, Task0, Task) :-
    is_worth_scouting(Task0, Since),
    !,
    (   get_dict(scouts, Task0, _)
    ->  skip_barren_seeds(Task0, Live, Seeds0, Seeds),
        Never is inf,
        cover(Seeds, Live, Never, Task0, Task)
    ;   with_scouts(Task0, Task1, cover(Seeds0, Live, Since, Task1, Task))
    ).
cover(Seeds0, Live0, Since0, Task0, Task) :-
    tell_seeds_left(Task0, Seeds0),
    choose_seeds(Task0, Seeds0, Chosen, Examples),
    foldl(search_example(Task0, Live0), Examples, none, Best),
    (   Best = best(_, Clause)
    ->  add_clause(Clause, Task0, Task1, Live0, Live, Covered),
        get_time(Since)
    ;   foldl(memorise, Examples, Task0-Live0, Task1-Live),
        Covered-Since = Chosen-Since0
    ),
    (   ( get_dict(covering, Task0, every) ; Covered /\ Seeds0 =:= 0 )
    ->  Seeds is Seeds0 /\ \Chosen
    ;   Seeds is Seeds0 /\ \Covered
    ),
    cover(Seeds, Live, Since, Task1, Task).

% Scouts take time to set up, and then a little for each outing.
is_worth_scouting(Task, Since) :-
    get_dict(threads, Task, Threads),
    Threads > 1,
    get_time(Now),
    ( get_dict(scouts, Task, _) -> Now - 0.02 > Since ; Now - 0.1 > Since ).

search_example(Task, Live, Example, Best0, Best) :- best_clause(Task, Example, Live, Best0, Best).

% The next seed in order, or `samplesize` of them at random.
choose_seeds(Task, Seeds, Chosen, Examples) :-
    task{problem: Problem, samplesize: Size, seed: Random} :< Task,
    (   Size =:= 0
    ->  First is lsb(Seeds),
        Indices = [First]
    ;   Round is Random + popcount(Seeds),
        set_sample(Seeds, Size, Round, Indices)
    ),
    members_set(Indices, Chosen),
    findall(Example, ( member(Index, Indices), problem_example(Problem, positives, Index, Example) ), Examples).

% An example that no rule explains is kept as a fact, if the settings accept a clause that covers only one.
memorise(Example, Task0-Live0, Task-Live) :-
    task{minpos: Fewest, minscore: Least} :< Task0,
    (   Fewest =< 1, Least =< 1
    ->  add_clause(Example, Task0, Task, Live0, Live, _)
    ;   Task-Live = Task0-Live0
    ).

add_clause(Clause, Task0, Task, Live0, Live, Covered) :-
    task{theory: Theory0, whole: Whole0, positives: Positives, covering: Covering} :< Task0,
    ( member(Old, Theory0), Old =@= Clause -> Theory = Theory0 ; append(Theory0, [Clause], Theory) ),
    clause_parts(Clause, _, Goals),
    ( reaches_target(Task0, Goals) -> Whole = true ; Whole = Whole0 ),
    put_dict(_{theory: Theory, whole: Whole}, Task0, Task),
    improved(Task, Theory),
    Live0 = Positives0-Negatives0,
    (   Whole == true
    ->  uncovered(Task, Left-Negatives),
        Covered is Positives /\ \Left
    ;   clause_cover(Task, Clause, Positives0-0, Covered-_),
        Left is Positives0 /\ \Covered,
        Negatives = Negatives0
    ),
    ( ( Covering == remove ; Whole == true ) -> Live = Left-Negatives ; Live = Live0 ).

% In a recursive theory, a clause is credited with whatever the theory could not prove before it.
uncovered(Task, Positives-Negatives) :-
    task{theory: Theory, positives: AllPositives, negatives: AllNegatives} :< Task,
    theory_cover(Task, Theory, AllPositives-AllNegatives, True-False),
    Positives is AllPositives /\ \True,
    Negatives is AllNegatives /\ \False.

background_calls_target(Task) :-
    task{problem: Problem, targets: Targets} :< Task,
    problem_part(Problem, body_modes(Modes)),
    findall(Goal, ( member(mode(_, Goal, _, _), Modes), functor(Goal, Name, Arity, _), \+ memberchk(Name/Arity, Targets) ), Goals),
    reaches_target(Task, Goals).

% A recursive clause often explains again what earlier clauses were learned for.
without_redundancy(Task, Theory) :-
    task{theory: Learned, whole: Whole, positives: Positives} :< Task,
    (   Whole == true
    ->  theory_cover(Task, Learned, Positives-0, Covered),
        foldl(drop_if_redundant(Task, Covered), Learned, Learned, Theory)
    ;   Theory = Learned
    ).

drop_if_redundant(Task, Covered, Clause, Theory0, Theory) :-
    (   select(Same, Theory0, Others), Same == Clause,
        put_dict(loops, Task, refuse, Strict),
        theory_cover(Strict, Others, Covered, Covered)
    ->  Theory = Others
    ;   Theory = Theory0
    ).

tell_seeds_left(Task, Seeds) :-
    get_dict(theory, Task, Theory),
    length(Theory, Rules),
    Left is popcount(Seeds),
    tell_progress(Task, "~D rules, ~D positives to go", [Rules, Left]).
