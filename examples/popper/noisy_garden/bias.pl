% A plant thrives in a sunny bed of loam, but four of the sixty examples are wrong. Learn with --noisy.
head_pred(thrives, 1).
body_pred(grows_in, 2).
body_pred((sunny; loam; clay; watered), 1).

type(thrives, (plant,)).
type(grows_in, (plant, bed)).
type((sunny; loam; clay; watered), (bed,)).
