% Subsumption near the phase transition, against Prolog's backtracking over member/2.
%
% The general clause has 30 binary literals over 12 variables, connected by a chain; the specific one has 200
% over 5 predicates. The number of constants moves the cases from nearly always true to nearly always false.

:- use_module(library(ferrogol)).
:- use_module(measure).

:- initialization(main, main).

main :-
    findall(Ours-Prologs, (member(Constants, [9, 10, 11]), compare_at(Constants, Ours, Prologs)), Pairs),
    pairs_keys_values(Pairs, AllOurs, AllPrologs),
    sum_list(AllOurs, Total), sum_list(AllPrologs, PrologTotal),
    Ratio is PrologTotal / Total,
    format("total: ferrogol ~4f s, member/2 ~2f s, ratio ~0f~n", [Total, PrologTotal, Ratio]).

compare_at(Constants, Ours, Prologs) :-
    findall(Case, (between(1, 12, Seed), set_random(seed(Seed)), random_case(Constants, Case)), Cases),
    seconds(maplist(engine, Cases, Answers), Ours),
    seconds(maplist(backtracking, Cases, Expected), Prologs),
    assertion(maplist([A, E]>>memberchk(E, [A, capped]), Answers, Expected)),
    aggregate_all(count, member(true, Answers), True),
    aggregate_all(count, member(capped, Expected), Capped),
    format("~d constants: ~d of 12 subsume; ferrogol ~4f s, member/2 ~2f s (~d capped at 1 s)~n",
           [Constants, True, Ours, Prologs, Capped]).

random_case(Constants, General-Specific) :-
    length(Variables, 12),
    Variables = [_|Next], once(append(Previous, [_], Variables)),
    maplist(random_edge, Previous, Next, Chain),
    length(Others, 19),
    maplist(random_link(Variables), Others),
    append(Chain, Others, Literals),
    random_permutation(Literals, General),
    findall(Fact, (predicate(Name), between(1, Constants, X), between(1, Constants, Y), Fact =.. [Name, X, Y]), All),
    random_permutation(All, Shuffled),
    length(Specific, 200),
    append(Specific, _, Shuffled).

predicate(Name) :- member(Name, [p, q, r, s, t]).

random_edge(X, Y, Literal) :-
    findall(Name, predicate(Name), Names),
    random_member(Name, Names),
    Literal =.. [Name, X, Y].

random_link(Variables, Literal) :-
    random_select(X, Variables, Rest),
    random_member(Y, Rest),
    random_edge(X, Y, Literal).

engine(General-Specific, Answer) :-
    comma_list(C, General), comma_list(D, Specific),
    ( theta_subsumes((h :- C), (h :- D)) -> Answer = true ; Answer = false ).

backtracking(General-Specific, Answer) :-
    catch(call_with_time_limit(1, ( \+ members(General, Specific) -> Answer = false ; Answer = true )),
          time_limit_exceeded, Answer = capped).

members([], _).
members([Literal|Literals], Specific) :- member(Literal, Specific), members(Literals, Specific).
