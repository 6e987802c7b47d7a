:- module(ferrogol_cli_settings,
          [ flag_settings/2             % +Flags, -Settings
          ]).

/** <module> The settings that a command's flags give
*/

:- use_module(library(lists), [member/2, reverse/2]).
:- use_module('../problem/settings', [resolve_settings/2]).

%!  flag_settings(+Flags, -Settings) is det.
%   The last flag for a setting wins. A wrong name or value is an error of usage.
flag_settings(Options, Settings) :-
    reverse(Options, Reversed),
    findall(Setting, ( member(Option, Reversed), option_setting(Option, Setting) ), Settings),
    catch(resolve_settings(Settings, _), error(Formal, Context), throw(ferrogol_usage(error(Formal, Context)))).

option_setting(method(Method), method(Method)).
option_setting(noisy(Noisy), noisy(Noisy)).
option_setting(time(Seconds), time(Seconds)).
option_setting(threads(Count), threads(Count)).
option_setting(set(Text), Name = Value) :-
    (   sub_atom(Text, Before, _, After, =)
    ->  sub_atom(Text, 0, Before, _, Name),
        sub_atom(Text, _, After, 0, Written),
        (   \+ memberchk(Name, [train_pos, train_neg, test_pos, test_neg]),
            catch(term_to_atom(Value, Written), error(_, _), fail),
            ground(Value)
        ->  true
        ;   Value = Written
        )
    ;   throw(ferrogol_usage("--set takes NAME=VALUE, not ~w", [Text]))
    ).
