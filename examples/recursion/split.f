split([], [], []).
split([a, b, c], [a, c], [b]).
split([d, e, f, g], [d, f], [e, g]).
split([h, a, d, b, e, c], [h, d, e], [a, b, c]).
