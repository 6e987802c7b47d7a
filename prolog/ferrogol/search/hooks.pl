:- module(ferrogol_hooks,
          [ has_hooks/1,                % +Task
            prolog_makes_clauses/1,     % +Task
            has_hook/2,                 % +Task, +Head
            own_module/2,               % +Task, -Module
            with_seed/4,                % +Task, +Seed, :Saturate, :Goal
            apply_hooks/4,              % +Task, +Clause, +Node0, -Node
            breaks_constraint/3,        % +Task, +Clause, +Node
            keep_if_good/3              % +Task, +Clause, +Node
          ]).

/** <module> Users' prune/1, cost/3 and constraints

Hooks are clauses of the problem's background, and run under the same bounds as the rest of it. While one
runs, the backtrackable variables `ferrogol_hypothesis` and `ferrogol_seed` say what is being searched. Aleph's
hypothesis/3, bottom/1 and example_saturated/1 read them.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../problem/record', [record/3, recorded_in/3]).
:- use_module('../problem/settings', [plain_score/3]).
:- use_module('../prove/bounded', [bounded_answers/6]).
:- use_module('../prove/program', [with_clauses/3]).
:- use_module('../prove/task', [put_settings/3, task_setting/3, task_settings/2]).
:- autoload('../base/printing', [write_clause/2]).

:- meta_predicate with_seed(+, +, 1, 0).

%!  has_hooks(+Task) is semidet.
%   Prolog has to see each clause that the engine finds good, and may refuse it or score it again.
has_hooks(Task) :-
    (   member(Name-Value, [evalfn-user, good-true, explore-true]), task_setting(Task, Name, Value)
    ;   member(Hook, [prune(_), aleph_false]), has_hook(Task, Hook)
    ;   prolog_makes_clauses(Task)
    ),
    !.

%!  prolog_makes_clauses(+Task) is semidet.
%   The user's refine/2 or lazy literals make the clauses, and not the engine.
prolog_makes_clauses(Task) :-
    get_dict(problem, Task, Problem),
    task_setting(Task, refine, Refine),
    ( Refine == user -> true ; problem_part(Problem, declarations(All)), memberchk(lazy_evaluate(_), All) ).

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

%!  apply_hooks(+Task, +Clause, +Node0, -Node) is semidet.
%   Fails if prune/1 rejects Clause. With `evalfn` at `user`, Node's score is minus the cost, or minus infinity
%   if cost/3 fails.
apply_hooks(Task, Clause, Node0, node(Score, Length, P, N, Id)) :-
    get_dict(home, Task, Home),
    task_setting(Task, evalfn, Function),
    Node0 = node(Score0, Length, P, N, Id),
    \+ ( has_hook(Task, prune(_)), call_hook(Task, Clause, Node0, Home:prune(Clause), pruned, _) ),
    Cost = cost(Clause, [P, N, Length], Expression),
    (   Function \== user
    ->  Score = Score0
    ;   \+ has_hook(Task, Cost)
    ->  throw(error(existence_error(procedure, cost/3), context(_, 'the setting evalfn is user')))
    ;   call_hook(Task, Clause, Node0, Home:Cost, Expression, Answer)
    ->  utility(Answer, Score)
    ;   Score is -inf
    ).

utility(Cost, Score) :-
    catch(Value is Cost, error(Formal, _), throw(error(Formal, context(cost/3, 'a cost must be a number')))),
    ( float(Value) -> Score is -Value ; Score is -float(Value) ).

% Answer is Template in the first solution of a hook's Goal.
call_hook(Task, Clause, node(_, Length, P, N, _), Module:Goal, Template, Answer) :-
    put_settings(_{depth: auto}, Task, Unlimited),
    findall(Result,
            ( b_setval(ferrogol_hypothesis, Clause-[P, N, Length]),
              bounded_answers(Unlimited, 1, Template, Module:Goal, Goal, Result) ),
            [Outcome]),
    compound(Outcome),
    arg(1, Outcome, [Answer|_]).

%!  breaks_constraint(+Task, +Clause, +Node) is semidet.
%   aleph_false/0 can be proved with Clause added to the theory. Task needs a program.
breaks_constraint(Task, Clause, Node) :-
    has_hook(Task, aleph_false),
    task{program: Program, theory: Theory} :< Task,
    append(Theory, [Clause], Clauses),
    with_clauses(Task, Clauses, call_hook(Task, Clause, Node, Program:aleph_false, broken, _)).

%!  keep_if_good(+Task, +Clause, +Node) is det.
%   With the setting `good`, records an acceptable Clause once, and adds it to `goodfile` if there is one.
keep_if_good(Task, Clause, node(WithTieBreak, Length, P, N, _)) :-
    task_settings(Task, _{good: Good, goodfile: File, minscore: MinScore}),
    (   Good == true,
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

session_or_home(Task, Module) :- ( get_dict(session, Task, Module) -> true ; get_dict(home, Task, Module) ).
