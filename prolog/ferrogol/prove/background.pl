:- module(ferrogol_background,
          [ refresh_background/1,       % +Task
            with_current_background/2,  % +Task, :Goal
            theory_proves/4             % +Task, +Theory, +Slots, -Proved
          ]).

/** <module> Answers the engine's questions about the background

The engine calls serve(+Task, +Request, +Rows, -Status, -Reply). Rows and Reply are lists of compounds.

| Request | Rows | Status | Reply |
|---|---|---|---|
| definition(Goal) | | `facts`, `pure` or `impure` | the facts, or the formula of comparison.pl if there is one |
| purity(Goal) | | `pure` or `impure` | |
| answers(In, Row, Goal) | values of In | `complete`, or `irregular` if a table cannot hold them | values of Row |
| sample(In, Row, Goal, Recall) | values of In | `complete` | up to Recall ground values of Row for each |
| prove(Head-Goals, Enough) | r(Slot) | `complete` or `runaway` | the first Enough rows that the clause proves |
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(bounded, [bounded_answers/6, quick_answers/6]).
:- use_module(comparison, [comparison_formula/3]).
:- use_module(program, [reaches_target/2, with_clauses/3, with_program/4]).
:- use_module('../problem/settings', [put_settings/3, task_setting/3]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module('../base/private', [predicate_generation/2]).
:- use_module('../base/purity', [is_defined/2, reach/3]).

% A call with more answers than this may well have no end of them.
most_answers(2048).

:- public serve/5.

serve(Task, definition(Goal), _, Status, Facts) :-
    purity(Task, Goal, Purity),
    get_dict(home, Task, Home),
    (   Purity == pure,
        compound(Goal),
        predicate_property(Home:Goal, number_of_rules(0)),
        findall(Goal, Home:Goal, Facts),
        ground(Facts)
    ->  Status = facts
    ;   Status = Purity,
        findall(r(Formula), ( Purity == pure, is_comparison(Task, Goal, Formula) ), Facts)
    ).
serve(Task, purity(Goal), _, Purity, []) :-
    purity(Task, Goal, Purity).
% A table may be asked what no proof would ask, so what it throws is left for a proof to report.
serve(Task, answers(In, Row, Goal), Inputs, Status, Rows) :-
    get_dict(home, Task, Home),
    most_answers(Most),
    (   ( In == Row -> Call = (Goal -> true) ; Call = Goal ),
        put_dict(throws, Task, ignore, Quiet),
        answers(Quiet, In, Row, Home:Call, Goal, Most, Inputs, Results),
        \+ memberchk(threw, Results),
        \+ ( member(Result, Results), Result \= quick(_), arg(1, Result, Some), length(Some, Count), Count >= Most ),
        rows(Results, Rows),
        is_tabular(Rows)
    ->  Status = complete
    ;   Status = irregular,
        Rows = []
    ).
serve(Task, sample(In, Row, Goal, Recall), Inputs, complete, Rows) :-
    task{home: Home, theory: Theory} :< Task,
    most_answers(Limit),
    ( In == Row -> Most = 1 ; Most is min(Recall, Limit) ),
    (   reaches_target(Task, [Goal])
    ->  with_program(Task, Theory, Running,
                     ( task{program: Program, positives: Known} :< Running,
                       with_clauses(Running, Theory,
                                    answers(Running, In, Row, (known_positive(Home, Known, Goal) ; Program:Goal),
                                            Goal, Most, Inputs, Results)) ))
    ;   ( Most =:= 1 -> Call = (Goal -> true) ; Call = Goal ),
        answers(Task, In, Row, Home:Call, Goal, Most, Inputs, Results)
    ),
    rows(Results, All),
    findall(Row, ( member(Row, All), is_tabular(Row) ), Rows).
serve(Task0, prove(Head-Goals, Enough), Rows, Status, Proved) :-
    task{theory: Theory, whole: Whole, searching: Searching} :< Task0,
    parts_clause(Head, Goals, Clause),
    ( member(Old, Theory), Old =@= Clause -> Clauses = Theory ; append(Theory, [Clause], Clauses) ),
    (   Whole == true
    ->  Start = Example-[Example]
    ;   Start = Head-Goals
    ),
    (   Searching == true, ( Whole == true ; reaches_target(Task0, Goals) )
    ->  put_dict(loops, Task0, refuse, Task)
    ;   Task = Task0
    ),
    proofs(Task, Clauses, Start, Clause, Rows, Enough, Status, Proved).

% A formula knows nothing of the bounds on a proof, so they must be too wide to matter.
is_comparison(Task, Goal, Formula) :-
    task_setting(Task, depth, auto),
    task_setting(Task, inferences, Inferences),
    Inferences >= 10_000,
    get_dict(home, Task, Home),
    comparison_formula(Home, Goal, Formula).

is_tabular(Term) :- acyclic_term(Term), ground(Term).

:- public known_positive/3.

% While a bottom clause is built, the examples being learned from define the target.
known_positive(Home, Known, Goal) :-
    Home:'$example'(Slot, Goal),
    getbit(Known, Slot) =:= 1.

% purity(+Task, +Goal, -Purity): also watches what Goal calls, so that a change to it is noticed.
purity(Task, Goal, Purity) :-
    task{home: Home, targets: Targets} :< Task,
    reach(Home, [Goal], Reached),
    forall(member(Module:Name/Arity, Reached), ( functor(Head, Name, Arity), watch(Home, Module:Head) )),
    functor(Goal, Name, Arity, _),
    (   (   memberchk(impure, Reached)
        ;   member(_:Indicator, [Home:Name/Arity|Reached]), memberchk(Indicator, Targets)
        ;   cuts_its_clause(Goal)
        )
    ->  Purity = impure
    ;   Purity = pure
    ).

cuts_its_clause(Goal) :-
    (   Goal == !
    ->  true
    ;   nonvar(Goal),
        memberchk(Goal, [(Left, Right), (Left ; Right), (Left -> Right), (Left *-> Right)]),
        ( cuts_its_clause(Left) ; cuts_its_clause(Right) )
    ).

watch(Home, Predicate) :-
    (   Home:'$watched'(Predicate, _)
    ->  true
    ;   predicate_generation(Predicate, Stamp),
        assertz(Home:'$watched'(Predicate, Stamp))
    ).

:- meta_predicate with_current_background(+, 0).

%!  with_current_background(+Task, :Goal) is semidet.
%   A change inside a transaction leaves no stamp and may be undone, so nothing is kept across its bounds.
with_current_background(Task, Goal) :-
    (   current_transaction(_)
    ->  get_dict(problem, Task, Problem),
        Forget = ferrogol:'$problem_forget'(Problem, none),
        setup_call_cleanup(Forget, once(Goal), Forget)
    ;   refresh_background(Task),
        once(Goal)
    ).

%!  refresh_background(+Task) is det.
%   Makes the engine forget what it knows of the background, if a predicate that it used has changed.
refresh_background(Task) :-
    task{problem: Problem, home: Home} :< Task,
    (   Home:'$watched'(Predicate, Stamp),
        \+ predicate_generation(Predicate, Stamp)
    ->  forall(Home:'$watched'(Watched, _), forget_tables(Watched)),
        ferrogol:'$problem_forget'(Problem, none),
        retractall(Home:'$watched'(_, _)),
        retractall(Home:'$runaways'(_, _)),
        % Another thread may have loaded something meanwhile, which is no longer watched.
        ferrogol:'$problem_forget'(Problem, none)
    ;   true
    ).

forget_tables(Module:Head) :-
    (   is_defined(Module, Head),
        predicate_property(Module:Head, tabled)
    ->  predicate_property(Module:Head, implementation_module(Owner)),
        abolish_table_subgoals(Owner:Head)
    ;   true
    ).

% answers(+Task, +In, +Row, :Call, +Shown, +Most, +Inputs, -Results): a result for each input, or one for all.
answers(Task, In, Row, Call, Shown, Most, Inputs, Results) :-
    length(Inputs, Count),
    most_answers(Spare),
    Overall is Spare + Count,
    (   quick_answers(Task, Count, Overall, Row, (member(In, Inputs), Call), Rows),
        \+ length(Rows, Overall)
    ->  Results = [quick(Rows)]
    ;   one_level_down(Task, Literal),
        findall(Result, ( member(In, Inputs), bounded_answers(Literal, Most, Row, Call, Shown, Result) ), Results)
    ).

% The clause that holds a literal has used one level of the depth.
one_level_down(Task, Literal) :-
    task_setting(Task, depth, Depth),
    ( integer(Depth) -> Left is Depth - 1, put_settings(_{depth: Left}, Task, Literal) ; Literal = Task ).

rows([quick(Rows)], Rows) :- !.
rows(Results, Rows) :-
    findall(Row, ( member(Result, Results), compound(Result), arg(1, Result, Some), member(Row, Some) ), Rows).

%!  theory_proves(+Task, +Theory, +Slots, -Proved) is det.
%   The slots of the examples that Prolog proves from the background and Theory.
theory_proves(Task, Theory, Slots, Proved) :-
    findall(r(Slot), member(Slot, Slots), Rows),
    length([_|Slots], Enough),
    proofs(Task, Theory, Example-[Example], Example, Rows, Enough, _, Found),
    findall(Slot, member(r(Slot), Found), Proved).

% An example is proved by unifying it with Head and calling Goals.
proofs(Task0, Clauses, Head-Goals, Shown, Rows, Enough, Status, Proved) :-
    parts_clause('$start'(Head), Goals, Start),
    with_program(Task0, Clauses, Task,
                 with_clauses(Task, [Start|Clauses],
                              prove_rows(Task, start(Head, Goals, Shown), Rows, Enough, Status, Proved))).

prove_rows(Task, Start, Rows, Enough, Status, Proved) :-
    task{home: Home, program: Program} :< Task,
    length(Rows, Count),
    (   quick_answers(Task, Count, Enough, r(Slot),
                      ( member(r(Slot), Rows), Home:'$example'(Slot, Example), ( Program:'$start'(Example) -> true ) ),
                      Proved)
    ->  Status = complete
    ;   prove_each(Rows, Task, Start, Enough, Status, Proved)
    ).

prove_each([r(Slot)|Rows], Task, Start, Enough, Status, Proved) :-
    Enough > 0,
    !,
    task{home: Home, program: Program, loops: Loops} :< Task,
    task_setting(Task, depth, Depth),
    once(Home:'$example'(Slot, Example)),
    copy_term(Start, start(Head, Goals, Shown)),
    maplist(blamed, Goals, Watched),
    parts_clause(proof, [Head = Example|Watched], (_ :- Body)),
    ignore(Head = Example),
    bounded_answers(Task, 1, proved, Program:Body, Shown, Result),
    (   Result = cut(_), Loops-Depth == refuse-auto
    ->  Status = runaway, Proved = []
    ;   compound(Result), arg(1, Result, [_|_])
    ->  Proved = [r(Slot)|More], Left is Enough - 1,
        prove_each(Rows, Task, Start, Left, Status, More)
    ;   prove_each(Rows, Task, Start, Enough, Status, Proved)
    ).
prove_each(_, _, _, _, complete, []).

% An exception should name the goal that threw it, and a cut must stay a cut.
blamed(Goal, Watched) :-
    ( cuts_its_clause(Goal) -> Watched = Goal ; Watched = catch(Goal, Ball, ferrogol_bounded_call:blame(Goal, Ball)) ).
