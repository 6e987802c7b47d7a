% A plain target: one rule, through a person who is not in its head.
% Learn it with: ./ferrogol learn examples/kinship/grandmother

:- modeh(1, grandmother(+person, +person)).
:- modeb(*, parent(+person, -person)).
:- modeb(1, female(+person)).
:- modeb(1, male(+person)).

:- determination(grandmother/2, parent/2).
:- determination(grandmother/2, female/1).
:- determination(grandmother/2, male/1).

:- [family].
