:- module(ferrogol_cli_learn, []).

/** <module> ferrogol learn
*/

:- use_module(library(lists), [append/3, member/2, selectchk/3]).
:- use_module('../base/clauses', [theory_size/2]).
:- use_module('../base/printing', [write_encoded/2]).
:- use_module('../evaluate/measures', [folds_report/2]).
:- use_module('../methods/methods', [learn_task/4]).
:- use_module('../problem/method_table', [method_help/1]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/task', [task_settings/2, with_task/4]).
:- use_module('../evaluate/scoring', [theory_report/4]).
:- use_module('../base/output_file', [with_atomic_output/3]).
:- use_module(loading, [database_flag/4, keep_going_help/1, load_for_command/4]).
:- use_module(report, [print_folds/1, print_json/2, print_report/2, print_rules/1, rule_counts/3]).
:- use_module(settings, [flag_settings/2]).
:- autoload(html, [write_report/4]).
:- autoload(invent, [invented_result/3]).
:- autoload('../evaluate/held_out', [held_out_report/3]).
:- autoload('../read/tables/saved', [write_schema/3]).
:- autoload('../evaluate/diagnose', [warn_if_uncovered/2]).
:- autoload('../evaluate/validation', [fold_report/4]).

:- public synopsis/1, opt_type/3, opt_help/2, opt_meta/2, run/2, show_progress/2.

synopsis("PROBLEM [OPTION]...").

opt_type(output,  output,  atom).
opt_type(o,       output,  atom).
opt_type(report,  report,  atom).
opt_type(set,     set,     atom).
opt_type(method,  method,  atom).
opt_type(time,    time,    number).
opt_type(threads, threads, natural).
opt_type(noisy,   noisy,   boolean).
opt_type(folds,   folds,   natural).
opt_type(fold,    fold,    atom).
opt_type(invent,  invent,  boolean).
opt_type(json,    json,    boolean).
opt_type(keep_going, keep_going, boolean).
opt_type(Flag, Flag, Type) :- database_flag(Flag, Type, _, _).

opt_help(output,  "Write the theory here; an earlier file stays whole if the run fails").
opt_help(report,  "Write a page about the theory here, in HTML").
opt_help(set,     "Change a setting, such as noise=5; may be repeated").
opt_help(method,  Text) :- method_help(Text).
opt_help(time,    "Stop then with the best theory so far, as Ctrl-C does; for each fold").
opt_help(threads, "Use at most so many threads; the theory is the same").
opt_help(noisy,   "Some examples are wrong: method smallest then minimises literals plus errors").
opt_help(folds,   "Also cross-validate, on stratified folds drawn by the setting seed").
opt_help(fold,    "Only learn without fold I of K, and test on it").
opt_help(invent,  "Make the theory smaller by inventing predicates; it proves the same examples").
opt_help(json,    "Print the theory and its figures as one line of JSON").
opt_help(keep_going, Text) :- keep_going_help(Text).
opt_help(Flag, Text) :- database_flag(Flag, _, _, Text).

opt_meta(output,  'FILE').
opt_meta(report,  'FILE').
opt_meta(set,     'NAME=VALUE').
opt_meta(method,  'METHOD').
opt_meta(time,    'SECONDS').
opt_meta(threads, 'N').
opt_meta(folds,   'K').
opt_meta(fold,    'I/K').
opt_meta(Flag, Value) :- database_flag(Flag, _, Value, _).

run([Path], Options) :-
    flag_settings(Options, Settings),
    plan(Options, Plan),
    check_report_file(Path, Options),
    (   memberchk(output(File), Options)
    ->  with_atomic_output(File, Stream,
                           ( learn(Path, Options, Settings, Plan, Problem, Result),
                             write_encoded(Stream, print_result(Problem, Result)) ))
    ;   learn(Path, Options, Settings, Plan, Problem, Result)
    ),
    (   memberchk(json(true), Options)
    ->  run_keys(Path, Settings, Plan, Result, Keys),
        append(Result, Keys, All),
        print_json(user_output, All)
    ;   nonvar(File)
    ->  with_output_to(string(Figures), print_figures(Result)),
        write(user_error, Figures)
    ;   write_encoded(user_output, print_result(Problem, Result))
    ).

check_report_file(Path, Options) :-
    (   memberchk(report(Page), Options),
        ( Other = Path ; memberchk(output(Other), Options) ),
        absolute_file_name(Page, One),
        absolute_file_name(Other, Another),
        same_file(One, Another),
        ( exists_file(One) ; \+ access_file(One, exist) )
    ->  throw(ferrogol_usage("--report would overwrite ~w", [Other]))
    ;   true
    ).

plan(Options, fold(Number, Count)) :-
    memberchk(fold(Text), Options),
    !,
    (   \+ memberchk(folds(_), Options),
        catch(term_to_atom(Number/Count, Text), error(_, _), fail),
        integer(Number), integer(Count), between(1, Count, Number), Count >= 2
    ->  true
    ;   throw(ferrogol_usage("--fold takes I/K, with I from 1 to K and K at least 2, and goes without --folds", []))
    ).
plan(Options, folds(Count)) :-
    memberchk(folds(Count), Options),
    !,
    ( Count >= 2 -> true ; throw(ferrogol_usage("--folds takes a number from 2", [])) ).
plan(_, whole).

% The report is opened first, so that a bad path shows before the work is done.
learn(Path, Options, Settings, Plan, Problem, Result) :-
    (   memberchk(report(File), Options)
    ->  with_atomic_output(File, Page, learn(Path, Options, Settings, Plan, Page, Problem, Result))
    ;   learn(Path, Options, Settings, Plan, none, Problem, Result)
    ).

% What the background prints must not end up in the theory.
learn(Path, Options, Settings, Plan, Page, Problem, Result) :-
    set_output(user_error),
    load_for_command(Path, Options, [settings(Settings)], Problem),
    with_task(Problem, [], Task,
              ( with_progress(Task, Plan, Learned),
                ( memberchk(invent(true), Options) -> invented_result(Task, Learned, Final) ; Final = Learned ),
                with_size(Final, Result),
                (   Page == none
                ->  true
                ;   findall(Sentence, result_sentence(Result, Sentence), Sentences),
                    write_report(Page, Task, Path-Sentences, Result)
                ) )),
    set_output(user_output).

% A proof that the theory is smallest is about the theory before --invent changed it.
with_size(Result0, Result) :-
    result_theory(Result0, Theory),
    theory_size(Theory, Size),
    (   memberchk(invention([literals_before(Before), _]), Result0), Size < Before, selectchk(optimal(_), Result0, Others)
    ->  append(Others, [optimal(false), size(Size)], Result)
    ;   append(Result0, [size(Size)], Result)
    ).

result_theory(Result, Theory) :-
    memberchk(rules(Rules), Result),
    findall(Clause, ( member(Rule, Rules), memberchk(clause(Clause), Rule) ), Theory).

% These tell `ferrogol merge` which lines belong together.
run_keys(Path, Settings, Plan, Result, Keys) :-
    findall(Name-Text,
            ( member(Setting, Settings),
              ( Setting = (Name = Value) -> true ; Setting =.. [Name, Value] ),
              Name \== threads,
              format(string(Text), "~w=~w", [Name, Value]) ),
            Pairs),
    sort(1, @<, Pairs, Firsts),
    findall(Text, member(_-Text, Firsts), Texts),
    findall(Key,
            (   \+ memberchk(optimal(_), Result), Key = optimal(false)
            ;   member(Key, [problem(Path), settings(Texts)])
            ;   Plan = fold(_, Count), Key = fold_count(Count)
            ),
            Keys).

with_progress(Task0, Plan, Result) :-
    (   stream_property(user_error, tty(true))
    ->  put_dict(progress, Task0, ferrogol_cli_learn:show_progress, Task),
        call_cleanup(result(Plan, Task, Result), show_progress("", []))
    ;   result(Plan, Task0, Result)
    ).

show_progress(Format, Arguments) :-
    format(user_error, "\r\e[K~@", [format(Format, Arguments)]),
    flush_output(user_error).

result(whole, Task, [rules(Rules), training(Report), ending(Ending), clauses_tested(Tested)|More]) :-
    task{problem: Problem, positives: Positives, negatives: Negatives} :< Task,
    held_out(Task, [], _),              % Reports a fault in the test files before learning starts.
    learn_task(Task, Theory, Ending, Notes),
    ferrogol:'$problem_tested'(Problem, Tested),
    rule_counts(Task, Theory, Rules),
    theory_report(Task, Theory, Positives-Negatives, Report),
    held_out(Task, Theory, Held),
    append(Held, Notes, More),
    (   Ending == finished,
        ( Positives =:= 0 ; \+ memberchk(optimal(_), Notes) ),
        \+ problem_part(Problem, database(_, _)),
        ( \+ memberchk(fn(0), Report) ; memberchk(tp(0), Report) ; member(Fact, Theory), ground(Fact) )
    ->  warn_if_uncovered(Task, Theory)
    ;   true
    ).
result(folds(Count), Task, Result) :-
    result(whole, Task, Whole),
    (   \+ memberchk(ending(interrupt), Whole),
        catch(findall(Fold, fold_report(Task, Count, _, Fold), Folds), ferrogol_interrupt, fail)
    ->  folds_report(Folds, Report),
        append(Whole, [cross_validation(Report)], Result)
    ;   print_message(warning, format("Cross-validation was interrupted", [])),
        Result = Whole
    ).
result(fold(Number, Count), Task, [rules(Rules), test(Report)]) :-
    once(fold_report(Task, Count, Number, Report)),
    memberchk(theory(Theory), Report),
    rule_counts(Task, Theory, Rules).

held_out(Task, _, []) :- task_settings(Task, _{test_pos: [], test_neg: []}), !.
held_out(Task, Theory, [test(Report)]) :- held_out_report(Task, Theory, Report).

print_result(Problem, Result) :-
    memberchk(rules(Rules), Result),
    (   problem_part(Problem, database(_, _))
    ->  result_theory(Result, Theory),
        write_schema(current_output, Problem, Theory)
    ;   true
    ),
    print_rules(Rules),
    print_figures(Result).

print_figures(Result) :-
    forall(member(Item, Result), ignore(print_item(Item))),
    forall(result_sentence(Result, Sentence), format("% ~s~n", [Sentence])).

result_sentence(Result, Sentence) :-
    memberchk(optimal(Optimal), Result),
    memberchk(size(Size), Result),
    (   Optimal == true -> Claim = "This is proved to be the smallest program" ; Claim = "It is not proved to be the smallest" ),
    format(string(Sentence), "~d literals. ~s.", [Size, Claim]).
result_sentence(Result, Sentence) :-
    member(Note, Result),
    arg(1, Note, Sentences),
    is_list(Sentences),
    member(Sentence, Sentences),
    string(Sentence).

print_item(training(Report)) :- print_report("Training examples", Report).
print_item(test(Report)) :-
    (   memberchk(fold(Number), Report)
    ->  format(string(Title), "Test examples of fold ~d", [Number])
    ;   Title = "Test examples"
    ),
    print_report(Title, Report).
print_item(sample(Rows)) :- format("% The rules were learned from a sample of ~D rows; --sample changes that.~n", [Rows]).
print_item(invention([literals_before(Before), literals_after(After)])) :-
    (   After < Before
    ->  format("% Invented predicates took the theory from ~d literals to ~d.~n", [Before, After])
    ;   format("% No invented predicate makes the theory smaller.~n")
    ).
print_item(ending(time)) :- format("% The time ran out. This is the best theory so far.~n").
print_item(ending(interrupt)) :- format("% Learning was interrupted. This is the best theory so far.~n").
print_item(cross_validation(Report)) :- format("%~n"), print_folds(Report).
