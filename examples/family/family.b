:- modeh(1, grandparent(+person, +person)).
:- modeb(*, parent(+person, -person)).

parent(ann, bob).  parent(bob, cy).  parent(bob, di).
parent(eve, fay).  parent(fay, gus).
