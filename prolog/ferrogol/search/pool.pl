:- module(ferrogol_pool,
          [ with_pool/4,                % +Task0, +Options, -Task, :Goal
            with_sample/4,              % +Task, -Sample, -Ratio, :Goal
            add_seeds/3,                % +Task, +Examples, +Bodies
            extend_features/4,          % +Task, +Features, +Bodies, +Literals
            pool_size/3,                % +Task, -Features, -Bodies
            features_clause/3,          % +Task, +Features, -Clause
            sample_examples/6           % +Task, +Side, +Set, +Count, -Examples, -Subset
          ]).

/** <module> A pool of features, taken from the bottom clauses of many seeds

The methods `best` and `weighted` build their rules from features. A _feature_ is a literal, with the literals that bind
its inputs. The engine numbers the features, and keeps the set of examples that each covers. A rule is a list of such
numbers, of which the first stands for a head. src/learn/features/mod.rs has an example.

The work of filling a pool is measured in _bodies_: the number of candidate features whose coverage was tested. A candidate
joins the pool only if it covers enough examples.
*/

:- use_module(library(lists), [member/2]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module('../base/sets', [members_set/2, set_sample/4]).
:- use_module('../problem/problem', [problem_example/4]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module('../prove/task', [encoded_sets/3]).
:- use_module(lattice, [seed/3]).
:- autoload('../prove/derived', [with_examples/5]).

:- meta_predicate
    with_pool(+, +, -, 0),
    with_sample(+, -, -, 0).

% The pool has a bit for each feature and example. So a large problem is sampled, with this many examples of each class.
most_examples(10_000).

% Different seeds often give the same bodies, which are tested only once. So add_seeds/3 also stops when it has met this
% many times as many bodies as it may test.
repeats(10).

%!  with_pool(+Task0, +Options, -Task, :Goal) is semidet.
%
%   Calls Goal once. Task has the key `pool`, and the pool is empty at first. With the option `minpos(N)`, a feature must
%   cover N of Task's positives. With `negatives_count(true)`, the negatives that it covers count towards N too.

with_pool(Task0, Options, Task, Goal) :-
    task{problem: Problem, positives: Positives, negatives: Negatives} :< Task0,
    encoded_sets(Task0, Positives-Negatives, Within),
    setup_call_cleanup(ferrogol:'$pool_open'(Problem, Within, Options, Pool),
                       ( put_dict(pool, Task0, Pool, Task), once(Goal) ),
                       ferrogol:'$pool_close'(Problem, Pool)).

%!  with_sample(+Task, -Sample, -Ratio, :Goal) is semidet.
%
%   Calls Goal once. Sample is Task, or a task on a random sample if Task has too many examples for a pool. A negative
%   of the sample stands for Ratio times as many examples as a positive does.

with_sample(Task, Sample, Ratio, Goal) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    most_examples(Most),
    (   msb(Positives \/ Negatives \/ 1) < 2 * Most
    ->  Sample-Ratio = Task-1,
        once(Goal)
    ;   sample_examples(Task, positives, Positives, Most, SomePositives, _),
        sample_examples(Task, negatives, Negatives, Most, SomeNegatives, _),
        Ratio is max(Most, popcount(Negatives)) / max(Most, popcount(Positives)),
        with_examples(Task, SomePositives, SomeNegatives, Sample, Goal)
    ).

%!  sample_examples(+Task, +Side, +Set, +Count, -Examples, -Subset) is det.
%   Examples are Count members of Set, or all if it has fewer, in a random order. Subset is their set.
sample_examples(Task, Side, Set, Count, Examples, Subset) :-
    get_dict(problem, Task, Problem),
    task_setting(Task, seed, Seed),
    Random is max(1, Seed),
    set_sample(Set, Count, Random, Indices),
    members_set(Indices, Subset),
    findall(Example, ( member(Index, Indices), problem_example(Problem, Side, Index, Example) ), Examples).

%!  add_seeds(+Task, +Examples, +Bodies) is det.
%
%   Adds the features of each example's bottom clause, until this many more Bodies have been tested. One seed may use at
%   most a quarter of them, shortest first, so that the pool never comes from one large bottom clause.

add_seeds(Task, Examples, Bodies) :-
    task{problem: Problem, pool: Pool} :< Task,
    task_settings(Task, _{i: Layers, splitvars: Split}),
    ferrogol:'$pool_size'(Problem, Pool, [_, Tested0, Seen0]),
    repeats(Repeats),
    (   member(Example, Examples),
        seed(Task, Example, Seed),
        ferrogol:'$pool_size'(Problem, Pool, [_, Tested, Seen]),
        (   ( Tested - Tested0 >= Bodies ; Seen - Seen0 >= Repeats * Bodies )
        ->  true
        ;   Limit is Tested + Bodies // 4,
            ferrogol:'$pool_add'(Problem, Task, Pool, Seed, [i(Layers), splitvars(Split), bodies(Limit)]),
            fail
        )
    ->  true
    ;   true
    ).

%!  extend_features(+Task, +Features, +Bodies, +Literals) is det.
%
%   Makes new features by adding a literal on the variables of Features, which is a list or `all`. Only a feature with
%   fewer literals than Literals is extended. It stops when the pool has tested Bodies in all, which may be an expression.

extend_features(Task, Features, Bodies, Literals) :-
    task{problem: Problem, pool: Pool} :< Task,
    Most is Bodies,
    ferrogol:'$pool_extend'(Problem, Task, Pool, Features, [bodies(Most), clauselength(Literals)]).

%!  pool_size(+Task, -Features, -Bodies) is det.
%   Features is the number of features in the pool, and Bodies the number that were tested to find them.
pool_size(Task, Features, Bodies) :-
    task{problem: Problem, pool: Pool} :< Task,
    ferrogol:'$pool_size'(Problem, Pool, [Features, Bodies, _]).

%!  features_clause(+Task, +Features, -Clause) is det.
%   Clause is the rule that the list Features stands for.
features_clause(Task, Features, Clause) :-
    task{problem: Problem, pool: Pool} :< Task,
    ferrogol:'$pool_clause'(Problem, Task, Pool, Features, Head-Goals),
    parts_clause(Head, Goals, Clause).
