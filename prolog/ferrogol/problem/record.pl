:- module(ferrogol_record,
          [ record/3,                   % +Module, +Item, +Place
            recorded_in/3,              % +Module, ?Item, ?Place
            forget/2,                   % +Module, +Item
            forget_place/2,             % +Module, ?Place
            declare/3,                  % +Declaration, +Module, +Place
            declaration/1,              % ?Declaration
            override_setting/2,         % +Setting, +Module
            current_setting/3,          % +Module, ?Name, -Value
            given_setting/4,            % +Module, ?Name, -Value, -Place
            problem_parts/2,            % +Module, -Parts
            current_place/1,            % -Place
            beside/3                    % +Place, +Name, -Path
          ]).

/** <module> What a problem's files declare

Each declaration, setting and example is an *item*, such as `mode(modeb(1, p(+t)))`, `setting(noise, 5)` or
`positive(p(a))`. Its *place* is `File:Line` or `unknown`. Items are facts of '$ferrogol'/2 in the problem's
own module, so they are freed with it.
*/

:- use_module(library(lists), [member/2]).
:- use_module(modes, [type_bare_variables/2]).
:- use_module(settings, [checked_setting/3, default_setting/2, users_own_setting/1]).
:- autoload(library(error), [must_be/2]).

%!  record(+Module, +Item, +Place) is det.
%!  recorded_in(+Module, ?Item, ?Place) is nondet.
%!  forget(+Module, +Item) is det.
%!  forget_place(+Module, ?Place) is det.
%
%   Add, find and remove the items of the problem in Module.

record(Module, Item, Place) :-
    assertz(Module:'$ferrogol'(Item, Place)).

recorded_in(Module, Item, Place) :-
    dynamic(Module:'$ferrogol'/2),
    Module:'$ferrogol'(Item, Place).

forget(Module, Item) :-
    dynamic(Module:'$ferrogol'/2),
    retractall(Module:'$ferrogol'(Item, _)).

forget_place(Module, Place) :-
    dynamic(Module:'$ferrogol'/2),
    retractall(Module:'$ferrogol'(_, Place)).

%!  declaration(?Declaration) is nondet.
%
%   Declaration is a goal that declare/3 takes.

declaration(set(_, _)).
declaration(aleph_set(_, _)).
declaration(noset(_)).
declaration(mode(_, _)).
declaration(modeh(_, _)).
declaration(modeb(_, _)).
declaration(determination(_, _)).
declaration(commutative(_)).
declaration(symmetric(_)).
declaration(lazy_evaluate(_)).
declaration(positive_only(_)).

%!  declare(+Declaration, +Module, +Place) is det.
%
%   Checks Declaration and records it, unless it is there already.

declare(set(Name, Given), Module, Place) :-
    !,
    (   atom(Name) -> true ; must_be(atom, Name) ),
    (   recorded_in(Module, override(Name, _), _)
    ->  true
    ;   \+ default_setting(Name, _), users_own_setting(Name)
    ->  print_message(warning, ferrogol_own_setting(Name)),
        replace_setting(Module, Name, Given, Place)
    ;   checked_setting(Name, Given, Value)
    ->  replace_setting(Module, Name, Value, Place)
    ;   replace_setting(Module, Name, Given, Place)
    ).
declare(aleph_set(Name, Value), Module, Place) :-
    !,
    declare(set(Name, Value), Module, Place).
declare(noset(Name), Module, _) :-
    !,
    must_be(atom, Name),
    forget(Module, setting(Name, _)).
declare(mode(Recall, Atom), Module, Place) :-
    !,
    declare(modeh(Recall, Atom), Module, Place),
    declare(modeb(Recall, Atom), Module, Place).
declare(Declaration, Module, Place) :-
    (   well_formed(Declaration, Item)
    ->  (   recorded_in(Module, Item, _) -> true ; record(Module, Item, Place) )
    ;   functor(Declaration, Name, _),
        throw(error(domain_error(Name, Declaration), ferrogol_malformed))
    ).

replace_setting(Module, Name, Value, Place) :-
    forget(Module, setting(Name, _)),
    record(Module, setting(Name, Value), Place).

well_formed(Written, mode(Mode)) :-
    ( Written = modeh(_, _) ; Written = modeb(_, _) ),
    !,
    catch(type_bare_variables(Written, Mode), error(domain_error(mode, _), _), fail).
well_formed(determination(Target, Body), determination(Target, Body)) :-
    !,
    is_indicator(Target),
    is_indicator(Body).
well_formed(Declaration, property(Declaration)) :-
    arg(1, Declaration, Indicator),
    is_indicator(Indicator).

is_indicator(Name/Arity) :-
    atom(Name),
    integer(Arity),
    Arity >= 0.

%!  override_setting(+Setting, +Module) is det.
%
%   Setting is `Name(Value)` or `Name = Value`, and comes from outside the problem's files. Whatever they give
%   Name is then neither checked nor used. A malformed Setting is left for resolve_settings/2 to report.

override_setting(Setting, Module) :-
    (   compound(Setting),
        ( Setting = (Name = Given) -> true ; compound_name_arguments(Setting, Name, [Given]) ),
        atom(Name),
        \+ recorded_in(Module, override(Name, _), _)
    ->  (   default_setting(Name, _) -> checked_setting(Name, Given, Value) ; Value = Given ),
        record(Module, override(Name, Value), unknown)
    ;   true
    ).

%!  current_setting(+Module, ?Name, -Value) is nondet.
%
%   Value is what the problem in Module gave the setting Name, or else its default.

current_setting(Module, Name, Value) :-
    (   given_setting(Module, Name, Value, _)
    ;   default_setting(Name, Default),
        \+ given_setting(Module, Name, _, _),
        (   memberchk(Name-Section, [train_pos-positive, train_neg-negative])
        ->  findall(File, recorded_in(Module, file(Section, _), File:_), Value)
        ;   Value = Default
        )
    ).

%!  given_setting(+Module, ?Name, -Value, -Place) is nondet.
%
%   The setting Name was given Value, by an override or at Place.

given_setting(Module, Name, Value, Place) :-
    ( recorded_in(Module, override(Name, Value), Place) ; recorded_in(Module, setting(Name, Value), Place) ).

%!  problem_parts(+Module, -Parts) is det.
%
%   Parts are the options for new_problem/2 that give the problem recorded in Module: modes/1,
%   determinations/1, declarations/1, positives/1, negatives/1 and settings/1.

problem_parts(Module, [ modes(Modes), determinations(Determinations), declarations(Properties),
                        positives(Positives), negatives(Negatives), settings(Settings) ]) :-
    findall(Mode, recorded_in(Module, mode(Mode), _), Modes),
    findall(determination(T, B), recorded_in(Module, determination(T, B), _), Determinations),
    findall(Property, recorded_in(Module, property(Property), _), Properties),
    findall(Example, recorded_in(Module, positive(Example), _), Positives),
    findall(Example, recorded_in(Module, negative(Example), _), Negatives),
    findall(Setting, supported_setting(Module, Setting), Settings).

supported_setting(Module, Setting) :-
    recorded_in(Module, setting(Name, Given), Place),
    once(default_setting(Name, _)),
    (   memberchk(Name, [train_pos, train_neg, test_pos, test_neg])
    ->  findall(Path, ( member(File, Given), beside(Place, File, Path), is_usable(Name, Path, Module) ), Value)
    ;   Value = Given
    ),
    Setting =.. [Name, Value].

% A missing file of test examples should not cost the user the theory.
is_usable(Name, Path, Module) :-
    (   ( memberchk(Name, [train_pos, train_neg]) ; access_file(Path, exist) )
    ->  true
    ;   \+ recorded_in(Module, missing(Name, Path), _),
        record(Module, missing(Name, Path), unknown),
        print_message(warning, ferrogol_missing_tests(Name, Path)),
        fail
    ).

%!  current_place(-Place) is det.
%
%   Place is that of the term that is being loaded.

current_place(Place) :-
    (   source_location(File, Line) -> Place = File:Line ; Place = unknown ).

%!  beside(+Place, +Name, -Path) is det.
%
%   Path is the file Name in the directory of Place, if it is there, and otherwise Name.

beside(Place, Name, Path) :-
    (   Place = File:_,
        \+ is_absolute_file_name(Name),
        file_directory_name(File, Directory),
        Directory \== '.',
        atomic_list_concat([Directory, /, Name], Path),
        exists_file(Path)
    ->  true
    ;   Path = Name
    ).

:- multifile prolog:message//1.

prolog:message(ferrogol_missing_tests(Name, Path)) -->
    [ 'The setting ~q names the file ~w, which does not exist. It is left out of the test'-[Name, Path] ].
prolog:message(ferrogol_own_setting(Name)) -->
    [ 'There is no setting ~q. Its value is kept for setting/2, and has no other effect'-[Name] ].
prolog:message(error(domain_error(Name, Goal), Context)) -->
    { Context == ferrogol_malformed, usage(Name, Usage) },
    [ 'Malformed directive ~W. Write it as in ~w'-
      [Goal, [quoted(true), max_depth(12), spacing(next_argument)], Usage] ].

usage(Name, Usage) :-
    (   memberchk(Name, [mode, modeh, modeb])
    ->  Arguments = '(Recall, p(+type, -type, #type)), where Recall is * or a positive integer'
    ;   memberchk(Name, [set, aleph_set])
    ->  Arguments = '(minpos, 2)'
    ;   Name == noset
    ->  Arguments = '(minpos)'
    ;   Name == determination
    ->  Arguments = '(target/1, p/2)'
    ;   Arguments = '(p/2)'
    ),
    atom_concat(Name, Arguments, Usage).
