:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/problem/problem), [problem_home/2, problem_part/2, problem_example/4]).
:- use_module(library(ferrogol/problem/record), [item_count/3]).
:- use_module(library(ferrogol/read/errors), [with_error_policy/3]).
:- use_module(library(ferrogol/read/formats), [read_problem/4]).
:- use_module(support/problem_files).

loaded(Problem, Path) :- load_problem(Path, Problem).
learns_garden(Path) :- load_problem(Path, Problem), learn(Problem, Theory), is_garden_theory(Theory).

garden_with(Extra, Problem) :- garden_files(Extra, Files), with_files(Files, loaded(Problem)).

holds(Problem, Goal) :- problem_home(Problem, Home), once(Home:Goal).

examples(Problem, Side, Examples) :- findall(Example, problem_example(Problem, Side, _, Example), Examples).

setting(Problem, Name, Value) :- problem_part(Problem, resolved(Settings)), get_dict(Name, Settings, Value).

joined(Parts, Text) :-
    findall(Piece, ( member(Part, Parts), ( atom(Part) -> garden(Part, Piece) ; Piece = Part ) ), Pieces),
    atomic_list_concat(Pieces, Text).

:- begin_tests(three_files).

test(any_name_of_the_problem, forall(member(Name, [p, 'p.', 'p.b', 'p.f', 'p.n']))) :-
    garden_files("", Files),
    with_files(Files, Directory, ( directory_file_path(Directory, Name, Path), learns_garden(Path) )).

resaved(Encoding, Mark, Newline, Name-Clean, Name-encoded(Encoding, Text)) :-
    split_string(Clean, "\n", "", Lines0),
    exclude(==(""), Lines0, Lines),
    atomic_list_concat(["% caf\xE9\"|Lines], Newline, Body),
    string_concat(Mark, Body, Text).

test(as_people_save_them, forall(( member(Encoding-Mark, [utf8-"\xFEFF\", utf16le-"\xFEFF\", utf16be-"", iso_latin_1-""]),
                                   member(Newline, ["\n", "\r\n"]) ))) :-
    garden_files(":- encoding(utf8).", Clean),
    maplist(resaved(Encoding, Mark, Newline), Clean, Files),
    with_files(Files, learns_garden).
test(no_negatives_file, Negatives == []) :-
    garden_files("", [B, F, _]),
    with_files([B, F], loaded(Problem)),
    examples(Problem, negatives, Negatives).
test(nested_consults_are_relative_and_may_loop) :-
    joined([modes, determinations, ":- ['data/all']."], Background),
    garden(facts, Facts),
    garden(positives, Positives),
    garden(negatives, Negatives),
    with_files(['p.b'-Background, 'data/all.pl'-":- consult(facts), ensure_loaded(all).", 'data/facts.pl'-Facts,
                'p.f'-":- include('data/good.f').", 'data/good.f'-Positives, 'p.n'-Negatives],
               learns_garden).
test(train_pos, Positives == [thrives(a), thrives(b)]) :-
    garden_files(":- set(train_pos, [one, two]).", Files),
    with_files([one-"thrives(a).", two-"thrives(b)."|Files], loaded(Problem)),
    examples(Problem, positives, Positives).
test(last_setting_wins_and_is_evaluated, Values == [3, 0]) :-
    garden_with(":- set(i, 1), set(noise, 4). :- set(i, 2 + 1). :- noset(noise).", Problem),
    maplist(setting(Problem), [i, noise], Values).
test(computed_declarations) :-
    garden_with(":- forall(member(P, [a/1, b/1]), determination(thrives/1, P)).", Problem),
    problem_part(Problem, determinations(All)),
    memberchk(determination(thrives/1, b/1), All).
test(several_head_modes, Theory =@= [(size(A, big) :- tall(A)), (size(B, C) :- weighs(B, C))]) :-
    with_files(['p.b'-":- modeh(1, size(+t, #s)). :- modeh(1, size(+t, -n)). :- modeb(1, tall(+t)).
                       :- modeb(1, weighs(+t, -n)). tall(a). tall(b). weighs(c, 1). weighs(d, 2).",
                'p.f'-"size(a, big). size(b, big). size(c, 1). size(d, 2).", 'p.n'-"size(c, big). size(c, 2)."],
               loaded(Problem)),
    learn(Problem, Theory).
test(modes_are_found_after_the_examples, Theory =@= [(p(A) :- q(A, B), r(B))]) :-
    with_files(['p.b'-":- determination(p/1, q/2), determination(p/1, r/1), determination(p/1, big/1). :- induce_modes.
                       q(a, 1). q(b, 2). q(c, 3). r(1). r(2). big(X) :- X > 2.",
                'p.f'-"p(a). p(b).", 'p.n'-"p(c)."], Directory,
               ( directory_file_path(Directory, p, Stem), with_messages(loaded(Problem, Stem), Message) )),
    has_text(Message, ["No mode was found for big/1"]),
    learn(Problem, Theory).
test(variable_in_a_mode, Theory =@= [(p(A) :- q(A, _))]) :-
    with_files(['p.b'-":- modeh(1, p(+t)). :- modeb(1, q(+t, _)). q(a, 1). q(b, 2).",
                'p.f'-"p(a). p(b).", 'p.n'-"p(c)."], loaded(Problem)),
    learn(Problem, Theory).

test(background, forall(member(Text-Goal,
        [ "succ(a, b). is_list(no). member(x, y). length(a, b)."-(succ(a, b), is_list(no), member(x, y), length(a, b)),
          ":- use_module(library(lists)). :- last([1], _). last(a, b). append(a, b, c)."-(last(a, b), append(a, b, c)),
          "q(X) :- not sunny(X), not(X = a), dif(X, b). t((1, 2))."-(q(north), t((1, _))),
          ":- table r/1. r(X) :- r(X). r(1)."-r(1),
          ":- dynamic none/1. :- discontiguous d/1. :- multifile m/1. d(1). m(1). d(2)."-(\+ none(_), d(2), m(1)),
          ":- op(700, xfx, likes). a likes b."-likes(a, b),
          ":- module(garden, [op(700, xfx, likes)]). a likes b."-likes(a, b),
          ":- assertz(first), style_check(-singleton), module(garden, [])."-first,
          ":- if(fail). c(1). ) . :- if(true). :- endif. :- elif(true). c(2). :- else. c(3). :- endif."-findall(X, c(X), [2]),
          "s --> [a], s. s --> []."-phrase(s, [a, a]),
          "k(X), X > 1 => true. k(_) => fail."-(k(2), \+ k(1)),
          "v(X) :- X = _{a: 1}.a."-v(1),
          "term_expansion(two(X), [e(X), e(X)]). two(1). two(2)."-findall(Y, e(Y), [1, 1, 2, 2]),
          ":- set_prolog_flag(double_quotes, codes). w(\"a\")."-w([0'a]),
          "false :- sunny(south)."-aleph_false,
          "set(mine, too). mode(x, y). :- set(i, 3)."-(set(mine, too), setting(i, 3)) ]))) :-
    garden_with(Text, Problem),
    holds(Problem, Goal),
    current_prolog_flag(double_quotes, string),
    \+ current_op(_, _, user:likes),
    learn(Problem, _).
test(syntax_set_by_options_stays_in_the_problem) :-
    new_problem([background([(:- op(700, xfx, likes)), (:- set_prolog_flag(double_quotes, atom))])], Problem),
    progol_garden("", Text),
    with_files(['p.pl'-Text], loaded(_)),
    problem_home(Problem, Home),
    term_string(Own, "a likes \"b\"", [module(Home)]),
    Own == likes(a, b),
    \+ catch(term_string(_, "a likes b", [module(user)]), _, fail),
    term_string(Usual, "\"b\"", [module(user)]),
    string(Usual).
test(module_files_are_loaded_as_modules) :-
    garden_files(":- use_module(helper).", Files),
    with_files(['helper.pl'-":- module(read_test_helper, [h/1]). h(X) :- own(X). own(1)."|Files], loaded(Problem)),
    holds(Problem, (h(1), \+ current_predicate(own/1))).
test(directives_do_not_print_on_standard_output, Output-Printed == ""-"ab") :-
    stream_property(Error, alias(user_error)),
    with_output_to(string(Printed),
                   ( current_output(Capture),
                     setup_call_cleanup(set_stream(Capture, alias(user_error)),
                                        with_output_to(string(Output), garden_with(":- write(a), write(user_output, b).", _)),
                                        set_stream(Error, alias(user_error))) )).

test(errors_name_their_place, forall(member(Text-Parts,
        [ "a b."-["p.b:4:", "Syntax error"],
          "q(a), q(b)."-["p.b:4:", "full stop"],
          "42."-["p.b:4:"],
          ":- abducible(q/1)."-["p.b:4:", "abducible/1 is not supported"],
          ":- set(abduce, true)."-["p.b:4:", "abduce = true is not supported"],
          ":- include('p.b')."-["includes itself"],
          ":- if(fail)."-["p.b:4:", "endif"],
          ":- _."-["p.b:4:", "instantiated"],
          ":- [absent]."-["p.b:4:", "absent"] ]))) :-
    error_text(garden_with(Text, _), Message),
    has_text(Message, Parts).
test(warnings, forall(member(Text-Part,
        [ ":- fail."-"fail failed", ":- X is foo + 1, print(X)."-"raised an error", ":- halt."-"halt/0 is not run",
          ":- use_module(library(no_such))."-"no_such", ":- set(caching, true)."-"caching is not supported",
          ":- modeb(many, q(+a))."-"Recall", ":- modeb(1, q(+_))."-"Malformed", ":- modeb(q(+a))."-"Malformed",
          ":- modbe(1, q(+a))."-"as in mode", ":- determination(thrives/1, q)."-"target/1",
          ":- aleph_set(minpos/2)."-"aleph_set(minpos, 2)", ":- set(noize, 2)."-"mean noise",
          ":- set(i, 2), set(noise, lots)."-"cannot be lots", ":- set(test_pos, absent)."-"test_pos names the file absent",
          ":- initialization(main). main :- go. go :- induce."-"induce/0 is not run",
          ":- initialization(main, main). main :- throw(ran)."-"/2 is not run",
          ":- set(experiment, 7)."-"no setting experiment" ]))) :-
    garden_files(Text, Files),
    with_messages(with_files(Files, learns_garden), Message),
    has_text(Message, [Part]).
test(missing_files, forall(member(Files-Part, [[]-"p.b or", ['p.b'-""]-"p.f"]))) :-
    error_text(with_files(Files, loaded(_)), Message),
    has_text(Message, [Part]).
test(what_is_no_example, forall(member(Text, ["p(a).\np(b) :- q ; r.", "p(a).\np(b), p(c).", "p(a).\n7."]))) :-
    error_text(with_files(['p.b'-"", 'p.f'-Text], loaded(_)), Message),
    has_text(Message, ["p.f:2:", "an example is a fact"]).
test(negatives_as_directives, Negatives == [thrives(thyme), thrives(melon)]) :-
    garden_files("", [B, F, _]),
    with_files([B, F, 'p.n'-":- thrives(thyme).\n:- thrives(melon)."], loaded(Problem)),
    examples(Problem, negatives, Negatives).
test(operators_are_alephs) :-
    garden_with("a(not/1). a(x because y). a(* b). a(c). b(X) :- not a(X). a(d). a(not). b(X) :- not X = 1.", Problem),
    holds(Problem, findall(X, a(X), [not/1, because(x, y), *(b), c, d, not])),
    holds(Problem, findall(yes, b(2), [yes, yes])).

with_options(Problem, Options, Path) :- load_problem(Path, Problem, Options).

test(reading_on) :-
    garden_files("a(1). a(b c). a(4).\n42.\n:- [absent]. a(5).", Files),
    with_messages(with_files(Files, with_options(Problem, [on_error(warning)])), Message),
    has_text(Message, ["p.b:4:", "Syntax error", "42", "no file absent"]),
    holds(Problem, findall(X, a(X), [1, 4, 5])).
test(collecting_errors_stops_at_its_limit, Count == 2) :-
    garden_files("a b.\nc d.\ne f.\ng h.", Files),
    with_files(Files, Directory,
               ( directory_file_path(Directory, p, Stem),
                 error_text(with_error_policy(collect(2), collected, read_problem(Stem, [], collected, _)), Message) )),
    has_text(Message, ["p.b:6:"]),
    item_count(collected, fault(_), Count).
test(reading_on_without_positives) :-
    with_messages(with_files(['p.b'-"a(1)."], with_options(Problem, [on_error(warning)])), Message),
    has_text(Message, ["p.f"]),
    holds(Problem, a(1)).
test(reading_on_stops_at_what_is_not_supported) :-
    garden_files(":- set(abduce, true).", Files),
    error_text(with_files(Files, with_options(_, [on_error(warning)])), Message),
    has_text(Message, ["not supported"]).
test(an_option_overrides_a_setting_before_it_is_judged, Message-Positives == ""-[thrives(a)]) :-
    garden_files(":- set(abduce, true). :- set(noise, lots). :- setting(noise, N), assertz(seen(N)).", Files),
    with_files([other-"thrives(a)."|Files], Directory,
               ( maplist(directory_file_path(Directory), [p, other], [Stem, Other]),
                 Options = [settings([abduce = false, noise(1), train_pos(Other)])],
                 with_messages(load_problem(Stem, Problem, Options), Message) )),
    holds(Problem, seen(1)),
    examples(Problem, positives, Positives).

clause_examples(Positives, Negatives, Problem, Message) :-
    garden_files("", [B|_]),
    with_messages(with_files([B, 'p.f'-Positives, 'p.n'-Negatives], loaded(Problem)), Message).

% The examples use the same names for different things.
test(a_body_holds_for_its_own_example, Message == "") :-
    clause_examples("thrives(basil). thrives(herb) :- in(herb, box), sunny(box), soil(box, loam).
                     thrives(X) :- in(X, Y), soil(Y, loam), sunny(Y).",
                    "thrives(herb) :- in(herb, box), soil(box, loam). thrives(Y) :- in(Y, box), sunny(box), soil(box, peat).",
                    Problem, Message),
    coverage(Problem, (thrives(A) :- in(A, B), sunny(B)), 3, 1),
    learn(Problem, Theory),
    is_garden_theory(Theory).
test(a_constant_of_a_mode_is_not_renamed) :-
    clause_examples("thrives(X) :- in(X, Y), soil(Y, sand). thrives(X) :- in(X, Y), soil(Y, sand).", "", Problem, _),
    coverage(Problem, (thrives(A) :- in(A, B), soil(B, sand)), 2, 0).
test(an_assumed_fact_is_found_before_a_rule_can_throw) :-
    with_files(['p.b'-"warm(X) :- X > 20.", 'p.f'-"p(a) :- warm(a)."], loaded(Problem)),
    holds(Problem, warm(a)).
test(a_body_that_others_can_see) :-
    clause_examples("thrives(melon) :- sunny(north).", "thrives(leek) :- in(leek, north).", _, Message),
    has_text(Message, ["p.f:1:", "sunny(north)", "other examples too"]).

test(problems_share_nothing) :-
    garden_files("sunny(north). :- set(noise, 1).", Files),
    with_files(Files, Directory, ( directory_file_path(Directory, p, Stem), loaded(A, Stem), loaded(B, Stem) )),
    garden_with("", C),
    holds(A, retract(sunny(north))),
    holds(B, sunny(north)),
    \+ holds(C, sunny(north)),
    setting(C, noise, 0).
test(threads_share_nothing, Counts == [1, 2, 3, 4, 5, 6, 7, 8]) :-
    numlist(1, 8, Numbers),
    findall(count_in_thread(N, _), member(N, Numbers), Goals),
    concurrent(8, Goals, []),
    maplist(arg(2), Goals, Counts).

count_in_thread(Number, Count) :-
    format(string(Extra), ":- forall(between(1, ~d, N), assertz(n(N))).", [Number]),
    garden_with(Extra, Problem),
    learn(Problem, Theory),
    is_garden_theory(Theory),
    holds(Problem, aggregate_all(count, n(_), Count)).

:- end_tests(three_files).

single_file(Preamble, Ending, Text) :-
    joined([ Preamble, modes, determinations, "plant(basil).\n:- begin_bg.\n", facts, ":- end_bg.\n:- begin_in_pos.\n",
             positives, ":- end_in_pos.\n:- begin_in_neg.\n", negatives, ":- end_in_neg.\n", Ending ], Text).

:- begin_tests(single_file).

test(dialects, forall(member(Preamble-Ending,
        [ ":- aleph. :- aleph_set(i, 2).\n"-"% Is it so?\nasks(?).",
          ":- use_module(library(aleph)). :- if(current_predicate(use_rendering/1)). :- use_rendering(prolog).
           :- endif. :- aleph.\n"-"",
          ":- use_module(library(aleph)). :- aleph. :- set(i, 2).\n"-":- aleph_read_all." ]))) :-
    single_file(Preamble, Ending, Text),
    with_files(['p.pl'-Text], learns_garden).
test(background_after_the_examples) :-
    single_file("", "plant(sage).", Text),
    with_files(['p.pl'-Text], loaded(Problem)),
    holds(Problem, plant(sage)).
test(second_header, Length-Modes == 4-4) :-
    single_file(":- aleph. :- aleph_set(clauselength, 2). :- modeb(1, plant(+plant)). :- aleph.\n", "", Text),
    with_files(['p.pl'-Text], loaded(Problem)),
    setting(Problem, clauselength, Length),
    problem_part(Problem, modes(All)),
    length(All, Modes).
test(script_that_reads_three_files, forall(member(Stems, ["p", "'p.b'", "p, p", "p, p, other"]))) :-
    garden_files("", Files),
    garden(negatives, Negatives),
    format(string(Script), ":- [aleph]. :- set(nodes, 77). :- read_all(~w). :- induce.", [Stems]),
    with_files(['run.pl'-Script, 'other.n'-Negatives|Files], Directory,
               ( directory_file_path(Directory, 'run.pl', File), with_messages(loaded(Problem, File), Message) )),
    has_text(Message, ["induce/0 is not run"]),
    setting(Problem, nodes, 77),
    learn(Problem, Theory),
    is_garden_theory(Theory).

:- end_tests(single_file).

progol_garden(Extra, Text) :-
    joined([ "thrives(basil).\n:- modeh(1,thrives(+plant))? :- modeb(1,in(+plant,-bed))?  % Why?\n",
             ":- modeb(1,sunny(+bed))?\n:- modeb(1,soil(+bed,#soil))?\n", facts,
             "thrives(tomato). thrives(pepper).\n:- thrives(thyme).\n:- thrives(melon).\n", Extra ], Text).

:- begin_tests(progol).

progol_with(Extra, Problem) :- progol_garden(Extra, Text), with_files(['p.pl'-Text], loaded(Problem)).

test(examples, Examples == [[thrives(basil), thrives(tomato), thrives(pepper)], [thrives(thyme), thrives(melon)]]) :-
    progol_with("", Problem),
    maplist(examples(Problem), [positives, negatives], Examples).
test(learns) :-
    progol_with("thrives(mint). in(mint, west). thrives(sage). in(sage, west).", Problem),
    learn(Problem, Theory),
    is_garden_theory(Theory).
test(settings, Values == [3, 1, 50, 250, 1, posonly_gain]) :-
    progol_with(":- set(c,2), set(i,1), set(h,50), set(r,10), set(noise,50), set(posonly), unset(cover)?", Problem),
    maplist(setting(Problem), [clauselength, i, depth, inferences, noise, evalfn], Values).
test(question_marks_in_text) :-
    progol_with("a('so?\n', 0'?, 0''', 'it''s?\n', \"?\n\").\n/* no?\n*/ b(?).\n:- assertz(c)?", Problem),
    holds(Problem, (a('so?\n', 0'?, 0'\', 'it\'s?\n', [0'?, 0'\n]), b(?), c)).
test(constraint_and_prune, [forall(member(Hook, [":- hypothesis(_,Body,_), has_sun(Body).", "prune(_,Body) :- has_sun(Body)."])),
                            Theory == [thrives(basil), thrives(tomato), thrives(pepper)]]) :-
    string_concat("has_sun(Body) :- goals_to_list(Body,Goals), element(sunny(_),Goals).\n", Hook, Text),
    progol_with(Text, Problem),
    learn(Problem, Theory, [evalfn(coverage)]).
test(undefined_predicates_fail_and_libraries_load) :-
    progol_with("q(X) :- absent(X).\nq(X) :- last([X],1).", Problem),
    holds(Problem, q(1)).
test(consults) :-
    progol_garden(":- [more]?", Text),
    with_files(['p.pl'-Text, 'more.pl'-":- set(i,7)?\n:- thrives(rock)."], loaded(Problem)),
    setting(Problem, i, 7),
    problem_example(Problem, negatives, 2, thrives(rock)).
test(types_are_predicates, Theory =@= [(pet(A) :- furry(A))]) :-
    with_files(['p.pl'-":- modeh(1,pet(+mammal))?\n:- modeb(1,furry(+animal))?\n animal(X) :- mammal(X).
                        mammal(cat). mammal(dog). mammal(rat). furry(cat). furry(dog). furry(rat).
                        pet(cat). pet(dog). pet(rat). :- pet(whale)."], loaded(Problem)),
    problem_part(Problem, modes([_, modeb(1, furry(+mammal))])),
    learn(Problem, Theory).
test(one_literal_may_take_two_subtypes, Theory =@= [(hunts(A, B) :- faster(A, B))]) :-
    progol_theory(":- modeh(1,hunts(+mammal,+bird)), modeb(1,faster(+animal,+animal))?
                   animal(X) :- mammal(X) ; bird(X).
                   mammal(cat). mammal(fox). bird(hen). bird(duck). bird(swift).
                   faster(cat,hen). faster(cat,duck). faster(fox,hen). faster(fox,duck).
                   hunts(cat,hen). hunts(cat,duck). hunts(fox,hen). hunts(fox,duck). :- hunts(cat,swift).", Theory).
test(many_places_take_one_subtype, Modes == [modeb(1, q(+a, +a, +a, +a)), modeb(1, q(+b, +b, +b, +b))]) :-
    with_files(['p.pl'-":- modeh(1,p(+a,+b)), modeb(1,q(+any,+any,+any,+any))?\n p(x,y)."], loaded(Problem)),
    problem_part(Problem, modes([_|Modes])).
test(target_without_determinations, Used == [in/2, sunny/1, soil/2]) :-
    progol_with(":- determination(other/1,sunny/1)?", Problem),
    problem_part(Problem, determinations(All)),
    findall(Indicator, member(determination(thrives/1, Indicator), All), Used).
test(errors, forall(member(Text-Parts, [ ":- set(wings)?"-["p.pl:9:", "wings"], "a b."-["p.pl:9:", "Syntax error"] ]))) :-
    error_text(progol_with(Text, _), Message),
    has_text(Message, Parts).
test(operators_and_built_ins) :-
    progol_with("a(1).a(2).\nb(1 +/- 2).\nc(X) :- not a(X), not(a(Y), Y > 5).\nd(X) :- X is ceil(1.5).
                 e :- (x < 1 ; _ =.. _ ; arg(1, x, _) ; float(F), F < 1).", Problem),
    holds(Problem, (findall(X, a(X), [1, 2]), b(+/-(1, 2)), c(3), d(2), e)).

progol_theory(Text, Theory) :- with_files(['p.pl'-Text], loaded(Problem)), learn(Problem, Theory).

test(bounds_come_from_the_examples, [forall(member(Modes-Expected,
        [ ":- modeb(3,+n =< #n), modeb(3,#n =< +n)?"-[[3 =< x, x =< 5], [11 =< x, x =< 14]],
          ":- modeb(3,+n > #n), modeb(3,+n < #n)?"-[[x < 15, x > 2]] ])),
                                     Bodies == Expected]) :-
    ( sub_string(Modes, _, _, _, "=<") -> Between = " :- p(8)." ; Between = "" ),
    atomic_list_concat([":- modeh(1,p(+n)), set(c,2), set(evalfn,coverage)?\n", Modes,
                        "\np(3). p(4). p(5). p(11). p(12). p(14). :- p(1). :- p(20).", Between], Text),
    progol_theory(Text, Theory),
    findall(Goals, ( member((p(x) :- Body), Theory), comma_list(Body, List), msort(List, Goals) ), Found),
    msort(Found, Bodies).
test(constraint_solves_for_its_constants, Theory =@= [(p(A) :- size(A, B), within(B, 2, 7))]) :-
    progol_theory(":- modeh(1,p(+t)), modeb(1,size(+t,-n)), modeb(1,within(+n,#n,#n)), constraint(within/3)?
                   within([Values, _], Low, High) :- solving, msort(Values, Sorted), Sorted = [[Low]|_], last(Sorted, [High]).
                   within(X, Low, High) :- not(solving), Low =< X, X =< High.
                   size(a,2). size(b,4). size(c,5). size(d,7). size(e,6). size(x,1). size(y,9).
                   p(a). p(b). p(c). p(d). p(e). :- p(x). :- p(y).", Theory).
test(rules_as_examples, Theory =@= [(near(A, B) :- edge(A, B))]) :-
    progol_theory(":- modeh(1,near(+v,+v)), modeb(1,edge(+v,+v)), modeb(1,red(+v)), modeb(1,blue(+v))?
                   near(X,Y) :- edge(X,Y), red(X). near(X,Y) :- edge(X,Y), blue(Y). near(X,Y) :- edge(X,Y), blue(X).
                   red(a). blue(a). :- near(a,a).", Theory).
test(an_output_may_be_of_a_narrower_type, Theory =@= [(p(A) :- size(A, B), small(B))]) :-
    progol_theory(":- modeh(1,p(+t)), modeb(1,size(+t,-int)), modeb(1,small(+digit))?
                   digit(1). digit(2). digit(9). small(1). small(2). size(a,1). size(b,2). size(c,1). size(d,2). size(x,9).
                   p(a). p(b). p(c). p(d). :- p(x).", Theory).
test(negatives_count_with_posonly, Theory =@= [(p(A) :- a(A))]) :-
    progol_theory(":- modeh(1,p(+t)), modeb(1,a(+t)), modeb(1,b(+t)), set(posonly), set(c,1)?
                   t(X) :- uniform(X,1,40). b(X) :- X < 9. a(X) :- X < 14, X \\== 8.
                   p(1). p(2). p(3). p(4). p(5). p(6). p(7). :- p(8).", Theory).
test(positives_alone, Theory =@= [(final(A, B) :- B = [A]), (final(C, D) :- D = [_|E], final(C, E))]) :-
    project_file('examples/formats/progol.pl', File),
    load_problem(File, Problem),
    learn(Problem, Theory).

:- end_tests(progol).

:- begin_tests(damaged_files).

% A few cuts, repeats and stray tokens.
damaged(Text, Damaged) :-
    string_length(Text, Length),
    random_between(0, Length, At),
    random_between(0, 12, Span),
    sub_string(Text, 0, At, _, Before),
    Resume is max(0, min(Length, At + Span - 4)),
    sub_string(Text, Resume, _, 0, After),
    random_member(Token, ["", "", ".", ". ", "?\n", "'", "\"", "/*", "%", "(", ")", ":- ", ", ", "X", "0'", "\\", "#", "[",
                          "\0\", ". :- X. ", ". X. ", ". X :- Y. ", ". :- else. ", ". :- begin_in_pos. ", ". p(). ", "-1"]),
    atomic_list_concat([Before, Token, After], Once),
    ( maybe -> Damaged = Once ; damaged(Once, Damaged) ).

test(load_or_raise_an_iso_error, [setup(set_random(seed(6))), forall(between(1, 600, Round))]) :-
    (   Round mod 2 =:= 0
    ->  single_file(":- aleph. :- set(i, 2). :- if(true). :- op(200, xfy, to). :- endif.\n", "", Text)
    ;   progol_garden(":- set(c,3), set(noise,0)?\n:- modeb(1,+any = #any)?\n:- determination(thrives/1,in/2)?", Text)
    ),
    damaged(Text, Damaged),
    with_messages(catch(with_files(['p.pl'-Damaged], loaded(_)), error(Formal, _), nonvar(Formal)), _).

:- end_tests(damaged_files).
