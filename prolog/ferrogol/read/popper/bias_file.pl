:- module(ferrogol_bias_file,
          [ read_bias_file/3            % +File, +Module, -Parts
          ]).

/** <module> Turns Popper's bias.pl into modes and settings

The file is an answer-set program, which src/learn/constraints reads. It gives the facts that the file states or
derives, as `Line-Fact`, with a list for each tuple. So `body_pred(tail, 2)`, `type(tail, (list, list))` and
`direction(tail, (in, out))` become `modeb(*, tail(+list, -list))`. The constraints stay in the text, which is kept as a
declaration of the problem.
*/

:- use_module(library(lists), [last/2, member/2]).
:- use_module('../../base/core', []).
:- use_module('../../base/text_file', [with_text_file/3]).
:- use_module('../../problem/record', [record/3]).
:- autoload('../../base/spelling', [near_spelling/3]).

%!  read_bias_file(+File, +Module, -Parts) is det.
%
%   Parts are the options modes/1, declarations/1 and settings/1. Each mode's line is recorded in Module.

read_bias_file(File, Module, [modes(Modes), declarations([wildcard(any)|Declarations]), settings(Settings)]) :-
    with_text_file(File, In, read_string(In, _, String)),
    atom_string(Text, String),
    ferrogol:'$bias_facts'(Text, Result),
    (   Result = fault(Line, Why) -> refuse(File:Line, '~w', [Why]) ; Result = bias(Facts, HasConstraints) ),
    forall(member(Number-Fact, Facts), check_fact(Fact, File:Number)),
    findall(Mode-(File:At), mode(Facts, At, Mode), Placed),
    without_repeats(Placed, Modes, Module),
    (   memberchk(modeh(_, _), Modes) -> true ; refuse(File:1, 'there is no head_pred/2, such as head_pred(f, 2)', []) ),
    check_lengths(Facts, File),
    findall(Setting, setting(Facts, Modes, Setting), Settings),
    findall(Declaration, ( HasConstraints == true, declaration(Text, Modes, Declaration) ), Declarations).

% No part of a bias may be left out, so this is not an error that --keep-going can pass over.
refuse(Place, Format, Arguments) :-
    format(atom(Why), Format, Arguments),
    throw(error(bad_bias(Place, Why), _)).

check_fact(Fact, Place) :-
    (   fault(Fact, Usage)
    ->  refuse(Place, 'write this as in ~w', [Usage])
    ;   misspelt(Fact, Name, Near)
    ->  print_message(warning, ferrogol_misspelt_bias(Place, Name, Near))
    ;   true
    ).

% Fact is a malformed declaration, and Usage shows a correct one.
fault(Fact, Usage) :-
    Fact =.. [Name|Arguments],
    (   memberchk(Name, [head_pred, body_pred])
    ->  \+ ( Arguments = [Predicate, Arity], atom(Predicate), integer(Arity), between(0, 30, Arity) ),
        atom_concat(Name, '(tail, 2), with an arity from 0 to 30', Usage)
    ;   memberchk(Name, [max_vars, max_body, max_clauses])
    ->  \+ ( Arguments = [Most], integer(Most), Most >= 1 ),
        atom_concat(Name, '(5), with a number from 1', Usage)
    ;   Name == direction,
        last(Arguments, Given),
        as_list(Given, Directions),
        \+ forall(member(Direction, Directions), memberchk(Direction, [in, out])),
        Usage = 'direction(tail, (in, out))'
    ).

% A bias may have facts of its own, so only a name that is nearly one of Popper's gets a warning.
misspelt(Fact, Name, Near) :-
    functor(Fact, Name, _),
    Known = [ head_pred, body_pred, type, direction, constant, max_vars, max_body, max_clauses, enable_recursion,
              enable_pi, non_datalog, allow_singletons ],
    \+ memberchk(Name, Known),
    once(( member(Other, Known), sub_atom(Other, 0, 4, _, Start), sub_atom(Name, 0, 4, _, Start) )),
    near_spelling(Name, Known, Near).

as_list(Given, List) :- ( is_list(Given) -> List = Given ; List = [Given] ).

% Warns of a tuple of types or directions whose length is not an arity of its predicate.
check_lengths(Facts, File) :-
    forall(( member(Kind, [type, direction]), Fact =.. [Kind, Name, Given], member(Line-Fact, Facts),
             as_list(Given, List), length(List, Length), \+ is_declared(Facts, Name, Length), is_declared(Facts, Name, Arity) ),
           print_message(warning, ferrogol_bias_length(File:Line, Kind, Name/Arity, Length))).

is_declared(Facts, Name, Arity) :-
    ( memberchk(_-body_pred(Name, Arity), Facts) -> true ; memberchk(_-head_pred(Name, Arity), Facts) ).

% A target is a body mode only with enable_recursion.
mode(Facts, Line, Mode) :-
    (   member(Line-head_pred(Name, Arity), Facts),
        Mode = modeh(1, Atom)
    ;   member(Line-body_pred(Name, Arity), Facts),
        \+ memberchk(_-head_pred(Name, Arity), Facts),
        Mode = modeb(*, Atom)
    ;   memberchk(_-enable_recursion, Facts),
        member(Line-head_pred(Name, Arity), Facts),
        Mode = modeb(*, Atom)
    ),
    annotation(Facts, type, Name/Arity, Types),
    annotation(Facts, direction, Name/Arity, Directions),
    places(Types, Directions, Places),
    Atom =.. [Name|Places].

% List has the types or the directions of a predicate. Each tuple of the right length gives an answer. Without one,
% facts such as `type(tail, 0, list)` are used, which early versions of Popper had, and `any` stands for the rest.
annotation(Facts, Kind, Name/Arity, List) :-
    length(List, Arity),
    Fact =.. [Kind, Name, Given],
    (   member(_-Fact, Facts), as_list(Given, List)
    *-> true
    ;   by_place(List, 0, Kind, Name, Facts)
    ).

by_place([], _, _, _, _).
by_place([Value|Values], Place, Kind, Name, Facts) :-
    Fact =.. [Kind, Name, Place, Given],
    ( memberchk(_-Fact, Facts) -> Value = Given ; Value = any ),
    Next is Place + 1,
    by_place(Values, Next, Kind, Name, Facts).

places([], [], []).
places([Type|Types], [Direction|Directions], [Place|Places]) :-
    memberchk(Direction-Place, [in-(+Type), out-(-Type), any-'?'(Type)]),
    places(Types, Directions, Places).

without_repeats([], [], _).
without_repeats([Mode-Place|Placed], Modes, Module) :-
    (   memberchk(Mode-_, Placed) -> Modes = Others ; Modes = [Mode|Others], record(Module, mode(Mode), Place) ),
    without_repeats(Placed, Others, Module).

% Of two settings with one name, the first wins.
setting(Facts, _, Setting) :-
    member(Name, [max_vars, max_body, max_clauses]),
    Setting =.. [Name, _],
    memberchk(_-Setting, Facts).
setting(Facts, _, invention(true)) :- memberchk(_-enable_pi, Facts).
setting(Facts, _, non_datalog(false)) :- \+ memberchk(_-non_datalog, Facts).
setting(_, _, repeated_variables(false)).
setting(_, _, method(smallest)).
setting(_, _, time(3600)).
setting(Facts, Modes, Setting) :-       % The same bounds, for the methods that use bottom clauses.
    ( memberchk(_-max_vars(Variables), Facts) -> true ; Variables = 6 ),
    ( memberchk(_-max_body(Body), Facts) -> true ; Body = 10 ),
    memberchk(modeh(_, Head), Modes),
    functor(Head, _, Arity),
    member(Setting, [clauselength(Body + 1), newvars(max(0, Variables - Arity)), i(3)]).

% A type of the head is an `input_type` if the constraints forbid a second variable of it, as they do for the train in
% `:- clause(C), #count{V : var_type(C, V, train)} != 1`. Bottom clauses then make no new variable of that type.
declaration(Text, _, constraints(Text)).
declaration(Text, Modes, input_type(Type)) :-
    member(modeh(_, Atom), Modes),
    Atom =.. [Name|Places],
    findall(Each, ( member(Place, Places), arg(1, Place, Each) ), Types),
    length(Places, Arity),
    functor(Head, Name, Arity),
    member(Type, Types),
    Type \== any,
    \+ ferrogol:'$bias_allows'(bias(Text), extensions, [[Head-Types, '$new'(_)-[Type]]]).

:- multifile prolog:message//1, prolog:error_message//1.

prolog:error_message(bad_bias(File:Line, Why)) --> [ '~w:~d: In the bias, ~w'-[File, Line, Why] ].

prolog:message(ferrogol_misspelt_bias(File:Line, Name, Near)) -->
    [ '~w:~d: ~q means nothing in a bias. Did you mean ~q?'-[File, Line, Name, Near] ].
prolog:message(ferrogol_bias_length(File:Line, Kind, Indicator, Length)) -->
    [ '~w:~d: This ~w is left out, because it has ~d places and is for ~q'-[File, Line, Kind, Length, Indicator] ].
