:- module(ferrogol_proofs,
          [ clause_proves/7,            % +Task, +Head, +Goals, +Rows, +Enough, -Status, -Proved
            theory_proves/4             % +Task, +Theory, +Slots, -Proved
          ]).

/** <module> Coverage by Prolog's own proofs

An example is known by its slot in the engine, and a _row_ is `r(Slot)`.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/clauses', [cuts_its_clause/1, parts_clause/3]).
:- use_module('../problem/settings', [put_settings/3, task_setting/3]).
:- use_module(bounded, [bounded_answers/6, inference_bound/3, note_runaway/2, quick_answers/6]).
:- use_module(bounded_call, [bounded_call/3]).
:- use_module(incidents, [note_incident/4]).
:- use_module(program, [reaches_target/2, with_clauses/3, with_program/4]).
:- autoload(loops, [with_loop_checks/3]).

%!  clause_proves(+Task, +Head, +Goals, +Rows, +Enough, -Status, -Proved) is det.
%   Proved are the first Enough of Rows that the clause proves, after the task's theory. Status is `complete`,
%   or `runaway` if a search has made a recursive clause on which Prolog would loop.
clause_proves(Task0, Head, Goals, Rows, Enough, Status, Proved) :-
    task{theory: Theory, whole: Whole, searching: Searching} :< Task0,
    parts_clause(Head, Goals, Clause),
    ( member(Old, Theory), Old =@= Clause -> Clauses = Theory ; append(Theory, [Clause], Clauses) ),
    (   Searching == true, ( Whole == true ; reaches_target(Task0, Goals) )
    ->  put_dict(loops, Task0, refuse, Task)
    ;   Task = Task0
    ),
    (   Whole == true
    ->  whole_proofs(Task, Clauses, _, Clause, Rows, Enough, Status, Proved)
    ;   proofs(Task, Clauses, start(Head, Goals, Clause), Rows, Enough, Status, Proved)
    ).

%!  theory_proves(+Task, +Theory, +Slots, -Proved) is det.
%   Proved are the slots of the examples that Prolog proves from the background and Theory.
theory_proves(Task, Theory, Slots, Proved) :-
    findall(r(Slot), member(Slot, Slots), Rows),
    length([_|Slots], Enough),
    whole_proofs(Task, Theory, Example, Example, Rows, Enough, _, Found),
    findall(Slot, member(r(Slot), Found), Proved).

% The setting `depth` is for the literals of a clause, which are one level below the example.
whole_proofs(Task0, Clauses, Example, Shown, Rows, Enough, Status, Proved) :-
    task_setting(Task0, depth, Depth),
    ( integer(Depth) -> Deeper is Depth + 1, put_settings(_{depth: Deeper}, Task0, Task) ; Task = Task0 ),
    proofs(Task, Clauses, start(Example, [Example], Shown), Rows, Enough, Status, Proved).

% Start is start(Head, Goals, Shown). An example is proved by unifying it with Head and calling Goals, which is
% what '$start'/1 does. Messages name Shown.
proofs(Task0, Clauses, Start, Rows, Enough, Status, Proved) :-
    Start = start(Head, Goals, _),
    parts_clause('$start'(Head), Goals, First),
    (   get_dict(loops, Task0, refuse), task_setting(Task0, depth, auto)
    ->  with_loop_checks(Task0, Clauses, Running),
        Prove = prove_or_refuse(Rows, Task, Start, Enough, Status, Proved)
    ;   Running = Clauses,
        Prove = ( prove_all(Rows, Task, Start, Enough, Proved), Status = complete )
    ),
    with_program(Task0, Clauses, Task, with_clauses(Task, [First|Running], Prove)).

prove_all(Rows, Task, Start, Enough, Proved) :-
    task{home: Home, program: Program} :< Task,
    length(Rows, Count),
    (   quick_answers(Task, Count, Enough, r(Slot),
                      ( member(r(Slot), Rows), ( Home:'$example'(Slot, Example), Program:'$start'(Example) -> true ) ),
                      Found)
    ->  Proved = Found
    ;   prove_each(Rows, Task, Start, Enough, Proved)
    ).

prove_each([r(Slot)|Rows], Task, Start, Enough, Proved) :-
    Enough > 0,
    !,
    (   prove_and_report(Task, Start, Slot)
    ->  Proved = [r(Slot)|More], Left is Enough - 1
    ;   Proved = More, Left = Enough
    ),
    prove_each(Rows, Task, Start, Left, More).
prove_each(_, _, _, _, []).

% The slow way, which says what went wrong.
prove_and_report(Task, Start, Slot) :-
    task{home: Home, program: Program} :< Task,
    once(Home:'$example'(Slot, Example)),
    copy_term(Start, start(Head, Goals, Shown)),
    Head = Example,
    blamed(Goals, Watched),
    parts_clause(proof, [true|Watched], (_ :- Body)),
    bounded_answers(Task, 1, proved, Program:Body, Shown, Result),
    compound(Result),
    arg(1, Result, [_|_]).

% An exception should name the goal that threw it, and a cut must stay a cut.
blamed([], []).
blamed([Goal|Goals], [Watched|More]) :-
    ( cuts_its_clause(Goal) -> Watched = Goal ; Watched = catch(Goal, Ball, ferrogol_bounded_call:blame(Goal, Ball)) ),
    blamed(Goals, More).

% One proof that does not end is enough to refuse a clause.
prove_or_refuse(Rows, Task, Start, Enough, Status, Proved) :-
    arg(3, Start, Shown),
    ( var(Shown) -> Named = example ; Named = Shown ),
    inference_bound(Task, Named, Bound),
    task{home: Home, program: Program} :< Task,
    until_runaway(Rows, Home, Program, Bound, Task-Start, Enough, Found, Runaway),
    (   Runaway = runaway(Example)
    ->  note_runaway(Task, Named),
        \+ \+ ( Start = start(Example, _, _), note_incident(Task, loop, Shown, inferences) ),
        Status = runaway,
        Proved = []
    ;   Status = complete,
        Proved = Found
    ).

until_runaway([r(Slot)|Rows], Home, Program, Bound, Task-Start, Enough, Proved, Runaway) :-
    Enough > 0,
    !,
    once(Home:'$example'(Slot, Example)),
    bounded_call(\+ \+ Program:'$start'(Example), Bound, Outcome),
    (   memberchk(Outcome, [exceeded, threw(error(ferrogol_loop, _))])
    ->  Runaway = runaway(Example)
    ;   (   ( Outcome == true ; Outcome = threw(_), prove_and_report(Task, Start, Slot) )
        ->  Proved = [r(Slot)|More], Left is Enough - 1
        ;   Proved = More, Left = Enough
        ),
        until_runaway(Rows, Home, Program, Bound, Task-Start, Left, More, Runaway)
    ).
until_runaway(_, _, _, _, _, _, [], none).
