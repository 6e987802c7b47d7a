% Without a predicate for "parent", this takes four rules. Inventing one makes the program smaller.
enable_pi.
max_vars(3).
max_body(2).

head_pred(grandparent, 2).
body_pred(mother, 2).
body_pred(father, 2).
