/* compress_theory/3: the result is smaller, unfolds to the original, and runs as the original does. */
:- use_module(library(ferrogol)).
:- use_module(support/clauses).
:- use_module(support/problem_files).
:- use_module(support/shell).

% One clause for each path of Length steps over the Relations.
paths(Length, Relations, Theory) :-
    findall((ancestor(X, Y) :- Body), ( length(Goals, Length), foldl(step(Relations), Goals, X, Y), comma_list(Body, Goals) ),
            Theory).

step(Relations, Goal, X, Y) :- member(Name, Relations), Goal =.. [Name, X, Y].

shuffled_body((Head :- Body), (Head :- Shuffled)) :-
    comma_list(Body, Goals), random_permutation(Goals, Others), comma_list(Shuffled, Others).

size(Theory, Size) :-
    aggregate_all(sum(N), ( member(Clause, Theory), clause_parts(Clause, _, Body), length([_|Body], N) ), Size).

is_invented(Goal) :- functor(Goal, Name, _), sub_atom(Name, 0, _, _, concept_).

% Resolves away the goals that Test accepts, and leaves out the clauses that define them.
unfolded(Test, Theory, Clauses) :-
    findall(Clause, ( member(Own, Theory), clause_parts(Own, Head, Goals), \+ call(Test, Head),
                      phrase(unfold(Goals, Test, Theory), Body), clause_parts(Clause, Head, Body) ), Clauses).

unfold([], _, _) --> [].
unfold([Goal|Goals], Test, Theory) -->
    (   { call(Test, Goal) }
    ->  { member(Clause, Theory), copy_term(Clause, Copy), clause_parts(Copy, Head, Body), unify_with_occurs_check(Head, Goal) },
        unfold(Body, Test, Theory)
    ;   [Goal]
    ),
    unfold(Goals, Test, Theory).

% Products of random parts, so that there is something to find, and some clauses that fit no pattern.
random_theory(Theory) :-
    length(Slots, 3), maplist(random_slot, Slots),
    findall((Head :- Body),
            ( member(Name, [p, q]), Head =.. [Name, X, Y], foldl(fill_slot, Slots, Parts, X, Y), maybe(0.7),
              append(Parts, Goals), comma_list(Body, Goals) ),
            Regular),
    length(Others, 2), maplist(random_clause(3, 1), Others),
    findall(Clause, ( member(Other, Others), clause_parts(Other, Head, Body), clause_parts(Clause, r(Head), Body) ), Noise),
    append(Regular, Noise, All), random_permutation(All, Theory).

random_slot(Parts) :- random_between(1, 2, Count), length(Parts, Count), maplist(random_part, Parts).

random_part(Part) :-
    random_between(0, 3, N),
    random_member(Part, [ X-Y-[e(X, Y)], X-Y-[e(Y, X)], X-Y-[f(X, Z), e(Z, Y)], X-Y-[f(X, Y), Y > N], X-Y-[e(X, N), f(N, Y)],
                          X-Y-[f(X, Y), \+ e(Y, _)], X-Y-[e(X, Z), Y is Z + N], X-Y-[f(X, Y), at_least(Y, N)] ]).

fill_slot(Parts, Goals, X, Y) :- member(Part, Parts), copy_term(Part, X-Y-Goals).

answers(Theory, Answers) :-
    Background = [ e(0, 1), e(1, 2), e(2, 0), e(1, 3), f(0, 2), f(1, 1), f(2, 3), f(3, 0), f(3, 4),
                   (at_least(X, N) :- nonvar(X), X >= N), (p(_, _) :- fail), (q(_, _) :- fail) ],
    append(Background, Theory, Program),
    in_temporary_module(Module, forall(member(Clause, Program), assertz(Module:Clause)), ask(Module, Answers)).

ask(Module, Answers) :-
    findall(Goal, ( member(Goal, [p(X, _), q(X, _)]), between(0, 3, X), Module:Goal ), Found), msort(Found, Answers).

says(Answer, _, Answer).

names_parent(concept(_, Name, _, New), Answer) :-
    Head =.. [Name, X, Y],
    ( member(Clause, New), Clause =@= (Head :- father(X, Y)) -> Answer = name(parent) ; Answer = no ).

refuses_parent(Question, Answer) :- ( names_parent(Question, no) -> Answer = yes ; Answer = no ).

checks_the_question(concept(_, _, Old, New), yes) :- unfolded(is_invented, New, Unfolded), assertion(same_set(Old, Unfolded)).

:- begin_tests(invention).

test(great_grandparent, Smaller =@= [ (ancestor(A, D) :- concept_1(A, B), concept_1(B, C), concept_1(C, D)),
                                      (concept_1(E, F) :- father(E, F)), (concept_1(G, H) :- mother(G, H)) ]) :-
    paths(3, [father, mother], Theory), size(Theory, 32), compress_theory(Theory, Smaller).
test(other_products, forall(member(Length-Relations-Size, [2-[f, m]-7, 4-[f, m]-9, 2-[f, m, s]-9, 3-[f, m, s]-10]))) :-
    paths(Length, Relations, Theory), compress_theory(Theory, Smaller), size(Smaller, Size).
test(any_order_of_clauses) :-
    paths(3, [father, mother], Theory),
    trials(10, ( random_permutation(Theory, Shuffled), compress_theory(Shuffled, Smaller), size(Smaller, 8) )).
test(any_order_of_literals) :-
    paths(3, [father, mother], Theory),
    trials(10, ( maplist(shuffled_body, Theory, Shuffled), compress_theory(Shuffled, Smaller), size(Smaller, 8) )).
test(recursion_still_ends, Derivative == 1 * x + x * 1 + 1) :-
    compress_theory([ (d(U + V, X, A + B) :- d(U, X, A), d(V, X, B)), (d(U - V, X, A - B) :- d(U, X, A), d(V, X, B)),
                      (d(U * V, X, A * V + U * B) :- d(U, X, A), d(V, X, B)), d(X, X, 1) ], Smaller),
    size(Smaller, 8),
    proves(Smaller, d(x * x + x, x, Derivative)).
test(unfolding_gives_the_original_and_prolog_agrees) :-
    Saved = saved(0),
    trials(30, ( random_theory(Theory), compress_theory(Theory, Smaller, [operators([intra_construction, inter_construction, identification])]),
                 unfolded(is_invented, Smaller, Unfolded), same_length(Theory, Unfolded), same_set(Theory, Unfolded),
                 answers(Theory, Answers), answers(Smaller, Answers),
                 size(Theory, Before), size(Smaller, After), After =< Before,
                 arg(1, Saved, Sum), More is Sum + Before - After, nb_setarg(1, Saved, More) )),
    arg(1, Saved, Total), Total > 200.
test(absorption_keeps_the_answers) :-
    trials(15, ( random_theory(Theory), compress_theory(Theory, Smaller), answers(Theory, Answers), answers(Smaller, Answers) )).
test(absorption, Smaller =@= [(bird(X) :- wings(X), beak(X)), (eagle(Y) :- bird(Y), big(Y))]) :-
    compress_theory([(bird(A) :- wings(A), beak(A)), (eagle(A) :- wings(A), beak(A), big(A))], Smaller).
test(only_a_whole_definition_is_absorbed, forall(member(More, [bird(kiwi), (bird(X) :- egg(X)), (:- dynamic(bird/1))]))) :-
    Theory = [(bird(A) :- wings(A), beak(A)), (eagle(B) :- wings(B), beak(B), big(B)), More],
    compress_theory(Theory, Smaller), Smaller =@= Theory.
test(equal_inventions_merge, Count == 3) :-
    findall((Head :- Body), ( member(Head-Colour-Body, [ p(X)-C-(a(X), b(X), c(X), colour(X, C)), q(X)-C-(d(X), e(X), f(X), paint(C, X)) ]),
                              member(Colour, [red, green, blue]) ), Theory),
    compress_theory(Theory, Smaller),
    aggregate_all(count, ( member(Clause, Smaller), clause_parts(Clause, Defined, _), is_invented(Defined) ), Count).
test(cuts_and_side_effects_stay,
     forall(member(Goal, [!, write(x), (x -> ! ; y), findall(x, nl, _), setof(x, _^nl, _), catch(nl, _, true), report,
                          maplist(write, [x]), maplist([_]>>say, [x]), call(report), phrase(({nl}, [x]), _), portray_clause(x),
                          random_between(1, 2, _), lists:forall(true, nl)]))) :-
    Theory = [(p :- a, b, c, d, Goal, e), (p :- a, b, c, d, f), (p :- a, b, c, d, g), (report :- say), (say :- nl)],
    compress_theory(Theory, Theory).
test(pure_closures_and_the_theorys_own_definitions_are_rewritten,
     forall(member(Goal, [maplist(a, [x]), call(own, x), member(x, [x]), portray_clause(x), name(x, y), shell(x)]))) :-
    Theory = [(p :- a, b, c, d, Goal, e), (p :- a, b, c, d, f), (p :- a, b, c, d, g), own(x), portray_clause(x), shell(x)],
    compress_theory(Theory, Smaller),
    Smaller \=@= Theory.
test(a_call_of_a_predicate_with_a_cut_is_rewritten, Size == 13) :-
    compress_theory([(p :- a, b, c, d, e), (p :- a, b, c, d, f), (a :- findall(x, y, _), !)], Smaller), size(Smaller, Size).
test(no_expression_becomes_a_variable) :-
    findall((p(X, Y) :- a(X), b(X), c(X), Y is Expression), member(Expression, [X + 1, X * 2, X - 3]), Theory),
    compress_theory(Theory, Smaller),
    \+ ( sub_term(Goal, Smaller), subsumes_term(_ is _, Goal), Goal = (_ is Expression), var(Expression) ).
test(grammar_rules, Size == 14) :-
    compress_theory([(s --> np, v, np, adv), (s --> np, v, np, pp), (s --> np, v, np, aside), (np --> [x]), end], Smaller),
    size(Smaller, Size).
test(names_in_use, Name == concept_3) :-
    paths(2, [concept_1, m], Theory), compress_theory(Theory, [(_ :- Goal, _)|_], [reserved([concept_2])]), functor(Goal, Name, _).
test(binds_nothing) :- compress_theory([(p(X) :- a(X), b(X), c(X)), (q(X) :- a(X), b(X), c(X))], _), var(X).

test(oracle_names, Clause =@= (ancestor(A, D) :- parent(A, B), parent(B, C), parent(C, D))) :-
    paths(3, [father, mother], Theory), compress_theory(Theory, [Clause|_], [oracle(names_parent)]).
test(oracle_refuses_all, forall(member(Answer, [no, stop]))) :-
    paths(3, [father, mother], Theory), compress_theory(Theory, Same, [oracle(says(Answer))]), same_set(Theory, Same).
test(search_goes_on_after_a_refusal) :-
    paths(3, [father, mother], Theory), compress_theory(Theory, Smaller, [oracle(refuses_parent)]),
    size(Smaller, Size), Size > 8, Size < 32, unfolded(is_invented, Smaller, Unfolded), same_set(Theory, Unfolded).
test(question) :- paths(3, [father, mother], Theory), compress_theory(Theory, _, [oracle(checks_the_question)]).
test(name_in_use, error(permission_error(name, concept, father))) :-
    paths(3, [father, mother], Theory), compress_theory(Theory, _, [oracle(says(name(father)))]).
test(bad_answer, error(domain_error(oracle_answer, perhaps))) :-
    paths(3, [father, mother], Theory), compress_theory(Theory, _, [oracle(says(perhaps))]).
test(command_line) :-
    with_files([ 'g.b'-":- modeh(1, g(+p, +p)). :- modeb(*, f(+p, -p)). :- modeb(*, m(+p, -p)).
                        :- determination(g/2, f/2). :- determination(g/2, m/2). concept_1.
                        f(a, b). f(b, c). m(b, d). m(e, b). f(h, i). f(i, j). m(i, k). m(l, i).
                        f(a, n). f(n, o). m(e, q). m(q, r). f(h, s). m(s, t). m(l, u). f(u, v).",
                 'g.f'-"g(a, o). g(h, j). g(a, d). g(h, t). g(e, c). g(l, v). g(e, r). g(l, k).",
                 'g.n'-"g(a, b). g(e, b). g(a, j). g(e, k). g(h, c). g(l, d). g(b, c). g(b, d)." ], Directory,
               ( directory_file_path(Directory, g, Stem), shell_output([ferrogol, learn, Stem, '--invent'], [], 0, Output) )),
    has_text(Output, ["g(A, B) :-\n    concept_2(A, C),\n    concept_2(C, B).", "covers 8 positive and 0 negative",
                      "from 12 literals to 7"]).
test(unknown_option, error(domain_error(option, size(1)))) :- compress_theory([], _, [size(1)]).

:- end_tests(invention).
