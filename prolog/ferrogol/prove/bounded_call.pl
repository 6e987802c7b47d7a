:- module(ferrogol_bounded_call,
          [ bounded_call/3,             % :Goal, +Inferences, -Outcome
            catch_own/4,                % :Call, +Goal, -Ball, :Recovery
            blame/2                     % +Goal, +Ball
          ]).

/** <module> The one way to run a user's goal under a bound on inferences
*/

:- use_module(library(lists), [member/2]).
:- use_module('../base/purity', [reach/3]).

:- meta_predicate
    bounded_call(0, +, -),
    catch_own(0, +, -, 0).

%!  bounded_call(:Goal, +Inferences, -Outcome) is det.
%   Calls Goal once. Outcome is `true`, with Goal's bindings; `false`; `exceeded`, if Goal has not ended
%   after so many Inferences; or `threw(Ball)`. Interrupts and time limits pass through.
bounded_call(Goal, Inferences, Outcome) :-
    (   catch_own(call_with_inference_limit(Goal, Inferences, Result), Goal, Ball, Result = threw(Ball))
    ->  (   Result == inference_limit_exceeded -> Outcome = exceeded
        ;   Result = threw(_) -> Outcome = Result
        ;   Outcome = true
        )
    ;   Outcome = false
    ).

%!  catch_own(:Call, +Goal, -Ball, :Recovery) is nondet.
%   As catch/3, where Call runs the user's Goal, but only what Goal itself throws is caught. A signal may throw
%   anything from inside Goal, so a ball that is no ISO error counts only if Goal's code can throw it.
catch_own(Call, Goal, Ball, Recovery) :-
    catch(Call, Ball, ( expect_own(Ball, Goal), Recovery )).

expect_own(Ball, Goal) :-
    pass_on(Ball),
    unblamed(Ball, Cause),
    ( ( subsumes_term(error(_, _), Cause) ; can_throw(Goal, Cause) ) -> true ; throw(Cause) ).

can_throw(Goal, Ball) :-
    (   Code = Goal
    ;   reach(system, [Goal], Reached),
        member(Module:Name/Arity, Reached),
        Module \== ferrogol_bounded_call,
        functor(Head, Name, Arity),
        \+ predicate_property(Module:Head, number_of_rules(0)),
        catch(rule(Module:Head, Code), error(permission_error(_, _, _), _), fail)
    ),
    acyclic_term(Code),
    has_throw(Code, Ball).

% Lists are data, and may be long.
has_throw(Code, Ball) :-
    compound(Code),
    Code \= [_|_],
    ( \+ Code \= throw(Ball) ; arg(_, Code, Part), has_throw(Part, Ball) ).

unblamed(Ball, Cause) :- ( Ball = ferrogol_blame(_, Inner) -> unblamed(Inner, Cause) ; Cause = Ball ).

%!  blame(+Goal, +Ball).
%   Throws Ball on, with the goal that it came from.
blame(Goal, Ball) :-
    pass_on(Ball),
    throw(ferrogol_blame(Goal, Ball)).

% These come from outside the background, and are meant for our caller.
pass_on(Ball) :-
    (   member(Stop, [ time_limit_exceeded, time_limit_exceeded(_), inference_limit_exceeded, '$aborted', unwind(_),
                       ferrogol_interrupt, ferrogol_terminate, ferrogol_time_up(_), error(signal(_, _), _) ]),
        subsumes_term(Stop, Ball)
    ->  throw(Ball)
    ;   true
    ).
