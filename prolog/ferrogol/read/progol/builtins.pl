:- module(ferrogol_progol_builtins,
          [ any/1, int/1, nat/1, real/1, constant/1, element/2, in/2, otherwise/0, uniform/3, normal/3,
            not/2, not/3, solving/0 ]).

/** <module> The predicates of CProgol's that SWI-Prolog lacks

The module of a problem in CProgol's format inherits from this one, so the problem's own definitions come first.
Inheritance makes every name here visible to the problem, which is why this module imports nothing.
*/

:- set_module(base(system)).
:- set_module(class(library)).
:- use_module(library(terms), []).
:- use_module('../../base/distribution', []).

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

%!  not(:First, :Second) is semidet.
%!  not(:First, :Second, :Third) is semidet.
%
%   The negation of a conjunction.

:- meta_predicate not(0, 0), not(0, 0, 0).

not(First, Second) :- \+ ( First, Second ).
not(First, Second, Third) :- \+ ( First, Second, Third ).

%!  solving is semidet.
%
%   A predicate that constraint/1 declares is being asked for its constants.

solving :- nb_current(ferrogol_solving, true).

%!  uniform(?X, +Low, +High) is semidet.
%!  normal(?X, +Mean, +Deviation) is semidet.
%
%   Draw X, or test that it could be drawn. Between two integers, uniform/3 draws an integer.

uniform(X, Low, High) :-
    (   nonvar(X) -> number(X), Low =< X, X =< High
    ;   integer(Low), integer(High) -> X is Low + random(High - Low + 1)
    ;   X is Low + (High - Low) * random_float
    ).

normal(X, Mean, Deviation) :- ferrogol_distribution:normal_value(X, Mean, Deviation).

% This hook rewrites the rules of every module that inherits from this one. In CProgol, float/1 can draw a
% number, and a built-in fails where SWI-Prolog's raises an error.
goal_expansion(float(X), ( var(X) -> X is random_float ; system:float(X) )).
goal_expansion(Goal, catch(system:Translated, error(_, _), fail)) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    memberchk(Name/Arity, [(is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=..)/2, arg/3, functor/3, name/2]),
    terms:mapsubterms(ferrogol_progol_builtins:'$function', Goal, Translated).

'$function'(Term, ceiling(Number)) :- subsumes_term(ceil(_), Term), Term = ceil(Number).
