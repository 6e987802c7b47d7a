% Which chairs pass the inspection?
head_pred(passes, 1).
body_pred(part, 2).
body_pred(made_of, 2).
body_pred(glued, 1).
body_pred(stamped, 1).

type(passes, (chair,)).
type(part, (chair, part)).
type(made_of, (part, wood)).
type(glued, (part,)).
type(stamped, (chair,)).

% Each wood is a predicate of its own, so that a rule can name it.
constant((oak; pine; ash), wood).
body_pred(P, 1) :- constant(P, _).
type(P, (T,)) :- constant(P, T).

% A rule is about one chair.
:- clause(C), #count{V : var_type(C, V, chair)} != 1.

% The stamp is put on after the inspection, so it explains nothing.
:- body_literal(_, stamped, _, _).
