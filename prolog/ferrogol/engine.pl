:- module(ferrogol_engine,
          [ problem_property/2,         % +Problem, ?Property
            bottom_clause/3,            % +Problem, +Example, -Clause
            refinement/4,               % +Problem, +Bottom, +Clause, -Refined
            refinement_cover/5,         % +Set0, +Bottom, +Clause, -Refined, -Set
            armg/4,                     % +Problem, +Clause, +Example, -General
            examples_covered/3,         % +Set0, +Clause, -Set
            coverage/4,                 % +Problem, +Clause, -Positives, -Negatives
            covered/4,                  % +Problem, +Clause, -Positives, -Negatives
            covers/3,                   % +Problem, +Clause, +Example
            test_theory/3               % +Problem, +Theory, -Report
          ]).

/** <module> The steps from which to write a learner

==
?- load_problem('examples/trains/trains', Problem), examples_all(Problem, All),
   examples_covered(All, (eastbound(T) :- has_car(T, C), closed(C)), Set), examples_count(Set, Positives, Negatives).
Positives = 5, Negatives = 4.
==

A _set_ is an immutable value: some of one problem's examples. docs/own-learner.md builds FOIL from these predicates.
This library exports no `learn`, so it can be imported whole beside other learners.
*/

:- use_module(library(lists), [list_to_set/2, member/2, nth0/3]).
:- use_module('base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('engine/ready', [call_engine/4, call_with_task/3, remembered/4, tries_without_task/2]).
:- use_module('engine/sets', [cover_lists/4, set_parts/3]).
:- use_module('problem/modes', [written_mode/3]).
:- use_module('problem/problem', [problem_home/2, problem_part/2]).
:- use_module('prove/task', [with_task/4]).
:- use_module('search/lattice', [example_bottom/4]).
:- reexport('engine/sets',
            [ examples_all/2, examples_from_list/3, examples_member/3, examples_count/3, examples_signed/3,
              examples_union/3, examples_intersection/3, examples_subtract/3 ]).
:- reexport('read/read', [load_problem/2, load_problem/3, new_problem/2]).
:- autoload(library(error), [must_be/2]).
:- autoload('evaluate/scoring', [theory_report/4]).

%!  problem_property(+Problem, ?Property) is nondet.
%
%   Property is one of:
%
%     - target(Name/Arity)
%       A predicate to learn.
%     - mode(Mode)
%       A `modeh(Recall, Atom)`, or a `modeb(Recall, Atom)` that the determinations allow. Whatever the format of the
%       problem, each place in Atom is `+Type`, `-Type` or `#Type`.
%     - setting(Name, Value)
%       Every setting has a value, which is its default unless the problem gives one.
%     - module(Module)
%       The background can be called in Module, for as long as something refers to Problem or to one of its sets.
%
%   @error domain_error(problem_property, Property) if it has none of these forms.
%   @error domain_error(setting, Name) if there is no such setting.

problem_property(Problem, Property) :-
    (   \+ memberchk(Property, [target(_), mode(_), setting(_, _), module(_)])
    ->  throw(error(domain_error(problem_property, Property), context(problem_property/2, _)))
    ;   property(Property, Problem)
    ).

property(target(Target), Problem) :-
    problem_part(Problem, targets(Targets)),
    member(Target, Targets).
property(mode(Mode), Problem) :-
    problem_part(Problem, head_modes(Heads)),
    problem_part(Problem, body_modes(Bodies)),
    findall(Written, mode_in_use(Heads, Bodies, Written), Repeated),
    list_to_set(Repeated, Modes),
    member(Mode, Modes).
property(setting(Name, Value), Problem) :-
    problem_part(Problem, resolved(Settings)),
    (   ( var(Name) ; atom(Name), get_dict(Name, Settings, _) )
    ->  get_dict(Name, Settings, Value)
    ;   throw(error(domain_error(setting, Name), context(problem_property/2, 'docs/settings.md lists the settings')))
    ).
property(module(Module), Problem) :-
    problem_home(Problem, Home),
    Module = Home.

mode_in_use(Heads, _, Mode) :-
    member(Head-_, Heads),
    written_mode(modeh, Head, Mode).
mode_in_use(Heads, Bodies, Mode) :-
    nth0(Number, Bodies, Body),
    ( Heads == [] -> true ; member(_-Allowed, Heads), memberchk(Number, Allowed) ),
    written_mode(modeb, Body, Mode).

%!  bottom_clause(+Problem, +Example, -Clause) is det.
%
%   Clause is the most specific clause for Example that the modes and the setting `i` allow, under the
%   first head mode that Example matches.
%
%   @error domain_error(example_of_a_head_mode, Example) if it matches none.

bottom_clause(Problem, Example, Clause) :-
    expect_example(Example),
    with_task(Problem, [], Task, example_bottom(Task, Example, bottom_clause/3, Bottom)),
    Clause = Bottom.

expect_example(Example) :-
    ( callable(Example), acyclic_term(Example) -> true ; must_be(callable, Example), must_be(acyclic, Example) ).

%!  refinement(+Problem, +Bottom, +Clause, -Refined) is nondet.
%
%   Refined is Clause with one more literal of Bottom, whose inputs Clause binds. Clause must be Bottom's head
%   with some of its literals, up to the names of variables. It may also be `false`, whose refinement is the head.

refinement(Problem, Bottom, Clause, Refined) :-
    prepared_bottom(Problem, Bottom, Prepared),
    ferrogol:'$refinements'(Problem, Prepared, Clause, Open-Hole-Choices),
    member(Hole, Choices),
    Refined = Open.

prepared_bottom(Problem, Bottom, Prepared) :-
    problem_home(Problem, Home),
    remembered(ferrogol_bottoms, Home-Bottom, Prepared, ferrogol:'$bottom_prepare'(Problem, Bottom, Prepared)).

%!  refinement_cover(+Set0, +Bottom, +Clause, -Refined, -Set) is nondet.
%
%   As refinement/4 and then examples_covered/3, with the answers in the same order. It is faster, because all the
%   refinements are tested together before the first answer.

refinement_cover(Set0, Bottom, Clause, Refined, Set) :-
    set_parts(Set0, Problem, Within),
    prepared_bottom(Problem, Bottom, Prepared),
    call_engine(Problem, [], Context,
                ferrogol:'$refinement_covers'(Problem, Context, Within, Prepared, Clause, Open-Hole-Choices, Covers)),
    member_of_both(Choices, Covers, Hole, Cover),
    Refined = Open,
    Set = examples(Problem, Cover).

member_of_both([Left|_], [Right|_], Left, Right).
member_of_both([_|Lefts], [_|Rights], Left, Right) :- member_of_both(Lefts, Rights, Left, Right).

%!  armg(+Problem, +Clause, +Example, -General) is semidet.
%
%   General is ProGolem's asymmetric relative minimal generalisation: Clause, with just enough literals dropped that it
%   covers Example. From left to right, a literal is dropped if Example is not covered with it, or if the literals that
%   were kept do not bind the inputs of one of its modes. If its predicate has no mode, it need only share a variable with
%   them or with the head, or have none. Fails if Example does not match the head.

armg(Problem, Clause, Example, General) :-
    clause_parts(Clause, Head, Goals),
    expect_example(Example),
    call_engine(Problem, Goals, Context, ferrogol:'$armg'(Problem, Context, Head-Goals, Example, Result)),
    Result = NewHead-Kept,
    parts_clause(NewHead, Kept, Shorter),
    General = Shorter.

%!  examples_covered(+Set0, +Clause, -Set) is det.
%
%   Set has the examples of Set0 that Prolog proves by Clause. No other example is tested. A recursive call may use
%   Clause and the background.

examples_covered(Set0, Clause, Set) :-
    set_parts(Set0, Problem, Within),
    clause_covers(Problem, Clause, Within, Cover),
    Set = examples(Problem, Cover).

clause_covers(Problem, Clause, Within, Cover) :-
    (   nonvar(Clause), Clause = (:- _)
    ->  problem_home(Problem, _),
        Cover = cover("0", "0", 0, 0)
    ;   clause_parts(Clause, Head, Goals),
        (   tries_without_task(Problem, Goals),       % As call_engine/4, but this spares a meta-call.
            ferrogol:'$examples_covered'(Problem, none, Head-Goals, Within, Cover)
        ->  true
        ;   call_with_task(Problem, Task, ferrogol:'$examples_covered'(Problem, Task, Head-Goals, Within, Cover))
        )
    ).

%!  coverage(+Problem, +Clause, -Positives:nonneg, -Negatives:nonneg) is det.
%
%   How many of all the examples Clause covers.

coverage(Problem, Clause, Positives, Negatives) :-
    clause_covers(Problem, Clause, all, Cover),
    Cover = cover(_, _, Positives, Negatives).

%!  covered(+Problem, +Clause, -Positives:list, -Negatives:list) is det.
%
%   As coverage/4, with the examples themselves, in their order.

covered(Problem, Clause, Positives, Negatives) :-
    clause_covers(Problem, Clause, all, Cover),
    cover_lists(Problem, Cover, Positives, Negatives).

%!  covers(+Problem, +Clause, +Example) is semidet.
%
%   Clause covers Example, which need not be one of the problem's.

covers(Problem, Clause, Example) :-
    clause_parts(Clause, Head, Goals),
    expect_example(Example),
    call_engine(Problem, Goals, Context, ferrogol:'$covers'(Problem, Context, Head-Goals, Example, Verdict)),
    Verdict == 1.

%!  test_theory(+Problem, +Theory, -Report) is det.
%
%   Report is a list of the counts `tp(N)`, `fn(N)`, `fp(N)` and `tn(N)`, and of `accuracy(X)`,
%   `precision(X)`, `recall(X)` and `f1(X)`, each from 0.0 to 1.0.

test_theory(Problem, Theory, Report) :-
    must_be(list, Theory),
    with_task(Problem, [], Task,
              ( task{positives: Positives, negatives: Negatives} :< Task,
                theory_report(Task, Theory, Positives-Negatives, Measures) )),
    Report = Measures.
