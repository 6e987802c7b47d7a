:- module(ferrogol_duce_report, [write_duce_report/4]).

/** <module> A page about a table's theory
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nth1/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../evaluate/measures', [matrix_report/3]).
:- use_module('../evaluate/report/page', [most_wrong_examples/1, write_page/2]).
:- use_module(classifier, [classified_rows/3]).

%!  write_duce_report(+Stream, +Table, +Classifier, +Items) is det.
%   Items are the page's `title/1` and `notes/1`, and perhaps `cross_validation/1`.
write_duce_report(Stream, Table, Classifier, Items) :-
    Classifier = classifier(Theory, _, _),
    classified_rows(Classifier, Table, Rows),
    findall(True-Predicted, member(classified(_, True, Predicted, _), Rows), Pairs),
    class_report(Pairs, Training),
    findall(Number-Class, ( member(classified(_, Class, _, Fired), Rows), member(Number, Fired) ), Firings),
    msort(Firings, Sorted),
    clumped(Sorted, Counts),
    findall(Rule, shown_rule(Theory, Training, Counts, Rule), Rules),
    findall(Concept/0, ( member(Clause, Theory), clause_parts(Clause, Concept, _), atom(Concept) ), Concepts),
    sort(Concepts, Invented),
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

shown_rule(Theory, Training, Counts, rule(Label, Clause, Shown)) :-
    nth1(Number, Theory, Clause),
    format(string(Label), "Rule ~d", [Number]),
    (   clause_parts(Clause, class(Class), _)
    ->  aggregate_all(sum(Count), member((Number-Class)-Count, Counts), Right),
        aggregate_all(sum(Count), ( member((Number-Other)-Count, Counts), Other \== Class ), Wrong),
        memberchk(classes(Classes), Training),
        memberchk(confusion(Matrix), Training),
        aggregate_all(sum(Count), ( nth1(Place, Classes, Class), nth1(Place, Matrix, Line), member(Count, Line) ), All),
        Shown = counts(Right, Wrong, All)
    ;   Shown = none
    ).

wrong_row(Theory, classified(Line, True, Predicted, Fired), wrong(text(Name), Verdict, Proofs)) :-
    format(string(Name), "Line ~w", [Line]),
    format(string(Verdict), "is ~w, but is taken for ~w", [True, Predicted]),
    findall(Proof, proof(Theory, Fired, class(_), Proof), Found),
    ( Found == [] -> Proofs = [text("No rule covers it, so it gets the commonest class.")-[]] ; Proofs = Found ).

proof(Theory, Fired, Head, Head-Steps) :-
    member(Number, Fired),
    nth1(Number, Theory, Clause),
    clause_parts(Clause, Head, Goals),
    maplist(step(Theory, Fired), Goals, Steps).

step(Theory, Fired, Goal, Step) :- ( atom(Goal), proof(Theory, Fired, Goal, Proof) -> Step = Proof ; Step = Goal-[] ).
