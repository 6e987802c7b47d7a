% Joining two lists. No example has an empty first list.
% Learn it with: ./ferrogol learn examples/recursion/append --method roots
