:- module(ferrogol_modules,
          [ temporary_module/3,         % +Prefix, +Base, -Module
            note_base/2,                % +Module, +Base
            expect_living_base/1,       % +Module
            destroy_module/1,           % +Module
            destroy_modules/1,          % +Modules
            is_forwarded/2              % +Head, +Body
          ]).

/** <module> Makes and frees the modules of problems

Each problem's background is loaded into a temporary module. SWI-Prolog frees such a module without checking whether
anything still refers to it, and crashes if such a reference is used later. So a module is destroyed only when that is
known to be safe. Two things make it unsafe: a rule in another module whose body runs in it, and a base module that
was destroyed first.
*/

:- use_module(library(lists), [member/2, min_list/2]).
:- use_module('../base/private', [destroy_temporary_module/1, dynamic_rule/2, predicate_generation/2]).
:- use_module('../base/purity', [is_builtin/2, is_defined/2]).

% temporary_base(Module, Base): Module inherits from the temporary module Base, which may be destroyed first.
:- dynamic temporary_base/2.

%!  temporary_module(+Prefix, +Base, -Module) is det.
%   Module is new, and every goal means in it what it means in Base.
temporary_module(Prefix, Base, Module) :-
    flag(ferrogol_modules, Number, Number + 1),
    atom_concat(Prefix, Number, Module),
    set_module(Module:class(temporary)),
    set_module(Module:base(Base)),
    assertz(Module:'$made'),                            % Its generation tells when Module was made.
    forall(redefined_builtin(Base, Head), forward(Module, Base, Head)).

% A call to a built-in does not look in the base module. So if Base defines its own sort/2, Module needs a clause that calls it.
redefined_builtin(Base, Head) :-
    current_predicate(Base:Name/Arity),
    current_predicate(system:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(system:Head, built_in),
    \+ predicate_property(system:Head, multifile),      % A hook, such as term_expansion/2.
    \+ is_builtin(Base, Head).

forward(Module, Base, Head) :-
    redefine_system_predicate(Module:Head),
    assertz(Module:(Head :- call(Base:Head))).

%!  is_forwarded(+Head, +Body) is semidet.
%   temporary_module/3 added this clause, to call a built-in that the base module has redefined.
is_forwarded(Head, Body) :- subsumes_term(call(_:_), Body), Body = call(_:Goal), Goal == Head.

%!  note_base(+Module, +Base) is det.
%   Notes that Module inherits from Base, and may outlive it. If Base or one of its ancestors is temporary, it gets a
%   fact '$inherited_by'(Module). A later module of the same name lacks that fact, and so is not mistaken for it.
note_base(Module, Base) :-
    forall(( default_module(Base, Ancestor), module_property(Ancestor, class(temporary)) ),
           ( assertz(Ancestor:'$inherited_by'(Module)), assertz(temporary_base(Module, Ancestor)) )).

has_lost_base(Module, Base) :-
    temporary_base(Module, Base),
    \+ ( module_property(Base, class(temporary)),
         is_defined(Base, '$inherited_by'(_)),
         Base:'$inherited_by'(Module) ).

%!  expect_living_base(+Module) is det.
%   @error existence_error(module, Base) if Module inherits from a temporary module that has been destroyed.
expect_living_base(Module) :-
    (   has_lost_base(Module, Base)
    ->  throw(error(existence_error(module, Base), context(_, 'the temporary module of this problem has been destroyed')))
    ;   true
    ).

%!  destroy_module(+Module) is det.
%!  destroy_modules(+Modules) is det.
%   Frees modules, with their tables and the clauses that their files gave to other modules. A module stays
%   if its program has asserted a rule elsewhere, since the body of that rule still runs in it.
destroy_module(Module) :- destroy_modules([Module]).

destroy_modules(Modules) :-
    findall(Module, ( member(Module, Modules), module_property(Module, class(temporary)), \+ empty_if_base_is_lost(Module) ),
            Intact),
    forall(member(Module, Intact), erase_clauses_elsewhere(Module)),
    findall(Module, ( Intact \== [], rule_runs_in(Intact, Module) ), Needed),
    forall(( member(Module, Intact), \+ memberchk(Module, Needed) ),
           ( abolish_module_tables(Module),
             forall(retract(temporary_base(Module, Base)), retractall(Base:'$inherited_by'(Module))),
             destroy_temporary_module(Module) )).

% Destroying a module that has outlived its base would write to freed memory. So only its examples and parts are
% removed. Fails if the base still exists.
empty_if_base_is_lost(Module) :-
    once(has_lost_base(Module, _)),
    set_module(Module:base(system)),
    retractall(Module:'$example'(_, _)),
    retractall(Module:'$part'(_)).

erase_clauses_elsewhere(Module) :-
    forall(( is_defined(Module, '$elsewhere'(_, _)), Module:'$elsewhere'(Module, Clause) ),
           catch(ignore(erase(Clause)), error(existence_error(_, _), _), true)).

% Module is one of Modules, and another module holds a rule whose body runs in it. To save time, this looks only in
% modules that have changed since the first of Modules was made.
rule_runs_in(Modules, Module) :-
    findall(Made,
            ( member(Each, Modules),
              predicate_generation(Each:'$made', Generation),
              ( integer(Generation) -> Made = Generation ; Made = 0 ) ),
            Generations),
    min_list(Generations, Earliest),
    current_module(Holder),
    module_property(Holder, last_modified_generation(Changed)),
    Changed > Earliest,
    dynamic_rule(Holder, Clause),
    clause_property(Clause, module(Module)),
    memberchk(Module, Modules).
