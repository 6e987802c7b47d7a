:- module(ferrogol_invention_order,
          [ calling_patterns/2,         % +Rules, -Patterns
            runs_alike/4,               % +Context, +Head, +OldGoals, +NewGoals
            with_invented_patterns/4,   % +Context0, +Rules, +Invented, -Context
            binds_in_time/4,            % +Head, +Before, +Call, +Definition
            keeps_built_ins/3           % +Context, +General, +Goals
          ]).

/** <module> Whether Prolog can run a clause with its goals in another order

Folding gathers goals that may have stood apart. That is harmless in logic, but `gteq(C, 3)` fails in Prolog if
it moves ahead of the goal that binds `C`. The theory declares no modes, so its own clauses are the evidence: a
goal may lose a bound argument only if the theory already calls its predicate that way.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [contains_var/2, sub_term/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subset/2]).

%!  calling_patterns(+Rules, -Patterns) is det.
%   Patterns has a `Predicate-Positions` for each set of arguments that is unbound in some call.
calling_patterns(Rules, Patterns) :-
    findall(Name/Arity-Unbound,
            ( member(rule(_, Head, Goals, _, _), Rules),
              given_variables(Head, Goals, Given),
              append(Before, [Goal|_], Goals),
              functor(Goal, Name, Arity, _),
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

% A variable of the head is taken as an output if the body first has it outside a first argument, and so is
% likely to compute it. Those of the head's first argument are always taken as given.
given_variables(Head, Goals, Given) :-
    term_variables(Head, Variables),
    include(is_given(Head, Goals), Variables, Given).

is_given(Head, Goals, Variable) :-
    (   arg(1, Head, First), contains_var(Variable, First) -> true
    ;   member(Goal, Goals), contains_var(Variable, Goal) -> arg(1, Goal, Argument), contains_var(Variable, Argument)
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
    functor(Head, Name, Arity, _),
    % An invented predicate may be called with any of its arguments unbound.
    ( ord_memberchk(Name/Arity, Context.defined) -> given_variables(Head, Old, Given) ; Given = [] ),
    forall(append(Before, [Goal|_], New),
           (   once(( append(OldBefore, [Same|_], Old), Same == Goal )),
               (   is_sensitive(Context, Head, Goal)
               ->  related_goals(Goal, Before, Related), related_goals(Goal, OldBefore, Related)
               ;   has_its_inputs(Context, Goal, Given-OldBefore, Given-Before)
               )
           )).

% The result of a built-in, and whether a recursion ends, depend on exactly what has run before.
is_sensitive(_, Head, Goal) :- functor(Head, Name, Arity, _), functor(Goal, Name, Arity, _).
is_sensitive(Context, _, Goal) :- is_built_in(Context, Goal).

is_built_in(Context, Goal) :-
    functor(Goal, Name, Arity, _),
    ( current_predicate(system:Name/Arity) -> true ; Name == dif ),
    \+ ord_memberchk(Name/Arity, Context.defined).

related_goals(Goal, Goals, Related) :-
    term_variables(Goal, Variables),
    include(has_one_of(Variables), Goals, Unsorted),
    sort(Unsorted, Sorted),
    ( var(Related) -> Related = Sorted ; Related == Sorted ).

has_one_of(Variables, Term) :- member(Variable, Variables), contains_var(Variable, Term), !.

has_its_inputs(Context, Goal, OldBound, NewBound) :-
    unbound_positions(Goal, NewBound, Unbound),
    functor(Goal, Name, Arity, _),
    ( unbound_positions(Goal, OldBound, Allowed) ; member(Name/Arity-Allowed, Context.patterns) ),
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
%   General. `\+ Goal` and `X is Expression` would run, but would be no help to a reader.
keeps_built_ins(Context, General, Goals) :- maplist(keeps_structure(Context), General, Goals).

keeps_structure(Context, General, Goal) :-
    (   is_built_in(Context, Goal)
    ->  compound_count(General, Count), compound_count(Goal, Count),
        \+ ( General = (\+ Inner), var(Inner) )
    ;   true
    ).

compound_count(Term, Count) :- aggregate_all(count, ( sub_term(Part, Term), compound(Part) ), Count).
