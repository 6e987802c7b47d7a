:- module(ferrogol_proofs,
          [ clause_proves/7,            % +Task, +Head, +Goals, +Rows, +Enough, -Status, -Proved
            with_theory_loaded/3,       % +Task0, -Task, :Goal
            theory_proves/4             % +Task, +Theory, +Slots, -Proved
          ]).

/** <module> Coverage by Prolog's own proofs

An example is known by its slot in the engine, and a _row_ is `r(Slot)`.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/clauses', [cuts_its_clause/1, goals_body/2, parts_clause/3]).
:- use_module('../problem/settings', [put_settings/3, task_setting/3, task_settings/2]).
:- use_module(bounded, [bounded_answers/6, inference_bound/3, note_runaway/2]).
:- use_module(bounded_call, [expect_own/2, within_inferences/3]).
:- use_module(incidents, [incident/5, note_incident/4]).
:- use_module(program, [may_reach_target/2, reaches_target/2, with_clauses/3, with_program/4]).
:- autoload(loops, [with_loop_checks/3]).

:- meta_predicate with_theory_loaded(+, -, 0).

%!  clause_proves(+Task, +Head, +Goals, +Rows, +Enough, -Status, -Proved) is det.
%   Proved are the first Enough of Rows that the clause proves, after the task's theory. Status is `complete`,
%   or `runaway` if a search has made a recursive clause on which Prolog would loop.
clause_proves(Task0, Head, Goals, Rows, Enough, Status, Proved) :-
    task{theory: Theory, whole: Whole, searching: Searching} :< Task0,
    parts_clause(Head, Goals, Clause),
    (   Whole == false, \+ may_reach_target(Task0, Goals), \+ defines_helper(Task0, Head, Theory)
    ->  with_program(Task0, [Clause], Task, prove_all(Rows, Task, start(Head, Goals, Clause), Enough, Proved)),
        Status = complete
    ;   ( get_dict(theory_loaded, Task0, true) -> Lacking = [] ; Lacking = Theory ),
        ( member(Old, Theory), Old =@= Clause -> Clauses = Lacking ; append(Lacking, [Clause], Clauses) ),
        (   Searching == true, ( Whole == true ; reaches_target(Task0, Goals) )
        ->  put_dict(loops, Task0, refuse, Task)
        ;   Task = Task0
        ),
        (   Whole == true
        ->  whole_proofs(Task, Clauses, _, Clause, Rows, Enough, Status, Proved)
        ;   proofs(Task, Clauses, start(Head, Goals, Clause), Rows, Enough, Status, Proved)
        )
    ).

% The clause or the theory defines a predicate that is no target, which the clause may call.
defines_helper(Task, Head, Theory) :-
    get_dict(targets, Task, Targets),
    member(Clause, [Head|Theory]),
    ( Clause = (Defined :- _) -> true ; Defined = Clause ),
    functor(Defined, Name, Arity, _),
    \+ memberchk(Name/Arity, Targets).

%!  with_theory_loaded(+Task0, -Task, :Goal) is semidet.
%   Calls Goal once, in which a search tests clauses. If each of them needs the whole theory, that is loaded
%   once for all, and Task has `theory_loaded: true`.
with_theory_loaded(Task0, Task, Goal) :-
    (   task{whole: true, searching: true, theory: Theory} :< Task0
    ->  ( task_setting(Task0, depth, auto) -> with_loop_checks(Task0, Theory, Running) ; Running = Theory ),
        with_program(Task0, Theory, Task1,
                     ( put_dict(theory_loaded, Task1, true, Task), with_clauses(Task, Running, Goal) ))
    ;   Task = Task0,
        once(Goal)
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

% Start is start(Head, Goals, Shown). An example is proved by unifying it with Head and calling Goals. Messages
% name Shown.
proofs(Task0, Clauses, Start, Rows, Enough, Status, Proved) :-
    (   get_dict(loops, Task0, refuse), task_setting(Task0, depth, auto)
    ->  with_loop_checks(Task0, Clauses, Running),
        Prove = prove_or_refuse(Rows, Task, Start, Enough, Status, Proved)
    ;   Running = Clauses,
        Prove = ( prove_all(Rows, Task, Start, Enough, Proved), Status = complete )
    ),
    with_program(Task0, Clauses, Task, with_clauses(Task, Running, Prove)).

prove_all(Rows, Task, Start, Enough, Proved) :-
    get_dict(home, Task, Home),
    task_settings(Task, _{depth: Depth, inferences: Bound}),
    (   Depth == auto,
        \+ Home:'$runaways'(_, _),
        verdicts(Rows, Task, Start, Bound, Enough, Verdicts, _),
        \+ memberchk(_-runaway, Verdicts)
    ->  proved_rows(Verdicts, Task, Start, Proved)
    ;   prove_each(Rows, Task, Start, Enough, Proved)
    ).

proof(Task, start(Head, Goals, _), Slot, ( Home:'$example'(Slot, Head), Program:Body )) :-
    task{home: Home, program: Program} :< Task,
    goals_body(Goals, Body).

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
    goals_body(Watched, Body),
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
    Start = start(Head, _, Shown),
    ( var(Shown) -> Named = example ; Named = Shown ),
    inference_bound(Task, Named, Bound),
    verdicts(Rows, Task, Start, Bound, Enough, Verdicts, Last),
    (   memberchk(_-runaway, Verdicts)
    ->  note_runaway(Task, Named),
        get_dict(home, Task, Home),
        \+ \+ ( Home:'$example'(Last, Head), note_incident(Task, loop, Shown, inferences) ),
        Status = runaway,
        Proved = []
    ;   proved_rows(Verdicts, Task, Start, Proved),
        Status = complete
    ).

% Verdicts pair a slot with `proved`, `threw` or `runaway`. They end at a runaway, or when Enough are proved.
% Last is the last slot that was tried.
verdicts(Rows, Task, Start, Bound, Enough, Verdicts, Last) :-
    proof(Task, Start, Slot, Proof),
    Progress = progress(none, 0),
    findall(Slot-Verdict, verdict(Rows, Slot, Proof, Verdict, Bound, Enough, Progress), Verdicts),
    arg(1, Progress, Last).

proved_rows(Verdicts, Task, Start, Proved) :-
    forall(member(Slot-threw, Verdicts), report_exception(Task, Start, Slot)),
    findall(r(Slot), member(Slot-proved, Verdicts), Proved).

% Only the first exception is shown, so only that proof is run again to find the goal that threw.
report_exception(Task, Start, Slot) :-
    get_dict(problem, Task, Problem),
    (   incident(Problem, threw, _, Goal, Ball), get_dict(throws, Task, record)
    ->  note_incident(Task, threw, Goal, Ball)
    ;   ignore(prove_and_report(Task, Start, Slot))
    ).

% Each row gives one answer, and so gets a bound of its own. Progress holds the last slot and the number proved.
verdict(Rows, Slot, Proof, Verdict, Bound, Enough, Progress) :-
    Attempts = ( member(r(Slot), Rows), nb_setarg(1, Progress, Slot), ( Proof -> Found = proved ; Found = failed ) ),
    catch(within_inferences(Attempts, Bound, Outcome), Ball, thrown(Ball, Proof, Found)),
    (   ( Outcome == exceeded ; Found == runaway )
    ->  !,
        Verdict = runaway
    ;   Found == proved
    ->  Verdict = proved,
        arg(2, Progress, Before),
        Count is Before + 1,
        ( Count < Enough -> nb_setarg(2, Progress, Count) ; ! )
    ;   Found == threw,
        arg(1, Progress, Thrower),
        (   Slot-Verdict = Thrower-threw
        ;   once(append(_, [r(Thrower)|Others], Rows)),
            verdict(Others, Slot, Proof, Verdict, Bound, Enough, Progress)
        )
    ).

thrown(Ball, Proof, Verdict) :-
    (   subsumes_term(error(ferrogol_loop, _), Ball)
    ->  Verdict = runaway
    ;   expect_own(Ball, Proof),
        Verdict = threw
    ).
