% Addition of Peano numbers.
% Learn it with: ./ferrogol learn examples/recursion/plus --method roots
