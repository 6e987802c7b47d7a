:- module(ferrogol_modules,
          [ temporary_module/3,         % +Prefix, +Base, -Module
            note_base/2,                % +Module, +Base
            expect_living_base/1,       % +Module
            destroy_module/1,           % +Module
            destroy_modules/1,          % +Modules
            is_forwarded/2              % +Head, +Body
          ]).

/** <module> Makes and frees the modules of problems

SWI-Prolog frees a temporary module without asking what still points into it, and crashes when such a pointer
is followed. So a module is only destroyed when that is known to be safe.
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
    assertz(Module:'$made'),
    forall(redefined_builtin(Base, Head), forward(Module, Base, Head)).

% A call to a built-in does not look in the base module, so Base's own sort/2 would be passed over.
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
%   This clause only stands for a built-in that the base module has redefined.
is_forwarded(Head, Body) :- subsumes_term(call(_:_), Body), Body = call(_:Goal), Goal == Head.

%!  note_base(+Module, +Base) is det.
%   Module may outlive Base, from which it inherits. If Base is temporary, it gets a fact that tells it from a
%   later module of the same name.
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
    findall(Module, ( member(Module, Modules), module_property(Module, class(temporary)), \+ abandoned(Module) ), Whole),
    forall(member(Module, Whole), erase_clauses_elsewhere(Module)),
    findall(Module, ( Whole \== [], rule_runs_in(Whole, Module) ), Needed),
    forall(( member(Module, Whole), \+ memberchk(Module, Needed) ),
           ( abolish_module_tables(Module),
             forall(retract(temporary_base(Module, Base)), retractall(Base:'$inherited_by'(Module))),
             destroy_temporary_module(Module) )).

% Destroying a module that has outlived its base would write to freed memory. Only its bulk can go.
abandoned(Module) :-
    once(has_lost_base(Module, _)),
    set_module(Module:base(system)),
    retractall(Module:'$example'(_, _)),
    retractall(Module:'$part'(_)).

erase_clauses_elsewhere(Module) :-
    forall(( is_defined(Module, '$elsewhere'(_, _)), Module:'$elsewhere'(Module, Clause) ),
           catch(ignore(erase(Clause)), error(existence_error(_, _), _), true)).

% Only a module that has changed since the first of Modules was made can hold such a rule.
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
