:- module(ferrogol_theory_steps,
          [ theory_steps/4,             % +Theory, +ExampleLiterals, +Scratch, -Items
            steps_goal/2,               % +Steps, -Goal
            written_goal/2,             % +Steps, -Goal
            step_atom/2,                % +Steps, -Atom
            has_cut/1,                  % +Steps
            clause_error/4              % +Formal, +Format, +Arguments, +Clause
          ]).

/** <module> Parses the bodies of a theory, and finds the predicate that each goal refers to

A body becomes a list of *steps*, which the other files of this folder work on:

  | atom(Goal) | A goal for a predicate of the theory. A predicate that is defined nowhere is false |
  | unify(X, Y) | `X = Y` |
  | cut | `!` |
  | or(Steps, Steps) | A disjunction |
  | if(Arrow, Steps, Steps, Steps) | If-then-else, where Arrow is `->` or `*->` |
  | builtin(Goal, Run, Inner) | Negation, or a predicate of the system or a library. Run is how to call it, \
and Inner has the steps of the goals that it calls. There, the step `any` stands for a goal that is not yet known |

Each predicate of the theory is declared in the scratch module that calls.pl describes. A goal for a predicate in
another of the user's modules adds that predicate's clauses to the theory. The module `ferrogol_theory_list` stands for
a theory that was given as a list.

The parser's context is `in(Scratch, Home, Allowed, Written)`. Home is the theory's own module. Allowed is `pure` if only
pure built-ins may be called, and otherwise `all`. Written is the clause as the user wrote it, for error messages.
*/

:- use_module('../../base/clauses', [goals_body/2, indicator/2, most_general/2]).
:- use_module('../../base/printing', [term_text/2]).
:- use_module('../../base/purity', [is_pure_builtin/1, reach/3]).
:- use_module(source, [predicate_clauses/3, source_clauses/3]).
:- use_module(library(apply), [foldl/4, foldl/7, maplist/2, maplist/3]).
:- use_module(library(error), [must_be/2, type_error/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module(library(prolog_code), [extend_goal/3]).

:- public must_be_pure/4, must_be_numeric/1.

%!  theory_steps(+Theory, +ExampleLiterals, +Scratch, -Items) is det.
%   Each item is facts(Facts), rule(Head, Steps, Written) or disjunctive(Written). The example's predicates
%   belong to the theory even if Prolog has built-in ones of the same names, unless they are comparisons.
theory_steps(Theory, Literals, Scratch, Items) :-
    source_clauses(Theory, Home, Clauses),
    maplist(declare_head(Scratch, Home), Clauses),
    maplist(declare_literal(Scratch, Home, Theory), Literals),
    clauses_items(Clauses, Scratch, Home, Items).

declare_head(Scratch, _, facts(Module, [Head|_])) :- declare(Scratch, Module, Head).
declare_head(Scratch, _, clause(Module, Head, _, _)) :- ( Head == false -> true ; declare(Scratch, Module, Head) ).
declare_head(_, _, disjunctive(_)).

declare_literal(Scratch, Home, Theory, Literal) :-
    most_general(Literal, Head),
    (   Scratch:'$origin'(Head, _) -> true
    ;   is_comparison(Head) -> assertz(Scratch:'$example_compares'(Head))
    ;   Theory = module(_), user_predicate(Home, Head, Owner) -> add_to_theory(Scratch, Owner, Head)
    ;   declare(Scratch, Home, Head)
    ).

is_comparison(Goal) :-
    functor(Goal, Name, 2),
    memberchk(Name, [\=, ==, \==, <, >, =<, >=, =:=, =\=, @<, @>, @=<, @>=, =.., is, dif]).

% An operator's results have no module qualifiers, so a predicate may come from only one module. In a list, a clause
% without a qualifier joins any qualified clauses for the same predicate.
declare(Scratch, Module, Goal) :-
    most_general(Goal, Head),
    indicator(Head, Indicator),
    (   Scratch:'$origin'(Head, Other)
    ->  (   ( Other == Module ; memberchk(ferrogol_theory_list, [Module, Other]) )
        ->  true
        ;   format(atom(Why), "the theory has a predicate of this name in both ~q and ~q", [Other, Module]),
            throw(error(domain_error(unique_predicate, Indicator), context(_, Why)))
        )
    ;   ( current_predicate(system:Indicator) -> redefine_system_predicate(Scratch:Head) ; true ),
        dynamic(Scratch:Indicator),
        assertz(Scratch:'$origin'(Head, Module))
    ).

% Makes a predicate of the module Owner part of the theory. Its clauses are read after those that are known already.
add_to_theory(Scratch, Owner, Goal) :-
    most_general(Goal, Head),
    (   Scratch:'$origin'(Head, Owner)
    ->  true
    ;   declare(Scratch, Owner, Head),
        assertz(Scratch:'$unread'(Owner:Head))
    ).

clauses_items([], Scratch, Home, Items) :-
    (   retract(Scratch:'$unread'(Predicate))
    ->  predicate_clauses(Predicate, Clauses, []),
        clauses_items(Clauses, Scratch, Home, Items)
    ;   Items = []
    ).
clauses_items([Clause|Clauses], Scratch, Home, [Item|Items]) :-
    clause_item(Clause, Scratch, Home, Item),
    clauses_items(Clauses, Scratch, Home, Items).

clause_item(facts(_, Facts), _, _, facts(Facts)).
clause_item(disjunctive(Written), _, _, disjunctive(Written)).
clause_item(clause(Module, Head, Flat, Original), Scratch, Home, rule(Head, Steps, Written)) :-
    copy_term(Original, Written),
    without_leading_equalities(Flat, Body),
    % The clauses of a pure library may call private predicates of the system.
    ( Module == Home, module_property(Home, class(library)), is_pure_builtin(Home:Head) -> Allowed = all ; Allowed = pure ),
    steps(Body, Module, in(Scratch, Home, Allowed, Written), Steps, []).

% A flattened clause starts with equalities, as in `G = q(X), findall(X, G, L)`. They are solved first, so that the
% goals in the arguments of findall/3 and the like are known.
without_leading_equalities(Flat, Body) :-
    (   subsumes_term((_ = _, _), Flat), Flat = (X = Y, Rest), unify_with_occurs_check(X, Y)
    ->  without_leading_equalities(Rest, Body)
    ;   Body = Flat
    ).

steps(Goal, Module, In) --> { var(Goal) }, !, steps(call(Goal), Module, In).
steps(Inner:Goal, _, In) --> { atom(Inner) }, !, steps(Goal, Inner, In).
steps(true, _, _) --> !.
steps(!, _, _) --> !, [cut].
steps(X = Y, _, _) --> !, [unify(X, Y)].
steps((Left, Right), Module, In) --> !, steps(Left, Module, In), steps(Right, Module, In).
steps(Goal, Module, In) --> { equivalent_goal(Goal, Same) }, !, steps(Same, Module, In).
steps((Left ; Right), Module, In) -->
    !,
    (   { compound(Left), Left =.. [Arrow, Condition, Then], memberchk(Arrow, [->, *->]) }
    ->  { maplist(body_steps(Module, In), [Condition, Then, Right], [If, Yes, No]) },
        [if(Arrow, If, Yes, No)]
    ;   { maplist(body_steps(Module, In), [Left, Right], [One, Other]) },
        [or(One, Other)]
    ).
steps(\+ Goal, Module, In) -->
    !,
    { body_steps(Module, In, Goal, Inner), steps_goal(Inner, Run) },
    [builtin(\+ Goal, \+ Run, Inner)].
steps(Goal, Module, In) --> { must_be(callable, Goal), goal_step(Goal, Module, In, Step) }, [Step].

body_steps(Module, In, Body, Steps) :- steps(Body, Module, In, Steps, []).

equivalent_goal('|'(Left, Right), (Left ; Right)).
equivalent_goal((If -> Then), (If -> Then ; fail)).
equivalent_goal((If *-> Then), (If *-> Then ; fail)).
equivalent_goal(not(Goal), \+ Goal).
equivalent_goal(phrase(Body, List), phrase(Body, List, [])).
equivalent_goal(phrase(Body, List, Rest), Goal) :-
    callable(Body),
    dcg_translate_rule((start --> Body), (start(Start, End) :- Translated)),
    \+ contains_var(!, Translated),
    Goal = (Start = List, End = Rest, Translated).

% The cases are, in order: a predicate that the theory already has; one that a user's module defines; one of a list,
% called from a user's module; an allowed built-in; any other built-in; and a predicate that is defined nowhere.
goal_step(Goal, Module, In, Step) :-
    In = in(Scratch, Home, Allowed, Written),
    (   Scratch:'$origin'(Goal, Origin), ( Origin == Module ; Module == ferrogol_theory_list )
    ->  Step = atom(Goal)
    ;   user_predicate(Module, Goal, Owner)
    ->  (   Scratch:'$origin'(Goal, ferrogol_theory_list) -> true ; add_to_theory(Scratch, Owner, Goal) ),
        Step = atom(Goal)
    ;   Scratch:'$origin'(Goal, ferrogol_theory_list), \+ is_library(Module)
    ->  Step = atom(Goal)
    ;   Goal \= _:_,
        predicate_property(Module:Goal, implementation_module(Owner)),
        ( Owner == system ; Module \== ferrogol_theory_list ; catch(is_pure_builtin(Module:Goal), error(_, _), fail) ),
        predicate_property(Module:Goal, defined),
        ( Allowed == all ; is_pure_builtin(Module:Goal) )
    ->  builtin_step(Goal, Module, Owner, In, Step)
    ;   (   Goal = _:_
        ;   indicator(Goal, Indicator), current_predicate(system:Indicator)
        ;   Home \== ferrogol_theory_list, predicate_property(Module:Goal, defined)
        ;   is_library(Module)
        )
    ->  refuse_impure(Goal, Written)
    ;   ( Scratch:'$origin'(Goal, _) -> true ; declare(Scratch, Module, Goal) ),
        Step = atom(Goal)
    ).

is_library(Module) :- current_module(Module), module_property(Module, class(Class)), memberchk(Class, [system, library]).

user_predicate(Module, Goal, Owner) :-
    indicator(Goal, Indicator),
    default_module(Module, Ancestor),
    current_predicate(Ancestor:Indicator),
    !,
    predicate_property(Ancestor:Goal, implementation_module(Owner)),
    \+ is_library(Owner).

refuse_impure(Goal, Written) :-
    clause_error(domain_error(pure_literal, Goal), "this goal may have side effects or depend on more than its arguments",
                 [], Written).

% A comparison that the example's body states is true even if Prolog cannot evaluate it, as with `X > 3`.
builtin_step(Goal, Module, Owner, In, builtin(Goal, Run, Inner)) :-
    In = in(Scratch, _, _, _),
    (   predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Goal =.. [Name|Arguments],
        Declaration =.. [_|Kinds],
        foldl(meta_argument(Module, In), Kinds, Arguments, Runnable, Checks-Inner, [Owner:Call]-[]),
        Call =.. [Name|Runnable],
        goals_body(Checks, Checked)
    ;   arithmetic_expressions(Goal, Expressions), term_variables(Expressions, Variables), Variables \== []
    ->  Inner = [],
        Checked = (ferrogol_theory_steps:must_be_numeric(Variables), Goal)
    ;   Inner = [],
        Checked = Owner:Goal
    ),
    ( Scratch:'$example_compares'(Goal) -> Run = ('$assumed'(Goal) *-> true ; Checked) ; Run = Checked ).

arithmetic_expressions(_ is Expression, Expression).
arithmetic_expressions(Goal, Goal) :- functor(Goal, Name, 2), memberchk(Name, [<, >, =<, >=, =:=, =\=]).

% Prolog would evaluate the list [7] as 7, and the atom `e` as 2.718. In an example they are data, so they are refused.
must_be_numeric([]).
must_be_numeric([Value|Values]) :-
    (   number(Value) -> true
    ;   nonvar(Value), ( Value = [_|_] ; string(Value) ; memberchk(Value, [e, random, random_float, cputime, realtime]) )
    ->  type_error(number, Value)
    ;   true
    ),
    must_be_numeric(Values).

% Translates one argument of a meta-predicate, whose declaration gives its Kind. Two difference lists collect the
% checks to make before the call, and the steps of the goals that it may run.
meta_argument(Module, In, Kind, Argument, Runnable, Checks0-Inner0, Checks-Inner) :-
    In = in(Scratch, _, Allowed, Written),
    (   \+ integer(Kind), \+ memberchk(Kind, [^, //]), ( Kind \== (:) ; Allowed == all )
    ->  Runnable = Argument, Checks0 = Checks, Inner0 = Inner
    ;   Kind == (:)
    ->  refuse_impure(Argument, Written)
    ;   strip_module(Module:Argument, _, Plain), ( var(Plain) ; Kind == (//) )
    ->  Runnable = Scratch:Argument,
        Checks0 = [ferrogol_theory_steps:must_be_pure(Scratch, Kind, Argument, Written)|Checks],
        Inner0 = [any|Inner]
    ;   closure_steps(Kind, Argument, Module, In, Closure, Steps),
        Runnable = Scratch:Closure,
        Checks0 = Checks,
        append(Steps, Inner, Inner0)
    ).

% closure_steps(+Kind, +Argument, +Module, +In, -Closure, -Steps): Closure runs Argument in the scratch module.
closure_steps(^, Argument, Module, In, Closure, Steps) :-
    !,
    (   subsumes_term(_^_, Argument)
    ->  Argument = Variable^Goal, Closure = Variable^Run,
        closure_steps(^, Goal, Module, In, Run, Steps)
    ;   closure_steps(0, Argument, Module, In, Closure, Steps)
    ).
closure_steps(0, Goal, Module, In, Run, Steps) :-
    !,
    body_steps(Module, In, Goal, Steps),
    steps_goal(Steps, Run).
closure_steps(Extra, Parameters>>Goal, Module, In, Parameters>>Run, Steps) :-
    ( subsumes_term(_/_, Parameters) -> Parameters = _/List ; List = Parameters ),
    is_list(List),
    length(List, Extra),
    !,
    closure_steps(0, Goal, Module, In, Run, Steps).
closure_steps(Extra, Argument, Module, In, Closure, Steps) :-
    strip_module(Module:Argument, Inner, Plain),
    length(More, Extra),
    extend_goal(Plain, More, Goal),
    body_steps(Inner, In, Goal, Steps),
    (   Steps = [atom(_)] -> Closure = Plain
    ;   Steps = [builtin(_, _, [_|_])] -> In = in(_, _, _, Written), refuse_impure(Argument, Written)
    ;   Closure = Inner:Plain
    ).

% Checks a goal that is known only when it is called. A term that names no predicate is of the wrong type.
must_be_pure(Scratch, Kind, Closure, Written) :-
    must_be(callable, Closure),
    (   Kind == (//) -> Goal = phrase(Closure, _, _)
    ;   Kind == (^) -> Goal = bagof(_, Closure, _)
    ;   length(More, Kind), extend_goal(Closure, More, Goal)
    ),
    (   Scratch:'$origin'(Goal, _) -> true
    ;   reach(Scratch, [Goal], Reached), memberchk(impure, Reached) -> refuse_impure(Goal, Written)
    ;   predicate_property(Scratch:Goal, defined) -> true
    ;   type_error(callable, Goal)
    ).

%!  steps_goal(+Steps, -Goal) is det.
%   Goal runs Steps when it is called in the scratch module.
steps_goal(Steps, Goal) :- conjunction(run, Steps, Goal).

%!  written_goal(+Steps, -Goal) is det.
%   Goal is Steps as the user wrote them, for messages.
written_goal(Steps, Goal) :- conjunction(written, Steps, Goal).

conjunction(Form, Steps, Goal) :- maplist(step_goal(Form), Steps, Goals), goals_body(Goals, Goal).

step_goal(Form, Step, Goal) :- step_in_form(Step, Form, Goal).

% Prolog compiles a type test such as number/1 in line, and would miss the theory's own definition of it.
step_in_form(atom(Atom), Form, Goal) :-
    ( Form == run, functor(Atom, Name, 1), current_predicate(system:Name/1) -> Goal = call(Atom) ; Goal = Atom ).
step_in_form(unify(X, Y), _, X = Y).
step_in_form(cut, _, !).
step_in_form(builtin(Written, Run, _), Form, Goal) :- ( Form == run -> Goal = Run ; Goal = Written ).
step_in_form(or(One, Other), Form, (Left ; Right)) :- maplist(conjunction(Form), [One, Other], [Left, Right]).
step_in_form(if(Arrow, If, Yes, No), Form, (Test ; Else)) :-
    maplist(conjunction(Form), [If, Yes, No], [Condition, Then, Else]),
    Test =.. [Arrow, Condition, Then].

%!  step_atom(+Steps, -Atom) is nondet.
%   Steps may call Atom, at any depth. Atom is unbound if it may be any atom.
step_atom(Steps, Atom) :-
    member(Step, Steps),
    (   Step = atom(Atom)
    ;   Step = any
    ;   Step = builtin(_, _, Inner), step_atom(Inner, Atom)
    ;   Step = or(One, Other), member(Inner, [One, Other]), step_atom(Inner, Atom)
    ;   Step = if(_, If, Yes, No), member(Inner, [If, Yes, No]), step_atom(Inner, Atom)
    ).

%!  has_cut(+Steps) is semidet.
%   Steps have a cut that commits to their clause.
has_cut(Steps) :-
    member(Step, Steps),
    (   Step = cut
    ;   ( Step = or(One, Other) ; Step = if(_, _, One, Other) ), ( has_cut(One) ; has_cut(Other) )
    ),
    !.

%!  clause_error(+Formal, +Format, +Arguments, +Clause) is det.
%   Raises an error whose message ends by quoting Clause.
clause_error(Formal, Format, Arguments, Clause) :-
    format(string(Why), Format, Arguments),
    term_text(Clause, Text),
    format(atom(Message), "~w, in the clause ~w", [Why, Text]),
    throw(error(Formal, context(_, Message))).
