:- module(ferrogol_background, []).

/** <module> Answers the engine's questions about the background

A predicate is _pure_ if the same call always has the same answers, so that the engine may keep them in a table.
The engine calls serve(+Task, +Request, +Rows, -Status, -Reply). Rows and Reply are lists of compounds.

| Request | Rows | Status | Reply |
|---|---|---|---|
| definition(Goal) | | `facts`, `pure` or `impure` | `answers(Goal)`, from which the engine reads the facts itself, or the formula of comparison.pl if there is one |
| purity(Goal) | | `pure` or `impure` | |
| answers(In, Row, Goal) | values of In | `complete`, or `irregular` if a table cannot hold them | values of Row |
| sample(In, Row, Goal, Recall) | values of In | `complete` | up to Recall values of Row for each, with placeholders for variables |
| prove(Head-Goals, Demand) | r(Slot) | `complete` or `runaway` | the rows that the clause proves; see clause_proves/7 |

If the task has `throws: ignore`, `sample` is silent about calls that throw or loop, and drops answers with variables.
*/

:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module(bounded, [at_most/2, bounded_answers/6, inference_bound/3, quick_answers/6]).
:- use_module(bounded_call, [bounded_call/3]).
:- use_module(changes, [watch/2]).
:- use_module(proofs, [clause_proves/7]).
:- autoload(placeholders, [with_placeholders/3, without_placeholders/2]).
:- use_module(comparison, [comparison_formula/3]).
:- use_module(program, [reaches_target/2, with_clauses/3, with_program/4]).
:- use_module('../problem/settings', [task_setting/3]).
:- use_module('../base/clauses', [cuts_its_clause/1]).
:- use_module('../base/purity', [reach/3]).

% A call with more answers than this may have infinitely many, so it is not put in a table.
most_answers(2048).

:- public serve/5.

serve(Task, definition(Goal), _, Status, Facts) :-
    purity(Task, Goal, Purity),
    get_dict(home, Task, Home),
    (   Purity == pure,
        compound(Goal),
        predicate_property(Home:Goal, number_of_rules(0))
    ->  Status = facts,
        Facts = answers(Home:Goal)
    ;   Status = Purity,
        findall(r(Formula), ( Purity == pure, is_comparison(Task, Goal, Formula) ), Facts)
    ).
serve(Task, purity(Goal), _, Purity, []) :-
    purity(Task, Goal, Purity).
% To fill a table, the engine may make a call that Prolog's own proof would never reach. So an exception is not
% reported here. The status `irregular` makes Prolog prove the whole clause, and that proof reports it.
serve(Task, answers(In, Row, Goal), Inputs, Status, Rows) :-
    get_dict(home, Task, Home),
    ( In == Row -> Call = (Goal -> true) ; Call = Goal ),
    put_dict(throws, Task, ignore, Quiet),
    (   all_answers(Quiet, In, Row, Home:Call, Goal, Inputs, Rows),
        is_tabular(Rows)
    ->  Status = complete
    ;   Status = irregular,
        Rows = []
    ).
serve(Task, sample(In, Row, Goal, Recall), Inputs, complete, Rows) :-
    get_dict(home, Task, Home),
    most_answers(Limit),
    ( In == Row -> Most = 1 ; Most is min(Recall, Limit) ),
    (   Home:'$part'(has_placeholders)
    ->  findall(Answer, ( member(Input, Inputs), open_sample(Task, In, Row, Goal, Most, Input, Answer) ), All)
    ;   sample(Task, In, Row, Goal, Most, Inputs, All)
    ),
    (   is_tabular(All)
    ->  Rows = All
    ;   get_dict(throws, Task, ignore)
    ->  findall(Answer, ( member(Answer, All), is_tabular(Answer) ), Rows)
    ;   ( Home:'$part'(has_placeholders) -> true ; assertz(Home:'$part'(has_placeholders)) ),
        findall(Ground, ( member(Answer, All), acyclic_term(Answer), with_placeholders(Goal, Answer, Ground) ), Rows)
    ).
serve(Task, prove(Head-Goals, Demand), Rows, Status, Proved) :-
    clause_proves(Task, Head, Goals, Rows, Demand, Status, Proved).

sample(Task, In, Row, Goal, Most, Inputs, Rows) :-
    task{home: Home, theory: Theory} :< Task,
    (   reaches_target(Task, [Goal])
    ->  with_program(Task, Theory, Running,
                     ( task{program: Program, positives: Known} :< Running,
                       with_clauses(Running, Theory,
                                    first_answers(Running, In, Row, (known_positive(Home, Known, Goal) ; Program:Goal),
                                                  Goal, Most, Inputs, Rows)) ))
    ;   first_answers(Task, In, Row, Home:Goal, Goal, Most, Inputs, Rows)
    ).

% The first Most answers for each input. All inputs are tried under one bound first, which is much faster.
first_answers(Task, In, Row, Call, Shown, Most, Inputs, Rows) :-
    length(Inputs, Count),
    ( Most =:= 1 -> Some = ( Call -> true ) ; Some = at_most(Most, Call) ),
    ( get_dict(throws, Task, ignore) -> Each = catch(Some, error(Formal, Context), fail_unless_signal(Formal, Context)) ; Each = Some ),
    (   quick_answers(Task, Count, inf, Row, ( member(In, Inputs), Each ), Found)
    ->  Rows = Found
    ;   get_dict(throws, Task, ignore)
    ->  inference_bound(Task, Shown, Bound),
        findall(Row, ( member(In, Inputs), bounded_call(findall(Row, Each, Answers), Bound, true), member(Row, Answers) ), Rows)
    ;   findall(Result, ( member(In, Inputs), bounded_answers(Task, Most, Row, Call, Shown, Result) ), Results),
        rows(Results, Rows)
    ).

:- public fail_unless_signal/2.

fail_unless_signal(Formal, Context) :- subsumes_term(signal(_, _), Formal), throw(error(Formal, Context)).

% Input has placeholders, which become variables for the call. The engine looks an answer up by Input, so the answer
% keeps them.
open_sample(Task, In, Row, Goal, Most, Input, Answer) :-
    without_placeholders(Input, Open),
    sample(Task, In, Row, Goal, Most, [Open], Rows),
    compound_name_arguments(Input, Name, Given),
    same_length(Given, Instantiated),
    member(Found, Rows),
    compound_name_arguments(Found, Name, Values),
    append(Instantiated, Outputs, Values),
    append(Given, Outputs, Arguments),
    compound_name_arguments(Answer, Name, Arguments).

% A formula ignores `depth` and `inferences`, so it is used only if they could not stop the call.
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

% purity(+Task, +Goal, -Purity): also watches what Goal calls, so that a change to it is noticed. Nothing
% is kept about a target, whose clauses change with each hypothesis.
purity(Task, Goal, Purity) :-
    task{home: Home, targets: Targets} :< Task,
    reach(Home, [Goal], Reached),
    forall(( member(Module:Name/Arity, Reached), \+ memberchk(Name/Arity, Targets) ),
           ( functor(Head, Name, Arity), watch(Home, Module:Head) )),
    ( memberchk(catches, Reached), \+ Home:'$part'(catches) -> assertz(Home:'$part'(catches)) ; true ),
    functor(Goal, Name, Arity, _),
    (   (   memberchk(impure, Reached)
        ;   member(_:Indicator, [Home:Name/Arity|Reached]), memberchk(Indicator, Targets)
        ;   cuts_its_clause(Goal)
        )
    ->  Purity = impure
    ;   Purity = pure
    ).

% The answers for all the inputs. Fails if a call throws, or has too many. All inputs are tried under one bound first,
% which is much faster.
all_answers(Task, In, Row, Call, Shown, Inputs, Rows) :-
    length(Inputs, Count),
    most_answers(Most),
    Overall is Most + Count,
    (   quick_answers(Task, Count, Overall, Row, (member(In, Inputs), Call), Found),
        \+ length(Found, Overall)
    ->  Rows = Found
    ;   findall(Result, ( member(In, Inputs), bounded_answers(Task, Most, Row, Call, Shown, Result) ), Results),
        forall(member(Result, Results), ( Result \== threw, arg(1, Result, Some), length(Some, Length), Length < Most )),
        rows(Results, Rows)
    ).

rows(Results, Rows) :-
    findall(Row, ( member(Result, Results), compound(Result), arg(1, Result, Some), member(Row, Some) ), Rows).
