/* What the command line writes is whole and reads back the same, and a closed pipe ends it quietly. */
:- encoding(utf8).
:- use_module(library(process)).
:- use_module(support/problem_files).
:- use_module(support/shell).

% Standard output is closed at once.
ferrogol(Directory, Arguments, Status, Messages) :-
    start_command([ferrogol|Arguments], [cwd(Directory), stdin(null), stdout(pipe(Out)), stderr(pipe(Err))], Process),
    close(Out),
    call_cleanup(read_string(Err, _, Messages), close(Err)),
    process_wait(Process, exit(Status)).

awkward([ 'A b', 'it''s', '', '[]', [], {}, '|', ',', (:-), -, - 1, -1, -(-(1)), 'a\nb', 'ünï 文', "text", '$VAR'(1), '$VAR'('X'),
          'end_of_file', 0.1, 1r3, '/*', '%', (dynamic), (a :- b), (a, b), \+ a, f(), '\\', #, not(a), '.' ]).

:- begin_tests(output).

test(awkward_constants_read_back, Sorted == Expected) :-
    awkward(Constants),
    with_output_to(string(Facts), forall(( nth1(N, Constants, C), member(M, [a, b]) ), format("'has a'(~k, ~k).~n", [N-M, C]))),
    with_output_to(string(Positives), forall(( nth1(N, Constants, _), member(M, [a, b]) ), format("p(~k).~n", [N-M]))),
    string_concat(":- modeh(1, p(+t)). :- modeb(1, 'has a'(+t, #c)). :- determination(p/1, 'has a'/2).\n", Facts, Background),
    with_files(['p.b'-Background, 'p.f'-Positives, 'p.n'-"p(none)."], Directory,
               ( ferrogol(Directory, [learn, p, '--output', 'out.pl'], 0, _),
                 directory_file_path(Directory, 'out.pl', File),
                 read_file_to_terms(File, Terms, [encoding(utf8)]) )),
    findall(Constant, member((p(_) :- 'has a'(_, Constant)), Terms), Found),
    msort(Found, Sorted),
    msort(Constants, Expected).
test(a_failed_run_leaves_the_earlier_file,
     [ forall(member(Ending, ["broken(", ":- current_prolog_flag(pid, P), process_kill(P, int), sleep(5).",
                              ":- current_prolog_flag(pid, P), process_kill(P, term), sleep(5)."])),
       Text-Names == "earlier.\n"-['.', '..', 'out.pl', 'p.b', 'p.f', 'p.n'] ]) :-
    garden_files(Ending, Files),
    with_files(['out.pl'-"earlier.\n"|Files], Directory,
               ( ferrogol(Directory, [learn, p, '--output', 'out.pl'], 1, _),
                 directory_file_path(Directory, 'out.pl', File),
                 read_file_to_string(File, Text, []),
                 directory_files(Directory, Unsorted) )),
    msort(Unsorted, Names).
test(a_closed_pipe,
     [ forall(member(Arguments, [ ['--help'], [learn, p], [learn, p, '--json'], [check, p], [test, p, 'p.f', '--explain'],
                                  [duce, 't.csv', '--class', class] ])),
       Status == 0 ]) :-
    garden_files("", Files),
    with_files(['t.csv'-"a,class\nx,yes\ny,no\n"|Files], Directory, ferrogol(Directory, Arguments, Status, Messages)),
    \+ sub_string(Messages, _, _, _, "ERROR").

:- end_tests(output).
