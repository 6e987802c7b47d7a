odd(s(s(s(0)))).
odd(s(s(s(s(s(s(s(0)))))))).
