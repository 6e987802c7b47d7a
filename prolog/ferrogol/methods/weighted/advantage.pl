:- module(ferrogol_advantage,
          [ weighted_advantage/3        % +Task, +Method, -Advantage
          ]).

/** <module> Whether weighted rules are more accurate than another method, judged on the training examples alone
*/

:- use_module(library(apply), [foldl/4]).
:- use_module('../../base/folds', [fold_sets/4]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [put_settings/3, task_setting/3, theory_cover/4]).
:- use_module('../methods', [learn_task/3]).
:- use_module(card, [card_cover/4, theory_card/2]).
:- use_module(weighted, [weighted_obstacle/2]).

% With more examples than the first number, one fold is enough. With more than the second, a sample is.
% One fold is also enough for a database so large that its search runs on a sample.
one_fold_above(3000).
sample_above(15_000).

% A gain is clear if it is at least so large, and so many standard errors. This is the one-standard-error rule: the
% simpler theory stays unless it is further than that behind.
clear_gain(0.01, 1).

%!  weighted_advantage(+Task, +Method, -Advantage) is semidet.
%
%   Cross-validates `weighted` and Method on the same three folds of Task's examples. Advantage is a list of:
%
%     - weighted(X) and plain(X): the two accuracies, from 0.0 to 1.0;
%     - gain(X), the first less the second, and standard_error(X), of that gain;
%     - clear(Boolean): whether the gain is at least one point and one standard error.
%
%   Fails if `weighted` cannot learn from Task, or if a class has fewer than three examples.

weighted_advantage(Task, Method, [weighted(Weighted), plain(Plain), gain(Gain), standard_error(Error), clear(Clear)]) :-
    \+ weighted_obstacle(Task, _),
    validation_splits(Task, Splits),
    foldl(compare_on(Task, Method), Splits, counts(0, 0, 0, 0), counts(Count, Errors, Wins, Losses)),
    Weighted is 1 - Errors / float(Count),
    Gain is (Wins - Losses) / float(Count),
    Plain is Weighted - Gain,
    Error is sqrt(Wins + Losses) / Count,
    clear_gain(Least, Deviations),
    ( Gain >= max(Least, Deviations * Error) -> Clear = true ; Clear = false ).

validation_splits(Task, Splits) :-
    task{positives: AllPositives, negatives: AllNegatives} :< Task,
    task_setting(Task, seed, Seed),
    Random is Seed + 3,
    sample_above(Most),
    Parts is ceiling((popcount(AllPositives) + popcount(AllNegatives)) / Most),
    Positives-Negatives = Sample,
    fold_sets(AllPositives-AllNegatives, Parts, Random, [_-Sample|_]),
    min(popcount(Positives), popcount(Negatives)) >= 3,
    fold_sets(Sample, 3, Random, [First|Others]),
    one_fold_above(Usual),
    ( problem_part(Task.problem, search_rows(Rows)) -> Many is min(Usual, Rows - 1) ; Many = Usual ),
    ( popcount(Positives) + popcount(Negatives) > Many -> Splits = [First] ; Splits = [First|Others] ).

% Wins are the examples that only weighted rules get right, and Losses those that only they get wrong.
compare_on(Task, Method, Split, counts(Count0, Errors0, Wins0, Losses0), counts(Count, Errors, Wins, Losses)) :-
    wrong_examples(Task, weighted, Split, Missed-Admitted),
    wrong_examples(Task, Method, Split, PlainMissed-PlainAdmitted),
    Split = _-(Positives-Negatives),
    Count is Count0 + popcount(Positives) + popcount(Negatives),
    Errors is Errors0 + popcount(Missed) + popcount(Admitted),
    Wins is Wins0 + popcount(PlainMissed /\ \Missed) + popcount(PlainAdmitted /\ \Admitted),
    Losses is Losses0 + popcount(Missed /\ \PlainMissed) + popcount(Admitted /\ \PlainAdmitted).

wrong_examples(Task, Method, (Positives-Negatives)-Test, Missed-Admitted) :-
    put_dict(_{positives: Positives, negatives: Negatives}, Task, Part),
    put_settings(_{method: Method, rare_weight: 1}, Part, Training),
    learn_task(Training, Theory, Ending),
    ( Ending == interrupt -> throw(ferrogol_interrupt) ; true ),
    (   theory_card(Theory, Card)
    ->  card_cover(Task, Card, Test, Covered-Admitted)
    ;   theory_cover(Task, Theory, Test, Covered-Admitted)
    ),
    Test = TestPositives-_,
    Missed is TestPositives xor Covered.
