:- module(ferrogol_advantage,
          [ weighted_advantage/3        % +Task, +Method, -Advantage
          ]).

/** <module> Whether weighted rules are more accurate than another method, judged on the training examples alone
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3, maplist/4, maplist/5]).
:- use_module(library(lists), [append/2, member/2, nth1/3, sum_list/2]).
:- use_module('../../base/sets', [without_cover/3]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [put_settings/3, task_setting/3, theory_cover/4]).
:- use_module('../../read/tables/rows', [example_row/5, problem_classes/2, problem_folds/5]).
:- use_module('../methods', [learn_task/2]).
:- use_module(card, [card_probability/3, card_scores/4, theory_card/2]).
:- use_module(weighted, [weighted_obstacle/2]).
:- autoload('../tables/classes', [class_confusion/5, class_rankings/4]).

% With more examples than this, only one of the three folds is tested. The same holds for a database so large that its
% search runs on a sample.
one_fold_above(3000).
% With more examples than this, the folds are made of a sample.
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
%   For a database with several classes, these are measured on rows. Fails if `weighted` cannot learn from Task, or if
%   there are fewer than three positives or negatives.

weighted_advantage(Task, Method, [ weighted(Weighted), plain(Plain), gain(Gain), standard_error(Error), clear(Clear),
                                   brier(WeightedBrier, PlainBrier, BrierError) ]) :-
    \+ weighted_obstacle(Task, _),
    validation_splits(Task, Splits),
    maplist(split_outcomes(Task, Method), Splits, Nested),
    append(Nested, Outcomes),
    compared(1, Outcomes, WeightedErrors, PlainErrors, Error),
    compared(2, Outcomes, WeightedBrier, PlainBrier, BrierError),
    Weighted is 1 - WeightedErrors,
    Plain is 1 - PlainErrors,
    Gain is Weighted - Plain,
    clear_gain(Least, Deviations),
    ( Gain >= max(Least, Deviations * Error) -> Clear = true ; Clear = false ).

validation_splits(Task, Splits) :-
    task{problem: Problem, positives: AllPositives, negatives: AllNegatives} :< Task,
    task_setting(Task, seed, Seed),
    Random is Seed + 3,
    sample_above(Most),
    Parts is ceiling((popcount(AllPositives) + popcount(AllNegatives)) / Most),
    Positives-Negatives = Sample,
    problem_folds(Problem, AllPositives-AllNegatives, Parts, Random, [_-Sample|_]),
    min(popcount(Positives), popcount(Negatives)) >= 3,
    problem_folds(Problem, Sample, 3, Random, [First|Others]),
    one_fold_above(Usual),
    ( problem_part(Problem, search_rows(Rows)) -> Many is min(Usual, Rows - 1) ; Many = Usual ),
    ( popcount(Positives) + popcount(Negatives) > Many -> Splits = [First] ; Splits = [First|Others] ).

% An _outcome_ is `outcome(Count, Weighted, Plain)`: so many test cases got these losses from the two theories. A loss is
% `loss(Wrong, Brier)`, where Wrong is 1 or 0, and Brier is the squared error of the probability.
split_outcomes(Task, Method, Training-Test, Outcomes) :-
    maplist(learned(Task, Training), [weighted, Method], Theories),
    (   problem_classes(Task.problem, _)
    ->  maplist(row_losses(Task, Training, Test), Theories, [WeightedLosses, PlainLosses]),
        maplist(row_outcome, WeightedLosses, PlainLosses, Outcomes)
    ;   maplist(predictions(Task, Training, Test), Theories, [WeightedGroups, PlainGroups]),
        findall(outcome(Count, WeightedLoss, PlainLoss),
                ( member(Weighted-(Positives-Negatives), WeightedGroups),
                  member(Plain-(PlainPositives-PlainNegatives), PlainGroups),
                  member(Label-Set, [1-(Positives /\ PlainPositives), 0-(Negatives /\ PlainNegatives)]),
                  Count is popcount(Set),
                  maplist(loss(Label), [Weighted, Plain], [WeightedLoss, PlainLoss]) ),
                Outcomes)
    ).

learned(Task, Positives-Negatives, Method, Theory) :-
    put_dict(_{positives: Positives, negatives: Negatives}, Task, Part),
    put_settings(_{method: Method, rare_weight: 1}, Part, Training),
    learn_task(Training, Theory).

% Groups are pairs `(Label-Probability)-Examples`, with the predicted label, 1 or 0. The probability that plain rules give
% is the share of positives among the training examples that they cover, or among those that they do not.
predictions(Task, Training, Test, Theory, Groups) :-
    (   theory_card(Theory, Card)
    ->  Card = card(_, _, Threshold, _, _),
        card_scores(Task, Card, Test, Scored),
        findall((Label-Probability)-Sets,
                ( member(Score-Sets, Scored),
                  ( Score >= Threshold -> Label = 1 ; Label = 0 ),
                  card_probability(Card, Score, Probability) ),
                Groups)
    ;   maplist(covered_and_not(Task, Theory), [Training, Test], [Trained, Tested]),
        maplist(plain_group, [1, 0], Trained, Tested, Groups)
    ).

covered_and_not(Task, Theory, Sets, [Covered, Others]) :-
    theory_cover(Task, Theory, Sets, Covered),
    without_cover(Covered, Sets, Others).

plain_group(Label, Positives-Negatives, Tested, (Label-Laplace)-Tested) :-
    Laplace is (popcount(Positives) + 1.0) / (popcount(Positives) + popcount(Negatives) + 2).

loss(Label, Predicted-Probability, loss(Wrong, Brier)) :-
    Wrong is abs(Label - Predicted),
    Brier is (Label - Probability) ** 2.

% With several classes, each test row has a loss. A card gives each class its probability. For plain rules, it is the share
% of the class among the training rows that got the same prediction.
row_losses(Task, Training-_, Test-_, Theory, Losses) :-
    class_rankings(Task, Theory, Test, Rankings),
    (   theory_card(Theory, Card)
    ->  Weight = card_weight(Card)
    ;   class_confusion(Task, Theory, Training, Classes, Matrix),
        Weight = plain_weight(Classes, Matrix)
    ),
    maplist(row_loss(Task.problem, Weight), Rankings, Losses).

card_weight(Card, Ranking, Class, Weight) :- member(Class-Score, Ranking), card_probability(Card, Score, Weight).

plain_weight(Classes, Matrix, [Predicted-_|_], Class, Weight) :-
    once(nth1(Column, Classes, Predicted)),
    nth1(Place, Classes, Class),
    nth1(Place, Matrix, Line),
    nth1(Column, Line, Count),
    Weight is Count + 1.0.

% The weights of the classes are scaled to sum to 1. The squared errors are halved, which for two classes gives the usual score.
row_loss(Problem, Weight, Row-Ranking, loss(Wrong, Brier)) :-
    example_row(Problem, positives, Row, _, True),
    ( Ranking = [True-_|_] -> Wrong = 0 ; Wrong = 1 ),
    findall(Each, call(Weight, Ranking, _, Each), Weights),
    sum_list(Weights, Total),
    aggregate_all(sum((Label - Each / Total) ** 2 / 2),
                  ( call(Weight, Ranking, Class, Each), ( Class == True -> Label = 1 ; Label = 0 ) ),
                  Brier).

row_outcome(Weighted, Plain, outcome(1, Weighted, Plain)).

% Weighted and Plain are the means of one argument of the losses, and Error is the standard error of their difference.
compared(Argument, Outcomes, Weighted, Plain, Error) :-
    aggregate_all(sums(sum(Count), sum(Count * Own), sum(Count * Other), sum(Count * (Own - Other) ** 2)),
                  ( member(outcome(Count, First, Second), Outcomes),
                    maplist(arg(Argument), [First, Second], [Own, Other]) ),
                  sums(All, WeightedSum, PlainSum, Squares)),
    Weighted is WeightedSum / float(All),
    Plain is PlainSum / float(All),
    Error is sqrt(max(0, Squares / All - (Weighted - Plain) ** 2) / All).
