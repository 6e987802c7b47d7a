:- module(ferrogol_trace,
          [ trace_event/2,              % +Task, +Event
            traced/2,                   % +Task, :Goal
            print_clause/2,             % +Module, +Clause
            print_term/2,               % +Module, +Term
            print_label/3,              % +Function, +Label, +Score
            print_settings/1,           % +Settings
            is_on/2                     % +Module, +Flag
          ]).

/** <module> Prints what a search has found, in the same words as Aleph, because other programs parse them

Under Aleph's commands, whose task has a `session`, the trace goes to the current output. With the setting
`record`, it is added to the file `recordfile`.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/printing', [write_clause/3]).
:- use_module('../problem/declare', [current_setting/3]).
:- use_module('../problem/record', [recorded_in/3]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module(acceptable, [clause_label/4]).
:- use_module(hooks, [session_or_home/2]).

:- meta_predicate traced(+, 0).

%!  traced(+Task, :Goal) is det.
%   What Goal prints is part of the trace.
traced(Task, Goal) :-
    with_output_to(string(Text), Goal),
    ( get_dict(session, Task, _) -> write(Text), flush_output ; true ),
    add_to_record(Task, Text).

add_to_record(Task, Text) :-
    (   task_settings(Task, _{record: true, recordfile: File}), File \== ''
    ->  setup_call_cleanup(open(File, append, Out, [encoding(utf8)]), write(Out, Text), close(Out))
    ;   true
    ).

%!  trace_event(+Task, +Event) is det.
%   Event is `started`, `found(Clause, Node)`, `best(Clause, Live, Score)`, `left(Seeds)` or `learned(Theory)`.
trace_event(Task, started) :-
    !,
    get_dict(settings, Task, Settings),
    dict_pairs(Settings, _, Pairs),
    with_output_to(string(Text), print_settings(Pairs)),
    add_to_record(Task, Text).
trace_event(Task, Event) :-
    session_or_home(Task, Module),
    traced(Task, print_event(Event, Task, Module)).

print_event(found(Clause, node(Score, Length, P, N, _)), Task, Module) :-
    format("[-------------------------------------]~n[found clause]~n"),
    print_scored(Task, Module, Clause, [P, N, Length], Score),
    format("[-------------------------------------]~n").
print_event(best(Clause, Live, Score), Task, Module) :-
    clause_label(Task, Live, Clause, Label),
    format("[best clause]~n"),
    print_scored(Task, Module, Clause, Label, Score).
print_event(left(Seeds), _, _) :-
    Count is popcount(Seeds),
    format("[atoms left] [~d]~n", [Count]).
% A session prints the theory itself, with its performance.
print_event(learned(Theory), Task, Module) :-
    ( get_dict(session, Task, _) -> true ; format("~n[theory]~n"), maplist(print_clause(Module), Theory) ).

print_scored(Task, Module, Clause, Label, Score) :-
    task_setting(Task, evalfn, Function),
    print_clause(Module, Clause),
    print_label(Function, Label, Score).

%!  print_label(+Function, +Label, +Score) is det.
%   Function is the setting `evalfn`.
print_label(Function, [P, N, _], Score) :-
    ( score_name(Function, Name) -> true ; Name = Function ),
    ( memberchk(Function, [coverage, compression]), abs(Score) < inf -> Shown is round(Score) ; Shown = Score ),
    format("[pos cover = ~d neg cover = ~d] [~w] [~w]~n", [P, N, Name, Shown]).

score_name(coverage, 'pos-neg').
score_name(laplace, 'laplace estimate').

%!  print_settings(+Settings:list(pair)) is det.
print_settings(Settings) :-
    format("~n[settings]~n"),
    forall(member(Name-Value, Settings), format("        ~q~n", [Name = Value])).

%!  is_on(+Module, +Flag) is semidet.
%   The setting Flag is true.
is_on(Module, Flag) :- current_setting(Module, Flag, true).

%!  print_clause(+Module, +Clause) is det.
%   With the setting portray_literals, each literal is printed by the user's aleph_portray/1 or text/2 if it can be.
print_clause(Module, Clause) :-
    (   is_on(Module, portray_literals)
    ->  write_clause(current_output, Clause, words(portray_literal(Module)))
    ;   current_setting(Module, print, PerLine),
        write_clause(current_output, Clause, aleph(Module, PerLine))
    ).

:- public portray_literal/2.

portray_literal(Module, Literal) :-
    (   current_predicate(Module:aleph_portray/1), Module:aleph_portray(Literal)
    ->  true
    ;   literal_text(Module, Literal, [First|Words])
    ->  write(First),
        forall(member(Word, Words), format(" ~w", [Word]))
    ;   print_term(Module, Literal)
    ).

% text/2 may be a directive or a fact.
literal_text(Module, Literal, Words) :-
    (   recorded_in(Module, text(Literal, Words), _)
    ;   predicate_property(Module:text(_, _), implementation_module(Module)),
        current_predicate(Module:text/2),
        Module:text(Literal, Words)
    ).

%!  print_term(+Module, +Term) is det.
%   Prints Term with the operators of Module.
print_term(Module, Term) :-
    write_term(Term, [quoted(true), numbervars(true), priority(999), module(Module)]).
