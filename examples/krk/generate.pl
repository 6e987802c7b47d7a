/* Writes a king-rook-king problem of random positions: krk.b, krk.f and krk.n.

       swipl examples/krk/generate.pl [POSITIONS [FOLDER [SEED]]]

   The defaults, 500 positions from seed 1 beside this file, give the bundled examples. Positions are
   drawn with replacement, and a larger set starts with the positions of a smaller one.
*/
:- use_module(library(apply), [foldl/4]).
:- use_module(library(filesex), [copy_file/2, directory_file_path/3, make_directory_path/1]).
:- use_module(library(lists), [append/3, same_length/2]).
:- use_module(library(main), [main/0]).

:- initialization(main, main).

main(Arguments) :-
    source_file(main(_), Script),
    file_directory_name(Script, Home),
    (   same_length(Arguments, Overridden),
        append(Overridden, Defaults, ['500', Home, '1']),
        append(Arguments, Defaults, [CountText, Folder, SeedText]),
        natural(CountText, Count),
        natural(SeedText, Seed)
    ->  write_problem(Home, Folder, Count, Seed)
    ;   format(user_error, "Usage: swipl generate.pl [POSITIONS [FOLDER [SEED]]]~n", []),
        halt(2)
    ).

natural(Text, Number) :-
    atom_number(Text, Number),
    integer(Number),
    Number >= 0.

write_problem(Home, Folder, Count, Seed) :-
    make_directory_path(Folder),
    directory_file_path(Home, 'krk.b', Original),
    directory_file_path(Folder, 'krk.b', Background),
    directory_file_path(Folder, 'krk.f', Positives),
    directory_file_path(Folder, 'krk.n', Negatives),
    (   same_file(Original, Background)
    ->  true
    ;   copy_file(Original, Background)
    ),
    setup_call_cleanup(
        open(Positives, write, Illegal),
        setup_call_cleanup(
            open(Negatives, write, Legal),
            write_positions(Count, Seed, Illegal, Legal),
            close(Legal)),
        close(Illegal)).

write_positions(0, _, _, _) :- !.
write_positions(Count, State0, Illegal, Legal) :-
    length(Coordinates, 6),
    foldl(coordinate, Coordinates, State0, State),
    Position =.. [illegal|Coordinates],
    (   call(Position)
    ->  format(Illegal, "~q.~n", [Position])
    ;   format(Legal, "~q.~n", [Position])
    ),
    Left is Count - 1,
    write_positions(Left, State, Illegal, Legal).

% The top bits of Knuth's linear congruential generator. What library(random) gives for a seed
% depends on how SWI-Prolog was built.
coordinate(Coordinate, State0, State) :-
    State is (State0 * 6364136223846793005 + 1442695040888963407) mod (1 << 64),
    Coordinate is State >> 61.

% Two pieces share a square, the kings touch, or the black king is in check.
illegal(File, Rank, File, Rank, _, _).
illegal(KingFile, KingRank, _, _, File, Rank) :-
    abs(KingFile - File) =< 1,
    abs(KingRank - Rank) =< 1.
illegal(KingFile, KingRank, File, RookRank, File, Rank) :-
    \+ ( KingFile =:= File, lies_between(RookRank, KingRank, Rank) ).
illegal(KingFile, KingRank, RookFile, Rank, File, Rank) :-
    \+ ( KingRank =:= Rank, lies_between(RookFile, KingFile, File) ).

lies_between(End, Middle, OtherEnd) :-
    (End - Middle) * (OtherEnd - Middle) < 0.
