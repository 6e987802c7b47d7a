:- module(ferrogol_aleph_report,
          [ print_examples/2,           % +Module, +Examples
            print_theory/2,             % +Module, +Task
            print_features/1,           % +Module
            print_time/2                % +Title, +Start
          ]).

/** <module> Prints theories, examples and figures in the layout of Aleph's report, which scripts parse
*/

:- use_module(library(lists), [member/2, nth1/3, subset/2]).
:- use_module('../evaluate/held_out', [held_out_report/3]).
:- use_module('../evaluate/scoring', [theory_report/4]).
:- use_module('../problem/declare', [current_setting/3]).
:- use_module('../problem/record', [recorded_in/3]).
:- use_module('../problem/settings', [samples_negatives/1]).
:- use_module('../search/trace', [print_clause/2, print_label/3, print_term/2]).
:- use_module(session, [whole_label/3, with_scoring/3]).

%!  print_examples(+Module, +Examples) is det.

print_examples(Module, Examples) :-
    forall(member(Example, Examples), ( numbervars(Example, 0, _), print_term(Module, Example), format(".~n") )).

%!  print_theory(+Module, +Task) is det.
%
%   Prints the task's theory, and how it does on the training examples and on any test files.

print_theory(Module, Task) :-
    task{theory: Theory, positives: Positives, negatives: Negatives} :< Task,
    (   samples_negatives(Task) -> Others = 'Rand' ; Others = 'Neg' ),
    format("~n[theory]~n"),
    with_scoring(Task, Scoring,
                 forall(( nth1(Number, Theory, Clause), whole_label(Scoring, Clause, [P, N, _]) ),
                        ( format("~n[Rule ~d] [Pos cover = ~d ~w cover = ~d]~n", [Number, P, Others, N]),
                          print_clause(Module, Clause) ))),
    nl,
    theory_report(Task, Theory, Positives-Negatives, Training),
    print_performance('Training', Training),
    (   held_out_report(Task, Theory, Test) -> print_performance('Test', Test) ; true ).

print_performance(Set, Report) :-
    subset([tp(TP), fp(FP), fn(FN), tn(TN)], Report),
    Total is TP + FP + FN + TN,
    format("[~w set performance]~n~t~w~18|~n", [Set, 'Actual']),
    format("~t+~10|~t-~12+~n"),
    print_row(+, TP, FP),
    format("Pred~n"),
    print_row(-, FN, TN),
    nl,
    print_row('', TP + FN, FP + TN),
    Accuracy is (TP + TN) / max(1, Total),
    format("~nAccuracy = ~w~n[~w set summary] [~w]~n", [Accuracy, Set, [TP, FP, FN, TN]]).

print_row(Label, LeftSum, RightSum) :-
    Left is LeftSum,
    Right is RightSum,
    Both is Left + Right,
    format("~t~w~6| ~t~d~10|~t ~d~12+~t ~d~12+~n", [Label, Left, Right, Both]).

%!  print_features(+Module) is det.

print_features(Module) :-
    format("[features from good clauses]~n"),
    current_setting(Module, evalfn, Function),
    forall(recorded_in(Module, feature(Number, Clause, Label, Score), _),
           ( print_label(Function, Label, Score),
             numbervars(Clause, 0, _),
             format("feature(~d,(~W)).~n", [Number, Clause, [quoted(true), numbervars(true), module(Module)]]) )).

%!  print_time(+Title, +Start) is det.
%
%   Prints the seconds since the time stamp Start.

print_time(Title, Start) :-
    get_time(End),
    Seconds is End - Start,
    format("[~w] [~w]~n", [Title, Seconds]).
