:- module(ferrogol_steps,
          [ candidate_steps/4,          % +Lesson, +Kind, +Positives, -Steps
            valued_variables/3,         % +Pattern, +Instance, -Pairs
            background_test/4,          % +Lesson, +Known, +New, -Goal
            rule/5,                     % +Lesson, +Head, +Tests, +Calls, -Rule
            rule_clause/3,              % +Order, +Rule, -Clause
            end_together/2,             % +Step, +Step
            is_structural/1             % +Step
          ]).

/** <module> The recursive clauses that examples suggest

A _step_ is a root of a clause that subsumes `Example :- Rest`, where Rest is whatever is left of the example
after some levels of recursion. So no two examples need be one step apart. Steps and base cases are

    rule(Bits, form(Head, Tests, Calls, Free, Tested), Measures)

Tests has at most one background goal, and Calls the recursive ones. Free are the variables whose values
the rule does not explain, and Tested those that only Tests does. Measures are the arguments that get
smaller in every call.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [exclude/3, foldl/4, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/4, reverse/2, select/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../../base/clauses', [parts_clause/3]).
:- use_module('../../prove/task', [task_setting/3]).
:- use_module(coding, [clause_bits/3, code_signature/2, term_sort/3]).
:- use_module(trial, [answers/4]).

% room(?Kind, +Arity, -Degree, -HeadSymbols, -BodySymbols): a square is evidence enough for a larger root.
room(plain, Arity, 2, Head, 0) :- Head is max(4, 12 // Arity).
room(plain, _, 1, 2, 0).
room(building, _, 2, 3, 1).
room(building, _, 1, 3, 0).
room(building, _, 1, 2, 1).

% Beside its symbols, a rule pays for a background goal, and for each value that changes its place in a call.
% Of two rules that are otherwise equal, the one that recurses on the first argument wins.
test_bits(6).
move_bits(3).

%!  candidate_steps(+Lesson, +Kind, +Positives, -Steps) is det.
%   Positives are in order of size. Kind is `plain`, `building`, `branching` or `background`. No step comes
%   twice in one lesson.
candidate_steps(Lesson, Kind, Positives, Steps) :-
    reverse(Positives, Seeds),
    task_setting(Lesson.task, nodes, Nodes),
    findall(Step, limit(Nodes, new_step(Lesson, Kind, Seeds, Step)), Steps).

new_step(Lesson, Kind, Seeds, Step) :-
    step(Kind, Lesson, Seeds, Head, Tests, Calls),
    trie_insert(Lesson.memory, step(Head, Tests, Calls), true),
    rule(Lesson, Head, Tests, Calls, Step),
    (   is_structural(Step)
    ->  true
    ;   Tests = [Test], \+ variables_within(Test, Head), is_flat(Head)
    ).

step(Kind, Lesson, Seeds, Head, [], [Call]) :-
    Seeds = [Largest|_],
    functor(Largest, _, Arity),
    Arity > 0,
    room(Kind, Arity, Degree, Room, BodyRoom),
    ( has_trees(Lesson) -> HeadRoom is min(Room, Arity) ; HeadRoom = Room ),
    member(Seed, Seeds),
    descent(Lesson, Seed, Degree, HeadRoom-BodyRoom, (Head :- Call)).
% Two roots with one head that go down different branches of a tree.
step(branching, Lesson, Seeds, Head, [], [Left, Right]) :-
    has_trees(Lesson),
    limit(3, member(Seed, Seeds)),
    functor(Seed, _, Arity),
    findall(Key-(Head-Call),
            ( descent(Lesson, Seed, 1, Arity-0, (Head :- Call)),
              forall(arg(_, Head, Argument), is_flat(Argument)),
              measures(Head, [Call], [_|_]),
              variant_sha1(Head, Key) ),
            Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member(_-Group, Groups),
    append(_, [Head-Left|Later], Group),
    member(Head-Right, Later),
    forall(( arg(_, Left, Shared), occurs_in(Right, Shared) ), ( arg(_, Head, Whole), Whole == Shared )).
% A background goal tests the head, or relates it to one argument of the call.
step(background, Lesson, Seeds, Head, [Test], [Call]) :-
    Lesson.background \== [],
    outline(Lesson, Seeds, Seed, Head, Call, New),
    trie_insert(Lesson.memory, outline(Seed, Head, Call), true),
    valued_variables(Head, Seed, Known),
    background_test(Lesson, Known, New, Test).

descent(Lesson, Seed, Degree, HeadRoom-BodyRoom, Clause) :-
    code_signature(Lesson.code, Signature),
    catch(ferrogol:'$descent'(Seed, Degree, Signature, HeadRoom, BodyRoom, Clause), error(resource_error(steps), _), fail).

has_trees(Lesson) :-
    code_signature(Lesson.code, Signature),
    member(Template-Sort, Signature),
    compound(Template),
    aggregate_all(count, arg(_, Template, Sort), Branches),
    Branches >= 2,
    !.

is_flat(Term) :- \+ ( compound(Term), arg(_, Term, Argument), nonvar(Argument) ).

outline(Lesson, Seeds, Seed, Head, Call, New) :-
    member(Room, [0-0, 1-0, 2-0, 2-1]),
    limit(3, member(Seed, Seeds)),
    descent(Lesson, Seed, 1, Room, (Head :- Plain)),
    \+ is_moved(Head, Plain),
    (   New = [], Call = Plain, measures(Head, [Call], [_|_])
    ;   Room = _-0,
        compound_name_arguments(Plain, Name, Old),
        nth1(Position, Old, _, Others),
        nth1(Position, Arguments, Variable, Others),
        compound_name_arguments(Call, Name, Arguments),
        arg(Position, Seed, Like),
        New = [Variable-Like]
    ).

%!  valued_variables(+Pattern, +Instance, -Pairs) is det.
valued_variables(Pattern, Instance, Pairs) :-
    term_variables(Pattern, Variables),
    copy_term(Pattern-Variables, Instance-Values),
    pairs_keys_values(Pairs, Variables, Values).

%!  background_test(+Lesson, +Known, +New, -Goal) is nondet.
%   Goal holds for the `Variable-Value` pairs of Known. New is empty, or has a variable that Goal must bind
%   to a value of the same sort as its own. At most one argument has a symbol, and no variable comes twice.
background_test(Lesson, Known, New, Goal) :-
    lesson{task: Task, code: Code, background: Predicates} :< Lesson,
    member(Predicate, Predicates),
    compound(Predicate),
    compound_name_arity(Predicate, Name, Arity),
    length(Places, Arity),
    (   New = [Variable-Like]
    ->  select(Variable-Found, Places, Inputs), Inputs \== []
    ;   Inputs = Places
    ),
    foldl(argument(Code), Inputs, Known-plain, _),
    pairs_keys_values(Places, Arguments, Values),
    compound_name_arguments(Goal, Name, Arguments),
    compound_name_arguments(Instance, Name, Values),
    answers(Task, 1, Instance, [Instance]),
    ground(Instance),
    ( New == [] -> true ; term_sort(Code, Like, Sort), term_sort(Code, Found, Sort) ).

argument(_, Pair, Known-Shape, Others-Shape) :- select(Pair, Known, Others).
argument(Code, [Variable]-[Value], Known-plain, Others-wrapped) :-
    code_signature(Code, Signature),
    memberchk([Sort|_]-_, Signature),
    select(Variable-Value, Known, Others),
    term_sort(Code, Value, Sort).

%!  rule(+Lesson, +Head, +Tests, +Calls, -Rule) is det.
rule(Lesson, Head, Tests, Calls, rule(Bits, form(Head, Tests, Calls, Free, Tested), Measures)) :-
    append([[Head], Tests, Calls], Literals),
    clause_bits(Lesson.code, Literals, Written),
    test_bits(Each),
    length(Tests, Count),
    move_bits(Move),
    aggregate_all(count, ( member(Call, Calls), is_moved(Head, Call) ), Moves),
    measures(Head, Calls, Measures),
    ( Measures = [First|_], First \== 1 -> Unusual = 0.5 ; Unusual = 0 ),
    Bits is Written + Each * Count + Move * Moves + Unusual,
    term_variables(Head, Variables),
    exclude(occurs_in(Calls), Variables, Left),
    partition(occurs_in(Tests), Left, Tested, Free).

is_moved(Head, Call) :-
    arg(Position, Call, After),
    arg(Position, Head, Before),
    \+ variables_within(After, Before),
    variables_within(After, Head).

occurs_in(Term, Variable) :- variables_within(Variable, Term).

variables_within(Part, Whole) :- term_variables(Whole, Variables), term_variables(Variables-Part, All), All == Variables.

measures(_, [], []) :- !.
measures(Head, Calls, Measures) :-
    findall(Measure,
            ( ( arg(Measure, Head, _) ; Measure = all ), forall(member(Call, Calls), shrinks(Measure, Head, Call)) ),
            Measures).

% A call has no variable twice, so its size falls with that of its pattern.
shrinks(Measure, Head, Call) :-
    ( Measure == all -> Before = Head, After = Call ; arg(Measure, Head, Before), arg(Measure, Call, After) ),
    variables_within(After, Before),
    term_size(Before, Larger),
    term_size(After, Smaller),
    Smaller < Larger.

%!  is_structural(+Step) is semidet.
%   Recursion by Step ends on every ground goal, whatever the background does.
is_structural(rule(_, _, [_|_])).

%!  end_together(+Step, +Step) is semidet.
end_together(rule(_, _, Measures), rule(_, _, Others)) :- member(Measure, Measures), memberchk(Measure, Others), !.

%!  rule_clause(+Order, +Rule, -Clause) is det.
%   With Order `calls_first`, a goal that needs a result of the recursion comes after it, as it would in a
%   program that computes the last argument.
rule_clause(Order, Rule, Clause) :-
    copy_term(Rule, rule(_, form(Head, Tests, Calls, _, _), _)),
    (   Order == calls_first, is_structural(Rule), \+ variables_within(Tests, Head)
    ->  append(Calls, Tests, Goals)
    ;   append(Tests, Calls, Goals)
    ),
    parts_clause(Head, Goals, Clause).
