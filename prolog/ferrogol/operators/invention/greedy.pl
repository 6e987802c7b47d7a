:- module(ferrogol_invention_greedy, [compress/3]).

/** <module> Applies the step that saves most literals, until none saves any

Each round scores the proposed steps and puts them in a priority queue. Applying one step seldom makes another save
more, so the scores are not all updated. Only the first step in the queue is scored again, and it is applied if it saves
as much as before. A new round starts when the savings have halved, because the new predicates allow new steps.
*/

:- use_module('../../base/sets', [members_set/2, set_members/2]).
:- use_module(folding, [rules_size/2]).
:- use_module(order, [with_invented_patterns/4]).
:- use_module(proposals, [proposals/3]).
:- use_module(steps, [apply_step/4, is_allowed/3, simplify/3, step_needs/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(heaps), [add_to_heap/4, empty_heap/1, get_from_heap/4, min_of_heap/3]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

% A round stops scoring once it has found a step that saves literals and has tried its steps on this many rules in all.
max_rules_per_round(4000).

%!  compress(+Context, +State0, -State) is det.
compress(Context0, State0, State) :-
    State0 = state(Rules, Invented),
    with_invented_patterns(Context0, Rules, Invented, Context),
    proposals(Context, State0, Steps),
    rule_index(Rules, Index),
    max_rules_per_round(Allowed),
    empty_heap(Empty),
    score_proposals(Steps, Allowed, Context, Index, State0, Empty, Queue),
    (   min_of_heap(Queue, Change, _)
    ->  Threshold is Change // 2,
        apply_best(Queue, Threshold, Context, Index, State0, State1),
        simplify(Context, State1, State2),
        compress(Context0, State2, State)
    ;   State = State0
    ).

% The priority of a step is the change in size that it makes, which is negative if it saves literals.
score_proposals([Step|Steps], Allowed, Context, Index, State, Queue0, Queue) :-
    ( Allowed > 0 ; empty_heap(Queue0) ),
    !,
    size_change(Step, Context, Index, State, Count, Change),
    ( Change < 0 -> add_to_heap(Queue0, Change, Step, Queue1) ; Queue1 = Queue0 ),
    Left is Allowed - Count,
    score_proposals(Steps, Left, Context, Index, State, Queue1, Queue).
score_proposals(_, _, _, _, _, Queue, Queue).

apply_best(Queue0, Threshold, Context, Index, State0, State) :-
    (   get_from_heap(Queue0, Expected, Step, Queue),
        Expected =< Threshold
    ->  size_change(Step, Context, Index, State0, _, Change),
        (   Change =< Expected
        ->  once(apply_step(Step, Context, State0, State1)),
            arg(1, State1, Rules),
            rule_index(Rules, NewIndex),
            apply_best(Queue, Threshold, Context, NewIndex, State1, State)
        ;   ( Change < 0 -> add_to_heap(Queue, Change, Step, Later) ; Later = Queue ),
            apply_best(Later, Threshold, Context, Index, State0, State)
        )
    ;   State = State0
    ).

% Step is tried on only the Count rules that it could change. Change is 0 if it does not apply or saves nothing.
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

% Table has the rules as its arguments. Sets maps each predicate to the bit set of the rules that call it, and each
% `defines(Predicate)` to the set of those that define it.
rule_index(Rules, index(Table, Sets)) :-
    Table =.. [rules|Rules],
    findall(Key-Number,
            ( nth0(Number, Rules, rule(_, _, _, Predicate, Called)), member(Key, [defines(Predicate)|Called]) ),
            Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Key-Set, ( member(Key-Numbers, Groups), members_set(Numbers, Set) ), Entries),
    list_to_assoc(Entries, Sets).

relevant_rules(Needs, index(Table, Sets), Rules) :-
    foldl(add_rules_with(Sets), Needs, 0, Set),
    set_members(Set, Numbers),
    maplist(numbered_rule(Table), Numbers, Rules).

add_rules_with(Sets, Keys, Set0, Set) :-
    ( Keys \== [], foldl(intersect(Sets), Keys, -1, With) -> Set is Set0 \/ With ; Set = Set0 ).

intersect(Sets, Key, Set0, Set) :- get_assoc(Key, Sets, With), Set is Set0 /\ With.

numbered_rule(Table, Number, Rule) :- Position is Number + 1, arg(Position, Table, Rule).
