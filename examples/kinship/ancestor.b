% A recursive target: its own name is among the body modes.
% Learn it with: ./ferrogol learn examples/kinship/ancestor

:- modeh(1, ancestor(+person, +person)).
:- modeb(*, parent(+person, -person)).
:- modeb(1, ancestor(+person, +person)).

:- determination(ancestor/2, parent/2).
:- determination(ancestor/2, ancestor/2).

:- [family].
