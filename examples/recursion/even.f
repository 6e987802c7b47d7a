even(0).
even(s(s(s(s(0))))).
even(s(s(s(s(s(s(s(s(s(s(0))))))))))).
