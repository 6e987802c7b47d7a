:- module(ferrogol_invention_order,
          [ calling_patterns/2,         % +Rules, -Patterns
            runs_alike/4,               % +Context, +Head, +OldGoals, +NewGoals
            with_invented_patterns/4,   % +Context0, +Rules, +Invented, -Context
            binds_in_time/4,            % +Head, +Before, +Call, +Definition
            keeps_built_ins/3           % +Context, +General, +Goals
          ]).

/** <module> Decides whether Prolog can run a clause with its goals in another order

Folding brings together goals that may have stood apart. That is harmless in logic, but `gteq(C, 3)` fails in Prolog if
it moves ahead of the goal that binds `C`. The theory declares no modes, so its own clauses are the evidence: a
goal may lose a bound argument only if the theory already calls its predicate that way.
*/

:- use_module('../../base/clauses', [has_variable/2, indicator/2]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subset/2]).
:- use_module(library(terms), [same_functor/2]).

%!  calling_patterns(+Rules, -Patterns) is det.
%   Patterns has a `Predicate-Positions` for each set of arguments that is unbound in some call.
calling_patterns(Rules, Patterns) :-
    findall(Predicate-Unbound,
            ( member(rule(_, Head, Goals, _, _), Rules),
              given_variables(Head, Goals, Given),
              append(Before, [Goal|_], Goals),
              indicator(Goal, Predicate),
              unbound_positions(Goal, Given-Before, Unbound) ),
            Found),
    sort(Found, Patterns).

%!  with_invented_patterns(+Context0, +Rules, +Invented, -Context) is det.
%   Adds to the patterns those invented predicates whose clauses run with no argument bound.
with_invented_patterns(Context0, Rules, Invented, Context) :-
    foldl(add_pattern(Rules), Invented, Context0, Context).

add_pattern(Rules, invented(Name/Arity, _, _), Context0, Context) :-
    (   forall(( member(rule(_, Head, Goals, Name/Arity, _), Rules), append(Before, [Goal|_], Goals) ),
               ( \+ is_built_in(Context0, Goal), has_its_inputs(Context0, Goal, Head-Before, Before) ))
    ->  findall(Position, between(1, Arity, Position), All),
        put_dict(patterns, Context0, [Name/Arity-All|Context0.patterns], Context)
    ;   Context = Context0
    ).

% Given are the variables of Head that are probably bound when the clause is called. In `p(X, Y) :- q(X, Z), r(Z, Y)`,
% X is given, as every variable of the first argument is. Y is not, because the first goal that has it has it outside
% its first argument, and so probably computes it.
given_variables(Head, Goals, Given) :-
    term_variables(Head, Variables),
    include(is_given(Head, Goals), Variables, Given).

is_given(Head, Goals, Variable) :-
    (   arg(1, Head, First), has_variable(First, Variable) -> true
    ;   member(Goal, Goals), has_variable(Goal, Variable) -> arg(1, Goal, Argument), has_variable(Argument, Variable)
    ;   true
    ).

unbound_positions(Goal, Bound, Positions) :-
    findall(Position,
            ( term_variables(Bound, Variables), maplist(=(bound), Variables),
              compound(Goal), arg(Position, Goal, Argument), \+ ground(Argument) ),
            Positions).

%!  runs_alike(+Context, +Head, +OldGoals, +NewGoals) is semidet.
%   NewGoals are OldGoals in an order that Prolog can run as well.
runs_alike(_, _, Old, New) :- Old == New, !.
runs_alike(Context, Head, Old, New) :-
    indicator(Head, Predicate),
    % An invented predicate may be called with any of its arguments unbound.
    ( ord_memberchk(Predicate, Context.defined) -> given_variables(Head, Old, Given) ; Given = [] ),
    forall(append(Before, [Goal|_], New),
           (   once(( append(OldBefore, [Same|_], Old), Same == Goal )),
               (   depends_on_earlier_goals(Context, Head, Goal)
               ->  related_goals(Goal, Before, Related), related_goals(Goal, OldBefore, OldRelated), Related == OldRelated
               ;   has_its_inputs(Context, Goal, Given-OldBefore, Given-Before)
               )
           )).

% The result of a built-in, and whether a recursion ends, depend on exactly what has run before.
depends_on_earlier_goals(_, Head, Goal) :- same_functor(Head, Goal).
depends_on_earlier_goals(Context, _, Goal) :- is_built_in(Context, Goal).

is_built_in(Context, Goal) :-
    functor(Goal, Name, Arity, _),
    ( current_predicate(system:Name/Arity) -> true ; Name == dif ),
    \+ ord_memberchk(Name/Arity, Context.defined).

% Related are those of Goals that share a variable with Goal.
related_goals(Goal, Goals, Related) :-
    term_variables(Goal, Variables),
    include(has_one_of(Variables), Goals, Unsorted),
    sort(Unsorted, Related).

has_one_of(Variables, Term) :- member(Variable, Variables), has_variable(Term, Variable), !.

% Each argument of Goal that is unbound in its new place was so in its old place, or is so in some call of the theory.
has_its_inputs(Context, Goal, OldBound, NewBound) :-
    unbound_positions(Goal, NewBound, Unbound),
    indicator(Goal, Predicate),
    ( unbound_positions(Goal, OldBound, Allowed) ; member(Predicate-Allowed, Context.patterns) ),
    ord_subset(Unbound, Allowed),
    !.

%!  binds_in_time(+Head, +Before, +Call, +Definition) is semidet.
%   A head of Definition may bind arguments of Call, as `k(red)` binds the `C` of `k(C)`. The clauses that the fold
%   replaces had those values from the start. So if Head or the goals Before depend on them, Call must be first.
binds_in_time(_, [], _, _) :- !.
binds_in_time(Head, Before, Call, Definition) :-
    term_variables(Head-Before, Variables),
    forall(( member(rule(_, Own, _, _, _), Definition), copy_term(Variables-Own, Old-Copy), Call = Copy ),
           Variables =@= Old).

%!  keeps_built_ins(+Context, +General, +Goals) is semidet.
%   No built-in of Goals has had a goal or an expression replaced by a variable in the corresponding literal of
%   General. A definition such as `\+ Goal` or `X is Expression` would run, but would not help a reader.
keeps_built_ins(Context, General, Goals) :- maplist(keeps_structure(Context), General, Goals).

keeps_structure(Context, General, Goal) :-
    (   is_built_in(Context, Goal)
    ->  compound_count(General, Count), compound_count(Goal, Count),
        \+ ( General = (\+ Inner), var(Inner) )
    ;   true
    ).

compound_count(Term, Count) :- aggregate_all(count, ( sub_term(Part, Term), compound(Part) ), Count).
