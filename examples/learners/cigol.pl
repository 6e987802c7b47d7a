:- module(cigol, [cigol/3, cigol_demo/1]).

/** <module> A learner in the manner of Cigol

It inverts resolution steps for as long as that makes the theory smaller and proves no negative example.

    swipl -p library=prolog -g "cigol_demo(T), maplist(portray_clause, T)" -t halt examples/learners/cigol.pl
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(ferrogol), [absorb/4, intra_construct/3, lgg/3, theta_subsumes/2]).
:- use_module(library(ferrogol/oracles), [excludes_negatives/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(terms), [term_size/2]).

%!  cigol(+Examples, +Negatives, -Theory) is det.
%   Examples and Negatives are definite clauses. The invented predicates are `new1`, `new2` and so on.

cigol(Examples, Negatives, Theory) :-
    compress(Examples, Negatives, 1, Theory).

compress(Theory0, Negatives, Next0, Theory) :-
    term_size(Theory0, Before),
    member(Operator, [truncation, invention]),
    aggregate_all(min(Size, Smaller-Next),
                  ( step(Operator, Theory0, Smaller, Next0, Next),
                    term_size(Smaller, Size),
                    Size < Before,
                    forall(select(Clause, Smaller, Others), excludes_negatives(Others, Negatives, Clause)) ),
                  min(_, Smaller-Next)),
    !,
    compress(Smaller, Negatives, Next, Theory).
compress(Theory, _, _, Theory).

step(truncation, Theory0, Theory, Next, Next) :-
    two_clauses(Theory0, C, D, Others),
    lgg(C, D, General),
    General \= (false :- _), General \== false,
    add_clause(General, Others, Theory).
step(invention, Theory0, Theory, Number, Next) :-
    two_clauses(Theory0, C, D, Others),
    atom_concat(new, Number, Name),
    Next is Number + 1,
    intra_construct([C, D], Name, [Caller|Definitions]),
    maplist(absorb_all(Definitions), [Caller|Others], Absorbed),
    foldl(add_clause, Absorbed, Definitions, Theory).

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
