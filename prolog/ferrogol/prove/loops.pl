:- module(ferrogol_loops,
          [ with_loop_checks/3          % +Task, +Clauses, -Checked
          ]).

/** <module> Stops a recursive hypothesis early when it will not end

Most recursive clauses that a search makes do not end, and running each to the bound on inferences would take
nearly all of the search's time. Counting inferences does not even bound the time: a clause that squares a
number at each step fills the memory in a hundred inferences. So a recursive call throws
`error(ferrogol_loop, _)` in three cases:

  - It repeats a call that it is part of, and which has had no answer yet. Then Prolog certainly loops.
  - It is far larger than any example.
  - It counts upwards: for many calls in a row no argument has shrunk, and one is now an integer beyond twice
    the largest in the examples.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../base/private', [is_no_larger/2]).

:- set_prolog_flag(optimise, true).     % Arithmetic then uses up none of the proof's inferences.

most_calls_upwards(24).

%!  with_loop_checks(+Task, +Clauses, -Checked) is det.
%   Checked are Clauses, with the checks around each literal of a target.
with_loop_checks(Task, Clauses, Checked) :-
    task{home: Home, targets: Targets} :< Task,
    limits(Home, Limits),
    b_setval(ferrogol_recursion, recursion(0, none, none, 0)),
    checked_clauses(Clauses, Targets, Limits, Checked).

limits(Home, limits(Cells, Magnitude)) :-
    (   Home:'$part'(loop_limits(Cells, Magnitude))
    ->  true
    ;   aggregate_all(max(Size), ( Size = 16 ; Home:'$example'(_, Example), term_size(Example, Size) ), Largest),
        aggregate_all(max(abs(Integer)),
                      ( Integer = 0 ; Home:'$example'(_, Example), sub_term(Integer, Example), integer(Integer) ),
                      Highest),
        Cells is 16 * Largest,
        Magnitude is 2 * Highest,
        assertz(Home:'$part'(loop_limits(Cells, Magnitude)))
    ).

checked_clauses([], _, _, []).
checked_clauses([Clause|Clauses], Targets, Limits, [Checked|More]) :-
    (   Clause = (_ :- _)
    ->  clause_parts(Clause, Head, Goals),
        checked_goals(Goals, Targets, Limits, CheckedGoals),
        parts_clause(Head, CheckedGoals, Checked)
    ;   Checked = Clause
    ),
    checked_clauses(Clauses, Targets, Limits, More).

checked_goals([], _, _, []).
checked_goals([Goal|Goals], Targets, Limits, Checked) :-
    functor(Goal, Name, Arity, _),
    (   memberchk(Name/Arity, Targets)
    ->  Limits = limits(Cells, Magnitude),
        Checked = [ ferrogol_loops:enter(Goal, Cells, Magnitude, Outer, Own), Goal,
                    ferrogol_loops:leave(Goal, Cells, Outer, Own)|More ]
    ;   Checked = [Goal|More]
    ),
    checked_goals(Goals, Targets, Limits, More).

:- public enter/5, leave/4.

% The state is recursion(Depth, Kept, Parent, CallsUpwards). As in Brent's search for a cycle, a call is compared
% only with Kept, its ancestor at the last depth that is a power of two.
enter(Goal, Cells, Magnitude, Outer, Own) :-
    b_getval(ferrogol_recursion, Outer),
    Outer = recursion(Above, Kept, Parent, Upwards0),
    (   is_no_larger(Goal, Cells),
        \+ ( Kept = unanswered(Earlier), Earlier =@= Goal ),
        (   Above > 4, grows(Parent, Goal, Largest)         % Most proofs end sooner, and need not pay for this.
        ->  Upwards is Upwards0 + 1,
            \+ ( Largest > Magnitude, most_calls_upwards(Most), Upwards > Most )
        ;   Upwards = 0
        )
    ->  true
    ;   throw(error(ferrogol_loop, _))
    ),
    Depth is Above + 1,
    (   Depth /\ Above =:= 0
    ->  copy_term(Goal, Copy),
        Own = unanswered(Copy),
        b_setval(ferrogol_recursion, recursion(Depth, Own, Goal, Upwards))
    ;   b_setval(ferrogol_recursion, recursion(Depth, Kept, Goal, Upwards))
    ).

% Each integer of Goal is as far from zero as Parent's, and all else that is bound is the same.
grows(Parent, Goal, Largest) :-
    Parent =.. [Name|Before],
    Goal =.. [Name|After],
    none_shrinks(Before, After, 0, Largest).

none_shrinks([], [], Largest, Largest).
none_shrinks([Old|Before], [New|After], Largest0, Largest) :-
    (   integer(New), integer(Old)
    ->  abs(New) >= abs(Old),
        Largest1 is max(Largest0, abs(New))
    ;   ( var(New) -> true ; New == Old ),
        Largest1 = Largest0
    ),
    none_shrinks(Before, After, Largest1, Largest).

leave(Goal, Cells, Outer, Own) :-
    ( is_no_larger(Goal, Cells) -> true ; throw(error(ferrogol_loop, _)) ),
    ( var(Own) -> true ; nb_setarg(1, Own, answered) ),
    b_setval(ferrogol_recursion, Outer).
