/* Learns the tasks of examples/recursion, and judges each theory on unseen goals. With ALEPH set, Aleph
   gets the same examples, and the modes of benches/recursion_modes.pl. `random` draws other examples instead.

       swipl -p library=prolog benches/recursion.pl [random]
*/
:- use_module(library(ferrogol/learn)).
:- use_module(aleph).
:- use_module(measure).
:- use_module(recursion_modes).
:- use_module('../tests/support/recursive_tasks').
:- initialization(main, main).

main([]) :-
    forall(example_task(Name, Method, Stem),
           ( load_problem(Stem, Problem),
             seconds(learn(Problem, Theory, [method(Method)]), Seconds),
             score(Name, Theory, Score),
             format("~w~t~10|~w~t~20|~2f s~t~w~18+", [Name, Method, Seconds, Score]),
             forall(( aleph_file(Aleph), member(Style, [patterns, selectors]) ),
                    ( maplist(aleph_score(Aleph, Name, Style, Stem), [given, every_step], [Given, EveryStep]),
                      format("   Aleph with ~w ~w, given every step ~w", [Style, Given, EveryStep]) )),
             nl, flush_output )).
main([random]) :-
    forall(( task(Name, _, _, _), \+ example_task(Name, complete, _) ),
           ( findall(Seconds-Right, ( between(1, 10, Seed), random_trial(Name, Seed, Seconds, Right) ), Trials),
             aggregate_all(count, member(_-true, Trials), Count),
             max_member(Slowest-_, Trials),
             format("~w~t~14|~d of 10 right, the slowest in ~2f s of CPU~n", [Name, Count, Slowest]) )).

random_trial(Name, Seed, Seconds, Right) :-
    set_random(seed(Seed)),
    drawn_problem(Name, 6-10, Problem),
    call_time(learn(Problem, Theory, [method(roots)]), Time),
    get_dict(cpu, Time, Seconds),
    ( generalises(Name, Theory) -> Right = true ; Right = false ).

score(Name, Theory, Right/Total) :-
    set_random(seed(1)),
    unseen_score(Name, Theory, Right, Total).

% Aleph's target is renamed, since it may not redefine a built-in, and would find a library's definition.
aleph_score(Aleph, Name, Style, Stem, Positives, Score) :-
    once(task(Name, Types, Background, Intended)),
    functor(Types, Target, _),
    aleph_setup(Name, Style, Helpers, Directives),
    tmp_file(aleph, Copy),
    append([[(:- rlimit(cpu, _, 10), on_signal(xcpu, _, default))], Directives, Helpers, Background], Program),
    write_renamed(Copy, b, Target, Program),
    forall(member(Extension, [f, n]),
           ( file_name_extension(Stem, Extension, File),
             read_file_to_terms(File, Given, []),
             ( Extension-Positives == f-every_step -> every_step(Background, Intended, Given, Examples) ; Examples = Given ),
             write_renamed(Copy, Extension, Target, Examples) )),
    file_name_extension(Copy, rules, Rules),
    (   catch(aleph_cost(Aleph, Copy, Rules, _, _), error(process_error(_, _), _), fail)
    ->  read_file_to_terms(Rules, Learned, []),
        mapsubterms(renamed(target, Target), Learned, Clauses),
        append(Helpers, Clauses, Theory),
        score(Name, Theory, Score)
    ;   Score = 'no answer in 10 s'
    ).

% The control: the examples and each goal of their predicate in their proofs, smallest first.
every_step(Background, Intended, Given, Examples) :-
    append(Background, Intended, Program),
    findall(Size-Goal,
            ( member(Example, Given), once(phrase(proof(Program, Example), Goals)), member(Goal, Goals),
              same_functor(Example, Goal), term_size(Goal, Size) ),
            Sized),
    sort(Sized, Sorted),
    pairs_values(Sorted, Examples).

proof(Program, (Left, Right)) --> !, proof(Program, Left), proof(Program, Right).
proof(Program, Goal) -->
    [Goal],
    { member(Clause, Program), copy_term(Clause, Copy) },
    ( { Copy = (Head :- Body) } -> { Head = Goal }, proof(Program, Body) ; { Copy = Goal } ).

write_renamed(Stem, Extension, Target, Terms) :-
    file_name_extension(Stem, Extension, File),
    mapsubterms(renamed(Target, target), Terms, Renamed),
    setup_call_cleanup(open(File, write, Stream), maplist(portray_clause(Stream), Renamed), close(Stream)).

renamed(From, To, Old, New) :-
    (   Old == From
    ->  New = To
    ;   compound(Old),
        compound_name_arguments(Old, From, Arguments),
        compound_name_arguments(New, To, Arguments)
    ).
