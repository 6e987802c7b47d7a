:- module(ferrogol_duce_report, [write_duce_report/4]).

/** <module> Writes the HTML report on a table's theory
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nth1/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../evaluate/measures', [matrix_report/3]).
:- use_module('../evaluate/report/page', [most_wrong_examples/1, write_page/2]).
:- use_module(classifier, [classified_rows/4, invented_concepts/2]).

%!  write_duce_report(+Stream, +Table, +Classifier, +Items) is det.
%   Items are the page's `title/1` and `notes/1`, and perhaps `cross_validation/1`.
write_duce_report(Stream, Table, Classifier, Items) :-
    Classifier = classifier(Theory, _, _),
    classified_rows(Classifier, Theory, Table, Rows),
    findall(True-Predicted, member(classified(_, True, Predicted, _), Rows), Pairs),
    class_report(Pairs, Training),
    findall(Number-Class, ( member(classified(_, Class, _, Fired), Rows), member(Number, Fired) ), Firings),
    msort(Firings, Sorted),
    clumped(Sorted, Counts),
    findall(Rule, shown_rule(Theory, Rows, Counts, Rule), Rules),
    invented_concepts(Theory, Concepts),
    findall(Concept/0, member(Concept, Concepts), Invented),
    findall(Row, ( member(Row, Rows), Row \= classified(_, Same, Same, _) ), Wrong),
    length(Wrong, Count),
    most_wrong_examples(Most),
    findall(Example, ( limit(Most, member(Row, Wrong)), wrong_row(Theory, Row, Example) ), Examples),
    append(Items, [rules(Rules), invented(Invented), training(Training), wrong(Count, Examples)], Page),
    write_page(Stream, Page).

class_report(Pairs, Report) :-
    findall(Class, ( member(True-Predicted, Pairs), member(Class, [True, Predicted]) ), All),
    sort(All, Classes),
    msort(Pairs, Sorted),
    clumped(Sorted, Counts),
    findall(Line,
            ( member(True, Classes),
              findall(Count, ( member(Predicted, Classes), ( memberchk((True-Predicted)-Count, Counts) -> true ; Count = 0 ) ), Line) ),
            Matrix),
    matrix_report(Classes, Matrix, Report).

% A rule for a class is shown with the rows of that class that it covers, the other rows that it covers, and the size
% of the class.
shown_rule(Theory, Rows, Counts, rule(Label, Clause, Shown)) :-
    nth1(Number, Theory, Clause),
    format(string(Label), "Rule ~d", [Number]),
    (   clause_parts(Clause, class(Class), _)
    ->  aggregate_all(sum(Count), member((Number-Class)-Count, Counts), Right),
        aggregate_all(sum(Count), ( member((Number-Other)-Count, Counts), Other \== Class ), Wrong),
        aggregate_all(count, member(classified(_, Class, _, _), Rows), All),
        Shown = counts(Right, Wrong, All)
    ;   Shown = none
    ).

wrong_row(Theory, classified(Line, True, Predicted, Fired), wrong(text(Name), Verdict, Proofs)) :-
    format(string(Name), "Line ~w", [Line]),
    format(string(Verdict), "is ~w, but is taken for ~w", [True, Predicted]),
    findall(Proof, proof(Theory, Fired, class(_), Proof), Found),
    ( Found == [] -> Proofs = [text("No rule covers it, so it gets the commonest class.")-[]] ; Proofs = Found ).

% A proof is a tree `Head-Subproofs`, made from the rules that fired on the row.
proof(Theory, Fired, Head, Head-Subproofs) :-
    member(Number, Fired),
    nth1(Number, Theory, Clause),
    clause_parts(Clause, Head, Goals),
    maplist(subproof(Theory, Fired), Goals, Subproofs).

subproof(Theory, Fired, Goal, Subproof) :- ( atom(Goal), proof(Theory, Fired, Goal, Proof) -> Subproof = Proof ; Subproof = Goal-[] ).
