:- module(ferrogol_advantage,
          [ weighted_advantage/3        % +Task, +Method, -Advantage
          ]).

/** <module> Whether weighted rules are more accurate than another method, judged on the training examples alone
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3, maplist/5]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module('../../base/folds', [fold_sets/4]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [put_settings/3, task_setting/3, theory_cover/4]).
:- use_module('../methods', [learn_task/3]).
:- use_module(card, [card_probability/3, card_scores/4, theory_card/2]).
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
%     - clear(Boolean): whether the gain is at least one point and one standard error;
%     - brier(Weighted, Plain, Error): the two Brier scores, and the standard error of their difference.
%
%   Fails if `weighted` cannot learn from Task, or if a class has fewer than three examples.

weighted_advantage(Task, Method, [ weighted(Weighted), plain(Plain), gain(Gain), standard_error(Error), clear(Clear),
                                   brier(WeightedBrier, PlainBrier, BrierError) ]) :-
    \+ weighted_obstacle(Task, _),
    validation_splits(Task, Splits),
    maplist(split_cells(Task, Method), Splits, Nested),
    append(Nested, Cells),
    compared(errors, Cells, WeightedErrors, PlainErrors, Error),
    compared(brier, Cells, WeightedBrier, PlainBrier, BrierError),
    Weighted is 1 - WeightedErrors,
    Plain is 1 - PlainErrors,
    Gain is Weighted - Plain,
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

% A cell is cell(Count, Label, Weighted, Plain): so many held-out examples have this label, 1 or 0, and get the
% same two predictions. A prediction is `Label-Probability`.
split_cells(Task, Method, Training-Test, Cells) :-
    predictions(Task, weighted, Training, Test, WeightedGroups),
    predictions(Task, Method, Training, Test, PlainGroups),
    findall(cell(Count, Label, Weighted, Plain),
            ( member(Weighted-(Positives-Negatives), WeightedGroups),
              member(Plain-(PlainPositives-PlainNegatives), PlainGroups),
              member(Label-Set, [1-(Positives /\ PlainPositives), 0-(Negatives /\ PlainNegatives)]),
              Count is popcount(Set),
              Count > 0 ),
            Cells).

% Groups are `Prediction-Examples` pairs. The probability that plain rules give is the share of positives among the
% training examples that they cover, or among those that they do not.
predictions(Task, Method, Positives-Negatives, Test, Groups) :-
    put_dict(_{positives: Positives, negatives: Negatives}, Task, Part),
    put_settings(_{method: Method, rare_weight: 1}, Part, Training),
    learn_task(Training, Theory, Ending),
    ( Ending == interrupt -> throw(ferrogol_interrupt) ; true ),
    (   theory_card(Theory, Card)
    ->  Card = card(_, _, Threshold, _, _),
        card_scores(Task, Card, Test, Scored),
        findall((Label-Probability)-Sets,
                ( member(Score-Sets, Scored),
                  ( Score >= Threshold -> Label = 1 ; Label = 0 ),
                  card_probability(Card, Score, Probability) ),
                Groups)
    ;   maplist(covered_and_not(Task, Theory), [Positives-Negatives, Test], [Trained, Tested]),
        maplist(plain_group, [1, 0], Trained, Tested, Groups)
    ).

covered_and_not(Task, Theory, Positives-Negatives, [True-False, Missed-Excluded]) :-
    theory_cover(Task, Theory, Positives-Negatives, True-False),
    Missed is Positives xor True,
    Excluded is Negatives xor False.

plain_group(Label, Positives-Negatives, Tested, (Label-Laplace)-Tested) :-
    Laplace is (popcount(Positives) + 1.0) / (popcount(Positives) + popcount(Negatives) + 2).

% compared(+Loss, +Cells, -Weighted, -Plain, -Error): the two mean losses, and the standard error of their difference.
compared(Loss, Cells, Weighted, Plain, Error) :-
    aggregate_all(sums(sum(Count), sum(Count * Own), sum(Count * Other), sum(Count * (Own - Other) ** 2)),
                  ( member(cell(Count, Label, First, Second), Cells),
                    maplist(loss(Loss, Label), [First, Second], [Own, Other]) ),
                  sums(All, WeightedSum, PlainSum, Squares)),
    Weighted is WeightedSum / float(All),
    Plain is PlainSum / float(All),
    Error is sqrt(max(0, Squares / All - (Weighted - Plain) ** 2) / All).

loss(errors, Label, Predicted-_, Loss) :- Loss is abs(Label - Predicted).
loss(brier, Label, _-Probability, Loss) :- Loss is (Label - Probability) ** 2.
