:- module(ferrogol_setting_errors,
          [ other_setting/3,            % +Name, +Value, +Supported
            resembles_setting/2,        % +Name, +Supported
            refuse_value/3              % +Name, +Type, +Value
          ]).

/** <module> The errors and warnings about a setting's name or value

settings.pl loads this file only when it meets a name or a value that its table does not allow.
*/

:- use_module(library(lists), [member/2]).
:- use_module('../base/spelling', [near_spelling/3]).
:- use_module(unsupported, [unsupported_setting/2, unsupported_value/2]).

%!  other_setting(+Name, +Value, +Supported) is det.
%
%   Deals with a Name that is not among the Supported settings. It raises an error, unless Name is one of Aleph's
%   and learning can go on without it.

other_setting(Name, Value, Supported) :-
    (   unsupported_setting(Name, Treatment)
    ->  treat(Treatment, Name, Value)
    ;   near_setting(Name, Supported, Near)
    ->  throw(error(domain_error(setting, Name), ferrogol_setting(near(Near))))
    ;   throw(error(domain_error(setting, Name), ferrogol_setting(unknown)))
    ).

treat(no_effect(Why), Name, _) :-
    print_message(warning, ferrogol_no_effect(Name, Why)).
treat(only(Usual), Name, Value) :-
    (   Value == Usual
    ->  true
    ;   throw(error(domain_error(setting(Name), Value), ferrogol_setting(unsupported)))
    ).

near_setting(Name, Supported, Near) :-
    findall(Known, ( member(Known, Supported) ; unsupported_setting(Known, _) ), Names),
    near_spelling(Name, Names, Near).

%!  resembles_setting(+Name, +Supported) is semidet.
%
%   Name is one of Aleph's other settings, or is spelt nearly like any setting.

resembles_setting(Name, Supported) :-
    (   unsupported_setting(Name, _) -> true ; near_setting(Name, Supported, _) ).

%!  refuse_value(+Name, +Type, +Value) is det.
%
%   Raises the error for a Value that is not of the Type of the setting Name.

refuse_value(Name, Type, Value) :-
    (   var(Value)
    ->  format(atom(Why), 'the setting ~w needs a value', [Name]),
        throw(error(instantiation_error, context(_, Why)))
    ;   unsupported_value(Name, Value)
    ->  throw(error(domain_error(setting(Name), Value), ferrogol_setting(unsupported)))
    ;   throw(error(domain_error(setting(Name), Value), ferrogol_setting(expected(Type))))
    ).

:- multifile prolog:message//1.

prolog:message(error(domain_error(What, Culprit), Context)) -->
    { nonvar(Context), Context = ferrogol_setting(Why) },
    setting_error(Why, What, Culprit).
prolog:message(ferrogol_no_effect(Name, Why)) -->
    [ 'The setting ~q is not supported and has no effect: ~w'-[Name, Why] ].

setting_error(unknown, _, Name) --> [ 'There is no setting ~q'-[Name] ].
setting_error(near(Near), _, Name) --> [ 'There is no setting ~q. Did you mean ~q?'-[Name, Near] ].
setting_error(unsupported, setting(Name), Value) -->
    [ 'Aleph\'s setting ~q = ~q is not supported'-[Name, Value] ].
setting_error(expected(Type), setting(Name), Value) -->
    [ 'The setting ~q cannot be ~W: it must be '-[Name, Value, [quoted(true), max_depth(8)]] ],
    type(Type),
    (   { Type = one_of(Values), atom(Value), near_spelling(Value, Values, Near) }
    ->  [ '. Did you mean ~q?'-[Near] ]
    ;   []
    ).

type(integer(Least)) --> [ 'a whole number, at least ~d'-[Least] ].
type(bound(Least)) --> type(integer(Least)), [ ', or inf' ].
type(seconds) --> [ 'a number of seconds, or inf' ].
type(amount) --> [ 'a number, at least 0' ].
type(fraction) --> [ 'a number from 0 to 1' ].
type(number) --> [ 'a number' ].
type(weight) --> [ 'a number above 0' ].
type(or_auto(Type)) --> type(Type), [ ', or auto' ].
type(length_distribution) --> [ 'a list of Probability-Length, such as [0.3-2, 0.7-3]' ].
type(list) --> [ 'a list' ].
type(boolean) --> [ 'true or false' ].
type(one_of(Values)) --> { atomic_list_concat(Values, ', ', Text) }, [ 'one of ~w'-[Text] ].
type(file) --> [ 'a file\'s name' ].
type(files) --> [ 'a file\'s name, or a list of them' ].
