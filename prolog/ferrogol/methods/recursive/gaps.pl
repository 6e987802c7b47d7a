:- module(ferrogol_gaps,
          [ background_has_gap/1,       % +Task
            fill_gaps/3                 % +Task, +Examples, -Theory
          ]).

/** <module> Completes a background with clauses from the enlarged bottom set

Such a clause may be used many times in the proof of an example, and may define a predicate other than the
example's. The background's answers then change with each hypothesis. The search of method(smallest) keeps those
answers in tables, so here Prolog runs the hypotheses instead, in a branch and bound on their symbols.

An example is _open_ unless it follows from the theory and the examples before it. By induction, a theory
that leaves none open proves them all. Open examples are kept as facts.
*/

:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, permutation/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../../base/purity', [is_builtin/2]).
:- use_module('../../problem/problem', [problem_background/2, problem_part/2]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module('../../prove/derived', [with_examples/5]).
:- use_module('../../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../../prove/task', [improved/2, task_setting/3, task_settings/2]).
:- use_module('../smallest/runnable', [runnable_theory/6]).
:- use_module(cost, [theory_symbols/2]).
:- use_module(programs, [with_variables/2]).
:- use_module(sorts, [symbols/2]).

% The limit on the size of a clause rises in rounds.
clause_sizes([6, 9, 12, 15]).
% How many clauses to follow up as the first of a theory, the second, and each later one.
breadth(Theory, Breadth) :- length(Theory, Length), Breadth is max(1, 3 - Length).
% Steps of search for each unit of the setting `nodes`, from the first open example and from the next two.
steps([16_000, 2_000, 2_000]).

%!  background_has_gap(+Task) is semidet.
%   The background has a rule for a target, or calls one.
background_has_gap(Task) :-
    task{problem: Problem, targets: Targets} :< Task,
    problem_background(Problem, Background),
    member((Head :- Body), Background),
    sub_term(Goal, Head-Body),
    callable(Goal),
    functor(Goal, Name, Arity, _),
    memberchk(Name/Arity, Targets),
    !.

%!  fill_gaps(+Task, +Examples, -Theory) is det.
%   Examples are as sized_examples/2 gives them.
fill_gaps(_, []-_, []) :- !.
fill_gaps(Task0, Positives-Negatives, Theory) :-
    problem_background(Task0.problem, Background),
    definable(Task0, Background, Heads),
    findall(Head, ( member(Clause, Background), clause_parts(Clause, Head0, _), most_general(Head0, Head) ), Repeated),
    findall(Head, distinct(Head, member(Head, Repeated)), Called),
    parts_clause('$hypothesis', Called, Caller),
    Search = search{task: Task, background: Background, heads: Heads, examples: Positives-Negatives, best: Best},
    with_examples(Task0, Positives, Negatives, Task1,
                  with_program(Task1, [Caller|Heads], Task, smallest_theory(Search, Best))),
    arg(2, Best, Theory).

% The predicates of the head modes. With none: the targets, and all that are not just tables of facts.
definable(Task, Background, Heads) :-
    problem_part(Task.problem, modes(Modes)),
    findall(Head,
            distinct(Head,
                     (   memberchk(modeh(_, _), Modes)
                     ->  member(modeh(_, Atom), Modes), most_general(Atom, Head)
                     ;   member(Name/Arity, Task.targets), functor(Head, Name, Arity)
                     ;   member((Defined :- Body), Background),
                         clause_parts((Defined :- Body), _, Goals),
                         (   most_general(Defined, Head)
                         ;   member(Goal, Goals), most_general(Goal, Head), is_undefined(Task, Head, Background)
                         )
                     )),
            Heads).

most_general(Atom, General) :- functor(Atom, Name, Arity), functor(General, Name, Arity).

is_undefined(Task, Head, Background) :-
    \+ memberchk(Head, Background),
    \+ memberchk((Head :- _), Background),
    \+ is_builtin(Task.home, Head).

% Best changes in place. It holds the cost, which is `OpenExamples-Symbols`, and the theory.
smallest_theory(Search, Best) :-
    search{task: Task, examples: Examples} :< Search,
    ( open_examples(Task, [], Examples, Open) -> true ; Examples = Open-_ ),
    cost([], Open, Cost),
    with_variables(Open, Facts),
    Best = best(Cost, Facts),
    improved(Task, Facts),
    clause_sizes(Limits),
    rounds(Limits, Search, Open).

cost(Theory, Open, Count-Symbols) :-
    length(Open, Count),
    append(Open, Theory, Whole),
    theory_symbols(Whole, Symbols).

% Larger clauses are tried until the theory could not hold one, or it generalises and a round has not helped.
rounds([], _, _).
rounds([Limit|Limits], Search, Open) :-
    Best = Search.best,
    arg(1, Best, Before),
    forall(extend(Search.put(limit, Limit), [], Open), true),
    Best = best(Count-Symbols, Theory),
    (   ( Count =:= 0, Symbols =< Limit + 1 ; Before == Count-Symbols, memberchk((_ :- _), Theory) )
    ->  true
    ;   rounds(Limits, Search, Open)
    ).

extend(Search, Theory, Open) :-
    record_if_best(Search, Theory, Open),
    Open \== [],
    theory_symbols(Theory, Size),
    ( arg(1, Search.best, 0-Least) -> Room is min(Search.limit, Least - Size - 1) ; Room = Search.limit ),
    % Of two clauses of one size, that with fewer variables says more.
    findall((Cost-Count)-(Larger-Left),
            ( distinct(Clause, hypothesis(Search, Theory, Open, Room, Clause)),
              \+ ( ground(Clause), memberchk(Clause, Open) ),
              placed(Search, Clause, Theory, Larger, Left),
              cost(Larger, Left, Cost),
              term_variables(Clause, Variables),
              length(Variables, Count) ),
            Found),
    keysort(Found, Ranked),
    breadth(Theory, Breadth),
    limit(Breadth, member(_-(Larger-Left), Ranked)),
    length(Open, Before), length(Left, After), After < Before,
    extend(Search, Larger, Left).

record_if_best(Search, Theory, Open) :-
    search{task: Task, best: Best} :< Search,
    cost(Theory, Open, Cost),
    append(Open, Theory, Clauses),
    (   arg(1, Best, Least), Cost @< Least,
        runnable_theory(Task, Clauses, calls(false, true), 0, Runnable, 0)
    ->  with_variables(Runnable, General),
        nb_setarg(1, Best, Cost),
        nb_setarg(2, Best, General),
        improved(Task, General)
    ;   true
    ).

hypothesis(Search, Theory, Open, Room, Clause) :-
    search{task: Task, background: Background, heads: Heads, examples: Positives-Negatives} :< Search,
    task_settings(Task, _{nodes: Nodes, clauselength: Length}),
    Room > 0,
    steps(Shares),
    nth1(Rank, Shares, Each),
    nth1(Rank, Open, Seed),
    once(append(Earlier, [Seed|_], Positives)),
    include(is_made_of(Seed), Earlier, Assumed),
    append([Background, Theory, Assumed], Known),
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

% Many hypotheses loop, so a proof gets far fewer inferences than the setting allows.
outcome(Task, Goal, Outcome) :-
    symbols(Goal, Size),
    task_setting(Task, inferences, Most),
    Inferences is min(Most, 5000 + 50 * Size * Size),
    get_dict(program, Task, Program),
    bounded_call(Program:Goal, Inferences, Found),
    Outcome = Found.
