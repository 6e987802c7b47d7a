:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/base/clauses), [theory_size/2]).
:- use_module(library(ferrogol/methods/methods), [learn_task/4]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(support/smallest_by_definition).

% SEEDS=2000 runs it for longer.
seeds(Count) :- ( getenv('SEEDS', Text) -> atom_number(Text, Count) ; Count = 40 ).

% Verdict is `proved` or `unproved` if the result is right.
verdict(Seed, IsConstrained, Verdict) :-
    random_task(Seed, IsConstrained, Task),
    get_dict(positives, Task, [_|_]),
    task_options(Task, Options),
    new_problem(Options, Problem),
    with_task(Problem, [], Run, learn_task(Run, Theory, finished, Notes)),
    least_cost(Task, Least),
    (   \+ theory_cost(Task, Theory, _) -> Verdict = not_allowed(Seed, Theory)
    ;   theory_cost(Task, Theory, Cost), memberchk(optimal(true), Notes)
    ->  ( Cost =:= Least -> Verdict = proved ; Verdict = wrongly_proved(Seed, Theory, Least) )
    ;   Verdict = unproved
    ).

% The cost of the program that is learned, which must be proved smallest. An error costs Weight.
proved_cost(Options, Weight, Cost) :-
    new_problem(Options, Problem),
    ( Weight =:= 1 -> Noisy = true ; Noisy = false ),
    with_task(Problem, [method(smallest), noisy(Noisy)], Run, learn_task(Run, Theory, finished, Notes)),
    memberchk(optimal(true), Notes),
    test_theory(Problem, Theory, Report),
    subset([fn(Missed), fp(Wrong)], Report),
    theory_size(Theory, Size),
    Cost is Size + Weight * (Missed + Wrong).

% A task whose difficulty is the choice among rules. Six properties each hold of a random set of 60 items. The
% positives are what eight random rules of three literals cover, but for the items in Flipped. A set is an integer, with a bit for each item.
choice_task(Flipped, Options, Rules, Labels) :-
    findall(Name-Set, ( member(Name, [p, q, r, s, t, u]), Set is random(1 << 60) ), Properties),
    findall(Size-Set, ( between(2, 4, Size), conjunction(Size, Properties, Set) ), Rules),
    findall(Set, member(4-Set, Rules), Long),
    findall(Set, ( between(1, 8, _), random_member(Set, Long) ), Hidden),
    foldl([One, Union0, Union]>>(Union is Union0 \/ One), Hidden, 0, Covered),
    Labels is Covered xor Flipped,
    findall(Fact, ( member(Name-Set, Properties), item(Set, 1, Item), Fact =.. [Name, Item] ), Facts),
    findall(modeb(1, Mode), ( member(Name-_, Properties), Mode =.. [Name, +item] ), Modes),
    findall(f(Item), item(Labels, 1, Item), Positives),
    findall(f(Item), item(Labels, 0, Item), Negatives),
    Options = [ background(Facts), modes([modeh(1, f(+item))|Modes]), positives(Positives), negatives(Negatives),
                settings([max_vars = 1, max_body = 3, non_datalog = false]) ].

item(Set, Bit, Item) :- between(0, 59, Item), getbit(Set, Item) =:= Bit.

conjunction(1, _, -1).
conjunction(Size, Properties, Set) :-
    Size > 1, Smaller is Size - 1,
    append(_, [_-First|Later], Properties),
    conjunction(Smaller, Later, Rest),
    Set is First /\ Rest.

% The least cost of any set of Rules. Only the smallest program for each set of covered items is kept.
least_choice(Rules, Labels, Weight, Least) :-
    foldl(add_rule(Labels, Weight), Rules, [0-0], Programs),
    aggregate_all(min(Size + Weight * popcount(Covered xor Labels)), member(Covered-Size, Programs), Least).

add_rule(Labels, Weight, Size-Set, Programs0, Programs) :-
    findall(Covered-Total,
            ( member(Covered0-Total0, Programs0), Weight * popcount(Set /\ Labels /\ \Covered0) > Size,
              ( Weight =:= 1 -> true ; Set /\ \Labels =:= 0 ),
              Covered is Covered0 \/ Set, Total is Total0 + Size ),
            Longer),
    append(Programs0, Longer, All),
    msort(All, Sorted),
    sort(1, @<, Sorted, Programs).

% A task whose difficulty is the rule. A scene has four blocks, with random properties and relations, and it is
% positive if a random rule of Size literals covers it.
scene_task(Options, Size) :-
    Unary = [red(_), big(_), round(_)],
    findall(Fact, ( between(1, 40, Scene), between(1, 4, Number), Block = Scene-Number,
                    (   Fact = has(Scene, Block)
                    ;   member(Fact, Unary), arg(1, Fact, Block), maybe(0.4)
                    ;   between(1, 4, Other), Fact = on(Block, Scene-Other), maybe(0.25)
                    ) ),
            Facts),
    maplist(random_property(Unary), [X, Y, Z], [P, Q, R]),
    random_member(Body, [ [has(S, X), P, has(S, Y), on(X, Y), Q], [has(S, X), P, has(S, Y), Q, has(S, Z), on(X, Z), on(Z, Y)],
                          [has(S, X), P, has(S, Y), on(X, Y), has(S, Z), on(Y, Z), R] ]),
    length([_|Body], Size),
    findall(f(S), ( between(1, 40, S), once(maplist(fact_in(Facts), Body)) ), Positives),
    findall(f(Scene), ( between(1, 40, Scene), \+ memberchk(f(Scene), Positives) ), Negatives),
    Options = [ background(Facts), positives(Positives), negatives(Negatives), settings([max_vars = 4, max_body = 7]),
                modes([ modeh(1, f(+scene)), modeb(*, has(+scene, -block)), modeb(*, on(+block, +block)),
                        modeb(1, red(+block)), modeb(1, big(+block)), modeb(1, round(+block)) ]) ].

random_property(Unary, Block, Goal) :- random_member(General, Unary), copy_term(General, Goal), arg(1, Goal, Block).

fact_in(Facts, Goal) :- member(Goal, Facts).

:- begin_tests(smallest_optimal).

test(the_best_choice_of_rules_is_found, [forall(( between(1, 40, Seed), member(Weight, [1, 1000]) )), Cost == Least]) :-
    set_random(seed(Seed)),
    ( Weight =:= 1 -> Flipped is random(1 << 60) /\ random(1 << 60) /\ random(1 << 60) ; Flipped = 0 ),
    choice_task(Flipped, Options, Rules, Labels),
    least_choice(Rules, Labels, Weight, Least),
    proved_cost(Options, Weight, Cost).

test(no_program_is_larger_than_the_rule_that_made_the_labels, [forall(between(1, 15, Seed)), true(Cost =< Size)]) :-
    set_random(seed(Seed)),
    scene_task(Options, Size),
    proved_cost(Options, 1000, Cost).

test(what_is_proved_smallest_is_what_trying_every_program_finds, [forall(member(IsConstrained-Skip, [false-0, true-100])), Wrong == []]) :-
    seeds(Count),
    findall(Verdict, ( between(1, Count, Number), Seed is Skip + Number, verdict(Seed, IsConstrained, Verdict) ), Verdicts),
    subtract(Verdicts, [proved, unproved], Wrong),
    aggregate_all(count, member(proved, Verdicts), Proved),
    length(Verdicts, Tried),
    assertion(Tried > Count / 2),
    assertion(Proved >= 0.9 * Tried).

:- end_tests(smallest_optimal).
