% The length of a list, as a Peano number.
% Learn it with: ./ferrogol learn examples/recursion/length --method roots
