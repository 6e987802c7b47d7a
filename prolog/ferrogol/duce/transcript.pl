:- module(ferrogol_duce_transcript,
          [ with_transcript/5,          % +Options, +Default, -Consistent, -Transcript, :Goal
            recorded_answer/3,          % +Transcript, +Question, -Answer
            accepted_truncations/2,     % +Transcript, -Rules
            record_answer/3             % +Transcript, +Question, +Answer
          ]).

/** <module> Saves an oracle's answers, and replays them

docs/duce.md gives the format. An answer is looked up by its question and not by its place in the file, so a transcript
stays usable when the rules or the search change.

`Transcript` is `transcript(Answers, Entries, Out)`. Entries are the terms of the replayed file, and Answers is an assoc
from its questions to their answers. Out is the stream on which answers are recorded, or `none`.
*/

:- use_module('../base/clauses', [clause_parts/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(error), [must_be/2, type_error/2]).
:- use_module(library(lists), [member/2]).
:- autoload(thresholds, [without_implied/2]).
:- autoload('../base/output_file', [with_atomic_output/3]).
:- autoload('../base/printing', [write_fact/2]).
:- autoload('../base/text_file', [with_text_file/3]).

:- meta_predicate with_transcript(+, +, -, -, 0).

%!  with_transcript(+Options, +Default, -Consistent, -Transcript, :Goal) is semidet.
%   Calls Goal once, with the Transcript that the options replay/1 and transcript/1 ask for. Consistent is the value of
%   the option consistent/1, or else that of the replayed run, or else Default.
with_transcript(Options, Default, Consistent, transcript(Answers, Entries, Out), Goal) :-
    (   memberchk(replay(Replay), Options)
    ->  with_text_file(Replay, In, read_transcript(In, Entries))
    ;   Entries = []
    ),
    once(( memberchk(consistent(Consistent), Options)
         ; memberchk(consistent(Consistent), Entries)
         ; Consistent = Default
         )),
    must_be(nonvar, Consistent),
    ( memberchk(Consistent, [true, false]) -> true ; type_error(bool, Consistent) ),
    empty_assoc(Empty),
    foldl(index_entry(without_implied), Entries, Empty, Equivalent),
    foldl(index_entry(=), Entries, Equivalent, Answers),
    (   memberchk(transcript(File), Options)
    ->  with_atomic_output(File, Out, recording(Out, Consistent, Entries, Goal, Error)),
        ( var(Error) -> true ; throw(Error) )
    ;   Out = none,
        once(Goal)
    ).

% All the replayed answers are copied, whether they are used or not. If Goal throws, Error is bound, so that the answers
% so far can be saved first. If there are none, the exception passes at once, and an older file stays as it was.
recording(Out, Consistent, Entries, Goal, Error) :-
    format(Out, "duce_transcript(1).~nconsistent(~q).~n", [Consistent]),
    line_count(Out, Start),
    forall(( member(Entry, Entries), Entry = answer(_, _, _) ), write_fact(Out, Entry)),
    catch(Goal, Error, ( line_count(Out, Start) -> throw(Error) ; true )).

%!  recorded_answer(+Transcript, +Question, -Answer) is semidet.
recorded_answer(transcript(Answers, _, _), Question, Answer) :-
    \+ empty_assoc(Answers),
    question_entry(Question, Operator, New),
    question_key(=, Operator, New, Key),
    get_assoc(Key, Answers, Answer).

%!  accepted_truncations(+Transcript, -Rules) is det.
%   Rules are the lists `[Head|Body]` of the truncations that were accepted, in their order.
accepted_truncations(transcript(_, Entries, _), Rules) :-
    findall([Head|Body],
            ( member(answer(truncation, [Rule], yes), Entries), rule_key(without_implied, Rule, Head-Body) ),
            Rules).

%!  record_answer(+Transcript, +Question, +Answer) is det.
%   `stop` is not recorded, so that a replay asks that question again and goes on.
record_answer(transcript(_, _, Out), Question, Answer) :-
    (   ( Out == none ; Answer == stop )
    ->  true
    ;   question_entry(Question, Operator, New),
        write_fact(Out, answer(Operator, New, Answer))
    ).

question_entry(generalisation(Operator, _, New), Operator, New).
question_entry(concept(Operator, _, _, New), Operator, New).

question_key(Simplify, Operator, Clauses, Operator-Sorted) :-
    maplist(rule_key(Simplify), Clauses, Keys),
    sort(Keys, Sorted).

rule_key(Simplify, Clause, Head-Sorted) :-
    clause_parts(Clause, Head, Body),
    call(Simplify, Body, Simple),
    sort(Simple, Sorted).

% A later answer replaces an earlier one. An answer about a rule with an implied threshold also answers the
% question about the rule without it, unless that has an answer of its own.
index_entry(Simplify, Entry, Answers0, Answers) :-
    (   Entry = answer(Operator, New, Answer)
    ->  question_key(Simplify, Operator, New, Key),
        put_assoc(Key, Answers0, Answer, Answers)
    ;   Answers = Answers0
    ).

read_transcript(In, Entries) :-
    catch(read_entry(In, First, _), error(syntax_error(_), _), First = none),
    (   First == duce_transcript(1)
    ->  read_entries(In, Entries)
    ;   nonvar(First), First = duce_transcript(Version)
    ->  refuse(In, 1, version(Version))
    ;   refuse(In, 1, not_a_transcript)
    ).

read_entries(In, Entries) :-
    read_entry(In, Term, Line),
    (   Term == end_of_file
    ->  Entries = []
    ;   Term == duce_transcript(1)
    ->  read_entries(In, Entries)
    ;   ground(Term), is_entry(Term)
    ->  Entries = [Term|Rest],
        read_entries(In, Rest)
    ;   refuse(In, Line, entry(Term))
    ).

read_entry(In, Term, Line) :-
    read_term(In, Term, [module(system), term_position(Position)]),
    stream_position_data(line_count, Position, Line).

is_entry(consistent(Boolean)) :-
    memberchk(Boolean, [true, false]).
is_entry(answer(Operator, New, Answer)) :-
    atom(Operator),
    is_list(New),
    ( Answer = name(Name) -> atom(Name) ; memberchk(Answer, [yes, no]) ).

refuse(In, Line, Cause) :-
    stream_property(In, file_name(File)),
    throw(error(domain_error(duce_transcript, File), ferrogol_transcript(Line, Cause))).

:- multifile prolog:message//1.

prolog:message(error(domain_error(duce_transcript, File), Context)) -->
    { nonvar(Context), Context = ferrogol_transcript(Line, Cause) },
    [ '~w:~d: '-[File, Line] ],
    cause(Cause).

cause(not_a_transcript) -->
    [ 'this is not a transcript of Duce, which starts with duce_transcript(1).' ].
cause(version(Version)) -->
    [ 'this transcript has version ~q, and this release reads version 1'-[Version] ].
cause(entry(Term)) -->
    [ 'expected answer(Operator, Rules, yes, no or name(Atom)), but found ~W'-[Term, [quoted(true), max_depth(8)]] ].
