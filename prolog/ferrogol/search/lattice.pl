:- module(ferrogol_lattice,
          [ seed/3,                     % +Task, +Example, -Seed
            seed_bottom/3,              % +Task, +Seed, -Clause
            example_bottom/4            % +Task, +Example, +Caller, -Clause
          ]).

/** <module> The clauses above a bottom clause, as a space to search

This is the usual space, with the interface of space.pl. The engine makes its clauses and tests them.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module('../prove/changes', [refresh_background/1]).
:- use_module('../prove/proofs', [with_theory_loaded/3]).
:- use_module('../prove/task', [encoded_sets/3]).
:- use_module(hooks, [has_hooks/1]).
:- autoload(bottom_edits, [edited_bottom/5]).

%!  seed(+Task, +Example, -Seed) is nondet.
%   Seed is `ModeNumber-Example`, for each head mode that Example matches. A variable in Example becomes a
%   Skolem constant.
seed(Task, Example, Number-Ground) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, head_modes(Modes)),
    copy_term_nat(Example, Ground),
    numbervars(Ground, 0, _, [functor_name(skolem)]),
    nth0(Number, Modes, mode(_, Template, _, _)-_),
    subsumes_term(Template, Ground).

%!  seed_bottom(+Task, +Seed, -Clause) is det.
seed_bottom(Task, Seed, Clause) :-
    (   edits_bottom(Task)
    ->  edited_bottom(Task, Seed, Head, _, Literals),
        maplist(arg(2), Literals, Goals)
    ;   get_dict(problem, Task, Problem),
        task_settings(Task, _{i: Layers, splitvars: Split}),
        ferrogol:'$bottom'(Problem, Task, Seed, [i(Layers), splitvars(Split)], Head-Goals)
    ),
    parts_clause(Head, Goals, Clause).

%!  example_bottom(+Task, +Example, +Caller, -Clause) is det.
%   The bottom clause under the first head mode that Example matches. If it matches none, the error names Caller.
example_bottom(Task, Example, Caller, Clause) :-
    (   seed(Task, Example, Seed)
    ->  seed_bottom(Task, Seed, Clause)
    ;   throw(error(domain_error(example_of_a_head_mode, Example), context(Caller, 'no modeh matches it')))
    ).

edits_bottom(Task) :-
    \+ task_settings(Task, _{check_redundant: false, check_useless: false, permute_bottom: false, nreduce_bottom: false}).

:- public open_space/5, expand_nodes/5, node_clauses/3, close_space/2.

% With hooks, most clauses must be built as Prolog terms. Bottom is then a Prolog copy of the bottom clause, because
% picking literals from it is faster than converting each clause from Rust. Otherwise Bottom is `none`.
open_space(Task0, Seed, Live, lattice(Problem, Task, Number, Bottom), SeedScore) :-
    refresh_background(Task0),
    put_dict(searching, Task0, true, Task),
    task{problem: Problem, prove_with_theory: WithTheory} :< Task,
    ( get_dict(all_levels, Task, true) -> AllLevels = true ; AllLevels = false ),
    ( AllLevels == false, has_hooks(Task) -> HasHooks = true ; HasHooks = false ),
    (   edits_bottom(Task)
    ->  edited_bottom(Task, Seed, _, _, Kept),
        maplist(arg(1), Kept, Numbers),
        Selection = [literals(Numbers)]
    ;   Selection = []
    ),
    findall(Name = Value,
            ( member(Name, [ i, splitvars, clauselength, nodes, noise, minpos, minposfrac, minacc, language, newvars,
                             searchtime, evalfn, m ]),
              task_setting(Task, Name, Value) ),
            Settings, Selection),
    encoded_sets(Task, Live, Encoded),
    Options = [has_hooks(HasHooks), all_levels(AllLevels), in_prolog(WithTheory)|Settings],
    ferrogol:'$search_open'(Problem, Task, Seed, Options, Encoded, Number, SeedScore),
    (   HasHooks == false
    ->  Bottom = none
    ;   ferrogol:'$search_bottom'(Problem, Number, BottomHead-Literals),
        compound_name_arguments(Body, body, Literals),
        Bottom = BottomHead-Body
    ).

expand_nodes(lattice(Problem, Task0, Number, _), Nodes, BestScore, Candidates, Open) :-
    with_theory_loaded(Task0, Task, ferrogol:'$search_expand'(Problem, Task, Number, Nodes, BestScore, Candidates, Open)).

node_clauses(lattice(Problem, _, Number, Bottom), Nodes, Clauses) :-
    (   Bottom = Head-Body
    ->  ferrogol:'$search_bodies'(Problem, Number, Nodes, Bodies),
        picked_clauses(Bodies, Head, Body, Clauses)
    ;   maplist(converted_clause(Problem, Number), Nodes, Clauses)
    ).

converted_clause(Problem, Number, node(_, _, _, _, Id), Clause) :-
    ferrogol:'$search_clause'(Problem, Number, Id, Head-Goals),
    parts_clause(Head, Goals, Clause).

picked_clauses([], _, _, []).
picked_clauses([Positions|Bodies], Head, Literals, [Clause|Clauses]) :-
    ( Positions = [First|Others] -> Clause = (Head :- Body), picked_body(Others, First, Literals, Body) ; Clause = Head ),
    picked_clauses(Bodies, Head, Literals, Clauses).

picked_body([], Position, Literals, Goal) :- arg(Position, Literals, Goal).
picked_body([Next|Positions], Position, Literals, (Goal, Body)) :-
    arg(Position, Literals, Goal),
    picked_body(Positions, Next, Literals, Body).

close_space(lattice(Problem, _, Number, _), Spent) :-
    ferrogol:'$search_close'(Problem, Number, Flag),
    ( Flag =:= 1 -> Spent = true ; Spent = false ).
