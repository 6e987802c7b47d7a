:- module(ferrogol_program,
          [ with_program/4,             % +Task0, +Clauses, -Task, :Goal
            with_clauses/3,             % +Task, +Clauses, :Goal
            with_theory/4,              % +Task, +Theory, -Module, :Goal
            reaches_target/2,           % +Task, +Goals
            may_reach_target/2          % +Task, +Goals
          ]).

/** <module> Runs a hypothesis together with the background

The _program_ is a temporary module that inherits from the problem's module. Goals are called there, and the
clauses of a hypothesis are added there, where no other thread or problem sees them.

A predicate that the background defines or may call is different. Its clauses are added to the background's own
predicate, after those that it has, and are erased afterwards. So no rule of the background is ever copied, and
cuts, `=>`, tables and meta-calls mean what they always mean. Such a clause starts with a test of the thread,
so that other threads pass over it.
*/

:- use_module(library(lists), [last/2, member/2]).
:- use_module('../base/clauses', [clause_head_body/3, clause_parts/3, indicator/2, is_directive/1]).
:- use_module('../base/private', [destroy_temporary_module/1]).
:- use_module('../base/purity', [abolish_reached_tables/1, callee/2, is_builtin/2, is_defined/2, reach/3]).
:- use_module('../problem/modules', [temporary_module/3]).
:- use_module('../problem/problem', [background_module/2, problem_part/2]).
:- autoload(theory_directives, [obey_directive/4]).

:- meta_predicate
    with_program(+, +, -, 0),
    with_clauses(+, +, 0),
    with_theory(+, +, -, 0).

% opened(Owner, Name/Arity, Users, Before): Users is the number of programs that add clauses to this predicate of the
% background. Before the first of them, it was `dynamic`, `static` or `undefined`.
:- dynamic opened/4.

%!  with_program(+Task0, +Clauses, -Task, :Goal) is semidet.
%   Calls Goal once, with a `program` in Task to which Clauses, or any clause that the modes allow, can be added.
%   If Task0 has a program already, that one is used.
with_program(Task0, Clauses, Task, Goal) :-
    task{home: Home, program: Existing} :< Task0,
    (   Existing == none
    ->  plan(Task0, Clauses, Own, Shared, Tabled),
        setup_call_cleanup(open_program(Home, Own, Shared, Tabled, Program),
                           ( put_dict(program, Task0, Program, Task), once(Goal) ),
                           close_program(Program, Shared))
    ;   Task = Task0,
        once(Goal)
    ).

% Sorts the predicates that will get clauses. Own are those that can be defined in the program's module. Shared are
% those that the background defines or may call, each as Owner:Name/Arity. Tabled are the background's tabled
% predicates whose answers may depend on the shared ones.
plan(Task, Clauses, Own, Shared, Tabled) :-
    task{problem: Problem, home: Home, targets: Targets} :< Task,
    findall(Indicator,
            ( member(Clause, Clauses), \+ is_directive(Clause), clause_parts(Clause, Head, _), indicator(Head, Indicator) ),
            Repeated, Targets),
    sort(Repeated, Defined),
    problem_part(Problem, body_modes(Modes)),
    findall(Goal, ( member(mode(_, Goal, _, _), Modes)
                  ; member(Clause, Clauses), clause_parts(Clause, _, Goals), member(Goal, Goals)
                  ; member(Name/Arity, [aleph_false/0|Defined]), functor(Goal, Name, Arity), is_defined(Home, Goal) ),
            Roots),
    reach(Home, Roots, Reached),
    findall(Callee, ( member(Caller, Reached), callee(Caller, Callee) ), Callees),
    sort(Callees, Called),
    findall(Owner:Indicator, ( member(Indicator, Defined), owner(Task, Called, Indicator, Owner) ), Shared),
    findall(Indicator, ( member(Indicator, Defined), \+ memberchk(_:Indicator, Shared) ), Own),
    findall(Item, ( Shared \== [], member(Item, Reached), depends_on(Item, Shared) ), Tabled).

% Owner is the module in which the background has the predicate, or would look for it. Fails if the background neither
% defines nor calls it. A target may have the name of a library predicate or a built-in, such as member/2. It then has
% no owner, and the background's calls keep their meaning.
owner(Task, Called, Name/Arity, Owner) :-
    task{problem: Problem, home: Home} :< Task,
    functor(Head, Name, Arity),
    (   is_defined(Home, Head)
    ->  \+ is_builtin(Home, Head),
        \+ predicate_property(Home:Head, foreign),
        predicate_property(Home:Head, implementation_module(Owner))
    ;   findall(Module,
                ( default_module(Home, Module), member(Caller:Name/Arity, Called), common_module(Home, Caller, Module) ),
                Modules),
        last(Modules, Owner)
    ->  true
    ;   memberchk(unknown, Called),
        \+ is_builtin(Home, Head),
        background_module(Problem, Owner)
    ).

% The nearest module that both Home and Caller inherit from, unless that is `system`.
common_module(Home, Caller, Module) :-
    once(( default_module(Caller, First), default_module(Home, First) )),
    First \== system,
    Module = First.

depends_on(Module:Name/Arity, Shared) :-
    functor(Head, Name, Arity),
    is_defined(Module, Head),
    predicate_property(Module:Head, tabled),
    reach(Module, [Head], Reached),
    once(( memberchk(unknown, Reached) ; member(_:Indicator, Shared), memberchk(_:Indicator, Reached) )).

open_program(Home, Own, Shared, Tabled, Program) :-
    temporary_module(ferrogol_program_, Home, Program),
    forall(member(Name/Arity, Own),
           (   functor(Head, Name, Arity),
               ( is_defined(system, Head) -> redefine_system_predicate(Program:Head) ; true ),
               dynamic(Program:Name/Arity)
           )),
    dynamic(Program:'$calls_target'/3),
    assertz(Program:'$shared'(Shared, Tabled)),
    with_mutex(ferrogol_program, forall(member(Predicate, Shared), open_predicate(Predicate))).

close_program(Program, Shared) :-
    with_mutex(ferrogol_program, forall(member(Predicate, Shared), close_predicate(Predicate))),
    destroy_temporary_module(Program).

open_predicate(Owner:Name/Arity) :-
    functor(Head, Name, Arity),
    (   retract(opened(Owner, Name/Arity, Others, Before))
    ->  Users is Others + 1
    ;   (   \+ is_defined(Owner, Head) -> Before = undefined
        ;   predicate_property(Owner:Head, dynamic) -> Before = (dynamic)
        ;   Before = static
        ),
        ( Before == (dynamic) -> true ; dynamic(Owner:Name/Arity) ),
        Users = 1
    ),
    assertz(opened(Owner, Name/Arity, Users, Before)).

close_predicate(Owner:Name/Arity) :-
    once(retract(opened(Owner, Name/Arity, Users, Before))),
    functor(Head, Name, Arity),
    (   Users > 1
    ->  Others is Users - 1,
        assertz(opened(Owner, Name/Arity, Others, Before))
    ;   Before == static
    ->  compile_predicates([Owner:Name/Arity])
    ;   Before == undefined, \+ clause(Owner:Head, _)
    ->  compile_predicates([Owner:Name/Arity]),
        abolish(Owner:Name/Arity)
    ;   true
    ).

%!  with_theory(+Task, +Theory, -Module, :Goal) is semidet.
%   Calls Goal once. Meanwhile a goal in Module runs as it would if Theory were loaded after the background.
with_theory(Task0, Theory, Module, Goal) :-
    with_program(Task0, Theory, Task, ( get_dict(program, Task, Module), with_clauses(Task, Theory, Goal) )).

%!  with_clauses(+Task, +Clauses, :Goal) is semidet.
%   Calls Goal once, with Clauses at the end of Task's program. Clauses may include `:- table` directives.
with_clauses(Task, Clauses, Goal) :-
    get_dict(program, Task, Program),
    Program:'$shared'(Shared, Tabled),
    setup_call_cleanup(( add_clauses(Clauses, Program, Shared, Changes), abolish_reached_tables(Tabled) ),
                       once(Goal),
                       ( undo_changes(Changes), abolish_reached_tables(Tabled) )).

% A clause that Prolog refuses must not leave the earlier ones in the background.
add_clauses([], _, _, []).
add_clauses([Clause|Clauses], Program, Shared, [Change|Changes]) :-
    add_clause(Clause, Program, Shared, Change),
    catch(add_clauses(Clauses, Program, Shared, Changes), Error, ( undo_change(Change), throw(Error) )).

add_clause((:- Directive), Program, Shared, directive(Undo)) :-
    !,
    obey_directive(Directive, Program, Shared, Undo).
add_clause(Clause, Program, Shared, Change) :-
    (   Shared \== [],
        clause_head_body(Clause, Head, Body),
        indicator(Head, Indicator),
        memberchk(Owner:Indicator, Shared)
    ->  thread_self(Thread),
        assertz(Program:(Owner:Head :- thread_self(Thread), Body), Reference)
    ;   assertz(Program:Clause, Reference)
    ),
    Change = clause(Reference).

undo_changes([]).
undo_changes([Change|Changes]) :- undo_change(Change), undo_changes(Changes).

% The background may have retracted the clause itself.
undo_change(clause(Reference)) :- catch(ignore(erase(Reference)), error(existence_error(_, _), _), true).
undo_change(directive(Undo)) :- call(Undo).

%!  reaches_target(+Task, +Goals) is semidet.
%!  may_reach_target(+Task, +Goals) is semidet.
%   One of Goals calls a target, directly or through the background. The second also holds if one makes a
%   meta-call that cannot be followed.
reaches_target(Task, Goals) :- member(Goal, Goals), calls_target(Task, Goal, Answer), Answer == yes, !.

may_reach_target(Task, Goals) :- member(Goal, Goals), calls_target(Task, Goal, Answer), Answer \== no, !.

% Answer is `yes`, `maybe` or `no`. A search asks this of every literal, so the program remembers the answer for each
% predicate, unless that takes goals as arguments.
calls_target(Task, Goal, Answer) :-
    task{home: Home, program: Program, targets: Targets} :< Task,
    functor(Goal, Name, Arity, _),
    (   memberchk(Name/Arity, Targets)
    ->  Answer = yes
    ;   Program \== none, Program:'$calls_target'(Name, Arity, Known)
    ->  Answer = Known
    ;   reach(Home, [Goal], Reached),
        (   member(_:Indicator, Reached), memberchk(Indicator, Targets) -> Answer = yes
        ;   memberchk(unknown, Reached) -> Answer = maybe
        ;   Answer = no
        ),
        (   Program \== none, Name \== (:), is_defined(Home, Goal), \+ predicate_property(Home:Goal, meta_predicate(_))
        ->  assertz(Program:'$calls_target'(Name, Arity, Answer))
        ;   true
        )
    ).
