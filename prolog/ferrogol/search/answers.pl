:- module(ferrogol_answers,
          [ bounded_answer/4,           % +Task, +Most, ?Template, :Goal
            bounded_answer/5,           % +Task, +Most, ?Template, :Goal, +Shown
            hook_answer/4               % +Task, +Most, ?Template, :Goal
          ]).

/** <module> Calls a user's goal during a search, under the bounds on proofs, and gives its answers one at a time
*/

:- use_module(library(lists), [member/2]).
:- use_module('../problem/settings', [put_settings/3, task_setting/3]).
:- use_module('../prove/bounded', [bounded_answers/6]).
:- use_module('../prove/bounded_call', [bounded_call/3]).

:- meta_predicate
    bounded_answer(+, +, ?, 0),
    bounded_answer(+, +, ?, 0, +),
    hook_answer(+, +, ?, 0).

%!  bounded_answer(+Task, +Most, ?Template, :Goal) is nondet.
%!  bounded_answer(+Task, +Most, ?Template, :Goal, +Shown) is nondet.
%   Template is each of the first Most answers. If Goal throws or loops, a warning will show Shown, or Goal.
bounded_answer(Task, Most, Template, Goal) :-
    strip_module(Goal, _, Shown),
    bounded_answer(Task, Most, Template, Goal, Shown).

bounded_answer(Task, Most, Template, Goal, Shown) :-
    bounded_answers(Task, Most, Template, Goal, Shown, Result),
    compound(Result),
    arg(1, Result, Answers),
    member(Template, Answers).

%!  hook_answer(+Task, +Most, ?Template, :Goal) is nondet.
%   As bounded_answer/4, for a hook. The setting `depth` does not apply to hooks.
%
%   @error existence_error(procedure, _) if the hook calls an undefined predicate. If the run went on, it would learn
%   the clauses that the hook was written to forbid.
hook_answer(Task, Most, Template, Goal) :-
    task_setting(Task, inferences, Inferences),
    ( Most == 1 -> Call = Goal, Answers = [Template] ; Call = findnsols(Most, Template, Goal, Answers) ),
    bounded_call(Call, Inferences, Outcome),
    (   Outcome == true
    ->  member(Template, Answers)
    ;   Outcome = threw(error(existence_error(procedure, Undefined), Context))
    ->  stop_unless_target(Undefined, Context, Task, Goal)
    ;   Outcome \== false,
        % The hook threw or did not end. It is run again by the predicate that records this for the warning.
        put_settings(_{depth: auto}, Task, Unlimited),
        bounded_answer(Unlimited, Most, Template, Goal)
    ).

% A target has no definition until it is learned, and a call to it just fails.
stop_unless_target(Undefined, Context, Task, _:Goal) :-
    strip_module(Undefined, _, Indicator),
    get_dict(targets, Task, Targets),
    \+ memberchk(Indicator, Targets),
    functor(Goal, Name, Arity),
    ( Context = context(_, Advice), atom(Advice) -> true ; Advice = 'a hook calls it' ),
    throw(error(existence_error(procedure, Indicator), context(Name/Arity, Advice))).
