:- module(ferrogol_source,
          [ prepare_module/1,           % +Module
            reading/2,                  % +Module, :Goal
            read_stems/4,               % +Background, +Positives, +Negatives, +Module
            read_file/3,                % +File, +Section, +Module
            read_stream/4,              % +In, +Section, +Extent, +Module
            with_text/4,                % +Text, +File, -In, :Goal
            add_term/3,                 % +Term, +Module, +Place
            add_clause/3,               % +Clause, +Module, +Place
            define/3,                   % +Head, +Module, +Place
            run_directive/4,            % +Goal, +Section, +Module, +Place
            at_place/3                  % +Place, +Module, :Goal
          ]).

/** <module> Loads Prolog text into a problem's module

This stands in for consult/1, which is several times slower on facts, refuses clauses for false/0, and
cannot load one file into two modules. A *section* says what a term is: `background`, `positive` or
`negative`. Every predicate is dynamic, and has a fact of '$defined'/2 with its first place.
*/

:- use_module('../base/text_file', [with_text_file/3]).
:- use_module('aleph/builtins', []).
:- use_module('../problem/record', [ beside/3, current_place/1, declaration/1, declare/3, record/3, recorded_in/3 ]).
:- autoload('aleph/directives', [conditional/3, other_directive/4]).
:- autoload(library(lists), [member/2]).

:- meta_predicate
    reading(+, 0),
    with_text(+, +, -, 0),
    at_place(+, +, 0).

%!  prepare_module(+Module) is det.
%
%   Gives Module the operators and the predicates that Aleph's users take for granted. They come
%   before those in `user`, which may be the real Aleph's, and after those of any other base module.

prepare_module(Module) :-
    (   import_module(Module, ferrogol_builtins)
    ->  true
    ;   (   import_module(Module, user) -> Where = start ; Where = end ),
        add_import_module(Module, ferrogol_builtins, Where),
        dynamic(Module:'$defined'/2),
        op(500, fy, Module:(#)),
        op(900, fy, Module:not)
    ).

%!  reading(+Module, :Goal) is semidet.
%
%   Calls Goal once. Syntax flags go to Module, and what directives print goes to standard error.
%   Afterwards, messages no longer begin with the place of the last term read.

reading(Module, Goal) :-
    current_output(Output),
    stream_property(Standard, alias(user_output)),
    stream_property(Error, alias(user_error)),
    !,
    setup_call_cleanup(
        (   '$push_input_context'(load_file),
            '$set_source_module'(Old, Module),
            set_stream(Error, alias(user_output)),
            set_output(Error)
        ),
        once(Goal),
        (   set_stream(Standard, alias(user_output)),
            set_output(Output),
            '$set_source_module'(Old),
            '$pop_input_context'
        )).

%!  read_stems(+Background, +Positives, +Negatives, +Module) is det.
%
%   Reads Aleph's three files, by their stems. The settings train_pos and train_neg name other examples.

read_stems(Background, Positives, Negatives, Module) :-
    atom_concat(Background, '.b', File),
    read_file(File, background, Module),
    read_examples(positive, train_pos, Positives, '.f', Module),
    read_examples(negative, train_neg, Negatives, '.n', Module).

read_examples(Section, Setting, Stem, Extension, Module) :-
    atom_concat(Stem, Extension, Usual),
    (   recorded_in(Module, setting(Setting, Files), Place)
    ->  forall(( member(Name, Files), beside(Place, Name, File) ), read_file(File, Section, Module))
    ;   Section == negative, \+ access_file(Usual, exist)
    ->  true
    ;   access_file(Usual, exist)
    ->  read_file(Usual, Section, Module)
    ;   throw(error(existence_error(source_sink, Usual), context(_, 'it should hold the positive examples')))
    ).

%!  read_file(+File, +Section, +Module) is det.
%
%   Reads File, unless it has been read for this Section already.

read_file(File, Section, Module) :-
    absolute_file_name(File, Absolute),
    (   recorded_in(Module, file(Section, Absolute), _)
    ->  true
    ;   with_text_file(File, In, ( record(Module, file(Section, Absolute), File:1),
                                   read_stream(In, Section, file, Module) ))
    ).

%!  with_text(+Text, +File, -In, :Goal) is semidet.
%
%   Calls Goal once, with In open on Text, which came from File.

with_text(Text, File, In, Goal) :-
    setup_call_cleanup(open_string(Text, In), ( set_stream(In, file_name(File)), once(Goal) ), close(In)).

%!  read_stream(+In, +Section, +Extent, +Module) is det.
%
%   Reads terms to the end of In or, if Extent is `block`, to a directive such as end_bg/0.

read_stream(In, Section, Extent, Module) :-
    repeat,
    at_place(unknown, Module, next_term(Section, In, Module, Term)),
    (   Term == end_of_file
    ->  !
    ;   directive(Term, Goal), atom(Goal), memberchk(Goal, [end_bg, end_in_pos, end_in_neg])
    ->  Extent == block,
        !
    ;   current_place(Place),
        at_place(Place, Module, take(Term, In, Section, Module, Place)),
        fail
    ).

% The inner loop: a fact of a predicate that is already known needs nothing but assertz/1.
next_term(background, In, Module, Term) :-
    \+ recorded_in(Module, expansion(term), _),
    !,
    Options = [module(Module)],
    repeat,
    read_term(In, Term, Options),
    (   nonvar(Term), Module:'$defined'(Term, _)
    ->  assertz(Module:Term),
        fail
    ;   !
    ).
next_term(_, In, Module, Term) :-
    read_term(In, Term, [module(Module)]).

take(Term, In, Section, Module, Place) :-
    (   directive(Term, Goal)
    ->  (   atom(Goal), section(Goal, Inner)
        ->  read_stream(In, Inner, block, Module)
        ;   nonvar(Goal), memberchk(Goal, [if(_), elif(_), else, endif])
        ->  conditional(Goal, In, Module)
        ;   run_directive(Goal, Section, Module, Place)
        )
    ;   Section == background
    ->  add_term(Term, Module, Place)
    ;   callable(Term), \+ control(Term)
    ->  Item =.. [Section, Term],
        record(Module, Item, Place)
    ;   throw(error(type_error(example, Term), context(_, 'an example is one fact')))
    ).

section(begin_bg, background).
section(begin_in_pos, positive).
section(begin_in_neg, negative).

directive(Term, Goal) :-
    nonvar(Term),
    (   Term = (:- Goal) -> true ; Term = (?- Goal) ).

%!  at_place(+Place, +Module, :Goal) is semidet.
%
%   Calls Goal once. An error is raised again with Place or, while `ferrogol check` reads on to report
%   several at once, is recorded as a failure.

at_place(Place, Module, Goal) :-
    catch(Goal, error(Formal, Context), fault(error(Formal, Context), Place, Module)),
    !.

fault(error(Formal, Context), Place, Module) :-
    (   ( Place == unknown ; has_place(Context) )
    ->  fault(error(Formal, Context), Module)
    ;   fault(error(Formal, ferrogol_at(Place, Context)), Module)
    ).

has_place(Context) :-
    nonvar(Context),
    ( Context = ferrogol_at(_, _) ; Context = file(_, _, _, _) ).

fault(Error, Module) :-
    (   recorded_in(Module, tolerate(Most), _),
        findall(x, recorded_in(Module, fault(_), _), Faults),
        length(Faults, Count),
        Count < Most
    ->  record(Module, fault(Error), unknown),
        fail
    ;   throw(Error)
    ).

%!  add_term(+Term, +Module, +Place) is det.
%
%   Term is a clause, a grammar rule or a directive of the background.

add_term(Term, Module, Place) :-
    (   directive(Term, Goal)
    ->  run_directive(Goal, background, Module, Place)
    ;   needs_expansion(Term, Module)
    ->  expand_term(Term, Expanded),
        (   is_list(Expanded) -> Terms = Expanded ; Terms = [Expanded] ),
        forall(member(Each, Terms), add_expanded(Each, Module, Place))
    ;   nonvar(Term), Term = (_ --> _)
    ->  dcg_translate_rule(Term, Clause),
        add_clause(Clause, Module, Place)
    ;   add_clause(Term, Module, Place)
    ).

add_expanded(Term, Module, Place) :-
    (   directive(Term, Goal)
    ->  run_directive(Goal, background, Module, Place)
    ;   add_clause(Term, Module, Place)
    ).

needs_expansion(Term, Module) :-
    (   recorded_in(Module, expansion(_), _)
    ->  true
    ;   compound(Term), compound_name_arity(Term, (:-), 2), acyclic_term(Term), calls_dict(Term)
    ).

calls_dict(Term) :-
    compound(Term),
    (   compound_name_arity(Term, '.', 2) -> true ; arg(_, Term, Argument), calls_dict(Argument) ).

%!  add_clause(+Clause, +Module, +Place) is det.
%
%   Adds Clause, as aleph_false/0 if it is a constraint. Its predicate replaces a built-in or library one.
%   A clause for another module is noted in '$elsewhere'/2, since it must not outlive Module.

add_clause(Clause, Module, Place) :-
    (   nonvar(Clause), Clause = (Head :- Body), Head == false
    ->  add_clause((aleph_false :- Body), Module, Place)
    ;   subsumes_term(((_, _) => _), Clause)
    ->  Clause = ((Head, Guard) => Body),
        add_clause(?=>(Head, (Guard, !, Body)), Module, Place)
    ;   clause_head(Clause, Head),
        (   Head = _:_
        ->  assertz(Module:Clause, Reference),
            assertz(Module:'$elsewhere'(Module, Reference))
        ;   define(Head, Module, Place),
            assertz(Module:Clause)
        )
    ).

clause_head(Clause, Head) :-
    (   var(Clause) -> Head = Clause
    ;   memberchk(Clause, [(Head :- _), (Head => _), ?=>(Head, _)]) -> true
    ;   Head = Clause
    ),
    (   callable(Head), \+ control(Head)
    ->  true
    ;   throw(error(type_error(clause, Clause), context(_, 'is a full stop missing, or one too many?')))
    ).

control((_, _)).
control((_ ; _)).
control((_ -> _)).
control((_ :- _)).
control((:- _)).
control((?- _)).
control((_ --> _)).
control((_ => _)).
control([_|_]).
control(end_of_file).

%!  define(+Head, +Module, +Place) is det.
%
%   Makes the predicate of Head a dynamic one of Module's own.

define(Head, Module, _) :-
    Module:'$defined'(Head, _),
    !.
define(Head, Module, Place) :-
    functor(Head, Name, Arity, Type),
    functor(General, Name, Arity, Type),
    (   current_predicate(system:Name/Arity)
    ->  redefine_system_predicate(Module:General)
    ;   '$c_current_predicate'(_, Module:General),
        '$get_predicate_attribute'(Module:General, imported, _)
    ->  abolish(Module:Name/Arity)
    ;   true
    ),
    dynamic(Module:Name/Arity),
    assertz(Module:'$defined'(General, Place)),
    (   expansion_hook(General, Kind) -> record(Module, expansion(Kind), Place) ; true ).

expansion_hook(term_expansion(_, _), term).
expansion_hook(goal_expansion(_, _), goal).

%!  run_directive(+Goal, +Section, +Module, +Place) is det.
%
%   Runs the directive Goal. Those that most problems never use are in directives.pl.

run_directive(Goal, Section, Module, Place) :-
    (   nonvar(Goal), declaration(Goal)
    ->  declare(Goal, Module, Place)
    ;   nonvar(Goal), needless(Goal)
    ->  true
    ;   other_directive(Goal, Section, Module, Place)
    ).

needless(style_check(_)).
needless(discontiguous(_)).
needless(encoding(_)).

:- multifile prolog:message//1.

prolog:message(error(Formal, Context)) -->
    { nonvar(Context), Context = ferrogol_at(File:Line, Inner) },
    [ '~w:~d: '-[File, Line] ],
    prolog:translate_message(error(Formal, Inner)).
