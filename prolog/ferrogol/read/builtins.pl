:- module(ferrogol_builtins,
          [ set/2, aleph_set/2, noset/1, setting/2, aleph_setting/2,
            mode/2, modeh/2, modeb/2, determination/2,
            commutative/1, symmetric/1, lazy_evaluate/1, positive_only/1
          ]).

/** <module> The predicates of Aleph's that a problem's own clauses may call

A problem's module inherits from this one, so its own definitions win. It sees everything here, and for
that reason this module has no helpers.
*/

:- set_module(base(system)).
:- use_module(record, []).

:- meta_predicate
    set(:, +), aleph_set(:, +), noset(:), setting(:, ?), aleph_setting(:, ?),
    mode(:, +), modeh(:, +), modeb(:, +), determination(:, +),
    commutative(:), symmetric(:), lazy_evaluate(:), positive_only(:).

%!  set(:Name, +Value) is det.
%!  aleph_set(:Name, +Value) is det.
%!  noset(:Name) is det.
%
%   Give the setting Name a value, or its default again.

set(M:Name, Value) :- '$declare'(set(Name, Value), M).
aleph_set(M:Name, Value) :- '$declare'(set(Name, Value), M).
noset(M:Name) :- '$declare'(noset(Name), M).

%!  setting(:Name, ?Value) is nondet.
%!  aleph_setting(:Name, ?Value) is nondet.
%
%   The setting Name has Value. Semidet if Name is given.

setting(M:Name, Value) :-
    (   atom(Name)
    ->  once(ferrogol_record:current_setting(M, Name, Stored))
    ;   ferrogol_record:current_setting(M, Name, Stored)
    ),
    (   Stored = [File] -> Value = File ; Value = Stored ).
aleph_setting(Name, Value) :- setting(Name, Value).

%!  mode(:Recall, +Atom) is det.
%!  modeh(:Recall, +Atom) is det.
%!  modeb(:Recall, +Atom) is det.
%!  determination(:Target, +Predicate) is det.
%
%   Declare what may stand in the head and the body of a clause.

mode(M:Recall, Atom) :- '$declare'(mode(Recall, Atom), M).
modeh(M:Recall, Atom) :- '$declare'(modeh(Recall, Atom), M).
modeb(M:Recall, Atom) :- '$declare'(modeb(Recall, Atom), M).
determination(M:Target, Predicate) :- '$declare'(determination(Target, Predicate), M).

%!  commutative(:Indicator) is det.
%!  symmetric(:Indicator) is det.
%!  lazy_evaluate(:Indicator) is det.
%!  positive_only(:Indicator) is det.
%
%   Declare a property of a background predicate. See docs/aleph.md.

commutative(M:Indicator) :- '$declare'(commutative(Indicator), M).
symmetric(M:Indicator) :- '$declare'(symmetric(Indicator), M).
lazy_evaluate(M:Indicator) :- '$declare'(lazy_evaluate(Indicator), M).
positive_only(M:Indicator) :- '$declare'(positive_only(Indicator), M).

'$declare'(Declaration, Module) :-
    ferrogol_record:current_place(Place),
    ferrogol_record:declare(Declaration, Module, Place).
