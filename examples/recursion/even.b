% Even numbers, with gaps between the examples.
% Learn it with: ./ferrogol learn examples/recursion/even --method roots
