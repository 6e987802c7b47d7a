:- module(ferrogol_cli_html, [write_report/4]).

/** <module> ferrogol learn --report: gathers what the HTML page says
*/

:- use_module(library(lists), [append/2, member/2]).
:- use_module('../evaluate/report/content', [report_items/3]).
:- use_module('../evaluate/report/page', [write_page/2]).
:- use_module('../problem/settings', [task_setting/3]).
:- use_module(result, [result_sentence/2]).

%!  write_report(+Stream, +Task, +Path, +Result) is det.
%   Task has the training examples, Path names the problem, and Result is as in result.pl.
write_report(Stream, Task, Path, Result) :-
    memberchk(rules(Rules), Result),
    report_items(Task, Rules, Items),
    task{positives: Positives, negatives: Negatives, targets: Targets} :< Task,
    task_setting(Task, method, Method),
    findall(Name, member(Name/_, Targets), Names),
    atomic_list_concat(Names, ', ', Listed),
    format(string(Title), "Rules for ~w", [Listed]),
    (   memberchk(test(Report), Result), memberchk(fold(Number), Report)
    ->  format(string(Examples), "~w without fold ~d", [Path, Number])
    ;   Examples = Path
    ),
    format(string(Source), "From ~w, which has ~D positive and ~D negative examples, by the method ~w.",
           [Examples, popcount(Positives), popcount(Negatives), Method]),
    findall(Note,
            (   Note = Source
            ;   memberchk(ending(Ending), Result), Ending \== finished,
                Note = "Learning was stopped, and this is the best theory so far."
            ;   result_sentence(Result, Note)
            ),
            Notes),
    append([[title(Title), notes(Notes)], Items, Result], Page),
    write_page(Stream, Page).
