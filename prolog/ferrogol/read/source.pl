:- module(ferrogol_source,
          [ consult_file/2,             % +File, +Module
            consult_file/3,             % +File, +Module, :Dialect
            consult_text/4,             % +Text, +File, +Module, :Dialect
            consult_stream/4,           % +In, +Ends, +Module, :Dialect
            consult_terms/3,            % +Terms, +Module, :Dialect
            read_terms/3,               % +File, +Module, -Terms
            reading/2                   % +Module, :Goal
          ]).

/** <module> Loads Prolog text into a problem's module

This stands in for consult/1, which is several times slower on facts, refuses clauses for false/0, and
cannot load one file into two modules.

A format adds its own meaning to Prolog text by a *dialect*, which is called as
`call(Dialect, Term, Module, Place, Action)` on each term that is read. It must have no side effect. If it
succeeds, then the goal Action is run, and Term is not loaded. Once a dialect has left a fact alone, it may not be
asked about further facts of that predicate until the next directive.
*/

:- use_module('../base/private', [with_input_context/1, with_source_module/2]).
:- use_module('../base/text_file', [with_text_file/3]).
:- use_module('../problem/record', [current_place/1, record/3, recorded_in/3]).
:- use_module(errors, [at_place/3]).
:- use_module(predicates, [add_clause/3]).
:- autoload(directives, [conditional/3, load_request/4, prolog_directive/4, run_goal/2]).
:- autoload(library(lists), [member/2]).

:- meta_predicate
    consult_file(+, +, 4),
    consult_text(+, +, +, 4),
    consult_stream(+, +, +, 4),
    consult_terms(+, +, 4),
    reading(+, 0).

%!  consult_file(+File, +Module) is det.
%!  consult_file(+File, +Module, :Dialect) is det.
%!  consult_text(+Text, +File, +Module, :Dialect) is det.
%
%   Load File into Module, or the Text that was read from it. Without a Dialect, the file is plain Prolog.

consult_file(File, Module) :- consult_file(File, Module, plain_prolog).

consult_file(File, Module, Dialect) :-
    with_text_file(File, In, consult_whole(In, File, Module, Dialect)).

consult_text(Text, File, Module, Dialect) :-
    setup_call_cleanup(open_string(Text, In),
                       ( set_stream(In, file_name(File)), consult_whole(In, File, Module, Dialect) ),
                       close(In)).

plain_prolog(_, _, _, _) :- fail.

consult_whole(In, File, Module, Dialect) :-
    absolute_file_name(File, Absolute),
    record(Module, file(background, Absolute), File:1),
    reading(Module, consult_stream(In, [], Module, Dialect)).

%!  consult_stream(+In, +Ends:list, +Module, :Dialect) is det.
%
%   Loads terms up to the end of In, or up to one of the ground terms Ends.

consult_stream(In, Ends, Module, Dialect) :-
    Source = source(Module, Dialect),
    with_source(Source, load_terms(In, [end_of_file|Ends], Source)).

load_terms(In, Ends, Source) :-
    Source = source(Module, _),
    repeat,
    at_place(unknown, Module, next_term(In, Module, Term)),
    (   ground(Term), memberchk(Term, Ends)
    ->  !
    ;   current_place(Place),
        at_place(Place, Module, ( is_conditional(Term, Goal) -> conditional(Goal, In, Module) ; load_term(Term, Source, Place) )),
        fail
    ).

% The inner loop. '$plain'/1 holds the predicates whose facts need nothing but assertz/1.
next_term(In, Module, Term) :-
    Options = [module(Module)],
    repeat,
    read_term(In, Term, Options),
    (   nonvar(Term), Module:'$plain'(Term)
    ->  assertz(Module:Term),
        fail
    ;   !
    ).

is_conditional(Term, Goal) :-
    directive(Term, Goal),
    nonvar(Goal),
    memberchk(Goal, [if(_), elif(_), else, endif]).

directive(Term, Goal) :-
    nonvar(Term),
    (   Term = (:- Goal) -> true ; Term = (?- Goal) ).

%!  consult_terms(+Terms:list, +Module, :Dialect) is det.
%
%   Loads clauses, grammar rules and directives as if they stood in a file.

consult_terms(Terms, Module, Dialect) :-
    Source = source(Module, Dialect),
    reading(Module, with_source(Source, forall(member(Term, Terms), load_term(Term, Source, unknown)))).

% The variable tells the hook below what is being loaded.
with_source(Source, Goal) :-
    Source = source(Module, _),
    dynamic([Module:'$plain'/1, Module:'$defined'/2]),
    forget_plain(Module),
    \+ \+ ( b_setval(ferrogol_source, Source), Goal ),
    forget_plain(Module).

forget_plain(Module) :- retractall(Module:'$plain'(_)).

load_term(Term, Source, Place) :-
    Source = source(Module, _),
    (   directive(Term, _) -> forget_plain(Module) ; true ),
    (   action(Term, Source, Place, Action)
    ->  call(Action)
    ;   \+ directive(Term, _), needs_expansion(Term, Module)
    ->  expand_term(Term, Expanded),
        (   is_list(Expanded) -> Terms = Expanded ; Terms = [Expanded] ),
        forall(member(Each, Terms), load_expanded(Each, Source, Place))
    ;   nonvar(Term), Term = (_ --> _)
    ->  dcg_translate_rule(Term, Clause),
        add_clause(Clause, Module, Place)
    ;   load_expanded(Term, Source, Place),
        note_if_plain(Term, Module)
    ).

load_expanded(Term, Source, Place) :-
    Source = source(Module, _),
    (   directive(Term, Goal)
    ->  (   action(Term, Source, Place, Action) -> call(Action) ; run_goal(Goal, Module) )
    ;   add_clause(Term, Module, Place)
    ).

note_if_plain(Term, Module) :-
    (   \+ recorded_in(Module, expansion(_), _), Module:'$defined'(Term, _)
    ->  functor(Term, Name, Arity, Type),
        functor(General, Name, Arity, Type),
        assertz(Module:'$plain'(General))
    ;   recorded_in(Module, expansion(_), _)
    ->  forget_plain(Module)
    ;   true
    ).

needs_expansion(Term, Module) :-
    (   recorded_in(Module, expansion(_), _)
    ->  true
    ;   compound(Term), compound_name_arity(Term, (:-), 2), acyclic_term(Term), calls_dict(Term)
    ).

calls_dict(Term) :-
    compound(Term),
    (   compound_name_arity(Term, '.', 2) -> true ; arg(_, Term, Argument), calls_dict(Argument) ).

% Action loads a Term that is no ordinary clause or goal. A conjunction is split only if it has such a
% part, since its goals may backtrack into each other.
action(Term, Source, Place, Action) :-
    Source = source(Module, Dialect),
    (   call(Dialect, Term, Module, Place, Action)
    ->  true
    ;   directive(Term, Goal),
        nonvar(Goal),
        (   Goal = (First, Second)
        ->  once(( member(Part, [First, Second]), action((:- Part), Source, Place, _) )),
            Action = ( load_term((:- First), Source, Place), load_term((:- Second), Source, Place) )
        ;   prolog_directive(Goal, Module, Place, Action)
        )
    ).

% Every way of loading a file, such as consult/1 or ensure_loaded/1, comes through this hook.
:- multifile user:prolog_load_file/2.

user:prolog_load_file(Module:Spec, Options) :-
    nb_current(ferrogol_source, source(Module, Dialect)),
    \+ memberchk(stream(_), Options),
    load_request(Spec, Options, Module, Request),
    (   Request = text(File)
    ->  (   recorded_in(Module, file(background, File), _) -> true ; consult_file(File, Module, Dialect) )
    ;   true
    ).

%!  read_terms(+File, +Module, -Terms) is det.
%
%   Terms are those in File, read with the operators of Module. No directive is run, except that op/3
%   is obeyed; it and encoding/1 are left out.

read_terms(File, Module, Terms) :-
    reading(Module, with_text_file(File, In, stream_terms(In, Module, Terms))).

stream_terms(In, Module, Terms) :-
    read_term(In, Term, [module(Module)]),
    (   Term == end_of_file
    ->  Terms = []
    ;   nonvar(Term), Term = (:- Directive), nonvar(Directive), syntax_directive(Directive, Module)
    ->  stream_terms(In, Module, Terms)
    ;   Terms = [Term|More],
        stream_terms(In, Module, More)
    ).

syntax_directive(op(Priority, Type, Name), Module) :- op(Priority, Type, Module:Name).
syntax_directive(encoding(_), _).

%!  reading(+Module, :Goal) is semidet.
%
%   Calls Goal once, as if a file were being loaded into Module. What Goal prints goes to standard error.

reading(Module, Goal) :-
    current_output(Output),
    stream_property(Standard, alias(user_output)),
    stream_property(Error, alias(user_error)),
    !,
    setup_call_cleanup(( set_stream(Error, alias(user_output)), set_output(Error) ),
                       with_input_context(with_source_module(Module, Goal)),
                       ( set_stream(Standard, alias(user_output)), set_output(Output) )).
