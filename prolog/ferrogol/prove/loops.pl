:- module(ferrogol_loops,
          [ with_loop_checks/3          % +Task, +Clauses, -Checked
          ]).

/** <module> Stops a recursive hypothesis early when it will not end

Most recursive clauses that a search makes do not end, and running each to the bound on inferences would take
nearly all of the search's time. Counting inferences does not even bound the time: a clause that squares a
number at each step fills the memory in a hundred inferences. So a recursive call throws
`error(ferrogol_loop, _)` in three cases:

  - It repeats one of its ancestors, and that ancestor has had no answer yet. Then Prolog certainly loops.
  - The call or its answer is far larger than any example.
  - It counts upwards: for many calls in a row no argument has shrunk, and one is now an integer beyond twice
    the largest in the examples.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../base/clauses', [indicator/2]).
:- use_module('../base/private', [is_no_larger/2]).

:- set_prolog_flag(optimise, true).     % Arithmetic then uses up none of the proof's inferences.

most_calls_upwards(24).

%!  with_loop_checks(+Task, +Clauses, -Checked) is det.
%   Checked are Clauses, with the checks around each body literal that calls a target.
with_loop_checks(Task, Clauses, Checked) :-
    task{home: Home, targets: Targets} :< Task,
    limits(Home, Limits),
    b_setval(ferrogol_recursion, outside),
    checked_clauses(Clauses, Targets, Limits, Checked).

% A call may take up so many Cells of memory, and an integer counts as large beyond this Magnitude.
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
    (   Clause = (Head :- Body)
    ->  Checked = (Head :- CheckedBody),
        checked_body(Body, Targets, Limits, CheckedBody)
    ;   Checked = Clause
    ),
    checked_clauses(Clauses, Targets, Limits, More).

checked_body(Body, Targets, Limits, Checked) :-
    (   \+ callable(Body)
    ->  Checked = Body
    ;   Body = (Left, Right)
    ->  Checked = (CheckedLeft, CheckedRight),
        checked_body(Left, Targets, Limits, CheckedLeft),
        checked_body(Right, Targets, Limits, CheckedRight)
    ;   indicator(Body, Indicator), memberchk(Indicator, Targets)
    ->  Limits = limits(Cells, Magnitude),
        Checked = ( b_getval(ferrogol_recursion, Outer),
                    ferrogol_loops:enter(Outer, Body, Cells, Magnitude, Own),
                    Body,
                    ferrogol_loops:leave(Own, Cells),
                    b_setval(ferrogol_recursion, Outer) )
    ;   Checked = Body
    ).

:- public enter/5, leave/2.

% The global variable `ferrogol_recursion` describes the innermost recursive call that is running, as
% `recursion(Depth, Watched, Goal, CallsUpwards)`, or is `outside`. Most proofs end at depth 1, so the checks start
% at depth 2.
%
% To compare a call with all its ancestors would be slow. As in Brent's algorithm for finding a cycle, it is compared
% only with Watched, the ancestor at the last depth that is a power of two. Watched is `unanswered(Copy)`, and the
% copy of that call is overwritten when the call gets its first answer.
enter(outside, _, _, _, unchecked) :-
    b_setval(ferrogol_recursion, recursion(1, none, none, 0)).
enter(recursion(Above, Watched, Parent, Upwards0), Goal, Cells, Magnitude, checked(Goal, Own)) :-
    (   is_no_larger(Goal, Cells),
        \+ ( Watched = unanswered(Earlier), Earlier =@= Goal ),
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
    ;   b_setval(ferrogol_recursion, recursion(Depth, Watched, Goal, Upwards))
    ).

% Each integer argument of Goal is at least as far from zero as it is in Parent, and Largest is the farthest. Each
% other argument is unbound or the same as in Parent.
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

leave(unchecked, _).
leave(checked(Goal, Own), Cells) :-
    ( is_no_larger(Goal, Cells) -> true ; throw(error(ferrogol_loop, _)) ),
    ( var(Own) -> true ; nb_setarg(1, Own, answered) ).
