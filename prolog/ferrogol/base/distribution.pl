:- module(ferrogol_distribution,
          [ weighted_choice/3           % +Distribution, +Fraction, -Value
          ]).

/** <module> Discrete distributions, written as in Aleph: `[0.2-a, 0.8-b]`
*/

:- use_module(library(lists), [sum_list/2]).
:- use_module(library(pairs), [pairs_keys/2]).

%!  weighted_choice(+Distribution, +Fraction, -Value) is semidet.
%   Value is the one that a uniform random Fraction, from 0 to 1, selects. The weights need not add up to 1.
weighted_choice(Distribution, Fraction, Value) :-
    pairs_keys(Distribution, Weights),
    sum_list(Weights, Total),
    Point is Fraction * Total,
    value_at(Distribution, Point, Value).

value_at([Weight-First|Others], Point, Value) :-
    ( ( Point < Weight ; Others == [] ) -> Value = First ; Rest is Point - Weight, value_at(Others, Rest, Value) ).
