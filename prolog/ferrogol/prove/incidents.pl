:- module(ferrogol_incidents,
          [ note_incident/4,            % +Task, +Kind, +Goal, +Detail
            incident/5,                 % +Problem, ?Kind, -Count, -Goal, -Detail
            warn_of_incidents/2         % +Problem, :Goal
          ]).

/** <module> A record of the goals that threw or did not end

Such a goal is an _incident_. It counts as failed, and learning goes on. At the end, the user gets one warning for
each kind of incident.
*/

:- use_module('../base/private', [restoring_bounds/1]).
:- use_module('../base/printing', [term_text/2]).
:- use_module('../problem/problem', [in_home/2]).

:- meta_predicate warn_of_incidents(+, 0).

%!  note_incident(+Task, +Kind, +Goal, +Detail) is det.
%   Counts an incident, and keeps the first of each Kind. See incident/5.
note_incident(Task, Kind, Goal, Detail) :-
    get_dict(home, Task, Home),
    with_mutex(ferrogol_incidents,
               (   retract(Home:'$incident'(Kind, Count0, First, FirstDetail))
               ->  Count is Count0 + 1,
                   assertz(Home:'$incident'(Kind, Count, First, FirstDetail))
               ;   storable(Goal, KeptGoal),
                   storable(Detail, KeptDetail),
                   assertz(Home:'$incident'(Kind, 1, KeptGoal, KeptDetail))
               )).

storable(Term, Kept) :- ( acyclic_term(Term) -> Kept = Term ; Kept = cyclic_term ).

%!  incident(+Problem, ?Kind, -Count, -Goal, -Detail) is nondet.
%   So many goals have gone wrong in one way, and Goal was the first. Kind is `threw`, with the exception
%   as Detail, or `bound`, with the name of the setting that cut the proof short.
incident(Problem, Kind, Count, Goal, Detail) :- in_home(Problem, '$incident'(Kind, Count, Goal, Detail)).

%!  warn_of_incidents(+Problem, :Goal) is semidet.
%   Calls Goal once, and then warns of each kind of incident that the problem did not have before.
warn_of_incidents(Problem, Goal) :-
    findall(Kind, incident(Problem, Kind, _, _, _), Known),
    restoring_bounds(Goal),
    forall(( incident(Problem, Kind, Count, First, Detail), \+ memberchk(Kind, Known) ),
           print_message(warning, ferrogol_incident(Kind, Count, First, Detail))).

:- multifile prolog:message//1.

prolog:message(ferrogol_incident(threw, Count, Goal, Ball)) -->
    [ 'The background threw an exception in ~D call(s), which count as failed. The first was'-[Count], nl ],
    goal(Goal), [ nl, 'which threw: ' ],
    ball(Ball).
prolog:message(ferrogol_incident(bound, Count, Goal, Setting)) -->
    [ 'The setting ~w cut ~D proof(s) short. The first was of'-[Setting, Count], nl ],
    goal(Goal).

goal(Goal) --> { term_text(Goal, Text) }, [ '    ~w'-[Text] ].

ball(error(existence_error(procedure, _:Indicator), _)) --> !, [ 'Unknown procedure: ~q'-[Indicator] ].
ball(error(Formal, Context)) --> { Formal \= resource_error(_) }, !, prolog:translate_message(error(Formal, Context)).
ball(Ball) --> [ '~W'-[Ball, [quoted(true), max_depth(3)]] ].
