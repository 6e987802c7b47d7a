:- module(ferrogol_loops,
          [ with_loop_checks/3          % +Task, +Clauses, -Checked
          ]).

/** <module> Stops a recursive hypothesis early when it will not end

Most recursive clauses that a search makes do not end, and running each to the bound on inferences would take
nearly all of the search's time. Counting inferences does not even bound the time: a clause that squares a
number at each step fills the memory in a hundred inferences. So each recursive call is checked for two things:

  - It repeats a call that it is part of, and which has had no answer yet. Then Prolog certainly loops.
  - Its arguments have grown far beyond those of any example.

Either throws `error(ferrogol_loop, _)`.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../base/private', [is_no_larger/2]).

%!  with_loop_checks(+Task, +Clauses, -Checked) is det.
%   Checked are Clauses, with the checks around each literal of a target.
with_loop_checks(Task, Clauses, Checked) :-
    task{home: Home, targets: Targets} :< Task,
    largest_call(Home, Cells),
    b_setval(ferrogol_ancestor, ancestor(0, none)),
    checked_clauses(Clauses, Targets, Cells, Checked).

largest_call(Home, Cells) :-
    (   Home:'$part'(largest_call(Known))
    ->  Cells = Known
    ;   aggregate_all(max(Size), ( Size = 16 ; Home:'$example'(_, Example), term_size(Example, Size) ), Largest),
        Cells is 16 * Largest,
        assertz(Home:'$part'(largest_call(Cells)))
    ).

checked_clauses([], _, _, []).
checked_clauses([Clause|Clauses], Targets, Cells, [Checked|More]) :-
    (   Clause = (_ :- _)
    ->  clause_parts(Clause, Head, Goals),
        checked_goals(Goals, Targets, Cells, CheckedGoals),
        parts_clause(Head, CheckedGoals, Checked)
    ;   Checked = Clause
    ),
    checked_clauses(Clauses, Targets, Cells, More).

checked_goals([], _, _, []).
checked_goals([Goal|Goals], Targets, Cells, Checked) :-
    functor(Goal, Name, Arity, _),
    (   memberchk(Name/Arity, Targets)
    ->  Checked = [ferrogol_loops:enter(Goal, Cells, Outer, Own), Goal, ferrogol_loops:leave(Goal, Cells, Outer, Own)|More]
    ;   Checked = [Goal|More]
    ),
    checked_goals(Goals, Targets, Cells, More).

:- public enter/4, leave/4.

% As in Brent's search for a cycle, a call is compared only with its ancestor at the last depth that is a power of two.
enter(Goal, Cells, Outer, Own) :-
    b_getval(ferrogol_ancestor, Outer),
    Outer = ancestor(Above, Kept),
    (   is_no_larger(Goal, Cells), \+ ( Kept = unanswered(Earlier), Earlier =@= Goal )
    ->  true
    ;   throw(error(ferrogol_loop, _))
    ),
    Depth is Above + 1,
    (   Depth /\ Above =:= 0
    ->  copy_term(Goal, Copy),
        Own = unanswered(Copy),
        b_setval(ferrogol_ancestor, ancestor(Depth, Own))
    ;   b_setval(ferrogol_ancestor, ancestor(Depth, Kept))
    ).

leave(Goal, Cells, Outer, Own) :-
    ( is_no_larger(Goal, Cells) -> true ; throw(error(ferrogol_loop, _)) ),
    ( var(Own) -> true ; nb_setarg(1, Own, answered) ),
    b_setval(ferrogol_ancestor, Outer).
