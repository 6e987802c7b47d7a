:- module(ferrogol_recursive_background,
          [ background_goals/2,         % +Task, -Goals
            background_facts/3,         % +Task, +Goals, -Facts
            background_signature/5      % +Task, +Sorts, +Values, +Goal, -Signature
          ]).

/** <module> Finds out the types and directions of the background's predicates, where no modes give them

A predicate is called with terms of the examples. `add(A, B, C) :- C is A + B` throws an exception unless its
first two arguments are numbers, and then gives a number. So its signature is `add(+number, +number, -number)`.
*/

:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3, same_length/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../base/purity', [is_defined/2]).
:- use_module('../../problem/problem', [problem_background/2, problem_part/2]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module('../smallest/relations', [is_pure_relation/2]).
:- use_module(sorts, [argument_sorts/3, has_sort/3]).

% A predicate is tried with about so many tuples of inputs for each choice of sorts, and shows so many facts.
sample_size(200).
% A trial call that takes more inferences than this to give all its answers is taken to have no end.
trial_inferences(5000).

%!  background_goals(+Task, -Goals) is det.
%   The most general goal of each predicate that a `modeb` names or that the background defines. The second kind
%   is left out if there are such modes and Task has the key `declared_only`.
background_goals(Task, Goals) :-
    task{problem: Problem, home: Home, targets: Targets} :< Task,
    problem_part(Problem, modes(Modes)),
    (   get_dict(declared_only, Task, true), memberchk(modeb(_, _), Modes)
    ->  Clauses = []
    ;   problem_background(Problem, Clauses)
    ),
    findall(Name/Arity,
            ( ( member(Clause, Clauses), clause_parts(Clause, Head, _) ; member(modeb(_, Head), Modes) ),
              functor(Head, Name, Arity) ),
            Found),
    sort(Found, Indicators),
    % Patterns do the work of =/2.
    findall(Goal,
            ( member(Name/Arity, Indicators), Arity > 0, \+ memberchk(Name/Arity, [(=)/2|Targets]),
              functor(Goal, Name, Arity), is_defined(Home, Goal) ),
            Goals).

%!  background_facts(+Task, +Goals, -Facts) is det.
%   Some facts of each of Goals that ground facts alone define.
background_facts(Task, Goals, Facts) :-
    get_dict(home, Task, Home),
    sample_size(Most),
    findall(Goal, ( member(Goal, Goals), is_table(Home, Goal), limit(Most, Home:Goal) ), Facts).

is_table(Home, Goal) :-
    predicate_property(Home:Goal, number_of_rules(0)),
    forall(Home:Goal, ground(Goal)).

%!  background_signature(+Task, +Sorts, +Values, +Goal, -Signature) is nondet.
%   Signature is as in smallest/signatures.pl. Values are the groups of sort_values/3.
background_signature(Task, Sorts, Values, Goal, signature(Goal, Places, Recall, Kind)) :-
    get_dict(home, Task, Home),
    ( is_pure_relation(Home, Goal) -> Kind = relation ; Kind = procedure ),
    (   is_table(Home, Goal)
    ->  argument_sorts(Sorts, Goal, Template),
        Template =.. [_|Types],
        % A single fact names a constant, such as zero(0), and so needs no input.
        ( predicate_property(Home:Goal, number_of_clauses(1)) -> Sign-Recall = (-)-1 ; Sign = (?), sample_size(Recall) ),
        findall(Place, ( member(Type, Types), Place =.. [Sign, Type] ), Places)
    ;   directions(Goal, Signs),
        findall(Found, working_places(Home, Sorts, Values, Goal, Signs, Found), All),
        All \== []
    ->  member(Places-Recall, All)
    ).

% Inputs usually come first, and the fewer the better. Failing that the first argument may be an output.
directions(Goal, Signs) :-
    Goal =.. [_|Arguments],
    same_length(Arguments, Signs),
    (   append(Inputs, Outputs, Signs), Outputs = [_|_]
    ;   Signs = [Output|Inputs], Inputs = [_|_], Outputs = [Output]
    ;   Inputs = Signs, Outputs = []
    ),
    maplist(=(+), Inputs),
    maplist(=(-), Outputs).

% With inputs of these sorts some call has an answer, and every call ends with ground, well-sorted answers.
% Recall is 1 if no call has two answers.
working_places(Home, Sorts, Values, Goal, Signs, Places-Recall) :-
    sample_size(Size),
    findall(+, member(+, Signs), Inputs),
    length(Inputs, Count),
    Each is ceiling(Size ** (1 / max(1, Count))),
    limit(Size, maplist(choices(Values, Each), Signs, Types, Choices)),
    Goal =.. [_|Arguments],
    duplicate_term(answers([], 1), Answers),
    forall(maplist(member, Arguments, Choices),
           ( trial_inferences(Bound),
             bounded_call(findall(Arguments, Home:Goal, Found), Bound, true),
             ground(Found),
             forall(member(Answer, Found), maplist(has_sort(Sorts), Answer, Types)),
             ( Found = [First|_] -> nb_setarg(1, Answers, First) ; true ),
             ( sort(Found, [_, _|_]) -> nb_setarg(2, Answers, Size) ; true ) )),
    Answers = answers(Last, Recall),
    maplist(has_sort(Sorts), Last, Types),
    maplist(place, Signs, Types, Places).

choices(_, _, -, _, [_]).
choices(Values, Most, +, Sort, Terms) :-
    member(Sort-All, Values),
    length(All, Count),
    Stride is ceiling(Count / Most),
    findall(Term, ( nth0(Index, All, Term), Index mod Stride =:= 0 ), Terms).

place(Sign, Sort, Place) :- ( var(Sort) -> Place =.. [Sign, any] ; Place =.. [Sign, Sort] ).
