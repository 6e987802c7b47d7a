:- use_module(library(ferrogol/aleph), []).
:- use_module(support/problem_files).

% Runs Goal in a new module, in the directory of the garden's files, and gives what it prints.
session(Extra, Goal, Output) :- session(Extra, [], Goal, Output).

session(Extra, More, Goal, Output) :-
    gensym(script_, Module),
    Module:use_module(library(ferrogol/aleph)),
    garden_files(Extra, Garden),
    append(Garden, More, Files),
    with_files(Files, Directory,
               setup_call_cleanup(working_directory(Old, Directory),
                                  with_output_to(string(Output), Module:Goal),
                                  working_directory(_, Old))).

:- begin_tests(aleph).

test(report) :-
    session("", (read_all(p), induce), Output),
    has_text(Output, ["\n[theory]\n\n[Rule 1] [Pos cover = 3 Neg cover = 0]\nthrives(A) :-\n   in(A,B), sunny(B), soil(B,loam).\n",
                      "\nAccuracy = 1\n[Training set summary] [[3,0,0,2]]\n[time taken] ["]).
test(induce_modes, Learned =@= [(thrives(A) :- in(A, B), sunny(B), soil(B, C), C = loam)]) :-
    garden(determinations, Determinations),
    garden(facts, Facts),
    atomic_list_concat([Determinations, Facts, ":- determination(thrives/1, (=)/2). :- set(i, 3), set(clauselength, 5)."], Text),
    session("", ['q.b'-Text], (read_all(q, p), induce_modes(Modes), induce(Learned)), _),
    assertion(append([ mode(*, thrives(+type1)), mode(*, in(+type1, -type2)), mode(*, sunny(+type2)),
                       mode(*, soil(+type2, -type3)) ], _, Modes)).
test(every_loop, forall(member(Command, [induce, induce_clauses, induce_cover, induce_max]))) :-
    session("", (read_all('p.b'), call(Command, Theory)), _),
    is_garden_theory(Theory).
% Once a/1 and c/1 are chosen, d/1 adds only one positive, and b/1 is the best rule only for a seed that is covered.
test(the_loops_differ_in_what_becomes_of_covered_positives,
     [ forall(member(Command-Expected, [induce-[a, c, 7], induce_cover-[a, c, d], induce_max-[a, b, c, d]])), Found == Expected ]) :-
    session("", [ 'q.b'-":- modeh(1, q(+t)). :- modeb(1, a(+t)), modeb(1, b(+t)), modeb(1, c(+t)), modeb(1, d(+t)).
                         a(1). a(2). b(2). b(3). b(4). c(3). c(4). c(5). c(6). d(6). d(7).",
                  'q.f'-"q(1). q(2). q(3). q(4). q(5). q(6). q(7).", 'q.n'-"q(8)." ],
            ( read_all(q), call(Command, Theory) ), _),
    findall(Name, ( member(Clause, Theory), ( Clause = (_ :- Body) -> functor(Body, Name, _) ; Clause = q(Name) ) ), Found).
test(warnings_are_printed_once_and_on_the_output, Messages-Count == ""-1) :-
    with_messages(session(":- set(test_pos, absent). :- determination(thrives/1, big/1). big(X) :- X > 2.",
                          ( read_all(p), induce, induce, induce_modes ), Output),
                  Messages),
    has_text(Output, ["[warning] No mode was found for big/1"]),
    aggregate_all(count, sub_string(Output, _, _, _, "[warning] The setting test_pos"), Count).
test(typeoverlap, [forall(member(Share-Expected, [0.95-r(-type2), 0.5-r(+type1)])), Mode == Expected]) :-
    session("", ['q.b'-":- determination(q/1, r/1). r(a). r(z).", 'q.f'-"q(a). q(b). q(c)."],
            ( read_all(q), set(typeoverlap, Share), induce_modes([_, mode(_, Mode)|_]) ), _).
test(theory_can_be_run_and_learned_again) :-
    session("", (read_all(p), induce, thrives(basil), \+ thrives(thyme), induce(Theory), findall(x, thrives(basil), [x])), _),
    is_garden_theory(Theory).
test(settings_before_read_all_hold, Values == [3, 1, 2, 'p.f']) :-
    session(":- set(noise, 1).",
            ( set(clauselength, 2 + 1), set(noise, 2), set(i, 7), noset(i), read_all(p), induce,
              maplist(setting, [clauselength, noise, i, train_pos], Values) ), Output),
    has_text(Output, ["Accuracy = 0.8\n[Training set summary] [[3,1,0,1]]"]).
test(read_all_replaces_the_last_problem, Theory-Noise =@= [(q(A) :- r(A))]-0) :-
    session(":- set(noise, 1).",
            ['q.b'-":- modeh(1, q(+t)). :- modeb(1, r(+t)). r(a). r(b).", 'q.f'-"q(a). q(b).", 'q.n'-"q(c)."],
            ( read_all(p), induce, read_all(q), \+ sunny(_), \+ thrives(_), induce(Theory), setting(noise, Noise) ), _).
test(read_all_forgets_what_was_found_in_the_last_problem, Output == "\n[modes]\nmode(1,q(+t)).\n") :-
    garden(determinations, Determinations),
    garden(facts, Facts),
    atomic_list_concat([Determinations, Facts, ":- set(noise, 1). :- induce_modes."], Text),
    session("", ['m.b'-Text, 'q.b'-":- modeh(1, q(+t)).", 'q.f'-"q(a)."],
            ( with_output_to(string(_), ( read_all(m, p), induce_features([_|_]) )), read_all(q), \+ features(_, _), show(modes) ),
            Output).
test(only_a_single_file_is_given_without_its_list, Values == [[yes], [1-3], [x], 't.f', [a, b]]) :-
    session("", ( set(classes, [yes]), set(clauselength_distribution, [1-3]), set(my_own_note, [x]), set(test_pos, ['t.f']),
                  set(test_neg, [a, b]),
                  maplist(setting, [classes, clauselength_distribution, my_own_note, test_pos, test_neg], Values) ), _).
test(delete_all_removes_only_identical_terms, Rest == [A, f(1), B]) :-
    session("", ( aleph, aleph_delete_all(X, [A, X, f(1), B, X], Rest) ), _).
test(a_constant_is_not_saved_as_a_variable, Theory =@= [(q(A) :- r(A, '$VAR'(0)))]) :-
    session("", ['q.b'-":- modeh(1, q(+t)). :- modeb(1, r(+t, #c)). r(a, '$VAR'(0)). r(b, '$VAR'(0)).",
                 'q.f'-"q(a). q(b).", 'q.n'-"q(c)."],
            ( read_all(q), induce, write_rules('r.pl'), read_file_to_terms('r.pl', Theory, []) ), _).
test(step_by_step, [Label, Positives, Negatives] == [[3, 0, 4], 3, 0]) :-
    session("", ( read_all(p), sat(3), example_saturated(thrives(pepper)), bottom(Bottom), reduce(Clause),
                  hypothesis(Head, Body, Label), covers(Positives), coversn(Negatives), addhyp, addhyp, show(posleft), show(theory) ),
            Output),
    \+ sub_string(Output, _, _, _, "[Rule 2]"),
    maplist(is_garden_theory, [[Bottom], [Clause], [(Head :- Body)]]),
    has_text(Output, ["[literals] [4]", "[pos cover = 3 neg cover = 0] [pos-neg] [3]", "thrives(pepper).\n[examples covered] [3]",
                      "[atoms left] [0]", "[positives left]\n\n[theory]", "[Rule 1]"]).
test(test_files, Counts == 1-2) :-
    session(":- set(test_pos, 't.f'), set(test_neg, ['t.n']).", ['t.f'-"thrives(basil). thrives(x).", 't.n'-"thrives(melon)."],
            ( read_all(p), induce, test('t.f', show, Covered, Total) ), Output),
    Counts = Covered-Total,
    has_text(Output, ["[Test set summary] [[1,0,1,1]]", "[covered] thrives(basil)\n[not covered] thrives(x)"]).
test(write_rules) :-
    session(":- set(rulefile, 'r.pl').", ( read_all(p), induce, write_rules, read_file_to_terms('r.pl', Theory, []) ), _),
    is_garden_theory(Theory).
test(good_clauses, Counts == [4, 4]) :-
    session(":- set(good, true), set(goodfile, 'g.pl'), set(explore, true), set(noise, 2), set(minscore, 1), set(clauselength, 3).",
            ( read_all(p), sat(1), reduce, reduce, good_clauses(Good), show(good), read_file_to_terms('g.pl', Saved, []) ), Output),
    maplist(length, [Good, Saved], Counts),
    has_text(Output, ["in(A,B), sunny(B).\n[pos cover = 3 neg cover = 1]"]).
test(portray) :-
    session(":- set(portray_literals, true), set(portray_hypothesis, true).
             aleph_portray(sunny(B)) :- format('~q gets sun', [B]).
             aleph_portray(hypothesis) :- hypothesis(_, _, [P|_]), format('explains ~d', [P]).",
            ( read_all(p), sat(1), reduce, show(hypothesis) ), Output),
    has_text(Output, ["thrives(A) if:\n   in(A,B) and \n   B gets sun and", "explains 3"]).
test(show, forall(member(What-Part, [ pos-"thrives(basil).", neg-"thrives(melon).", train_neg-"thrives(melon).",
                                      modes-"mode(1,soil(+bed,#soil)).", modehs-"modeh(1,", modebs-"modeb(1,",
                                      determinations-"thrives/1,in/2", sizes-"size(pos,3).", settings-"nodes=5000",
                                      bottom-"soil(B,loam)", sunny/1-"sunny(east).", rand-"[random]\nthrives(" ]))) :-
    session(":- set(evalfn, posonly).", ( read_all(p), with_output_to(string(_), sat(1)), show(What) ), Output),
    has_text(Output, [Part]).
test(refusals, forall(member(Goal-Part, [ induce_theory-"induce_theory/0 is not supported", sphyp-"sphyp/0",
                                          show(gcws)-"show(gcws) is not supported", show(wings)-"wings",
                                          set(search, scs)-"scs is not supported", reduce-"sat/1", covers-"reduce/0",
                                          sat(9)-"there are 3", write_rules-"rulefile", read_all(absent)-"absent.b" ]))) :-
    error_text(session("", (read_all(p), Goal), _), Text),
    has_text(Text, [Part]).
test(script_in_one_file, Theory =@= [(thrives(P) :- in(P, B), soil(B, loam))]) :-
    maplist(garden, [modes, facts, positives, negatives], [Modes, Facts, Positives, Negatives]),
    atomic_list_concat([":- aleph. :- set(noise, 1).\n", Modes, ":- begin_bg.\n", Facts, "succ(a, b).\n:- end_bg.\n",
                        "false :- hypothesis(_, Body, _), goals_to_list(Body, Goals), memberchk(sunny(_), Goals).\n",
                        ":- begin_in_pos.\na b.\n", Positives, ":- end_in_pos.\n:- begin_in_neg.\n", Negatives,
                        ":- end_in_neg.\n:- aleph_read_all.\n"], Script),
    with_messages(session("", ['s.pl'-Script], ( consult(s), consult(s), induce(Theory) ), Output), Messages),
    has_text(Messages, ["s.pl:9:", "Syntax error"]),
    has_text(Output, ["[[3,1,0,1]]"]).
test(background_may_use_the_commands_names) :-
    session("sat(mine). show(mine).", ( read_all(p), sat(mine), show(mine), induce(Theory) ), _),
    is_garden_theory(Theory),
    session("", ( read_all(p), sat(1) ), Output),
    has_text(Output, ["[bottom clause]"]).
test(uncovered_positives_are_explained) :-
    session(":- set(clauselength, 3).", (read_all(p), induce), Text),
    has_text(Text, ["clauselength = 3 stopped"]).

:- end_tests(aleph).
