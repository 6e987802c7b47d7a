:- module(ferrogol_directives,
          [ other_directive/4,          % +Goal, +Section, +Module, +Place
            conditional/3,              % +Directive, +In, +Module
            loaded_files/2,             % +Goal, -Specs
            source_path/3               % +Spec, +Place, -File
          ]).

/** <module> Directives other than declarations

A missing file and a mistyped declaration are errors. Any other directive that fails or throws is a
warning, as it is when Prolog consults the file.
*/

:- use_module('../../problem/record', [beside/3, declaration/1, record/3]).
:- use_module('../source', [add_term/3, read_file/3, read_stems/4, run_directive/4]).
:- use_module('../../base/text_file', [with_text_file/3]).
:- autoload('../../base/spelling', [near_spelling/3]).
:- autoload('../../problem/unsupported', [refuse_command/1, unsupported_command/1]).
:- autoload(library(error), [existence_error/2, must_be/2]).
:- autoload(library(lists), [member/2]).

%!  other_directive(+Goal, +Section, +Module, +Place) is det.
%
%   Runs Goal, which stands at Place in a Section of the problem in Module.

other_directive(Goal, Section, Module, Place) :-
    (   \+ callable(Goal)
    ->  must_be(callable, Goal)
    ;   Goal = (First, Second), special_within(Goal)
    ->  run_directive(First, Section, Module, Place),
        run_directive(Second, Section, Module, Place)
    ;   loaded_files(Goal, Specs)
    ->  forall(member(Spec, Specs), load(Spec, Goal, Section, Module, Place))
    ;   special(Goal, Module, Place, Action)
    ->  call(Action)
    ;   catch(( Module:Goal -> true ; warn(failed(Goal)) ),
              error(Formal, Context),
              threw(Goal, error(Formal, Context)))
    ).

% A conjunction is split only where it must be, since its goals may backtrack into each other.
special_within(Goal) :-
    nonvar(Goal),
    (   Goal = (First, Second)
    ->  ( special_within(First) ; special_within(Second) )
    ;   loads(Goal, _)
    ;   special(Goal, _, _, _)
    ),
    !.

special(Goal, _, _, true) :-
    memberchk(Goal, [ aleph, aleph_read_all, use_rendering(_), use_rendering(_, _), source, no_source ]).
special(module(_, Exports), Module, _, forall(member(op(P, T, Name), Exports), op(P, T, Module:Name))).
special(op(Priority, Type, Names), Module, _, op(Priority, Type, Module:Names)) :- ground(Priority-Type-Names).
special(set_prolog_flag(Flag, Value), Module, _, set_prolog_flag(Module:Flag, Value)) :-
    memberchk(Flag, [double_quotes, back_quotes, character_escapes, var_prefix]).
special(multifile(Indicators), Module, _, dynamic(Module:Indicators)).
special(read_all(Stem), Module, Place, read_named_stem(Stem, Module, Place)).
special(arithmetic_function(Indicator), Module, Place, arithmetic_function(Indicator, Module, Place)).
special(Goal, _, _, warn(not_run(Name/Arity))) :-
    functor(Goal, Name, Arity),
    command(Name/Arity).

% What a script does with its problem is left to whoever loads it.
command(Name/Arity) :-
    memberchk(Name, [induce, induce_cover, induce_max, induce_clauses, reduce, covers, coversn, rsat,
                     addhyp, write_rules, halt]),
    Arity =< 1.
command(Indicator) :-
    memberchk(Indicator, [sat/1, show/1, test/4, (initialization)/1, (initialization)/2]).

read_named_stem(Stem, Module, Place) :-
    atom_concat(Stem, '.b', Name),
    beside(Place, Name, Path),
    atom_concat(Found, '.b', Path),
    read_stems(Found, Found, Found, Module).

arithmetic_function(Indicator, Module, Place) :-
    (   Indicator = Name/Arity, functor(Head, Name, Arity), current_arithmetic_function(Head)
    ->  true
    ;   use_module(library(arithmetic), []),
        dynamic(arithmetic:evaluable/2),
        expand_term((:- arithmetic_function(Indicator)), Clauses),
        forall(member(Clause, Clauses), add_term(Clause, Module, Place)),
        record(Module, expansion(goal), Place)
    ).

threw(Goal, error(existence_error(procedure, Missing), _)) :-
    strip_module(Missing, _, Name/Arity),
    (   unsupported_command(Name/Arity)
    ->  refuse_command(Name/Arity)
    ;   findall(Known, ( declaration(Each), functor(Each, Known, _) ), Names),
        (   memberchk(Name, Names) -> Meant = Name ; Arity > 0, near_spelling(Name, Names, Meant) )
    ->  throw(error(domain_error(Meant, Goal), ferrogol_malformed))
    ;   warn(threw(Goal, error(existence_error(procedure, Name/Arity), _)))
    ),
    !.
threw(_, error(Formal, Context)) :-
    nonvar(Context),
    ( Context == ferrogol_malformed ; Context = ferrogol_setting(_) ),
    throw(error(Formal, Context)).
threw(Goal, Error) :-
    warn(threw(Goal, Error)).

warn(Message) :-
    print_message(warning, ferrogol_directive(Message)).

%!  loaded_files(+Goal, -Specs) is semidet.
%
%   Goal loads the files Specs.

loaded_files(Goal, Specs) :-
    loads(Goal, Files),
    !,
    must_be(ground, Files),
    (   is_list(Files) -> Specs = Files ; Specs = [Files] ).

loads([File|Files], [File|Files]).
loads(consult(Files), Files).
loads(reconsult(Files), Files).
loads(compile(Files), Files).
loads(include(File), File).
loads(ensure_loaded(Files), Files).
loads(load_files(Files), Files).
loads(load_files(Files, _), Files).
loads(use_module(Files), Files).
loads(use_module(File, _), File).

load(Spec, Goal, Section, Module, Place) :-
    (   is_aleph(Spec)
    ->  true
    ;   source_path(Spec, Place, File)
    ->  (   ( Spec = library(_) ; is_module_file(File) )
        ->  (   Goal = use_module(_, Imports) -> use_module(Module:File, Imports)
            ;   load_files(Module:File, [if(not_loaded)])
            )
        ;   read_file(File, Section, Module)
        )
    ;   Spec = library(_)
    ->  warn(threw(Goal, error(existence_error(source_sink, Spec), _)))
    ;   existence_error(source_sink, Spec)
    ).

is_aleph(Spec) :-
    (   Spec = library(Path) -> true ; Path = Spec ),
    format(atom(Text), '~w', [Path]),
    file_base_name(Text, Base),
    (   atom_concat(Name, '.pl', Base) -> true ; Name = Base ),
    memberchk(Name, [aleph, aleph_orig, aleph_swi, aleph4, aleph5, aleph6]).

%!  source_path(+Spec, +Place, -File) is semidet.
%
%   Seeks a file beside the one that names it at Place, and then in the working directory.

source_path(Spec, Place, File) :-
    (   Place = From:_, file_directory_name(From, Directory)
    ;   Directory = '.'
    ),
    absolute_file_name(Spec, File, [ relative_to(Directory), extensions([pl, prolog, '']), access(read),
                                     file_errors(fail) ]),
    !.

is_module_file(File) :-
    with_text_file(File, In, catch(starts_module(In), error(syntax_error(_), _), fail)).

starts_module(In) :-
    read_term(In, Term, []),
    (   subsumes_term((:- encoding(_)), Term) -> starts_module(In) ; subsumes_term((:- module(_, _)), Term) ).

%!  conditional(+Directive, +In, +Module) is det.
%
%   Obeys if/1, elif/1, else/0 or endif/0, by reading past the branches that are not taken.

conditional(if(Condition), In, Module) :-
    !,
    choose_branch(Condition, In, Module).
conditional(endif, _, _) :-
    !.
conditional(_, In, Module) :-
    repeat,
    skip_branch(In, Module, 0, End),
    End == endif,
    !.

choose_branch(Condition, In, Module) :-
    (   catch(Module:Condition, error(Formal, Context), ( warn(threw(Condition, error(Formal, Context))), fail ))
    ->  true
    ;   skip_branch(In, Module, 0, End),
        (   End = elif(Next) -> choose_branch(Next, In, Module) ; true )
    ).

skip_branch(In, Module, Depth, End) :-
    catch(read_term(In, Term, [module(Module)]), error(syntax_error(_), _), Term = skipped),
    (   Term == end_of_file
    ->  throw(error(syntax_error('this :- if has no :- endif'), _))
    ;   subsumes_term((:- if(_)), Term)
    ->  Deeper is Depth + 1,
        skip_branch(In, Module, Deeper, End)
    ;   Depth > 0
    ->  (   Term == (:- endif) -> Next is Depth - 1 ; Next = Depth ),
        skip_branch(In, Module, Next, End)
    ;   member(Found, [elif(_), else, endif]), subsumes_term((:- Found), Term)
    ->  Term = (:- End)
    ;   skip_branch(In, Module, Depth, End)
    ).

:- multifile prolog:message//1.

prolog:message(ferrogol_directive(Message)) --> directive_message(Message).

directive_message(failed(Goal)) -->
    [ 'The directive ~W failed'-[Goal, [quoted(true), max_depth(10)]] ].
directive_message(threw(Goal, Error)) -->
    [ 'The directive ~W raised an error: '-[Goal, [quoted(true), max_depth(10)]] ],
    prolog:translate_message(Error).
directive_message(not_run(Indicator)) -->
    [ '~q is not run while a problem is read'-[Indicator] ].
