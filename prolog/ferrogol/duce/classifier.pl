:- module(ferrogol_duce_classifier,
          [ learn_classifier/4,         % +Table, +Numeric, +Options, -Classifier
            write_classifier/2,         % +Out, +Classifier
            invented_concepts/2,        % +Theory, -Concepts
            classified_rows/4,          % +Classifier, +Clauses, +Table, -Rows
            fold_accuracies/6           % +Table, +Numeric, +Count, +Seed, +Options, -Accuracies
          ]).

/** <module> Learns a program that classifies the rows of a table, and runs it

A _classifier_ is `classifier(Theory, Support, Noise)`. Theory is what Duce has learned. Support has the other clauses
that the program needs, each as `Comment-Clause`: predicted/1, which counts the proofs of each class, and the tests that
Theory uses. Noise is the number of rows that were left out as noise. Cross-validation runs the clauses that are printed.
*/

:- use_module(restructure, [restructure/4]).
:- use_module(cases, [classes_by_size/2, group_rows/3, table_rules/5, without_noise/3]).
:- use_module('../base/clauses', [clause_head_body/3, clause_parts/3]).
:- use_module('../base/printing', [write_clause/2]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3, select/3]).
:- autoload('../base/folds', [deal_folds/4]).
:- autoload(library(modules), [in_temporary_module/3]).

%!  learn_classifier(+Table, +Numeric, +Options, -Classifier) is det.
%   Options are those of duce/3, `noisy(Boolean)`, and `conflicts(:Goal)`, which is called with the conflicts
%   of table_rules/5 before the oracle is asked anything.
learn_classifier(Table, Numeric, Options, classifier(Theory, Support, Noise)) :-
    ( memberchk(noisy(true), Options) -> without_noise(Table, Numeric, Clean) ; Clean = Table ),
    maplist(arg(2), [Table, Clean], [Rows, Kept]),
    maplist(length, [Rows, Kept], [All, Left]),
    Noise is All - Left,
    table_rules(Clean, Numeric, Rules, Implications, Conflicts),
    forall(member(conflicts(Report), Options), call(Report, Conflicts)),
    classes_by_size(Rows, Classes),
    findall(class(Class), member(Class, Classes), Heads),
    restructure(Rules, user, [classes(Heads), implications(Implications)|Options], Theory),
    findall(Comment-Clause, support(Theory, Classes, Comment, Clause), Support).

support(_, _, "The class with most proofs. A tie, or no proof, goes to the commonest class.",
        (predicted(Class) :- findall(Votes-Other, votes(Other, Votes), All), sort(1, @>=, All, [_-Class|_]))).
support(_, Classes, "",
        (votes(Class, Votes) :- member(Class, Classes), findall(proof, class(Class), Proofs), length(Proofs, Votes))).
support(Theory, _, "", (unknown(Column) :- \+ cell(Column, _))) :-
    uses(Theory, unknown(_)).
support(Theory, _, "", Clause) :-
    once(( uses(Theory, at_most(_, _)) ; uses(Theory, above(_, _)) )),
    (   Clause = (at_most(Column, Limit) :- cell(Column, Text), text_number(Text, Number), Number =< Limit)
    ;   Clause = (above(Column, Limit) :- cell(Column, Text), text_number(Text, Number), Number > Limit)
    ;   member(Head, [text_number(_, _), with_point(_, _)]),
        clause(ferrogol_duce_thresholds:Head, Body),
        Clause = (Head :- Body)
    ).

uses(Theory, Literal) :-
    member(Clause, Theory),
    clause_parts(Clause, _, Body),
    memberchk(Literal, Body),
    !.

%!  write_classifier(+Out, +Classifier) is det.
write_classifier(Out, classifier(Theory, Support, _)) :-
    format(Out, "% To classify a row, assert cell(Column, Text), two atoms, for each known cell, and call~n", []),
    format(Out, "% predicted(Class).~n~n:- encoding(utf8).~n:- dynamic(cell/2).~n~n", []),
    forall(member(Clause, Theory), write_clause(Out, Clause)),
    forall(member(Comment-Clause, Support),
           (   ( Comment == "" -> nl(Out) ; format(Out, "~n% ~w~n", [Comment]) ),
               write_clause(Out, Clause)
           )).

%!  invented_concepts(+Theory, -Concepts) is det.
%   Concepts is the ordered set of the heads that are not classes.
invented_concepts(Theory, Concepts) :-
    findall(Head, ( member(Clause, Theory), clause_head_body(Clause, Head, _), atom(Head) ), Heads),
    sort(Heads, Concepts).

%!  fold_accuracies(+Table, +Numeric, +Count, +Seed, +Options, -Accuracies) is det.
%   Accuracies has one number for each of Count stratified folds. Thresholds come from the training rows alone.
fold_accuracies(table(Columns, Rows), Numeric, Count, Seed, Options, Accuracies) :-
    group_rows(arg(2), Rows, ByClass),
    deal_folds(ByClass, Count, Seed, Dealt),
    maplist(append, Dealt, Folds),
    findall(Accuracy,
            ( select(TestRows, Folds, Others),
              append(Others, Training),
              learn_classifier(table(Columns, Training), Numeric, Options, Classifier),
              accuracy(Classifier, Columns, TestRows, Accuracy) ),
            Accuracies).

accuracy(Classifier, Columns, Rows, Accuracy) :-
    classified_rows(Classifier, [], table(Columns, Rows), Classified),
    include(subsumes_term(classified(_, Class, Class, _)), Classified, Right),
    maplist(length, [Right, Rows], [Hits, All]),
    Accuracy is Hits / float(All).

%!  classified_rows(+Classifier, +Clauses, +Table, -Rows) is det.
%   Rows has a term `classified(Line, Class, Predicted, Fired)` for each row of Table. Fired has the positions in Clauses
%   of those whose bodies are true of the row.
classified_rows(Classifier, Clauses, Table, Rows) :-
    in_temporary_module(Module, load_classifier(Classifier, Module), classify_rows(Module, Clauses, Table, Rows)).

load_classifier(classifier(Theory, Support, _), Module) :-
    set_module(Module:base(system)),
    dynamic(Module:cell/2),
    forall(( member(Clause, Theory) ; member(_-Clause, Support) ), assertz(Module:Clause)).

classify_rows(Module, Clauses, table(Columns, Rows), Classified) :-
    findall(classified(Line, Class, Predicted, Fired),
            ( member(row(Line, Class, Cells), Rows),
              retractall(Module:cell(_, _)),
              maplist(assert_cell(Module), Columns, Cells),
              Module:predicted(Predicted),
              findall(Number, ( nth1(Number, Clauses, Clause), clause_head_body(Clause, _, Body), once(Module:Body) ), Fired) ),
            Classified).

assert_cell(Module, Column, Cell) :-
    ( Cell == ? -> true ; assertz(Module:cell(Column, Cell)) ).
