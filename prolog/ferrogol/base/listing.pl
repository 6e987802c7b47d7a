:- module(ferrogol_listing,
          [ write_clause/2,             % +Stream, +Clause
            write_encoded/2             % +Stream, :Goal
          ]).

/** <module> Clauses as text that any SWI-Prolog reads back the same

Only the standard operators are used, and a term such as `'$VAR'(1)` stays what it is. It is also much
quicker to load than library(listing). This module is internal to Ferrogol.
*/

:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2]).
:- use_module('../prove/program', [clause_parts/3]).

:- meta_predicate write_encoded(+, 0).

%!  write_clause(+Stream, +Clause) is det.
%   One goal a line. Variables are `A`, `B`, and so on, or `_` where they stand once.
write_clause(Stream, Clause) :-
    clause_parts(Clause, Head, Goals),
    term_variables(Clause, Variables),
    term_singletons(Clause, Singletons),
    foldl(name_variable(Singletons), Variables, Names, 0, _),
    Options = [quoted(true), variable_names(Names), spacing(next_argument), priority(999), module(system)],
    write_goals(Goals, Head, " :-", Stream, Options).

name_variable(Singletons, Variable, Name = Variable, Number0, Number) :-
    (   member(Singleton, Singletons), Singleton == Variable
    ->  Name = '_', Number = Number0
    ;   format(atom(Name), "~W", ['$VAR'(Number0), [numbervars(true)]]),
        Number is Number0 + 1
    ).

write_goals([], Last, _, Stream, Options) :-
    write_term(Stream, Last, [fullstop(true), nl(true)|Options]).
write_goals([Next|Goals], Goal, Separator, Stream, Options) :-
    write_term(Stream, Goal, Options),
    format(Stream, "~w~n    ", [Separator]),
    write_goals(Goals, Next, ",", Stream, Options).

%!  write_encoded(+Stream, :Goal) is semidet.
%   Writes what Goal prints to Stream, which must be UTF-8, after a directive that says so if it is not ASCII.
write_encoded(Stream, Goal) :-
    with_output_to(string(Text), Goal),
    string_length(Text, Length),
    string_bytes(Text, Bytes, utf8),
    ( length(Bytes, Length) -> true ; format(Stream, ":- encoding(utf8).~n~n", []) ),
    write(Stream, Text).
