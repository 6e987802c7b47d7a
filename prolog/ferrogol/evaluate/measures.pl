:- module(ferrogol_measures,
          [ confusion_report/5,         % +TP, +FN, +FP, +TN, -Report
            folds_report/2,             % +Reports, -Report
            mean_and_deviation/3,       % +Numbers, -Mean, -Deviation
            deal_folds/4                % +Classes, +Count, +Seed, -Folds
          ]).

/** <module> Measures of a classifier, and folds to take them on
*/

:- autoload(library(apply), [foldl/5, maplist/3]).
:- autoload(library(lists), [append/2, member/2, sum_list/2]).
:- use_module('../base/sets', [shuffled/3]).

%!  confusion_report(+TP, +FN, +FP, +TN, -Report) is det.
%   A measure whose denominator is 0 is 0.0.
confusion_report(TP, FN, FP, TN,
                 [tp(TP), fn(FN), fp(FP), tn(TN), accuracy(Accuracy), precision(Precision), recall(Recall), f1(F1)]) :-
    ratio(TP + TN, TP + FN + FP + TN, Accuracy),
    ratio(TP, TP + FP, Precision),
    ratio(TP, TP + FN, Recall),
    ratio(2 * TP, 2 * TP + FP + FN, F1).

ratio(Part, Whole, Ratio) :- Ratio is Part / float(max(1, Whole)).

%!  folds_report(+Reports, -Report) is det.
%   The counts are sums. Each measure is the mean over the folds, with its deviation as `Name_sd`.
folds_report(Reports, Report) :-
    findall(Total, ( member(Name, [tp, fn, fp, tn]),
                     values(Name, Reports, Counts),
                     sum_list(Counts, Sum),
                     Total =.. [Name, Sum] ),
            Totals),
    findall(Item, ( member(Name, [accuracy, precision, recall, f1]),
                    values(Name, Reports, Values),
                    mean_and_deviation(Values, Mean, Deviation),
                    atom_concat(Name, '_sd', Spread),
                    ( Item =.. [Name, Mean] ; Item =.. [Spread, Deviation] ) ),
            Measures),
    append([Totals, Measures, [folds(Reports)]], Report).

values(Name, Reports, Values) :-
    Item =.. [Name, Value],
    findall(Value, (member(Report, Reports), memberchk(Item, Report)), Values).

%!  mean_and_deviation(+Numbers, -Mean, -Deviation) is det.
%   The sample standard deviation, which is 0.0 for one number.
mean_and_deviation(Numbers, Mean, Deviation) :-
    length(Numbers, Count),
    sum_list(Numbers, Sum),
    ratio(Sum, Count, Mean),
    findall(Square, (member(Number, Numbers), Square is (Number - Mean) ** 2), Squares),
    sum_list(Squares, Squared),
    Deviation is sqrt(Squared / max(1, Count - 1)).

%!  deal_folds(+Classes, +Count, +Seed, -Folds) is det.
%   Classes is a list of lists of items. Folds is a list of Count such lists of lists: each class is
%   shuffled and dealt out in turn, so the folds are stratified. With Seed 0, item `i` of each class, from
%   0, goes to fold `i mod Count`.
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
