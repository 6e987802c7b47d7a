:- module(ferrogol_terms,
          [ next_term/3,                % +In, +Module, -Term
            take_shortcut/2,            % @Term, +Module
            add_shortcut/3,             % +Fact, +Module, +Action
            forget_shortcuts/1,         % +Module
            skip_script_line/1          % +In
          ]).

/** <module> Reads the terms of a Prolog file

Nearly all of a large file is facts of a few predicates. The loader takes a predicate's first fact through all its
steps, such as term expansion. It then adds a *shortcut* for the predicate, by which the next facts are stored as soon as
they are read. A module has two tables of shortcuts:

  - '$plain'(Head): the facts are background, and are asserted;
  - '$shortcut'(Head) :- Goal: Goal stores each fact, for instance as an example.
*/

:- use_module('../base/core', []).
:- use_module('../base/clauses', [most_general/2]).
:- use_module('../problem/record', [recorded_in/3]).

%!  add_shortcut(+Fact, +Module, +Action) is det.
%!  forget_shortcuts(+Module) is det.
%
%   Until shortcuts are forgotten, Action takes the further facts of the predicate of Fact. It is `assertz`,
%   which adds them to Module, or a qualified closure.

add_shortcut(Fact, Module, Action) :-
    most_general(Fact, General),
    (   Action == assertz
    ->  assertz(Module:'$plain'(General))
    ;   assertz(Module:('$shortcut'(General) :- call(Action, General)))
    ).

forget_shortcuts(Module) :-
    retractall(Module:'$plain'(_)),
    retractall(Module:'$shortcut'(_)).

%!  take_shortcut(@Term, +Module) is semidet.
%
%   Stores Term, if there is a shortcut for it.

take_shortcut(Term, Module) :-
    nonvar(Term),
    (   is_plain(Module, Term) -> assertz(Module:Term) ; Module:'$shortcut'(Term) -> true ).

:- public is_plain/2.

% src/ffi/facts calls this too.
is_plain(Module, Fact) :- Module:'$plain'(Fact).

%!  next_term(+In, +Module, -Term) is det.
%
%   Stores the terms of In that have a shortcut, up to the first Term that has none. If Module has an item
%   `spare_operator(Priority, Type, Name)`, then a term that cannot be read is tried again with that operator.

next_term(In, Module, Term) :-
    stream_property(In, position(Start)),
    catch(take_shortcuts(In, Module, Term), error(syntax_error(What), Where), true),
    (   var(What)
    ->  true
    ;   read_again(In, Start, Module, Term)
    ->  true
    ;   throw(error(syntax_error(What), Where))
    ).

% After a plain fact, Rust adds as many of the next as it can read by itself.
take_shortcuts(In, Module, Term) :-
    Options = [module(Module)],
    repeat,
    read_term(In, Term, Options),
    (   nonvar(Term), Module:'$plain'(Term)
    ->  assertz(Module:Term),
        ferrogol:'$add_simple_facts'(In, Module),
        fail
    ;   nonvar(Term), Module:'$shortcut'(Term)
    ->  fail
    ;   !
    ).

% Many terms may have been stored since Start. So this reads on from there to find the one that could not be read.
read_again(In, Start, Module, Term) :-
    recorded_in(Module, spare_operator(Priority, Type, Name), _),
    \+ current_op(_, _, Module:Name),
    stream_property(In, reposition(true)),
    set_stream_position(In, Start),
    once(( repeat,
           stream_property(In, position(Before)),
           ( readable(In, Module, Read) -> Read == end_of_file ; true ) )),
    set_stream_position(In, Before),
    setup_call_cleanup(op(Priority, Type, Module:Name), readable(In, Module, Term), op(0, Type, Module:Name)),
    Term \== end_of_file.

readable(In, Module, Term) :- read_term(In, Term, [module(Module), syntax_errors(quiet)]).

%!  skip_script_line(+In) is det.
%
%   Skips a first line such as `#!/usr/bin/env swipl`.

skip_script_line(In) :- ( peek_string(In, 2, "#!") -> skip(In, 0'\n) ; true ).
