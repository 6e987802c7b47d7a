:- module(ferrogol_roots,
          [ learn_by_roots/2            % +Task, -Theory
          ]).

/** <module> method(roots): recursive definitions from a few scattered examples

For each predicate, the roots of its examples suggest recursive clauses, the _steps_. One or two steps are
unfolded on all the examples, and base cases are fitted to what is left. Of the programs that Prolog runs to
the right answers, the one chosen is shortest in bits, together with the positive examples that it encodes.
Counting the examples keeps a program from being too general where the negative examples are few.

A _lesson_ is a dict of the `task`, the `code` of the examples, the `background` predicates, the predicate
itself as `given` if the background has clauses for it, and a `memory`.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../prove/task', [improved/2, task_setting/3]).
:- use_module(coding, [examples_code/2, term_bits/3]).
:- use_module(steps, [candidate_steps/4, end_together/2, rule_clause/3]).
:- use_module(trial, [background_predicates/2, is_consistent/3, learn_by_samples/4, sized_examples/2, with_trials/5]).
:- use_module(unfolding, [best_bases/6, unfoldings/4]).

% The most hopeful candidates of a stage get base cases fitted, for so many inferences a unit of `nodes`.
fitting_inferences(300).
% Pairs are of one of the best few steps with one of the best many.
pair_ranks(6, 60).
% A few examples of a recursive predicate can often be listed by a few patterns, which is not what is asked.
no_recursion_bits(20).

%!  learn_by_roots(+Task, -Theory) is det.
learn_by_roots(Task0, Theory) :-
    sized_examples(Task0, Examples),
    background_predicates(Task0, Background),
    with_trials(Task0, [], Background, Task, foldl(define(Task, Background, Examples), Task0.targets, [], Theory)).

define(Task, Background, Positives-Negatives, Name/Arity, Before, Theory) :-
    functor(Head, Name, Arity),
    maplist(include(subsumes_term(Head)), [Positives, Negatives], [OwnPositives, OwnNegatives]),
    ( clause(Task.program:Head, _) -> functor(General, Name, Arity), Given = [General] ; Given = [] ),
    Lesson = lesson{task: Task, background: Background, given: Given, before: Before},
    learn_by_samples(Task, OwnPositives-OwnNegatives, shortest_program(Lesson), Clauses),
    append(Before, Clauses, Theory).

shortest_program(_, []-_, []) :- !.
shortest_program(Lesson0, Examples, Clauses) :-
    Examples = Positives-_,
    examples_code(Examples, Code),
    setup_call_cleanup(trie_new(Memory),
                       ( put_dict(_{code: Code, memory: Memory}, Lesson0, Lesson),
                         search(Lesson, Examples, best(inf, Positives), best(_, Clauses)) ),
                       trie_destroy(Memory)).

% Each stage costs more than the last, and is skipped once a program leaves little to gain.
search(Lesson, Examples, Best0, Best) :-
    ( Lesson.background == [] -> First = [plain] ; First = [plain, background] ),
    foldl(stage(Lesson, Examples), First, []-Best0, State),
    Examples = Positives-_,
    convincing_bits(Lesson, Positives, Enough),
    foldl(stage_if_needed(Lesson, Examples, Enough), [none, branching, building, pairs], State, _-Best).

stage_if_needed(Lesson, Examples, Enough, Kind, State0, State) :-
    State0 = _-best(Bits, Clauses),
    ( Bits =< Enough, Clauses = [_, _] -> State = State0 ; stage(Lesson, Examples, Kind, State0, State) ).

% A two-clause program under which each example costs little more than its longest argument.
convincing_bits(Lesson, Positives, Bits) :-
    aggregate_all(sum(Longest * 1.1 + 2),
                  ( member(Example, Positives), compound(Example),
                    aggregate_all(max(Each), ( arg(_, Example, Argument), term_bits(Lesson.code, Argument, Each) ), Longest) ),
                  Examples),
    Bits is Examples + 45.

% The state has the single steps so far, each with its hope, and the best program.
stage(Lesson, Examples, Kind, Singles0-Best0, Singles-Best) :-
    Examples = Positives-_,
    findall(Hope-Steps,
            ( steps(Kind, Lesson, Positives, Singles0, Steps),
              steps_bits(Steps, Own),
              foldl(add_hope(Lesson, Steps), Positives, Own, Hope) ),
            Hopes),
    keysort(Hopes, Ranked),
    fitting_inferences(Each),
    statistics(inferences, Now),
    task_setting(Lesson.task, nodes, Nodes),
    ( Nodes == inf -> Deadline = inf ; Deadline is Now + Each * Nodes ),
    foldl(fit(Lesson, Examples, Deadline), Ranked, Best0, Best),
    findall(Hope-Step, ( member(Hope-[Step], Ranked) ; member(Hope-Step, Singles0) ), All),
    keysort(All, Singles).

steps(none, _, _, _, []) :- !.
steps(pairs, _, _, Singles, [First, Second]) :-
    !,
    pair_ranks(Few, Many),
    limit(Few, nth1(Rank, Singles, _-First)),
    limit(Many, nth1(Later, Singles, _-Second)),
    Later > Rank,
    end_together(First, Second).
steps(Kind, Lesson, Positives, _, [Step]) :-
    candidate_steps(Lesson, Kind, Positives, Steps),
    member(Step, Steps).

% The hope of some steps is about the fewest bits that a program with them could take.
add_hope(Lesson, Steps, Example, Bits0, Bits) :-
    unfoldings(Lesson, Steps, Example, Remainders),
    least_hope(Remainders, Lesson, inf, Least),
    Bits is Bits0 + Least.

least_hope([], _, Least, Least).
least_hope([Atoms-Path|Remainders], Lesson, Least0, Least) :-
    foldl(add_atom_hope(Lesson), Atoms, Path, Total),
    ( Total < Least0 -> Least1 = Total ; Least1 = Least0 ),
    least_hope(Remainders, Lesson, Least1, Least).

% A base case may explain an argument that is a constant, or that stands inside another.
add_atom_hope(Lesson, Atom, Bits0, Bits) :-
    get_dict(memory, Lesson, Memory),
    (   trie_lookup(Memory, hope(Atom), Own)
    ->  true
    ;   Atom =.. [_|Arguments],
        sort(Arguments, Distinct),
        aggregate_all(sum(Each),
                      ( member(Argument, Distinct), compound(Argument),
                        \+ ( member(Other, Distinct), compound(Other), arg(_, Other, Part), Part == Argument ),
                        term_bits(Lesson.code, Argument, Each) ),
                      Own),
        trie_insert(Memory, hope(Atom), Own)
    ),
    Bits is Bits0 + Own.

fit(Lesson, Positives-Negatives, Deadline, Hope-Steps, best(Bound, _), best(Bits, Clauses)) :-
    Hope < Bound,
    statistics(inferences, Now),
    Now < Deadline,
    maplist(unfoldings(Lesson, Steps), Positives, Remainders),
    maplist(unfoldings(Lesson, Steps), Negatives, Lists),
    append(Lists, Forbidden),
    steps_bits(Steps, StepBits),
    ( Bound == inf -> Room = 1.0e100 ; Room is Bound - StepBits ),
    best_bases(Lesson, Remainders, Forbidden, Room, BaseBits, Bases),
    append(Bases, Steps, Rules),
    member(Order, [calls_first, tests_first]),
    maplist(rule_clause(Order), Rules, Clauses),
    is_consistent(Lesson.task, Clauses, Positives-Negatives),
    !,
    Bits is StepBits + BaseBits,
    append(Lesson.before, Clauses, Theory),
    improved(Lesson.task, Theory).
fit(_, _, _, _, Best, Best).

steps_bits([], Bits) :- !, no_recursion_bits(Bits).
steps_bits(Steps, Bits) :- aggregate_all(sum(Each), member(rule(Each, _, _), Steps), Bits).
