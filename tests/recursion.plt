/* The methods roots and complete. A theory is judged by running it on goals that it has not seen. */
:- use_module(library(ferrogol/learn)).
:- use_module(support/clauses).
:- use_module(support/recursive_tasks).

learned(Method, Options, Theory) :- new_problem(Options, Problem), learn(Problem, Theory, [method(Method)]).

learns_from_random(Method, Name, Counts) :-
    drawn_problem(Name, Counts, Problem),
    learn(Problem, Theory, [method(Method)]),
    generalises(Name, Theory).

:- begin_tests(recursion).

test(examples, forall(example_task(Name, Method, Stem))) :-
    set_random(seed(1)),
    load_problem(Stem, Problem),
    learn(Problem, Theory, [method(Method)]),
    generalises(Name, Theory).
test(six_random_examples, forall(member(Name, [append, last, even, plus, length, split, thirds, double, stutter, front]))) :-
    trials(2, learns_from_random(roots, Name, 6-10)).
test(beyond_one_plain_step, forall(member(Name, [accumulate, mirror, reverse, ancestor]))) :-
    trials(1, learns_from_random(roots, Name, 8-20)).
test(many_examples) :- trials(1, learns_from_random(roots, member, 200-200)).
test(complete_with_two_clauses) :- trials(1, learns_from_random(complete, even, 4-6)).
test(base_case_in_the_background, Theory =@= [(even(s(s(X))) :- even(X))]) :-
    learned(roots, [background([even(0)]), positives([even(s(s(s(s(0)))))]), negatives([even(s(0)), even(s(s(s(0))))])], Theory).
test(both_halves_of_a_mutual_recursion) :-
    learned(complete, [ positives([even(0), even(s(s(s(s(0))))), odd(s(0)), odd(s(s(s(s(s(0))))))]),
                        negatives([even(s(0)), even(s(s(s(0)))), odd(0), odd(s(s(0))), odd(s(s(s(s(0)))))]) ], Theory),
    generalises(even, Theory).
test(function_free_even_and_odd, Theory =@= [(odd(Y) :- s(X, Y), even(X))]) :-
    findall(s(N, M), (between(0, 6, N), M is N + 1), Successors),
    learned(complete, [ background([even(0), (even(B) :- s(A, B), odd(A))|Successors]),
                        positives([odd(3), odd(7)]), negatives([odd(0), odd(2), odd(4)]) ], Theory).
test(two_recursive_clauses) :- set_random(seed(2)), learns_from_random(roots, subsequence, 20-30).
test(no_examples, [forall(member(Method, [roots, complete])), Theory == []]) :- learned(Method, [], Theory).
test(no_pattern, [forall(member(Method, [roots, complete])), Theory == [p(a), p(b)]]) :-
    learned(Method, [positives([p(a), p(b)]), negatives([p(c)])], Unordered),
    msort(Unordered, Theory).
test(contradiction, [forall(member(Method, [roots, complete])), Theory == [p(a)]]) :-
    learned(Method, [positives([p(a), p(b)]), negatives([p(b), p(c)])], Theory).
test(open_example, error(domain_error(ground_example, p(_)))) :- learned(roots, [positives([p(_)])], _).
test(impure_background, error(domain_error(pure_literal, nl))) :-
    learned(complete, [background([(big(X) :- X > 1, nl)]), positives([p(2), p(3)])], _).

:- end_tests(recursion).
