append([a], [], [a]).
append([a, b, c], [d], [a, b, c, d]).
append([e, f], [g, h], [e, f, g, h]).
append([b], [c, a, d], [b, c, a, d]).
