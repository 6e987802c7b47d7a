:- module(ferrogol_invention_greedy, [compress/3]).

/** <module> Applies the step that saves most literals, until none saves any

A round scores the proposals and puts them in a queue. One step seldom makes another better, so the best in the
queue is scored again and applied if it is still the best. A new round starts when the savings have halved,
because the new predicates allow steps that were not proposed.
*/

:- use_module('../../base/sets', [set_members/2]).
:- use_module(folding, [rules_size/2]).
:- use_module(order, [with_invented_patterns/4]).
:- use_module(steps, [apply_step/4, is_allowed/3, proposals/3, simplify/3, step_needs/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(heaps), [add_to_heap/4, empty_heap/1, get_from_heap/4, min_of_heap/3]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

% Once a round has a step that saves, it scores proposals on at most this many rules in all.
rules_a_round(4000).

%!  compress(+Context, +State0, -State) is det.
compress(Context0, State0, State) :-
    State0 = state(Rules, Invented),
    with_invented_patterns(Context0, Rules, Invented, Context),
    proposals(Context, State0, Steps),
    rule_index(Rules, Index),
    rules_a_round(Allowed),
    empty_heap(Empty),
    score_proposals(Steps, Allowed, Context, Index, State0, Empty, Queue),
    (   min_of_heap(Queue, Change, _)
    ->  Enough is Change // 2,
        apply_best(Queue, Enough, Context, Index, State0, State1),
        simplify(Context, State1, State2),
        compress(Context0, State2, State)
    ;   State = State0
    ).

% The priority of a step is the change in size that it makes.
score_proposals([Step|Steps], Allowed, Context, Index, State, Queue0, Queue) :-
    ( Allowed > 0 ; empty_heap(Queue0) ),
    !,
    size_change(Step, Context, Index, State, Count, Change),
    ( Change < 0 -> add_to_heap(Queue0, Change, Step, Queue1) ; Queue1 = Queue0 ),
    Left is Allowed - Count,
    score_proposals(Steps, Left, Context, Index, State, Queue1, Queue).
score_proposals(_, _, _, _, _, Queue, Queue).

apply_best(Queue0, Enough, Context, Index, State0, State) :-
    (   get_from_heap(Queue0, Expected, Step, Queue),
        Expected =< Enough
    ->  size_change(Step, Context, Index, State0, _, Change),
        (   Change =< Expected
        ->  once(apply_step(Step, Context, State0, State1)),
            arg(1, State1, Rules),
            rule_index(Rules, NewIndex),
            apply_best(Queue, Enough, Context, NewIndex, State1, State)
        ;   ( Change < 0 -> add_to_heap(Queue, Change, Step, Later) ; Later = Queue ),
            apply_best(Later, Enough, Context, Index, State0, State)
        )
    ;   State = State0
    ).

% Tries Step on only the Count rules that it could change.
size_change(Step, Context, Index, State, Count, Change) :-
    step_needs(Step, State, Needs),
    relevant_rules(Needs, Index, Before),
    length(Before, Count),
    State = state(_, Invented),
    (   apply_step(Step, Context, state(Before, Invented), state(After, _)),
        rules_size(Before, Old),
        rules_size(After, New),
        New < Old,
        is_allowed(Context, Step, State)
    ->  Change is New - Old
    ;   Change = 0
    ).

% For each predicate, the set of the rules that call it; and for `defines(Predicate)`, those that define it.
rule_index(Rules, index(Table, Sets)) :-
    Table =.. [rules|Rules],
    findall(Key-Number,
            ( nth0(Number, Rules, rule(_, _, _, Predicate, Called)), member(Key, [defines(Predicate)|Called]) ),
            Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Key-Set, ( member(Key-Numbers, Groups), foldl(add_member, Numbers, 0, Set) ), Entries),
    list_to_assoc(Entries, Sets).

add_member(Number, Set0, Set) :- Set is Set0 \/ 1 << Number.

relevant_rules(Needs, index(Table, Sets), Rules) :-
    foldl(add_rules_with(Sets), Needs, 0, Set),
    set_members(Set, Numbers),
    maplist(numbered_rule(Table), Numbers, Rules).

add_rules_with(Sets, Keys, Set0, Set) :-
    ( Keys \== [], foldl(intersect(Sets), Keys, -1, With) -> Set is Set0 \/ With ; Set = Set0 ).

intersect(Sets, Key, Set0, Set) :- get_assoc(Key, Sets, With), Set is Set0 /\ With.

numbered_rule(Table, Number, Rule) :- Position is Number + 1, arg(Position, Table, Rule).
