% Ferrogol's operators inside a user's refine/2. The search climbs from one example by least general
% generalisations, and needs no bottom clause:
%     ./ferrogol learn examples/formats/refine_by_lgg.pl
% With library(aleph) in the first line, the real Aleph runs it too.

:- use_module(library(ferrogol/aleph)).
:- use_module(library(ferrogol), [lgg/3, theta_subsumes/2]).
:- aleph.

:- aleph_set(refine, user).
:- aleph_set(construct_bottom, false).
:- modeh(1, wins(+hand)).

:- begin_bg.
refine(aleph_false, wins(Hand)) :-
    dealt(Hand).
refine(wins(Hand), General) :-
    dealt(Other),
    \+ theta_subsumes(wins(Hand), wins(Other)),
    lgg(wins(Hand), wins(Other), General).

dealt([card(7, clubs), card(7, hearts)]).
dealt([card(king, spades), card(king, clubs)]).
dealt([card(2, hearts), card(9, hearts)]).
dealt([card(ace, spades), card(4, spades)]).
:- end_bg.

:- begin_in_pos.
wins([card(7, clubs), card(7, hearts)]).
wins([card(king, spades), card(king, clubs)]).
wins([card(3, diamonds), card(3, spades)]).
wins([card(2, hearts), card(9, hearts)]).
wins([card(ace, spades), card(4, spades)]).
:- end_in_pos.

:- begin_in_neg.
wins([card(7, clubs), card(9, hearts)]).
wins([card(king, spades), card(4, clubs)]).
wins([card(2, hearts), card(3, spades)]).
:- end_in_neg.
