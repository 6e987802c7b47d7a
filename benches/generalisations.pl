% Enumerations: the time to the first answer, and all 678,570 generalisations of p(a,...,a) with ten arguments.

:- use_module(library(ferrogol)).
:- use_module(measure).

:- initialization(main, main).

main :-
    first_answers,
    length(Arguments, 10), maplist(=(a), Arguments), Clause =.. [p|Arguments],
    peak_megabytes(Before),
    all(inverse_substitution(Clause, _), Ours),
    peak_megabytes(After),
    format("all generalisations: ~3f s; peak memory ~1f MB before, ~1f MB after~n", [Ours, Before, After]),
    forall(member(Plain, [by_partitions, in_one_pass]),
           ( all(call(Plain, Clause, _), Seconds),
             Ratio is Seconds / Ours,
             format("plain Prolog, ~w: ~3f s, ratio ~2f~n", [Plain, Seconds, Ratio]) )).

% Counting costs about as much as an answer does, so it is not timed.
all(Goal, Seconds) :-
    aggregate_all(count, Goal, 678570),
    best_seconds(5, ( Goal, fail ; true ), Seconds).

first_answers :-
    findall(q(f(K), _), (between(1, 66, N), K is N mod 7), Literals),
    comma_list(Body, Literals),
    Clause = (p(a, b) :- Body),
    term_occurrences(Clause, Occurrences), length(Occurrences, 200),
    once(term_partition(Clause, Lowest)),
    forall(member(Goal, [ term_partition(Clause, _), inverse_substitution(Clause, _), truncation(Clause, _),
                          partition_cover(Clause, Lowest, _), absorb(Clause, (r(X, _, _) :- q(X, _)), _),
                          identify(Clause, (p(_, _) :- q(X, _), k(X, _)), _) ]),
           ( seconds(Goal, Seconds), Milliseconds is 1000 * Seconds, functor(Goal, Name, _),
             format("first answer of ~w, 200 occurrences: ~3f ms~n", [Name, Milliseconds]) )).

% The paper's algorithm: an admissible subset, a partition of it, and a variable for each block.
by_partitions(Literal, General) :-
    admissible_arguments(Literal, General, Chosen, []),
    blocks(Chosen).

admissible_arguments(Term, General, Chosen, Rest) :-
    Term =.. [Name|Arguments],
    foldl(admissible, Arguments, Generals, Chosen, Rest),
    General =.. [Name|Generals].

admissible(Term, General, Chosen, Rest) :- nonvar(Term), admissible_arguments(Term, General, Chosen, Rest).
admissible(Term, Variable, [Term-Variable|Rest], Rest).

blocks([]).
blocks([First|Others]) :- block(Others, First, Rest), blocks(Rest).

block([], _, []).
block([Term-Variable|Others], First-Shared, Rest) :-
    ( Term == First, Variable = Shared, Rest = Later ; Rest = [Term-Variable|Later] ),
    block(Others, First-Shared, Later).

% Each term is kept, shares an earlier variable, or gets a new one.
in_one_pass(Literal, General) :- arguments(Literal, General, [], _).

arguments(Term, General, Seen0, Seen) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        same_length(Arguments, Generals),
        compound_name_arguments(General, Name, Generals),
        terms(Arguments, Generals, Seen0, Seen)
    ;   General = Term, Seen = Seen0
    ).

terms([], [], Seen, Seen).
terms([Term|Terms], [General|Generals], Seen0, Seen) :-
    (   nonvar(Term), arguments(Term, General, Seen0, Seen1)
    ;   member(Other-General, Seen0), Other == Term, Seen1 = Seen0
    ;   Seen1 = [Term-General|Seen0]
    ),
    terms(Terms, Generals, Seen1, Seen).
