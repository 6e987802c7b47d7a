/* A search refuses the recursive clauses that do not end, at once, and no others. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/prove/proofs), [clause_proves/7]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).

% The bound on inferences is out of reach, so only the checks can stop a proof.
status(Background, Example, Theory, Head-Goals, Status, Proved) :-
    new_problem([background(Background), positives([Example])], Problem),
    with_task(Problem, [inferences(1_000_000_000_000)], Task0,
              ( put_dict(_{theory: Theory, searching: true}, Task0, Task),
                clause_proves(Task, Head, Goals, [r(0)], demand(1, 1, 1), Status, Proved) )).

endless(p(1), p(A)-[p(A)]).
endless(p(1), p(A)-[B is (A + 1) mod 37, p(B)]).
endless(p(1), p(A)-[succ(A, B), p(B)]).
endless(p(1), p(A)-[B is -A - A, p(B)]).
endless(p(3), p(A)-[B is A ** 4, p(B)]).
endless(p([a]), p(A)-[B = [a|A], p(B)]).
endless(p(a, b), p(A, _)-[p(A, _)]).

ending([], p(3000), [p(0)], p(A)-[succ(B, A), p(B)]).
ending([], p(1, 500), [p(N, N)], p(A, B)-[succ(A, C), p(C, B)]).
ending([], p(27), [p(1)], p(A)-[( A mod 2 =:= 0 -> B is A // 2 ; B is 3 * A + 1 ), p(B)]).
ending([], p(List, 0), [p([], _)], p([_|T], A)-[succ(A, B), p(T, B)]) :- findall(a, between(1, 300, _), List).
ending([], p(40), [p(0)], p(A)-[p(B), A is B + 1]).
ending(Edges, p(n0), [p(n200)], p(A)-[edge(A, B), p(B)]) :-
    findall(edge(From, To), ( between(1, 200, J), succ(I, J), atom_concat(n, I, From), atom_concat(n, J, To) ), Edges).

:- begin_tests(loops).

test(endless_clauses_are_refused, [forall(endless(Example, Clause)), Status == runaway]) :-
    status([], Example, [], Clause, Status, _).
test(long_proofs_are_not, [forall(ending(Background, Example, Theory, Clause)), Status-Proved == complete-[r(0)]]) :-
    status(Background, Example, Theory, Clause, Status, Proved).

:- end_tests(loops).
