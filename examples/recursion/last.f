last([a], a).
last([b, c, d], d).
last([e, f, g, h, b], b).
last([d, a, f, c], c).
