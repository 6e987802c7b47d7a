:- module(ferrogol_path,
          [ choose_model/3,             % +Task, :Announce, -Choice
            quick_model/2               % +Task, -Choice
          ]).

/** <module> Chooses the penalty and the number of rules, by validation inside the training examples

The penalty on the weights starts so strong that no rule is worth having, and is weakened step by step. Each step
lets in more rules. The same is done without each of several folds, from the choice of rules onwards, and the
loss on those folds says at which step to stop. So it says too how many of that step's rules are needed.

A _run_ is `run(Training, Validation, Model)`, with the examples as the engine reads them and their number, as in
`Count-Sets`. The first run trains on all the examples. A model is `model(Bias, Rules)`, a rule is
`rule(Features, Weight, Price)`, and a _choice_ is `choice(Model, Penalty)`.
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

% The path ends when so many steps with rules have not lowered the validation loss.
patience(3).

% The ridge part of the penalty shares weight among similar rules. The exponent says how much more evidence a rule
% needs for having a longer description.
ridge(0.1).
exponent(0.5).

% Folds are added until so many examples have been used for validation, or there are ten.
validation_examples(1000).

% Rules go as long as the validation loss for each example stays within this of the least.
loss_tolerance(0.002).
relaxations([1, 0.3]).

% Each step may test so many new bodies, which extend the features in use.
extensions(1000).

%!  choose_model(+Task, :Announce, -Choice) is det.
%   Task has a pool. `call(Announce, Better)` is called with each choice that is the best so far.
choose_model(Task, Announce, choice(Model, Penalty)) :-
    first_run(Task, Whole, First),
    validation_runs(Task, Folds),
    validation_loss(Task, Folds, Loss),
    follow(Task, Announce, 1, First, [Whole|Folds], 0, step(Loss, First, [Whole|Folds]), Best),
    fewest_rules(Task, Best, step(_, Strength, [Run|_])),
    Run = run(_, _, Model),
    penalty(Task, Strength, Run, Penalty).

%!  quick_model(+Task, -Choice) is det.
%   Choice comes from the first few steps, with no validation.
quick_model(Task, choice(Model, Penalty)) :-
    first_run(Task, Run0, First),
    most_rules(Task, Most),
    Strength is First / 8,
    grow(Task, 1, Strength, Run0, Run1),
    prune(Task, Strength, Most, Run1, Run),
    Run = run(_, _, Model),
    penalty(Task, Strength, Run, Penalty).

most_rules(Task, Most) :-
    task_setting(Task, max_rules, Given),
    ( Given == auto -> Most = 60 ; Most = Given ).

% No sum of residuals can exceed P * N / (P + N), and few come near it.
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

% Best is `step(Loss, Strength, Runs)`, and Worse counts the steps since it.
follow(Task, Announce, Turn, Strength, Runs0, Worse0, Best0, Best) :-
    most_rules(Task, Most),
    maplist(grow(Task, Turn, Strength), Runs0, Runs),
    maplist(prune(Task, Strength, Most), Runs, [Whole|Folds]),
    validation_loss(Task, Folds, Loss),
    Runs = [run(_, _, model(_, Rules))|_],
    (   Best0 = step(Least, _, _), Loss < Least
    ->  Best1-Worse = step(Loss, Strength, [Whole|Folds])-0,
        Whole = run(_, _, Model),
        penalty(Task, Strength, Whole, Penalty),
        call(Announce, choice(Model, Penalty))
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

is_finished(Worse, _, _, _) :- patience(Worse).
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

fewest_rules(Task, Best, Smallest) :-
    Best = step(Loss, _, _),
    fewest_rules(Task, Loss, Best, Smallest).

fewest_rules(Task, Least0, Step, Smallest) :-
    Step = step(_, Strength0, Runs0),
    Runs0 = [run(_, _, model(_, Rules))|_],
    length(Rules, Count),
    Fewer is Count * 3 // 4,
    loss_tolerance(Tolerance),
    (   Fewer > 0,
        % Fewer rules must have larger weights, which the same penalty may not allow.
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

% Chance alone makes a sum of residuals grow as the square root of the number of examples, so the strength does too.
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
