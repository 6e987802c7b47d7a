:- module(ferrogol_folds,
          [ fold_sets/4,                % +Sets, +Count, +Seed, -Splits
            deal_folds/4                % +Classes, +Count, +Seed, -Folds
          ]).

/** <module> Stratified folds, for cross-validation
*/

:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(sets, [members_set/2, set_members/2, shuffled/3]).

%!  fold_sets(+Sets, +Count, +Seed, -Splits) is det.
%   Sets is a pair `Positives-Negatives`. Splits has a pair `Training-Test` of such pairs for each fold.
fold_sets(Positives-Negatives, Count, Seed, Splits) :-
    maplist(set_members, [Positives, Negatives], Classes),
    deal_folds(Classes, Count, Seed, Folds),
    findall((TrainingPositives-TrainingNegatives)-(TestPositives-TestNegatives),
            ( member(Fold, Folds),
              maplist(members_set, Fold, [TestPositives, TestNegatives]),
              TrainingPositives is Positives xor TestPositives,
              TrainingNegatives is Negatives xor TestNegatives ),
            Splits).

%!  deal_folds(+Classes, +Count, +Seed, -Folds) is det.
%   Classes has a list of items for each class. Each of the Count Folds has a list of items for each class too. Each
%   class is shuffled and then dealt out like cards, so the folds are stratified. With Seed 0 nothing is shuffled:
%   `[[a, b, c], [x, y]]` gives the two folds `[[a, c], [x]]` and `[[b], [y]]`.
deal_folds(Classes, Count, Seed, Folds) :-
    foldl(deal(Count, Seed), Classes, Dealt, 0, _),
    findall(Fold, (between(1, Count, Number), maplist(items_in_fold(Number), Dealt, Fold)), Folds).

% A shuffled class starts where the last one stopped, so that small classes leave no fold empty.
deal(Count, Seed, Items, Dealt, Turn0, Turn) :-
    shuffled(Seed, Items, Shuffled),
    ( Seed =:= 0 -> First = 0 ; First = Turn0 ),
    foldl(deal_one(Count), Shuffled, Dealt, First, Turn).

deal_one(Count, Item, Number-Item, Turn, Next) :-
    Number is Turn mod Count + 1,
    Next is Turn + 1.

items_in_fold(Number, Dealt, Items) :- findall(Item, member(Number-Item, Dealt), Items).
