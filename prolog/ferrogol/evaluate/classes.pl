:- module(ferrogol_classes, [class_report/4, class_predictions/4]).

/** <module> Scores a theory that gives each row of a database one of several classes

The first rule that covers a row gives its class, and a row that none covers gets the commonest class. Under a
score card, the likeliest class wins.
*/

:- use_module('../base/sets', [set_members/2]).
:- use_module('../methods/weighted/card', [card_scores/4, theory_card/2]).
:- use_module('../prove/task', [clause_cover/4]).
:- use_module('../read/tables/rows', [example_row/5, problem_classes/2, row_examples/3]).
:- use_module(measures, [matrix_report/3]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [clumped/2, member/2, nth1/3, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).

%!  class_report(+Task, +Theory, +Rows, -Report) is det.
%   Report is that of matrix_report/3, for the set Rows.
class_report(Task, Theory, Rows, Report) :-
    get_dict(problem, Task, Problem),
    problem_classes(Problem, Classes),
    class_predictions(Task, Theory, Rows, Predictions),
    findall(True-Predicted, ( member(Row-Predicted, Predictions), example_row(Problem, positives, Row, _, True) ), Pairs),
    msort(Pairs, Sorted),
    clumped(Sorted, Counts),
    msort(Classes, Names),
    findall(Line,
            ( member(True, Names),
              findall(Count,
                      ( member(Predicted, Names), ( memberchk((True-Predicted)-Count, Counts) -> true ; Count = 0 ) ),
                      Line) ),
            Matrix),
    matrix_report(Names, Matrix, Report).

%!  class_predictions(+Task, +Theory, +Rows, -Predictions) is det.
%   Predictions has `Row-Class` for each member of the set Rows.
class_predictions(Task, Theory, Rows, Predictions) :-
    get_dict(problem, Task, Problem),
    problem_classes(Problem, Classes),
    row_examples(Problem, Rows, Examples),
    covers_by_priority(Task, Theory, Examples, Covers),
    foldl(add_predictions(Problem, Classes), Covers, Candidates, Defaults),
    Classes = [Commonest|_],
    set_members(Rows, Indices),
    findall(Row-Commonest, member(Row, Indices), Defaults),
    sort(1, @<, Candidates, Predictions).

covers_by_priority(Task0, Theory, Examples, Covers) :-
    (   theory_card(Theory, Card)
    ->  card_scores(Task0, Card, Examples, Ascending),
        pairs_values(Ascending, Reversed),
        reverse(Reversed, Covers)
    ;   put_dict(theory, Task0, Theory, Task),
        findall(Cover, ( member(Clause, Theory), clause_cover(Task, Clause, Examples, Cover) ), Covers)
    ).

% Of classes with equal scores the commonest comes first, so a row's true class has no advantage.
add_predictions(Problem, Classes, Positives-Negatives, Predictions, Rest) :-
    findall(Rank-(Row-Class),
            ( member(Side-Set, [positives-Positives, negatives-Negatives]),
              set_members(Set, Indices),
              member(Index, Indices),
              example_row(Problem, Side, Index, Row, Class),
              once(nth1(Rank, Classes, Class)) ),
            Ranked),
    keysort(Ranked, Sorted),
    findall(Prediction, member(_-Prediction, Sorted), Predictions, Rest).
