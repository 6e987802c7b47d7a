:- module(ferrogol_posonly,
          [ with_random_sample/3        % +Task0, -Task, :Goal
          ]).

/** <module> Random examples, for learning from positive examples alone

The share of a random sample that a clause covers measures how general it is (Muggleton, "Learning from
positive data", 1996). The sample comes from the head modes. A type's predicate is run as a stochastic
program, which takes one of the matching clauses at random.
*/

:- use_module(library(apply), [maplist/4]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nth0/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../base/purity', [is_builtin/2, is_defined/2]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../problem/settings', [put_settings/3, task_setting/3]).
:- use_module('../prove/bounded_call', [bounded_call/3]).
:- use_module('../prove/derived', [with_examples/5]).
:- use_module('../prove/task', [task_examples/4]).

:- meta_predicate with_random_sample(+, -, 0).

% A random derivation may fail or run away, so it is tried several times.
attempts(20).
inferences_for_one_value(1_000_000).

%!  with_random_sample(+Task0, -Task, :Goal) is semidet.
%
%   Calls Goal once. The negatives of Task are those of Task0, and `gsamplesize` random atoms for each
%   predicate of the positives. A clause may cover any number of them.

with_random_sample(Task0, Task, Goal) :-
    task{positives: PositiveSet, negatives: NegativeSet} :< Task0,
    task_setting(Task0, seed, Seed),
    task_examples(Task0, positives, PositiveSet, Positives),
    task_examples(Task0, negatives, NegativeSet, Negatives),
    random_property(state(State)),
    setup_call_cleanup(set_random(seed(Seed)), sample(Task0, Positives, Sample), set_random(state(State))),
    append(Negatives, Sample, Unlabelled),
    put_settings(_{noise: inf, minacc: 0.0}, Task0, Task1),
    put_dict(sampled, Task1, true, Task2),
    with_examples(Task2, Positives, Unlabelled, Task, Goal).

sample(Task, Positives, Sample) :-
    task{problem: Problem, targets: Targets} :< Task,
    task_setting(Task, gsamplesize, Size),
    problem_part(Problem, head_modes(Modes)),
    findall(Atom,
            ( member(Name/Arity, Targets),
              findall(Generator,
                      ( member(Mode-_, Modes),
                        Mode = mode(_, Template, _, _),
                        functor(Template, Name, Arity),
                        generator(Task, Positives, Mode, Generator) ),
                      Generators),
              between(1, Size, _),
              random_item(Generators, Atom-Sources),
              draw_all(Sources) ),
            Sample).

% A generator is a head mode's template, with a source of random values for each of its variables.
generator(Task, Positives, mode(_, Template, Places, _), Template-Sources) :-
    \+ \+ member(Template, Positives),
    term_variables(Template, Variables),
    maplist(source(Task, Positives, Template), Variables, Places, Sources).

% Program generates values of the place's type, or is `none`. Seen has the values that the positives have in that place.
source(Task, Positives, Template, Value, Place, source(Value, Program, Seen)) :-
    get_dict(home, Task, Home),
    task_setting(Task, condition, Condition),
    findall(Value, member(Template, Positives), Values),
    Seen =.. [seen|Values],
    arg(1, Place, Type),
    (   atom(Type), Goal =.. [Type, Value], has_clauses(Home, Goal),
        (   Condition == true -> Observed = Values ; Observed = [] ),
        clause_counts(Home, Type, Observed, Counts),
        Program = program(Home, Goal, Counts),
        \+ \+ generate(Program)
    ->  true
    ;   Program = none
    ).

has_clauses(Home, Goal) :-
    is_defined(Home, Goal),
    \+ is_builtin(Home, Goal),
    \+ predicate_property(Home:Goal, foreign).

% If a type's predicate is missing or cannot generate, take one of the values that the positives have there.
draw_all([]).
draw_all([source(Value, Program, Seen)|Sources]) :-
    (   generate(Program)
    ->  true
    ;   functor(Seen, _, Count),
        Index is random(Count) + 1,
        arg(Index, Seen, Value)
    ),
    draw_all(Sources).

generate(program(Home, Goal, Counts)) :-
    attempts(Attempts),
    between(1, Attempts, _),
    succeeds_in_bound(derive(Goal, Home, Counts)),
    ground(Goal),
    !.

:- meta_predicate succeeds_in_bound(0).

succeeds_in_bound(Goal) :-
    inferences_for_one_value(Bound),
    bounded_call(Goal, Bound, true).

% Proves a goal as Prolog does, but takes one random clause, or one random answer of a built-in, and does not backtrack.
derive((First, Second), Home, Counts) :-
    !,
    derive(First, Home, Counts),
    derive(Second, Home, Counts).
derive(Goal, Home, Counts) :-
    has_clauses(Home, Goal),
    !,
    findall(Reference, ( clause(Home:Goal, _, Reference), once_and_per_use(Reference, Counts) ), References),
    random_item(References, Reference),
    clause(Home:Goal, Body, Reference),
    derive(Body, Home, Counts).
derive(Goal, Home, _) :-
    findall(Goal, limit(10_000, Home:Goal), Answers),
    random_item(Answers, Goal).

% A clause's chance is in proportion to one more than the number of times that the positives used it.
once_and_per_use(_, _).
once_and_per_use(Reference, Counts) :-
    get_assoc(Reference, Counts, Count),
    between(1, Count, _).

random_item(Items, Item) :-
    length(Items, Count),
    Count > 0,
    Index is random(Count),
    nth0(Index, Items, Item).

% Counts maps each clause to the number of times that it is used in proving that the Values are of Type.
clause_counts(Home, Type, Values, Counts) :-
    findall(Reference,
            ( member(Value, Values),
              Goal =.. [Type, Value],
              succeeds_in_bound(phrase(used_clauses(Goal, Home), References)),
              member(Reference, References) ),
            All),
    msort(All, Sorted),
    clumped(Sorted, Pairs),
    ord_list_to_assoc(Pairs, Counts).

used_clauses((First, Second), Home) --> !, used_clauses(First, Home), used_clauses(Second, Home).
used_clauses(Goal, Home) -->
    (   { has_clauses(Home, Goal) }
    ->  { clause(Home:Goal, Body, Reference) },
        [Reference],
        used_clauses(Body, Home)
    ;   { Home:Goal }
    ).
