:- module(ferrogol_space,
          [ open_space/5,               % +Task, +Seed, +Live, -Space, -SeedScore
            top_node/1,                 % -Node
            expand_nodes/5,             % +Space, +Nodes, +BestScore, -Candidates, -Open
            node_clauses/3,             % +Space, +Nodes, -Clauses
            close_space/2               % +Space, -Spent
          ]).

/** <module> What a search needs from the space of clauses that it searches

A space makes clauses and counts the examples that they cover. It gives them as _nodes_:
`node(Score, Length, Positives, Negatives, Id)`, where only the space knows what Id means.

To add a space, write a module that defines open_space/5, expand_nodes/5, node_clauses/3 and close_space/2, and
give it a clause of space_module/2.
*/

:- use_module('../problem/settings', [task_setting/3]).
:- use_module(hooks, [prolog_makes_clauses/1]).
:- use_module(lattice, []).

% space_module(+Task, -Module): the first answer counts.
space_module(Task, ferrogol_local) :- task_setting(Task, search, rls), load_space(local).
space_module(Task, ferrogol_refine) :- prolog_makes_clauses(Task), load_space(refine).
space_module(_, ferrogol_lattice).

% The other spaces are loaded on first use, since most runs need only the lattice.
load_space(Name) :-
    module_property(ferrogol_space, file(Here)),
    file_directory_name(Here, Folder),
    atom_concat(ferrogol_, Name, Module),
    with_mutex(ferrogol_space, ( module_property(Module, file(_)) -> true ; use_module(Folder/Name, []) )).

%!  open_space(+Task, +Seed, +Live, -Space, -SeedScore) is det.
%   Space holds the clauses that generalise Seed, scored on the sets Live. A rule is worth having only if it
%   scores more than SeedScore. If Task has `all_levels: true`, there are no hooks, and every open node will be
%   expanded, level by level and best first. The space may then go through the levels itself.
open_space(Task, Seed, Live, Module:Space, SeedScore) :-
    once(space_module(Task, Module)),
    Module:open_space(Task, Seed, Live, Space, SeedScore).

%!  top_node(-Node) is det.
%   The node where every search starts. It stands for the empty clause.
top_node(node(0.0, 0, 0, 0, 0)).

%!  expand_nodes(+Space, +Nodes, +BestScore, -Candidates, -Open) is semidet.
%   Makes the children of Nodes. Candidates are acceptable, and include every acceptable child that scores
%   more than BestScore. Open are the children that may have a refinement which scores more than BestScore. Fails once
%   the limit `nodes` or `searchtime` has been reached.
expand_nodes(Module:Space, Nodes, BestScore, Candidates, Open) :-
    Module:expand_nodes(Space, Nodes, BestScore, Candidates, Open).

%!  node_clauses(+Space, +Nodes, -Clauses) is det.
%   The Clauses may share variables with each other and with Space. Copy one to keep it.
node_clauses(Module:Space, Nodes, Clauses) :- Module:node_clauses(Space, Nodes, Clauses).

%!  close_space(+Space, -Spent:boolean) is det.
%   Frees Space. Spent is true if `nodes` or `searchtime` cut the search short.
close_space(Module:Space, Spent) :- Module:close_space(Space, Spent).
