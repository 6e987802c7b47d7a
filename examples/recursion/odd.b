% Yamamoto's example: the missing clause is needed twice in the proof of each example.
% Learn it with: ./ferrogol learn examples/recursion/odd --method complete

even(0).
even(s(X)) :- odd(X).
