:- module(ferrogol_trial,
          [ learn_by_samples/4,         % +Task, +Examples, :Learner, -Theory
            sized_examples/2,           % +Task, -Examples
            background_predicates/2,    % +Task, -Heads
            with_trials/5,              % +Task0, +Defined, +Called, -Task, :Goal
            outcome/3,                  % +Task, +Goal, -Outcome
            is_consistent/3,            % +Task, +Theory, +Examples
            answers/4,                  % +Task, +Most, +Goal, -Instances
            like/2                      % +Term, -MostGeneral
          ]).

/** <module> Tries recursive theories by running them

What the methods `roots` and `complete` share. A theory counts only if Prolog, running it as it is written,
ends on every example with the right answer. Examples are a pair of lists, `Positives-Negatives`.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, subtract/3]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../../problem/problem', [problem_background/2, problem_part/2]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module('../../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../../prove/task', [task_examples/4, task_setting/3]).

:- meta_predicate
    learn_by_samples(+, +, 2, -),
    with_trials(+, +, +, -, 0).

first_sample(10, 30).

%!  learn_by_samples(+Task, +Examples, :Learner, -Theory) is det.
%   Calls Learner on the first few examples, and again with some of those that its theory gets wrong.
learn_by_samples(Task, Positives-Negatives, Learner, Theory) :-
    first_sample(PositiveCount, NegativeCount),
    first(PositiveCount, Positives, SomePositives),
    first(NegativeCount, Negatives, SomeNegatives),
    grow_sample(Task, Positives-Negatives, SomePositives-SomeNegatives, Learner, Theory).

grow_sample(Task, Positives-Negatives, SomePositives-SomeNegatives, Learner, Theory) :-
    call(Learner, SomePositives-SomeNegatives, Guess),
    with_clauses(Task, Guess,
                 ( mistakes(Task, Positives, true, SomePositives, MorePositives),
                   mistakes(Task, Negatives, false, SomeNegatives, MoreNegatives) )),
    (   MorePositives-MoreNegatives == SomePositives-SomeNegatives
    ->  Theory = Guess
    ;   grow_sample(Task, Positives-Negatives, MorePositives-MoreNegatives, Learner, Theory)
    ).

% The sample may double, so that examples with no pattern take few rounds.
mistakes(Task, Examples, Right, Sample, Larger) :-
    length([_|Sample], Most),
    findall(Example,
            limit(Most, ( member(Example, Examples), \+ outcome(Task, Example, Right), \+ memberchk(Example, Sample) )),
            Wrong),
    append(Sample, Wrong, Larger).

first(Count, List, First) :- findall(Item, limit(Count, member(Item, List)), First).

%!  sized_examples(+Task, -Examples) is det.
%   The task's examples without repeats, smallest first. One that is both positive and negative is neither.
sized_examples(Task, Positives-Negatives) :-
    maplist(side(Task), [positives, negatives], [AllPositives, AllNegatives]),
    ord_subtract(AllPositives, AllNegatives, OnlyPositives),
    ord_subtract(AllNegatives, AllPositives, OnlyNegatives),
    maplist(by_size, [OnlyPositives, OnlyNegatives], [Positives, Negatives]).

side(Task, Side, Examples) :-
    get_dict(Side, Task, Set),
    task_examples(Task, Side, Set, All),
    (   member(Example, All), \+ ground(Example)
    ->  throw(error(domain_error(ground_example, Example), context(_, 'the methods roots and complete need ground examples')))
    ;   sort(All, Examples)
    ).

by_size(Terms, Sorted) :-
    map_list_to_pairs(term_size, Terms, Pairs),
    keysort(Pairs, Ascending),
    pairs_values(Ascending, Sorted).

%!  background_predicates(+Task, -Heads) is det.
%   The most general goal of each predicate that the background defines or that a `modeb` names.
background_predicates(Task, Heads) :-
    task{problem: Problem, targets: Targets} :< Task,
    problem_background(Problem, Clauses),
    problem_part(Problem, modes(Modes)),
    findall(Name/Arity,
            ( ( member(Clause, Clauses), clause_parts(Clause, Head, _) ; member(modeb(_, Head), Modes) ),
              functor(Head, Name, Arity) ),
            Found),
    sort(Found, Indicators),
    subtract(Indicators, Targets, Others),
    findall(Head, ( member(Name/Arity, Others), functor(Head, Name, Arity) ), Heads).

%!  like(+Term, -MostGeneral) is det.
like(Term, General) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        compound_name_arity(General, Name, Arity)
    ;   General = Term
    ).

%!  with_trials(+Task0, +Defined, +Called, -Task, :Goal) is semidet.
%   Calls Goal once, with a Task that can run clauses for the targets and Defined, that call Called.
with_trials(Task0, Defined, Called, Task, Goal) :-
    parts_clause('$trial', Called, Caller),
    with_program(Task0, [Caller|Defined], Task, Goal).

%!  is_consistent(+Task, +Theory, +Examples) is semidet.
is_consistent(Task, Theory, Positives-Negatives) :-
    with_clauses(Task, Theory,
                 ( forall(member(Example, Negatives), outcome(Task, Example, false)),
                   forall(member(Example, Positives), outcome(Task, Example, true)) )).

%!  outcome(+Task, +Goal, -Outcome) is det.
%   Outcome is `true`, `false`, or `unknown` if Goal raises an error or seems not to end.
outcome(Task, Goal, Outcome) :-
    term_size(Goal, Size),
    (   bounded(Task, 5000 + 20 * Size * Size, ( Goal -> Answer = true ; Answer = false ))
    ->  Outcome = Answer
    ;   Outcome = unknown
    ).

%!  answers(+Task, +Most, +Goal, -Instances) is det.
%   The first Most answers of a background goal, or none if they do not come quickly.
answers(Task, Most, Goal, Instances) :-
    term_size(Goal, Size),
    (   bounded(Task, 100 + 20 * Size, findnsols(Most, Goal, Goal, Found))
    ->  Instances = Found
    ;   Instances = []
    ).

bounded(Task, Limit, Goal) :-
    get_dict(program, Task, Program),
    task_setting(Task, inferences, Most),
    Inferences is min(Limit, Most),
    bounded_call(Program:Goal, Inferences, Outcome),
    Outcome == true.
