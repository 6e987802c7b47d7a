:- module(ferrogol_auto,
          [ learn_automatically/2       % +Task, -Theory
          ]).

/** <module> method(auto): chooses a method from the problem, and says which and why

plan.pl lists the methods that suit the problem. They run in turn, until one gives a theory that is_good_enough/2
accepts. If the best theory still gets examples wrong, validation decides between it and weighted rules.

A _result_ is a dict that describes what one method gave:

| Key | Value |
|---|---|
| `method`, `why` | The method, and the reason why it was tried |
| `theory`, `notes` | What it learned, and what it had to say |
| `size`, `wrong` | The number of literals in the theory, and of training examples that it gets wrong |
| `listed` | The number of examples that the theory only lists as facts |

The task gets these further keys:

| Key | Value |
|---|---|
| `started`, `first_notes` | The time when `auto` started, and the notes that the task had then |
| `declared_only` | `true`, which tells `roots` to use only the predicates that the modes name |
| `suffices` | A test that `best` applies to the theory from its quick search. If it succeeds, the full search is skipped |
*/

:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [append/2, member/2, subset/2]).
:- use_module('../../base/clauses', [theory_size/2]).
:- use_module('../../prove/task', [improved/2, put_settings/3, task_setting/3, tell_progress/3, theory_cover/4]).
:- use_module('../methods', [is_database_task/1, pass_on_interrupt/1, run_method/4]).
:- use_module('../notes', [replace_notes/2, task_notes/2]).
:- use_module(plan, [task_plan/3]).
:- autoload('../tables/tuning', [tuned_theory/3]).
:- autoload('../weighted/advantage', [weighted_advantage/3]).

% Without the setting `time`, the methods that might never end share so many seconds.
default_seconds(60).
% The methods get only this share of the time, so that some is left to compare their theories.
usable_share(0.95).
% A theory may have so many facts as base cases. If it has more, it is taken to list its examples.
most_base_facts(2).
% If one rule makes no error on so many examples, that is no accident, and a longer search would not improve on it.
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

try_step(_, Kind, _, Best, Best) :- Best \== none, is_good_enough(Kind, Best), !.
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
    % Tuning the thresholds may remove all the errors, and then there is no need to try weighted rules.
    (   Method-Ending == best-finished, is_database_task(Task)
    ->  tuned_theory(Task, Learned, Theory)
    ;   Theory = Learned
    ).

:- public is_exact_once_tuned/2.

% Theory is one rule that, with its thresholds tuned, gets every example of a large database right.
is_exact_once_tuned(Task, Theory) :-
    is_database_task(Task),
    convincing_examples(Enough),
    popcount(Task.positives) + popcount(Task.negatives) >= Enough,
    tuned_theory(Task, Theory, Tuned),
    measured(Task, result{theory: Tuned}, Result),
    is_good_enough(rules, Result).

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
    ( Facts =< Most, Facts < Size -> Listed = 0 ; Listed = Facts ),
    put_dict(_{wrong: Wrong, size: Size, listed: Listed}, Found, Result).

% No later method needs to run. Several rules without errors are not enough, since there may be a smaller theory.
is_good_enough(program, Result) :- Result.wrong + Result.listed =:= 0.
is_good_enough(rules, Result) :- Result.wrong + Result.listed =:= 0, Result.theory = [_].

% A program should explain every example. Where the data may be noisy, a literal costs as much as a wrong example.
is_better(program, New, Old) :- New.wrong + New.listed < Old.wrong + Old.listed.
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
% A few hundred rows are too few to show a small difference in accuracy. `ferrogol predict` also writes probabilities,
% so for a database it is enough if those are clearly better.
is_worth_weights(Task, Advantage, Why) :-
    is_database_task(Task),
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
