% The last item of a list.
% Learn it with: ./ferrogol learn examples/recursion/last --method roots
