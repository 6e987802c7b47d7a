:- module(ferrogol_table_names,
          [ matching_names/3,           % +Given, +Names, -Matches
            name_words/2,               % +Name, -Words
            without_id/2,               % +Words, -Stem
            name_stem/2,                % +Name, -Stem
            is_id_name/1,               % +Name
            table_words/2,              % +Table, -Words
            predicate_name/3,           % +Table, +Words, -Name
            free_name/4                 % +Wanted, -Name, +Taken0, -Taken
          ]).

/** <module> What the names of tables and columns say, and the predicates that are named after them
*/

:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).

%!  matching_names(+Given, +Names, -Matches) is det.
%   Matches is `[Given]` if that is among Names, or else those that differ from it in case, spaces or underscores.
matching_names(Given, Names, Matches) :-
    (   memberchk(Given, Names)
    ->  Matches = [Given]
    ;   loosely(Given, Loose),
        include(has_loose_form(Loose), Names, Matches)
    ).

has_loose_form(Loose, Name) :- loosely(Name, Own), Own == Loose, Loose \== ''.

loosely(Name, Loose) :-
    downcase_atom(Name, Lower),
    split_string(Lower, " _\t\n\xA0\", "", Words),
    atomic_list_concat(Words, Loose).

%!  name_words(+Name, -Words) is det.
%   Words are in lower case: `'CustomerID'` and `'customer id'` both give `[customer, id]`.
name_words(Name, Words) :-
    atom_codes(Name, Codes),
    phrase(words(Found), Codes),
    !,
    Words = Found.

words([Word|Words]) --> word(Codes), { atom_codes(Cased, Codes), downcase_atom(Cased, Word) }, words(Words).
words(Words) --> [_], words(Words).
words([]) --> [].

word([Code|Codes]) --> [Code], { is_word_code(Code) }, rest_of_word(Code, Codes).

rest_of_word(Last, [Code|Codes]) -->
    [Code],
    { is_word_code(Code), \+ ( code_type(Last, lower), code_type(Code, upper) ) },
    rest_of_word(Code, Codes).
rest_of_word(_, []) --> [].

is_word_code(Code) :- Code \== 0'_, code_type(Code, prolog_identifier_continue).

%!  without_id(+Words, -Stem) is semidet.
%   Words name an identifier, such as `[customer, id]` or `[id, customer]`, and Stem is what it identifies.
without_id(Words, Stem) :-
    ( append(Stem, [Word], Words) ; Words = [Word|Stem], Word \== no ),
    split_string(Word, "", "0123456789", [Letters]),
    memberchk(Letters, ["id", "key", "uuid", "guid", "pk", "fk", "ref", "no", "nr"]),
    !.

%!  name_stem(+Name, -Stem) is det.
%   Stem has the words of Name, without any that marks an identifier.
name_stem(Name, Stem) :- name_words(Name, Words), ( without_id(Words, Stem) -> true ; Stem = Words ).

%!  is_id_name(+Name) is semidet.
is_id_name(Name) :- name_words(Name, Words), without_id(Words, _).

%!  table_words(+Table, -Words) is multi.
%   Words are those of Table's name, and on backtracking each singular that they might have. A prefix such as `tbl_`
%   may be left out.
table_words(Table, Words) :-
    name_words(Table, All),
    ( All = [Prefix|Own], memberchk(Prefix, [tbl, dim, fact]), Own \== [] -> member(Plural, [All, Own]) ; Plural = All ),
    (   Words = Plural
    ;   append(Front, [Last], Plural),
        member(Ending-Singular, [ies-y, s-'', es-'', people-person]),
        atom_concat(Stem, Ending, Last),
        atom_concat(Stem, Singular, Word),
        append(Front, [Word], Words)
    ).

%!  predicate_name(+Table, +Words, -Name) is det.
%   Name joins Table's name to the Words of a column, unless they start with it already.
predicate_name(Table, Words, Name) :-
    (   table_words(Table, Start), Start \== [], append(Start, [_|_], Words)
    ->  All = Words
    ;   name_words(Table, Start),
        append(Start, Words, All)
    ),
    ( All == [] -> Name = column ; atomic_list_concat(All, '_', Name) ).

%!  free_name(+Wanted, -Name, +Taken0, -Taken) is det.
%   Name is Wanted, with a number after it if Prolog or another column has that name. The names of the
%   predicates that are derived from it are taken as well.
free_name(Wanted, Free, Taken0, Taken) :-
    between(1, inf, Number),
    ( Number =:= 1 -> Name = Wanted ; atomic_list_concat([Wanted, Number], '_', Name) ),
    maplist(atom_concat(Name), ['', '_above', '_at_most', '_above_threshold', '_at_most_threshold'], Family),
    \+ ( member(Member, Family), memberchk(Member, Taken0) ),
    \+ current_predicate(system:Name/_),
    \+ current_op(_, _, system:Name),
    !,
    Free = Name,
    append(Family, Taken0, Taken).
