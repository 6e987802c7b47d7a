:- module(ferrogol_table_rows,
          [ problem_classes/2,          % +Problem, -Classes
            rows_by_class/3,            % +Problem, +Rows, -Pairs
            row_examples/3,             % +Problem, +Rows, -Examples
            case_count/3,               % +Problem, +Sets, -Count
            problem_folds/5,            % +Problem, +Sets, +Count, +Seed, -Splits
            example_row/5               % +Problem, +Side, +Index, -Row, -Class
          ]).

/** <module> The rows behind the examples of a target with several classes

If the classes are a, b and c, and row 7 has the class b, it gives the positive example `y(7, b)` and the negative
examples `y(7, a)` and `y(7, c)`. With K classes, row I gives positive example I, and the K - 1 negative examples from
number I * (K - 1) on. So a set of rows is a set of positive examples. Only such a problem has the part `class_count(K)`.
*/

:- use_module('../../base/folds', [deal_folds/4, fold_sets/4]).
:- use_module('../../base/sets', [members_set/2, set_members/2]).
:- use_module('../../problem/problem', [problem_example/4, problem_part/2]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).

%!  problem_classes(+Problem, -Classes) is semidet.
%   Classes has the commonest first. Fails unless Problem is a database whose examples name their classes.
problem_classes(Problem, Classes) :- problem_part(Problem, database(classes(_, Classes), _)).

%!  rows_by_class(+Problem, +Rows, -Pairs) is det.
%   Pairs are `Class-Indices` for the set Rows.
rows_by_class(Problem, Rows, Pairs) :-
    set_members(Rows, Indices),
    findall(Class-Index, ( member(Index, Indices), example_row(Problem, positives, Index, _, Class) ), Unsorted),
    keysort(Unsorted, Sorted),
    group_pairs_by_key(Sorted, Pairs).

%!  row_examples(+Problem, +Rows, -Examples) is det.
%   Examples is the pair of sets that the set Rows gives.
row_examples(Problem, Rows, Rows-Negatives) :-
    other_classes(Problem, Others),
    set_members(Rows, Indices),
    findall(Index, ( member(Row, Indices), First is Row * Others, Last is First + Others - 1, between(First, Last, Index) ), All),
    members_set(All, Negatives).

%!  case_count(+Problem, +Sets, -Count) is det.
%   Count is the number of things to classify in a pair of Sets: its rows if Problem has several classes, and
%   otherwise its examples.
case_count(Problem, Positives-Negatives, Count) :-
    ( other_classes(Problem, _) -> Count is popcount(Positives) ; Count is popcount(Positives) + popcount(Negatives) ).

%!  problem_folds(+Problem, +Sets, +Count, +Seed, -Splits) is det.
%   As fold_sets/4, for any problem. With several classes, the examples of one row stay in one fold.
problem_folds(Problem, Sets, Count, Seed, Splits) :-
    \+ other_classes(Problem, _),
    !,
    fold_sets(Sets, Count, Seed, Splits).
problem_folds(Problem, Rows-_, Count, Seed, Splits) :-
    rows_by_class(Problem, Rows, Pairs),
    pairs_values(Pairs, ByClass),
    deal_folds(ByClass, Count, Seed, Folds),
    findall(Training-Test,
            ( member(Fold, Folds),
              append(Fold, Indices),
              members_set(Indices, TestRows),
              TrainingRows is Rows xor TestRows,
              row_examples(Problem, TrainingRows, Training),
              row_examples(Problem, TestRows, Test) ),
            Splits).

%!  example_row(+Problem, +Side, +Index, -Row, -Class) is det.
%   The example with this Index says that Row has Class. That is true if Side is `positives`.
example_row(Problem, Side, Index, Row, Class) :-
    once(problem_example(Problem, Side, Index, Example)),
    arg(2, Example, Class),
    ( Side == positives -> Row = Index ; other_classes(Problem, Others), Row is Index // Others ).

other_classes(Problem, Others) :- problem_part(Problem, class_count(Count)), Others is Count - 1.
