:- module(ferrogol_distribution,
          [ weighted_choice/3,          % +Distribution, +Fraction, -Value
            normal_value/3              % ?Value, +Mean, +Deviation
          ]).

/** <module> Draws values from probability distributions
*/

:- use_module(library(lists), [sum_list/2]).
:- autoload(library(pairs), [pairs_keys/2]).

%!  weighted_choice(+Distribution, +Fraction, -Value) is semidet.
%   Distribution is written as in Aleph, such as `[0.2-a, 0.8-b]`. Its weights need not add up to 1. Value is the one
%   that a uniform random Fraction, from 0 to 1, selects.
weighted_choice(Distribution, Fraction, Value) :-
    pairs_keys(Distribution, Weights),
    sum_list(Weights, Total),
    Point is Fraction * Total,
    value_at(Distribution, Point, Value).

value_at([Weight-First|Others], Point, Value) :-
    ( ( Point < Weight ; Others == [] ) -> Value = First ; Rest is Point - Weight, value_at(Others, Rest, Value) ).

%!  normal_value(?Value, +Mean, +Deviation) is semidet.
%   Draws Value from a normal distribution, by the method of Box and Muller. If Value is given, it must be a number.
normal_value(Value, Mean, Deviation) :-
    (   var(Value)
    ->  Value is Mean + Deviation * sqrt(-2 * log(random_float)) * cos(2 * pi * random_float)
    ;   number(Value)
    ).
