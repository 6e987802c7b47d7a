:- module(ferrogol_options, [checked_options/4]).

/** <module> Checks the list of options of a public predicate
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [member/2]).

%!  checked_options(+Given, +Names, +Predicate, -Options) is det.
%   Each of Given is `Name(Value)` or `Name = Value`, for one of Names. Options has them all in the first form.
%
%   @error domain_error(option, Option) for any other, with a message that names Predicate and lists Names.
checked_options(Given, Names, Predicate, Options) :-
    must_be(list, Given),
    maplist(checked_option(Names, Predicate), Given, Options).

checked_option(Names, Predicate, Given, Option) :-
    must_be(nonvar, Given),
    (   member(Name, Names), Option =.. [Name, Value], ( Given = Option ; Given = (Key = Value), Key == Name )
    ->  true
    ;   atomic_list_concat(Names, ', ', List),
        ( Names = [_] -> atom_concat('the only option is ', List, Why) ; atom_concat('the options are ', List, Why) ),
        throw(error(domain_error(option, Given), context(Predicate, Why)))
    ).
