% Membership of a list.
% Learn it with: ./ferrogol learn examples/recursion/member --method roots
