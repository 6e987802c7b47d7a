:- module(ferrogol_diagnose,
          [ diagnose/4,                 % +Task, +Theory, +Seeds, -Findings
            warn_if_uncovered/2         % +Task, +Theory
          ]).

/** <module> Says why a problem learns less than it should

A finding is `finding(Place, What)`, where Place is `File:Line` or `unknown`. diagnose/messages.pl has
the message for each.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../methods/weighted/card', [theory_card/2]).
:- use_module('../prove/task', [task_settings/2]).
:- use_module('diagnose/declarations', [declaration_finding/2]).
:- use_module('diagnose/messages', []).
:- use_module('diagnose/seeds', [seed_findings/4, unexplained/3]).

%!  diagnose(+Task, +Theory, +Seeds, -Findings) is det.
%
%   Findings are the faults in the problem's declarations and examples, and then the reasons why Theory has
%   no rule for some positives, of which the first Seeds are searched again.

diagnose(Task, Theory, Seeds, Findings) :-
    findall(Finding, declaration_finding(Task, Finding), Faults),
    unexplained(Task, Theory, Left),
    put_dict(theory, Task, Theory, Learned),
    seed_findings(Learned, Left, Seeds, Reasons),
    append(Faults, Reasons, Findings).

%!  warn_if_uncovered(+Task, +Theory) is det.
%
%   Prints the findings as warnings, unless Theory has rules for all the positives or `verbosity` is 0.
%   Weighted rules are not meant to cover every positive, so they get warnings only if there are none.

warn_if_uncovered(Task, Theory) :-
    task_settings(Task, _{verbosity: Verbosity, verbose: Verbose}),
    get_dict(positives, Task, Positives),
    (   min(Verbosity, Verbose) > 0,
        \+ theory_card(Theory, card(_, [_|_], _, _, _)),
        ( Positives =:= 0 -> true ; \+ unexplained(Task, Theory, 0) )
    ->  diagnose(Task, Theory, 1, Findings),
        forall(member(Finding, Findings), print_message(warning, ferrogol(Finding)))
    ;   true
    ).
