pos(final([a], a)).
pos(final([o, a, k], k)).
pos(final([b, i, r, c, h], h)).
pos(final([w, i, l, l, o, w, s], s)).
neg(final([e, l, m], e)).
neg(final([e, l, m], l)).
neg(final([a, s, h], k)).
neg(final([r, o, w, a, n], w)).
