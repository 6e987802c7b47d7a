% A grammar that lacks its rule for a prepositional phrase, which is mutually recursive with a noun phrase.
% The examples are whole sentences.
% Learn it with: ./ferrogol learn examples/recursion/grammar --method complete

sentence --> noun_phrase, verb.
noun_phrase --> determiner, noun.
noun_phrase --> determiner, noun, prepositional_phrase.

determiner([the|Rest], Rest).
determiner([a|Rest], Rest).
noun([dog|Rest], Rest).
noun([cat|Rest], Rest).
noun([park|Rest], Rest).
preposition([in|Rest], Rest).
preposition([near|Rest], Rest).
verb([sleeps|Rest], Rest).
verb([runs|Rest], Rest).
