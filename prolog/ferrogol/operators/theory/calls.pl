:- module(ferrogol_theory_calls,
          [ new_scratch_module/1,       % -Scratch
            free_scratch_module/1,      % +Scratch
            add_call/6,                 % +Scratch, +Steps, +Arguments, +Enumerated, +Clause, -Literal
            load_predicates/3,          % +Scratch, +Items, +Predicates
            assume_facts/2,             % +Scratch, +Facts
            call_answers/5              % +Scratch, +Name, +Rows, +Terms, -Answers
          ]).

/** <module> Runs the parts of a translated theory that only Prolog can run

They run in a temporary _scratch module_. It has a copy of the clauses that they need, the facts of the example's body,
and a clause for each call that rules.pl has made. It also has these records:

  | `'$origin'(Head, Module)` | Head is a predicate of the theory, and came from Module |
  | `'$unread'(Module:Head)` | The clauses of this predicate have still to be added to the theory |
  | `'$example_compares'(Head)` | The example's body uses this comparison |
  | `'$assumed'(Fact)` | The example's body states this comparison |
  | `'$assumption'(Reference)` | A clause that came from the example's body |
  | `'$call'(Name, Literal, Given, Enumerated, Goal-Clause)` | A call, as add_call/6 describes it |
  | `'$calls_atom'(Atom)` | Some call in a rule's body runs this atom |
  | `'$can_table'(Predicate)`, `'$is_tabled'(Predicate)` | The predicate may be tabled, or now is |
*/

:- use_module('../../base/clauses', [indicator/2]).
:- use_module('../../base/printing', [term_text/2]).
:- use_module('../../base/private', [destroy_temporary_module/1, restoring_bounds/1]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- use_module(steps, [clause_error/4, steps_goal/2, written_goal/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).

% The limits on the inferences of one goal, on the goals for one call, and on those left out because they do not end.
max_inferences(1_000_000).
max_goals(20_000_000).
max_left_out(10).

:- dynamic scratch_module/2.            % Module, and the thread that made it
:- thread_local frees_at_exit/0.

%!  new_scratch_module(-Scratch) is det.
%   The foreign library frees a thread's scratch module when that thread needs a new one. The last is freed when the
%   thread ends.
new_scratch_module(Scratch) :-
    flag(ferrogol_theory, Number, Number + 1),
    atom_concat(ferrogol_theory_, Number, Scratch),
    thread_self(Thread),
    assertz(scratch_module(Scratch, Thread)),
    (   ( Thread == main ; frees_at_exit )
    ->  true
    ;   assertz(frees_at_exit),
        thread_at_exit(forall(scratch_module(Left, Thread), free_scratch_module(Left)))
    ),
    set_module(Scratch:class(temporary)),
    set_module(Scratch:base(system)),
    dynamic(Scratch:[ '$origin'/2, '$unread'/1, '$example_compares'/1, '$assumed'/1, '$assumption'/1, '$call'/5,
                      '$calls_atom'/1, '$can_table'/1, '$is_tabled'/1 ]).

%!  free_scratch_module(+Scratch) is det.
free_scratch_module(Scratch) :-
    (   retract(scratch_module(Scratch, _))
    ->  forall(Scratch:'$is_tabled'(Predicate), untable(Scratch:Predicate)),
        destroy_temporary_module(Scratch)
    ;   true
    ).

%!  add_call(+Scratch, +Steps, +Arguments, +Enumerated, +Clause, -Literal) is det.
%   Literal stands for Steps, which come from Clause. Arguments is `Given-Outputs`: the variables that the
%   operator will bind, and those that it wants back. The outputs in Enumerated are first bound to each of the
%   operator's terms.
add_call(Scratch, Steps, Given-Outputs, Enumerated, Clause, Literal) :-
    ( predicate_property(Scratch:'$call'(_, _, _, _, _), number_of_clauses(Count)) -> true ; Count = 0 ),
    Number is Count + 1,
    atom_concat('$call', Number, Name),
    append(Given, Outputs, Arguments),
    Literal =.. [Name|Arguments],
    steps_goal(Steps, Body),
    written_goal(Steps, Goal),
    assertz(Scratch:(Literal :- Body)),
    assertz(Scratch:'$call'(Name, Literal, Given, Enumerated, Goal-Clause)).

%!  load_predicates(+Scratch, +Items, +Predicates) is det.
%   Predicates is `Needed-Tabled`, two ordered sets: those to copy from Items, and those that may be tabled.
%   Tabling changes the order and number of answers, so it starts only when some goal does not terminate. A
%   left-recursive predicate never would, so it is tabled at once.
load_predicates(Scratch, Items, Needed-Tabled) :-
    forall(member(Item, Items), load_item(Item, Needed, Scratch)),
    forall(( member(Predicate, Tabled), ord_memberchk(Predicate, Needed) ), assertz(Scratch:'$can_table'(Predicate))),
    forall(( member(rule(Head, [atom(Call)|_], _), Items), Head =@= Call, indicator(Head, Predicate) ),
           start_tabling(Scratch, Predicate)).

start_tabling(Scratch, Predicate) :-
    forall(retract(Scratch:'$can_table'(Predicate)),
           ( table(Scratch:Predicate), assertz(Scratch:'$is_tabled'(Predicate)) )).

load_item(Item, Needed, Scratch) :-
    (   Item = facts([Fact|Facts]), is_needed(Fact, Needed)
    ->  forall(member(Each, [Fact|Facts]), assertz(Scratch:Each))
    ;   Item = rule(Head, Steps, _), is_needed(Head, Needed)
    ->  steps_goal(Steps, Body),
        assertz(Scratch:(Head :- Body))
    ;   true
    ).

is_needed(Head, Needed) :- indicator(Head, Indicator), ord_memberchk(Indicator, Needed).

%!  assume_facts(+Scratch, +Facts) is det.
%   Later calls take the ground Facts as true, in place of any that were assumed before.
assume_facts(Scratch, Facts) :-
    forall(retract(Scratch:'$assumption'(Old)), erase(Old)),
    ( Scratch:'$is_tabled'(_) -> abolish_module_tables(Scratch) ; true ),
    forall(( member(Fact, Facts),
             ( Scratch:'$origin'(Fact, _) -> Stored = Fact ; Stored = '$assumed'(Fact) ) ),
           ( asserta(Scratch:Stored, Reference), assertz(Scratch:'$assumption'(Reference)) )).

%!  call_answers(+Scratch, +Name, +Rows, +Terms, -Answers) is det.
%
%   Answers are the ground instances of the call Name that Prolog proves. Each of Rows is a list of values for
%   its bound arguments. A variable that the goal needs, or leaves unbound, takes each of Terms. Terms may be
%   `unknown`, and if they are needed, Answers is `unknown` too.
%
%   A goal on arguments of the wrong type, such as `a > 3`, has no answer. A goal that does not end is tried
%   again with tabling, and is then an error. But Terms include some that were never meant as inputs, as in
%   `fib(832040, _)`, so a few goals that were made from them may be left out with a warning.
call_answers(Scratch, Name, Rows, Terms, Answers) :-
    restoring_bounds(catch(answers(Scratch, Name, Rows, Terms, Found), ferrogol_needs_terms, Found = unknown)),
    Answers = Found.

answers(Scratch, Name, Rows, Terms, Answers) :-
    Scratch:'$call'(Name, Literal, Given, Enumerated, Source),
    !,
    Goals = ( member(Given, Rows), enumerate(Enumerated, Terms) ),
    goal_count(Rows, Enumerated, Terms, Source, Count),
    max_inferences(Limit),
    Total is Limit + 100 * Count,
    % One bound on inferences for all the goals is much faster. Only if it is exceeded does each goal get its own.
    (   bounded_call(findall(Literal, ( Goals, solve(Scratch:Literal) ), Proved), Total, true)
    ->  true
    ;   LeftOut = count(0),
        findall(Literal, ( Goals, solve_with_own_bound(Scratch:Literal, Enumerated, Terms, Source, LeftOut) ), Proved)
    ),
    (   ground(Proved)
    ->  Answers = Proved
    ;   findall(Answer, ( member(Answer, Proved), term_variables(Answer, Open),
                          goal_count([_], Open, Terms, Source, _), enumerate(Open, Terms) ), Answers)
    ).

% Count is the number of goals that the rows and terms make. Too many are an error.
goal_count(Rows, Enumerated, Terms, _-Clause, Count) :-
    length(Rows, RowCount),
    length(Enumerated, Width),
    (   Width == 0 -> Choices = 1
    ;   Terms == unknown -> throw(ferrogol_needs_terms)
    ;   length(Terms, Choices)
    ),
    Count is RowCount * Choices ^ Width,
    max_goals(Most),
    (   Count =< Most
    ->  true
    ;   clause_error(resource_error(goals), "~D terms for ~d arguments make more than ~D goals",
                     [Choices, Width, Most], Clause)
    ).

enumerate([], _).
enumerate([Variable|Variables], Terms) :- member(Variable, Terms), enumerate(Variables, Terms).

solve(Goal) :-
    (   ground(Goal)
    ->  catch(Goal, error(Formal, Context), fail_if_ill_typed(Formal, Context)), !
    ;   catch(Goal, error(Formal, Context), fail_if_ill_typed(Formal, Context)), acyclic_term(Goal)
    ).

fail_if_ill_typed(Formal, Context) :-
    \+ subsumes_term(type_error(_, _), Formal),
    \+ subsumes_term(evaluation_error(_), Formal),
    \+ ( subsumes_term(domain_error(_, _), Formal), Formal \= domain_error(pure_literal, _) ),
    throw(error(Formal, Context)).

solve_with_own_bound(Scratch:Literal, Enumerated, Terms, Source, LeftOut) :-
    attempt(Scratch:Literal, First),
    (   First = unsolved(_), Enumerated \== [], \+ ground(Literal)
    ->  attempt_each_output(Scratch:Literal, Terms, Source, Outcome)
    ;   Outcome = First
    ),
    (   Outcome = found(Answers)
    ->  member(Literal, Answers)
    ;   Outcome = unsolved(Why),
        report_unsolved(Why, Enumerated, Source, LeftOut)
    ).

% Some argument that was taken for an output may really be an input, so the outputs are enumerated too.
attempt_each_output(Scratch:Literal, Terms, Source, Outcome) :-
    term_variables(Literal, Outputs),
    goal_count([_], Outputs, Terms, Source, _),
    catch(( findall(Literal,
                    ( enumerate(Outputs, Terms),
                      attempt(Scratch:Literal, Each),
                      ( Each = unsolved(Cause) -> throw(ferrogol_unsolved(Cause)) ; Each = found([_|_]) ) ),
                    Answers),
            Outcome = found(Answers) ),
          ferrogol_unsolved(Why), Outcome = unsolved(Why)).

% Outcome is `found(Answers)`, `unsolved(endless)` or `unsolved(unbound)`.
attempt(Scratch:Literal, Outcome) :-
    max_inferences(Limit),
    bounded_call(findall(Literal, solve(Scratch:Literal), Answers), Limit, Result),
    (   Result == true
    ->  Outcome = found(Answers)
    ;   ( Result = exceeded ; Result = threw(error(resource_error(_), _)) )
    ->  (   Scratch:'$can_table'(_)
        ->  start_tabling(Scratch, _),
            attempt(Scratch:Literal, Outcome)
        ;   Outcome = unsolved(endless)
        )
    ;   Result = threw(error(instantiation_error, _))
    ->  Outcome = unsolved(unbound)
    ;   Result = threw(Ball),
        throw(Ball)
    ).

report_unsolved(unbound, _, Goal-Clause, _) :-
    term_text(Goal, Text),
    clause_error(instantiation_error, "Prolog cannot run ~w, because nothing binds an input", [Text], Clause).
report_unsolved(endless, Enumerated, Goal-Clause, LeftOut) :-
    term_text(Goal, Text),
    max_inferences(Limit),
    max_left_out(Most),
    (   Enumerated \== [], LeftOut = count(Count), Count < Most
    ->  Next is Count + 1,
        nb_setarg(1, LeftOut, Next),
        print_message(warning, ferrogol_left_out(Text, Limit)),
        fail
    ;   clause_error(resource_error(inferences), "Prolog does not finish ~w in ~D inferences", [Text, Limit], Clause)
    ).

:- multifile prolog:message//1.

prolog:message(ferrogol_left_out(Goal, Limit)) -->
    [ 'Prolog does not finish ~w in ~D inferences, so the result has no instance of it'-[Goal, Limit] ].
