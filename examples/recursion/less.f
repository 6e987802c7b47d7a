less(0, s(0)).
less(0, s(s(s(s(0))))).
less(s(s(0)), s(s(s(0)))).
less(s(s(s(0))), s(s(s(s(s(s(s(0)))))))).
less(s(s(s(s(s(0))))), s(s(s(s(s(s(s(0)))))))).
