:- module(ferrogol_refine,
          [ open_refinements/5,         % +Task, +Seed, +Live, -Space, -Floor
            expand_refinements/5,       % +Space, +Nodes, +Bar, -Winners, -Open
            refinements_spent/2         % +Space, -Spent
          ]).

/** <module> The space to search when the user's Prolog makes the clauses

That is so with refine/2, and with literals that are evaluated lazily. Nodes are as in lattice.pl, but the
last argument is `made(Clause, Skeleton, Cover)`. Skeleton is Clause with the bottom clause's own constants
in its lazy literals. This module is internal to Ferrogol.
*/

:- use_module(library(apply), [exclude/3, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nth0/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../../ferrogol', [theta_subsumes/2]).
:- use_module('../prove/bounded', [bounded_answers/6]).
:- use_module(hooks, [has_hook/2]).
:- use_module(lattice, [seed_bottom/3]).
:- use_module(lazy, [evaluate_lazily/5, is_lazy/2, literal_places/4, without_constants/3]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/program', [clause_parts/3, parts_clause/3]).
:- use_module('../prove/task', [clause_cover/4]).

%!  open_refinements(+Task, +Seed, +Live, -Space, -Floor) is det.
%
%   As open_lattice/5, giving `refinements(Space)`. The counter in Space, and its trie of the clauses
%   made, change as it is searched.

open_refinements(Task, Seed, Live, refinements(Space), Floor) :-
    task{refine: Refine, construct_bottom: Construct, searchtime: Seconds} :< Task,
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
    score(Space, 1, 0, 1, _, Floor).

%!  refinements_spent(+Space, -Spent) is det.
%
%   Spent is true if `nodes` or `searchtime` has run out.

refinements_spent(Space, Spent) :-
    (   is_spent(Space) -> Spent = true ; Spent = false ).

is_spent(Space) :-
    space{task: Task, count: count(Made), deadline: Deadline} :< Space,
    get_dict(nodes, Task, Most),
    (   Made >= Most -> true ; get_time(Now), Now >= Deadline ).

%!  expand_refinements(+Space, +Nodes, +Bar, -Winners, -Open) is det.
%
%   As expand_lattice/5, except that a winner need not be above Bar.

expand_refinements(Space, Parents, Bar, Winners, Open) :-
    findall(Parent-Child, new_child(Space, Parents, Parent, Child), Family),
    findall(Child, ( member(_-Child, Family), is_acceptable(Space, Child) ), Winners),
    findall(Child, ( member(Length-Child, Family), is_open(Space, Bar, Length, Child) ), Open).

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

% In the lattice, the same literals come in several orders. The user's refine/2 may depend on the order.
is_new(Space, Seen, Head, Goals) :-
    (   is_users(Space) -> Ordered = Goals ; maplist(keyed_by_shape, Goals, Keyed), sort(1, @=<, Keyed, Ordered) ),
    copy_term_nat(Head-Ordered, Key),
    trie_insert(Seen, Key).

keyed_by_shape(Goal, Shape-Goal) :-
    copy_term_nat(Goal, Shape),
    numbervars(Shape, 0, _).

is_users(Space) :-
    get_dict(task, Space, Task),
    get_dict(refine, Task, user).

score(_, 0, _, _, Score, _) :- !, Score is -inf.
score(Space, P, N, Length, Score, Floor) :-
    space{task: Task, live: Positives-Negatives} :< Space,
    task{evalfn: Function, m: M} :< Task,
    AllPositives is popcount(Positives),
    AllNegatives is popcount(Negatives),
    ferrogol:'$score'(Function, M, [AllPositives, AllNegatives, P, N, Length], Score, Floor).

% refinement(+Space, +Parent, -Clause, -Skeleton, -Within) is nondet: Clause covers nothing outside Within.
refinement(Space, Parent, Clause, none, Live) :-
    is_users(Space),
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
        clause_parts(ShorterSkeleton, Head, Bones0),
        clause_parts(Skeleton, Head, Bones),
        append(Bones0, [Bone], Bones),
        (   is_lazy(Task, Bone)
        ->  without_constants(Task, Bone, Goal),
            evaluate_lazily(Task, Within, Head, Goals0, Goal)
        ;   Goal = Bone
        ),
        append(Goals0, [Goal], Goals),
        parts_clause(Head, Goals, Clause),
        is_in_language(Task, Head, Goals)
    ;   clause_parts(Bottom, Clause, _),
        Skeleton = Clause,
        Within = Live
    ).

users_refinement(Task, From, To) :-
    task{home: Home, nodes: Nodes} :< Task,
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
    theta_subsumes(General, Bottom).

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
    task{language: Repeats, newvars: Locals} :< Task,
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
    space{task: Task, live: Positives-_} :< Space,
    task{clauselength: Longest, noise: Noise, minpos: Fewest, minposfrac: Share, minacc: Accuracy} :< Task,
    Length =< Longest,
    N =< Noise,
    P >= max(1, max(Fewest, Share * popcount(Positives))),
    P >= Accuracy * (P + N),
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

% The user's refine/2 may also generalise, so only a clause that is too long and still growing is closed.
is_open(Space, Bar, ParentLength, node(_, Length, P, _, _)) :-
    get_dict(task, Space, Task),
    task{clauselength: Longest, minpos: Fewest, evalfn: Function} :< Task,
    (   is_users(Space)
    ->  ( Length =< max(Longest, ParentLength) -> true ; ParentLength =:= 0 )
    ;   Length < Longest,
        P >= max(1, Fewest),
        (   Function == user -> true ; Longer is Length + 1, score(Space, P, 0, Longer, Ceiling, _), Ceiling > Bar )
    ).
