% Dealing a list into two, from Muggleton's "Inverting Implication".
% Learn it with: ./ferrogol learn examples/recursion/split --method roots
