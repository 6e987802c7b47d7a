:- module(clauses,
          [ trials/2, random_clause/3, random_literal/3, clause_parts/3, naive_subsumes/2, equivalent/2,
            naive_variant/2, same_set/2, no_repeats/1, naive_generalisation/2, proves/2 ]).

/** <module> Random clauses, and definitions in plain Prolog to hold the operators to
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(modules)).
:- use_module(library(prolog_code)).
:- use_module(library(random)).

:- meta_predicate trials(+, 0).

%!  trials(+Count, :Goal) is semidet.
%   Goal succeeds under each of Count seeds.
trials(Count, Goal) :-
    forall(between(1, Count, Seed),
           (   set_random(seed(Seed)),
               ( call(Goal) -> true ; throw(error(assertion_failed(seed(Seed)), _)) )
           )).

%!  random_clause(+MaxBody, +Depth, -Clause) is det.
random_clause(MaxBody, Depth, Clause) :-
    length(Variables, 3),
    random_between(0, MaxBody, Length),
    length(Body, Length),
    maplist(random_literal(Variables, Depth), [Head|Body]),
    list_to_set(Body, Distinct),
    clause_parts(Clause, Head, Distinct).

random_literal(Variables, Depth, Literal) :-
    random_member(Literal, [p(_), q(_, _)]),
    term_variables(Literal, Arguments),
    maplist(random_term(Variables, Depth), Arguments).

random_term(Variables, Depth, Term) :-
    (   Depth > 0, maybe(0.35)
    ->  random_member(Term, [f(_), f(_), g(_, _)]),
        term_variables(Term, Arguments),
        Below is Depth - 1,
        maplist(random_term(Variables, Below), Arguments)
    ;   random_member(Term, [a, b|Variables])
    ).

%!  clause_parts(?Clause, ?Head, ?Body) is det.
clause_parts(Clause, Head, Body) :-
    (   var(Clause)
    ->  ( Body == [] -> Clause = Head ; comma_list(Goals, Body), Clause = (Head :- Goals) )
    ;   Clause = (Head :- Goals)
    ->  comma_list(Goals, Body)
    ;   Clause = Head, Body = []
    ).

naive_subsumes(General, Specific) :-
    \+ \+ ( copy_term(General, Pattern),
            numbervars(Specific, 0, _),
            clause_parts(Pattern, PatternHead, PatternBody),
            clause_parts(Specific, Head, Body),
            ( PatternHead == false -> true ; PatternHead = Head ),
            maplist(member_of(Body), PatternBody) ).

member_of(List, Item) :- member(Item, List).

equivalent(C, D) :- naive_subsumes(C, D), naive_subsumes(D, C).

naive_variant(C, D) :-
    copy_term(C, Copy),
    clause_parts(Copy, Head, Body0),
    clause_parts(D, OtherHead, OtherBody0),
    Head =@= OtherHead,
    maplist(list_to_set, [Body0, OtherBody0], [Body, OtherBody]),
    same_length(Body, OtherBody),
    permutation(Body, Permuted),
    Head-Permuted =@= OtherHead-OtherBody,
    !.

%!  same_set(+Clauses, +Others) is semidet.
%   Each has a variant of every clause of the other.
same_set(Cs, Ds) :-
    maplist(canonical_set, [Cs, Ds], [Set, Set]).

no_repeats(Clauses) :-
    canonical_set(Clauses, Set),
    same_length(Clauses, Set).

canonical_set(Clauses, Set) :-
    maplist(canonical, Clauses, Forms),
    sort(Forms, Set).

canonical(Clause, Least) :-
    clause_parts(Clause, Head, Repeated),
    list_to_set(Repeated, Body),
    findall(Head-Permuted, (permutation(Body, Permuted), numbervars(Head-Permuted, 0, _)), Forms),
    min_member(Least, Forms).

%!  naive_generalisation(+Literals, -General) is multi.
%   Every list of literals of which Literals is an instance.
naive_generalisation(Literals, General) :-
    foldl(generalise_arguments, Literals, General, [], _).

generalise_arguments(Term, General, Seen0, Seen) :-
    Term =.. [Name|Arguments],
    foldl(generalise_term, Arguments, Generals, Seen0, Seen),
    General =.. [Name|Generals].

generalise_term(Term, General, Seen0, Seen) :- nonvar(Term), generalise_arguments(Term, General, Seen0, Seen).
generalise_term(Term, Variable, Seen, Seen) :- member(Other-Variable, Seen), Other == Term.
generalise_term(Term, Variable, Seen, [Term-Variable|Seen]).

%!  proves(+Program, ?Goal) is nondet.
proves(Program, Goal) :-
    in_temporary_module(Module, true, clauses:solutions(Module, Program, Goal, Solutions)),
    member(Goal, Solutions).

solutions(Module, Program, Goal, Solutions) :-
    set_prolog_flag(Module:unknown, fail),
    forall(member(Clause, Program), assertz(Module:Clause)),
    findall(Goal, Module:Goal, Solutions).
