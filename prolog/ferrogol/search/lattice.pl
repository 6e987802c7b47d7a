:- module(ferrogol_lattice,
          [ seed/3,                     % +Task, +Example, -Seed
            seed_bottom/3,              % +Task, +Seed, -Clause
            open_lattice/5,             % +Task, +Seed, +Live, -Lattice, -Floor
            lattice_top/1,              % -Node
            expand_lattice/5,           % +Lattice, +Nodes, +Bar, -Winners, -Open
            lattice_clause/3,           % +Lattice, +Node, -Clause
            close_lattice/2             % +Lattice, -Spent
          ]).

/** <module> The clauses above a bottom clause, as a space to search

A node is `node(Score, Length, Positives, Negatives, Id)`. The engine makes and tests them.
This module is internal to Ferrogol.
*/

:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../prove/background', [refresh_background/1]).
:- use_module(hooks, [has_hooks/1]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/program', [parts_clause/3]).
:- use_module('../prove/task', [encoded_sets/3]).

%!  seed(+Task, +Example, -Seed) is nondet.
%   One for each head mode that Example matches. Its variables stand for unknown constants.
seed(Task, Example, Number-Ground) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, head_modes(Modes)),
    copy_term_nat(Example, Ground),
    numbervars(Ground, 0, _, [functor_name(skolem)]),
    nth0(Number, Modes, mode(_, Template, _, _)-_),
    subsumes_term(Template, Ground).

%!  seed_bottom(+Task, +Seed, -Clause) is det.
seed_bottom(Task, Seed, Clause) :-
    task{problem: Problem, i: Layers, splitvars: Split} :< Task,
    ferrogol:'$bottom'(Problem, Task, Seed, [i(Layers), splitvars(Split)], Head-Goals),
    parts_clause(Head, Goals, Clause).

%!  open_lattice(+Task, +Seed, +Live, -Lattice, -Floor) is det.
%   Clauses are scored on the sets Live. Floor is the score that a rule must pass to be better than the seed.
open_lattice(Task0, Seed, Live, lattice(Problem, Task, Number), Floor) :-
    refresh_background(Task0),
    put_dict(searching, Task0, true, Task),
    task{problem: Problem, whole: Whole} :< Task,
    ( has_hooks(Task) -> SoleJudge = false ; SoleJudge = true ),
    findall(Name = Value,
            ( member(Name, [ i, splitvars, clauselength, nodes, noise, minpos, minposfrac, minacc, language, newvars,
                             searchtime, evalfn, m ]),
              get_dict(Name, Task, Value) ),
            Settings),
    encoded_sets(Task, Live, Encoded),
    ferrogol:'$search_open'(Problem, Task, Seed, [sole_judge(SoleJudge), in_prolog(Whole)|Settings], Encoded, Number, Floor).

%!  lattice_top(-Node) is det.
%   Its one child is the head with no body.
lattice_top(node(0.0, 0, 0, 0, 0)).

%!  expand_lattice(+Lattice, +Nodes, +Bar, -Winners, -Open) is det.
%   Winners are the acceptable children of Nodes that score above Bar, and Open are those whose refinements
%   might. Both are empty once the settings `nodes` or `searchtime` are spent.
expand_lattice(lattice(Problem, Task, Number), Nodes, Bar, Winners, Open) :-
    ferrogol:'$search_expand'(Problem, Task, Number, Nodes, Bar, Winners, Open).

%!  lattice_clause(+Lattice, +Node, -Clause) is det.
lattice_clause(lattice(Problem, _, Number), node(_, _, _, _, Id), Clause) :-
    ferrogol:'$search_clause'(Problem, Number, Id, Head-Goals),
    parts_clause(Head, Goals, Clause).

%!  close_lattice(+Lattice, -Spent) is det.
%   Spent is true if `nodes` or `searchtime` cut the search short.
close_lattice(lattice(Problem, _, Number), Spent) :-
    ferrogol:'$search_close'(Problem, Number, Flag),
    ( Flag =:= 1 -> Spent = true ; Spent = false ).
