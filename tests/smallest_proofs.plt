/* What method(smallest) claims of its program, and how it shares the problem's background.
*/
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/cli/result), [result_sentence/2]).
:- use_module(library(ferrogol/methods/methods), [learn_task/4]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(support/problem_files).

learned(Problem, Settings, Theory, Notes, Warnings) :-
    with_messages(with_task(Problem, [method(smallest)|Settings], Task, learn_task(Task, Theory, _, Notes)), Warnings).

smallest(Options, Settings, Theory, Notes) :- new_problem(Options, Problem), learned(Problem, Settings, Theory, Notes, _).

% The rule f(A) :- p(A), q(A) is right. With a smaller one, the search must first have tried odd/2 on the examples.
with_odd(Odd, [ background([p(a), p(b), q(a), q(c)|Odd]), positives([f(a)]), negatives([f(b), f(c)]),
                modes([modeh(1, f(+t)), modeb(1, p(+t)), modeb(1, q(+t)), modeb(*, odd(+t, -t))]) ]).

unfit([(odd(X, X) :- smal(X))],                  "odd(a, A) threw an exception",             "smal/1").
unfit([odd(X, X), (odd(X, Y) :- X > Y)],         "odd(a, A) threw an exception",             "odd(a, A)").
unfit([(odd(X, Y) :- odd(Y, X))],                "odd(a, A) passed the bound",               "inferences").
unfit([odd(_, _)],                               "odd(a, A) has an answer with a variable",  "odd(a, A)").
unfit([(odd(_, Y) :- between(1, inf, Y))],       "odd(a, A) has too many answers",           "odd(a, A)").
unfit([],                                        "odd/2 is not defined",                     "odd/2").
unfit([(odd(X, X) :- flag(smallest_odd, N, N))], "odd/2 may have side effects",              "").
unfit([(odd(X, X) :- f(X))],                     "odd/2 call a target",                      "").
unfit([odd(a, a), odd(b, b), odd(c, c), (f(d) :- f(e))], "f/1 call a target",                "").

% One rule covers three positives and a negative. Another covers one positive, and no negative.
overlap([ background([p(a), p(b), p(c), p(x), q(a)]), modes([modeh(1, f(+t)), modeb(1, p(+t)), modeb(1, q(+t))]),
          positives([f(a), f(b), f(c)]), negatives([f(x), f(y)]) ]).

% The negative reach(n2, n5) is on the chain.
chain([ background(Edges), modes([modeh(1, reach(+n, +n)), modeb(*, edge(+n, -n)), modeb(*, reach(+n, +n))]),
        positives(Positives), negatives([reach(2, 5), reach(3, 1), reach(2, 2), reach(6, 4)]) ]) :-
    findall(edge(X, Y), ( between(1, 5, X), Y is X + 1 ), Edges),
    findall(reach(X, Y), ( between(1, 6, X), between(X, 6, Y), X < Y, X-Y \== 2-5 ), Positives).

sentences(Options, Settings, Text) :-
    new_problem(Options, Problem),
    learned(Problem, Settings, Theory, Notes, _),
    test_theory(Problem, Theory, Report),
    findall(Sentence, result_sentence([size(0), training(Report)|Notes], Sentence), Sentences),
    atomic_list_concat(Sentences, ' ', Text).

% Work is shared only if a batch takes some milliseconds, so the bias is larger than the program needs.
sorted_lists(Problem) :-
    findall(List, ( between(1, 5, Length), length(List, Length), maplist([X]>>between(1, 3, X), List) ), Lists),
    findall(up(List), ( member(List, Lists), msort(List, List) ), Positives),
    findall(up(List), ( member(List, Lists), \+ msort(List, List) ), Negatives),
    new_problem([ background([ head([H|_], H), tail([_|T], T), empty([]), (leq(X, Y) :- X =< Y),
                              odd(1), odd(3), even(2), next(1, 2), next(2, 3), (element(L, X) :- member(X, L)) ]),
                  modes([ modeh(1, up(+list)), modeb(1, up(+list)), modeb(1, head(+list, -item)), modeb(1, tail(+list, -list)),
                          modeb(1, empty(+list)), modeb(*, leq(+item, +item)), modeb(1, odd(+item)), modeb(1, even(+item)),
                          modeb(*, next(+item, -item)), modeb(*, next(-item, +item)), modeb(1, last(+list, -item)),
                          modeb(*, element(+list, -item)) ]),
                  positives(Positives), negatives(Negatives), settings([method(smallest), max_vars(6), max_clauses(2)]) ], Problem).

% How often Linux has run the engine's workers.
worker_turns(Turns) :-
    expand_file_name('/proc/self/task/*', Threads),
    aggregate_all(sum(Count),
                  ( member(Thread, Threads),
                    directory_file_path(Thread, status, File),
                    catch(read_file_to_string(File, Status, []), error(_, _), fail),
                    split_string(Status, "\n", "", ["Name:\tferrogol"|Lines]),
                    member(Line, Lines),
                    split_string(Line, "\t", "", [Key, Text]),
                    string_concat(_, "ctxt_switches:", Key),
                    number_string(Count, Text) ),
                  Turns).

can_see_workers :- exists_directory('/proc/self/task'), current_prolog_flag(cpu_count, Count), Count > 1.

:- begin_tests(smallest_proofs).

test(a_background_that_is_no_fixed_set_of_atoms_is_named, forall(unfit(Odd, Reason, Warning))) :-
    with_odd(Odd, Options),
    new_problem(Options, Problem),
    % The second run finds the answers in the problem's tables.
    learned(Problem, [max_vars(2), inferences(20_000), repeated_variables(false)], _, First, Warnings),
    learned(Problem, [max_vars(2), inferences(20_000), repeated_variables(false)], _, Second, _),
    forall(member(Notes, [First, Second]),
           ( memberchk(optimal(false), Notes), memberchk(unproved([Sentence|_]), Notes), has_text(Sentence, [Reason]) )),
    has_text(Warnings, [Warning]).

test(a_background_with_complete_answers_is_proved) :-
    with_odd([(odd(X, Y) :- member(Y, [X, z]))], Options),
    smallest(Options, [max_vars(2)], [_], Notes),
    memberchk(optimal(true), Notes),
    \+ memberchk(unproved(_), Notes).

% geq(5, X) has one answer and then throws, so it says nothing about geq(5, 4).
test(a_general_call_that_threw_answers_no_other, Theory-Optimal =@= [(f(A, B) :- geq(A, B))]-true) :-
    smallest([ background([geq(X, X), (geq(X, Y) :- X > Y)]), modes([modeh(1, f(+n, +n)), modeb(1, geq(+n, -n))]),
               positives([f(5, 4), f(7, 3)]), negatives([f(1, 3)]) ], [max_vars(2)], Theory, Notes),
    memberchk(optimal(Optimal), Notes).

% Coverage must not take the answer before the exception for all that age(a, X) has.
test(coverage_does_not_trust_what_the_search_left_in_the_tables, Positives-Negatives == 1-0) :-
    new_problem([ background([(age(c, 70) :- throw(error(lost, _))), age(_, 80), (old(X) :- X > 60), name(a)]),
                  modes([modeh(1, f(+t)), modeb(*, age(+t, -n)), modeb(1, old(+n))]),
                  positives([f(a), f(c)]), negatives([]) ], Problem),
    learned(Problem, [non_datalog(false)], _, _, _),
    with_messages(coverage(Problem, (f(A) :- age(A, B), old(B)), Positives, Negatives), _).

test(an_output_stays_unbound_only_if_that_is_asked_for, [forall(member(Value-Rules, [true-2, auto-1, false-1])), Count == Rules]) :-
    smallest([ background([bazaar(s1), stock(s3, tea)]),
               modes([modeh(1, offer(+shop, -good)), modeb(1, bazaar(+shop)), modeb(1, stock(+shop, -good))]),
               positives([offer(s1, tea), offer(s1, oil), offer(s3, tea)]), negatives([offer(s3, oil)]) ],
             [non_datalog(Value), max_vars(2)], Theory, _),
    length(Theory, Count).

% With its argument bound, pick/1 holds for 2 alone. So the smallest rule must call it first.
test(a_predicate_with_a_cut_is_tried_before_the_facts, Theory =@= [(f(A) :- pick(B), next(A, B))]) :-
    smallest([ background([(pick(X) :- var(X), !, X = 1), pick(2), next(a, 1), next(a, 2), next(b, 2), next(c, 3)]),
               modes([modeh(1, f(+who)), modeb(1, pick(-n)), modeb(*, next(+who, -n))]),
               positives([f(a)]), negatives([f(b), f(c)]) ], [], Theory, _).

test(nothing_is_proved_with_invention_if_order_matters, [forall(member(Cut-Expected, [true-true, !-false])), Optimal == Expected]) :-
    smallest([ background([(first(X, Y) :- edge(X, Y), Cut), edge(a, b), edge(a, c), edge(b, c), edge(c, d), edge(d, a)]),
               modes([modeh(1, f(+node, +node)), modeb(*, first(+node, -node))]),
               positives([f(b, b), f(c, c)]), negatives([f(a, a), f(d, d), f(a, b), f(b, c), f(c, d), f(b, d), f(c, a)]) ],
             [invention(true), max_vars(3), max_body(2), max_rules(2)], _, Notes),
    ( memberchk(unproved(_), Notes) -> Optimal = false ; Optimal = true ).

% Prolog proves owns(ann, _), so the smaller rule with owns/2 alone covers a negative.
test(examples_may_have_variables, Theory-Optimal =@= [(f(A, B) :- owns(A, B), rich(A))]-false) :-
    smallest([ background([owns(ann, hat), owns(bob, car), owns(cat, van), rich(bob), rich(cat), rich(dan)]),
               modes([modeh(1, f(+who, +what)), modeb(1, owns(+who, +what)), modeb(1, rich(+who))]),
               positives([f(bob, _), f(cat, van)]), negatives([f(ann, _), f(dan, _)]) ], [], Theory, Notes),
    memberchk(optimal(Optimal), Notes).

test(a_program_with_errors_is_not_called_the_smallest) :-
    overlap(Options),
    sentences(Options, [], Text),
    has_text(Text, ["no program within the bias has fewer errors", "It covers 1 negative", "cover_negatives=false"]),
    \+ sub_atom(Text, _, _, _, smallest).

test(negatives_may_be_forbidden, Theory =@= [(f(A) :- q(A))]) :-
    overlap(Options),
    smallest(Options, [cover_negatives(false)], Theory, _),
    sentences(Options, [cover_negatives(false)], Text),
    has_text(Text, ["no program within the bias that covers no negative has fewer errors"]).

test(negatives_may_be_forbidden_to_a_recursive_program,
     [forall(member(Noisy-Covers-Wanted, [false-true-1, false-false-0, true-false-0])), Covered == Wanted]) :-
    chain(Options),
    new_problem(Options, Problem),
    learned(Problem, [cover_negatives(Covers), noisy(Noisy), max_vars(3), max_body(2), max_rules(2)], Theory, _, _),
    Theory = [_|_],
    test_theory(Problem, Theory, Report),
    memberchk(fp(Covered), Report).

% A second variable gives a program of 3 literals, and a second rule one of 4.
test(the_likeliest_cause_comes_first) :-
    sentences([ background([p(a), q(b), has(a, x), has(b, x), red(x), has(c, y)]),
                modes([modeh(1, f(+t)), modeb(1, p(+t)), modeb(1, q(+t)), modeb(1, has(+t, -s)), modeb(1, red(+s))]),
                positives([f(a), f(b)]), negatives([f(c)]) ], [max_vars(1), max_rules(1)], Text),
    has_text(Text, ["fewer errors. max_vars is 1", "max_rules is 1"]).

test(a_target_may_call_another, Theory =@= [(parent(A, B) :- mother(A, B)), (parent(C, D) :- father(C, D)),
                                            (grand(E, F) :- parent(E, G), parent(G, F))]) :-
    with_files([ 'bias.pl'-"head_pred(parent,2). head_pred(grand,2). body_pred(mother,2). body_pred(father,2). body_pred(parent,2). \c
                            max_vars(3). max_body(2).",
                 'bk.pl'-"mother(a,b). mother(b,c). mother(d,g). father(a,d). father(b,e). father(d,f).",
                 'exs.pl'-"pos(parent(a,b)). pos(parent(a,d)). pos(grand(a,c)). pos(grand(a,e)). pos(grand(a,f)). pos(grand(a,g)). \c
                           neg(grand(a,b)). neg(grand(a,d)). neg(grand(b,c)). neg(grand(b,f)). neg(parent(a,c)). neg(parent(b,a))." ],
               Folder, ( load_problem(Folder, Problem), learn(Problem, Theory) )).

test(workers_share_a_recursive_search_and_change_nothing, Several =@= One) :-
    sorted_lists(Problem),
    learn(Problem, One, [threads(1)]),
    assertion(( member((_ :- Body), One), sub_term(up(_), Body) )),
    worker_turns(Before),
    sorted_lists(Fresh),
    learn(Fresh, Several, [threads(4)]),
    worker_turns(After),
    assertion(( can_see_workers -> After > Before ; true )),
    learn(Fresh, Again),
    assertion(Again =@= One).

% The answer t([2]) of the call t(_) is larger than the example t([]).
test(a_recursive_call_may_end_at_a_fact_that_is_larger_than_the_example, Theory =@= [(t(A, B) :- empty(A), t(B, _))]) :-
    with_files([ 'bias.pl'-"head_pred(t,2). body_pred(empty,1). max_vars(3). max_body(2). enable_recursion.",
                 'bk.pl'-"empty([]). t([2],[2]).",
                 'exs.pl'-"pos(t([],[])). pos(t([],[2])). neg(t([],[3])). neg(t([2],[])). neg(t([3],[2]))." ],
               Folder, ( load_problem(Folder, Problem), learn(Problem, Learned) )),
    exclude([Clause]>>( Clause = (:- _) ), Learned, Theory).

% A rival such as f(A) :- inv1(B), inv1(C), ... would hold a frame for each pair of pieces.
test(a_proof_that_would_hold_the_square_of_the_facts_is_given_up) :-
    findall(Fact, ( between(1, 600, N), atom_concat(s, N, Scene), between(0, 2, K), atomic_list_concat([p, N, K], '_', Piece),
                    ( Fact = piece(Scene, Piece) ; N mod 6 =\= K, Fact = big(Piece) ) ), Unsorted),
    msort(Unsorted, Facts),
    findall(Line, ( member(Fact, Facts), format(string(Line), "~q.~n", [Fact]) ), FactLines),
    findall(Line, ( between(1, 600, N), ( N mod 6 > 2 -> Side = pos ; Side = neg ), format(string(Line), "~w(f(s~d)).~n", [Side, N]) ),
            ExampleLines),
    maplist(atomic_list_concat, [FactLines, ExampleLines], [Background, Examples]),
    with_files([ 'bias.pl'-"head_pred(f,1). body_pred(piece,2). body_pred(big,1). max_vars(3). max_body(4). enable_nepi.",
                 'bk.pl'-Background, 'exs.pl'-Examples ],
               Folder, ( load_problem(Folder, Problem), learned(Problem, [], Theory, Notes, _) )),
    test_theory(Problem, Theory, Report),
    assertion(memberchk(accuracy(1.0), Report)),
    memberchk(unproved(Sentences), Notes),
    atomic_list_concat(Sentences, Text),
    has_text(Text, ["could not be tested exactly"]).

test(a_call_with_the_heads_inputs_may_test_another_output, Theory =@= [(t(A, B) :- succ(B, A), succ(C, B), t(A, C))]) :-
    findall(Line, ( between(0, 4, X), between(0, 4, Y), X-Y \== 2-1, X-Y \== 2-0, format(string(Line), "neg(t(~d,~d)). ", [X, Y]) ), Lines),
    atomic_list_concat(["pos(t(2,1)). "|Lines], Examples),
    with_files([ 'bias.pl'-"head_pred(t,2). body_pred(succ,2). direction(t,(in,out)). direction(succ,(out,in)). \c
                            max_vars(3). max_body(3). enable_recursion.",
                 'bk.pl'-"t(2,0).", 'exs.pl'-Examples ],
               Folder, ( load_problem(Folder, Problem), learn(Problem, Learned) )),
    exclude([Clause]>>( Clause = (:- _) ), Learned, Theory).

:- end_tests(smallest_proofs).
