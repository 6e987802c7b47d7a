:- module(ferrogol_hooks,
          [ has_hooks/1,                % +Task
            prolog_makes_clauses/1,     % +Task
            has_hook/2,                 % +Task, +Head
            own_module/2,               % +Task, -Module
            with_seed/4,                % +Task, +Seed, :Saturate, :Goal
            session_or_home/2,          % +Task, -Module
            search_hooks/2,             % +Task, -Hooks
            apply_hooks/4,              % +Hooks, +Nodes0, +Clauses, -Nodes
            breaks_constraint/3,        % +Hooks, +Clause, +Node
            keep_if_good/3              % +Hooks, +Clause, +Node
          ]).

/** <module> Users' prune/1, redundant/2, cost/3 and constraints

Hooks are clauses of the problem's background, and run under the same bounds as the rest of it. While one
runs, the backtrackable variables `ferrogol_hypothesis` and `ferrogol_seed` say what is being searched. Aleph's
hypothesis/3, bottom/1 and example_saturated/1 read them.
*/

:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(lists), [append/3, last/2]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../problem/bias', [bias_allows/3, problem_constraints/2]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../problem/record', [record/3, recorded_in/3]).
:- use_module('../problem/settings', [plain_score/3, task_setting/3, task_settings/2]).
:- use_module('../prove/bounded_call', [catch_own/4, within_inferences/3]).
:- use_module('../prove/program', [with_clauses/3]).
:- use_module(answers, [hook_answer/4]).
:- autoload('../base/printing', [write_clause/2]).

:- meta_predicate with_seed(+, +, 1, 0).

%!  has_hooks(+Task) is semidet.
%   Prolog has to see each clause that the engine finds good, and may refuse it or score it again.
has_hooks(Task) :- ( prolog_makes_clauses(Task) -> true ; search_hooks(Task, Hooks), Hooks \== none ).

%!  search_hooks(+Task, -Hooks) is det.
%   Hooks is `none`, or a dict of the `task` and of whether each hook is in use. It saves looking for the hooks at
%   every node.
search_hooks(Task, Hooks) :-
    task_settings(Task, _{evalfn: Function, good: Good, explore: Explore, check_redundant: Check}),
    maplist(truth, [ has_hook(Task, prune(_)), has_hook(Task, aleph_false), Function == user,
                     ( Check == true, has_hook(Task, redundant(_, _)) ), searches_under_constraints(Task) ],
            [Prune, Constraint, Cost, Redundant, Bias]),
    (   Cost == true, \+ has_hook(Task, cost(_, _, _))
    ->  throw(error(existence_error(procedure, cost/3), context(_, 'the setting evalfn is user')))
    ;   memberchk(true, [Prune, Constraint, Cost, Redundant, Bias, Good, Explore])
    ->  Hooks = hooks{ task: Task, prune: Prune, constraint: Constraint, cost: Cost, redundant: Redundant,
                       bias: Bias, good: Good, explore: Explore }
    ;   Hooks = none
    ).

% Other methods share this search, and deal with the constraints of a Popper bias in their own way.
searches_under_constraints(Task) :-
    task_setting(Task, method, progol),
    get_dict(problem, Task, Problem),
    \+ problem_constraints(Problem, none).

:- meta_predicate truth(0, -).

truth(Goal, Value) :- ( Goal -> Value = true ; Value = false ).

%!  prolog_makes_clauses(+Task) is semidet.
%   The clauses to search come from refine.pl, and not from the engine.
prolog_makes_clauses(Task) :-
    get_dict(problem, Task, Problem),
    task_settings(Task, _{refine: Refine, search: Search}),
    (   ( Refine \== false ; Search == false )
    ->  true
    ;   problem_part(Problem, declarations(All)),
        memberchk(lazy_evaluate(_), All)
    ).

%!  has_hook(+Task, +Head) is semidet.
has_hook(Task, Head) :-
    functor(Head, Name, Arity),
    own_module(Task, Module),
    current_predicate(Module:Name/Arity),
    \+ predicate_property(Module:Head, number_of_clauses(0)),
    !.

%!  own_module(+Task, -Module) is multi.
%   The problem's home, and then each module that the option module/1 made part of it.
own_module(Task, Module) :- get_dict(home, Task, Home), module_chain(Home, Module).

module_chain(Module, Module).
module_chain(Home, Module) :-
    current_predicate(Home:'$part'/1),
    once(Home:'$part'(module(Base))),
    module_chain(Base, Module).

%!  with_seed(+Task, +Seed, :Saturate, :Goal) is det.
%   While Goal runs, example_saturated/1 gives Seed and bottom/1 gives what Saturate does.
with_seed(Task, _-Example, Saturate, Goal) :-
    b_setval(ferrogol_seed, seed(Task, Example, Saturate)),
    call(Goal),
    b_setval(ferrogol_seed, none).

%!  apply_hooks(+Hooks, +Nodes0, +Clauses, -Nodes) is det.
%   Nodes lacks each node whose clause prune/1 rejects, or whose last literal redundant/2 does. With `evalfn` at `user`,
%   each score is minus the cost, or minus infinity if cost/3 fails.
apply_hooks(Hooks, Nodes0, Clauses, Nodes) :-
    (   ( Hooks == none ; Nodes0 == [] ; hooks{prune: false, redundant: false, cost: false} :< Hooks )
    ->  Nodes = Nodes0
    ;   verdicts(Hooks, Nodes0, Clauses, Verdicts),
        judged_nodes(Verdicts, Nodes0, Nodes)
    ).

% To set up a bound on inferences takes longer than most hooks do. So all calls share one bound. If a hook then throws
% or loops, the calls are made again, each with its own.
verdicts(Hooks, Nodes, Clauses, Verdicts) :-
    hooks{task: Task, prune: Prune, redundant: Redundant, cost: Cost} :< Hooks,
    get_dict(home, Task, Home),
    task_setting(Task, inferences, Inferences),
    length(Nodes, Count),
    Bound is min(Inferences, 1 << 60) + 1000 * Count,
    Each = findall(Verdict, verdict(Nodes, Clauses, uses(Prune, Redundant, Cost), Caller, Home, Verdict), Verdicts),
    (   Caller = unbounded,
        catch_own(within_inferences(Each, Bound, Outcome), Home:( prune(_), redundant(_, _), cost(_, _, _) ), _, fail),
        Outcome == true
    ->  true
    ;   Caller = Task,
        call(Each)
    ).

% One answer for each node: `pruned`, `kept` or `cost(Cost)`. Backtracking undoes what a hook has bound.
verdict([node(_, Length, P, N, _)|_], [Clause|_], uses(Prune, Redundant, UsesCost), Caller, Home, Verdict) :-
    Label = [P, N, Length],
    b_setval(ferrogol_hypothesis, Clause-Label),
    (   Prune == true, call_hook(Caller, pruned, Home:prune(Clause))
    ->  Verdict = pruned
    ;   Redundant == true, clause_parts(Clause, _, Goals), last(Goals, Last), call_hook(Caller, pruned, Home:redundant(Clause, Last))
    ->  Verdict = pruned
    ;   UsesCost == false
    ->  Verdict = kept
    ;   call_hook(Caller, Cost, Home:cost(Clause, Label, Cost))
    ->  Verdict = cost(Cost)
    ;   Verdict = cost(inf)
    ).
verdict([_|Nodes], [_|Clauses], Uses, Caller, Home, Verdict) :- verdict(Nodes, Clauses, Uses, Caller, Home, Verdict).

call_hook(Caller, Template, Goal) :- ( Caller == unbounded -> call(Goal) ; hook_answer(Caller, 1, Template, Goal) ).

judged_nodes([], [], []).
judged_nodes([Verdict|Verdicts], [Node0|Nodes0], Nodes) :-
    (   Verdict = cost(Cost)
    ->  Node0 = node(_, Length, P, N, Id),
        utility(Cost, Score),
        Nodes = [node(Score, Length, P, N, Id)|More]
    ;   Verdict == kept
    ->  Nodes = [Node0|More]
    ;   Nodes = More
    ),
    judged_nodes(Verdicts, Nodes0, More).

utility(Cost, Score) :-
    (   number(Cost)
    ->  Value = Cost
    ;   catch(Value is Cost, error(Formal, _), throw(error(Formal, context(cost/3, 'a cost must be a number'))))
    ),
    ( float(Value) -> Score is -Value ; Score is -float(Value) ).

%!  breaks_constraint(+Hooks, +Clause, +Node) is semidet.
%   With Clause added to the theory, the constraints of a Popper bias are broken, or aleph_false/0 can be proved.
%   The task must have a program; see with_program/4.
breaks_constraint(Hooks, Clause, _) :-
    Hooks \== none,
    hooks{task: Task, bias: true} :< Hooks,
    task{problem: Problem, theory: Theory} :< Task,
    exclude(ground, Theory, Rules),
    \+ bias_allows(Problem, program, [Clause|Rules]),
    !.
breaks_constraint(Hooks, Clause, node(_, Length, P, N, _)) :-
    Hooks \== none,
    hooks{task: Task, constraint: true} :< Hooks,
    task{program: Program, theory: Theory} :< Task,
    append(Theory, [Clause], Clauses),
    \+ \+ ( b_setval(ferrogol_hypothesis, Clause-[P, N, Length]),
            with_clauses(Task, Clauses, hook_answer(Task, 1, broken, Program:aleph_false)) ).

%!  keep_if_good(+Hooks, +Clause, +Node) is det.
%   With the setting `good`, records an acceptable Clause once, and adds it to `goodfile` if there is one.
keep_if_good(Hooks, Clause, node(WithTieBreak, Length, P, N, _)) :-
    (   Hooks \== none,
        hooks{task: Task, good: true} :< Hooks,
        task_settings(Task, _{goodfile: File, minscore: MinScore}),
        P > 0,
        plain_score(Task, WithTieBreak, Score),
        Score >= MinScore,
        session_or_home(Task, Module),
        variant_sha1(Clause, Hash),
        \+ recorded_in(Module, good(Hash, _, _, _), _)
    ->  record(Module, good(Hash, Clause, [P, N, Length], Score), unknown),
        (   File == ''
        ->  true
        ;   setup_call_cleanup(open(File, append, Out, [encoding(utf8)]),
                               ( format(Out, "% ~d positive, ~d negative, score ~w~n", [P, N, Score]),
                                 write_clause(Out, Clause) ),
                               close(Out))
        )
    ;   true
    ).

%!  session_or_home(+Task, -Module) is det.
%   The module that keeps what a run records: that of Aleph's commands if they started it, or else the problem's.
session_or_home(Task, Module) :- ( get_dict(session, Task, Module) -> true ; get_dict(home, Task, Module) ).
