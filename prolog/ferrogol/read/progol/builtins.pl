:- module(ferrogol_progol_builtins,
          [ any/1, int/1, nat/1, real/1, constant/1, element/2, in/2, otherwise/0, uniform/3, normal/3 ]).

/** <module> The predicates of CProgol's that SWI-Prolog lacks

The module of a problem in CProgol's format inherits from this one, so its own definitions win.
*/

:- set_module(base(system)).
:- set_module(class(library)).

%!  any(@Term) is det.
%!  int(@Term) is semidet.
%!  nat(@Term) is semidet.
%!  real(@Term) is semidet.
%!  constant(@Term) is semidet.
%
%   The built-in types.

any(_).
int(Term) :- integer(Term).
nat(Term) :- integer(Term), Term >= 0.
real(Term) :- number(Term).
constant(Term) :- atomic(Term).

%!  element(?Element, ?List) is nondet.
%!  in(?Goal, +Conjunction) is nondet.
%
%   Membership of a list, and of a clause's body.

element(Element, [Element|_]).
element(Element, [_|List]) :- element(Element, List).

in(Goal, Conjunction) :-
    (   nonvar(Conjunction), Conjunction = (First, Rest)
    ->  ( Goal = First ; in(Goal, Rest) )
    ;   Goal = Conjunction
    ).

%!  otherwise is det.
%
%   As true/0.

otherwise.

%!  uniform(?X, +Low, +High) is semidet.
%!  normal(?X, +Mean, +Deviation) is semidet.
%
%   Draw X, or test that it could be drawn. Between two integers, uniform/3 draws an integer.

uniform(X, Low, High) :-
    (   nonvar(X) -> number(X), Low =< X, X =< High
    ;   integer(Low), integer(High) -> X is Low + random(High - Low + 1)
    ;   X is Low + (High - Low) * random_float
    ).

normal(X, Mean, Deviation) :-
    (   nonvar(X)
    ->  number(X)
    ;   X is Mean + Deviation * sqrt(-2 * log(random_float)) * cos(2 * pi * random_float)
    ).
