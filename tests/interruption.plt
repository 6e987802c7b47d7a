/* Long work stops within 200 ms of a signal. The time is processor time, so a busy machine fails no test. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(process)).
:- use_module(library(time)).
:- use_module(support/long_work).
:- use_module(support/problem_files).
:- use_module(support/shell).

% INTERRUPT_AFTER=5 listens for longer.
seconds(Seconds) :- ( getenv('INTERRUPT_AFTER', Text) -> atom_number(Text, Seconds) ; Seconds = 0.25 ).

% Signals Goal every 10 ms until it has had its time. Gap is the longest that it left one unanswered.
longest_gap(Goal, Gap) :-
    seconds(Seconds),
    statistics(process_cputime, Start),
    End is Start + Seconds,
    clock(Now),
    nb_setval(heard, Now-0),
    thread_self(Worker),
    setup_call_cleanup(thread_create(tick(Worker, End), Ticker),
                       catch(( ignore(Goal), throw(finished_early) ), enough, true),
                       ( nb_getval(heard, _-Gap0), nb_setval(heard, over), thread_send_message(Ticker, stop), thread_join(Ticker) )),
    nb_getval(thrown, Thrown),
    clock(Stopped),
    Gap is max(Gap0, Stopped - Thrown).

tick(Worker, End) :-
    thread_self(Self),
    (   thread_get_message(Self, stop, [timeout(0.01)])
    ->  true
    ;   statistics(process_cputime, Now), Now > End
    ->  thread_signal(Worker, hear(last)), thread_get_message(stop)
    ;   thread_signal(Worker, hear(more)), tick(Worker, End)
    ).

hear(Which) :-
    (   nb_getval(heard, Last-Gap0)
    ->  clock(Now),
        Gap is max(Gap0, Now - Last),
        nb_setval(heard, Now-Gap),
        ( Which == last -> nb_setval(thrown, Now), throw(enough) ; true )
    ;   true
    ).

% Both cores may be at work. In SWI-Prolog 10, `cputime` includes the threads that this one has joined.
clock(Seconds) :-
    statistics(process_cputime, All),
    catch(statistics(self_cputime, Own), error(domain_error(_, _), _), statistics(cputime, Own)),
    Seconds is max(Own, All / 2).

deep_call([]).
deep_call([_|Items]) :- deep_call(Items), is_list([]).

is_idle :-
    statistics(process_cputime, Before),
    sleep(0.05),
    statistics(process_cputime, After),
    After - Before < 0.015.

threads(Count) :- aggregate_all(count, ( thread_property(Thread, status(_)), Thread \== gc ), Count).

% Runs the launcher on a problem that takes for ever, and presses Ctrl-C once it has been read.
interrupted_command(Arguments, Status, Output) :-
    set_random(seed(1)),
    noisy_problem(300, [background(Facts), modes(Modes), positives(Positives), negatives(Negatives)]),
    endless_settings(Settings),
    findall((:- Directive), ( member(Directive, Modes) ; member(Setting, Settings), Setting =.. Parts, Directive =.. [set|Parts] ), Header),
    append([Header, Facts, [(:- writeln(ready))]], Background),
    maplist(text, [Background, Positives, Negatives], [B, F, N]),
    with_files(['p.b'-B, 'p.f'-F, 'p.n'-N], Directory,
               ( start_command([ferrogol|Arguments], [cwd(Directory), stdout(pipe(Out)), stderr(pipe(Err))], Process),
                 read_line_to_string(Err, "ready"),
                 sleep(0.7),
                 process_kill(Process, int),
                 catch(call_with_time_limit(10, read_string(Out, _, Theory)), Ball, ( process_kill(Process, kill), throw(Ball) )),
                 read_string(Err, _, Messages),
                 string_concat(Theory, Messages, Output),
                 close(Out), close(Err),
                 process_wait(Process, Status) )).

text(Terms, Text) :- with_output_to(string(Text), forall(member(Term, Terms), format("~k.~n", [Term]))).

:- begin_tests(interruption).

test(signals_are_heard, [forall(long_goal(Name, Goal)), Slow == []]) :-
    threads(Threads),
    catch(with_messages(longest_gap(Goal, Gap), _), Ball, Gap = Ball),
    debug(interruption, "~q: ~q", [Name, Gap]),
    ( number(Gap), Gap < 0.2, is_idle, threads(Threads) -> Slow = [] ; Slow = [Name-Gap] ).
test(a_problem_outlives_its_time_limits, forall(( ferrogol_method_table:method(Method, _, _, _, _), member(Threads, [1, 2]) ))) :-
    set_random(seed(2)),
    noisy_problem(60, Options),
    new_problem(Options, Used),
    new_problem(Options, Fresh),
    endless_settings(Endless),
    forall(member(Seconds, [0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.03]),
           catch(call_with_time_limit(Seconds, learn(Used, _, [method(Method), threads(Threads)|Endless])), time_limit_exceeded, true)),
    learn(Used, Theory, [nodes(100)]),
    learn(Fresh, Expected, [nodes(100)]),
    Theory =@= Expected.
test(no_bound_outlives_a_signal) :-
    new_problem([background([(q(X) :- assertz(seen(X)), retract(seen(X)))]), positives([p(a)]), settings([depth(5), inferences(500)])], Problem),
    forall(between(1, 300, _),
           ( catch(call_with_time_limit(0.001, forall(repeat, coverage(Problem, (p(Y) :- q(Y)), _, _))), time_limit_exceeded, true),
             numlist(1, 1000, List),
             deep_call(List) )).
test(a_signal_is_not_taken_for_the_background, throws(mine)) :-
    new_problem([background([(slow(_) :- sleep(0.02))]), positives([p(a), p(b), p(c)])], Problem),
    setup_call_cleanup(alarm(0.03, throw(mine), Alarm), coverage(Problem, (p(X) :- slow(X)), _, _), remove_alarm(Alarm)).
test(control_c_gives_the_theory_so_far, forall(member(Options, [['--threads', 2], ['--set', 'minpos=40', '--set', 'nodes=99999']]))) :-
    interrupted_command([learn, p|Options], exit(0), Output),
    has_text(Output, ["interrupted"]).
test(control_c_stops_foreign_code, Line == "stopped") :-
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    project_file('tests/support/long_work.pl', File),
    Goal = 'on_signal(int, _, throw), long_goal(theta_subsumes, G), \c
            catch((writeln(ready), flush_output, G), error(signal(int, _), _), writeln(stopped))',
    start_command([swipl, '-q', '-p', Path, '-g', Goal, '-t', halt, File], [stdout(pipe(Out))], Process),
    call_cleanup(( read_line_to_string(Out, "ready"),
                   sleep(0.1),
                   process_kill(Process, int),
                   call_with_time_limit(10, read_line_to_string(Out, Line)) ),
                 ( process_kill(Process, kill), process_wait(Process, _), close(Out) )).

:- end_tests(interruption).
