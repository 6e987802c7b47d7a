:- module(ferrogol_cli_report,
          [ rule_counts/3,              % +Task, +Theory, -Rules
            print_rules/1,              % +Rules
            print_report/2,             % +Title, +Report
            print_folds/1,              % +Report
            print_json/2                % +Stream, +Report
          ]).

/** <module> Theories and their figures, as Prolog text with comments or as JSON
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [max_list/2, member/2, nth1/3, subset/2]).
:- use_module('../base/clauses', [clause_parts/3, is_directive/1]).
:- use_module('../base/printing', [clause_text/2, write_clause/2]).
:- use_module('../methods/weighted/card', [card_clause_cover/6, theory_card/2]).
:- use_module('../prove/task', [clause_cover/4]).
:- autoload(library(http/json), [json_write/3]).

%!  rule_counts(+Task, +Theory, -Rules) is det.
%   A list `[clause(Clause), positives(P), negatives(N)]` for each clause. A clause for a helper
%   predicate covers no example. A rule of a score card also has `weight(Points)`, and covers the examples that get
%   those points.
rule_counts(Task, Theory, Rules) :-
    theory_card(Theory, Card),
    !,
    task{positives: Positives, negatives: Negatives} :< Task,
    findall([clause(Clause), positives(P), negatives(N)|Weight],
            ( member(Clause, Theory),
              card_clause_cover(Task, Card, Clause, Positives-Negatives, True-False, Weight),
              P is popcount(True),
              N is popcount(False) ),
            Rules).
rule_counts(Task0, Theory, Rules) :-
    put_dict(theory, Task0, Theory, Task),
    task{positives: AllPositives, negatives: AllNegatives} :< Task,
    findall([clause(Clause), positives(P), negatives(N)],
            ( member(Clause, Theory),
              clause_cover(Task, Clause, AllPositives-AllNegatives, Positives-Negatives),
              P is popcount(Positives),
              N is popcount(Negatives) ),
            Rules).

%!  print_rules(+Rules) is det.
print_rules(Rules) :-
    findall(Clause, member([clause(Clause)|_], Rules), Theory),
    theory_card(Theory, Card),
    !,
    forall(member(Rule, Rules), print_card_clause(Card, Rule)).
print_rules(Rules) :-
    forall(( member([clause(Directive)|_], Rules), is_directive(Directive) ), ( write_clause(current_output, Directive), nl )),
    findall(Rule, ( member(Rule, Rules), Rule = [clause(Each)|_], \+ is_directive(Each) ), Numbered),
    forall(nth1(Number, Numbered, [clause(Clause), positives(P), negatives(N)]),
           ( (   P + N =:= 0
             ->  format("% Rule ~d proves no example by itself.~n", [Number])
             ;   format("% Rule ~d covers ~d positive and ~d negative examples.~n", [Number, P, N])
             ),
             write_clause(current_output, Clause),
             nl )).

print_card_clause(card(_, _, Threshold, _, _), [clause(Clause), positives(P), negatives(N)|Weight]) :-
    clause_parts(Clause, Head, Goals),
    (   Weight = [weight(Points)]
    ->  arg(1, Head, Number),
        ( Points > 0 -> Sign = (+) ; Sign = '' ),
        format("% Rule ~d scores ~w~w. It covers ~d positive and ~d negative examples.~n", [Number, Sign, Points, P, N])
    ;   Goals = [_, _ >= _]
    ->  format("% A score of at least ~w makes an example positive. ~d positive and ~d negative examples have one.~n",
               [Threshold, P, N])
    ;   true
    ),
    write_clause(current_output, Clause),
    nl.

%!  print_report(+Title, +Report) is det.
print_report(Title, Report) :-
    print_matrix(Title, Report),
    percents([accuracy, precision, recall, f1], Report, Percents),
    format("% Accuracy ~1f%, precision ~1f%, recall ~1f%, F1 ~1f%.~n", Percents),
    print_ranking(Report).

print_ranking(Report) :-
    (   subset([roc_auc(Roc), pr_auc(Pr), brier(Brier), prior_brier(Prior)], Report)
    ->  format("% Area under the ROC curve ~3f, and under the precision-recall curve ~3f.~n", [Roc, Pr]),
        format("% Brier score ~3f, against ~3f for the class prior.~n", [Brier, Prior])
    ;   true
    ).

print_matrix(Title, Report) :-
    subset([classes(Classes), confusion(Matrix)], Report),
    !,
    format("% ~w: true classes down, predicted classes across~n", [Title]),
    findall(Text, ( member(Class, Classes), format(atom(Text), "~q", [Class]) ), Names),
    findall(Length, ( member(Text, ['00000000'|Names]), atom_length(Text, Length) ), Lengths),
    max_list(Lengths, Longest),
    Width is Longest + 2,
    Indent is Longest + 4,
    forall(( Label-Row = ''-Names ; nth1(Place, Matrix, Row), nth1(Place, Names, Label) ),
           ( format("%   ~w~t~*+", [Label, Indent]),
             forall(member(Cell, Row), format("~|~t~w~*+", [Cell, Width])),
             nl )).
print_matrix(Title, Report) :-
    subset([tp(TP), fn(FN), fp(FP), tn(TN)], Report),
    format("% ~w~n", [Title]),
    forall(member(Row, [['', positive, negative], [covered, TP, FP], ['not covered', FN, TN]]),
           format("%   ~w~t~16|~t~w~10+~t~w~10+~n", Row)).

percents(Names, Report, Percents) :-
    findall(Percent,
            ( member(Name, Names), Item =.. [Name, Value], memberchk(Item, Report), Percent is 100 * Value ),
            Percents).

%!  print_folds(+Report) is det.
print_folds(Report) :-
    memberchk(folds(Folds), Report),
    length(Folds, Count),
    format(string(Title), "Cross-validation, summed over ~d folds", [Count]),
    print_matrix(Title, Report),
    format("%   fold~t~16|~taccuracy~10+~tprecision~10+~trecall~10+~tF1~10+~n"),
    Measures = [accuracy, precision, recall, f1],
    forall(( member(Fold, Folds), memberchk(fold(Label), Fold), percents(Measures, Fold, Percents)
           ; Label = mean, percents(Measures, Report, Percents)
           ; Label = deviation, percents([accuracy_sd, precision_sd, recall_sd, f1_sd], Report, Percents) ),
           print_fold(Label, Percents)),
    print_ranking(Report).

print_fold(Label, [Accuracy, Precision, Recall, F1]) :-
    format("%   ~w~t~16|~t~1f~10+~t~1f~10+~t~1f~10+~t~1f~10+~n", [Label, Accuracy, Precision, Recall, F1]).

%!  print_json(+Stream, +Report) is det.
%   One object on one line, so that the outputs of many runs make a JSON Lines file.
print_json(Stream, Report) :-
    json_object(Report, Object),
    json_write(Stream, Object, [width(0)]),
    nl(Stream).

json_object(Items, json(Pairs)) :- maplist(json_pair, Items, Pairs).

json_pair(Item, Name = Json) :-
    Item =.. [Name, Value],
    (   Name == clause -> clause_text(Value, Json)
    ;   Name == theory -> maplist(clause_text, Value, Json)
    ;   Name == confusion -> Json = Value
    ;   Name == classes -> maplist(atom_string, Value, Json)
    ;   Value = [[_|_]|_] -> maplist(json_object, Value, Json)
    ;   Value = [First|_], compound(First) -> json_object(Value, Json)
    ;   memberchk(Value, [true, false]) -> Json = @(Value)
    ;   atom(Value) -> atom_string(Value, Json)
    ;   Json = Value
    ).
