:- module(ferrogol_relations,
          [ is_pure_relation/2          % +Module, +Goal
          ]).

/** <module> Recognises predicates whose answers do not depend on which arguments are bound

For such a predicate, the search can answer `move(a, b)` and `move(a, c)` from one call of `move(a, X)`.
That would be wrong for `element([X|_], X) :- !.`, which accepts more than it generates.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module('../../base/purity', [is_builtin/2]).

%!  is_pure_relation(+Module, +Goal) is semidet.
%   Goal runs only conjunction, disjunction, and built-ins that give all their answers or else throw.
is_pure_relation(Module, Goal) :- pure(Module, Goal, [], _).

% pure(+Module, +Goal, +Seen0, -Seen): Seen are the predicates whose clauses have been or are being examined.
pure(Module, Goal, Seen0, Seen) :-
    callable(Goal),
    functor(Goal, Name, Arity, _),
    (   is_compiled_constraint(Goal)
    ->  Seen = Seen0
    ;   ( Goal = (Left, Right) ; Goal = (Left ; Right) )
    ->  foldl(pure(Module), [Left, Right], Seen0, Seen)
    ;   memberchk(Name/Arity, Seen0)
    ->  Seen = Seen0
    ;   is_builtin(Module, Goal)
    ->  (   logical_builtin(Name/Arity)
        ->  true
        ;   sub_atom(Name, 0, _, _, #), predicate_property(Module:Goal, implementation_module(clpfd))
        ),
        Seen = Seen0
    ;   predicate_property(Module:Goal, number_of_rules(0))
    ->  Seen = Seen0
    ;   \+ predicate_property(Module:Goal, ssu),
        \+ predicate_property(Module:Goal, tabled),
        functor(Head, Name, Arity),
        catch(findall(Body, clause(Module:Head, Body), Bodies), error(_, _), fail),
        foldl(pure(Module), Bodies, [Name/Arity|Seen0], Seen)
    ).

% library(clpfd) compiles a constraint to plain arithmetic where its arguments turn out to be integers.
is_compiled_constraint(Goal) :-
    (   subsumes_term(clpfd:_, Goal)
    ->  true
    ;   subsumes_term((integer(_) -> _ ; _), Goal) -> Goal = (_ ; Else), is_compiled_constraint(Else)
    ).

logical_builtin(Indicator) :-
    memberchk(Indicator, [ true/0, (=)/2, (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, succ/2, plus/3,
                           between/3, length/2, append/3, member/2, select/3, reverse/2, last/2, nth0/3, nth1/3 ]).
