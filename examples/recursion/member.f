member(a, [a, b]).
member(c, [d, e, c]).
member(f, [b, g, a, f, h]).
member(e, [h, e, d, c]).
