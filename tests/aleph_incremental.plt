/* The dialogue of induce_incremental/0, from a string and at a terminal. */
:- use_module(library(ferrogol/aleph), []).
:- use_module(support/problem_files).
:- use_module(support/shell).

lists_bias(":- mode(*, mem(+any, +list)). :- mode(1, (+list) = [-any|-list]). :- set(i, 3).
            :- determination(mem/2, mem/2). :- determination(mem/2, (=)/2).\n").

% Replies is the text that the user types.
dialogue(Replies, Goal, Output) :-
    gensym(dialogue_, Module),
    Module:use_module(library(ferrogol/aleph)),
    lists_bias(Bias),
    current_input(Keyboard),
    with_files(['p.b'-Bias], Directory,
               ( directory_file_path(Directory, p, Stem),
                 setup_call_cleanup(( open_string(Replies, In), set_input(In) ),
                                    with_output_to(string(Output), Module:( read_all(Stem), Goal )),
                                    ( set_input(Keyboard), close(In) )) )).

membership([ "mem(1, [1]).", "overgeneral.", "none.", "ok.", "ok.", "none.",
             "mem(1, [2, 1]).", "overgeneral because not(mem(1, [2, 3])).", "none.", "ok.", "ok." ]).

% util-linux's script gives the command a pseudo-terminal. Each reply is typed only once its prompt has shown.
at_terminal(Keys, Screen) :-
    lists_bias(Bias),
    project_file('as-aleph/aleph.pl', Library),
    current_prolog_flag(executable, Prolog),
    format(string(Script), ":- consult(~q).~n:- initialization((read_all(p), induce_incremental, halt)).", [Library]),
    format(string(Command), "'~w' -f none -q s.pl", [Prolog]),
    with_files(['p.b'-Bias, 's.pl'-Script], Directory,
               ( start_command([script, '-qec', Command, '/dev/null'],
                               [cwd(Directory), environment(['SHELL'='/bin/sh', 'TERM'=dumb]), stdin(pipe(In)), stdout(pipe(Out))],
                               Process),
                 call_cleanup(type_at_prompts(Keys, In, Out, "", Screen), ( close(In, [force(true)]), close(Out) )),
                 process_wait(Process, exit(0)) )).

type_at_prompts([], _, Out, Seen, Screen) :- read_string(Out, _, Rest), string_concat(Seen, Rest, Screen).
type_at_prompts([Key|Keys], In, Out, Seen0, Screen) :-
    get_char(Out, Character),
    Character \== end_of_file,
    string_concat(Seen0, Character, Seen),
    (   string_concat(_, "|: ", Seen)
    ->  write(In, Key), flush_output(In), Left = Keys
    ;   Left = [Key|Keys]
    ),
    type_at_prompts(Left, In, Out, Seen, Screen).

has_script :- current_prolog_flag(arch, Arch), sub_atom(Arch, _, _, _, linux).

:- begin_tests(incremental).

test(learns_membership, [ forall(member(Goal, [induce_incremental(Theory), ( set(interactive, true), induce_clauses(Theory) )])),
                          Theory =@= [(mem(A, B) :- B = [A|_]), (mem(C, D) :- D = [_|E], mem(C, E))] ]) :-
    membership(Lines),
    atomic_list_concat(Lines, '\n', Replies),
    dialogue(Replies, ( Goal, mem(c, [a, b, c]) ), Output),
    has_text(Output, ["Response [default:mem(1,[1])] ?", "[added new constraint]", "[negatives]\nmem(1,[2,3])."]).

test(prune_forbids_refinements_too, Theory == [mem(1, [1])]) :-
    dialogue("mem(1, [1]). prune. none. ok. ok.", induce_incremental(Theory), Output),
    has_text(Output, ["[added new prune statement]", "[definition] [prune/1]"]).

test(overspecific_adds_a_positive_which_becomes_the_default) :-
    dialogue("mem(1, [1]). overspecific because mem(2, [2]). none. ok. overspecific.", induce_incremental, Output),
    has_text(Output, ["[default:mem(2,[2])]", "[sat] [2]", "[positives]\nmem(1,[1]).\nmem(2,[2]).\nmem(A,B)."]).

test(read_all_forgets_the_examples_that_were_typed) :-
    with_files(['q.b'-""], Directory,
               ( directory_file_path(Directory, q, Stem),
                 dialogue("mem(1, [1]).", ( induce_incremental, read_all(Stem), show(sizes) ), Output) )),
    has_text(Output, ["size(pos,0)"]).

test(any_command_is_a_reply) :-
    dialogue("mem(1, [1]). covers. set(noise, 3). fail.", ( induce_incremental, setting(noise, 3) ), Output),
    has_text(Output, ["[examples covered] [1]", "[failed] [fail]"]).

test(mistakes_lose_nothing, Theory =@= [mem(_, _)]) :-
    with_messages(dialogue("mem(1 [1]). okay. 7. X. mem(1, [1]). yes. overgeneral because 3. ok.", induce_incremental(Theory), Output),
                  Errors),
    has_text(Errors, ["Syntax error", "no modeh matches it", "yes/0", "overgeneral because not(Example)"]),
    has_text(Output, ["[positives]\nmem(1,[1]).\n\n"]).

test(a_typed_hypothesis, Label == [0, 0, 2]) :-
    dialogue("mem(A, B) :- B = [A|_].", ( rdhyp, hypothesis(_, _, Label), addhyp, mem(1, [1]), rmhyp, \+ hypothesis(_, _, _) ), _).

% Ctrl-D leaves the questions about a clause, and then those about examples.
test(at_a_terminal, condition(has_script)) :-
    membership(Lines),
    maplist([Line, Key]>>( Line == "none." -> Key = "\4\" ; string_concat(Line, "\n", Key) ), Lines, Keys0),
    append(Keys0, ["\4\", "\4\"], Keys),
    at_terminal(Keys, Screen),
    has_text(Screen, ["\"overgeneral.\" to add clause as a constraint", "[Rule 2]", "B=[C|D], mem(A,D).", "[time taken]"]).

:- end_tests(incremental).
