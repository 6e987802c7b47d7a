:- module(golem, [golem/4, golem_demo/1]).

/** <module> A learner in the manner of Golem

Each clause is the relative lgg of as many positive examples as the negatives allow, cut down to the literals
that the negatives need.

    swipl -p library=prolog -g "golem_demo(T), maplist(portray_clause, T)" -t halt examples/learners/golem.pl
*/

:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(ferrogol), [rlgg/4]).
:- use_module(library(ferrogol/oracles), [excludes_negatives/3]).
:- use_module(library(lists), [append/3, reverse/2]).
:- use_module(library(prolog_code), [comma_list/2]).

%!  golem(+Background, +Positives, +Negatives, -Theory) is det.

golem(_, [], _, []) :- !.
golem(Background, [Seed|Positives], Negatives, [Clause|Theory]) :-
    foldl(widen(Background, Negatives), Positives, Seed, Specific),
    shorten(Background, Negatives, Specific, Clause),
    exclude(covers(Background, Clause), Positives, Uncovered),
    golem(Background, Uncovered, Negatives, Theory).

widen(Background, Negatives, Example, Clause0, Clause) :-
    (   \+ covers(Background, Clause0, Example),
        rlgg(Background, Clause0, Example, General),
        excludes_negatives(Background, Negatives, General)
    ->  Clause = General
    ;   Clause = Clause0
    ).

covers(Background, Clause, Example) :-
    \+ excludes_negatives(Background, [Example], Clause).

% Drops the last literal that the negatives can do without, until there is none.
shorten(Background, Negatives, (Head :- Body), Clause) :-
    comma_list(Body, Literals),
    reverse(Literals, Backwards),
    append(After, [_|Before], Backwards),
    append(After, Before, Others),
    reverse(Others, Fewer),
    ( comma_list(Shorter, Fewer) -> General = (Head :- Shorter) ; General = Head ),
    excludes_negatives(Background, Negatives, General),
    !,
    shorten(Background, Negatives, General, Clause).
shorten(_, _, Clause, Clause).

%!  golem_demo(-Theory) is det.
%   Learns granddaughter/2 from a family tree.

golem_demo(Theory) :-
    golem([ parent(ann, bob), parent(ann, cat), parent(bob, dee), parent(bob, eli), parent(cat, fay),
            parent(gus, hal), parent(hal, ivy), parent(hal, jon), parent(eli, kim),
            female(ann), female(cat), female(dee), female(fay), female(ivy), female(kim) ],
          [ granddaughter(dee, ann), granddaughter(ivy, gus), granddaughter(kim, bob), granddaughter(fay, ann) ],
          [ granddaughter(eli, ann), granddaughter(jon, gus), granddaughter(cat, ann), granddaughter(ivy, ann),
            granddaughter(dee, gus), granddaughter(kim, ann), granddaughter(dee, bob) ],
          Theory).
