:- module(ferrogol_scoring,
          [ theory_report/4             % +Task, +Theory, +Within, -Report
          ]).

/** <module> How well a theory does on some examples
*/

:- use_module(measures, [confusion_report/5]).
:- use_module('../prove/task', [theory_cover/4]).

%!  theory_report(+Task, +Theory, +Within, -Report) is det.
%   Report has the counts and measures of confusion_report/5, on the sets Within.
theory_report(Task, Theory, Positives-Negatives, Report) :-
    theory_cover(Task, Theory, Positives-Negatives, True-False),
    TP is popcount(True),
    FP is popcount(False),
    FN is popcount(Positives) - TP,
    TN is popcount(Negatives) - FP,
    confusion_report(TP, FN, FP, TN, Report).
