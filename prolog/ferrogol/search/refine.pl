:- module(ferrogol_refine, []).

/** <module> The space to search when the user's Prolog makes the clauses

Prolog makes the clauses if the user gives refine/2, or has a predicate evaluated lazily. The engine still
finds what they cover. The interface is that of space.pl, and a node's Id is `made(Clause, Skeleton, Cover)`.
Skeleton is Clause as it stands in the bottom clause, before its lazy literals got their constants.
*/

:- use_module(library(apply), [exclude/3, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nth0/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/bounded', [bounded_answers/6]).
:- use_module('../prove/task', [clause_cover/4, task_setting/3, task_settings/2]).
:- use_module(acceptable, [objection/4]).
:- use_module(hooks, [has_hook/2]).
:- use_module(lattice, [seed_bottom/3]).
:- use_module(lazy, [evaluate_lazily/5, is_lazy/2, literal_places/4, without_constants/3]).

:- public open_space/5, expand_nodes/5, node_clause/3, close_space/2.

% The space's `count` of the clauses made, and its trie `seen` of them, change in place.
open_space(Task, Seed, Live, Space, SeedScore) :-
    task_settings(Task, _{refine: Refine, construct_bottom: Construct, searchtime: Seconds}),
    (   Refine == user, \+ has_hook(Task, refine(_, _))
    ->  throw(error(existence_error(procedure, refine/2), context(_, 'the setting refine is user')))
    ;   true
    ),
    Seed = ModeNumber-_,
    (   Refine-Construct == user-false -> Bottom = none ; seed_bottom(Task, Seed, Bottom) ),
    get_time(Now),
    (   Seconds == inf -> Deadline is inf ; Deadline is Now + Seconds ),
    trie_new(Seen),
    Space = space{ task: Task, mode: ModeNumber, bottom: Bottom, live: Live, seen: Seen, count: count(0),
                   deadline: Deadline },
    score(Space, 1, 0, 1, _, SeedScore).

node_clause(_, node(_, _, _, _, made(Clause, _, _)), Clause).

close_space(Space, Spent) :-
    (   is_spent(Space) -> Spent = true ; Spent = false ).

is_spent(Space) :-
    space{task: Task, count: count(Made), deadline: Deadline} :< Space,
    task_setting(Task, nodes, Most),
    (   Made >= Most -> true ; get_time(Now), Now >= Deadline ).

expand_nodes(Space, Parents, BestScore, Candidates, Open) :-
    findall(Parent-Child, new_child(Space, Parents, Parent, Child), Children),
    findall(Child, ( member(_-Child, Children), is_acceptable(Space, Child) ), Candidates),
    findall(Child, ( member(Length-Child, Children), is_open(Space, BestScore, Length, Child) ), Open).

new_child(Space, Parents, ParentLength, node(Score, Length, P, N, made(Clause, Skeleton, Cover))) :-
    space{task: Task, seen: Seen, count: Count} :< Space,
    member(node(_, ParentLength, _, _, Parent), Parents),
    (   is_spent(Space) -> !, fail ; true ),
    refinement(Space, Parent, Clause, Skeleton, Within),
    (   is_spent(Space) -> !, fail ; true ),
    clause_parts(Clause, Head, Goals),
    is_new(Space, Seen, Head, Goals),
    arg(1, Count, Made),
    Next is Made + 1,
    nb_setarg(1, Count, Next),
    length([Head|Goals], Length),
    clause_cover(Task, Clause, Within, Cover),
    Cover = Positives-Negatives,
    P is popcount(Positives),
    N is popcount(Negatives),
    score(Space, P, N, Length, Score, _).

% The same literals in another order are the same clause, except to refine/2, which may depend on the order.
is_new(Space, Seen, Head, Goals) :-
    (   has_refine_hook(Space) -> Ordered = Goals ; maplist(keyed_by_pattern, Goals, Keyed), sort(1, @=<, Keyed, Ordered) ),
    copy_term_nat(Head-Ordered, Key),
    trie_insert(Seen, Key).

keyed_by_pattern(Goal, Pattern-Goal) :-
    copy_term_nat(Goal, Pattern),
    numbervars(Pattern, 0, _).

has_refine_hook(Space) :-
    get_dict(task, Space, Task),
    task_setting(Task, refine, user).

score(_, 0, _, _, Score, _) :- !, Score is -inf.
score(Space, P, N, Length, Score, SeedScore) :-
    space{task: Task, live: Positives-Negatives} :< Space,
    task_settings(Task, _{evalfn: Function, m: M}),
    AllPositives is popcount(Positives),
    AllNegatives is popcount(Negatives),
    ferrogol:'$score'(Function, M, [AllPositives, AllNegatives, P, N, Length], Score, SeedScore).

% refinement(+Space, +Parent, -Clause, -Skeleton, -Within) is nondet: Clause covers nothing outside Within.
refinement(Space, Parent, Clause, none, Live) :-
    has_refine_hook(Space),
    !,
    space{task: Task, bottom: Bottom, live: Live} :< Space,
    (   Parent = made(From, _, _) -> true ; member(From, [false, aleph_false]) ),
    users_refinement(Task, From, Proposed),
    clause_parts(Proposed, Head, Goals),
    (   Bottom == none -> true ; fit_to_bottom(Task, Bottom, Head, Goals) ),
    evaluate_in_turn(Goals, [], Task, Live, Head),
    parts_clause(Head, Goals, Clause).
refinement(Space, Parent, Clause, Skeleton, Within) :-
    space{task: Task, bottom: Bottom, live: Live} :< Space,
    get_dict(problem, Task, Problem),
    (   Parent = made(Shorter, ShorterSkeleton, Within)
    ->  ferrogol:'$refinements'(Problem, Bottom, ShorterSkeleton, Skeletons),
        member(Skeleton, Skeletons),
        clause_parts(Shorter, Head, Goals0),
        clause_parts(ShorterSkeleton, Head, Literals0),
        clause_parts(Skeleton, Head, Literals),
        append(Literals0, [Literal], Literals),
        (   is_lazy(Task, Literal)
        ->  without_constants(Task, Literal, Goal),
            evaluate_lazily(Task, Within, Head, Goals0, Goal)
        ;   Goal = Literal
        ),
        append(Goals0, [Goal], Goals),
        parts_clause(Head, Goals, Clause),
        is_in_language(Task, Head, Goals)
    ;   clause_parts(Bottom, Clause, _),
        Skeleton = Clause,
        Within = Live
    ).

users_refinement(Task, From, To) :-
    get_dict(home, Task, Home),
    task_setting(Task, nodes, Nodes),
    Most is integer(min(Nodes, 1_000_000)),
    bounded_answers(Task, Most, To, Home:refine(From, To), refine(From, _), Result),
    compound(Result),
    arg(1, Result, Clauses),
    member(To, Clauses).

% As in Aleph, a constant that refine/2 leaves open takes each value that the bottom clause has for it.
fit_to_bottom(Task, Bottom, Head, Goals) :-
    clause_parts(Bottom, BottomHead, BottomGoals),
    take_constants(Task, head_modes, [BottomHead], Head),
    exclude(==(!), Goals, Literals),
    maplist(fitted(Task, BottomGoals), Literals, Fitted),
    parts_clause(Head, Fitted, General),
    ferrogol:theta_subsumes(General, Bottom).

fitted(Task, BottomGoals, Goal, Fitted) :-
    (   is_lazy(Task, Goal)
    ->  without_constants(Task, Goal, Fitted)
    ;   take_constants(Task, body_modes, BottomGoals, Goal),
        Fitted = Goal
    ).

take_constants(Task, Side, Literals, Goal) :-
    (   literal_places(Task, Side, Goal, Places),
        include(is_open_constant, Places, Open),
        Open \== [],
        findall(Open, distinct(Open, ( member(Literal, Literals), copy_term(Literal, Goal), ground(Open) )), Ways),
        Ways \== []
    ->  member(Open, Ways)
    ;   true
    ).

is_open_constant(#(_)-Value) :- var(Value).

evaluate_in_turn([], _, _, _, _).
evaluate_in_turn([Goal|Goals], Before, Task, Live, Head) :-
    (   is_lazy(Task, Goal), once(literal_places(Task, body_modes, Goal, Places)), member(Place, Places),
        is_open_constant(Place)
    ->  evaluate_lazily(Task, Live, Head, Before, Goal)
    ;   true
    ),
    append(Before, [Goal], Done),
    evaluate_in_turn(Goals, Done, Task, Live, Head).

is_in_language(Task, Head, Goals) :-
    task_settings(Task, _{language: Repeats, newvars: Locals}),
    term_variables(Head, Own),
    term_variables(Head-Goals, All),
    length(Own, OwnCount),
    length(All, Count),
    Count - OwnCount =< Locals,
    findall(Name/Arity, ( member(Goal, [Head|Goals]), functor(Goal, Name, Arity) ), Indicators),
    msort(Indicators, Sorted),
    clumped(Sorted, Counts),
    forall(member(_-Times, Counts), Times =< Repeats).

is_acceptable(Space, node(_, Length, P, N, made(Clause, _, _))) :-
    space{task: Task, live: Live} :< Space,
    \+ objection(Task, Live, [P, N, Length], _),
    clause_parts(Clause, Head, Goals),
    is_in_language(Task, Head, Goals),
    binds_outputs(Space, Head, Goals).

binds_outputs(Space, Head, Goals) :-
    space{task: Task, mode: Number} :< Space,
    get_dict(problem, Task, Problem),
    problem_part(Problem, head_modes(Modes)),
    nth0(Number, Modes, mode(_, Template, Types, _)-_),
    term_variables(Template, Values),
    (   subsumes_term(Template, Head)
    ->  Template = Head,
        pairs_keys_values(Places, Types, Values),
        partition(is_output, Places, Outputs, Others),
        term_variables(Others-Goals, Bound),
        term_variables(Bound-Outputs, Bound1),
        Bound1 == Bound
    ;   true
    ).

is_output(-(_)-_).

% refine/2 may remove literals too. So it is given every clause, unless that is too long and longer than its parent.
is_open(Space, BestScore, ParentLength, node(_, Length, P, _, _)) :-
    get_dict(task, Space, Task),
    task_settings(Task, _{clauselength: Longest, minpos: MinPos, evalfn: Function}),
    (   has_refine_hook(Space)
    ->  ( Length =< max(Longest, ParentLength) -> true ; ParentLength =:= 0 )
    ;   Length < Longest,
        P >= max(1, MinPos),
        (   Function == user -> true ; Longer is Length + 1, score(Space, P, 0, Longer, Highest, _), Highest > BestScore )
    ).
