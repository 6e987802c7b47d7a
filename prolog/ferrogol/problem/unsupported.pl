:- module(ferrogol_unsupported,
          [ unsupported_setting/2,      % ?Name, ?Treatment
            unsupported_value/2,        % +Name, +Value
            unsupported_command/1,      % ?Name/Arity
            refuse_command/1            % +Name/Arity
          ]).

/** <module> The settings and commands of Aleph's that Ferrogol does not have

None is ignored silently. One that would change the theory is an error. One that would change only Aleph's speed or
its trace is a warning.
*/

:- use_module(library(lists), [member/2]).

%!  unsupported_setting(?Name, ?Treatment) is nondet.
%
%   Treatment is `only(Value)` if the setting may be given just that Value, because that is what Ferrogol does anyway.
%   It is `no_effect(Why)` if any value is accepted with a warning.

unsupported_setting(Name, only(Value)) :-
    member(Name-Value,
           [abduce-false, best-none, proof_strategy-restricted_sld, updateback-true]).
unsupported_setting(Name, no_effect(Why)) :-
    without_effect(Why, Names),
    member(Name, Names).

without_effect('it tunes Aleph\'s implementation',
               [ cache_clauselength, caching, lazy_bottom, lazy_negs, lazy_on_contradiction, lazy_on_cost,
                 optimise_clauses, skolemvars, stage, store_bottom, version ]).
without_effect('the settings depth and inferences bound a proof', [prooftime]).
without_effect('it belongs to a search or a command that is not supported',
               [ clauses, max_abducibles, pos_fraction, scs_percentile, scs_prob, scs_sample, scs_type, uniform_sample ]).

%!  unsupported_value(+Name, +Value) is semidet.
%
%   Ferrogol has the setting Name, but not this Value of Aleph's.

unsupported_value(search, Value) :- memberchk(Value, [ar, ic, scs, mcmc]).
unsupported_value(evalfn, mse).

%!  unsupported_command(?Indicator) is nondet.
%
%   Indicator is one of Aleph's commands that Ferrogol does not have.

unsupported_command(Name/Arity) :-
    member(Name, [induce_constraints, induce_theory, addgcws, sphyp]),
    member(Arity, [0, 1]).
unsupported_command(Indicator) :-
    member(Indicator, [abducible/1, addgcws_i/1, sphyp_i/1, model/1]).

%!  refuse_command(+Indicator) is det.
%
%   Raises the error that says that the command Indicator is not supported.

refuse_command(Indicator) :-
    throw(error(existence_error(command, Indicator), ferrogol_unsupported)).

:- multifile prolog:message//1.

prolog:message(error(existence_error(command, Indicator), Context)) -->
    { Context == ferrogol_unsupported },
    [ 'Aleph\'s command ~q is not supported'-[Indicator] ].
