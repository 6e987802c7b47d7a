:- module(ferrogol_method_constraints,
          [ obeys_constraints/2,        % +Task, +Theory
            check_constraints/2         % +Task, +Theory
          ]).

/** <module> Checks a learned theory against the constraints of a Popper bias

The methods `smallest` and `progol` obey them as they search. What any other learns is checked afterwards.
*/

:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../problem/bias', [bias_allows/3, problem_constraints/2]).
:- use_module('../problem/settings', [task_setting/3]).
:- autoload('weighted/card', [theory_card/2]).

%!  obeys_constraints(+Task, +Theory) is semidet.
%   Examples that are kept as facts, and directives, are not checked. Each rule of a weighted theory is checked alone.
obeys_constraints(Task, Theory) :-
    get_dict(problem, Task, Problem),
    (   problem_constraints(Problem, none)
    ->  true
    ;   theory_card(Theory, card(_, Rules, _, _, _))
    ->  forall(member(rule(_, _, Clause), Rules), bias_allows(Problem, program, [Clause]))
    ;   exclude(ground, Theory, Clauses),
        bias_allows(Problem, program, Clauses)
    ).

%!  check_constraints(+Task, +Theory) is det.
%   Throws an error if the task's method has learned a Theory that the bias forbids.
check_constraints(Task, Theory) :-
    task_setting(Task, method, Method),
    (   ( memberchk(Method, [smallest, progol]) ; obeys_constraints(Task, Theory) )
    ->  true
    ;   throw(error(domain_error(setting(method), Method),
                    context(_, 'its theory breaks a constraint of the bias. The methods smallest, progol and best obey them')))
    ).
