:- use_module(library(ferrogol/duce)).
:- use_module(library(ferrogol/base/clauses), [clause_parts/3, parts_clause/3, theory_size/2]).
:- use_module(library(random)).
:- use_module(library(thread), [concurrent_maplist/3]).
:- use_module(library(time)).

:- begin_tests(duce).

normal(Clauses, Normal) :-
    findall(Head-Set, (member(Clause, Clauses), clause_parts(Clause, Head, Body), sort(Body, Set)), Rules),
    msort(Rules, Normal).

gives(Operator, Rules, Expected) :-
    duce(Rules, Theory, [oracle(none), operators([Operator])]),
    normal(Theory, Normal),
    normal(Expected, Wanted),
    assertion(Normal == Wanted).

three([(h :- a, b, c, d), (h :- a, b, c, e), (h :- a, b, c, f)]).

test(truncation) :- three(Rules), gives(truncation, Rules, [(h :- a, b, c)]).
test(intra_construction) :-
    three(Rules),
    gives(intra_construction, Rules, [(h :- a, b, c, concept_1), (concept_1 :- d), (concept_1 :- e), (concept_1 :- f)]).
test(inter_construction) :-
    gives(inter_construction, [(g :- a, b, c, d, e), (h :- a, b, c, d, f)],
          [(g :- concept_1, e), (h :- concept_1, f), (concept_1 :- a, b, c, d)]).
test(absorption) :- gives(absorption, [(g :- a, b, c), (h :- a, b)], [(g :- h, c), (h :- a, b)]).
test(identification) :- gives(identification, [(h :- a, b, c), (h :- a, k)], [(h :- a, k), (k :- b, c)]).
test(dichotomisation) :-
    gives(dichotomisation, [(x :- a, b, c, d), (x :- a, b, c, e), (not_x :- a, b, c, f), (not_x :- a, b, c, g)],
          [(x :- a, b, c, concept_1), (not_x :- a, b, c, not_concept_1),
           (concept_1 :- d), (concept_1 :- e), (not_concept_1 :- f), (not_concept_1 :- g)]).
test(macro_saves_where_intra_construction_cannot) :-
    Rules = [(g :- a, p, q), (g :- a, r, s), (h :- b, p, q), (h :- b, r, s)],
    gives(intra_construction, Rules, Rules),
    gives(macro, Rules, [(g :- a, concept_1), (h :- b, concept_1), (concept_1 :- p, q), (concept_1 :- r, s)]).
test(a_denial_holds_truncation_back, Theory == [(h :- a, b, c, concept_1)|Rest]) :-
    Denials = [(false :- a, b, c), (false :- a, b, d, e, f), (false :- a, c, d, e, f), (false :- b, c, d, e, f)],
    three(Three),
    append(Three, Denials, Rules),
    duce(Rules, Theory),
    Rest = [(concept_1 :- d), (concept_1 :- e), (concept_1 :- f)|Denials].
test(a_concept_goes_with_its_last_use, Theory == [(g :- p(g)), (h :- p(h)), (k :- p(k))]) :-
    findall(Rule, ( member(Head, [g, h, k]), member(Rule, [(Head :- p(Head)), (Head :- p(Head), a, b, c, d, e, f, i, j, l, m)]) ), Rules),
    duce(Rules, Theory, [oracle(none), operators([inter_construction, truncation])]).
test(classes_stay_out_of_bodies, Theory == Rules) :-
    Rules = [(g :- a, b, c), (h :- a, b)],
    duce(Rules, Theory, [oracle(none), operators([absorption]), classes([g, h])]).
test(default_names_avoid_given_ones, Last == (concept_2 :- f)) :-
    duce([(h :- a, b, concept_1, d), (h :- a, b, concept_1, f)], Theory, [operators([intra_construction])]),
    last(Theory, Last).
test(no_rules, Theory == []) :- duce([], Theory).

naming(Name, concept(intra_construction, _, _, _), name(Name)).

test(the_oracle_names, Theory == [(h :- a, b, c, k), (k :- d), (k :- e), (k :- f)]) :-
    three(Rules), duce(Rules, Theory, [oracle(naming(k))]).
test(a_name_in_use, [forall(member(Name, [a, h, halt, true, dynamic])), error(permission_error(create, concept, Name))]) :-
    three(Rules), duce(Rules, _, [oracle(naming(Name))]).
test(stop, Theory == Rules) :- three(Rules), duce(Rules, Theory, [oracle([_, stop]>>true)]).
test(bad_answer, error(domain_error(duce_answer, maybe))) :- three(Rules), duce(Rules, _, [oracle([_, maybe]>>true)]).
test(bad_option, error(domain_error(option, oracel(none)))) :- duce([], _, [oracel(none)]).
test(bad_operator, error(domain_error(duce_operator, fold))) :- duce([], _, [operators([fold])]).
test(variables, error(domain_error(propositional_rule, _))) :- duce([(p(X) :- q(X))], _).

% A body uses only lower numbers, so the program is not recursive.
random_program(Seed, Program) :-
    set_random(seed(Seed)),
    random_between(1, 20, Length),
    findall(Clause,
            ( between(1, Length, _),
              random_between(7, 11, Head),
              findall(s(Part), (between(1, 9, Part), Part < Head, ( Part < 7 -> maybe(0.6) ; maybe(0.2) )), Body),
              parts_clause(s(Head), Body, Clause) ),
            Clauses),
    list_to_set(Clauses, Program).

entails(Program, Clause) :-
    clause_parts(Clause, Head, Facts),
    proved(Head, Program, Facts), !.

proved(Goal, _, Facts) :- memberchk(Goal, Facts), !.
proved(Goal, Program, Facts) :-
    member(Clause, Program),
    clause_parts(Clause, Goal, Body),
    forall(member(Part, Body), proved(Part, Program, Facts)).

test(the_theory_entails_the_rules) :-
    forall(( between(1, 100, Seed), random_program(Seed, Rules), member(Oracle, [data, none]) ),
           ( duce(Rules, Theory, [oracle(Oracle)]),
             maplist(theory_size, [Rules, Theory], [Before, After]),
             assertion(After =< Before),
             assertion(maplist(entails(Theory), Rules)) )).

refusing(Log, Question, no) :-
    arg(1, Log, Asked),
    assertion(\+ memberchk(Question, Asked)),
    nb_setarg(1, Log, [Question|Asked]).

test(nothing_is_asked_twice) :-
    forall(( between(1, 30, Seed), random_program(Seed, Rules), member(Consistent, [true, false]) ),
           ( duplicate_term(log([]), Log),
             duce(Rules, Theory, [oracle(refusing(Log)), consistent(Consistent)]),
             normal(Rules, Normal),
             assertion(normal(Theory, Normal)) )).

test(threads_agree, Together == Alone) :-
    findall(Rules, (between(1, 16, Seed), random_program(Seed, Rules)), Programs),
    maplist(duce, Programs, Alone),
    concurrent_maplist(duce, Programs, Together).

test(a_time_limit_stops_the_search, Stop == time_limit_exceeded) :-
    set_random(seed(1)),
    findall(Rule, ( between(1, 5000, _), random_between(1, 9, Head),
                    findall(s(Place, Value), (between(1, 20, Place), random_between(1, 3, Value)), Body),
                    parts_clause(h(Head), Body, Rule) ),
            Rules),
    catch(call_with_time_limit(0.05, duce(Rules, _)), Stop, true).

test(the_sample_is_legitimate_and_of_the_stated_size) :-
    forall(( between(1, 200, Seed), random_program(Seed, Program) ),
           ( characteristic_sample(Program, Sample),
             normal(Program, Rules),
             findall(Head, (member(Head-_, Rules), member(_-Body, Rules), memberchk(Head, Body)), Found),
             sort(Found, Referenced),
             maplist(length, [Program, Referenced, Sample], [P, Ps, E]),
             assertion(E =:= P - Ps),
             assertion(maplist(entails(Program), Sample)),
             assertion(\+ (member(Symbol, Referenced), sub_term(Symbol, Sample))) )).
test(a_recursive_program_has_no_sample, error(domain_error(non_recursive_program, p))) :-
    characteristic_sample([(h :- a, p), (p :- b, p), (p :- c)], _).
test(a_long_chain, Sample == [(s(0) :- s(100000))]) :-
    findall((s(Last) :- s(Next)), (between(1, 100000, Next), Last is Next - 1), Program),
    characteristic_sample(Program, Sample).

with_file(Text, File, Goal) :-
    tmp_file_stream(utf8, File, Out),
    write(Out, Text),
    close(Out),
    call_cleanup(once(Goal), delete_file(File)).

unexpected(Question, _) :- throw(unexpected(Question)).

test(replay, Again == Theory) :-
    three(Rules),
    with_file("", File,
              ( duce(Rules, Theory, [oracle(naming('caf\xE9\ "x"')), transcript(File)]),
                duce(Rules, _, [oracle(unexpected), replay(File), transcript(File)]),
                duce(Rules, Again, [oracle(unexpected), replay(File)]) )).
test(version_1_stays_readable, Theory == [(h :- a, b, c, k), (k :- d), (k :- e), (k :- f)]) :-
    three(Rules),
    with_file("duce_transcript(1).\nconsistent(true).\nanswer(truncation, [(h:-c, b, a)], no).
               answer(intra_construction, [(concept_1:-f), (concept_1:-e), (concept_1:-d), (h:-a, b, c, concept_1)], name(k)).",
              File, duce(Rules, Theory, [oracle(unexpected), replay(File)])).
test(an_accepted_truncation_is_tried_before_a_new_question, Theory == [(h :- a)]) :-
    three(Rules),
    with_file("duce_transcript(1). answer(truncation, [(h:-a)], yes).", File, duce(Rules, Theory, [oracle(unexpected), replay(File)])).
test(an_exception_saves_the_answers, First == answer(truncation, [(h :- a, b, c)], no)) :-
    three(Rules),
    with_file("", File,
              ( catch(duce(Rules, _, [oracle([Q, no]>>(Q = generalisation(_, _, _) -> true ; throw(out))), transcript(File)]),
                      out, true),
                read_file_to_terms(File, [_, _, First|_], []) )).
test(a_bad_option_leaves_the_transcript_as_it_was, Error-After == type_error(bool, yes)-Text) :-
    Text = "duce_transcript(1).\nconsistent(true).\nanswer(truncation, [(h:-a, b, c)], no).\n",
    with_file(Text, File,
              ( catch(duce([], _, [consistent(yes), replay(File), transcript(File)]), error(Error, _), true),
                read_file_to_string(File, After, []) )).
test(bad_transcript, [forall(member(Text, ["", "a,b\n1,2", "duce_transcript(2).", "duce_transcript(1). answer(a, b, c)."])),
                      error(domain_error(duce_transcript, _))]) :-
    with_file(Text, File, duce([], _, [replay(File)])).

:- end_tests(duce).
