:- module(ferrogol_refine, []).

/** <module> The search space in which Prolog, and not the engine, refines each clause

The interface is that of space.pl, and the nodes are those of evaluator.pl. Each node keeps an Origin, which is what the
refinement operator needs to refine it further. The operator is one of:

| Operator | When it is used | The refinements of a clause | Origin |
|---|---|---|---|
| `user(Bottom)` | `refine` is `user` | What the user's refine/2 gives | `none` |
| `modes(Bottom)` | `refine` is `auto` | The clause with one more literal that the modes allow | The clause's variables; see mode_language.pl |
| `subsets(Bottom)` | A predicate is lazy | The clause with one more literal of the bottom clause | The clause's steps; see subsets.pl |
| `only(Bottom)` | `search` is `false` | None: the bottom clause is the only node | `none` |

The clauses of the first two must subsume Bottom, unless that is `none`.
*/

:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module(answers, [hook_answer/4]).
:- use_module(evaluator, [could_beat/3, evaluate/5, free_evaluator/2, is_acceptable/2, is_in_language/3, is_spent/1,
                          made_clause/2, new_evaluator/5]).
:- use_module(hooks, [has_hook/2]).
:- use_module(lattice, [seed_bottom/3]).
:- use_module(lazy, [evaluate_lazily/5, lazy_literal/4]).
:- use_module(mode_language, [fitting_places/3, head_variables/2, mode_literal/5, mode_places/3, type_constant/2,
                              values_at/3]).
:- use_module(subsets, [longer_steps/6, open_bottom/3, steps_clause/3]).
:- autoload(library(pairs), [map_list_to_pairs/3]).
:- autoload(library(solution_sequences), [distinct/2]).

:- public open_space/5, expand_nodes/5, node_clauses/3, close_space/2.

open_space(Task, Seed, Live, space(Evaluator, Operator, Seed), SeedScore) :-
    new_evaluator(Task, Seed, Live, Evaluator, SeedScore),
    task_settings(Task, _{refine: Refine, construct_bottom: Construct, search: Search}),
    (   Refine == false, Search \== false -> open_bottom(Evaluator, Seed, Opened), Operator = subsets(Opened)
    ;   ( Construct == false, Search \== false -> Bottom = none ; seed_bottom(Task, Seed, Bottom) ),
        operator(Search, Refine, Task, Bottom, Operator)
    ).

operator(Search, Refine, Task, Bottom, Operator) :-
    (   Search == false -> Operator = only(Bottom)
    ;   Refine == auto -> Operator = modes(Bottom)
    ;   has_hook(Task, refine(_, _)) -> Operator = user(Bottom)
    ;   throw(error(existence_error(procedure, refine/2), context(_, 'the setting refine is user')))
    ).

node_clauses(_, Nodes, Clauses) :- maplist(made_clause, Nodes, Clauses).

close_space(space(Evaluator, _, _), Spent) :- free_evaluator(Evaluator, Spent).

expand_nodes(Space, Parents, BestScore, Candidates, Open) :-
    Space = space(Evaluator, Operator, _),
    \+ is_spent(Evaluator),
    findall(Length-Child, new_child(Space, Parents, BestScore, Length, Child), Children),
    findall(Child, ( member(_-Child, Children), is_acceptable(Evaluator, Child) ), Candidates),
    findall(Child, ( member(Length-Child, Children), is_open(Operator, Evaluator, BestScore, Length, Child) ), Open).

% A child is tested only on the examples that its parent covers, except that the user's refine/2 may also generalise.
new_child(space(Evaluator, Operator, Seed), Parents, BestScore, ParentLength, Child) :-
    member(Parent, Parents),
    ( is_spent(Evaluator) -> !, fail ; true ),
    Parent = node(_, ParentLength, _, _, Id),
    (   Id = made(_, _, Cover), Operator \= user(_)
    ->  could_beat(Evaluator, Parent, BestScore),
        Within = Cover
    ;   get_dict(live, Evaluator, Within)
    ),
    (   compound(Id)
    ->  refinement(Operator, Evaluator, Parent, Clause, Origin)
    ;   first_clause(Operator, Evaluator, Seed, Clause, Origin)
    ),
    ( is_spent(Evaluator) -> !, fail ; true ),
    is_new(Operator, Evaluator, Clause),
    evaluate(Evaluator, Clause, Within, Origin, Child).

% The node should be refined in its turn. The user's refine/2 may remove literals, so no score rules a clause out. It is
% given every clause, except one that is both too long and longer than its parent.
is_open(user(_), Evaluator, _, ParentLength, node(_, Length, _, _, _)) :-
    get_dict(task, Evaluator, Task),
    task_setting(Task, clauselength, Longest),
    ( Length =< max(Longest, ParentLength) -> true ; ParentLength =:= 0 ).
is_open(modes(_), Evaluator, BestScore, _, Node) :- could_beat(Evaluator, Node, BestScore).
is_open(subsets(_), Evaluator, BestScore, _, Node) :- could_beat(Evaluator, Node, BestScore).

% The same literals in another order are the same clause, except to refine/2, which may depend on the order.
is_new(user(_), Evaluator, Clause) :- is_first_time(Evaluator, Clause).
is_new(modes(_), Evaluator, Clause) :-
    clause_parts(Clause, Head, Goals),
    map_list_to_pairs(pattern, Goals, Keyed),
    keysort(Keyed, Ordered),
    is_first_time(Evaluator, Head-Ordered).
is_new(subsets(_), _, _).
is_new(only(_), _, _).

is_first_time(Evaluator, Clause) :-
    get_dict(memory, Evaluator, Memory),
    copy_term_nat(Clause, Key),
    trie_insert(Memory, made(Key), true).

pattern(Goal, Pattern) :-
    copy_term_nat(Goal, Pattern),
    numbervars(Pattern, 0, _).

% first_clause(+Operator, +Evaluator, +Seed, -Clause, -Origin) is nondet: the children of the top node.
first_clause(user(Bottom), Evaluator, _, Clause, none) :-
    member(Empty, [false, aleph_false]),
    users_refinement(Evaluator, Bottom, Empty, Clause).
first_clause(modes(Bottom), Evaluator, _-Example, Head, Variables) :-
    get_dict(head_mode, Evaluator, Mode),
    (   mode_places(Mode, Example, Known),
        values_at(#, Known, Constants),
        mode_places(Mode, Head, Places),
        values_at(#, Places, Constants)
    ;   Bottom \== none,
        clause_parts(Bottom, Head, _),
        mode_places(Mode, Head, Places)
    ),
    head_variables(Places, Variables).
first_clause(subsets(Bottom), _, _, Clause, []) :- steps_clause(Bottom, [], Clause).
first_clause(only(Bottom), _, _, Bottom, none).

% refinement(+Operator, +Evaluator, +Parent, -Clause, -Origin) is nondet.
refinement(user(Bottom), Evaluator, node(_, _, _, _, made(From, _, _)), Clause, none) :-
    users_refinement(Evaluator, Bottom, From, Clause).
refinement(modes(Bottom), Evaluator, node(_, Length, _, _, made(From, Variables0, Cover)), Clause, Variables) :-
    get_dict(task, Evaluator, Task),
    task_settings(Task, _{lookahead: Lookahead, clauselength: Longest}),
    Most is min(Lookahead, Longest - Length),
    between(1, Most, Count),
    length(Added, Count),
    clause_parts(From, Head, Goals0),
    foldl(add_mode_literal(Evaluator, Bottom, Cover, Head), Added, Goals0-Variables0, Goals-Variables),
    parts_clause(Head, Goals, Clause).
refinement(subsets(Bottom), Evaluator, Parent, Clause, Steps) :-
    longer_steps(Evaluator, Bottom, later, Parent, Steps, Clause).

add_mode_literal(Evaluator, Bottom, Cover, Head, Goal, Before-Variables0, Goals-Variables) :-
    evaluator{task: Task, body_modes: Modes} :< Evaluator,
    member(Mode, Modes),
    mode_literal(Mode, Variables0, Goal, Constants, Variables),
    append(Before, [Goal], Goals),
    is_in_language(Task, Head, Goals),
    (   Bottom \== none -> fit_to_bottom(Evaluator, Bottom, Head, Goals)
    ;   lazy_literal(Task, Modes, Goal, _) -> true
    ;   maplist(type_constant(Task), Constants)
    ),
    evaluate_if_lazy(Evaluator, Cover, Head, Goal, Before, _),
    \+ ( member(Same, [Head|Before]), Same == Goal ).

% Without a bottom clause, Aleph keeps a clause as refine/2 wrote it, even `Head :- true`.
users_refinement(Evaluator, Bottom, From, Clause) :-
    evaluator{task: Task, live: Live} :< Evaluator,
    get_dict(home, Task, Home),
    task_setting(Task, nodes, Nodes),
    Most is integer(min(Nodes, 1_000_000)),
    hook_answer(Task, Most, Proposed, Home:refine(From, Proposed)),
    clause_parts(Proposed, Head, Goals),
    (   Bottom == none
    ->  Clause = Proposed
    ;   fit_to_bottom(Evaluator, Bottom, Head, Goals),
        parts_clause(Head, Goals, Clause)
    ),
    foldl(evaluate_if_lazy(Evaluator, Live, Head), Goals, [], _).

evaluate_if_lazy(Evaluator, Within, Head, Goal, Before, Goals) :-
    evaluator{task: Task, body_modes: Modes} :< Evaluator,
    (   lazy_literal(Task, Modes, Goal, Lazy), Lazy = lazy(Goal, Constants, _), \+ ground(Constants)
    ->  evaluate_lazily(Evaluator, Within, Head, Before, Lazy)
    ;   true
    ),
    append(Before, [Goal], Goals).

% The clause must subsume Bottom. As in Aleph, a `#` argument that is left unbound takes each value that Bottom has there.
fit_to_bottom(Evaluator, Bottom, Head, Goals) :-
    get_dict(head_mode, Evaluator, HeadMode),
    clause_parts(Bottom, BottomHead, BottomGoals),
    take_constants([HeadMode], [BottomHead], Head),
    exclude(==(!), Goals, Literals),
    maplist(fitted(Evaluator, BottomGoals), Literals, Fitted),
    parts_clause(Head, Fitted, General),
    ferrogol:theta_subsumes(General, Bottom).

fitted(Evaluator, BottomGoals, Goal, Fitted) :-
    evaluator{task: Task, body_modes: Modes} :< Evaluator,
    (   lazy_literal(Task, Modes, Goal, lazy(Open, _, _))
    ->  Fitted = Open
    ;   take_constants(Modes, BottomGoals, Goal),
        Fitted = Goal
    ).

take_constants(Modes, Literals, Goal) :-
    (   fitting_places(Modes, Goal, Places),
        values_at(#, Places, Constants),
        include(var, Constants, Open),
        Open \== [],
        findall(Open, distinct(Open, ( member(Literal, Literals), copy_term(Literal, Goal), ground(Open) )), Ways),
        Ways \== []
    ->  member(Open, Ways)
    ;   true
    ).
