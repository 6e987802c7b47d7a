:- module(ferrogol_mode_language,
          [ head_mode/4,                % +Task, +Number, -Mode, -BodyModes
            mode_places/3,              % +Mode, ?Literal, -Places
            fitting_places/3,           % +Modes, +Literal, -Places
            values_at/3,                % +Sign, +Places, -Values
            head_variables/2,           % +Places, -Variables
            mode_literal/5,             % +Mode, +Variables0, -Literal, -Constants, -Variables
            type_constant/2             % +Task, ?Constant
          ]).

/** <module> The literals that the modes allow

The _places_ of a literal pair each `+Type`, `-Type` and `#Type` of its mode with what the literal has there. Under the
mode `load(+car, #shape)`, the places of `load(C, circle)` are `[+car-C, #shape-circle]`.

The variables of a clause are kept as `variables(Bound, Unbound)`, two lists of `Type-Variable`. The unbound
ones are the outputs of the head that no literal has produced yet.
*/

:- use_module(library(apply), [exclude/3, foldl/4, maplist/2]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2, nth0/3, select/3]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module(answers, [bounded_answer/4]).
:- autoload(library(pairs), [pairs_keys_values/3, pairs_values/2]).

max_constants_of_one_type(10_000).

%!  head_mode(+Task, +Number, -Mode, -BodyModes) is det.
%   Mode is the head mode with that Number, and BodyModes are those that its determinations allow.
head_mode(Task, Number, Mode, BodyModes) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, head_modes(Heads)),
    problem_part(Problem, body_modes(Bodies)),
    nth0(Number, Heads, Mode-Allowed),
    findall(Body, ( member(Index, Allowed), nth0(Index, Bodies, Body) ), BodyModes).

%!  mode_places(+Mode, ?Literal, -Places) is semidet.
%   Literal fits Mode. If it is unbound, it becomes the most general literal that does.
mode_places(mode(_, Template, Types, _), Literal, Places) :-
    ( var(Literal) -> true ; subsumes_term(Template, Literal) ),
    copy_term(Template, Copy),
    term_variables(Copy, Values),
    Literal = Copy,
    pairs_keys_values(Places, Types, Values).

%!  fitting_places(+Modes, +Literal, -Places) is nondet.
%   The places of Literal under each of the Modes that it fits.
fitting_places(Modes, Literal, Places) :-
    member(Mode, Modes),
    mode_places(Mode, Literal, Places).

%!  values_at(+Sign, +Places, -Values) is det.
%   Values are what the literal has in its inputs, outputs or constants, for the Sign `+`, `-` or `#`.
values_at(Sign, Places, Values) :-
    typed_values(Places, Sign, Pairs),
    pairs_values(Pairs, Values).

typed_values([], _, []).
typed_values([Place-Value|Places], Sign, Pairs) :-
    ( Place =.. [Sign, Type] -> Pairs = [Type-Value|More] ; Pairs = More ),
    typed_values(Places, Sign, More).

%!  head_variables(+Places, -Variables) is det.
%   The Variables of a clause that has only a head, with these Places.
head_variables(Places, variables(Bound, Unbound)) :-
    typed_values(Places, +, Inputs),
    typed_values(Places, -, Outputs),
    list_to_set(Inputs, Bound),
    list_to_set(Outputs, Distinct),
    exclude(is_among(Bound), Distinct, Unbound).

is_among(Pairs, Pair) :- member(Same, Pairs), Same == Pair, !.

%!  mode_literal(+Mode, +Variables0, -Literal, -Constants, -Variables) is nondet.
%   Literal may follow a clause that has Variables0. Each input is a bound variable of its type, and each
%   output is a new variable or any other of its type. The `#` places are left open: Constants lists them
%   as `Type-Variable`.
mode_literal(Mode, Variables0, Literal, Constants, Variables) :-
    mode_places(Mode, Literal, Places),
    typed_values(Places, +, Inputs),
    typed_values(Places, -, Outputs),
    typed_values(Places, #, Constants),
    Variables0 = variables(Bound, _),
    maplist(choose_input(Bound), Inputs),
    foldl(choose_output, Outputs, Variables0, Variables).

choose_input(Bound, Input) :- member(Input, Bound).

choose_output(Output, variables(Bound0, Unbound), variables(Bound, Unbound)) :- append(Bound0, [Output], Bound).
choose_output(Output, variables(Bound0, Unbound0), variables(Bound, Unbound)) :-
    select(Output, Unbound0, Unbound),
    append(Bound0, [Output], Bound).
choose_output(Output, variables(Bound, Unbound), variables(Bound, Unbound)) :- member(Output, Bound).

%!  type_constant(+Task, ?Constant) is nondet.
%   Constant is `Type-Value`, for each Value that the background's predicate Type/1 generates.
%
%   @error existence_error(procedure, Type/1) if there is no such predicate.
type_constant(Task, Type-Value) :-
    get_dict(home, Task, Home),
    (   atom(Type), Goal =.. [Type, Value], predicate_property(Home:Goal, defined)
    ->  true
    ;   throw(error(existence_error(procedure, Type/1),
                    context(_, 'without a bottom clause, the type of a # argument must generate its constants')))
    ),
    max_constants_of_one_type(Most),
    bounded_answer(Task, Most, Value, Home:Goal),
    ground(Value).
