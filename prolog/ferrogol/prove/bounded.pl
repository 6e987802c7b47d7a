:- module(ferrogol_bounded,
          [ quick_answers/6,            % +Task, +Rows, +Most, +Template, :Goal, -Answers
            bounded_answers/6,          % +Task, +Most, +Template, :Goal, +Shown, -Result
            incident/5,                 % +Problem, ?Kind, -Count, -Goal, -Detail
            warn_of_incidents/2         % +Problem, :Goal
          ]).

/** <module> Calls users' code under a bound, and keeps a record of what went wrong

With the setting `depth` at `auto`, a goal is run as Prolog runs it, and only one that passes `inferences`
is tried again with its depth limited. A `depth` that the user gives limits every proof.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../problem/problem', [in_home/2]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module('../base/printing', [term_text/2]).
:- use_module('../base/private', [restoring_bounds/1]).
:- use_module(bounded_call, [catch_own/4]).
:- reexport(bounded_call, [bounded_call/3]).

:- meta_predicate
    quick_answers(+, +, +, ?, 0, -),
    bounded_answers(+, +, ?, 0, +, -),
    warn_of_incidents(+, 0).

fallback_depth(10).

% Each loop costs a whole bound, so a predicate that keeps looping gets a smaller one.
max_runaways(3).
reduced_bound(Inferences, Bound) :- Bound is min(Inferences, max(10_000, Inferences // 100)).

%!  quick_answers(+Task, +Rows, +Most, +Template, :Goal, -Answers) is semidet.
%   The first Most answers of a Goal that works through so many Rows, under one bound for them all. Fails
%   if anything at all goes wrong: then each row needs bounded_answers/6.
quick_answers(Task, Rows, Most, Template, Goal, Answers) :-
    task_settings(Task, _{depth: auto, inferences: Inferences}),
    get_dict(home, Task, Home),
    \+ Home:'$runaways'(_, _),
    Bound is min(Inferences, 1 << 60) + 100 * Rows,
    bounded_call(findnsols(Most, Template, Goal, Answers), Bound, Outcome),
    Outcome == true.

%!  bounded_answers(+Task, +Most, +Template, :Goal, +Shown, -Result) is det.
%   Result is `complete(Answers)` with the first Most answers, `cut(Answers)` if a bound stopped Goal before
%   that, or `threw`. Shown stands for Goal in messages. With `loops: refuse` in Task, a goal that runs away
%   is not tried again; with `throws: ignore`, an exception is not recorded.
bounded_answers(Task, Most, Template, Goal, Shown, Result) :-
    catch_own(answers(Task, Most, Template, Goal, Shown, Result), Goal, Ball,
              ( note_exception(Task, Shown, Ball), Result = threw )).

note_exception(Task, Shown, Ball) :-
    (   get_dict(throws, Task, ignore) -> true
    ;   Ball = ferrogol_blame(Goal, Cause) -> note_incident(Task, threw, Goal, Cause)
    ;   note_incident(Task, threw, Shown, Ball)
    ).

answers(Task, Most, Template, Goal, Shown, Result) :-
    task{home: Home, loops: Loops} :< Task,
    task_setting(Task, depth, Depth),
    functor(Shown, Name, _, _),
    inference_bound(Task, Name, Bound),
    within(Bound, Depth, Most, Template, Goal, Answers, Cut),
    (   Cut == false
    ->  Result = complete(Answers)
    ;   Depth \== auto
    ->  note_incident(Task, bound, Shown, Cut),
        Result = cut(Answers)
    ;   ( retract(Home:'$runaways'(Name, Count0)) -> Count is Count0 + 1 ; Count = 1 ),
        assertz(Home:'$runaways'(Name, Count)),
        (   Loops == refuse
        ->  note_incident(Task, loop, Shown, Cut),
            Result = cut([])
        ;   note_incident(Task, bound, Shown, Cut),
            fallback_depth(Fallback),
            within(Bound, Fallback, Most, Template, Goal, Shallow, _),
            append(Answers, Shallow, All),
            Result = cut(All)
        )
    ).

inference_bound(Task, Name, Bound) :-
    get_dict(home, Task, Home),
    task_setting(Task, inferences, Given),
    Inferences is min(Given, 1 << 60),
    (   Home:'$runaways'(Name, Count), max_runaways(Most), Count >= Most
    ->  reduced_bound(Inferences, Bound)
    ;   Bound = Inferences
    ).

% Cut is `false`, or the setting that stopped Goal. The inference bound holds for each answer.
within(Bound, Depth, Most, Template, Goal, Answers, Cut) :-
    once(findnsols(Most, Item, attempt(Bound, Depth, Template, Goal, Item), Items)),
    findall(Answer, member(answer(Answer), Items), Answers),
    ( memberchk(cut(Setting), Items) -> Cut = Setting ; Cut = false ).

attempt(Bound, Depth, Template, Goal, Item) :-
    (   integer(Depth)
    ->  call_with_inference_limit(call_with_depth_limit(Goal, Depth, Reached), Bound, Result)
    ;   call_with_inference_limit(Goal, Bound, Result)
    ),
    (   Result == inference_limit_exceeded -> Item = cut(inferences)
    ;   Reached == depth_limit_exceeded -> Item = cut(depth)
    ;   Item = answer(Template)
    ).

note_incident(Task, Kind, Goal, Detail) :-
    get_dict(home, Task, Home),
    with_mutex(ferrogol_incidents,
               (   retract(Home:'$incident'(Kind, Count0, First, FirstDetail))
               ->  Count is Count0 + 1,
                   assertz(Home:'$incident'(Kind, Count, First, FirstDetail))
               ;   storable(Goal, KeptGoal),
                   storable(Detail, KeptDetail),
                   assertz(Home:'$incident'(Kind, 1, KeptGoal, KeptDetail))
               )).

storable(Term, Kept) :- ( acyclic_term(Term) -> Kept = Term ; Kept = cyclic_term ).

%!  incident(+Problem, ?Kind, -Count, -Goal, -Detail) is nondet.
%   So many goals have gone wrong in one way, and Goal was the first. Kind is `threw`, with the exception
%   as Detail; or `bound`, with the setting that cut the proof; or `loop`, for a recursive clause that was
%   refused.
incident(Problem, Kind, Count, Goal, Detail) :- in_home(Problem, '$incident'(Kind, Count, Goal, Detail)).

%!  warn_of_incidents(+Problem, :Goal) is semidet.
%   Calls Goal once, and then warns of each kind of trouble that the background had for the first time.
warn_of_incidents(Problem, Goal) :-
    findall(Kind, incident(Problem, Kind, _, _, _), Known),
    restoring_bounds(Goal),
    forall(( incident(Problem, Kind, Count, First, Detail), \+ memberchk(Kind, [loop|Known]) ),
           print_message(warning, ferrogol_incident(Kind, Count, First, Detail))).

:- multifile prolog:message//1.

prolog:message(ferrogol_incident(threw, Count, Goal, Ball)) -->
    [ 'The background threw an exception in ~D call(s), which count as failed. The first was'-[Count], nl ],
    goal(Goal), [ nl, 'which threw: ' ],
    ball(Ball).
prolog:message(ferrogol_incident(bound, Count, Goal, Setting)) -->
    [ 'The setting ~w cut ~D proof(s) short. The first was of'-[Setting, Count], nl ],
    goal(Goal).
prolog:message(ferrogol_incident(loop, Count, Clause, _)) -->
    [ '~D recursive clause(s) were refused because Prolog would loop; set depth to allow them. The first was'-[Count], nl ],
    goal(Clause).

goal(Goal) --> { term_text(Goal, Text) }, [ '    ~w'-[Text] ].

ball(error(existence_error(procedure, _:Indicator), _)) --> !, [ 'Unknown procedure: ~q'-[Indicator] ].
ball(error(Formal, Context)) --> { Formal \= resource_error(_) }, !, prolog:translate_message(error(Formal, Context)).
ball(Ball) --> [ '~W'-[Ball, [quoted(true), max_depth(3)]] ].
