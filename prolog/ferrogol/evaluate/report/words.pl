:- module(ferrogol_report_words,
          [ clause_words/3              % +Clause, -Conclusion, -Conditions
          ]).

/** <module> A clause in plain words

Only the predicates' names are known, so the phrases are simple: `has_car(A, B)` is "A has car B", `short(B)` is
"B is short", and `colour(B, red)` is "the colour of B is red".
*/

:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/clauses', [clause_parts/3]).

%!  clause_words(+Clause, -Conclusion:string, -Conditions:list(string)) is det.
%   Variables have the same letters as in the printed clause.
clause_words(Clause, Conclusion, Conditions) :-
    copy_term_nat(Clause, Copy),
    clause_parts(Copy, Head, Goals),
    term_singletons(Copy, Singletons),
    maplist(=(anything), Singletons),
    numbervars(Copy, 0, _),
    maplist(words, [Head|Goals], [Conclusion|Conditions]).

words(Goal, Text) :-
    (   ( Goal = (\+ Inner) ; Goal = not(Inner) )
    ->  words(Inner, Denied),
        string_concat("it is not so that ", Denied, Text)
    ;   Goal = (First, Second)
    ->  maplist(words, [First, Second], Parts),
        format(string(Text), "~s and ~s", Parts)
    ;   ( compound(Goal) -> compound_name_arguments(Goal, Name, Arguments) ; Name = Goal, Arguments = [] ),
        maplist(argument_text, Arguments, Texts),
        once(phrase_of(Name, Texts, Format, Parts)),
        format(string(Text), Format, Parts)
    ).

argument_text(Argument, Text) :- format(string(Text), "~W", [Argument, [numbervars(true), spacing(next_argument)]]).

phrase_of(Name, [Left, Right], "~s ~s ~s", [Left, Relation, Right]) :- relation(Names, Relation), memberchk(Name, Names).
phrase_of(unknown, [Column], "~s is unknown", [Column]).
phrase_of(class, [Class], "the class is ~s", [Class]).
phrase_of(Name, Arguments, Format, Parts) :-
    split_string(Name, "_", "", [First|Others]),
    atomic_list_concat([First|Others], ' ', Spaced),
    (   Arguments = [Subject|Objects]
    ->  sentence(Objects, First, Spaced, Subject, Format, Parts)
    ;   Format = "~w holds", Parts = [Spaced]
    ).

% sentence(+Objects, +FirstWord, +Name, +Subject, -Format, -Parts): the first form that suits the name is used.
sentence(Objects, First, Name, Subject, "~w", [Text]) :-
    ( memberchk(First, ["has", "is", "can", "was"]) ; Objects = [_], is_verb(Name) ),
    atomic_list_concat([Subject, Name|Objects], ' ', Text).
sentence([], _, Name, Subject, "~s is ~w", [Subject, Name]).
sentence([Object], _, Name, Subject, "~s is ~w ~s", [Subject, Name, Object]) :-
    member(Preposition, [' in', ' on', ' of', ' to', ' at', ' by', ' than', ' near']),
    atom_concat(' ', Name, Padded),
    sub_atom(Padded, _, _, 0, Preposition).
sentence([Object], _, Name, Subject, "the ~w of ~s is ~s", [Name, Subject, Object]).
sentence(Objects, _, Name, Subject, "~w holds of ~w and ~s", [Name, Listed, Last]) :-
    append(Earlier, [Last], [Subject|Objects]),
    atomic_list_concat(Earlier, ', ', Listed).

% Such as "contains" or "grows in", but not "class" or "status".
is_verb(Name) :-
    split_string(Name, " ", "", [First|_]),
    sub_string(First, _, 2, 0, Ending),
    sub_string(Ending, 1, 1, 0, "s"),
    \+ memberchk(Ending, ["ss", "us", "is"]).

relation([=, ==, =:=, is, cell], "is").
relation([\=, \==, =\=], "is not").
relation([>, @>, above, gt], "is more than").
relation([<, @<, lt], "is less than").
relation([>=, @>=, gteq, geq], "is at least").
relation([=<, @=<, at_most, lteq, leq], "is at most").
