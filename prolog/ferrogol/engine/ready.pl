:- module(ferrogol_ready,
          [ call_engine/4,              % +Problem, +Goals, -Context, :Goal
            call_with_task/3,           % +Problem, -Task, :Goal
            tries_without_task/2,       % +Problem, +Goals
            remembered/4                % +Kind, +Key, -Value, :Make
          ]).

/** <module> Keeps the calls of a learner's inner loop cheap

Making a task takes longer than most tests of a clause, and so does converting a bottom clause.
*/

:- use_module('../problem/problem', [problem_home/2]).
:- use_module('../prove/changes', [is_background_current/1, note_current_background/1]).
:- use_module('../prove/task', [with_task/4]).

:- meta_predicate
    call_engine(+, +, -, 0),
    call_with_task(+, -, 0),
    remembered(+, +, -, 0).

%!  call_engine(+Problem, +Goals:list, -Context, :Goal) is semidet.
%   Goal is a foreign predicate with this Context, on a clause whose body is Goals. It is tried first with `none`, and
%   then fails if it has a question for Prolog. Only then, or if that try is not worth making, is Context a task.
call_engine(Problem, Goals, Context, Goal) :-
    (   tries_without_task(Problem, Goals),
        Context = none,
        call(Goal)
    ->  true
    ;   call_with_task(Problem, Context, Goal)
    ).

%!  call_with_task(+Problem, -Task, :Goal) is semidet.
call_with_task(Problem, Task, Goal) :- with_task(Problem, [], Task, ( Goal, note_current_background(Task) )).

%!  tries_without_task(+Problem, +Goals:list) is semidet.
%   The background has not changed, and the body Goals is short. To test a long one twice costs more than to make a task.
tries_without_task(Problem, Goals) :-
    problem_home(Problem, Home),
    length(Goals, Length),
    Length =< 64,
    is_background_current(Home).

%!  remembered(+Kind, +Key, -Value, :Make) is semidet.
%   Value is what Make binds it to, or what it did for a variant of Key. Each thread keeps its last four values of each
%   Kind, which names a global variable. Value is not a copy, and must not be bound further.
remembered(Kind, Key, Value, Make) :-
    (   nb_current(Kind, Recent) -> true
    ;   nb_setval(Kind, recent(1, entries(none, none, none, none))),
        nb_getval(Kind, Recent)
    ),
    Recent = recent(Oldest, Entries),
    (   arg(_, Entries, Known-Value), Known =@= Key
    ->  true
    ;   once(Make),
        copy_term_nat(Key, Plain),
        nb_setarg(Oldest, Entries, Plain-Value),
        Next is Oldest mod 4 + 1,
        nb_setarg(1, Recent, Next)
    ).
