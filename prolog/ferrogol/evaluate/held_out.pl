:- module(ferrogol_held_out,
          [ held_out_report/3,          % +Task, +Theory, -Report
            file_examples/3             % +Task, +Files, -Examples
          ]).

/** <module> Tests a theory on the examples in other files
*/

:- use_module(library(lists), [member/2]).
:- use_module('../prove/derived', [with_examples/5]).
:- use_module('../prove/task', [task_settings/2]).
:- use_module('../read/source', [read_terms/3]).
:- use_module(scoring, [theory_report/4]).

%!  held_out_report(+Task, +Theory, -Report) is semidet.
%
%   Tests Theory on the files that the settings test_pos and test_neg name. Fails if they name none.

held_out_report(Task, Theory, Report) :-
    task_settings(Task, _{test_pos: PositiveFiles, test_neg: NegativeFiles}),
    PositiveFiles-NegativeFiles \== []-[],
    file_examples(Task, PositiveFiles, Positives),
    file_examples(Task, NegativeFiles, Negatives),
    with_examples(Task, Positives, Negatives, Test,
                  ( task{positives: True, negatives: False} :< Test,
                    theory_report(Test, Theory, True-False, Report) )).

%!  file_examples(+Task, +Files, -Examples) is det.
%
%   The examples in Files, read with the problem's operators.

file_examples(Task, Files, Examples) :-
    get_dict(home, Task, Home),
    findall(Example, ( member(File, Files), read_terms(File, Home, Terms), member(Example, Terms) ), Examples).
