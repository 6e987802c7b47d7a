:- module(ferrogol_scoring,
          [ theory_report/4,            % +Task, +Theory, +Within, -Report
            score_counts/4,             % +Task, +Theory, +Within, -Rows
            example_probabilities/5     % +Task, +Theory, +Side, +Set, -Probabilities
          ]).

/** <module> How well a theory does on some examples
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module(measures, [confusion_report/5, ranking_report/2]).
:- use_module('../base/purity', [is_defined/2]).
:- use_module('../base/sets', [set_members/2]).
:- use_module('../methods/weighted/card', [card_probability/3, card_scores/4, theory_card/2]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/task', [theory_cover/4]).
:- autoload(classes, [class_report/4]).
:- autoload(library(aggregate), [aggregate_all/3]).

%!  theory_report(+Task, +Theory, +Within, -Report) is det.
%   Report has the counts and measures of confusion_report/5, on the sets Within. For a score card it also has
%   those of ranking_report/2. For a database with several classes, it is that of matrix_report/3.
theory_report(Task, Theory, Rows-_, Report) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, class_count(_)),
    !,
    class_report(Task, Theory, Rows, Report).
theory_report(Task, Theory, Within, Report) :-
    (   theory_card(Theory, Card)
    ->  card_rows(Task, Card, Within, Rows),
        ranking_report(Rows, Ranking)
    ;   Ranking = []
    ),
    (   nonvar(Card), \+ background_defines_target(Task)
    ->  Card = card(_, _, Threshold, _, _),
        aggregate_all(counts(sum(P), sum(N)), ( member(score(Score, _, P, N), Rows), Score >= Threshold ), counts(TP, FP))
    ;   theory_cover(Task, Theory, Within, True-False),
        TP is popcount(True),
        FP is popcount(False)
    ),
    Within = Positives-Negatives,
    FN is popcount(Positives) - TP,
    TN is popcount(Negatives) - FP,
    confusion_report(TP, FN, FP, TN, Confusion),
    append(Confusion, Ranking, Report).

background_defines_target(Task) :-
    task{home: Home, targets: Targets} :< Task,
    member(Name/Arity, Targets),
    functor(Head, Name, Arity),
    is_defined(Home, Head),
    \+ predicate_property(Home:Head, number_of_clauses(0)).

%!  score_counts(+Task, +Theory, +Within, -Rows) is semidet.
%   Rows has `score(Score, Probability, Positives, Negatives)`, with two counts, for each score that examples of Within
%   have, highest first. Fails if Theory is not a score card.
score_counts(Task, Theory, Within, Rows) :-
    theory_card(Theory, Card),
    card_rows(Task, Card, Within, Rows).

card_rows(Task, Card, Within, Rows) :-
    card_scores(Task, Card, Within, Groups),
    findall(score(Score, Probability, P, N),
            ( member(Score-(Positives-Negatives), Groups),
              card_probability(Card, Score, Probability),
              P is popcount(Positives),
              N is popcount(Negatives) ),
            Ascending),
    sort(1, @>=, Ascending, Rows).

%!  example_probabilities(+Task, +Theory, +Side, +Set, -Probabilities) is semidet.
%   The probability that each member of Set is positive, in their order. Fails if Theory is not a score card.
example_probabilities(Task, Theory, Side, Set, Probabilities) :-
    theory_card(Theory, Card),
    ( Side == positives -> Within = Set-0 ; Within = 0-Set ),
    card_scores(Task, Card, Within, Groups),
    findall(Index-Probability,
            ( member(Score-(Positives-Negatives), Groups),
              card_probability(Card, Score, Probability),
              Members is Positives \/ Negatives,
              set_members(Members, Indices),
              member(Index, Indices) ),
            Pairs),
    keysort(Pairs, Sorted),
    findall(Probability, member(_-Probability, Sorted), Probabilities).
