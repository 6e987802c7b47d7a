length([], 0).
length([a, b], s(s(0))).
length([c, d, e, f, g], s(s(s(s(s(0)))))).
