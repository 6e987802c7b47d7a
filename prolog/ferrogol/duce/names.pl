:- module(ferrogol_duce_names,
          [ new_names/2,                % +Symbols, -Names
            default_name/2,             % +Names, -Name
            add_concept/4,              % +Operator, +Name, +Names0, -Names
            name_conflict/4,            % +Operator, +Name, +Names, -Why
            numbered_clause/3,          % +Names, +Numbers, -Clause
            symbol_number/3             % +Names, +Symbol, -Number
          ]).

/** <module> Translates the numbers that Duce's search uses into symbols and the names of concepts

The search in Rust numbers the given symbols from 1, and gives each invented concept the next number. `Names` is a term
`names(Symbols, Last, Concepts, Taken, Serial)`:

  - Symbols is a compound whose Nth argument is the given symbol N.
  - Concepts is an assoc from the later numbers to the names of concepts, and Last is the highest number in use.
  - Taken is an assoc of the atoms that are in use.
  - Serial is the number of inventions so far.
*/

:- use_module('../base/clauses', [parts_clause/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [member/2]).

%!  new_names(+Symbols, -Names) is det.
new_names(Symbols, names(Symbols, Last, Concepts, Taken, 0)) :-
    compound_name_arguments(Symbols, _, Given),
    length(Given, Last),
    empty_assoc(Concepts),
    findall(Atom-taken, (member(Atom, Given), atom(Atom)), Pairs),
    list_to_assoc(Pairs, Taken).

%!  default_name(+Names, -Name) is det.
%   Name is the next `concept_N` that is free for any operator.
default_name(Names, Name) :-
    arg(5, Names, Serial),
    between(1, inf, Step),
    Number is Serial + Step,
    atom_concat(concept_, Number, Name),
    \+ name_conflict(dichotomisation, Name, Names, _),
    !.

%!  add_concept(+Operator, +Name, +Names0, -Names) is det.
%   Gives Name to the next number. Dichotomisation invents two concepts, and the second is called `not_Name`.
add_concept(Operator, Name, Names0, Names) :-
    invented_atoms(Operator, Name, Atoms),
    Names0 = names(Symbols, Last, Concepts, Taken, Serial0),
    Serial is Serial0 + 1,
    foldl(add_atom, Atoms, names(Symbols, Last, Concepts, Taken, Serial), Names).

add_atom(Atom, names(Symbols, Last0, Concepts0, Taken0, Serial), names(Symbols, Last, Concepts, Taken, Serial)) :-
    Last is Last0 + 1,
    put_assoc(Last, Concepts0, Atom, Concepts),
    put_assoc(Atom, Taken0, taken, Taken).

invented_atoms(Operator, Name, [Name|Opposite]) :-
    (   Operator == dichotomisation
    ->  atom_concat(not_, Name, Negated),
        Opposite = [Negated]
    ;   Opposite = []
    ).

%!  name_conflict(+Operator, +Name, +Names, -Why) is semidet.
%   The concept that Operator invents cannot be called Name, and Why is a sentence that gives the reason.
name_conflict(Operator, Name, names(_, _, _, Taken, _), Why) :-
    invented_atoms(Operator, Name, Atoms),
    member(Atom, Atoms),
    (   get_assoc(Atom, Taken, _)
    ->  format(atom(Why), '~q is already in use', [Atom])
    ;   ( current_predicate(system:Atom/0) ; current_op(_, _, system:Atom) ; Atom == end_of_file )
    ->  format(atom(Why), '~q has a meaning in Prolog', [Atom])
    ),
    !.

%!  numbered_clause(+Names, +Numbers, -Clause) is det.
%   Numbers are those of the head and then the body.
numbered_clause(Names, Numbers, Clause) :-
    maplist(symbol(Names), Numbers, [Head|Body]),
    parts_clause(Head, Body, Clause).

symbol(names(Symbols, _, Concepts, _, _), Number, Symbol) :-
    ( arg(Number, Symbols, Symbol) -> true ; get_assoc(Number, Concepts, Symbol) ).

%!  symbol_number(+Names, +Symbol, -Number) is semidet.
%   Fails unless Symbol is in the given rules.
symbol_number(names(Symbols, _, _, _, _), Symbol, Number) :- once(arg(Number, Symbols, Symbol)).
