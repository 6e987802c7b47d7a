:- use_module(library(ferrogol/problem/settings)).
:- use_module(library(ferrogol/base/spelling)).
:- use_module(library(ferrogol/problem/unsupported)).
:- use_module(support/problem_files).

:- begin_tests(settings).

value(Options, Name, Value) :- resolve_settings(Options, Settings), get_dict(Name, Settings, Value).

test(defaults, Values == [2, 4, 5000, 0, 1, bf, coverage, inf]) :-
    maplist(value([]), [i, clauselength, nodes, noise, minpos, search, evalfn, openlist], Values).
test(defaults_are_valid, forall(default_setting(Name, Default))) :-
    checked_setting(Name, Default, Value),
    Value == Default.
test(first_wins, Noise == 3) :- value([noise(3), noise = 4], noise, Noise).
test(normal_form, [forall(member(Option-Expected, [ i(2 + 1)-3, nodes(1.0e3)-1000, nodes(+inf)-inf, minacc(3/4)-0.75,
                                                    m(1r2)-0.5, searchtime(3r2)-1.5, test_pos("a.f")-['a.f'] ])), Value == Expected]) :-
    functor(Option, Name, _),
    value([Option], Name, Value).
test(refused, forall(member(Option-Parts,
                            [ noize(1)-["no setting noize", "mean noise"], 'MinPos'(1)-["mean minpos"],
                              colour(red)-["no setting colour"], noise(-1)-["noise", "-1", "at least 0"],
                              i(1.5)-["whole number"], i("3")-["whole number"], i(inf)-["whole number"],
                              minacc(75)-["from 0 to 1"], minscore(nan)-["a number"], noise(_)-["noise needs a value"],
                              evalfn(laplas)-["mean laplace"], search(scs)-["search = scs is not supported"],
                              abduce(true)-["abduce = true is not supported"], noise-["setting"] ]))) :-
    error_text(resolve_settings([Option], _), Text),
    has_text(Text, Parts).
test(no_effect_is_not_silent) :-
    with_messages(resolve_settings([caching(true), abduce(false)], _), Text),
    has_text(Text, ["caching is not supported"]),
    \+ sub_string(Text, _, _, _, abduce).
test(nearest_spelling, Near == has_eggs) :- near_spelling(has_egss, [has_legs, has_eggs], Near).
test(no_near_spelling, fail) :- near_spelling(c, [i, m], _).

documented(Page, Name) :-
    project_file(Page, File),
    read_file_to_string(File, Text, []),
    once(( member(Format, ["`~w`", "`~w/"]), format(string(Quoted), Format, [Name]), sub_string(Text, _, _, _, Quoted) )).

test(supported_are_documented, forall(default_setting(Name, _))) :- documented('docs/settings.md', Name).
test(unsupported_are_documented, forall(( unsupported_setting(Name, _) ; unsupported_command(Name/_) ))) :-
    documented('docs/aleph.md', Name).

:- end_tests(settings).
