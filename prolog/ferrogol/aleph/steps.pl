:- module(ferrogol_aleph_steps,
          [ saturate_example/2,         % +Module, +Number
            reduce_bottom/3,            % +Module, +Keys, -Clause
            session_hypothesis/2,       % +Module, -Clause
            read_hypothesis/1,          % +Module
            add_hypothesis/1,           % +Module
            hypothesis_covers/3         % +Module, +Side, -Examples
          ]).

/** <module> Aleph's commands that learn one clause, step by step

sat/1 builds a bottom clause, reduce/0 searches above it for a *hypothesis*, and addhyp/0 adds that to the theory.
*/

:- use_module('../base/clauses', [theory_size/2]).
:- use_module('../problem/problem', [problem_example/4]).
:- use_module('../problem/record', [forget/2, record/3, recorded_in/3]).
:- use_module('../problem/settings', [put_settings/3]).
:- use_module('../prove/program', [with_program/4]).
:- use_module('../prove/task', [clause_cover/4, task_examples/4]).
:- use_module('../search/acceptable', [clause_label/4]).
:- use_module('../search/lattice', [example_bottom/4]).
:- use_module('../search/search', [announce/2, best_clause/5]).
:- use_module('../search/trace', [print_clause/2, print_term/2, traced/2]).
:- use_module(session, [positives_left/2, whole_label/3, with_scoring/3, with_session/3]).
:- use_module(show, [show_item/2]).
:- autoload(library(error), [must_be/2]).

%!  saturate_example(+Module, +Number) is det.
%   Builds, prints and keeps the bottom clause of the positive with this Number, which may also be `random`.
saturate_example(Module, Given) :-
    with_session(Module, Task,
                 ( numbered_example(Task, Given, Number, Example),
                   example_bottom(Task, Example, sat/1, Bottom),
                   theory_size([Bottom], Length),
                   traced(Task, format("[sat] [~d]~n[~@]~n~n[bottom clause]~n~@[literals] [~d]~n",
                                       [Number, print_term(Module, Example), print_clause(Module, Bottom), Length])) )),
    forget(Module, bottom(_, _)),
    record(Module, bottom(Example, Bottom), unknown).

numbered_example(Task, Given, Number, Example) :-
    task{problem: Problem, positives: Positives} :< Task,
    Count is popcount(Positives),
    (   Given == random -> Number is random(max(1, Count)) + 1 ; must_be(integer, Given), Number = Given ),
    Index is Number - 1,
    (   problem_example(Problem, positives, Index, Example)
    ->  true
    ;   format(atom(Why), 'there are ~d, numbered from 1', [Count]),
        throw(error(existence_error(positive_example, Number), context(sat/1, Why)))
    ).

%!  reduce_bottom(+Module, +Keys:dict, -Clause) is det.
%   Clause is the best above the last bottom clause, or else that clause's example, and becomes the hypothesis. Keys are
%   added to the task of the search; search/search.pl lists them.
reduce_bottom(Module, Keys, Clause) :-
    required(Module, bottom(Example, _), 'call sat/1 first'),
    with_session(Module, Task0,
                 ( put_dict(announces, Keys, true, All),
                   put_dict(All, Task0, Task1),
                   ( get_dict(prefers_recursion, Keys, true) -> put_settings(_{explore: true}, Task1, Task2) ; Task2 = Task1 ),
                   traced(Task2, format("[reduce]~n")),
                   with_scoring(Task2, Task, best_above(Task, Example, Best, Label)) )),
    keep_hypothesis(Module, Best, Label),
    Clause = Best.

best_above(Task0, Example, Clause, Label) :-
    positives_left(Task0, Left),
    task{theory: Theory, negatives: Negatives} :< Task0,
    with_program(Task0, Theory, Task, best_clause(Task, Left-Negatives, Example, none, Best)),
    ( Best = best(Score, Clause) -> true ; Clause = Example, Score = 1 ),
    announce(Task0, best(Clause, Left-Negatives, Score)),
    clause_label(Task0, Left-Negatives, Clause, Label).

keep_hypothesis(Module, Clause, Label) :-
    forget(Module, hypothesis(_, _)),
    record(Module, hypothesis(Clause, Label), unknown).

%!  session_hypothesis(+Module, -Clause) is det.
%   Raises an error if there is no hypothesis.
session_hypothesis(Module, Clause) :- required(Module, hypothesis(Clause, _), 'call reduce/0 first').

required(Module, Item, Advice) :-
    (   recorded_in(Module, Item, _)
    ->  true
    ;   functor(Item, Name, _),
        throw(error(existence_error(clause, Name), context(_, Advice)))
    ).

%!  read_hypothesis(+Module) is det.
%   The clause that the user types becomes the hypothesis.
read_hypothesis(Module) :-
    read_term(Clause, [module(Module)]),
    (   Clause == end_of_file
    ->  true
    ;   with_session(Module, Task, whole_label(Task, Clause, Label)),
        keep_hypothesis(Module, Clause, Label),
        nl,
        show_item(hypothesis, Module)
    ).

%!  add_hypothesis(+Module) is det.
%   Adds the hypothesis to the theory, unless it is there already.
add_hypothesis(Module) :-
    session_hypothesis(Module, Clause),
    (   recorded_in(Module, rule(Old), _), Old =@= Clause -> true ; record(Module, rule(Clause), unknown) ),
    with_session(Module, Task, positives_left(Task, Left)),
    Count is popcount(Left),
    format("[atoms left] [~d]~n", [Count]).

%!  hypothesis_covers(+Module, +Side, -Examples) is det.
%   Examples are the `positives`, or the `negatives`, that the hypothesis covers.
hypothesis_covers(Module, Side, Examples) :-
    session_hypothesis(Module, Clause),
    with_session(Module, Task,
                 ( task{positives: AllPositives, negatives: AllNegatives} :< Task,
                   clause_cover(Task, Clause, AllPositives-AllNegatives, Positives-Negatives),
                   ( Side == positives -> Set = Positives ; Set = Negatives ),
                   task_examples(Task, Side, Set, Examples) )).
