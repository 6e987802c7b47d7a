sentence([the, dog, in, a, park, sleeps], []).
sentence([a, cat, near, the, dog, in, the, park, runs], []).
sentence([the, cat, runs], []).
