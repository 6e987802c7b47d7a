:- module(valid_calls,
          [ valid_call/3,               % -Goal, -Around, :Inner
            small_problem/1             % -Options
          ]).

/** <module> One call that succeeds, for each foreign predicate and each exported one of the learners
*/

:- use_module(library(ferrogol/search/space), [expand_nodes/5, open_space/5, top_node/1]).
:- use_module(library(ferrogol/engine), [examples_all/2, new_problem/2]).
:- use_module(library(ferrogol/prove/task), [with_task/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(problem_files, [project_file/2]).

%!  valid_call(-Goal, -Around, :Inner) is multi.
%   Around binds those arguments of Goal that must be made first, calls Inner, and cleans up.
valid_call(Goal, valid_calls:around(Needs, Inner), Inner) :-
    (   call_needing(Goal, Needs)
    ;   Needs = nothing,
        (   plain_call(Goal)
        ;   call_with_options(Short, Options),
            Short =.. Parts,
            append(Parts, [Options], Longer),
            ( Goal = Short ; Goal =.. Longer )
        )
    ).

plain_call(theta_subsumes((p(X) :- q(X)), (p(a) :- q(a), r))).
plain_call(reduce_clause((p(X) :- q(X, _), q(X, a)), _)).
plain_call(lgg((p(a) :- q(a)), (p(b) :- q(b)), _)).
plain_call(rlgg([q(a), (q(X) :- r(X))], p(a), (p(b) :- r(b)), _)).
plain_call(resolvent((p(X) :- q(X)), (q(f(Y)) :- r(Y)), _)).
plain_call(ferrogol_flatten(p(f(a)), _)).
plain_call(unflatten((p(X) :- X = f(a)), _)).
plain_call(unflatten((p(X) :- f_p(X, a)), [f_p(f(Y), Y)], _)).
plain_call(term_occurrences((p(f(a)) :- q(a)), _)).
plain_call(apply_term_mapping(p(a, a), [g(_)-[1]], _)).
plain_call(term_partition((p(f(a)) :- q(a)), _)).
plain_call(partition_clause(p(a, a), [[a-[1], a-[2]]], _)).
plain_call(inverse_substitution((p(f(a)) :- q(a)), _)).
plain_call(partition_geq(p(a, a), [[a-[1]], [a-[2]]], [[a-[1]]])).
plain_call(partition_cover(p(a, a), [[a-[1]]], _)).
plain_call(partition_join(p(a, a), [[a-[1]]], [[a-[2]]], _)).
plain_call(identify((p(a) :- q(a), r(a)), (p(X) :- q(X), s(X)), _)).
plain_call(intra_construct([(p(X) :- q(X), r(X)), (p(Y) :- q(Y), s(Y))], new, _)).
plain_call(inter_construct([(p(X) :- q(X), r(X)), (o(Y) :- q(Y), s(Y))], new, _)).
plain_call(truncation((p(a) :- q(a)), _)).
plain_call(implicant([q(a)], (p(f(f(X))) :- p(X)), _, [min_power(1), max_power(2)])).
plain_call(inverse_entailment([q, (r :- q)], p, _)).
plain_call(inverse_entailment([q(a), (r(X) :- q(X))], p(a), _, [max_body(1), depth(1)])).
plain_call('$foreign_predicate'(_, _)).
plain_call('$add_simple_facts'(In, user)) :- open_string("", In).
plain_call('$read_simple_facts'(In, _)) :- open_string("", In).
plain_call('$memory_held'(_)).
plain_call('$round_trip'(f(a), _, _)).
plain_call('$consistent_hypothesis'([q(a)], p(a), [p(b)], [p(_)], _, [max_body(2), max_size(9), max_steps(9999)])).
plain_call('$score'(mestimate, 2, [5, 5, 3, 1, 2], _, _)).
plain_call('$objection'([4, 0, 2, 0.0, 0.0], [5, 3, 1, 2], _)).
plain_call('$problem_new'(no_module, [p(a)], [p(b)], [], [], _)).
plain_call('$problems_dropped'(_)).
plain_call('$duce_open'([(g :- a, b), (:- a)], [operators([absorption]), consistent(true), classes([g])], _, _, _)).
plain_call('$duce_noise'([(g :- a), (h :- a, b)], _)).
plain_call('$check_encoding'(gbk)).
plain_call('$columns_open'(_)).
plain_call('$duce_shadowed'([(g :- a), (h :- a, b)], _)).
plain_call('$characteristic_sample'([(h :- a, p), (p :- b)], _)).
plain_call(characteristic_sample([(h :- a, p), (p :- b)], _)).
plain_call('$bias_facts'('p(a). q(X) :- p(X).', _)).
plain_call('$bias_allows'(bias(':- body_literal(_, r, _, _).'), program, [[p(X)-[t], q(X)-[any]]])).
plain_call(new_problem(Options, _)) :- small_problem(Options).
plain_call(learn_from(Options, Method)) :- small_problem(Options), ferrogol_method_table:method(Method, _, _, _, _).

call_with_options(flatten_clause((p(f(X)) :- q(X)), _), [style(shared), definitions(_)]).
call_with_options(flatten_program([(p(f(X)) :- q(X))], _), [style(linked)]).
call_with_options(absorb((p(a) :- q(a)), (r(X, Y) :- q(X)), _), [substitution([Y = a]), depth(1), drop(true)]).
call_with_options(saturate([(r(X) :- q(X))], (p(a) :- q(a)), _), [depth(2), derivations(_)]).
call_with_options(generalise([(r(X) :- q(X))], (p(a) :- q(a)), nonvar, _), [max_clauses(9)]).
call_with_options(compress_theory([(p(X) :- q(X), r(X), s(X)), (o(Y) :- q(Y), r(Y), s(Y), t)], _), [reserved([k])]).
call_with_options(saturate([q(1), (r(X) :- ( q(X) ; s(X) ), \+ X > 1)], p(1), _), [layers(1), instances(true)]).
call_with_options(nth_power((p(f(X)) :- p(X)), 2, _), [max_steps(99999)]).
call_with_options(nth_root((p(f(f(X))) :- p(X)), 2, _), [max_steps(99999)]).
call_with_options(implies((p(f(X)) :- p(X)), (p(f(f(Y))) :- p(Y))), [depth(3)]).
call_with_options(implicant((p(f(f(X))) :- p(X)), _), [max_power(2)]).
call_with_options(herbrand_base([q(a), (p(X) :- q(X))], _), [depth(1), max_atoms(99)]).
call_with_options(least_model([q(a), (p(X) :- q(X))], _), [depth(1), max_atoms(99)]).
call_with_options(bottom_set([q(a), (r(X) :- q(X))], p(a), _), [depth(1)]).
call_with_options(duce([(g :- a, b, c), (g :- a, b, d)], _), [oracle(none), operators([truncation]), classes([g])]).

call_needing(bottom_clause(P, p(a), _), problem(P, _)).
call_needing(refinement(P, (p(X) :- q(X)), p(_), _), problem(P, _)).
call_needing(coverage(P, (p(X) :- q(X), X \== b), _, _), problem(P, _)).
call_needing(covered(P, (p(X) :- q(X)), _, _), problem(P, _)).
call_needing(learn(P, _), problem(P, _)).
call_needing(learn(P, _, [i(2), clauselength(3), nodes(50), noise(0), threads(2), cache(1), time(9), depth(5)]), problem(P, _)).
call_needing(test_theory(P, [(p(X) :- q(X)), (p(b) :- p(a))], _), problem(P, _)).
call_needing(cross_validate(P, 2, _), problem(P, _)).
call_needing(cross_validate(P, 2, _, [seed(2)]), problem(P, _)).
call_needing(load_problem(Path, _), stem(Path)).
call_needing(load_problem(Path, _, [settings([i(1)])]), stem(Path)).
call_needing('$problem_module'(P, _), problem(P, _)).
call_needing('$problem_configure'(P, none, [threads(1), cache(1), inferences(99)]), problem(P, _)).
call_needing('$problem_forget'(P, none), problem(P, _)).
call_needing('$problem_tested'(P, _), problem(P, _)).
call_needing('$bottom'(P, Task, 0-p(a), [i(2), splitvars(false)], _), problem(P, Task)).
call_needing('$bottom_lattice'(P, Task, 0-p(a), [i(2), splitvars(false)], _, _), problem(P, Task)).
call_needing('$bottom_prepare'(P, (p(X) :- q(X)), _), problem(P, _)).
call_needing('$refinements'(P, Bottom, p(_), _), bottom(P, _, Bottom)).
call_needing('$refinement_covers'(P, Task, "3"-"3", Bottom, p(_), _, _), bottom(P, Task, Bottom)).
call_needing('$examples_covered'(P, Task, p(X)-[q(X)], "3"-"3", _), problem(P, Task)).
call_needing('$covers'(P, Task, p(X)-[q(X)], p(a), _), problem(P, Task)).
call_needing('$armg'(P, Task, p(X)-[q(X)], p(b), _), problem(P, Task)).
call_needing(Goal, nothing) :-
    member(Goal, [ '$cover_union'("3"-"1", "6"-"0", _), '$cover_intersection'("3"-"1", "6"-"0", _),
                   '$cover_subtract'("3"-"1", "6"-"0", _), '$side_member'("6", _), '$side_items'("2", f(a, b), _) ]).
call_needing(Goal, set(P, Set)) :-
    member(Goal, [ problem_property(P, setting(noise, _)), examples_all(P, _), examples_from_list(P, [p(a)], _),
                   examples_member(Set, pos, p(a)), examples_count(Set, _, _), examples_signed(Set, neg, _),
                   examples_union(Set, Set, _), examples_intersection(Set, Set, _), examples_subtract(Set, Set, _),
                   examples_covered(Set, (p(X) :- q(X)), _), refinement_cover(Set, (p(X) :- q(X)), p(_), _, _),
                   covers(P, (p(X) :- q(X)), p(a)), armg(P, (p(X) :- q(X)), p(b), _) ]).
call_needing('$cover'(P, Task, p(X)-[q(X)], "3"-"3", _, _), problem(P, Task)).
call_needing('$search_open'(P, Task, 0-p(a), Settings, "3"-"3", _, _), problem(P, Task)) :-
    Settings = [ i(2), splitvars(false), clauselength(3), nodes(9), noise(0), minpos(1), minposfrac(0), minacc(0),
                 language(9), newvars(9), searchtime(9), evalfn(coverage), m(1), has_hooks(false), all_levels(false), in_prolog(false) ].
call_needing('$search_expand'(P, Task, Search, [node(0.0, 0, 0, 0, 1)], 0.0, _, _), search(P, Task, Search)).
call_needing('$search_clause'(P, Search, 1, _), search(P, _, Search)).
call_needing('$search_bottom'(P, Search, _), search(P, _, Search)).
call_needing('$search_bodies'(P, Search, [node(0.0, 0, 0, 0, 1)], _), search(P, _, Search)).
call_needing('$search_close'(P, Search, _), search(P, _, Search)).
call_needing('$pool_open'(P, "3"-"3", [minpos(1)], _), problem(P, _)).
call_needing('$pool_size'(P, Pool, _), pool(P, _, Pool)).
call_needing('$pool_add'(P, Task, Pool, 0-p(c), [i(2), splitvars(false), bodies(9)]), pool(P, Task, Pool)).
call_needing('$pool_extend'(P, Task, Pool, [0], [bodies(9), clauselength(2)]), pool(P, Task, Pool)).
call_needing('$weights_grow'(P, Pool, "3"-"3", [strength(0.1), ridge(0.1), exponent(0.5), turn(1)], model(0.0, []), _),
             pool(P, _, Pool)).
call_needing('$weights_prune'(P, Pool, "3"-"3", [strength(0.1), ridge(0.1), max_rules(0)], model(0.0, [rule([0, 1], 1.0, 1.0)]), _),
             pool(P, _, Pool)).
call_needing('$weights_loss'(P, Pool, "3"-"3", model(0.0, [rule([0, 1], 1.0, 1.0)]), _), pool(P, _, Pool)).
call_needing('$weights_card'(P, "3"-"3", [strength(0.1), ridge(0.1), tolerance(0.01)], model(0.0, [rule([], 1.0, 1.0)]),
                             ["3"-"0"], _),
             problem(P, _)).
call_needing('$pool_search'(P, Pool, "3"-"3", [], [negative(1), feature(0), literal(0), width(2)], _), pool(P, _, Pool)).
call_needing('$pool_cover'(P, Pool, [0], _, _), pool(P, _, Pool)).
call_needing('$pool_clause'(P, Task, Pool, [0], _), pool(P, Task, Pool)).
call_needing('$pool_close'(P, Pool), pool(P, _, Pool)).
call_needing('$inversion_open'(P, Task, Input, _), problem(P, Task)) :- inversion_input(Input).
call_needing('$inversion_next'(P, Task, Search, 9, _), inversion(P, Task, Search)).
call_needing('$inversion_progress'(P, Task, Search, _), inversion(P, Task, Search)).
call_needing('$inversion_close'(P, Search), inversion(P, _, Search)).
call_needing('$smallest_open'(P, Task, "3"-"3", Bias, Settings, _), problem(P, Task)) :- smallest_arguments(Bias, Settings).
call_needing('$smallest_next'(P, Task, Search, _), smallest(P, Task, Search)).
call_needing('$smallest_settle'(P, Search, literals(2)), smallest(P, _, Search)).
call_needing('$smallest_gaps'(P, Search, _), smallest(P, _, Search)).
call_needing('$smallest_constants'(P, Task, "3"-"3", Bias, Settings, _), problem(P, Task)) :- smallest_arguments(Bias, Settings).
call_needing('$smallest_close'(P, Search), smallest(P, _, Search)).
call_needing('$duce_propose'(Session, _, _, _), duce(Session)).
call_needing('$duce_answer'(Session, true), duce(Session)).
call_needing('$duce_suggest'(Session, [1, 2]), duce(Session)).
call_needing('$duce_theory'(Session, _), duce(Session)).
call_needing('$duce_close'(Session), duce(Session)).
call_needing('$plain_utf8'(File, _, _), descriptor(File)).
call_needing('$decoded_text'(File, auto, _, _), descriptor(File)).
call_needing('$read_delimited'(Pool, File, auto, [class], _), table(Pool, File)).
call_needing(Goal, table(Pool, _)) :-
    member(Goal, [ '$columns_close'(Pool, [0]), '$read_sqlite'(Pool, '/no/such/file', auto, [v], [t], _), '$column_counts'(Pool, 0, 2, _),
                   '$column_converted'(Pool, 0, label, '', [na], _), '$column_relabelled'(Pool, 0, [a, b, a], _),
                   '$column_looked_up'(Pool, 0, 0, 0, _),
                   '$column_tuples'(Pool, [0, 0], _), '$column_numbering'(Pool, 2, _),
                   '$column_quantiles'(Pool, 0, 2, _), '$column_errors'(Pool, 0, interval, 0, _),
                   '$column_rows'(Pool, row, [0], [?], 0-2, _) ]).
call_needing('$linked_new'(Pool, Rows, Links, Fields, _), table(Pool, _)) :- linked_arguments(Rows, Links, Fields).
call_needing(Goal, linked(Pool, Linked)) :-
    Settings = [ kind(weighted), sizes([2]), most_rules(2), fewest_rows(1), most_tests(2), beam_width(2), price(0.1),
                 joining_cost(0.1), rule_cost(0), strength(0.2), ridge(3), threads(1), seconds(9) ],
    member(Goal, [ '$linked_cell'(Linked, 1, 2, _), '$linked_column'(Pool, Linked, 1, _),
                   '$columns_learn'(Linked, 0, [path(0, down(0, []), 1)], [tested(1, 0, 1)], [[1], [2, 3]], Settings, _) ]).
call_needing('$copy_permissions'(File, File), descriptor(File)).

%!  small_problem(-Options) is det.
small_problem([ background([q(a), (q(X) :- r(X)), r(c)]), modes([modeh(1, p(+t)), modeb(*, q(+t))]),
                determinations([determination(p/1, q/1)]), positives([p(a), p(c)]), negatives([p(b), p(d)]),
                settings([noise(0)]) ]).

linked_arguments([3], [link(0, 0, 0)], [field(0, number(0)), field(0, aggregate(sum(0), [down(0, [test(0, >, 1)])]))]).

inversion_input(input(p(_)-[+t], [q(_)-[+t]], false, [inv1], [p(a)], [p(z)], 9, 9, 9, [])).

smallest_arguments(bias([signature(p(_), [+t], 1, learned)-[0]], [signature(q(_), [+t], 1, relation)], [], none, [], [], 9, 9),
                   [ max_vars(2), max_body(2), max_clauses(2), max_rules(2), allow_singletons(true), non_datalog(true),
                     max_joined_vars(2), max_joined_body(2), repeated_variables(true), noisy(false), noise(1), nodes(99_999) ]).

:- public around/2.

around(nothing, Goal) :- call(Goal).
around(stem(Path), Goal) :- project_file('examples/recursion/member', Path), call(Goal).
around(problem(Problem, Task), Goal) :-
    small_problem(Options),
    new_problem(Options, Problem),
    with_task(Problem, [], Task, Goal).
around(set(Problem, Set), Goal) :- around(problem(Problem, _), ( examples_all(Problem, Set), Goal )).
around(bottom(Problem, Task, Bottom), Goal) :-
    around(problem(Problem, Task), ( ferrogol:'$bottom_prepare'(Problem, (p(X) :- q(X)), Bottom), Goal )).
around(search(Problem, Task, Number), Goal) :-
    around(problem(Problem, Task),
           ( open_space(Task, 0-p(a), 3-3, Module:Lattice, Floor),
             top_node(Top),
             expand_nodes(Module:Lattice, [Top], Floor, _, _),
             arg(3, Lattice, Number),
             Goal )).
around(pool(Problem, Task, Pool), Goal) :-
    around(problem(Problem, Task),
           ( ferrogol:'$pool_open'(Problem, "3"-"3", [minpos(1)], Pool),
             ferrogol:'$pool_add'(Problem, Task, Pool, 0-p(a), [i(2), splitvars(false), bodies(9)]),
             ferrogol:'$pool_extend'(Problem, Task, Pool, all, [bodies(9), clauselength(1)]),
             Goal )).
around(inversion(Problem, Task, Search), Goal) :-
    inversion_input(Input),
    around(problem(Problem, Task), ( ferrogol:'$inversion_open'(Problem, Task, Input, Search), Goal )).
around(smallest(Problem, Task, Search), Goal) :-
    smallest_arguments(Bias, Settings),
    around(problem(Problem, Task),
           ( ferrogol:'$smallest_open'(Problem, Task, "3"-"3", Bias, Settings, Search),
             ferrogol:'$smallest_next'(Problem, Task, Search, _),
             Goal )).
around(duce(Session), Goal) :-
    ferrogol:'$duce_open'([(g :- a, b, c), (g :- a, b, d)], [], Session, _, _),
    ferrogol:'$duce_propose'(Session, _, _, _),
    call(Goal).
around(table(Pool, Descriptor), Goal) :-
    ferrogol:'$columns_open'(Pool),
    ferrogol:'$column_numbering'(Pool, 3, _),
    around(descriptor(Descriptor), Goal).
around(linked(Pool, Linked), Goal) :-
    linked_arguments(Rows, Links, Fields),
    around(table(Pool, _), ( ferrogol:'$linked_new'(Pool, Rows, Links, Fields, Linked), Goal )).
around(descriptor(Descriptor), Goal) :-
    setup_call_cleanup(tmp_file_stream(octet, File, Stream),
                       setup_call_cleanup(open(File, read, In), ( stream_property(In, file_no(Descriptor)), Goal ), close(In)),
                       ( close(Stream), delete_file(File) )).
