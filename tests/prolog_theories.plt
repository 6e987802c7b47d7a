/* Ordinary Prolog as a theory: control, built-ins, grammar rules and modules, held to what Prolog proves. */
:- use_module(library(ferrogol)).
:- use_module(support/clauses).

added(Theory, Example, Options, Literals) :-
    saturate(Theory, Example, _, [derivations(Graph)|Options]),
    pairs_keys(Graph, Unsorted),
    msort(Unsorted, Literals).

message_has(Goal, Formal, Text) :-
    catch((Goal, Message = none), error(Formal, context(_, Message)), true),
    once(sub_atom(Message, _, _, _, Text)).

% Three predicates over 0 to 3, each of which may use those before it. All of them run in Prolog as written.
random_program([n(0), n(1), n(2), n(3)|Clauses]) :-
    findall(e(X, Y), ( between(0, 3, X), between(0, 3, Y), maybe(0.3) ), Edges),
    findall((Head :- n(X), n(Y), First, Second),
            ( member(Name-Lower, [p-[e], q-[e, p], r-[e, p, q]]), between(1, 2, _), Head =.. [Name, X, Y],
              random_goal(2, Lower, X, Y, First), random_goal(1, Lower, X, Y, Second) ),
            Rules),
    append([e(0, 1)|Edges], Rules, Clauses).

random_goal(Depth, Names, X, Y, Goal) :-
    random_member(Name, Names),
    maplist([Arguments, Atom]>>(Atom =.. [Name|Arguments]), [[X, Y], [Y, X], [X, Z], [Y, _]], [Same, Swapped, On, Some]),
    (   Depth > 0, maybe(0.6)
    ->  Below is Depth - 1,
        length(Parts, 3), maplist(random_goal(Below, Names, X, Y), Parts), Parts = [A, B, C],
        random_member(Goal, [(A ; B), (A ; B), \+ A, (A -> B ; C), (A, B), forall(A, B), once(A)])
    ;   random_member(Goal, [ Same, Swapped, Some, \+ Some, X = Y, X \= Y, X < Y, Y is X + 1, (On, Z >= Y), true,
                              (findall(Z, On, L), sort(L, S), length(S, Y)), member(X, [1, 2]) ])
    ).

prolog_model(Program, Model) :-
    in_temporary_module(Module, forall(member(Clause, Program), assertz(Module:Clause)), true_atoms(Module, Model)).

true_atoms(Module, Model) :-
    findall(Atom, ( member(Atom, [n(_), e(_, _), p(_, _), q(_, _), r(_, _)]), Module:Atom ), Atoms),
    sort(Atoms, Model).

quicksort([ qs([], []),
            (qs([H|T], S) :- part(T, H, L, G), qs(L, A), qs(G, B), append(A, [H|B], S)),
            (part([X|L], Y, [X|A], B) :- X =< Y, !, part(L, Y, A, B)),
            (part([X|L], Y, A, [X|B]) :- part(L, Y, A, B)),
            part([], _, [], []) ]).
factorial([fact(0, 1), (fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G)]).

zoo:keeps(ann, rex).
zoo:keeps(bob, tom).
zoo:legs(rex, 4).
zoo:legs(tom, 4).
zoo:(pet(X) :- keeps(_, X), vet:healthy(X)).
vet:healthy(rex).

:- table(tabled:reach/2).
tabled:link(a, b).
tabled:link(b, a).
tabled:(reach(X, Y) :- link(X, Y) ; link(X, Z), reach(Z, Y)).
tabled:(unreached(X) :- \+ reach(a, X)).

:- moded:table(best(_, max)).
moded:best(a, 1).

:- begin_tests(prolog_theories).

test(least_model_is_what_prolog_proves) :-
    trials(80, ( random_program(Program), prolog_model(Program, Model), least_model(Program, Model) )).
test(saturation_is_what_prolog_proves) :-
    trials(40, ( random_program(Program), prolog_model(Program, Model),
                 member(Options, [[], [instances(true)]]), added(Program, example(0, 1, 2, 3), Options, Model) )).
test(flattened_programs_have_the_same_model) :-
    trials(20, ( random_program(Program), flatten_program(Program, Flat), least_model(Program, Model),
                 least_model(Flat, Model) )).
test(negated_recursion, forall(member(Recursion, [(p(X, Z), e(Z, Y)), (e(X, Z), p(Z, Y))]))) :-
    least_model([e(a, b), e(b, a), n(c), (p(X, Y) :- e(X, Y) ; Recursion), (u(Y) :- \+ p(a, Y), ( n(Y) ; e(Y, _) ))], Model),
    findall(Y, member(u(Y), Model), [c]).
test(a_test_waits_for_its_inputs, Model == [b(x), s(x, 5), s(y, 1)]) :-
    least_model([s(x, 5), s(y, 1), (b(X) :- N > 3, s(X, N))], Model).
test(inputs_range_over_the_universe, Model == [n(3), fact(0, 1), fact(1, 1), fact(3, 6)]) :-
    factorial(Theory), least_model([n(3)|Theory], Model).
test(red_cut, Model == [v(3), v(5), max(3, 3, 3), max(3, 5, 5), max(5, 3, 5), max(5, 5, 5)]) :-
    least_model([v(3), v(5), (max(X, Y, X) :- X >= Y, !), max(_, Y, Y)], Model).
test(green_cut, Model == [e(a, b), e(a, c), near(a, b), near(a, c)]) :-
    least_model([e(a, b), e(a, c), (near(X, Y) :- e(X, Y), !)], Model).
test(counting_ends, Model == [n(0), n(1), n(2)]) :- least_model([n(0), (n(N) :- n(M), M < 2, N is M + 1)], Model).
test(counting_without_end) :- message_has(least_model([n(0), (n(N) :- n(M), N is M + 1)], _), resource_error(_), 'max_atoms').
test(goal_with_arithmetic, fail) :- least_model([n(5), (:- n(X), X > 3)], _).
test(declarations_and_qualifiers, Model == [a(1), b(1)]) :-
    least_model([(:- dynamic(c/1)), m:a(1), (m:b(X) :- lists:member(X, [1, 2]), m:a(X), \+ c(X))], Model).
test(own_definition_of_a_type_test, Model == [number(x), p(x), q(5)]) :-
    least_model([number(x), q(5), (p(X) :- number(X), !)], Model).
test(dicts_and_blobs_are_constants, Model == Expected) :-
    current_output(Stream), Facts = [a(t{k: 1}), a(Stream)],
    least_model([(b(X) :- a(X), X \== 1)|Facts], Model), sort([b(t{k: 1}), b(Stream)|Facts], Expected).
test(lists_are_not_numbers, Literals == [big(5)]) :- added([(big(X) :- X > 2)], p([5], e), [], Literals).
test(side_effect) :- message_has(least_model([(p :- q, write(x))], _), domain_error(pure_literal, write(x)), 'p:-q').
test(side_effect_by_a_variable) :-
    message_has(least_model([g(nl), (p :- g(G), call(G))], _), domain_error(pure_literal, nl), 'p:-g').
test(not_stratified) :- message_has(least_model([(p :- \+ p)], _), resource_error(inferences), 'in the clause p').
test(scratch_modules_are_freed) :-
    Goal = least_model([e(a, b), (p(X) :- p(X) ; e(X, _)), (q :- \+ p(b))], _),
    Round = forall(between(1, 2, _), ( Goal, thread_create(Goal, Thread), thread_join(Thread) )),
    Round, statistics(modules, Before), Round, statistics(modules, After),
    After == Before.

test(grammar, Literals == [d([the, dog], [dog]), n([dog], []), s([the, dog], [])]) :-
    added([(s --> d, n), (d --> [the]), (n --> [dog])], sentence([the, dog]), [], Literals).
test(quicksort) :- quicksort(Theory), added(Theory, p([2, 1, 3], [1, 2, 3]), [], All), memberchk(qs([2, 1, 3], [1, 2, 3]), All).
test(length, Literals == [len([a, b], 2)]) :-
    added([len([], 0), (len([_|T], N) :- len(T, M), N is M + 1)], p([a, b], 2), [], Literals).
test(accumulator) :-
    added([e(a, b), e(b, a), (path(X, Y, P) :- walk(X, Y, [X], P)), walk(X, X, P, P),
           (walk(X, Y, V, P) :- e(X, Z), \+ member(Z, V), walk(Z, Y, [Z|V], P))], route(a, b, [b, a]), [], Literals),
    memberchk(path(a, b, [b, a]), Literals).
test(hopeless_input_is_left_out_with_a_warning, Literals-Warned == [fact(10, 3628800)]-["fact(3628800, A)"]) :-
    factorial(Theory),
    setup_call_cleanup(asserta((user:thread_message_hook(ferrogol_left_out(Goal, _), warning, _) :- recordz(left_out, Goal)), Hook),
                       added(Theory, p(10, 3628800), [], Literals), erase(Hook)),
    findall(Text, ( recorded(left_out, Goal, Record), erase(Record), text_to_string(Goal, Text) ), Warned).
test(tabled_program, Literals == [unreached(c), reach(a, a), reach(a, b), reach(b, a), reach(b, b)]) :-
    added(module(tabled), p(a, b, c), [], All), subtract(All, [link(a, b), link(b, a)], Literals).
test(aggregating_table, error(domain_error(pure_literal, moded:best/2))) :- least_model(module(moded), _).
test(computed_value, Literals == [twice(a, 10)]) :- added([(twice(X, Y) :- s(X, N), Y is 2 * N)], (p(a) :- s(a, 5)), [], Literals).
test(negation_sees_the_whole_theory, Literals == []) :- added([e(a, b), (leaf(X) :- n(X), \+ e(X, _))], (p :- n(a)), [], Literals).
test(negation_sees_the_example, Literals == [leaf(Y)]) :- added([(leaf(X) :- n(X), \+ e(X, _))], (p :- n(Z), n(Y), e(Z, Y)), [], Literals).
test(comparison_in_the_example, Literals == [big(A)]) :- added([(big(X) :- n(X), X > 3)], (p :- n(A), A > 3), [], Literals).
test(higher_order) :-
    added([(inc(X, Y) :- Y is X + 1), (all(A, B) :- maplist([X, Y]>>inc(X, Y), A, B))], p([1], [2]), [], Literals),
    memberchk(all([1], [2]), Literals).
test(flattened_example, S == (p(A) :- A = [B|C], B = a, C = [], l(C), l(A))) :-
    saturate([l([]), (l([_|T]) :- l(T))], (p(A) :- A = [B|C], B = a, C = []), S).
test(instances_pass_through_other_terms) :-
    added([app([], L, L), (app([H|T], L, [H|R]) :- app(T, L, R)), rev([], []), (rev([H|T], R) :- rev(T, S), app(S, [H], R))],
          palindrome([a, b, a]), [instances(true)], Literals),
    memberchk(rev([a, b, a], [a, b, a]), Literals).
test(layers, forall(member(Layers-Expected, [0-[], 1-[healthy(rex), pet(rex), keeps(ann, rex)],
                                              5-[healthy(rex), pet(rex), keeps(ann, rex), legs(rex, 4)]]))) :-
    added(module(zoo), owner(ann), [layers(Layers)], Expected).
test(layers_follow_objects_backwards, Literals == [parent(al, bo), parent(bo, cy)]) :-
    added([parent(al, bo), parent(bo, cy), parent(di, ed)], p(cy), [layers(2)], Literals).
test(layers_follow_computations, Literals == [fact(4, 24)]) :- factorial(Theory), added(Theory, p(4), [layers(1)], Literals).
test(library) :-
    added(module(lists), p([2, 1], [1, 2], 3), [instances(true)], Literals),
    subset([reverse([2, 1], [1, 2]), sum_list([1, 2], 3), last([2, 1], 1), member(2, [1, 2])], Literals),
    forall(member(Literal, Literals), ( predicate_property(lists:Literal, exported), lists:Literal )).
test(one_name_in_two_modules, error(domain_error(unique_predicate, a/1))) :- least_model([one:a(1), other:a(2)], _).
test(no_such_module, error(existence_error(module, nowhere))) :- least_model(module(nowhere), _).
test(flatten_a_module, Flat =@= [(healthy(X) :- X = rex)]) :- flatten_program(module(vet), Flat).
test(flatten_a_grammar_rule, Clause =@= (s([a|S], T) :- s(S, T))) :- flatten_clause((s --> [a], s), Flat), unflatten(Flat, Clause).

test(bottom_set, Bottom == (p(X) ; size(X, X) ; small(X) :- size(X, 5), big(X), X \== b)) :-
    Theory = [(big(Y) :- size(Y, N), N > 3), (small(Y) :- size(Y, _), \+ big(Y))],
    bottom_set(Theory, (p(X) :- size(X, 5), X \== b), (Heads :- Body)),
    semicolon_list(Heads, All), exclude([Head]>>( sub_term(Five, Head), Five == 5 ), All, Some), semicolon_list(Kept, Some),
    Bottom = (Kept :- Body).
test(hypotheses_feed_arithmetic) :-
    Theory = [weight(a, 5), weight(b, 1), (big(X) :- size(X, N), N > 3)],
    findall(H, inverse_entailment(Theory, big(a), H, [max_body(1)]), Hypotheses),
    once(( member(Found, Hypotheses), Found =@= (size(A, B) :- weight(A, B)) )),
    forall(member(H, Hypotheses), \+ least_model([H, (:- big(a))|Theory], _)).
test(implicants_invert_arithmetic) :- once(( implicant([q(2), (p(X) :- r(Y), X is Y + 1)], p(3), General, []), General == r(2) )).
test(hypotheses_run) :-
    once(( inverse_entailment([len([], 0), (inc(X, Y) :- Y is X + 1)], len([a], 1), H, [max_body(2), instances(true)]),
           H =@= (len([_|T], N) :- len(T, M), inc(M, N)) )).
test(negated_predicates_take_no_hypothesis, error(domain_error(open_predicate, odd/1))) :-
    inverse_entailment([(even(X) :- n(X), \+ odd(X))], odd(1), _).
test(rlgg_leaves_out_theorems, G =@= (p([X|_]) :- q(X))) :-
    rlgg([app([], L, L), in(H, [H|_])], (p([a]) :- q(a)), (p([b, c]) :- q(b)), G).
test(one_example_does_not_see_another, G == (p(a) :- n(a))) :-
    rlgg([(linked(X) :- n(X), once(e(X, _)))], (p(a) :- n(a), e(a, b)), (p(a) :- n(a)), G).
test(itou_with_arithmetic, Clauses =@= [(heavy(X) :- big(X))]) :-
    generalise([(big(Y) :- size(Y, N), N > 3)], (heavy(a) :- size(a, 5)), theta_subsumes((heavy(Z) :- big(Z))), Clauses).

:- end_tests(prolog_theories).
