:- module(ferrogol_pool,
          [ with_pool/4,                % +Task0, +Options, -Task, :Goal
            with_sample/4,              % +Task, -Sample, -Ratio, :Goal
            add_seeds/3,                % +Task, +Examples, +Bodies
            extend_features/4,          % +Task, +Features, +Bodies, +Literals
            pool_size/3,                % +Task, -Features, -Bodies
            features_clause/3,          % +Task, +Features, -Clause
            sample_examples/6           % +Task, +Side, +Set, +Count, -Examples, -Subset
          ]).

/** <module> A pool of features, cut from the bottom clauses of many seeds

A _feature_ is a literal, with the literals that bind its inputs. The engine numbers the features, and keeps what
each covers. A rule is a list of such numbers, of which the first stands for a head. src/learn/features/mod.rs has
an example.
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

% The pool has a bit for each feature and example, so features are chosen on at most so many of each class.
most_examples(10_000).

% Bottom clauses often repeat the same few bodies. Seeds stop when each allowed body has been seen so often.
repeats(10).

%!  with_pool(+Task0, +Options, -Task, :Goal) is semidet.
%
%   Calls Goal once. Task has the key `pool`, which is empty at first. A feature must cover `minpos(N)` of Task's
%   positives, or so many of all its examples with `negatives_count(true)`.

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
%   Adds the features of each example's bottom clause, until Bodies more have been tested. One seed may have a quarter
%   of those, shortest first, so that the pool is never made of one large bottom clause.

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
%   Adds features that say more about the variables of Features, which is a list or `all`. Only those with fewer than
%   Literals are extended, and only until the pool has tested Bodies in all, which is an expression.

extend_features(Task, Features, Bodies, Literals) :-
    task{problem: Problem, pool: Pool} :< Task,
    Most is Bodies,
    ferrogol:'$pool_extend'(Problem, Task, Pool, Features, [bodies(Most), clauselength(Literals)]).

%!  pool_size(+Task, -Features, -Bodies) is det.
%   The pool has so many Features, and has tested so many Bodies to find them.
pool_size(Task, Features, Bodies) :-
    task{problem: Problem, pool: Pool} :< Task,
    ferrogol:'$pool_size'(Problem, Pool, [Features, Bodies, _]).

%!  features_clause(+Task, +Features, -Clause) is det.
features_clause(Task, Features, Clause) :-
    task{problem: Problem, pool: Pool} :< Task,
    ferrogol:'$pool_clause'(Problem, Task, Pool, Features, Head-Goals),
    parts_clause(Head, Goals, Clause).
