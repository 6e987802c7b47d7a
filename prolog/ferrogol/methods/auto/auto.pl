:- module(ferrogol_auto,
          [ learn_automatically/2       % +Task, -Theory
          ]).

/** <module> method(auto): chooses a method from the problem, and says which and why

plan.pl lists the methods that suit the problem. They run in turn until one gives a theory that could hardly be
bettered. If the best theory still gets examples wrong, validation decides between it and weighted rules.

A _result_ is a dict of a `method`, `why` it was tried, its `theory` and `notes`, the theory's `size` in literals,
the training examples that it gets `wrong`, and the number of examples that it merely `lists` as facts.
The task gets the keys `started`, `first_notes`, and `declared_only`, which keeps `roots` to the modes' predicates.
*/

:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [append/2, member/2, subset/2]).
:- use_module('../../base/clauses', [theory_size/2]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [improved/2, put_settings/3, task_setting/3, tell_progress/3, theory_cover/4]).
:- use_module('../methods', [run_method/4]).
:- use_module('../notes', [replace_notes/2, task_notes/2]).
:- use_module(plan, [task_plan/3]).
:- autoload('../tables/tuning', [tuned_theory/3]).
:- autoload('../weighted/advantage', [weighted_advantage/3]).

% Without the setting `time`, the searches that might never end have shares of so many seconds.
default_seconds(60).
% A method is stopped before the time is up, so that its best theory can still be compared with the others.
usable_share(0.95).
% So many facts may be base cases. Any more are a list of examples.
most_base_facts(2).
convincing_examples(2000).

%!  learn_automatically(+Task, -Theory) is det.
learn_automatically(Task0, Theory) :-
    get_time(Start),
    task_notes(Task0, Notes),
    put_dict(_{started: Start, first_notes: Notes, declared_only: true}, Task0, Task),
    task_plan(Task, Kind, Steps),
    foldl(try_step(Task, Kind), Steps, none, Plain),
    (   Kind == rules, Plain.wrong > 0, weighted_advantage(Task, Plain.method, Advantage)
    ->  weighted_if_clear(Task, Plain, Advantage, Theory)
    ;   Theory = Plain.theory
    ).

try_step(_, Kind, _, Best, Best) :- Best \== none, is_settled(Kind, Best), !.
try_step(Task, Kind, Step, Best0, Best) :-
    run_step(Task, Step, Theory, Ending, Notes),
    Step = step(Method, _, Why),
    Found = result{method: Method, why: Why, theory: Theory, notes: Notes},
    ( Best0 == none -> choose(Task, Found, []) ; true ),
    pass_on_interrupt(Ending),
    measured(Task, Found, Result),
    (   Best0 == none
    ->  Best = Result
    ;   ( is_better(Kind, Result, Best0) -> Best-Loser = Result-Best0 ; Best-Loser = Best0-Result ),
        format(string(Comparison), "~w gave ~D literals and ~D wrong examples, and ~w gave ~D and ~D.",
               [Best.method, Best.size, Best.wrong, Loser.method, Loser.size, Loser.wrong]),
        choose(Task, Best, [Comparison])
    ).

run_step(Task0, step(Method, Share, _), Theory, Ending, Notes) :-
    tell_progress(Task0, "trying the method ~w", [Method]),
    step_seconds(Task0, Share, Seconds),
    put_settings(_{method: Method, time: Seconds}, Task0, Task1),
    put_dict(suffices, Task1, ferrogol_auto:is_exact_once_tuned(Task1), Task),
    run_method(Task, Learned, Ending, Notes),
    % A database's rules may be wrong only until their thresholds are tuned, and then need no rival.
    (   Method-Ending == best-finished, problem_part(Task.problem, search_rows(_))
    ->  tuned_theory(Task, Learned, Theory)
    ;   Theory = Learned
    ).

:- public is_exact_once_tuned/2.

% One rule that gets thousands of a database's rows right is not worth a longer search.
is_exact_once_tuned(Task, Theory) :-
    problem_part(Task.problem, search_rows(_)),
    convincing_examples(Enough),
    popcount(Task.positives) + popcount(Task.negatives) >= Enough,
    tuned_theory(Task, Theory, Tuned),
    measured(Task, result{theory: Tuned}, Result),
    is_settled(rules, Result).

pass_on_interrupt(Ending) :- ( Ending == interrupt -> throw(ferrogol_interrupt) ; true ).

% Share is a fraction of the time that is left, or `all` for a method that ends by itself.
step_seconds(Task, Share, Seconds) :-
    task_setting(Task, time, Given),
    (   Given == inf, Share == all
    ->  Seconds = inf
    ;   ( Given == inf -> default_seconds(Total) ; Total = Given ),
        ( Share == all -> Fraction = 1 ; Fraction = Share ),
        usable_share(Usable),
        get_time(Now),
        Seconds is max(Total / 100, Fraction * (Usable * Total - (Now - Task.started)))
    ).

measured(Task0, Found, Result) :-
    put_dict(throws, Task0, ignore, Task),
    task{positives: Positives, negatives: Negatives} :< Task,
    get_dict(theory, Found, Theory),
    theory_cover(Task, Theory, Positives-Negatives, True-False),
    Wrong is popcount(Positives xor True) + popcount(False),
    theory_size(Theory, Size),
    aggregate_all(count, ( member(Fact, Theory), Fact \= (:- _), ground(Fact) ), Facts),
    most_base_facts(Most),
    ( Facts =< Most, Facts < Size -> Lists = 0 ; Lists = Facts ),
    put_dict(_{wrong: Wrong, size: Size, lists: Lists}, Found, Result).

% One short rule without errors is settled, but several might be the pieces of a smaller program.
is_settled(program, Result) :- Result.wrong + Result.lists =:= 0.
is_settled(rules, Result) :- Result.wrong + Result.lists =:= 0, Result.theory = [_].

% A program should explain every example. Rules for data that may be noisy must pay for their literals.
is_better(program, New, Old) :- New.wrong + New.lists < Old.wrong + Old.lists.
is_better(rules, New, Old) :- New.wrong + New.size < Old.wrong + Old.size.

weighted_if_clear(Task, Plain, Advantage, Theory) :-
    maplist(advantage_percent(Advantage), [weighted, plain, gain, standard_error], Figures),
    format(string(Validation),
           "In validation on the training examples, weighted rules were ~1f% accurate and plain rules ~1f%: \c
            a gain of ~1f points, with a standard error of ~1f.", Figures),
    (   is_worth_weights(Task, Advantage, Why)
    ->  choose(Task, Plain, [Validation]),
        run_step(Task, step(weighted, all, Why), Weighted, Ending, Notes),
        (   Weighted == []
        ->  Theory = Plain.theory
        ;   Theory = Weighted,
            choose(Task, result{method: weighted, why: Why, theory: Weighted, notes: Notes}, [Validation])
        ),
        pass_on_interrupt(Ending)
    ;   Theory = Plain.theory,
        choose(Task, Plain, [Validation, "That is no clear gain, so the plain rules stay."])
    ).

is_worth_weights(_, Advantage, "it was clearly more accurate than plain rules") :-
    memberchk(clear(true), Advantage),
    !.
% Accuracy on a few hundred rows is a blunt test. `predict` writes probabilities for a database, so these count too.
is_worth_weights(Task, Advantage, Why) :-
    problem_part(Task.problem, search_rows(_)),
    subset([gain(Gain), standard_error(Error), brier(Weighted, Plain, BrierError)], Advantage),
    Gain >= -Error,
    Plain - Weighted > BrierError,
    format(string(Why), "its probabilities were clearly better than those of plain rules (a Brier score of ~3f against ~3f, \c
                         with a standard error of ~3f), and it was not clearly less accurate", [Weighted, Plain, BrierError]).

advantage_percent(Advantage, Name, Percent) :-
    Item =.. [Name, Fraction],
    memberchk(Item, Advantage),
    Percent is 100 * Fraction.

% Makes Result the answer if learning is stopped now. The notes of an earlier choice no longer hold.
choose(Task, Result, Evidence) :-
    result{method: Method, why: Why, theory: Theory, notes: Notes} :< Result,
    format(string(Sentence), "The method auto chose ~w, because ~w.", [Method, Why]),
    improved(Task, Theory),
    append([Task.first_notes, [method(Method), choice([Sentence|Evidence])], Notes], All),
    replace_notes(Task, All).
