:- module(ferrogol_spelling, [near_spelling/3]).

/** <module> The name that was probably meant
*/

:- use_module(library(lists), [member/2]).

%!  near_spelling(+Name, +Candidates, -Near) is semidet.
%
%   Near is the first of the atoms Candidates, other than Name, that the fewest edits turn Name into. An
%   edit adds, drops or changes a letter, or swaps two; case is free. Longer names may take more edits.

near_spelling(Name, Candidates, Near) :-
    letters(Name, Letters),
    length(Letters, Length),
    Most is min(3, (Length + 2) // 4),
    between(0, Most, Edits),
    member(Near, Candidates),
    Near \== Name,
    letters(Near, NearLetters),
    within(Letters, NearLetters, Edits),
    !.

letters(Name, Letters) :-
    downcase_atom(Name, Lower),
    atom_codes(Lower, Letters).

within([], [], _) :- !.
within([Same|From], [Same|To], Edits) :- !, within(From, To, Edits).
within(From0, To0, Edits) :-
    succ(Fewer, Edits),
    edit(From0, To0, From, To),
    within(From, To, Fewer).

edit([_|From], To, From, To).
edit(From, [_|To], From, To).
edit([_|From], [_|To], From, To).
edit([A, B|From], [B, A|To], From, To).
