:- module(ferrogol_changes,
          [ watch/2,                    % +Home, +Predicate
            with_current_background/2,  % +Task, :Goal
            refresh_background/1,       % +Task
            note_current_background/1,  % +Task
            is_background_current/1     % +Home
          ]).

/** <module> Notices when the background changes

The engine keeps the background's facts and answers, and what each clause covers. All that must be forgotten when the
user asserts or retracts a clause on which it depends.
*/

:- use_module('../base/clauses', [goals_body/2]).
:- use_module('../base/flags', [using_flags_of/2]).
:- use_module('../base/private', [definition_test/2, generation_test/3, module_generation_test/2, predicate_generation/2]).
:- use_module('../base/purity', [abolish_reached_tables/1]).
:- use_module('../problem/settings', [task_settings/2]).

%!  watch(+Home, +Predicate) is det.
%   The engine now depends on the present clauses of Predicate, which is `Module:Head`.
watch(Home, Predicate) :-
    (   Home:'$watched'(Predicate, _)
    ->  true
    ;   predicate_generation(Predicate, Generation),
        assertz(Home:'$watched'(Predicate, Generation))
    ).

:- meta_predicate with_current_background(+, 0).

%!  with_current_background(+Task, :Goal) is semidet.
%   Calls Goal once, with the engine up to date and the background's own flags in use. A change inside a transaction
%   cannot be noticed and may be undone, so there the engine starts empty and is emptied afterwards.
with_current_background(Task, Work) :-
    get_dict(home, Task, Home),
    Goal = using_flags_of(Home, Work),
    (   current_transaction(_)
    ->  get_dict(problem, Task, Problem),
        Forget = ferrogol:'$problem_forget'(Problem, none),
        setup_call_cleanup(Forget, once(Goal), Forget)
    ;   refresh_background(Task),
        once(Goal)
    ).

%!  refresh_background(+Task) is det.
%   Makes the engine forget what it knows of the background, if a predicate that it used has changed, or if
%   it was found under other bounds.
refresh_background(Task) :-
    task{problem: Problem, home: Home} :< Task,
    task_settings(Task, _{depth: Depth, inferences: Inferences}),
    (   \+ Home:'$is_current',
        Home:'$watched'(Predicate, Generation),
        \+ predicate_generation(Predicate, Generation)
    ->  findall(Module:Name/Arity, ( Home:'$watched'(Module:Head, _), functor(Head, Name, Arity) ), Watched),
        abolish_reached_tables(Watched),
        forget_background(Problem, Home)
    ;   Home:'$bounds'(Depth, Inferences)
    ->  true
    ;   ( retract(Home:'$bounds'(_, _)) -> forget_background(Problem, Home) ; true ),
        assertz(Home:'$bounds'(Depth, Inferences))
    ).

%!  note_current_background(+Task) is det.
%!  is_background_current(+Home) is semidet.
%   The second is a quick test that a task with the bounds of the Task last noted would have nothing to forget. It may
%   also fail needlessly, as it does once another predicate is watched.
note_current_background(Task) :-
    get_dict(home, Task, Home),
    (   Home:'$is_current'
    ->  true
    ;   task_settings(Task, _{depth: Depth, inferences: Inferences}),
        Watches = Home:'$watched'(_, _),
        predicate_generation(Watches, Latest),
        findall(Test, ( ( Predicate-Generation = Watches-Latest ; Home:'$watched'(Predicate, Generation) ),
                        generation_test(Predicate, Generation, Test) ),
                Tests),
        goals_body(['$bounds'(Depth, Inferences)|Tests], Body),
        retractall(Home:'$is_current'),
        assertz(Home:('$is_current' :- Body))
    ).

% '$is_current' tests every watched predicate. So each thread also keeps a rule with a few tests of whole modules, which
% shows that nothing has changed since '$is_current' last held.
:- thread_local is_unchanged/1.

is_background_current(Home) :-
    \+ current_transaction(_),
    (   is_unchanged(Home)
    ->  true
    ;   Home:'$is_current',
        ( is_worth_noting -> note_unchanged(Home) ; true )
    ).

note_unchanged(Home) :-
    findall(Test, sign_of_no_change(Home, Test), Repeated),
    sort(Repeated, Tests),
    goals_body(Tests, Body),
    retractall(is_unchanged(_)),
    Home:'$is_current',                 % Another thread may have changed something before the tests were made.
    assertz((is_unchanged(Home) :- Body)).

% Making the rule takes as long as some ten calls of '$is_current', and a learner that asserts may spoil it at each step.
is_worth_noting :- flag(ferrogol_changes, Misses, Misses + 1), Misses mod 32 =:= 0.

% A change to a predicate's clauses is a change to its module. One without clauses may also be declared or abolished.
sign_of_no_change(Home, Test) :- module_generation_test(Home, Test).
sign_of_no_change(Home, Test) :-
    Home:'$watched'(Module:Head, Generation),
    (   Generation == undefined
    ->  generation_test(Module:Head, undefined, Test)
    ;   predicate_property(Module:Head, number_of_clauses(0)),
        definition_test(Module:Head, Test)
    ;   predicate_property(Module:Head, implementation_module(Owner)),
        Owner \== Home,
        ( Changing = Owner ; default_module(Module, Changing) ),
        module_generation_test(Changing, Test)
    ).

forget_background(Problem, Home) :-
    ferrogol:'$problem_forget'(Problem, none),
    retractall(Home:'$watched'(_, _)),
    retractall(Home:'$runaways'(_, _)),
    % Another thread may have loaded something meanwhile, which is no longer watched.
    ferrogol:'$problem_forget'(Problem, none).
