:- module(ferrogol_program,
          [ with_program/4,             % +Task0, +Clauses, -Task, :Goal
            with_clauses/3,             % +Task, +Clauses, :Goal
            reaches_target/2            % +Task, +Goals
          ]).

/** <module> Runs a hypothesis together with the background, without changing the background

The _program_ is a temporary module that inherits from the problem's home. It has its own copy of the
predicates being learned, and of the background rules that call them.
*/

:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../problem/problem', [destroy_module/1, problem_part/2, temporary_module/3]).
:- use_module('../base/purity', [is_defined/2, reach/3]).
:- use_module('../base/clauses', [clause_parts/3]).

:- meta_predicate
    with_program(+, +, -, 0),
    with_clauses(+, +, 0).

%!  with_program(+Task0, +Clauses, -Task, :Goal) is semidet.
%   Calls Goal once, with a `program` in Task that is ready for Clauses, and for any clause by the modes.
with_program(Task0, Clauses, Task, Goal) :-
    task{home: Home, program: Existing} :< Task0,
    (   Existing == none
    ->  setup_call_cleanup(temporary_module(ferrogol_program_, Home, Program),
                           ( copy_definitions(Task0, Clauses, Program),
                             put_dict(program, Task0, Program, Task),
                             once(Goal) ),
                           destroy_module(Program))
    ;   Task = Task0,
        once(Goal)
    ).

copy_definitions(Task, Clauses, Program) :-
    task{problem: Problem, home: Home, targets: Targets} :< Task,
    findall(Name/Arity, ( member(Clause, Clauses), clause_parts(Clause, Head, _), functor(Head, Name, Arity, _) ), Heads),
    append(Targets, Heads, Defined0),
    sort(Defined0, Defined),
    problem_part(Problem, body_modes(Modes)),
    findall(Goal, ( member(mode(_, Goal, _, _), Modes)
                  ; member(Clause, Clauses), clause_parts(Clause, _, Goals), member(Goal, Goals)
                  ; member(Name/Arity, [aleph_false/0|Defined]), functor(Goal, Name, Arity), is_defined(Home, Goal) ),
            Roots),
    reach(Home, Roots, Reached),
    findall(Indicator, ( member(Indicator, Defined) ; calls_one_of(Reached, Home, Defined, Indicator) ), Copied0),
    sort(Copied0, Copied),
    forall(member(Indicator, Copied), copy_definition(Home, Indicator, Program)).

calls_one_of(Reached, Home, Defined, Name/Arity) :-
    member(Module:Name/Arity, Reached),
    once(default_module(Home, Module)),
    functor(Head, Name, Arity),
    is_defined(Module, Head),
    \+ predicate_property(Module:Head, number_of_rules(0)),
    reach(Module, [Head], Callees),
    once(( member(_:Indicator, Callees), memberchk(Indicator, Defined) )).

% A target may have the name of a library predicate or a built-in, such as member/2 or plus/3.
copy_definition(Home, Name/Arity, Program) :-
    functor(Head, Name, Arity),
    ( is_defined(system, Head) -> redefine_system_predicate(Program:Head) ; true ),
    dynamic(Program:Name/Arity),
    (   is_defined(Home, Head),
        predicate_property(Home:Head, implementation_module(Owner)),
        \+ ( module_property(Owner, class(Class)), memberchk(Class, [system, library]) ),
        \+ predicate_property(Home:Head, foreign)
    ->  forall(clause(Home:Head, Body), assertz(Program:(Head :- Body))),
        ( predicate_property(Home:Head, tabled) -> table(Program:(Name/Arity as dynamic)) ; true )
    ;   true
    ).

%!  with_clauses(+Task, +Clauses, :Goal) is semidet.
%   Calls Goal once, with Clauses at the end of Task's program.
with_clauses(Task, Clauses, Goal) :-
    get_dict(program, Task, Program),
    setup_call_cleanup(maplist(add_clause(Program), Clauses, References),
                       once(Goal),
                       ( maplist(erase, References), abolish_module_tables(Program) )).

add_clause(Program, Clause, Reference) :- assertz(Program:Clause, Reference).

%!  reaches_target(+Task, +Goals) is semidet.
reaches_target(Task, Goals) :-
    task{home: Home, targets: Targets} :< Task,
    member(Goal, Goals),
    (   functor(Goal, Name, Arity, _),
        Indicator = Name/Arity
    ;   is_defined(Home, Goal),
        \+ predicate_property(Home:Goal, number_of_rules(0)),
        reach(Home, [Goal], Reached),
        member(_:Indicator, Reached)
    ),
    memberchk(Indicator, Targets),
    !.
