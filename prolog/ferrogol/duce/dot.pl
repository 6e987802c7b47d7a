:- module(ferrogol_duce_dot, [write_dot/2]).

/** <module> Draws the hierarchy of concepts in a table's theory, for Graphviz
*/

:- use_module('../base/clauses', [clause_parts/3]).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

%!  write_dot(+Out, +Theory) is det.
%   Each class and each concept is a box that lists the cells that its rules test, with an arrow to each
%   concept that they use. The rules of a head must stand together.
write_dot(Out, Theory) :-
    findall(Head-Body, ( member(Clause, Theory), clause_parts(Clause, Head, Body) ), Pairs),
    group_pairs_by_key(Pairs, Definitions),
    findall(Head-Number, nth1(Number, Definitions, Head-_), Numbered),
    list_to_assoc(Numbered, Numbers),
    format(Out, "digraph concepts {~n    rankdir=LR;~n    node [shape=box];~n", []),
    forall(member(Head-Bodies, Definitions), write_node(Out, Numbers, Head, Bodies)),
    format(Out, "}~n", []).

write_node(Out, Numbers, Head, Bodies) :-
    append(Bodies, All),
    sort(All, Literals),
    partition(atom, Literals, Concepts, Tests),
    get_assoc(Head, Numbers, Number),
    ( Head = class(Name) -> Style = bold ; Name = Head, Style = rounded ),
    escaped(Name, Title),
    format(Out, "    n~d [style=~w, label=\"~w\\n", [Number, Style, Title]),
    forall(( member(Test, Tests), test_words(Test, Words) ),
           ( atomic_list_concat(Words, ' ', Text), escaped(Text, Line), format(Out, "~w\\l", [Line]) )),
    format(Out, "\"];~n", []),
    forall(( member(Concept, Concepts), get_assoc(Concept, Numbers, Part) ),
           format(Out, "    n~d -> n~d;~n", [Number, Part])).

test_words(cell(Column, Text), [Column, =, Text]).
test_words(at_most(Column, Limit), [Column, '<=', Limit]).
test_words(above(Column, Limit), [Column, >, Limit]).
test_words(unknown(Column), [Column, 'is unknown']).

escaped(Text, Escaped) :-
    atom_chars(Text, Characters),
    maplist(escape, Characters, Parts),
    atomic_list_concat(Parts, Escaped).

% Graphviz reads entities such as &lt; even in a quoted label.
escape('"', '\\"') :- !.
escape(\, \\) :- !.
escape(&, '&amp;') :- !.
escape('\n', '\\n') :- !.
escape(Control, ' ') :- Control @< ' ', !.
escape(Character, Character).
