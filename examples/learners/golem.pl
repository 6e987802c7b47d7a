:- module(golem, [golem/4, golem_demo/1, golem_lists/2]).

/** <module> A learner in the manner of Golem

Each clause is the relative lgg of as many positive examples as the negatives allow, cut down to the literals
that the negatives need. The lgg is taken of the examples' saturations, which hold only the facts about their own
terms and about terms that those determine. That keeps it small.

    swipl -p library=prolog -g "golem_demo(T), maplist(portray_clause, T)" -t halt examples/learners/golem.pl
    swipl -p library=prolog -g "golem_lists(rev, T), maplist(portray_clause, T)" -t halt examples/learners/golem.pl
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(ferrogol), [least_model/2, lgg/3, saturate/4, theta_subsumes/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [mapargs/3, term_size/2]).

%!  golem(+Background, +Positives, +Negatives, -Theory) is det.
%   Background is a theory with a finite model. The positives are added to that, so a clause can be recursive.

golem(Background, Positives, Negatives, Theory) :-
    least_model(Background, Model),
    append(Model, Positives, Known),
    maplist(saturation(Known), Positives, Saturations),
    findall(negative(Example), member(Example, Negatives), Marked),
    append(Marked, Known, Facts),
    comma_list(World, [true|Facts]),
    cover(Saturations, is_consistent(World), Theory).

% World is the conjunction of all the facts, and of negative(Example) for each negative example. So one subsumption test
% shows whether the clause covers any negative at all.
is_consistent(World, Clause) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    \+ theta_subsumes((false :- negative(Head), Body), (false :- World)).

% The body has the facts about the example's own terms and about the terms that those determine. Of the other examples
% it has only smaller ones, so that a recursive clause terminates.
saturation(Known, Example, Clause) :-
    saturate(Known, Example, _, [layers(1), derivations(Graph)]),
    pairs_keys(Graph, Facts),
    findall(Term, sub_term(Term, Example), Own),
    findall(Term, ( member(Fact, Facts), is_determinate(Own, Facts, Fact), arg(_, Fact, Term) ), Terms, Own),
    findall(Fact, ( member(Fact, Facts), forall(arg(_, Fact, Term), memberchk(Term, Terms)), \+ is_no_smaller(Fact, Example) ),
            Literals),
    comma_list(Body, [true|Literals]),
    Clause = (Example :- Body).

% No other fact has the example's terms in the same places.
is_determinate(Own, Facts, Fact) :-
    mapargs(keep_if_among(Own), Fact, Pattern),
    include(subsumes_term(Pattern), Facts, [_]).

keep_if_among(Terms, Term, Kept) :- ( memberchk(Term, Terms) -> Kept = Term ; true ).

is_no_smaller(Literal, Example) :-
    functor(Example, Name, Arity), functor(Literal, Name, Arity),
    term_size(Literal, Size), term_size(Example, Limit), Size >= Limit.

% The covering loop. The seed is paired with up to five other examples, and each pair is generalised with as many of the
% rest as the negatives allow. The candidate that covers most is shortened and kept.
cover([], _, []).
cover([Seed|Positives], IsConsistent, [Clause|Theory]) :-
    aggregate_all(max(Count, Candidate),
                  ( ( limit(5, ( member(Other, Positives), generalise_with(IsConsistent, Other, Seed, Pair), Pair \== Seed )) ; Pair = Seed ),
                    foldl(generalise_with(IsConsistent), Positives, Pair, Candidate),
                    include(theta_subsumes(Candidate), Positives, Covered), length(Covered, Count) ),
                  max(_, Specific)),
    shorten(IsConsistent, Specific, Clause),
    exclude(theta_subsumes(Clause), Positives, Uncovered),
    cover(Uncovered, IsConsistent, Theory).

% Clause is the lgg of Clause0 and Example if that covers no negative, and otherwise Clause0.
generalise_with(IsConsistent, Example, Clause0, Clause) :-
    (   \+ theta_subsumes(Clause0, Example),
        lgg(Clause0, Example, Lgg),
        functional_part(Lgg, General),
        call(IsConsistent, General)
    ->  Clause = General
    ;   Clause = Clause0
    ).

% Keeps the literals over the head's variables and over the last arguments that are computed from those alone.
functional_part((Head :- Body), (Head :- Functional)) :-
    !,
    comma_list(Body, Literals),
    include(has_inputs_from(Head), Literals, Computing),
    include(has_variables_from(Head-Computing), Literals, Kept),
    comma_list(Functional, [true|Kept]).
functional_part(Fact, Fact).

has_inputs_from(Head, Literal) :- Literal =.. [_|Arguments], append(Inputs, [_], Arguments), has_variables_from(Head, Inputs).

has_variables_from(Known, Term) :- term_variables(Known, Variables), term_variables(Known-Term, All), All == Variables.

% Drops the last literal that the negatives can do without, until there is none.
shorten(IsConsistent, (Head :- Body), Clause) :-
    comma_list(Body, Literals),
    reverse(Literals, Backwards),
    append(After, [_|Before], Backwards),
    append(After, Before, Others),
    reverse(Others, Fewer),
    ( comma_list(Shorter, Fewer) -> General = (Head :- Shorter) ; General = Head ),
    call(IsConsistent, General),
    !,
    shorten(IsConsistent, General, Clause).
shorten(_, Clause, Clause).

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

%!  golem_lists(+Name, -Theory) is det.
%   Learns `mem`, `app` or `rev` from all its examples on short lists.

golem_lists(Name, Theory) :-
    findall(Example, ( list_task(Name, Example, Goal), call(Goal) ), Positives),
    findall(Example, ( list_task(Name, Example, Goal), \+ Goal ), Negatives),
    findall(snoc(List, Item, Longer), ( Name == rev, list(3, List), list(1, [Item]), append(List, [Item], Longer) ), Background),
    golem(Background, Positives, Negatives, Theory).

list_task(mem, mem(Item, List), memberchk(Item, List)) :- list(4, List), list(1, [Item]).
list_task(app, app(Front, Back, List), append(Front, Back, List)) :- list(2, Front), list(2, Back), list(4, List).
list_task(rev, rev(List, Reversed), reverse(List, Reversed)) :- list(4, List), list(4, Reversed).

list(Most, List) :- between(0, Most, Length), length(List, Length), maplist([Item]>>member(Item, [a, b]), List).
