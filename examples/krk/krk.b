% Which positions of white king, white rook and black king are illegal with White to move?
% The arguments of illegal/6 are the file and rank of each piece, in that order, from 0 to 7.
% The task is from Muggleton, Bain, Hayes-Michie and Michie, "An experimental comparison of human and
% machine learning formalisms" (1989). The examples are written by generate.pl.
% Learn it with: ./ferrogol learn examples/krk/krk

:- modeh(1, illegal(+file, +rank, +file, +rank, +file, +rank)).
:- modeb(1, same(+file, +file)).
:- modeb(1, same(+rank, +rank)).
:- modeb(1, near(+file, +file)).
:- modeb(1, near(+rank, +rank)).
:- modeb(1, less(+file, +file)).
:- modeb(1, less(+rank, +rank)).

:- determination(illegal/6, same/2).
:- determination(illegal/6, near/2).
:- determination(illegal/6, less/2).

% The simple rules miss one exception: the white king may stand between the rook and the black king.
:- set(noise, inf).
:- set(minacc, 0.95).
:- set(minpos, 2).

same(X, Y) :- X =:= Y.
near(X, Y) :- abs(X - Y) =< 1.
less(X, Y) :- X < Y.
