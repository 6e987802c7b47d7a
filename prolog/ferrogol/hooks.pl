:- module(ferrogol_hooks,
          [ has_hooks/1,                % +Task
            judge_node/4,               % +Task, +Clause, +Node0, -Node
            breaks_constraint/3,        % +Task, +Clause, +Node
            hypothesis/3                % ?Head, ?Body, ?Label
          ]).

/** <module> Users' prune/1, cost/3 and constraints

They are looked for in the problem's own background. This module is internal to Ferrogol.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module(problem, [problem_part/2]).
:- use_module(program, [with_clauses/3]).
:- use_module(bounded, [bounded_answers/6]).
:- use_module(purity, [is_defined/2]).

%!  has_hooks(+Task) is semidet.
%   Prolog may refuse or score again a clause that the engine finds good.
has_hooks(Task) :- get_dict(evalfn, Task, user), !.
has_hooks(Task) :- member(Hook, [prune(_), aleph_false]), has_hook(Task, Hook), !.

has_hook(Task, Head) :-
    task{problem: Problem, home: Home} :< Task,
    functor(Head, Name, Arity),
    ( Module = Home ; problem_part(Problem, module(Module)) ),
    current_predicate(Module:Name/Arity),
    \+ predicate_property(Module:Head, number_of_clauses(0)),
    !.

%!  judge_node(+Task, +Clause, +Node0, -Node) is semidet.
%   Fails if prune/1 says so. With `evalfn` at `user`, the score is minus the cost; no cost is the worst.
judge_node(Task, Clause, Node0, node(Score, Length, P, N, Id)) :-
    task{home: Home, evalfn: Function} :< Task,
    Node0 = node(Score0, Length, P, N, Id),
    propose(Home, Clause, Node0),
    \+ ( is_defined(Home, prune(_)), has_hook(Task, prune(_)), Home:prune(Clause) ),
    (   Function \== user
    ->  Score = Score0
    ;   findall(Cost, once(Home:cost(Clause, [P, N, Length], Cost)), [Expression])
    ->  Score is -float(Expression)
    ;   Score is -inf
    ).

%!  breaks_constraint(+Task, +Clause, +Node) is semidet.
%   aleph_false/0 can be proved with Clause added to the theory. Task needs a program.
breaks_constraint(Task, Clause, Node) :-
    has_hook(Task, aleph_false),
    task{home: Home, program: Program, theory: Theory} :< Task,
    propose(Home, Clause, Node),
    append(Theory, [Clause], Clauses),
    with_clauses(Task, Clauses, bounded_answers(Task, 1, broken, Program:aleph_false, aleph_false, Result)),
    compound(Result),
    arg(1, Result, [_|_]).

propose(Home, Clause, node(_, Length, P, N, _)) :-
    ( is_defined(Home, hypothesis(_, _, _)) -> true ; Home:import(ferrogol_hooks:hypothesis/3) ),
    b_setval(ferrogol_hypothesis, Clause-[P, N, Length]).

%!  hypothesis(?Head, ?Body, ?Label) is semidet.
%   The clause that a hook is being asked about. Label is `[Positives, Negatives, Length]`.
hypothesis(Head, Body, Label) :-
    nb_current(ferrogol_hypothesis, Current),
    copy_term(Current, Clause-Label),
    ( Clause = (_ :- _) -> Clause = (Head :- Body) ; Head = Clause, Body = true ).
