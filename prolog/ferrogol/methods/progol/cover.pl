:- module(ferrogol_cover,
          [ cover_examples/2            % +Task, -Theory
          ]).

/** <module> Progol's covering loop

Take a positive example that is not yet covered, find the best clause that generalises it, add that clause
to the theory, and repeat. The loop keeps two things: the set of positives that may still be seeds, and the
_live_ examples, on which clauses are scored. The task's `covering` says what becomes of covered positives:

  - `remove`: they are neither seeds nor live, as in Aleph's induce/0;
  - `keep`: they stay live, as in induce_cover/0;
  - `every`: they stay live, and each is still a seed, as in induce_max/0.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../base/sets', [members_set/2, set_sample/4]).
:- use_module('../../problem/problem', [problem_example/4, problem_part/2]).
:- use_module('../../problem/settings', [samples_negatives/1, task_setting/3, task_settings/2]).
:- use_module('../../prove/program', [reaches_target/2, with_program/4]).
:- use_module('../../prove/task', [clause_cover/4, improved/2, tell_progress/3, theory_cover/4]).
:- use_module('../../search/acceptable', [accepts_fact/3]).
:- use_module('../../search/search', [announce/2, best_clause/5]).
:- use_module(parallel_seeds, [skip_seeds_without_clause/4, with_parallel_seeds/3]).
:- autoload('../../search/chance', [random_seed/3]).
:- autoload('../../search/posonly', [with_random_sample/3]).

%!  cover_examples(+Task, -Theory) is det.
cover_examples(Task0, Theory) :-
    samples_negatives(Task0),
    \+ get_dict(sampled, Task0, true),
    !,
    with_random_sample(Task0, Task, cover_examples(Task, Theory)).
cover_examples(Task0, Theory) :-
    trie_new(Memory),                               % What searches from different seeds share; see search/lazy.pl.
    ( background_calls_target(Task0) -> Recursive = true ; get_dict(prove_with_theory, Task0, Recursive) ),
    put_dict(_{prove_with_theory: Recursive, run_memory: Memory}, Task0, Task1),
    with_program(Task1, [], Task2,
                 ( first_live_examples(Task2, Live),
                   Live = Seeds-_,
                   with_parallel_seeds(Task2, Task3, cover(Seeds, Live, Task3, Task)),
                   without_redundant_clauses(Task, Theory) )).

% The theory so far is in the task, where proofs and hooks find it.
cover(Seeds0, Live0, Task0, Task) :-
    (   choose_seeds(Task0, Live0, Seeds0, Seeds1, Chosen, Examples)
    ->  best_clause_of_seeds(Task0, Live0, Chosen, Examples, Best),
        extend_theory(Best, Examples, Task0-Live0, Task1-Live, Covered),
        remaining_seeds(Task0, Seeds1, Chosen, Covered, Seeds),
        ( Live == Live0, Covered =:= 0 -> true ; announce(Task0, left(Seeds)) ),
        cover(Seeds, Live, Task1, Task)
    ;   Task = Task0
    ).

% The next seed in order, or `samplesize` seeds at random. Fails if none is left.
choose_seeds(Task, Live, Seeds0, Seeds, Chosen, Examples) :-
    skip_seeds_without_clause(Task, Live, Seeds0, Seeds),
    Seeds =\= 0,
    tell_seeds_left(Task, Seeds),
    get_dict(problem, Task, Problem),
    task_settings(Task, _{samplesize: Size, seed: Random}),
    (   Size =:= 0
    ->  First is lsb(Seeds),
        Indices = [First]
    ;   Round is Random + popcount(Seeds),
        set_sample(Seeds, Size, Round, Indices)
    ),
    members_set(Indices, Chosen),
    findall(Example, ( member(Index, Indices), problem_example(Problem, positives, Index, Example) ), Examples).

% With `resample`, each seed is searched several times, with other random choices.
best_clause_of_seeds(Task, Live, Chosen, Examples, Best) :-
    scoring_examples(Task, Live, Chosen, Scoring),
    task_setting(Task, resample, Times),
    findall(Attempt, between(1, Times, Attempt), Attempts),     % numlist/3 would load library(error) in every run.
    foldl(attempt(Task, Scoring, Examples), Attempts, none, Best).

attempt(Task0, Scoring, Examples, Attempt, Best0, Best) :-
    put_dict(attempt, Task0, Attempt, Task),
    foldl(best_clause(Task, Scoring), Examples, Best0, Best).

% With `subsample`, clauses are scored on the seeds and a sample of the other live examples.
scoring_examples(Task, Positives-Negatives, Chosen, Scoring) :-
    (   task_settings(Task, _{subsample: true, subsamplesize: Size}), Size \== inf
    ->  random_seed(Task, subsample(Chosen), Random),
        Others is Positives /\ \Chosen,
        Room is Size - popcount(Chosen),
        sampled_set(Others, Room, Random, SomeOthers),
        sampled_set(Negatives, Size, Random, SomeNegatives),
        SomePositives is SomeOthers \/ Chosen /\ Positives,
        Scoring = SomePositives-SomeNegatives
    ;   Scoring = Positives-Negatives
    ).

sampled_set(Set, Size, Random, Sample) :-
    ( Size > 0 -> set_sample(Set, Size, Random, Indices), members_set(Indices, Sample) ; Sample = 0 ).

extend_theory(best(Score, Clause), _, State0, State, Covered) :- add_clause(Clause, Score, State0, State, Covered).
extend_theory(none, Examples, State0, State, 0) :- foldl(add_as_fact, Examples, State0, State).

remaining_seeds(Task, Seeds0, Chosen, Covered, Seeds) :-
    (   ( get_dict(covering, Task, every) ; Covered /\ Seeds0 =:= 0 )
    ->  Seeds is Seeds0 /\ \Chosen
    ;   Seeds is Seeds0 /\ \Covered
    ).

% An example that no rule explains is kept as a fact, if the settings accept that.
add_as_fact(Example, Task0-Live0, State) :-
    ( accepts_fact(Task0, Live0, Score) -> add_clause(Example, Score, Task0-Live0, State, _) ; State = Task0-Live0 ).

add_clause(Clause, Score, Task0-Live0, Task-Live, Covered) :-
    announce(Task0, best(Clause, Live0, Score)),
    task{theory: Theory0, prove_with_theory: Recursive0, positives: Positives, covering: Covering} :< Task0,
    ( member(Old, Theory0), Old =@= Clause -> Theory = Theory0 ; append(Theory0, [Clause], Theory) ),
    clause_parts(Clause, _, Goals),
    ( reaches_target(Task0, Goals) -> Recursive = true ; Recursive = Recursive0 ),
    put_dict(_{theory: Theory, prove_with_theory: Recursive}, Task0, Task),
    improved(Task, Theory),
    Live0 = Positives0-Negatives0,
    (   Recursive == true
    ->  uncovered(Task, Left-Negatives),
        Covered is Positives /\ \Left
    ;   clause_cover(Task, Clause, Positives0-0, Covered-_),
        Left is Positives0 /\ \Covered,
        Negatives = Negatives0
    ),
    ( ( Covering == remove ; Recursive == true ) -> Live = Left-Negatives ; Live = Live0 ).

first_live_examples(Task, Live) :-
    task{prove_with_theory: Recursive, positives: Positives, negatives: Negatives} :< Task,
    ( Recursive == true -> uncovered(Task, Live) ; Live = Positives-Negatives ).

% In a recursive theory, a clause covers each example that the theory proves with it and did not without it.
uncovered(Task, Positives-Negatives) :-
    task{theory: Theory, positives: AllPositives, negatives: AllNegatives} :< Task,
    theory_cover(Task, Theory, AllPositives-AllNegatives, ProvedPositives-ProvedNegatives),
    Positives is AllPositives /\ \ProvedPositives,
    Negatives is AllNegatives /\ \ProvedNegatives.

background_calls_target(Task) :-
    task{problem: Problem, targets: Targets} :< Task,
    problem_part(Problem, body_modes(Modes)),
    findall(Goal, ( member(mode(_, Goal, _, _), Modes), functor(Goal, Name, Arity, _), \+ memberchk(Name/Arity, Targets) ), Goals),
    reaches_target(Task, Goals).

% A recursive clause often covers the examples that earlier clauses were learned for, and makes those needless.
without_redundant_clauses(Task, Theory) :-
    task{theory: Learned, prove_with_theory: Recursive, positives: Positives} :< Task,
    (   Recursive == true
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
