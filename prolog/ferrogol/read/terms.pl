:- module(ferrogol_terms,
          [ next_term/3,                % +In, +Module, -Term
            skip_script_line/1          % +In
          ]).

/** <module> Reads the terms of a Prolog file
*/

:- use_module('../problem/record', [recorded_in/3]).

%!  next_term(+In, +Module, -Term) is det.
%
%   Term is the next that needs the loader's attention. On the way, the facts of the predicates in Module's
%   '$plain'/1 are added. Nearly all the time of loading a large file is spent here.
%
%   If Module has an item `spare_operator(Priority, Type, Name)`, then a term that cannot be read is tried
%   again with that operator.

next_term(In, Module, Term) :-
    stream_property(In, position(Start)),
    catch(add_plain_facts(In, Module, Term), error(syntax_error(What), Where), true),
    (   var(What)
    ->  true
    ;   read_again(In, Start, Module, Term)
    ->  true
    ;   throw(error(syntax_error(What), Where))
    ).

add_plain_facts(In, Module, Term) :-
    Options = [module(Module)],
    repeat,
    read_term(In, Term, Options),
    (   nonvar(Term), Module:'$plain'(Term)
    ->  assertz(Module:Term),
        fail
    ;   !
    ).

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
