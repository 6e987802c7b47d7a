:- module(cigol, [cigol/3, cigol_demo/1, cigol_lists/2]).

/** <module> A learner in the manner of Cigol

It inverts resolution steps for as long as that makes the theory smaller and proves no negative example.

    swipl -p library=prolog -g "cigol_demo(T), maplist(portray_clause, T)" -t halt examples/learners/cigol.pl
    swipl -p library=prolog -g "cigol_lists(app, T), maplist(portray_clause, T)" -t halt examples/learners/cigol.pl
*/

:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(ferrogol), [absorb/4, intra_construct/3, lgg/3, theta_subsumes/2]).
:- use_module(library(ferrogol/oracles), [excludes_negatives/4]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [term_size/2]).

%!  cigol(+Examples, +Negatives, -Theory) is det.
%   Examples and Negatives are definite clauses. The invented predicates are `new1`, `new2` and so on.

cigol(Examples, Negatives, Theory) :-
    compress(Examples, Negatives, 1, Theory).

% Applies the best step of the first operator that can shrink the theory. Next numbers the next invented predicate.
compress(Theory0, Negatives, Next0, Theory) :-
    term_size(Theory0, Before),
    member(Operator, [truncation, absorption, invention]),
    findall(Size-(Candidate-Number),
            ( step(Operator, Theory0, Candidate, Next0, Number), term_size(Candidate, Size), Size < Before ),
            Candidates),
    keysort(Candidates, BySize),
    member(_-(Smaller-Next), BySize),
    \+ proves_one(Smaller, Negatives),
    !,
    compress(Smaller, Negatives, Next, Theory).
compress(Theory, _, _, Theory).

% Theory proves at least one of Examples.
proves_one(Theory, Examples) :-
    member(Clause, Theory),
    \+ excludes_negatives(Theory, Examples, [inferences(2000)], Clause),
    !.

% Two clauses are replaced by their lgg.
step(truncation, Theory0, Theory, Next, Next) :-
    two_clauses(Theory0, C, D, Others),
    lgg(C, D, General),
    General \= (false :- _), General \== false,
    add_clause(General, Others, Theory).
% A fact is explained by a smaller one. The new clause replaces every fact that it makes provable.
step(absorption, Theory0, Theory, Next, Next) :-
    select(Fact, Theory0, Others), Fact \= (_ :- _),
    member(By, Others), By \= (_ :- _),
    limit(3000, absorb(Fact, By, Clause, [order(smallest), linked(true)])),
    is_descending(Clause),
    append(Others, [Clause], Larger),
    proves_one(Larger, [Fact]),
    foldl(drop_if_proved, Others, Larger, Theory).
% The parts in which two clauses differ define a new predicate, which is then used wherever it fits.
step(invention, Theory0, Theory, Number, Next) :-
    two_clauses(Theory0, C, D, Others),
    atom_concat(new, Number, Name),
    Next is Number + 1,
    intra_construct([C, D], Name, [Caller|Definitions]),
    maplist(absorb_all(Definitions), [Caller|Others], Absorbed),
    foldl(add_clause, Absorbed, Definitions, Theory).

% The body's arguments are distinct variables of the head, and one of them is a part of an argument there.
is_descending((Head :- Body)) :-
    is_most_general_term(Body),
    term_variables(Head, Variables), term_variables(Head-Body, All), All == Variables,
    once(( arg(Position, Body, Part), arg(Position, Head, Whole), Whole \== Part, contains_var(Part, Whole) )).

drop_if_proved(Clause, Theory0, Theory) :-
    exclude(==(Clause), Theory0, Others),
    ( Clause \= (_ :- _), proves_one(Others, [Clause]) -> Theory = Others ; Theory = Theory0 ).

two_clauses(Theory, C, D, Others) :-
    append(Before, [C|After], Theory),
    select(D, After, Rest),
    append(Before, Rest, Others).

absorb_all(Definitions, Clause0, Clause) :-
    member(By, Definitions),
    By = (_ :- _),
    absorb(Clause0, By, Clause1, [least_general(true), linked(true), drop(true)]),
    !,
    absorb_all(Definitions, Clause1, Clause).
absorb_all(_, Clause, Clause).

add_clause(Clause, Theory0, [Clause|Theory]) :-
    exclude(theta_subsumes(Clause), Theory0, Theory).

%!  cigol_demo(-Theory) is det.
%   Learns grandparent/2 from fathers and mothers, and invents "parent" on the way.

cigol_demo(Theory) :-
    cigol([ (grandparent(al, cy) :- father(al, bo), father(bo, cy)),
            (grandparent(di, fe) :- mother(di, ed), father(ed, fe)),
            (grandparent(gi, io) :- father(gi, ha), mother(ha, io)),
            (grandparent(jo, lu) :- mother(jo, ki), mother(ki, lu)),
            (grandparent(mo, oz) :- father(mo, ne), father(ne, oz)),
            (grandparent(pa, ro) :- mother(pa, qi), father(qi, ro)),
            (grandparent(si, ur) :- father(si, ti), mother(ti, ur)),
            (grandparent(vi, xu) :- mother(vi, wu), mother(wu, xu)) ],
          [ (grandparent(a, d) :- father(a, b), mother(a, b), father(c, d), mother(c, d)) ],
          Theory).

%!  cigol_lists(+Name, -Theory) is det.
%   Learns `mem` or `app` from a few facts.

cigol_lists(mem, Theory) :-
    cigol([ mem(blue, [blue]), mem(eye, [eye, nose, throat]), mem(2, [1, 2]), mem(c, [a, b, c, d]), mem(z, [w, x, y, z]) ],
          [ mem(a, []), mem(a, [b]), mem(a, [b, c]), mem(a, [b, c, d]), mem(a, [b, c, d, e]) ],
          Theory).
cigol_lists(app, Theory) :-
    findall(app(Front, Back, List), ( list(2, Front), list(2, Back), list(3, List), \+ append(Front, Back, List) ), Negatives),
    cigol([ app([], [a], [a]), app([], [b, c], [b, c]), app([], [], []), app([1], [2], [1, 2]), app([x, y], [], [x, y]),
            app([p, q, r], [s, t], [p, q, r, s, t]) ],
          Negatives, Theory).

list(Most, List) :- between(0, Most, Length), length(List, Length), maplist([Item]>>member(Item, [a, b]), List).
