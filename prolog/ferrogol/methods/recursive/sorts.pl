:- module(ferrogol_sorts,
          [ infer_sorts/4,              % +Positives, +Others, -Sorts, -Symbols
            has_sort/3,                 % +Sorts, +Term, ?Sort
            argument_sorts/3,           % +Sorts, +Atom, -Template
            sort_values/3,              % +Sorts, +Atoms, -Groups
            pattern/5,                  % +Symbols, +Template, +Count, -Pattern, -Variables
            symbols/2,                  % +Term, -Count
            add_symbols/3               % +Term, +Count0, -Count
          ]).

/** <module> The types that examples show, and the patterns that can be written in them

Two symbols have one _sort_ if the examples or the facts show them in the same place. All numbers have one sort.
Sorts are integers, and do the work of the types in modes.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(assoc), [assoc_to_values/2, gen_assoc/3, get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(occurs), [contains_term/2, sub_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

%!  infer_sorts(+Positives, +Others, -Sorts, -Symbols) is det.
%
%   Positives and Others are ground atoms. Symbols are those worth writing in a clause, as `Template-Sort` pairs
%   in which the arguments of Template are sorts. They are the function symbols, `[]`, the numbers 0 and 1, and
%   any constant that most of Positives have.
infer_sorts(Positives, Others, Sorts, Symbols) :-
    append(Positives, Others, Atoms),
    findall(Key, ( member(Atom, Atoms), sub_term(Term, Atom), key(Term, Key) ), Keys),
    sort(Keys, Distinct),
    maplist(entry, Distinct, Entries),
    list_to_assoc(Entries, Sorts),
    maplist(has_sort(Sorts), Atoms, _),
    assoc_to_values(Sorts, Values),
    term_variables(Values, Unnamed),
    foldl(number_sort, Unnamed, 0, _),
    findall(Symbol, symbol(Sorts, Positives, Symbol), Found),
    sort(Found, Symbols).

% Zero is kept apart, since it may be a Peano number.
key(Term, Key) :-
    (   compound(Term) -> compound_name_arity(Term, Name, Arity), Key = Name/Arity
    ;   number(Term), Term \== 0 -> Key = 1
    ;   Key = Term
    ).

entry(Key, Key-(Template-_)) :- ( Key = Name/Arity -> compound_name_arity(Template, Name, Arity) ; Template = Key ).

number_sort(Number, Number, Next) :- Next is Number + 1.

symbol(Sorts, Positives, Template-Sort) :-
    gen_assoc(_, Sorts, Template-Sort),
    (   compound(Template) -> true
    ;   memberchk(Template, [[], 0, 1]) -> true
    ;   aggregate_all(count, ( member(Example, Positives), contains_term(Template, Example) ), Count),
        length(Positives, All),
        Count > max(1, All / 2)
    ).
symbol(Sorts, _, 0-Sort) :- get_assoc(1, Sorts, _-Sort).

%!  has_sort(+Sorts, +Term, ?Sort) is semidet.
%   The ground Term is well sorted. A symbol that was never seen has any sort.
has_sort(Sorts, Term, Sort) :-
    key(Term, Key),
    (   Term == 0, get_assoc(1, Sorts, _-Numbers), integer(Numbers), ( Sort == Numbers ; \+ get_assoc(0, Sorts, _) )
    ->  Sort = Numbers
    ;   get_assoc(Key, Sorts, Template-Own)
    ->  Sort = Own,
        arguments(Template, ArgumentSorts),
        arguments(Term, Arguments),
        maplist(has_sort(Sorts), Arguments, ArgumentSorts)
    ;   true
    ).

arguments(Term, Arguments) :- ( compound(Term) -> compound_name_arguments(Term, _, Arguments) ; Arguments = [] ).

%!  argument_sorts(+Sorts, +Atom, -Template) is semidet.
%   Template is Atom's predicate with a sort for each argument. Fails if the predicate was never seen.
argument_sorts(Sorts, Atom, Template) :- key(Atom, Key), get_assoc(Key, Sorts, Template-_).

%!  sort_values(+Sorts, +Atoms, -Groups) is det.
%   Groups are `Sort-Terms` pairs, with the terms in the arguments of Atoms.
sort_values(Sorts, Atoms, Groups) :-
    findall(Sort-Term,
            ( member(Atom, Atoms), sub_term(Term, Atom), Term \== Atom, key(Term, Key), get_assoc(Key, Sorts, _-Sort) ),
            Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

%!  pattern(+Symbols, +Template, +Count, -Pattern, -Variables) is nondet.
%   Pattern is an atom of Template's predicate with Count of Symbols in its arguments. Variables are its
%   `Variable-Sort` pairs, in order. A variable may occur several times, and such patterns come first.
pattern(Symbols, Template, Count, Pattern, Variables) :-
    filled(Symbols, Template, Pattern, Count-[], 0-Reversed),
    reverse(Reversed, Variables).

filled(Symbols, Template, Term, State0, State) :-
    arguments(Template, Sorts),
    foldl(term_of_sort(Symbols), Sorts, Arguments, State0, State),
    (   compound(Template)
    ->  compound_name_arity(Template, Name, _),
        compound_name_arguments(Term, Name, Arguments)
    ;   Term = Template
    ).

term_of_sort(_, Sort, Variable, Count-Variables, Count-Variables) :- member(Variable-Sort, Variables).
term_of_sort(_, Sort, Variable, Count-Variables, Count-[Variable-Sort|Variables]).
term_of_sort(Symbols, Sort, Term, Count-Variables, State) :-
    Count > 0,
    Left is Count - 1,
    member(Template-Sort, Symbols),
    filled(Symbols, Template, Term, Left-Variables, State).

%!  symbols(+Term, -Count) is det.
%!  add_symbols(+Term, +Count0, -Count) is det.
%   Count is the number of occurrences of function symbols, constants and variables in Term.
symbols(Term, Count) :- add_symbols(Term, 0, Count).

add_symbols(Term, Count0, Count) :-
    Count1 is Count0 + 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(add_symbols, Arguments, Count1, Count)
    ;   Count = Count1
    ).
