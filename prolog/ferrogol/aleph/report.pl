:- module(ferrogol_aleph_report,
          [ print_examples/2,           % +Module, +Examples
            print_performance/2         % +Set, +Report
          ]).

/** <module> Examples and figures in the shape of Aleph's report, which scripts parse
*/

:- use_module(library(lists), [member/2, subset/2]).
:- use_module('../search/trace', [print_term/2]).

%!  print_examples(+Module, +Examples) is det.

print_examples(Module, Examples) :-
    forall(member(Example, Examples), ( numbervars(Example, 0, _), print_term(Module, Example), format(".~n") )).

%!  print_performance(+Set, +Report) is det.
%
%   Set is 'Training' or 'Test'.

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
