:- module(ferrogol_complete,
          [ learn_completely/2          % +Task, -Theory
          ]).

/** <module> method(complete): the smallest consistent theory from the enlarged bottom set

A clause that subsumes the enlarged bottom set may be used many times in the proof of an example, and may
define a predicate other than the example's. So this method learns mutual recursion, and completes a
background that has a gap. The search is branch and bound on the size of the theory, with a limit on the size
of a clause that rises in rounds.

An example is _open_ unless it follows from the theory and the examples before it. By induction, a theory
that leaves none open proves them all.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [include/3, maplist/2]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, permutation/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../../problem/problem', [problem_background/2, problem_part/2]).
:- use_module('../../prove/program', [with_clauses/3]).
:- use_module('../../prove/task', [improved/2, task_settings/2]).
:- use_module(trial, [background_predicates/2, is_consistent/3, learn_by_samples/4, like/2, outcome/3, sized_examples/2,
                      with_trials/5]).

clause_sizes([6, 9, 12, 15]).
% How many clauses to follow up as the first of a theory, the second, and each later one.
breadth(Theory, Breadth) :- length(Theory, Length), Breadth is max(1, 3 - Length).
% Steps of search for each unit of the setting `nodes`: the first open example gets more than the others.
steps(Rank, Steps) :- ( Rank =:= 1 -> Steps = 16_000 ; Steps = 2_000 ).

%!  learn_completely(+Task, -Theory) is det.
learn_completely(Task0, Theory) :-
    sized_examples(Task0, Examples),
    problem_background(Task0.problem, Background),
    definable(Task0, Background, Heads),
    background_predicates(Task0, Called),
    with_trials(Task0, Heads, Called, Task,
                learn_by_samples(Task, Examples, smallest_theory(Task, Background, Heads), Theory)).

% The predicates of the head modes. With none: the targets, and all that are not just tables of facts.
definable(Task, Background, Heads) :-
    problem_part(Task.problem, modes(Modes)),
    findall(Head,
            distinct(Head,
                     (   memberchk(modeh(_, _), Modes)
                     ->  member(modeh(_, Atom), Modes), like(Atom, Head)
                     ;   member(Name/Arity, Task.targets), functor(Head, Name, Arity)
                     ;   member((Defined :- Body), Background),
                         clause_parts((Defined :- Body), _, Goals),
                         ( like(Defined, Head) ; member(Goal, Goals), like(Goal, Head), is_undefined(Head, Background) )
                     )),
            Heads).

is_undefined(Head, Background) :-
    \+ memberchk(Head, Background),
    \+ memberchk((Head :- _), Background),
    \+ predicate_property(system:Head, built_in).

smallest_theory(Task, Background, Heads, Examples, Theory) :-
    Examples = Positives-_,
    (   open_examples(Task, [], Examples, Open)
    ->  true
    ;   Open = Positives
    ),
    theory_size(Open, Size),
    Best = best(Size, Open),
    improved(Task, Open),
    clause_sizes(Limits),
    rounds(Limits, search{task: Task, background: Background, heads: Heads, examples: Examples, best: Best}, Open),
    arg(2, Best, Theory).

% Larger clauses are tried until the theory could not hold one, or it generalises and a round has not helped.
rounds([], _, _).
rounds([Limit|Limits], Search, Open) :-
    Best = Search.best,
    arg(1, Best, Before),
    forall(extend(Search.put(limit, Limit), [], Open), true),
    Best = best(After, Theory),
    (   ( After =< Limit + 1 ; After =:= Before, \+ maplist(ground, Theory) )
    ->  true
    ;   rounds(Limits, Search, Open)
    ).

extend(Search, Theory, Open) :-
    append(Open, Theory, WithFacts),
    record_if_best(Search, WithFacts),
    Open \== [],
    theory_size(Theory, Size),
    arg(1, Search.best, Least),
    Room is min(Search.limit, Least - Size - 1),
    % Of two clauses of one size, that with fewer variables says more.
    findall((Cost-Count)-(Larger-Left),
            ( distinct(Clause, hypothesis(Search, Theory, Open, Room, Clause)),
              placed(Search, Clause, Theory, Larger, Left),
              append(Larger, Left, Whole),
              theory_size(Whole, Cost),
              term_variables(Clause, Variables),
              length(Variables, Count) ),
            Found),
    keysort(Found, Ranked),
    breadth(Theory, Breadth),
    limit(Breadth, member(_-(Larger-Left), Ranked)),
    length(Open, Before), length(Left, After), After < Before,
    extend(Search, Larger, Left).

record_if_best(Search, Theory) :-
    search{task: Task, examples: Examples, best: Best} :< Search,
    theory_size(Theory, Size),
    (   arg(1, Best, Least), Size < Least,
        is_consistent(Task, Theory, Examples)
    ->  nb_setarg(1, Best, Size),
        nb_setarg(2, Best, Theory),
        improved(Task, Theory)
    ;   true
    ).

hypothesis(Search, Theory, Open, Room, Clause) :-
    search{task: Task, background: Background, heads: Heads, examples: Positives-Negatives} :< Search,
    task_settings(Task, _{nodes: Nodes, clauselength: Length}),
    Room > 0,
    nth1(Rank, Open, Seed),
    once(append(Earlier, [Seed|_], Positives)),
    include(is_made_of(Seed), Earlier, Assumed),
    append([Background, Theory, Assumed], Known),
    steps(Rank, Each),
    ( Nodes == inf -> Steps is 1 << 60 ; Steps is Each * Nodes ),
    MaxBody is Length - 1,
    ferrogol:'$consistent_hypothesis'(Known, Seed, Negatives, Heads, Clause,
                                      [max_body(MaxBody), max_size(Room), max_steps(Steps)]).

is_made_of(Seed, Example) :-
    \+ ( compound(Example), arg(_, Example, Argument), compound(Argument), \+ sub_term(Argument, Seed) ).

% The first order of the clause's goals with which Prolog ends on every example.
placed(Search, Clause, Theory, Larger, Open) :-
    clause_parts(Clause, Head, Goals),
    limit(6, permutation(Goals, Ordered)),
    parts_clause(Head, Ordered, Runnable),
    append(Theory, [Runnable], Larger),
    open_examples(Search.task, Larger, Search.examples, Open),
    !.

% Fails if a negative example follows, or a proof does not end.
open_examples(Task, Theory, Positives-Negatives, Open) :-
    with_clauses(Task, Theory, assume(Positives, Task, Negatives, Open)).

assume([], Task, Negatives, []) :- forall(member(Example, Negatives), outcome(Task, Example, false)).
assume([Example|Examples], Task, Negatives, Open) :-
    outcome(Task, Example, Outcome),
    (   Outcome == true
    ->  assume(Examples, Task, Negatives, Open)
    ;   Outcome == false,
        Open = [Example|Later],
        with_clauses(Task, [Example], assume(Examples, Task, Negatives, Later))
    ).

theory_size(Theory, Size) :-
    aggregate_all(sum(Each), ( member(Clause, Theory), part_size(Clause, Each) ), Size).

% Each predicate, function symbol and variable counts 1, and each constant 2. A fact about particular
% things counts 6 more, or else listing a few examples would be smaller than any rule.
part_size(Clause, Size) :-
    clause_parts(Clause, Head, Goals),
    member(Literal, [Head|Goals]),
    sub_term(Term, Literal),
    ( atomic(Term), Term \== Literal -> Size = 2 ; Size = 1 ).
part_size(Fact, 6) :-
    compound(Fact),
    Fact \= (_ :- _),
    once(( arg(_, Fact, Argument), ground(Argument), sub_term(Term, Argument), atomic(Term), \+ memberchk(Term, [0, []]) )).
