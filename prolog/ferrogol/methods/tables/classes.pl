:- module(ferrogol_classes,
          [ class_rankings/4,           % +Task, +Theory, +Rows, -Rankings
            class_confusion/5           % +Task, +Theory, +Rows, -Classes, -Matrix
          ]).

/** <module> The class that a theory gives to each row, when a database has several classes

The first rule that covers a row gives its class, and a row that no rule covers gets the commonest class. Under a
score card, the class with the highest score wins. read/tables/rows.pl says how rows become examples.
*/

:- use_module('../../base/sets', [set_members/2]).
:- use_module('../../prove/task', [clause_cover/4]).
:- use_module('../../read/tables/rows', [example_row/5, problem_classes/2, row_examples/3]).
:- use_module('../weighted/card', [card_scores/4, theory_card/2]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [clumped/2, member/2, nth1/3, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

%!  class_rankings(+Task, +Theory, +Rows, -Rankings) is det.
%   Rankings has `Row-Ranking` for each member of the set Rows. A ranking is a list of `Class-Score`, and its first
%   class is the prediction. Under a score card it has each class once. Under plain rules, every score is `none`.
class_rankings(Task0, Theory, Rows, Rankings) :-
    get_dict(problem, Task0, Problem),
    problem_classes(Problem, Classes),
    row_examples(Problem, Rows, Examples),
    (   theory_card(Theory, Card)
    ->  card_scores(Task0, Card, Examples, Ascending),
        reverse(Ascending, Covers),
        Defaults = []
    ;   put_dict(theory, Task0, Theory, Task),
        findall(none-Cover, ( member(Clause, Theory), clause_cover(Task, Clause, Examples, Cover) ), Covers),
        Classes = [Commonest|_],
        set_members(Rows, Indices),
        findall(Row-(Commonest-none), member(Row, Indices), Defaults)
    ),
    foldl(add_candidates(Problem, Classes), Covers, Candidates, Defaults),
    keysort(Candidates, Sorted),
    group_pairs_by_key(Sorted, Rankings).

% Of classes with equal scores, the commonest comes first. Otherwise a tie would always go to the true class.
add_candidates(Problem, Classes, Score-(Positives-Negatives), Candidates, Rest) :-
    findall(Rank-(Row-(Class-Score)),
            ( member(Side-Set, [positives-Positives, negatives-Negatives]),
              set_members(Set, Indices),
              member(Index, Indices),
              example_row(Problem, Side, Index, Row, Class),
              once(nth1(Rank, Classes, Class)) ),
            Ranked),
    keysort(Ranked, Sorted),
    findall(Candidate, member(_-Candidate, Sorted), Candidates, Rest).

%!  class_confusion(+Task, +Theory, +Rows, -Classes, -Matrix) is det.
%   Matrix counts the set Rows, with a line for each true class and a column for each predicted one. Both are in the
%   order of Classes, which is alphabetical.
class_confusion(Task, Theory, Rows, Classes, Matrix) :-
    get_dict(problem, Task, Problem),
    class_rankings(Task, Theory, Rows, Rankings),
    findall(True-Predicted, ( member(Row-[Predicted-_|_], Rankings), example_row(Problem, positives, Row, _, True) ), Pairs),
    msort(Pairs, Sorted),
    clumped(Sorted, Counts),
    problem_classes(Problem, Unsorted),
    msort(Unsorted, Classes),
    findall(Line,
            ( member(True, Classes),
              findall(Count,
                      ( member(Predicted, Classes), ( memberchk((True-Predicted)-Count, Counts) -> true ; Count = 0 ) ),
                      Line) ),
            Matrix).
