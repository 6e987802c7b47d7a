% Duce on the KPa7KR table: size, accuracy and time, what the macro-operator gains, how time grows with the
% rows, and how soon a signal stops the search. Give `kpa7kr`, `macro`, `scale`, `noise` or `signal`
% to run only those.

:- use_module(measure, [best_seconds/3, data_file/2, project_file/2, seconds/2]).
:- use_module(library(ferrogol/duce), [duce/3]).
:- use_module(library(ferrogol/duce/cases), [table_rules/5]).
:- use_module(library(ferrogol/base/clauses), [theory_size/2]).
:- use_module(library(ferrogol/base/clauses), [parts_clause/3]).
:- use_module(library(ferrogol/read/tables/table), [read_table/4]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, subtract/3]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module(library(process), [process_create/3]).
:- use_module(library(random), [maybe/1, random_member/2]).
:- use_module(library(time), [call_with_time_limit/2]).

:- initialization(main, main).

main :-
    current_prolog_flag(argv, Given),
    ( Given == [] -> Parts = [kpa7kr, macro, scale, noise, signal] ; Parts = Given ),
    data_file('kpa7kr/kpa7kr.csv', File),
    read_table(File, class, [], Table),
    forall(member(Part, Parts), bench(Part, File, Table)).

bench(kpa7kr, File, Table) :-
    tmp_file(theory, Theory),
    best_seconds(3, command(File, ['--output', Theory], null), Seconds),
    in_temporary_module(Module, true, wrong_rows(Module, Theory, Table, Wrong)),
    format("kpa7kr: ~2f s for the whole command; plain Prolog gets ~d rows wrong~n", [Seconds, Wrong]),
    command(File, ['--folds', 5, '--output', '/dev/null'], std).
bench(macro, _, Table) :-
    table_rules(Table, [], Rules, _, _),
    All = [truncation, absorption, identification, inter_construction, intra_construction, dichotomisation, macro],
    forall(member(Without, [[], [macro], [truncation], [truncation, macro]]),
           (   subtract(All, Without, Operators),
               seconds(duce(Rules, Theory, [operators(Operators), classes([class(won), class(nowin)])]), Seconds),
               theory_size(Theory, Symbols),
               format("without ~w: ~D symbols, ~2f s~n", [Without, Symbols, Seconds])
           )).
bench(scale, _, Table) :-
    forall(member(Kind, [kpa7kr(Table), planted(0.0), planted(0.1)]), compare_sizes(Kind, [])).
bench(noise, _, _) :-
    compare_sizes(planted(0.1), ['--noisy']),
    forall(member(Options, [[], ['--noisy']]),
           (   format("3,000 rows with noise 0.1, of which a perfect theory gets 92.5% right, and options ~w:~n", [Options]),
               flush_output,
               table_file(planted(0.1), 1, File),
               command(File, ['--folds', 5, '--output', '/dev/null'|Options], std)
           )).
bench(signal, _, _) :-
    set_random(seed(1)),
    findall(Rule, ( between(1, 30000, _), planted_row(0.3, Class, Cells),
                    findall(cell(Place, Cell), nth1(Place, Cells, Cell), Body),
                    parts_clause(Class, Body, Rule) ),
            Rules),
    aggregate_all(max(Late),
                  ( member(Limit, [0.02, 0.1, 0.3, 0.6, 1.5, 3]),
                    seconds(catch(call_with_time_limit(Limit, duce(Rules, _, [])), time_limit_exceeded, true), Seconds),
                    Late is Seconds - Limit ),
                  Latest),
    format("a time limit stops the search of 30,000 noisy rules at most ~0f ms late~n", [1000 * Latest]).

command(File, Arguments, Errors) :-
    project_file(ferrogol, Launcher),
    process_create(Launcher, [duce, File, '--class', class|Arguments], [stderr(Errors)]).

wrong_rows(Module, Theory, table(Columns, Rows), Wrong) :-
    load_files(Module:Theory, []),
    aggregate_all(count,
                  ( member(row(_, Class, Cells), Rows),
                    retractall(Module:cell(_, _)),
                    forall(( nth1(Place, Columns, Column), nth1(Place, Cells, Cell) ), assertz(Module:cell(Column, Cell))),
                    \+ setof(Found, Module:class(Found), [Class]) ),
                  Wrong).

compare_sizes(Kind, Options) :-
    maplist(scaled_seconds(Kind, Options), [1, 10], [Small, Large]),
    ( Kind = planted(Noise) -> format("four classes, noise ~w, options ~w", [Noise, Options]) ; format("kpa7kr") ),
    format(": ~2f s, and ~2f s for ten times the rows (~1f times)~n", [Small, Large, Large / Small]).

scaled_seconds(Kind, Options, Times, Seconds) :-
    table_file(Kind, Times, File),
    seconds(command(File, ['--output', '/dev/null'|Options], null), Seconds).

table_file(Kind, Times, File) :-
    set_random(seed(1)),
    tmp_file_stream(utf8, File, Out),
    forall(table_line(Kind, Times, Cells), ( atomic_list_concat(Cells, ',', Line), format(Out, "~w~n", [Line]) )),
    close(Out).

% A column that numbers the copies keeps the rows distinct, since equal rows count once.
table_line(kpa7kr(table(Columns, _)), _, [class, copy|Columns]).
table_line(kpa7kr(table(_, Rows)), Times, [Class, Name|Cells]) :-
    between(1, Times, Copy),
    atom_concat(copy, Copy, Name),
    member(row(_, Class, Cells), Rows).
table_line(planted(_), _, [class|Columns]) :-
    findall(Column, ( between(1, 20, Place), atom_concat(a, Place, Column) ), Columns).
table_line(planted(Noise), Times, [Class|Cells]) :-
    Count is 3000 * Times,
    between(1, Count, _),
    planted_row(Noise, Class, Cells).

planted_row(Noise, Class, Cells) :-
    findall(Cell, ( between(1, 20, _), random_member(Cell, [x, y, z]) ), Cells),
    Cells = [A, B, C, D, E|_],
    ( ( A == x ; B == y, C \== z ) -> Choices = [k1, k2] ; Choices = [k3, k4] ),
    ( D == E -> Choices = [Planted, _] ; Choices = [_, Planted] ),
    ( maybe(Noise) -> random_member(Class, [k1, k2, k3, k4]) ; Class = Planted ).
