/* Searching several seeds at once must give what one thread gives. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/methods/progol/parallel_seeds), [skip_seeds_without_clause/4, with_parallel_seeds/3]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).

% Each positive has a colour. With minpos at 2, only a colour that two positives share gives a clause.
colours(Colours, Problem) :-
    findall(colour(Number, Colour), nth0(Number, Colours, Colour), Facts),
    findall(good(Number), nth0(Number, Colours, _), Positives),
    new_problem([ background([colour(other, black)|Facts]), positives(Positives), negatives([good(other)]),
                  modes([modeh(1, good(+thing)), modeb(1, colour(+thing, #(colour)))]), settings([minpos(2)]) ], Problem).

% The threads start at once, whatever the clock says.
without_delay(Goal) :-
    setup_call_cleanup(asserta(ferrogol_parallel_seeds:thresholds(_, -1, -1), Reference), Goal, erase(Reference)).

seeds_left(Colours, Options, Left) :-
    colours(Colours, Problem),
    without_delay(with_task(Problem, Options, Task0,
                            with_parallel_seeds(Task0, Task,
                                                ( task{positives: Seeds, negatives: Negatives} :< Task,
                                                  skip_seeds_without_clause(Task, Seeds-Negatives, Seeds, Set) )))),
    ferrogol_sets:set_members(Set, Left).

:- begin_tests(parallel_seeds).

test(stops_at_the_first_seed_with_a_clause,
     [ forall(( member(Threads, [2, 3]),
                member(Colours-Expected, [ [a, b, c, red, d, blue, red, blue]-[3, 4, 5, 6, 7],
                                           [red, a, red]-[0, 1, 2], [a, b, c, d, red, red]-[4, 5], [a, b, c]-[] ]) )),
       Left == Expected ]) :-
    seeds_left(Colours, [threads(Threads)], Left).

test(skips_nothing_when_seeds_depend_on_each_other,
     [forall(member(Options, [[threads(1)], [threads(2), minpos(1)], [threads(2), samplesize(2)]])), Left == [0, 1, 2, 3]]) :-
    seeds_left([a, b, red, red], Options, Left).

test(same_theory_as_one_thread, Theory =@= [(good(A) :- colour(A, red)), (good(B) :- colour(B, blue))]) :-
    colours([a, b, red, c, d, blue, e, red, blue, f], Problem),
    without_delay(learn(Problem, Theory, [threads(3)])).

:- end_tests(parallel_seeds).
