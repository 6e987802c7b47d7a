:- module(ferrogol_invention_folding,
          [ clause_rule/3,              % +Position, +Clause, -Rule
            rule_clause/2,              % +Rule, -Clause
            rules_size/2,               % +Rules, -Literals
            calls/2,                    % +Predicate, +Rule
            definition/4,               % +Predicate, +Rules, -Definition, -Others
            unfold_predicate/3,         % +Predicate, +Rules0, -Rules
            fold/5,                     % +Context, +Caller, +Definition, +Rules0, -Rules
            fold_everywhere/4,          % +Context, +Definition, +Rules0, -Rules
            common_count/3,             % +Sorted1, +Sorted2, -Count
            map_literals/3              % :Map, +Clause0, -Clause
          ]).

/** <module> Folding and unfolding

A _rule_ is `rule(Position, Head, Goals, Predicate, Called)`. Position is the clause's place in the theory, or
`invented(Number)`. Predicate is the head's `Name/Arity`. Called is the sorted list of the goals' predicates, with
repeats, which shows quickly that two rules differ. A _definition_ is the list of all the rules of one predicate.

To _fold_ is to replace rules by one that calls a definition. With the definition `k :- x` and `k :- y`, the rules
`p :- a, x` and `p :- a, y` fold to the _caller_ `p :- a, k`. Every operator goes through fold/5, which does so only if
unfolding the caller gives exactly those rules back. That is what keeps the theory equivalent.
*/

:- use_module('../../base/clauses', [clause_parts/3, indicator/2, parts_clause/3]).
:- use_module('../../base/core', []).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module(order, [binds_in_time/4, keeps_built_ins/3, runs_alike/4]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, min_member/2, same_length/2, select/3]).
:- use_module(library(solution_sequences), [limit/2]).

:- meta_predicate map_literals(2, +, -).

%!  clause_rule(+Position, +Clause, -Rule) is det.
clause_rule(Position, Clause, Rule) :- clause_parts(Clause, Head, Goals), new_rule(Position, Head, Goals, Rule).

new_rule(Position, Head, Goals, rule(Position, Head, Goals, Predicate, Called)) :-
    maplist(indicator, [Head|Goals], [Predicate|Unsorted]),
    msort(Unsorted, Called).

%!  rule_clause(+Rule, -Clause) is det.
rule_clause(rule(_, Head, Goals, _, _), Clause) :- parts_clause(Head, Goals, Clause).

%!  map_literals(:Map, +Clause0, -Clause) is det.
map_literals(Map, Clause0, Clause) :-
    clause_parts(Clause0, Head0, Goals0),
    maplist(Map, [Head0|Goals0], [Head|Goals]),
    parts_clause(Head, Goals, Clause).

%!  rules_size(+Rules, -Literals) is det.
%   Heads count too.
rules_size(Rules, Literals) :- foldl(add_size, Rules, 0, Literals).

add_size(rule(_, _, Goals, _, _), Size0, Size) :- length(Goals, Length), Size is Size0 + Length + 1.

%!  calls(+Predicate, +Rule) is semidet.
calls(Predicate, rule(_, _, _, _, Called)) :- memberchk(Predicate, Called).

%!  definition(+Predicate, +Rules, -Definition, -Others) is det.
definition(Predicate, Rules, Definition, Others) :- partition(defines(Predicate), Rules, Definition, Others).

defines(Predicate, rule(_, _, _, Predicate, _)).

%!  common_count(+Sorted1, +Sorted2, -Count) is det.
%   Count is the size of the intersection of two sorted lists, repeats included.
common_count(Left, Right, Count) :- common_count(Left, Right, 0, Count).

common_count([X|Xs], [Y|Ys], Count0, Count) :-
    !,
    (   X == Y -> Count1 is Count0 + 1, common_count(Xs, Ys, Count1, Count)
    ;   X @< Y -> common_count(Xs, [Y|Ys], Count0, Count)
    ;   common_count([X|Xs], Ys, Count0, Count)
    ).
common_count(_, _, Count, Count).

%!  unfold_predicate(+Predicate, +Rules0, -Rules) is det.
%   Rules has no definition of Predicate, which must not be recursive, and no call of it.
unfold_predicate(Predicate, Rules0, Rules) :-
    definition(Predicate, Rules0, Definition, Others),
    findall(Rule,
            ( member(Other, Others), ( calls(Predicate, Other) -> unfold_rule(Predicate, Definition, Other, Rule) ; Rule = Other ) ),
            Rules).

unfold_rule(Predicate, Definition, rule(Position, Head, Goals, _, _), Rule) :-
    maplist(unfold_goal(Predicate, Definition), Goals, Bodies),
    append(Bodies, Unfolded),
    new_rule(Position, Head, Unfolded, Rule).

unfold_goal(Predicate, Definition, Goal, Body) :-
    ( indicator(Goal, Predicate) -> resolve(Definition, Goal, Body, _) ; Body = [Goal] ).

resolve(Definition, Goal, Body, General) :-
    member(rule(_, Own, General, _, _), Definition),
    copy_term(Own-General, Head-Body),
    unify_with_occurs_check(Head, Goal).

%!  fold(+Context, +Caller, +Definition, +Rules0, -Rules) is semidet.
%   The clause Caller has a goal for the predicate of Definition. Rules has Caller in place of the rules that
%   unfolding this goal gives, up to the order of their literals. Fails if one of those is missing, or if no
%   place for the goal lets Prolog run Caller as it ran them.
fold(Context, Caller, Definition, Rules0, Rules) :-
    Definition = [rule(_, _, _, Predicate, _)|_],
    clause_parts(Caller, Head, Goals),
    append(Before0, [Call|After0], Goals),
    indicator(Call, Predicate),
    unfoldings(Head, Before0, Call, After0, Definition, Unfolded),
    foldl(take_variant, Unfolded, Taken, Rules0, Others),
    Taken = [_|_],
    % The goal is tried in its own place first, and then in every other.
    (   Before = Before0, After = After0
    ;   append(Before0, After0, Rest), append(Before, After, Rest), Before \== Before0
    ),
    binds_in_time(Head, Before, Call, Definition),
    unfoldings(Head, Before, Call, After, Definition, Placed),
    maplist(runs_as(Context), Placed, Taken),
    !,
    maplist(arg(1), Taken, Positions),
    min_member(Position, Positions),
    append(Before, [Call|After], Body),
    new_rule(Position, Head, Body, Folded),
    copy_term(Folded, Copy),
    Rules = [Copy|Others].

% Unfolded has a pair `Rule-General` for each resolvent. General has Rule's goals as they were before the unification.
unfoldings(Head, Before, Call, After, Definition, Unfolded) :-
    copy_term(Before-After, GeneralBefore-GeneralAfter),
    findall(Rule-General,
            ( resolve(Definition, Call, Body, GeneralBody),
              append([Before, Body, After], Goals),
              append([GeneralBefore, GeneralBody, GeneralAfter], General),
              new_rule(none, Head, Goals, Rule) ),
            Unfolded).

% Takes from Rules0 a Rule that is Wanted, up to its variables and the order of its goals.
take_variant(Wanted-_, Rule, Rules0, Rules) :-
    Wanted = rule(_, _, _, Predicate, Called),
    Rule = rule(_, _, _, Predicate, Called),
    select(Rule, Rules0, Rules),
    \+ \+ same_literals(Wanted, Rule, _),
    !.

runs_as(Context, New-General, Old) :-
    \+ \+ ( same_literals(New, Old, OldGoals),
            New = rule(_, Head, Goals, _, _),
            keeps_built_ins(Context, General, Goals),
            runs_alike(Context, Head, OldGoals, Goals) ).

% The rules differ only in their variables and the order of their goals. Goals are those of Old, over the
% variables of New. If matching the goals takes too long it fails, and the only harm is that a fold is missed.
same_literals(rule(_, Head, NewGoals, _, _), Old, Goals) :-
    copy_term(Old, rule(_, OldHead, Goals, _, _)),
    Head =@= OldHead,
    bounded_call(pair_goals(NewGoals, Goals, Head, OldHead), 50_000, true).

pair_goals([], [], New, Old) :- New = Old.
pair_goals([Goal|Goals], Candidates, New, Old) :-
    select(Partner, Candidates, Others),
    Goal-New =@= Partner-Old,
    pair_goals(Goals, Others, Goal-New, Partner-Old).

%!  fold_everywhere(+Context, +Definition, +Rules0, -Rules) is det.
%   Folds Definition into Rules0 for as long as that saves a literal. Rules0 must not include Definition.
fold_everywhere(Context, Definition, Rules0, Rules) :-
    (   Definition \= [rule(_, _, [_], _, _)],
        member(Pattern, Definition),
        Pattern = rule(_, _, [_|_], _, _)
    ->  rule_clause(Pattern, By),
        foldl(fold_into(Context, Definition, Pattern, By), Rules0, Rules0, Rules)
    ;   Rules = Rules0
    ).

% The fold has left fewer rules, or a shorter one.
is_saving(rule(_, _, Old, _, _), rule(_, _, New, _, _), Rules0, Rules) :-
    \+ ( same_length(Rules0, Rules), length(Old, OldLength), length(New, NewLength), NewLength >= OldLength ).

% absorb/4 proposes a caller from Rule and one clause of the definition, which is the rule Pattern and the clause By.
% An earlier fold may have replaced Rule already, and then this one fails.
fold_into(Context, Definition, Pattern, By, Rule, Rules0, Rules) :-
    (   Pattern = rule(_, _, _, _, Needed),
        Rule = rule(_, _, _, _, Called),
        common_count(Needed, Called, Count),
        length(Needed, Count),
        rule_clause(Rule, Clause),
        limit(20, ferrogol:absorb(Clause, By, Caller, [least_general(true), linked(true), drop(true)])),
        fold(Context, Caller, Definition, Rules0, Rules1),
        Rules1 = [Folded|_],
        is_saving(Rule, Folded, Rules0, Rules1)
    ->  fold_into(Context, Definition, Pattern, By, Folded, Rules1, Rules)
    ;   Rules = Rules0
    ).
