:- module(ferrogol_duce_classifier,
          [ learn_classifier/4,         % +Table, +Numeric, +Options, -Classifier
            write_classifier/2,         % +Out, +Classifier
            classified_rows/3,          % +Classifier, +Table, -Rows
            fold_accuracies/6           % +Table, +Numeric, +Count, +Seed, +Options, -Accuracies
          ]).

/** <module> A table's theory as a program that classifies rows

A classifier is `classifier(Theory, Support, Noise)`. Support holds `Comment-Clause` for the vote and for the
tests that Theory uses. Noise is the number of rows that were taken for noise. Cross-validation runs the same clauses that are printed.
*/

:- use_module(restructure, [restructure/4]).
:- use_module(cases, [classes_by_size/2, table_rules/5, without_noise/3]).
:- use_module('../base/clauses', [clause_parts/3]).
:- use_module('../base/printing', [write_clause/2]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3, select/3]).
:- autoload('../base/folds', [deal_folds/4]).
:- autoload(library(modules), [in_temporary_module/3]).
:- autoload(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).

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

%!  fold_accuracies(+Table, +Numeric, +Count, +Seed, +Options, -Accuracies) is det.
%   Over Count stratified folds. Thresholds come from the training rows.
fold_accuracies(table(Columns, Rows), Numeric, Count, Seed, Options, Accuracies) :-
    map_list_to_pairs(arg(2), Rows, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, ByClass),
    deal_folds(ByClass, Count, Seed, Dealt),
    maplist(append, Dealt, Folds),
    findall(Accuracy,
            ( select(TestRows, Folds, Others),
              append(Others, Training),
              learn_classifier(table(Columns, Training), Numeric, Options, Classifier),
              accuracy(Classifier, Columns, TestRows, Accuracy) ),
            Accuracies).

accuracy(classifier(Theory, Support, _), Columns, Rows, Accuracy) :-
    pairs_values(Support, Clauses),
    in_temporary_module(Module,
                        load([Theory, Clauses], Module),
                        right_rows(Module, Columns, Rows, Right)),
    maplist(length, [Right, Rows], [Hits, All]),
    Accuracy is Hits / float(All).

%!  classified_rows(+Classifier, +Table, -Rows) is det.
%   Rows has `classified(Line, Class, Predicted, Fired)` for each row. Fired has the numbers of the clauses whose
%   bodies are true of it.
classified_rows(classifier(Theory, Support, _), table(Columns, Rows), Classified) :-
    pairs_values(Support, Clauses),
    in_temporary_module(Module,
                        load([Theory, Clauses], Module),
                        classify_all(Module, Theory, Columns, Rows, Classified)).

classify_all(Module, Theory, Columns, Rows, Classified) :-
    findall(classified(Line, Class, Predicted, Fired),
            ( member(row(Line, Class, Cells), Rows),
              once(is_right(Module, Columns, row(Line, Predicted, Cells))),
              findall(Number, ( nth1(Number, Theory, Clause), ( Clause = (_ :- Body) -> once(Module:Body) ; true ) ), Fired) ),
            Classified).

load(Parts, Module) :-
    set_module(Module:base(system)),
    dynamic(Module:cell/2),
    forall(( member(Part, Parts), member(Clause, Part) ), assertz(Module:Clause)).

right_rows(Module, Columns, Rows, Right) :-
    include(is_right(Module, Columns), Rows, Right).

is_right(Module, Columns, row(_, Class, Cells)) :-
    retractall(Module:cell(_, _)),
    maplist(assert_cell(Module), Columns, Cells),
    Module:predicted(Class).

assert_cell(Module, Column, Cell) :-
    ( Cell == ? -> true ; assertz(Module:cell(Column, Cell)) ).
