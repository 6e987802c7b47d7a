:- module(ferrogol_coding,
          [ examples_code/2,            % +Examples, -Code
            code_signature/2,           % +Code, -Signature
            term_bits/3,                % +Code, +Term, -Bits
            terms_bits/4,               % +Terms, +Code, +Bits0, -Bits
            clause_bits/3,              % +Code, +Literals, -Bits
            pattern/4,                  % +Code, +Room, +Atom, -Pattern
            term_sort/3                 % +Code, +Term, -Sort
          ]).

/** <module> The language of some examples, and the length in bits of terms and clauses in it

Two symbols have one _sort_ if the examples show them in the same place. Sorts do the work of modes. A
symbol in an example costs what its frequency within its sort says; one in a clause costs much more, so that
a clause is made specific only by good evidence.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(assoc), [gen_assoc/3, get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, clumped/2, member/2]).
:- use_module(library(occurs), [contains_term/2, sub_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(trial, [like/2]).

% What the parts of a clause cost. A terminator ends a structure, as [] and 0 do; other constants are elements.
price(clause, 6).
price(variable, 1).
price(terminator, 2).
price(symbol, 7).
price(element, 24).

%!  examples_code(+Examples, -Code) is det.
%   Code maps each symbol to symbol(Template, Sort, Bits, Role). The arguments of Template are sorts.
examples_code(Positives-Negatives, code(Symbols, Signature, Memory)) :-
    trie_new(Memory),
    append(Positives, Negatives, Examples),
    findall(Key, ( member(Example, Examples), sub_term(Term, Example), key(Term, Key) ), Keys),
    msort(Keys, Sorted),
    clumped(Sorted, Counts),
    maplist(entry, Counts, Entries),
    list_to_assoc(Entries, Symbols),
    maplist(unify_sorts(Symbols, _), Examples),
    maplist(sorts_of, Entries, Sorts),
    term_variables(Sorts, Unnamed),
    foldl(number_sort, Unnamed, 0, _),
    findall(Sort-(Key-Count), ( member(Key-Count, Counts), get_assoc(Key, Symbols, symbol(_, Sort, _, _)) ), Members),
    keysort(Members, BySort),
    group_pairs_by_key(BySort, Groups),
    maplist(weigh_sort(Symbols), Groups),
    findall(Template-Sort,
            ( gen_assoc(_, Symbols, symbol(Template, Sort, _, Role)),
              ( Role == element -> is_common(Template, Positives) ; true ) ),
            Signature).

key(Term, Key) :- ( compound(Term) -> compound_name_arity(Term, Name, Arity), Key = Name/Arity ; Key = Term ).

entry(Key-_, Key-symbol(Template, _, _, _)) :-
    ( Key = Name/Arity -> compound_name_arity(Template, Name, Arity) ; Template = Key ).

sorts_of(_-symbol(Template, Sort, _, _), Template-Sort).

number_sort(Number, Number, Next) :- Next is Number + 1.

unify_sorts(Symbols, Sort, Term) :-
    key(Term, Key),
    get_assoc(Key, Symbols, symbol(Template, Sort, _, _)),
    arguments(Template, Sorts),
    arguments(Term, Arguments),
    maplist(unify_sorts(Symbols), Sorts, Arguments).

arguments(Term, Arguments) :- ( compound(Term) -> compound_name_arguments(Term, _, Arguments) ; Arguments = [] ).

weigh_sort(Symbols, _-Members) :-
    aggregate_all(sum(Count), member(_-Count, Members), Total),
    aggregate_all(count, ( member(Key-_, Members), atomic(Key) ), Constants),
    ( memberchk((_/_)-_, Members), Constants =< 2 -> Role = terminator ; Role = element ),
    maplist(weigh(Symbols, Total, Role), Members).

weigh(Symbols, Total, ConstantRole, Key-Count) :-
    get_assoc(Key, Symbols, symbol(_, _, Bits, Role)),
    Bits is 0.2 + log(Total / Count) / log(2),
    ( compound(Key) -> Role = symbol ; Key == [] -> Role = terminator ; Role = ConstantRole ).

is_common(Constant, Positives) :-
    aggregate_all(count, ( member(Example, Positives), contains_term(Constant, Example) ), Count),
    length(Positives, All),
    Count * 2 > All.

%!  code_signature(+Code, -Signature) is det.
%   The symbols worth writing in a clause, as `Template-Sort` pairs.
code_signature(code(_, Signature, _), Signature).

%!  term_sort(+Code, +Term, -Sort) is det.
%   Sort is left unbound for a symbol that no example has.
term_sort(code(Symbols, _, _), Term, Sort) :-
    key(Term, Key),
    ( get_assoc(Key, Symbols, symbol(_, Known, _, _)) -> Sort = Known ; true ).

%!  term_bits(+Code, +Term, -Bits) is det.
term_bits(code(_, _, Memory), Term, Bits) :- trie_lookup(Memory, Term, Bits), !.
term_bits(Code, Term, Bits) :-
    Code = code(Symbols, _, Memory),
    key(Term, Key),
    ( get_assoc(Key, Symbols, symbol(_, _, Own, _)) -> true ; price(symbol, Own) ),
    arguments(Term, Arguments),
    terms_bits(Arguments, Code, Own, Bits),
    trie_insert(Memory, Term, Bits).

%!  terms_bits(+Terms, +Code, +Bits0, -Bits) is det.
terms_bits([], _, Bits, Bits).
terms_bits([Term|Terms], Code, Bits0, Bits) :-
    term_bits(Code, Term, Own),
    Bits1 is Bits0 + Own,
    terms_bits(Terms, Code, Bits1, Bits).

%!  clause_bits(+Code, +Literals, -Bits) is det.
clause_bits(code(Symbols, _, _), Literals, Bits) :-
    price(clause, Bits0),
    foldl(add_arguments_price(Symbols), Literals, Bits0, Bits).

add_arguments_price(Symbols, Term, Bits0, Bits) :-
    arguments(Term, Arguments),
    foldl(add_price(Symbols), Arguments, Bits0, Bits).

add_price(_, Term, Bits0, Bits) :- var(Term), !, price(variable, Price), Bits is Bits0 + Price.
add_price(Symbols, Term, Bits0, Bits) :-
    key(Term, Key),
    ( get_assoc(Key, Symbols, symbol(_, _, _, Role)) -> true ; Role = element ),
    price(Role, Price),
    Bits1 is Bits0 + Price,
    add_arguments_price(Symbols, Term, Bits1, Bits).

%!  pattern(+Code, +Room, +Atom, -Pattern) is multi.
%   Pattern generalises the ground Atom, and has at most Room symbols in its arguments. Wide ones count more.
pattern(code(_, Signature, _), Room, Atom, Pattern) :- inside(Signature, Atom, Pattern, Room-[], _).

inside(Signature, Term, Pattern, State0, State) :-
    like(Term, Pattern),
    arguments(Term, Arguments),
    arguments(Pattern, Patterns),
    foldl(generalised(Signature), Arguments, Patterns, State0, State).

generalised(_, Term, Variable, Room-Named, Room-Named) :-
    member(Term-Variable, Named).
generalised(_, Term, Variable, Room-Named, Room-[Term-Variable|Named]).
generalised(Signature, Term, Pattern, Room-Named, State) :-
    (   compound(Term)
    ->  compound_name_arity(Term, _, Arity), Left is Room - max(1, Arity - 1)
    ;   memberchk(Term-_, Signature), Left is Room - 1
    ),
    Left >= 0,
    inside(Signature, Term, Pattern, Left-Named, State).
