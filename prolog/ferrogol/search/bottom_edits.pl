:- module(ferrogol_bottom_edits,
          [ edited_bottom/5             % +Task, +Seed, -Head, -HeadInputs, -Literals
          ]).

/** <module> The settings that shorten a bottom clause or reorder it

They are `check_redundant`, `check_useless`, `permute_bottom` and `nreduce_bottom`, and act in that order.

bottom_literals.pl describes the literals and the sets of variables. Bottom is a dict with what stays the same during the
edits: the `task`, the `seed`, the `head`, and the sets of the head's `inputs` and `outputs`.
*/

:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, reverse/2]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module('../base/sets', [shuffled/3]).
:- use_module('../problem/settings', [task_setting/3]).
:- use_module('../prove/task', [clause_cover/4]).
:- use_module(answers, [hook_answer/4]).
:- use_module(bottom_literals, [bottom_literals/5, callable_order/3]).
:- use_module(chance, [random_seed/3]).
:- use_module(hooks, [has_hook/2]).

%!  edited_bottom(+Task, +Seed, -Head, -HeadInputs, -Literals) is det.
%   Literals are those of Seed's bottom clause that remain, in their new order and with their old numbers.
edited_bottom(Task, Seed, Head, HeadInputs, Literals) :-
    bottom_literals(Task, Seed, Head, HeadInputs-HeadOutputs, Literals0),
    Bottom = bottom{task: Task, seed: Seed, head: Head, inputs: HeadInputs, outputs: HeadOutputs},
    foldl(edit(Bottom), [check_redundant, check_useless, permute_bottom, nreduce_bottom], Literals0, Literals).

% After each edit, a literal whose inputs are no longer bound in time is put off or left out.
edit(Bottom, Setting, Literals0, Literals) :-
    bottom{task: Task, inputs: HeadInputs} :< Bottom,
    (   task_setting(Task, Setting, true)
    ->  edited(Setting, Bottom, Literals0, Edited),
        callable_order(HeadInputs, Edited, Literals)
    ;   Literals = Literals0
    ).

edited(check_redundant, Bottom, Literals0, Literals) :-
    get_dict(task, Bottom, Task),
    ( has_hook(Task, redundant(_, _)) -> exclude(is_redundant(Task), Literals0, Literals) ; Literals = Literals0 ).
edited(check_useless, Bottom, Literals0, Literals) :-
    bottom{inputs: HeadInputs, outputs: HeadOutputs} :< Bottom,
    (   HeadOutputs =:= 0
    ->  Literals = Literals0
    ;   chain_variables(Literals0, HeadInputs, HeadOutputs, Chains),
        include(is_useful(Chains \/ HeadInputs), Literals0, Literals)
    ).
edited(permute_bottom, Bottom, Literals0, Literals) :-
    bottom{task: Task, seed: Seed} :< Bottom,
    random_seed(Task, Seed, Random),
    shuffled(Random, Literals0, Literals).
edited(nreduce_bottom, Bottom, Literals0, Literals) :-
    reduce_by_negatives(Bottom, Literals0, Literals).

is_redundant(Task, literal(_, Goal, _, _)) :-
    get_dict(home, Task, Home),
    \+ \+ hook_answer(Task, 1, redundant, Home:redundant(bottom, Goal)).

% Chains has the variables from which the head's outputs are computed: those outputs, the inputs of each literal that
% produces one of them, and so on backwards.
chain_variables(Literals, HeadInputs, Chains0, Chains) :-
    foldl(add_inputs_of_producer(HeadInputs), Literals, Chains0, Chains1),
    ( Chains1 =:= Chains0 -> Chains = Chains0 ; chain_variables(Literals, HeadInputs, Chains1, Chains) ).

add_inputs_of_producer(HeadInputs, literal(_, _, Inputs, Variables), Chains0, Chains) :-
    (   member(Set, Inputs), Variables /\ \Set /\ Chains0 /\ \HeadInputs =\= 0
    ->  Chains is Chains0 \/ Set
    ;   Chains = Chains0
    ).

% The literal needs only Useful variables, and either produces another of them or is just a test.
is_useful(Useful, literal(_, _, Inputs, Variables)) :-
    member(Set, Inputs),
    Set /\ \(Useful) =:= 0,
    Outputs is Variables /\ \Set,
    ( Outputs =:= 0 ; Outputs /\ (Useful) =\= 0 ),
    !.

% Golem's reduction (Muggleton and Feng, 1990). Find the first literal after which few enough negatives are
% covered, drop those after it, and move it to the front with the literals that bind its inputs. Repeat until
% each literal that is left has been moved there. If the whole clause covers more negatives than `noise` allows, the
% reduced clause may cover as many as it does.
reduce_by_negatives(Bottom, Literals0, Literals) :-
    bottom{task: Task, outputs: HeadOutputs} :< Bottom,
    task_setting(Task, noise, Noise),
    supports(Bottom, Literals0, HeadOutputs, Producers),
    (   reduce(Bottom, Noise, Producers, Literals0, Literals)
    ->  true
    ;   covered_negatives(Bottom, Literals0, Fewest),
        ( reduce(Bottom, Fewest, Producers, Literals0, Literals) -> true ; Literals = Literals0 )
    ).

% Needed are the literals that have been moved to the front. Fails if even all the literals cover more than Most negatives.
reduce(Bottom, Most, Needed, Literals, Reduced) :-
    exclude(is_among(Needed), Literals, Others),
    shortest_prefix(covers_at_most(Bottom, Most, Needed), Others, Prefix),
    (   last(Prefix, Critical)
    ->  append(Needed, Prefix, Shorter),
        with_support(Bottom, Shorter, Critical, Moved),
        exclude(is_among(Needed), Moved, New),
        append(Needed, New, MoreNeeded),
        reduce(Bottom, Most, MoreNeeded, Prefix, Reduced)
    ;   Reduced = Needed
    ).

is_among(Literals, literal(Number, _, _, _)) :- memberchk(literal(Number, _, _, _), Literals).

covers_at_most(Bottom, Most, First, Then) :-
    append(First, Then, Literals),
    covered_negatives(Bottom, Literals, Count),
    Count =< Most.

covered_negatives(Bottom, Literals, Count) :-
    bottom{task: Task, head: Head} :< Bottom,
    get_dict(negatives, Task, Negatives),
    maplist(arg(2), Literals, Goals),
    parts_clause(Head, Goals, Clause),
    clause_cover(Task, Clause, 0-Negatives, _-Covered),
    Count is popcount(Covered).

% Supports has the first literal that binds each variable in Set, and the literals that bind its inputs in turn. They keep
% their order.
supports(Bottom, Literals, Set, Supports) :-
    get_dict(inputs, Bottom, HeadInputs),
    foldl(bound_before, Literals, Steps, HeadInputs, _),
    reverse(Steps, Backwards),
    foldl(add_support, Backwards, Set-[], _-Supports).

bound_before(Literal, Before-Literal, Before, After) :-
    arg(4, Literal, Variables),
    After is Before \/ Variables.

add_support(Before-Literal, Set0-Supports0, Set-Supports) :-
    arg(4, Literal, Variables),
    (   Variables /\ \Before /\ Set0 =\= 0
    ->  Set is Set0 \/ Variables /\ Before,
        Supports = [Literal|Supports0]
    ;   Set-Supports = Set0-Supports0
    ).

with_support(Bottom, Literals, Literal, Supported) :-
    arg(4, Literal, Variables),
    supports(Bottom, Literals, Variables, Supports),
    ( is_among(Supports, Literal) -> Supported = Supports ; append(Supports, [Literal], Supported) ).

:- meta_predicate shortest_prefix(1, +, -), bisect(1, +, +, +, -).

% Prefix is the shortest one that passes Test, given that every longer one passes too. Long clauses are slow to test, so
% the length is doubled until a prefix passes, and then found by bisection.
shortest_prefix(Test, List, Prefix) :-
    length(List, Length),
    once(( between(0, inf, Power),
           High is min(Length, 2 ** Power - 1),
           prefix_of_length(High, List, Long),
           ( call(Test, Long) -> Found = true ; High =:= Length, Found = false ) )),
    Found == true,
    Low is 2 ** Power // 2,
    bisect(Test, List, Low, High, Prefix).

bisect(Test, List, Low, High, Prefix) :-
    (   Low >= High
    ->  prefix_of_length(High, List, Prefix)
    ;   Middle is (Low + High) // 2,
        prefix_of_length(Middle, List, Half),
        ( call(Test, Half) -> bisect(Test, List, Low, Middle, Prefix) ; Next is Middle + 1, bisect(Test, List, Next, High, Prefix) )
    ).

prefix_of_length(Length, List, Prefix) :- length(Prefix, Length), append(Prefix, _, List).
