:- module(ferrogol_duce_thresholds,
          [ numeric_column/2,           % +Column, +Cells
            thresholds/2,               % +Pairs, -Limits
            text_number/2,              % +Text, -Number
            finite_number/2,            % +Text, -Number
            without_implied/2           % +Tests, -Strongest
          ]).

/** <module> Recognises a column of numbers, and chooses the thresholds at which to test it
*/

:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, maplist/2, partition/4]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, transpose_pairs/2]).

:- set_prolog_flag(optimise, true).

%!  text_number(+Text, -Number) is semidet.
%   Reads a decimal point or a decimal comma, and none of Prolog's own notations, such as `0x10`. Saved
%   theories get a copy of the clauses for this and for with_point/2.
text_number(Text, Number) :-
    split_string(Text, '', '0123456789.,+-eE', [Others]),
    string_length(Others, 0),
    atomic_list_concat(Parts, ',', Text),
    once(( with_point(Parts, Pointed), atom_number(Pointed, Number) )).

with_point(Parts, Pointed) :-
    atomic_list_concat(Parts, '.', Pointed).
with_point(Parts, Padded) :-
    atomic_list_concat(Parts, '.', Pointed),
    atomic_list_concat([Sign, Fraction], '.', Pointed),
    memberchk(Sign, ['', -]),
    atomic_list_concat([Sign, '0.', Fraction], Padded).

%!  without_implied(+Tests, -Strongest) is det.
%   Leaves out each at_most/2 and above/2 that another of Tests implies.
without_implied(Tests, Strongest) :-
    exclude(is_implied(Tests), Tests, Strongest).

is_implied(Tests, above(Column, Limit)) :- member(above(Column, Other), Tests), Other @> Limit.
is_implied(Tests, at_most(Column, Limit)) :- member(at_most(Column, Other), Tests), Other @< Limit.

%!  numeric_column(+Column, +Cells) is semidet.
%   Most of the different Cells are numbers, and at least three are. It warns and fails if their commas might
%   group thousands, and warns of cells that are not numbers.
numeric_column(Column, Cells) :-
    sort(Cells, Distinct),
    partition(is_finite_number, Distinct, Numbers, Others),
    length(Distinct, All),
    length(Numbers, Count),
    Count >= 3,
    Count * 2 > All,
    findall(Cell-After, ( member(Cell, Numbers), sub_atom(Cell, _, _, After, ',') ), Commas),
    (   Commas = [Example-_|_],
        \+ ( member(_-Digits, Commas), Digits =\= 3 )
    ->  print_message(warning, ferrogol_ambiguous_comma(Column, Example)),
        fail
    ;   Others = [Other|_]
    ->  print_message(warning, ferrogol_not_a_number(Column, Other))
    ;   true
    ).

is_finite_number(Text) :-
    finite_number(Text, _).

%!  finite_number(+Text, -Number) is semidet.
finite_number(Text, Number) :-
    text_number(Text, Number),
    abs(Number) < inf.

%!  thresholds(+Pairs, -Limits) is det.
%   Pairs are `Cell-Class`. Limits are at most 15 of the cells' numbers, in ascending order. One is the cut that
%   separates the classes best by Gini's index. The same is then done on each side of it, down to four levels. If there
%   is nothing to separate, the only limit is the largest number.
thresholds(Pairs, Limits) :-
    convlist(with_number, Pairs, Numbered),
    transpose_pairs(Numbered, ByClass),
    group_pairs_by_key(ByClass, Groups),
    foldl(class_points, Groups, Indexed-0, []-Classes),
    keysort(Indexed, Points),
    phrase(cuts(4, Classes, Points), Cuts),
    ( Cuts == [], last(Points, Largest-_) -> Limits = [Largest] ; Limits = Cuts ).

with_number(Cell-Class, Number-Class) :-
    finite_number(Cell, Number).

% A point is `Number-Index`, where Index numbers its class from 1.
class_points(_-Numbers, Points-Index0, Rest-Index) :-
    Index is Index0 + 1,
    findall(Number-Index, member(Number, Numbers), Points, Rest).

cuts(Depth0, Classes, Points) -->
    (   { Depth0 > 0, best_cut(Classes, Points, Length, Limit) }
    ->  { Depth is Depth0 - 1, length(Low, Length), append(Low, High, Points) },
        cuts(Depth, Classes, Low),
        [Limit],
        cuts(Depth, Classes, High)
    ;   []
    ).

% The best cut is at Limit, and has Length points at or below it. The points are moved one by one from the high side to
% the low one. A side is `side(Counts, Size, Squares)`: its number of points of each class, its number of all points, and
% the sum of the squares of Counts. Counts is changed in place.
best_cut(Classes, Points, Length, Limit) :-
    Points = [_-Class|_],
    \+ \+ ( member(_-Other, Points), Other \== Class ),
    empty_side(Classes, Low),
    empty_side(Classes, Empty),
    foldl(add_to_side(1), Points, Empty, High),
    scan_cuts(Points, Low, High, best(0, none, none), best(_, Length, Limit)),
    Length \== none.

empty_side(Classes, side(Counts, 0, 0)) :-
    length(Zeros, Classes),
    maplist(=(0), Zeros),
    Counts =.. [counts|Zeros].

add_to_side(Step, _-Class, side(Counts, Size0, Squares0), side(Counts, Size, Squares)) :-
    arg(Class, Counts, Count0),
    Count is Count0 + Step,
    nb_setarg(Class, Counts, Count),
    Size is Size0 + Step,
    Squares is Squares0 + Count * Count - Count0 * Count0.

scan_cuts([], _, _, Best, Best).
scan_cuts([Point|Points], Low0, High0, Best0, Best) :-
    add_to_side(1, Point, Low0, Low),
    add_to_side(-1, Point, High0, High),
    (   Point = Number-_,
        Points = [Next-_|_],
        Number < Next,
        Low = side(_, LowSize, LowSquares),
        High = side(_, HighSize, HighSquares),
        Purity is LowSquares / float(LowSize) + HighSquares / float(HighSize),
        arg(1, Best0, Highest),
        Purity > Highest
    ->  Best1 = best(Purity, LowSize, Number)
    ;   Best1 = Best0
    ),
    scan_cuts(Points, Low, High, Best1, Best).

:- multifile prolog:message//1.

prolog:message(ferrogol_not_a_number(Column, Example)) -->
    [ 'Column "~w" holds numbers, but also cells such as "~w", which are compared as text.'-[Column, Example], nl,
      'An unknown cell is empty or "?".' ].
prolog:message(ferrogol_ambiguous_comma(Column, Example)) -->
    [ 'Column "~w" is compared as text: the comma in ~w may mark decimals or thousands.'-[Column, Example], nl,
      'To compare it by size, save it with a decimal point and no thousands separator.' ].
