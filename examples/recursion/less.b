% The order of Peano numbers.
% Learn it with: ./ferrogol learn examples/recursion/less --method roots
