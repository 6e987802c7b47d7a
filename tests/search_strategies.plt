/* Searches that must agree with exhaustive search on small random problems, and the settings that edit a bottom clause. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/prove/task), [task_examples/4, with_task/4]).
:- use_module(library(ferrogol/search/agenda)).
:- use_module(library(ferrogol/search/posonly)).

% Things with parts. A positive has a part with two properties, and the labels of some are flipped.
things(Seed, Options, Problem) :-
    set_random(seed(Seed)),
    findall(Fact,
            ( between(1, 24, Thing), between(1, 2, Number), Part = Thing-Number,
              ( Fact = part(Thing, Part) ; member(Name, [a, b, c]), maybe, Fact =.. [Name, Part]
              ; random_member(Colour, [red, blue]), Fact = colour(Part, Colour) ) ),
            Facts),
    findall(good(Thing), between(1, 24, Thing), All),
    partition([good(Thing)]>>( member(a(Thing-Number), Facts), memberchk(b(Thing-Number), Facts) ), All, Positives, Negatives),
    new_problem([ background([hue(red), hue(blue)|Facts]), positives(Positives), negatives(Negatives),
                  modes([ modeh(1, good(+thing)), modeb(*, part(+thing, -part)), modeb(1, a(+part)), modeb(1, b(+part)),
                          modeb(1, c(+part)), modeb(1, colour(+part, #(hue))) ]) | Options ], Problem).

is_one_exact_rule(Problem, Theory) :-
    Theory = [(_ :- _)],
    test_theory(Problem, Theory, Report),
    memberchk(accuracy(1.0), Report).

% The positive is a, and the negative is x.
chains(Head, Settings, Extra, Problem) :-
    Facts = [ e(a, b), e(b, c), e(a, d), g(a), g(b), g(d), size(a, 1), size(d, 2), w(1), e(x, y), g(x), size(x, 3) ],
    append(Facts, Extra, Background),
    new_problem([ background(Background), positives([t(a)]), negatives([t(x)]), settings(Settings),
                  modes([modeh(1, Head), modeb(*, e(+p, -p)), modeb(1, g(+p)), modeb(1, size(+p, -n)), modeb(1, w(+n))]) ], Problem).

bottom_goals(Problem, Example, Goals) :-
    bottom_clause(Problem, Example, (_ :- Body)),
    comma_list(Body, Goals).

% The background has facts of a/1, b/1 and c/1, and the target is p/1.
properties(Background, Positives, Negatives, Settings, Problem) :-
    new_problem([ background(Background), positives(Positives), negatives(Negatives), settings(Settings),
                  modes([modeh(1, p(+t)), modeb(1, a(+t)), modeb(1, b(+t)), modeb(1, c(+t))]) ], Problem).

:- dynamic tried/1.

% Lengths are those of the clauses that a local search shows to prune/1, in their order.
tried_lengths(Facts, Settings, Lengths) :-
    retractall(tried(_)),
    Prune = (prune(Clause) :- nlits(Clause, Length), assertz(user:tried(Length)), fail),
    properties([Prune|Facts], [p(1), p(2), p(3), p(4)], [p(5)], [search(rls), threads(1)|Settings], Problem),
    learn(Problem, _),
    findall(Each, tried(Each), Lengths).

taken_ids(Agenda0, Ids) :-
    ( take_nodes(Agenda0, [node(_, _, Id)], Agenda) -> Ids = [Id|More], taken_ids(Agenda, More) ; Ids = [] ).

:- begin_tests(strategies).

test(the_order_of_an_agenda,
     [ forall(member(Strategy-Width-Expected, [ bf-inf-[d, b, c, a], df-inf-[d, c, b, a], heuristic-inf-[d, c, b, a],
                                                heuristic-2-[d, b] ])),
       Ids == Expected ]) :-
    new_agenda(Strategy, Width, 1, Empty),
    foldl(add_nodes, [[node(1, 1, a), node(2, 3, b)], [node(2, 2, c), node(3, 4, d)]], Empty, Agenda),
    taken_ids(Agenda, Ids).

% The head alone scores more than any longer clause, so only a move to a worse clause gets beyond its neighbours.
test(annealing_moves_to_a_worse_clause_only_when_it_is_warm,
     [forall(member(Temperature-Expected, [0-2, 1.0e9-4])), Longest == Expected]) :-
    tried_lengths([a(1), b(1), c(1)],
                  [rls_type(anneal), temperature(Temperature), clauselength_distribution([1-1]), moves(20)], Lengths),
    max_list(Lengths, Longest).

test(rapid_restarts_end_at_the_first_acceptable_clause, Many == One) :-
    Facts = [a(1), a(2), a(3), a(4), b(1), c(1)],
    tried_lengths(Facts, [rls_type(rrr), tries(1)], One),
    tried_lengths(Facts, [rls_type(rrr), tries(5)], Many).

% In the bottom clause g(B) comes before k(C, B), because e/2 binds B too.
test(a_literal_may_follow_a_later_one_that_binds_its_input,
     [forall(member(Declarations, [[], [lazy_evaluate(unused/1)]])), Theory =@= [(t(A) :- h(A, C), k(C, B), g(B))]]) :-
    new_problem([ background([e(a, b), e(x, b), h(a, c), h(d, f), h(x, y), k(c, b), k(f, i), k(y, z), g(b), g(i)]),
                  modes([modeh(1, t(+p)), modeb(1, e(+p, -p)), modeb(1, h(+p, -p)), modeb(1, g(+p)), modeb(1, k(+p, -p))]),
                  declarations(Declarations), positives([t(a), t(d)]), negatives([t(x)]) ], Problem),
    learn(Problem, Theory).

% The positives never have the colour blue. Its chance is 1 in 2, or with `condition` 1 in 22.
test(condition_follows_the_positives, forall(member(Condition-Least-Most, [false-35-65, true-0-15]))) :-
    findall(p(red, N), between(1, 20, N), Positives),
    new_problem([background([colour(red), colour(blue)]), modes([modeh(1, p(+colour, +n))]), positives(Positives)], Problem),
    with_task(Problem, [condition(Condition)], Task,
              with_random_sample(Task, Sampled, ( get_dict(negatives, Sampled, Set), task_examples(Sampled, negatives, Set, Sample) ))),
    aggregate_all(count, member(p(blue, _), Sample), Count),
    between(Least, Most, Count).

test(finds_the_planted_rule,
     forall(( between(1, 3, Seed),
              member(Options, [ [search(id)], [search(ils)], [refine(auto)], [refine(auto), construct_bottom(false)],
                                [refine(auto), lookahead(2), search(heuristic), openlist(3)], [search(rls)],
                                [search(rls), rls_type(wsat), tries(20)], [search(rls), rls_type(anneal), moves(40)],
                                [search(rls), rls_type(rrr), moves(20), minscore(4)],
                                [permute_bottom(true), resample(2)], [check_useless(true)], [subsample(true), subsamplesize(24)] ]) ))) :-
    things(Seed, [], Problem),
    learn(Problem, Theory, Options),
    (   memberchk(rls_type(rrr), Options)
    ->  Theory = [First|_], coverage(Problem, First, Positives, 0), Positives >= 4
    ;   is_one_exact_rule(Problem, Theory)
    ).

test(prolog_and_the_engine_reach_the_same_clauses, [forall(between(1, 3, Seed)), Lazy == Plain]) :-
    findall(Covers,
            ( member(Declarations, [[], [lazy_evaluate(unused/1)]]),
              things(Seed, [declarations(Declarations)], Problem),
              learn(Problem, Theory, [clauselength(3), noise(3), evalfn(laplace)]),
              Theory = [First|_],
              coverage(Problem, First, P, N),
              Covers = P-N ),
            [Plain, Lazy]).

test(the_seed_setting_decides_a_random_search) :-
    things(1, [], Problem),
    findall(Theory, ( member(Seed, [1, 1, 2, 3, 4]), learn(Problem, Theory, [search(rls), tries(1), moves(0), noise(24), evalfn(laplace), seed(Seed)]) ),
            [First, Again|Others]),
    assertion(First =@= Again),
    assertion(( member(Other, Others), Other \=@= First )).

test(random_clauses_have_the_lengths_asked_for, Lengths == [3]) :-
    things(1, [], Problem),
    learn(Problem, Theory, [search(rls), moves(0), noise(24), evalfn(accuracy), clauselength_distribution([1-3])]),
    setof(Length, Body^Goals^Head^( member((Head :- Body), Theory), comma_list(Body, Goals), length([Head|Goals], Length) ), Lengths).

test(random_search_obeys_prune) :-
    things(1, [background([(prune((_ :- Body)) :- in(Body, b(_)))])], Problem),
    learn(Problem, Theory, [search(rls)]),
    \+ ( sub_term(Term, Theory), nonvar(Term), Term = b(_) ).

% Depth-first search meets the long clause first, and keeps it although a short one is as good.
test(iterative_deepening_finds_the_short_clause_first, [forall(member(Search-Expected, [df-4, id-3])), Length == Expected]) :-
    properties([a(1), a(2), a(3), a(4), b(1), b(2), b(3), b(5), b(6), c(1), c(2), c(4), c(7), c(8)],
               [p(1), p(2)], [p(3), p(4), p(5), p(6), p(7), p(8)], [], Problem),
    learn(Problem, [(Head :- Body)], [search(Search)]),
    comma_list(Body, Goals),
    length([Head|Goals], Length).

test(language_search_goes_on_to_repeated_predicates, Theory =@= [(grand(A, B) :- parent(A, C), parent(C, B))]) :-
    new_problem([ background([parent(a, b), parent(b, c), parent(b, d), parent(e, f), parent(f, g)]),
                  modes([modeh(1, grand(+p, -p)), modeb(*, parent(+p, -p))]),
                  positives([grand(a, c), grand(a, d)]), negatives([grand(a, g), grand(a, b)]) ], Problem),
    learn(Problem, Theory, [search(ils)]).

% The seed's two values are equal, so its bottom clause has only p(A, A).
test(the_mode_language_is_not_tied_to_the_seeds_variables, Theory =@= [(p(A, _) :- q(A))]) :-
    new_problem([ background([q(1), q(2)]), modes([modeh(1, p(+t, +t)), modeb(1, q(+t))]),
                  positives([p(1, 1), p(2, 3), p(1, 4)]), negatives([p(3, 3), p(3, 1)]) ], Problem),
    learn(Problem, Theory, [refine(auto)]).

test(constants_need_a_type_or_a_bottom_clause, error(existence_error(procedure, hue/1))) :-
    new_problem([ background([colour(1, red)]), modes([modeh(1, p(+t)), modeb(1, colour(+t, #(hue)))]),
                  positives([p(1), p(2)]), negatives([p(3)]) ], Problem),
    learn(Problem, _, [refine(auto), construct_bottom(false)]).

% q/1 holds of one negative in a hundred, and a small sample misses that one.
test(a_subsample_decides_the_scores,
     [forall(member(Size-Expected, [3-[(p(A) :- q(A))], 100-[(p(A) :- q(A), r(A))]])), Theory =@= Expected]) :-
    findall(p(N), between(10, 109, N), Negatives),
    findall(r(N), ( between(1, 109, N), N =\= 50 ), Facts),
    new_problem([ background([q(1), q(2), q(3), q(50)|Facts]), modes([modeh(1, p(+t)), modeb(1, q(+t)), modeb(1, r(+t))]),
                  positives([p(1), p(2), p(3)]), negatives(Negatives) ], Problem),
    learn(Problem, Theory, [subsample(true), subsamplesize(Size)]).

:- end_tests(strategies).

:- begin_tests(bottom_clause_settings).

test(check_useless, Bottom =@= (v(A, B) :- e(A, C), g(A), e(C, B), g(C))) :-
    chains(v(+p, -p), [check_useless(true)], [], Problem),
    bottom_clause(Problem, v(a, c), Bottom).
test(check_useless_needs_an_output, Checked =@= Plain) :-
    findall(Goals, ( member(Check, [true, false]), chains(t(+p), [check_useless(Check)], [], P), bottom_goals(P, t(a), Goals) ),
            [Checked, Plain]).
test(redundant_literals_take_their_dependants_along, Goals =@= [g(A), size(A, B), w(B)]) :-
    chains(t(+p), [check_redundant(true)], [redundant(bottom, e(_, _))], Problem),
    bottom_goals(Problem, t(a), Goals).
test(redundant_is_asked_of_each_clauses_last_literal, forall(member(Check-Expected, [true-false, false-true]))) :-
    things(1, [background([(redundant((_ :- _), Last) :- Last = b(_))])], Problem),
    learn(Problem, Theory, [check_redundant(Check)]),
    ( sub_term(Term, Theory), nonvar(Term), Term = b(_) -> Expected == true ; Expected == false ).
test(a_permutation_keeps_the_literals_and_the_modes) :-
    findall(Goals, ( between(1, 6, Seed), chains(t(+p), [permute_bottom(true), seed(Seed)], [], P), bottom_clause(P, t(a), Goals) ), All),
    chains(t(+p), [], [], Problem),
    bottom_clause(Problem, t(a), Plain),
    forall(member(Bottom, All),
           ( ferrogol:theta_subsumes(Bottom, Plain), ferrogol:theta_subsumes(Plain, Bottom),
             Bottom = (t(A) :- Body), comma_list(Body, Goals),
             foldl([Goal, Bound, [Goal|Bound]]>>( arg(1, Goal, Input), contains_var(Input, Bound) ), Goals, [A], _) )),
    assertion(( member(Other, All), Other \=@= Plain )).
test(nreduce_bottom, Goals =@= [e(_, B), e(B, _)]) :-
    chains(t(+p), [nreduce_bottom(true)], [], Problem),
    bottom_goals(Problem, t(a), Goals).
test(nreduce_bottom_when_a_negative_cannot_be_excluded, Bottom =@= (p(A) :- b(A))) :-
    properties([a(1), a(2), a(3), b(1), b(2), c(1), c(2), c(3)], [p(1)], [p(2), p(3)], [nreduce_bottom(true)], Problem),
    bottom_clause(Problem, p(1), Bottom).
test(a_reduced_bottom_clause_is_consistent_and_minimal_in_its_last_literal, forall(between(1, 4, Seed))) :-
    things(Seed, [settings([nreduce_bottom(true), permute_bottom(true), seed(Seed)])], Problem),
    covered(Problem, good(_), [Example|_], _),
    bottom_clause(Problem, Example, (Head :- Body)),
    coverage(Problem, (Head :- Body), _, 0),
    comma_list(Body, Goals),
    once(append(Front, [_], Goals)),
    comma_list(Shorter, Front),
    coverage(Problem, (Head :- Shorter), _, Negatives),
    Negatives > 0.
test(golem_like_learning_without_search) :-
    things(2, [], Problem),
    learn(Problem, Theory, [samplesize(4), resample(4), permute_bottom(true), nreduce_bottom(true), search(false)]),
    forall(member(Clause, Theory), Clause = (_ :- _)),
    test_theory(Problem, Theory, Report),
    memberchk(accuracy(1.0), Report).
test(the_search_uses_the_reduced_bottom_clause, Theory =@= [(t(A) :- e(A, B), e(B, _))]) :-
    chains(t(+p), [nreduce_bottom(true), evalfn(accuracy)], [], Problem),
    learn(Problem, Theory).

:- end_tests(bottom_clause_settings).
