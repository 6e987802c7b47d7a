:- module(ferrogol_progol_modes,
          [ declare_modes_for_subtypes/1,       % +Module
            complete_determinations/1           % +Module
          ]).

/** <module> Puts CProgol's types and determinations in Aleph's terms
*/

:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../../problem/modes', [mode_template/3]).
:- use_module('../../problem/record', [declare/3, forget/2, recorded_in/3]).
:- use_module('../../prove/bounded_call', [bounded_call/3]).
:- autoload(library(terms), [mapsubterms/3]).

%!  declare_modes_for_subtypes(+Module) is det.
%
%   To CProgol a type is a predicate, so a +mammal may stand where a mode asks for an +animal. To the learner
%   a type is only a name. So if the positives show that every mammal is an animal, each body mode for an
%   animal is declared again for a mammal.

declare_modes_for_subtypes(Module) :-
    findall(Sign-Part-Whole, subtype(Module, Sign, Part, Whole), Found),
    sort(Found, Subtypes),
    forall(( member(Sign-Part-Whole, Subtypes),
             recorded_in(Module, mode(modeb(Recall, Atom)), Place),
             mapsubterms(retyped(Sign, Whole, Part), Atom, Retyped) ),
           declare(modeb(Recall, Retyped), Module, Place)),
    forall(( member((+)-_-Whole, Subtypes),
             \+ is_given(Module, Whole),
             has_place(Module, modeb, +Whole, Unusable) ),
           forget(Module, mode(Unusable))).

subtype(Module, +, Part, any) :-
    has_place(Module, modeb, +any, _),
    ( has_place(Module, modeh, +Part, _) ; has_place(Module, modeb, -Part, _) ).
subtype(Module, +, Part, Whole) :-             % Nothing gives a Whole by name, but an output may be one.
    distinct(Whole, has_place(Module, modeb, +Whole, _)),
    atom(Whole),
    \+ is_given(Module, Whole),
    is_of_type(Module, Whole, Value),
    nonvar(Value),
    distinct(Part, has_place(Module, modeb, -Part, _)),
    atom(Part),
    is_of_type(Module, Part, Value).
subtype(Module, Sign, Part, Whole) :-
    recorded_in(Module, mode(modeh(_, Head)), _),
    mode_template(Head, Template, Places),
    term_variables(Template, Values),
    nth1(Index, Places, Own),
    Own =.. [Sign, Part],
    Sign \== #,
    nth1(Index, Values, Value),
    Other =.. [Sign, Whole],
    distinct(Whole, has_place(Module, modeb, Other, _)),
    atom(Whole),
    Whole \== Part,
    findall(Value, recorded_in(Module, positive(Template), _), [First|Seen]),
    forall(member(Each, [First|Seen]), is_of_type(Module, Whole, Each)).

is_given(Module, Type) :- ( has_place(Module, modeh, +Type, _) ; has_place(Module, modeb, -Type, _) ), !.

has_place(Module, Kind, Place, Mode) :-
    Mode =.. [Kind, _, Atom],
    recorded_in(Module, mode(Mode), _),
    mode_template(Atom, _, Places),
    member(Place, Places).

is_of_type(Module, Type, Value) :-
    Goal =.. [Type, Value],
    (   recorded_in(Module, positive(Goal), _) -> true ; bounded_call(Module:Goal, 100_000, true) ).

retyped(Sign, Whole, Part, Old, New) :-
    Old =.. [Sign, Whole],
    New =.. [Sign, Part].

%!  complete_determinations(+Module) is det.
%
%   In CProgol, a target that has no determination of its own may use every body mode.

complete_determinations(Module) :-
    (   recorded_in(Module, determination(_, _), _)
    ->  forall(( recorded_in(Module, target(Name, Arity), _),
                 \+ recorded_in(Module, determination(Name/Arity, _), _),
                 recorded_in(Module, mode(modeb(_, Atom)), Place),
                 functor(Atom, Used, Places) ),
               declare(determination(Name/Arity, Used/Places), Module, Place))
    ;   true
    ).
