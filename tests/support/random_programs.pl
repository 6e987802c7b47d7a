:- module(random_programs, [random_problem/1, random_hypothesis/1]).

/** <module> Random problems in Aleph's three files, for comparison with consult/1

The objects are the numbers 1 to 8. Every predicate is defined and every call ends, so that Prolog's answer is
plain. Definitions are scattered over several files, which load each other in every way that Prolog has.
*/

:- use_module(library(apply), [maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, member/2, numlist/3]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(random), [maybe/0, maybe/1, random_between/3, random_member/2, random_permutation/2]).

% What a hypothesis may call. The examples are of t/1.
unary([u1, u2, u3, stored, asserted, macro, word, quoted, guarded, imported, own, bounded]).
binary([b1, b2, linked, likes, path, top]).

%!  random_problem(-Files) is det.
%   Files are as with_files/2 takes them, and have the stem `p`.
random_problem(['p.b'-Main, 'p.f'-Positives, 'p.n'-Negatives, 'helper.pl'-Helper, 'data.pl'-Data|Others]) :-
    flag(random_programs, Number, Number + 1),
    text([ format(":- module(random_helper_~d, [imported/1]).", [Number]), "imported(X) :- u1(X).", facts(u1), "u1(0)." ],
         Helper),
    ( maybe(0.15) -> Constraints = ":- use_module(library(clpfd))." ; Constraints = "" ),
    text([":- multifile u3/1.", facts(u3), facts(stored), "stored(0)."], Data),
    findall(Parent-Child, ( between(1, 3, Child), Last is Child - 1, random_between(0, Last, Parent) ), Loads),
    findall(Name-Text, ( member(Index-Name, [1-'f1.pl', 2-'f2.pl', 3-'f3.pl']), file_text(Index, Loads, Text) ), Others),
    findall(Line, declaration(Line), Declarations),
    findall(Line, first_definition(Constraints, Line), Definitions),
    file_text(0, Loads, Rest),
    append([Declarations, [Constraints], Definitions, [Rest]], Lines),
    text(Lines, Main),
    numlist(1, 8, Objects),
    random_permutation(Objects, [First, Second|More]),
    partition(is_drawn, More, True, False),
    maplist(examples, [[First|True], [Second|False]], [Positives, Negatives]).

is_drawn(_) :- maybe.

examples(Objects, Text) :- findall(format("t(~d).", [Object]), member(Object, Objects), Lines), text(Lines, Text).

declaration(":- modeh(1, t(+n)).").
declaration(format(":- modeb(1, ~w(+n)).", [Name])) :- unary(Names), member(Name, Names), maybe(0.6).
declaration(format(":- modeb(*, ~w(+n, -n)).", [Name])) :- binary(Names), member(Name, Names), maybe(0.6).

first_definition(_, Line) :-
    member(Line, [ ":- dynamic t/1, u1/1, u2/1, u3/1, b1/2, b2/2, linked/2.", ":- dynamic stored/1, asserted/1, macro/1, likes/2, text/2.",
                   ":- op(700, xfx, likes).", ":- use_module(helper).",
                   ":- table path/2.", "path(X, Y) :- path(X, Z), b1(Z, Y), integer(Y).",
                   "path(X, Y) :- b1(X, Y), integer(X), integer(Y).",
                   ":- table best(_, max).", "best(X, Y) :- b2(X, Y), integer(X), integer(Y).",
                   "top(X, Y) :- best(X, Best), Y = Best.",
                   "word(X) :- integer(X), X > 0, length(Letters, X), phrase(letters, Letters), !.", "letters --> [_].",
                   "quoted(X) :- text(X, Text), \\+ string(Text).",
                   "guarded(_) => fail.", "own(X) :- integer(X), ( plus(X, 1, 3) ; last([X, 5], X) ; msort([X], []) ).",
                   "near(X) :- b1(X, Y), integer(X), integer(Y), Y < X, t(Y).",
                   "below(X), integer(X), X > 1 => Y is X - 1, t(Y).", "below(_) => fail.",
                   "small(0).", "load(File) :- consult(File)." ]).
first_definition("", "bounded(X) :- integer(X), X < 4.").
first_definition(Constraints, "bounded(X) :- integer(X), Y in 1..3, X #= 2 * Y + 1, label([Y]).") :- Constraints \== "".

% Loads are `Parent-Child`: one earlier file loads each of the others.
file_text(Index, Loads, Text) :-
    random_between(3, 12, Count),
    findall(Lines, ( between(1, Count, _), findall(Piece, piece(Piece), Pieces), random_member(Lines, Pieces)
                   ; member(Index-Child, Loads), load_piece(Child, Lines) ),
            Chosen),
    random_permutation(Chosen, Shuffled),
    append(Shuffled, All),
    text(All, Text).

% Only data.pl is consulted twice. Prolog's reloading is irregular once another file has replaced a definition.
load_piece(File, [format(Load, [File])|Again]) :-
    random_member(Load, [ ":- [f~d].", ":- consult(f~d).", ":- ensure_loaded(f~d).", ":- include(f~d).",
                          ":- load_files(f~d, [if(not_loaded)]).", ":- load(f~d)." ]),
    (   Load \== ":- include(f~d).", maybe -> Again = [facts(u1), format(":- ensure_loaded(f~d).", [File])] ; Again = [] ).

piece([":- consult(data)."]).
piece([facts(Name)]) :- member(Name, [u1, u2, u3, macro]).
piece([pairs(Name)]) :- member(Name, [b1, b1, b2, b2]).
piece([facts(u1), pairs(b1), facts(u1)]).
piece([format(":- ~w ~w.", [Property, Indicator])]) :-
    member(Property, [multifile, multifile, dynamic, discontiguous]),
    random_member(Indicator, [u1/1, u2/1, u3/1, b1/2, b2/2, linked/2, asserted/1]).
piece([numbers(Fact)]) :- member(Fact, ["b1(~d, _).", "b2(~d, f(_)).", "b2(X, X) :- X = ~d.", "~d likes _."]).
piece([numbers("~d likes ~d."), numbers("~d likes ~d.")]).
piece([Rule]) :-
    member(Rule, [ "linked(X, Y) :- b1(X, Y), !.", "linked(X, Y) :- b1(X, Z), b2(Z, Y).", "linked(X, X) :- \\+ u2(X).",
                   "linked(X, N) :- findall(Y, b2(X, Y), Ys), length(Ys, L), N = L.", "u3(X) :- u1(X), u2(X).",
                   "linked(X, Y) :- catch(( b2(X, Z), Y is 6 / (Z - 2) ), _, fail).",
                   "u3(X) :- catch(( u2(X) -> throw(found) ; fail ), _, true).",
                   "u3(X) :- X = _{key: 3}.key." ]).
piece([":- dynamic asserted/1.", numbers(Change)]) :-
    member(Change, [ ":- assertz(asserted(~d)).", "asserted(~d).", ":- retractall(asserted(~d)).",
                     ":- initialization(( dynamic(asserted/1), assertz(asserted(~d)) )).",
                     ":- forall(( u1(X), X > ~d ), assertz(asserted(X)))." ]).
piece([numbers(Hook)]) :-
    member(Hook, [ "term_expansion(pair(X, Y), [macro(X), macro(Y), macro(~d)]).",
                   "term_expansion(macro(~d), []).",
                   "term_expansion(macro(X), u2(X)) :- X > ~d." ]).
piece([numbers("pair(~d, ~d)."), numbers("pair(~d, ~d).")]).
piece([numbers("goal_expansion(small(X), X == ~d)."), "u3(X) :- small(X)."]).
piece([format(":- set_prolog_flag(double_quotes, ~w).", [Type])]) :- random_member(Type, [codes, atom, string]).
piece([numbers("text(~d, \"a\")."), numbers("text(~d, \"b\").")]).
piece([Rule]) :- member(Rule, ["letters --> [_], [_], letters.", "letters --> [_], { true }, [_]."]).
piece([numbers("guarded(X), X == ~d => true."), "guarded(X), u1(X) => fail.", "guarded(X) => u2(X)."]).
piece([numbers(Own)]) :- member(Own, ["plus(~d, _, _).", "last([~d|_], _).", "msort([~d], [])."]).
piece([numbers(":- if(u1(~d))."), facts(u2), numbers(":- elif(u2(~d))."), facts(u1), ":- else.", pairs(b1), ":- endif."]).

text(Lines, Text) :- with_output_to(string(Text), forall(member(Line, Lines), ( write_line(Line), nl ))).

write_line(Line) :- string(Line), write(Line).
write_line(format(Format, Arguments)) :- format(Format, Arguments).
write_line(numbers(Format)) :-
    findall(Object, ( sub_string(Format, _, _, _, "~d"), random_between(1, 8, Object) ), Objects),
    format(Format, Objects).
write_line(facts(Name)) :- forall(( between(1, 8, X), maybe(0.4) ), format("~w(~d). ", [Name, X])).
write_line(pairs(Name)) :-
    forall(( between(1, 8, X), between(1, 8, Y), maybe(0.1) ), format("~w(~d, ~d). ", [Name, X, Y])).

%!  random_hypothesis(-Clause) is multi.
%   A rule for t/1. The first answers call each predicate by itself, and the rest are random conjunctions.
random_hypothesis((t(X) :- Body)) :-
    unary(Unary),
    binary(Binary),
    (   member(Name, [near, below|Unary]),
        Body =.. [Name, X]
    ;   member(Name, Binary),
        random_between(1, 8, Y),
        member(Arguments, [[X, _], [Y, X]]),
        Body =.. [Name|Arguments]
    ;   between(1, 15, _),
        random_between(2, 3, Length),
        length(Goals, Length),
        maplist(random_goal([X, X, _, _], Unary, Binary), Goals),
        comma_list(Body, Goals)
    ).

random_goal(Variables, Unary, Binary, Goal) :-
    ( maybe -> Names = Unary, Arguments = [_] ; Names = Binary, Arguments = [_, _] ),
    random_member(Name, Names),
    maplist(random_variable(Variables), Arguments),
    Goal =.. [Name|Arguments].

random_variable(Variables, Variable) :- random_member(Variable, Variables).
