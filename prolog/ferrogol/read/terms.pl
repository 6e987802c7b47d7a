:- module(ferrogol_terms,
          [ next_term/3,                % +In, +Module, -Term
            add_shortcut/3,             % +Fact, +Module, +Closure
            forget_shortcuts/1,         % +Module
            skip_script_line/1          % +In
          ]).

/** <module> Reads the terms of a Prolog file

Nearly all of a large file is facts of a few predicates. Once the loader has dealt with a predicate's first fact,
it adds a *shortcut*: a clause of '$shortcut'/1 that stores the next ones as they are read.
*/

:- use_module('../problem/record', [recorded_in/3]).

%!  add_shortcut(+Fact, +Module, +Closure) is det.
%!  forget_shortcuts(+Module) is det.
%
%   Until shortcuts are forgotten, further facts of the predicate of Fact are passed to Closure, in Module.

add_shortcut(Fact, Module, Closure) :-
    functor(Fact, Name, Arity, Type),
    functor(General, Name, Arity, Type),
    (   atom(Closure) -> Goal =.. [Closure, General] ; Goal = call(Closure, General) ),
    assertz(Module:('$shortcut'(General) :- Goal)).

forget_shortcuts(Module) :- retractall(Module:'$shortcut'(_)).

%!  next_term(+In, +Module, -Term) is det.
%
%   Term is the next one for which there is no shortcut. If Module has an item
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

take_shortcuts(In, Module, Term) :-
    Options = [module(Module)],
    repeat,
    read_term(In, Term, Options),
    (   nonvar(Term), Module:'$shortcut'(Term) -> fail ; ! ).

% The term that could not be read is the first such after Start.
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
