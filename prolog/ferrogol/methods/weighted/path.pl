:- module(ferrogol_path,
          [ choose_model/3,             % +Task, :Announce, -Choice
            quick_model/2               % +Task, -Choice
          ]).

/** <module> Chooses the penalty and the number of rules, by validation inside the training examples

This follows a regularisation path. The penalty on the weights starts so strong that no rule is worth having, and is
weakened step by step. Each step lets in more rules. The same is done without each of several folds, and the loss on
those folds says at which step to stop. It then says how many of that step's rules are needed.

| Term | Meaning |
|---|---|
| `run(Training, Validation, Model)` | A model that is fitted to Training. Both sets are `Count-Encoded`, as in encoded_sets/3 |
| `step(Loss, Strength, Runs)` | One step. The first run trains on all the examples, and Loss is that of the others |
| `model(Bias, Rules)` | A logistic model, in which a rule is `rule(Features, Weight, Price)` |
| `choice(Model, Penalty)` | The result |
*/

:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../../base/folds', [fold_sets/4]).
:- use_module('../../prove/task', [encoded_sets/3, task_setting/3]).
:- use_module('../../search/pool', [extend_features/4, pool_size/3]).

:- meta_predicate choose_model(+, 1, -).

% Each step multiplies the penalty's strength by this, down to the least.
decay(0.7).
least_strength(0.02).

% The path ends when so many steps have not lowered the validation loss. A step with no rules does not count.
most_worse_steps(3).

% The ridge part of the penalty shares weight among similar rules. The exponent says how much more evidence a rule
% needs for having a longer description.
ridge(0.1).
exponent(0.5).

% Folds are added until so many examples have been used for validation, or there are ten.
validation_examples(1000).

% At the end, rules are removed as long as the mean validation loss stays within this of the least that was seen.
loss_tolerance(0.002).
% Fewer rules need larger weights, so the penalty's strength is tried with each of these factors.
relaxations([1, 0.3]).

% Each step may test so many new bodies, which extend the features in use.
extensions(1000).

%!  choose_model(+Task, :Announce, -Choice) is det.
%   Task has a pool. `call(Announce, Better)` is called with each choice that is the best so far.
choose_model(Task, Announce, Choice) :-
    first_run(Task, Whole, First),
    validation_runs(Task, Folds),
    validation_loss(Task, Folds, Loss),
    follow(Task, Announce, 1, First, [Whole|Folds], 0, step(Loss, First, [Whole|Folds]), Best),
    Best = step(Least, _, _),
    fewest_rules(Task, Least, Best, step(_, Strength, [Run|_])),
    run_choice(Task, Strength, Run, Choice).

%!  quick_model(+Task, -Choice) is det.
%   Choice comes from one step with a fairly strong penalty, and no validation.
quick_model(Task, Choice) :-
    first_run(Task, Run0, First),
    most_rules(Task, Most),
    Strength is First / 8,
    grow(Task, 1, Strength, Run0, Run1),
    prune(Task, Strength, Most, Run1, Run),
    run_choice(Task, Strength, Run, Choice).

run_choice(Task, Strength, Run, choice(Model, Penalty)) :-
    Run = run(_, _, Model),
    penalty(Task, Strength, Run, Penalty).

most_rules(Task, Most) :-
    task_setting(Task, max_rules, Given),
    ( Given == auto -> Most = 60 ; Most = Given ).

% A rule enters if its sum of residuals exceeds the strength. With P positives and N negatives, that sum is at most
% P * N / (P + N), and few rules reach half of it.
first_run(Task, Run, Strength) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    new_run(Task, (Positives-Negatives)-(0-0), Run),
    Strength is 0.5 * popcount(Positives) * popcount(Negatives) / (popcount(Positives) + popcount(Negatives)).

validation_runs(Task, Runs) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    task_setting(Task, seed, Seed),
    validation_examples(Enough),
    Count is ceiling(5 * Enough / (popcount(Positives) + popcount(Negatives))),
    once(findnsols(Count, Run,
                   ( member(Shuffle, [1, 2]),
                     Random is Seed + Shuffle,
                     fold_sets(Positives-Negatives, 5, Random, Splits),
                     member(Split, Splits),
                     new_run(Task, Split, Run) ),
                   Runs)).

new_run(Task, Training-Validation, run(Fitted, Held, model(Bias, []))) :-
    maplist(counted(Task), [Training, Validation], [Fitted, Held]),
    Training = Positives-Negatives,
    Bias is log((popcount(Positives) + 0.5) / (popcount(Negatives) + 0.5)).

counted(Task, Positives-Negatives, Count-Encoded) :-
    Count is popcount(Positives) + popcount(Negatives),
    encoded_sets(Task, Positives-Negatives, Encoded).

% Takes the step with the number Turn, and all later ones. Worse counts the steps since the Best so far.
follow(Task, Announce, Turn, Strength, Runs0, Worse0, Best0, Best) :-
    most_rules(Task, Most),
    maplist(grow(Task, Turn, Strength), Runs0, Runs),
    maplist(prune(Task, Strength, Most), Runs, [Whole|Folds]),
    validation_loss(Task, Folds, Loss),
    Runs = [run(_, _, model(_, Rules))|_],
    (   Best0 = step(Least, _, _), Loss < Least
    ->  Best1-Worse = step(Loss, Strength, [Whole|Folds])-0,
        run_choice(Task, Strength, Whole, Choice),
        call(Announce, Choice)
    ;   Best1 = Best0,
        ( Rules == [] -> Worse = Worse0 ; Worse is Worse0 + 1 )
    ),
    decay(Decay),
    Weaker is Decay * Strength,
    (   is_finished(Worse, Weaker, Rules, Most)
    ->  Best = Best1
    ;   extend_used_features(Task, Rules),
        Next is Turn + 1,
        follow(Task, Announce, Next, Weaker, Runs, Worse, Best1, Best)
    ).

is_finished(Worse, _, _, _) :- most_worse_steps(Worse).
is_finished(_, Strength, _, _) :- least_strength(Least), Strength < Least.
is_finished(_, _, Rules, Most) :- length(Rules, Count), Count > min(2 * Most + 50, 2000).

extend_used_features(Task, Rules) :-
    findall(Size-Feature, ( member(rule(Features, Weight, _), Rules), member(Feature, Features), Size is abs(Weight) ), Pairs),
    sort(1, @>=, Pairs, Strongest),
    findall(Feature, member(_-Feature, Strongest), Used),
    task_setting(Task, clauselength, Longest),
    pool_size(Task, _, Tested),
    extensions(More),
    extend_features(Task, Used, Tested + More, Longest).

% Removes a quarter of the rules at a time.
fewest_rules(Task, Least0, Step, Smallest) :-
    Step = step(_, Strength0, Runs0),
    Runs0 = [run(_, _, model(_, Rules))|_],
    length(Rules, Count),
    Fewer is Count * 3 // 4,
    loss_tolerance(Tolerance),
    (   Fewer > 0,
        relaxations(Factors),
        member(Factor, Factors),
        Strength is Factor * Strength0,
        maplist(prune(Task, Strength, Fewer), Runs0, [Whole|Folds]),
        validation_loss(Task, Folds, Loss),
        Loss =< Least0 + Tolerance
    ->  Least is min(Least0, Loss),
        fewest_rules(Task, Least, step(Loss, Strength, [Whole|Folds]), Smallest)
    ;   Smallest = Step
    ).

% A fold has fewer examples than the whole. Its penalty is scaled by the square root of their share, because that is how
% a sum of residuals grows by chance.
penalty(Task, Strength, run(Count-_, _, _), [strength(Scaled), ridge(Ridge)]) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    Scaled is Strength * sqrt(max(1, Count) / (popcount(Positives) + popcount(Negatives))),
    ridge(Ridge).

grow(Task, Turn, Strength, Run, run(Training, Validation, Model)) :-
    task{problem: Problem, pool: Pool} :< Task,
    Run = run(Training, Validation, Model0),
    Training = _-Within,
    penalty(Task, Strength, Run, Penalty),
    exponent(Exponent),
    ferrogol:'$weights_grow'(Problem, Pool, Within, [exponent(Exponent), turn(Turn)|Penalty], Model0, Model).

prune(Task, Strength, Most, Run, run(Training, Validation, Model)) :-
    task{problem: Problem, pool: Pool} :< Task,
    Run = run(Training, Validation, Model0),
    Training = _-Within,
    penalty(Task, Strength, Run, Penalty),
    ferrogol:'$weights_prune'(Problem, Pool, Within, [max_rules(Most)|Penalty], Model0, Model).

% The mean negative log-likelihood of an example that was left out.
validation_loss(Task, Runs, Loss) :-
    foldl(add_loss(Task), Runs, 0-0, Sum-Count),
    Loss is Sum / max(1, Count).

add_loss(Task, run(_, Size-Held, Model), Sum0-Count0, Sum-Count) :-
    task{problem: Problem, pool: Pool} :< Task,
    ferrogol:'$weights_loss'(Problem, Pool, Held, Model, Loss),
    Sum is Sum0 + Loss,
    Count is Count0 + Size.
