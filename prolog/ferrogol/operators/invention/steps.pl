:- module(ferrogol_invention_steps,
          [ apply_step/4,               % +Step, +Context, +State0, -State
            step_needs/3,               % +Step, +State, -Needs
            is_allowed/3,               % +Context, +Step, +State
            simplify/3,                 % +Context, +State0, -State
            concept_key/3,              % +Predicate, +State, -Key
            rename_predicate/4          % +Predicate, +Name, +State0, -State
          ]).

/** <module> Applies the four operators of first-order Duce, each of which keeps the theory equivalent

A _step_ is one application of an operator:

  | inter_construction(Definition) | The literals that two bodies share become the Definition of a new predicate |
  | intra_construction(Caller, Definition, Extend) | The parts in which two clauses differ become the Definition, and \
Caller replaces both. If Extend is `true`, other clauses that fit Caller add to the definition too |
  | identification(Predicate) | More clauses add to the definition of an invented predicate that has only one caller |
  | absorption(Predicate) | Calls of Predicate replace its bodies in other clauses |

A step that invents a predicate also absorbs it wherever it can, because on two clauses alone most inventions would save
nothing. Until it is applied, a step calls its new predicate `'$new'`.
*/

:- use_module('../../base/core', []).
:- use_module(folding).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, permutation/2, select/3, select/4]).
:- use_module(library(solution_sequences), [limit/2]).

%!  step_needs(+Step, +State, -Needs) is det.
%   Needs is a list of lists that says which rules Step could change: those that match every item of some list. A rule
%   matches each predicate that it calls, and `defines(Predicate)` for its head.
step_needs(absorption(Predicate), state(Rules, _), [[defines(Predicate)]|Bodies]) :-
    findall(Called, member(rule(_, _, _, Predicate, Called), Rules), Bodies).
step_needs(identification(Predicate), state(Rules, _), [[defines(Predicate)], [Predicate]|Callers]) :-
    findall([defines(Own)], ( member(rule(_, _, _, Own, Called), Rules), memberchk(Predicate, Called) ), Callers).
step_needs(inter_construction([Clause]), _, [Called]) :-
    clause_rule(none, Clause, rule(_, _, _, _, Called)).
step_needs(intra_construction(Caller, Definition, _), _, [[defines(Own)|Common]|Bodies]) :-
    clause_rule(none, Caller, rule(_, _, _, Own, Called)),
    once(select('$new'/_, Called, Common)),
    findall(Body, ( member(Clause, Definition), clause_rule(none, Clause, rule(_, _, _, _, Body)) ), Bodies).

renamed(Old, New, Literal, Renamed) :-
    ( functor(Literal, Old, _, _) -> Literal =.. [_|Arguments], Renamed =.. [New|Arguments] ; Renamed = Literal ).

%!  apply_step(+Step, +Context, +State0, -State) is semidet.
%   Fails if Step does not apply.
apply_step(absorption(Predicate), Context, state(Rules0, Invented), state(Rules, Invented)) :-
    definition(Predicate, Rules0, Definition, Others),
    fold_everywhere(Context, Definition, Others, Folded),
    append(Folded, Definition, Rules).
apply_step(identification(Predicate), Context, state(Rules0, Invented), state(Rules, Invented)) :-
    definition(Predicate, Rules0, Definition0, Others0),
    include(calls(Predicate), Others0, [Caller]),
    Caller = rule(_, _, _, _, Called),
    select(Predicate, Called, Rest),
    \+ memberchk(Predicate, Rest),
    !,
    identify_all(Context, Caller, Definition0-Others0, Definition-Others),
    append(Others, Definition, Rules).
apply_step(inter_construction(Clauses), Context, State0, State) :-
    State0 = state(Rules, Invented),
    new_definition(Clauses, Invented, _, Definition),
    add_predicate(Context, inter_construction, Definition, Rules, State0, State).
apply_step(intra_construction(Template, Clauses, Extend), Context, State0, State) :-
    State0 = state(Rules0, Invented),
    new_definition(Clauses, Invented, Name, Pair),
    map_literals(renamed('$new', Name), Template, Clause),
    fold(Context, Clause, Pair, Rules0, Rules1),
    (   Extend == true
    ->  Rules1 = [Caller|_],
        identify_all(Context, Caller, Pair-Rules1, Definition-Rules),
        Definition \== Pair
    ;   Definition = Pair, Rules = Rules1
    ),
    add_predicate(Context, intra_construction, Definition, Rules, State0, State).

% Definition is Clauses with an unused Name, such as '$new3', in place of '$new'.
new_definition(Clauses, Invented, Name, Definition) :-
    length(Invented, Count),
    foldl(last_number, Invented, Count, Last),
    Number is Last + 1,
    atom_concat('$new', Number, Name),
    findall(Rule, ( member(Template, Clauses), map_literals(renamed('$new', Name), Template, Clause),
                    clause_rule(invented(Number), Clause, Rule) ), Definition).

last_number(invented(Name/_, _, _), Last0, Last) :-
    ( atom_concat('$new', Digits, Name), atom_number(Digits, Number) -> Last is max(Last0, Number) ; Last = Last0 ).

add_predicate(Context, Operator, Definition, Rules0, state(_, Invented0), state(Rules, Invented)) :-
    Definition = [rule(_, _, _, Predicate, _)|_],
    fold_everywhere(Context, Definition, Rules0, Folded),
    append(Folded, Definition, Rules),
    append(Invented0, [invented(Predicate, Operator, proposed)], Invented).

% With the Caller `p :- a, b, k`, each rule `p :- a, b, z` is removed, and `k :- z` joins the definition of k.
identify_all(Context, Caller, Definition0-Rules0, Result) :-
    rule_clause(Caller, By),
    foldl(identify_rule(Context, Caller, By), Rules0, Definition0-Rules0, Result).

identify_rule(Context, rule(_, _, Goals, Own, Needed), By, Rule, Definition0-Rules0, Definition-Rules) :-
    Definition0 = [rule(Position, _, _, Predicate, _)|_],
    (   Rule = rule(_, _, _, Own, Called),
        \+ memberchk(Predicate, Called),
        common_count(Needed, Called, Count),
        length(Goals, Length), Count =:= Length - 1,
        rule_clause(Rule, Clause),
        limit(20, ferrogol:identify(Clause, By, Defining)),
        clause_rule(Position, Defining, New),
        New = rule(_, _, _, Predicate, _),
        % The fold must give Caller itself, with its goals in the same order. The rules have that already.
        fold(Context, By, [New], Rules0, [Copy|Rules]),
        rule_clause(Copy, Same), Same =@= By
    ->  append(Definition0, [New], Definition)
    ;   Definition = Definition0, Rules = Rules0
    ).

%!  is_allowed(+Context, +Step, +State) is semidet.
%   Step does not lead to a predicate that the oracle has refused.
is_allowed(Context, Step, State0) :-
    (   ( Context.refused == [] ; Step = absorption(_) )
    ->  true
    ;   once(apply_step(Step, Context, State0, State)),
        ( Step = identification(Predicate) -> true ; State = state(_, Invented), last(Invented, invented(Predicate, _, _)) ),
        concept_key(Predicate, State, Key),
        \+ memberchk(Key, Context.refused)
    ).

%!  concept_key(+Predicate, +State, -Key) is det.
%   Key is the same for two invented predicates with the same definition in terms of the given ones, whatever
%   the order of their clauses, literals and arguments. It ignores how variables are shared.
concept_key(Predicate, state(Rules, Invented), Key) :-
    findall(Other, ( member(invented(Other, _, _), Invented), Other \== Predicate ), Others),
    include(is_invented, Rules, Definitions),
    foldl(unfold_predicate, Others, Definitions, Unfolded),
    findall(Constants-Literals,
            ( member(rule(_, Head, Goals, Predicate, _), Unfolded),
              term_variables(Head-Goals, Variables), maplist(=('_'), Variables),
              Head =.. [_|Arguments], sort(Arguments, Constants), msort(Goals, Literals) ),
            Clauses),
    msort(Clauses, Key).

is_invented(rule(invented(_), _, _, _, _)).

%!  simplify(+Context, +State0, -State) is det.
%   Merges invented predicates that are the same, and unfolds those that no longer save anything.
simplify(Context, state(Rules0, Invented0), State) :-
    rules_size(Rules0, Before),
    maplist(definition_outline(Rules0), Invented0, Outlines),
    (   select(invented(Predicate, _, Status), Invented0, Invented),
        (   memberchk(Predicate-Outline, Outlines),
            member(Other-Outline, Outlines),
            memberchk(invented(Other, _, OtherStatus), Invented),
            Status-OtherStatus \== accepted-proposed,
            as_alias(Context, Predicate, Other, Rules0, Rules1)
        ;   Rules1 = Rules0
        ),
        is_cheap_to_unfold(Predicate, Rules1),
        unfold_predicate(Predicate, Rules1, Rules),
        rules_size(Rules, After),
        After =< Before
    ->  simplify(Context, state(Rules, Invented), State)
    ;   State = state(Rules0, Invented0)
    ).

% Two definitions can be the same only if their clauses call the same predicates.
definition_outline(Rules, invented(Predicate, _, _), Predicate-Outline) :-
    findall(Called, member(rule(_, _, _, Predicate, Called), Rules), All),
    msort(All, Outline).

% Unfolding a predicate of several clauses that one body calls several times would give a clause for each combination.
is_cheap_to_unfold(Predicate, Rules) :-
    \+ ( definition(Predicate, Rules, [_, _|_], Others),
         member(rule(_, _, _, _, Called), Others),
         append(_, [Predicate, Predicate|_], Called) ).

% If two predicates have the same definition up to the order of their arguments, defines the first by the second.
as_alias(Context, Name/Arity, Other/Arity, Rules0, Rules) :-
    definition(Name/Arity, Rules0, Own, Others),
    definition(Other/Arity, Rules0, Definition, _),
    length(Arguments, Arity),
    Head =.. [Name|Arguments],
    limit(720, permutation(Arguments, Permuted)),
    Call =.. [Other|Permuted],
    fold(Context, (Head :- Call), Definition, Own, [Alias]),
    !,
    Rules = [Alias|Others].

%!  rename_predicate(+Predicate, +Name, +State0, -State) is det.
rename_predicate(Old/Arity, Name, state(Rules0, Invented0), state(Rules, Invented)) :-
    maplist(renamed_rule(Old, Name), Rules0, Rules),
    once(select(invented(Old/Arity, Operator, Status), Invented0, invented(Name/Arity, Operator, Status), Invented)).

renamed_rule(Old, New, Rule0, Rule) :-
    arg(1, Rule0, Position),
    rule_clause(Rule0, Clause0),
    map_literals(renamed(Old, New), Clause0, Clause),
    clause_rule(Position, Clause, Rule).
