:- module(ferrogol_aleph_report,
          [ print_clause/2,             % +Module, +Clause
            print_term/2,               % +Module, +Term
            print_examples/2,           % +Module, +Examples
            print_label/3,              % +Module, +Label, +Score
            print_performance/2,        % +Set, +Report
            is_on/2                     % +Module, +Flag
          ]).

/** <module> Clauses and figures in the shape of Aleph's report, which scripts parse
*/

:- use_module(library(lists), [member/2, subset/2]).
:- use_module('../base/printing', [write_clause/3]).
:- use_module('../problem/record', [current_setting/3]).

%!  is_on(+Module, +Flag) is semidet.

is_on(Module, Flag) :- once(current_setting(Module, Flag, Value)), Value == true.

%!  print_clause(+Module, +Clause) is det.
%
%   With the setting portray_literals, each literal is printed by the user's aleph_portray/1 if it can be.

print_clause(Module, Clause) :-
    (   is_on(Module, portray_literals)
    ->  write_clause(current_output, Clause, words(portray_literal(Module)))
    ;   once(current_setting(Module, print, PerLine)),
        write_clause(current_output, Clause, aleph(Module, PerLine))
    ).

:- public portray_literal/2.

portray_literal(Module, Literal) :-
    (   current_predicate(Module:aleph_portray/1), Module:aleph_portray(Literal)
    ->  true
    ;   print_term(Module, Literal)
    ).

%!  print_term(+Module, +Term) is det.

print_term(Module, Term) :-
    write_term(Term, [quoted(true), numbervars(true), priority(999), module(Module)]).

%!  print_examples(+Module, +Examples) is det.

print_examples(Module, Examples) :-
    forall(member(Example, Examples), ( numbervars(Example, 0, _), print_term(Module, Example), format(".~n") )).

%!  print_label(+Module, +Label, +Score) is det.

print_label(Module, [P, N, _], Score) :-
    once(current_setting(Module, evalfn, Function)),
    (   Function == coverage -> Name = 'pos-neg', Shown is round(Score) ; Name = Function, Shown = Score ),
    format("[pos cover = ~d neg cover = ~d] [~w] [~w]~n", [P, N, Name, Shown]).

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
