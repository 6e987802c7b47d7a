:- module(hostile,
          [ small_value/1,              % -Name
            faults/4,                   % :Case, +Values, +Reach, -Faults
            is_iso_error/1,             % +Ball
            in_thread/2,                % +Options, :Goal
            nested/4                    % +Depth, :Wrap, +Inner, -Term
          ]).

/** <module> Spoils a valid call in one place at a time

`debug(hostile)` prints each call before it is made, which names the one that kills a process.
*/

:- use_module(library(debug), [debug/3]).
:- use_module(library(lists), [member/2, nth1/4, numlist/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(time), [call_with_time_limit/2]).

:- meta_predicate faults(3, +, +, -), in_thread(+, 0), nested(+, 2, +, -).

%!  small_value(-Name) is multi.
small_value(Name) :-
    member(Name, [unbound, attributed, cyclic, cyclic_list, cyclic_body, partial_list, improper_list, dict, blob]).
small_value(number(Expression)) :- member(Expression, [-1, 0, 2**31, 2**63 - 1, 2**100, 1r3, 1.5, inf, nan]).
small_value(term(Term)) :- member(Term, [[], a, "text", f(), [[]], (_ :- _), (:- a), _:_, _-_, (a, b), \+ a]).

value(unbound, _).
value(attributed, X) :- freeze(X, true), put_attr(X, hostile, X).
value(cyclic, X) :- X = f(X).
value(cyclic_list, X) :- X = [a|X].
value(cyclic_body, X) :- X = (a, X).
value(partial_list, [a|_]).
value(improper_list, [a|b]).
value(dict, _{key: _}).
value(blob, Stream) :- current_input(Stream).
value(number(Expression), X) :- X is Expression.
value(term(Term), Copy) :- copy_term(Term, Copy).
value(list(Size), List) :- numlist(1, Size, List).
value(deep(Size), Term) :- nested(Size, wrap, a, Term).
value(open_deep(Size), Term) :- nested(Size, wrap, _, Term).
value(wide(Size), Term) :- functor(Term, f, Size).
value(facts(Size), List) :- findall(q(N), between(1, Size, N), List).
value(body(Size), Body) :- nested(Size, one_more_literal, q(0), Body).

attr_unify_hook(_, _).

wrap(Term, f(Term)).

one_more_literal(Body, (q(Next), Body)) :- ( Body = (q(Last), _) -> true ; Body = q(Last) ), Next is Last + 1.

%!  nested(+Depth, :Wrap, +Inner, -Term) is det.
nested(0, _, Term, Term) :- !.
nested(Depth, Wrap, Inner, Term) :- call(Wrap, Inner, Outer), Left is Depth - 1, nested(Left, Wrap, Outer, Term).

%!  faults(:Case, +Values, +Reach, -Faults) is det.
%
%   call(Case, Goal, Around, Spoilt) gives each valid Goal, and a goal Around that prepares its arguments and
%   calls Spoilt. Each of Values is put in each place within Reach, which is `first` (argument), `arguments`
%   or `subterms`. Faults are the calls that end in anything but an answer, failure or an ISO error.
faults(Case, Values, Reach, Faults) :-
    strip_module(Case, Module, _),
    findall(fault(Shown, Path, Name, Fault),
            ( member(Name, Values),
              garbage_collect,
              value(Name, Value),
              call(Case, Goal, Around, hostile:outcome(Module, Goal, Path, Name, Value, Fault)),
              copy_term(Goal, Shown),
              place(Reach, Goal, Path),
              \+ is_foreign_descriptor(Goal, Name),
              debug(hostile, "~q", [Shown-Path-Name]),
              % Under a low stack limit there may be no room left to prepare the call.
              catch(once(Module:Around), error(resource_error(_), _), fail),
              Fault \== none,
              debug(hostile(faults), "~q", [Shown-Path-Name-Fault]) ),
            Faults).

% Descriptor 0 is not the test's own.
is_foreign_descriptor(Goal, number(0)) :-
    functor(Goal, Name, _),
    memberchk(Name, ['$plain_utf8', '$decoded_text', '$copy_permissions', '$read_delimited']).

place(first, _, [1]).
place(arguments, Goal, [Index]) :- arg(Index, Goal, _).
place(subterms, Term, [Index|Path]) :-
    compound(Term),
    arg(Index, Term, Argument),
    ( Path = [] ; place(subterms, Argument, Path) ).

replaced([], _, Value, Value).
replaced([Index|Path], Term, Value, New) :-
    Term =.. [Name|Arguments],
    nth1(Index, Arguments, Old, Others),
    replaced(Path, Old, Value, Argument),
    nth1(Index, NewArguments, Argument, Others),
    New =.. [Name|NewArguments].

:- public outcome/6.

outcome(Module, Goal, Path, Name, Value, Fault) :-
    once(replaced(Path, Goal, Value, Spoilt)),
    functor(Goal, Predicate, _),
    ( sub_atom(Predicate, 0, _, _, $) -> Call = ferrogol:Spoilt ; Call = Module:Spoilt ),
    time_allowed(Name, Seconds),
    statistics(cputime, Start),
    catch(call_with_time_limit(Seconds, forall(limit(3, Call), true)), Ball, true),
    statistics(cputime, End),
    Late is End - Start - Seconds,
    (   Late > 1 -> Fault = stopped_late(Late)
    ;   ( var(Ball) ; is_acceptable(Ball, Name) ) -> Fault = none
    ;   format(atom(Fault), "~W", [Ball, [quoted(true), max_depth(8)]])
    ).

% A large value or bound may ask for much work, and then it is enough that the call can be stopped.
asks_for_work(Name) :- compound(Name), Name \= term(_), \+ ( Name = number(Number), \+ Number > 1000 ).

time_allowed(Name, 20) :- \+ asks_for_work(Name), !.
time_allowed(_, 0.5) :- getenv('HOSTILE', _), !.
time_allowed(Name, 0.25) :- arg(1, Name, 1_000_000), !.
time_allowed(_, 0.1).

is_acceptable(time_limit_exceeded, Name) :- asks_for_work(Name).
is_acceptable(Ball, Name) :- is_iso_error(Ball), ( Ball = error(resource_error(stack), _) -> asks_for_work(Name) ; true ).

%!  is_iso_error(+Ball) is semidet.
is_iso_error(error(Formal, _)) :-
    nonvar(Formal),
    functor(Formal, Kind, _),
    memberchk(Kind, [ instantiation_error, uninstantiation_error, type_error, domain_error, existence_error,
                      permission_error, representation_error, evaluation_error, resource_error, syntax_error ]).

%!  in_thread(+Options, :Goal) is semidet.
%   Calls Goal once, in a thread with these Options, and keeps its bindings.
in_thread(Options, Goal) :-
    thread_self(Caller),
    thread_create(( Goal -> thread_send_message(Caller, proved(Goal)) ), Thread, Options),
    thread_join(Thread, Status),
    ( Status = exception(Ball) -> throw(Ball) ; Status == true, thread_get_message(proved(Goal)) ).
