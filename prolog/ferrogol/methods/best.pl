:- module(ferrogol_best,
          [ learn_best/2                % +Task, -Theory
          ]).

/** <module> method(best): the theory is chosen as a whole, by description length

Bottom clauses of many seeds are cut into _features_, and a rule is any conjunction of features. A theory
costs one for each example that it gets wrong, and a price for each feature. Each round relearns every rule
on the examples that the others miss, and then adds rules while they lower the cost. A rule is
`rule(Features, Cover, Clause)`.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3, selectchk/3]).
:- use_module('progol/cover', [cover_examples/2]).
:- use_module('../search/hooks', [has_hooks/1]).
:- use_module('../search/lattice', [seed/3]).
:- use_module('../problem/problem', [problem_example/4, problem_part/2]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module('../base/sets', [members_set/2, set_sample/4]).
:- use_module('../prove/program', [reaches_target/2]).
:- use_module('../problem/settings', [samples_negatives/1]).
:- use_module('../prove/task', [encoded_sets/3, improved/2, put_settings/3, task_setting/3, task_settings/2,
                                tell_progress/3]).

% What a covered negative costs in each round. It starts high, because one over-general rule would cover all
% the positives, and no later rule could exclude its negatives.
negative_prices([4, 4, 2, 2, 1, 1]).

% The share of a feature's bits that is charged: features overlap, so naming one takes less than log2(Pool).
charged_share(0.4).
literal_share(0.1).
beam_width(5).
seeds_in_a_round(400).

% The pool takes no more seeds after so many bodies, unless `nodes` is more. Below the smaller number, every
% body is extended; above it, only those that rules use.
most_bodies(20_000).
few_bodies(2000).

%!  learn_best(+Task, -Theory) is det.
learn_best(Task0, Theory) :-
    needs_covering(Task0),
    !,
    task_setting(Task0, minpos, Given),
    Fewest is max(2, Given),
    put_settings(_{minpos: Fewest}, Task0, Task),
    cover_examples(Task, Theory).
learn_best(Task0, Theory) :-
    task{problem: Problem, positives: Positives, negatives: Negatives} :< Task0,
    encoded_sets(Task0, Positives-Negatives, Within),
    negative_prices(Prices),
    setup_call_cleanup(ferrogol:'$pool_open'(Problem, Within, Pool),
                       ( put_dict(pool, Task0, Pool, Task),
                         once(foldl(round(Task), Prices, Positives-[], _-Rules)) ),
                       ferrogol:'$pool_close'(Problem, Pool)),
    rules_theory(Rules, Theory).

% Features do not serve without negatives, nor with hooks, outputs in the head or recursion, where a clause is
% more than the conjunction of its parts.
needs_covering(Task) :-
    task{problem: Problem, negatives: Negatives} :< Task,
    (   Negatives =:= 0
    ;   samples_negatives(Task)
    ;   has_hooks(Task)
    ;   problem_part(Problem, head_modes(Heads)),
        problem_part(Problem, body_modes(Bodies)),
        member(mode(_, Head, Places, _)-Allowed, Heads),
        reaches_target(Task, [Head]),
        (   memberchk(-_, Places)
        ;   findall(Goal, ( member(Number, Allowed), nth0(Number, Bodies, mode(_, Goal, _, _)) ), Goals),
            reaches_target(Task, Goals)
        )
    ).

round(Task0, NegativePrice, Unused0-Rules0, Unused-Rules) :-
    add_seeds(Task0, Rules0, Unused0, Unused),
    extend_features(Task0, Rules0, PoolSize),
    feature_price(Task0, Rules0, PoolSize, Price),
    literal_share(Share),
    LiteralPrice is Share * Price,
    beam_width(Width),
    put_dict(prices, Task0, [negative(NegativePrice), feature(Price), literal(LiteralPrice), width(Width)], Task),
    foldl(relearn(Task), Rules0, Rules0, Relearned),
    grow(Task, Relearned, Rules).

% A feature's bits, in units of the bits that one more error takes at the present error rate.
feature_price(Task, Rules, PoolSize, Price) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    (   Rules == []
    ->  Rate = 0.1
    ;   uncovered(Task, Rules, Missed-Excluded),
        Errors is popcount(Missed) + popcount(Negatives) - popcount(Excluded),
        Rate is min(0.4, (Errors + 1) / (popcount(Positives) + popcount(Negatives) + 2))
    ),
    charged_share(Share),
    Price is Share * log(PoolSize + 1) / log((1 - Rate) / Rate).

% Relearn a rule on the examples that the others miss. Drop it if it gains nothing.
relearn(Task, Rule, Rules0, Rules) :-
    selectchk(Rule, Rules0, Others),
    Rule = rule(Features, _, _),
    ( best_rule(Task, Others, Features, Better) -> append(Others, [Better], Rules) ; Rules = Others ),
    report(Task, Rules).

grow(Task, Rules0, Rules) :-
    (   best_rule(Task, Rules0, [], Rule)
    ->  append(Rules0, [Rule], Rules1),
        report(Task, Rules1),
        grow(Task, Rules1, Rules)
    ;   Rules = Rules0
    ).

best_rule(Task, Others, Start, rule(Features, Positives-Negatives, Clause)) :-
    task{problem: Problem, pool: Pool, prices: Prices} :< Task,
    uncovered(Task, Others, Live),
    encoded_sets(Task, Live, Encoded),
    ferrogol:'$pool_search'(Problem, Pool, Encoded, Start, Prices, Features),
    ferrogol:'$pool_cover'(Problem, Pool, Features, Positives, Negatives),
    ferrogol:'$pool_clause'(Problem, Task, Pool, Features, Head-Goals),
    parts_clause(Head, Goals, Clause).

uncovered(Task, Rules, Left) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    foldl(without_cover, Rules, Positives-Negatives, Left).

without_cover(rule(_, True-False, _), Positives0-Negatives0, Positives-Negatives) :-
    Positives is Positives0 /\ \True,
    Negatives is Negatives0 /\ \False.

add_seeds(Task, Rules, Unused0, Unused) :-
    task{problem: Problem, pool: Pool} :< Task,
    task_settings(Task, _{seed: Random, nodes: Nodes, i: Layers, splitvars: Split}),
    uncovered(Task, Rules, Missed-_),
    Candidates is Missed /\ Unused0,
    seeds_in_a_round(Count),
    set_sample(Candidates, Count, Random, Indices),
    most_bodies(Most),
    tell_progress(Task, "gathering features", []),
    ignore(( member(Index, Indices),
             problem_example(Problem, positives, Index, Example),
             seed(Task, Example, Seed),
             ferrogol:'$pool_add'(Problem, Task, Pool, Seed, [i(Layers), splitvars(Split)], Bodies),
             Bodies > Most, Bodies > Nodes )),
    members_set(Indices, Used),
    Unused is Unused0 xor Used.

extend_features(Task, Rules, PoolSize) :-
    task{problem: Problem, pool: Pool} :< Task,
    task_setting(Task, clauselength, Length),
    few_bodies(Few),
    ferrogol:'$pool_extend_all'(Problem, Task, Pool, Few, Length),
    findall(Feature, ( member(rule(Features, _, _), Rules), member(Feature, Features) ), Used),
    ferrogol:'$pool_extend'(Problem, Task, Pool, Used, PoolSize).

report(Task, Rules) :-
    rules_theory(Rules, Theory),
    improved(Task, Theory),
    length(Rules, Count),
    tell_progress(Task, "~D rules", [Count]).

% The rule that covers most positives comes first.
rules_theory(Rules, Theory) :-
    findall(Count-Clause, ( member(rule(_, Positives-_, Clause), Rules), Count is popcount(Positives) ), Pairs),
    sort(1, @>=, Pairs, Sorted),
    findall(Clause, member(_-Clause, Sorted), Theory).
