:- module(ferrogol_duce,
          [ duce/2,                     % +Rules, -Theory
            duce/3,                     % +Rules, -Theory, :Options
            characteristic_sample/2     % +Program, -Examples
          ]).

/** <module> Restructure propositional rules and invent their vocabulary

Duce (Muggleton, _Inverting the Resolution Principle_) compresses a rule base by inverting resolution
steps. It proposes the rewrite that saves most symbols, and an oracle accepts, rejects or names it.

A *rule* is a ground definite clause. Each of its literals counts as one *symbol*, whatever arguments it has.
*/

:- use_module(base/core, []).
:- use_module(base/options, [checked_options/4]).
:- use_module(duce/restructure, [restructure/4]).

:- meta_predicate duce(+, -, :).

%!  duce(+Rules, -Theory) is det.
%!  duce(+Rules, -Theory, :Options) is det.
%
%   Theory entails Rules and has no more symbols. The rules for each head stand together, and invented
%   concepts come last. A rule `false :- Body` is an example in which no head is true, and is kept as it
%   is. Options:
%
%     - oracle(:Oracle)
%       `data` (the default) accepts what contradicts no example, `none` accepts everything, and `ask`
%       asks at the terminal. Any other goal is called as `call(Oracle, Question, Answer)`. Question is
%       `generalisation(Operator, Old, New)` or `concept(Operator, Name, Old, New)`, where the rules New
%       would replace the rules Old. Answer is `yes`, `no`, `name(Atom)` or `stop`; failure means `no`.
%     - consistent(+Boolean)
%       Propose only what contradicts no example. By default true for `data` and `ask`.
%     - operators(+Names)
%       Some of `truncation`, `absorption`, `identification`, `inter_construction`,
%       `intra_construction`, `dichotomisation` and `macro`. By default all.
%     - classes(+Heads)
%       Rules are classified cases: Heads exclude each other and stay out of bodies, and no symbol of a
%       given body gets a definition.
%     - transcript(+File)
%       Save the answers, also when an exception ends the run.
%     - replay(+File)
%       Take answers from a saved transcript. The oracle gets the questions that it does not answer.
%
%   ==
%   ?- duce([(g :- a,b,c,d,e), (h :- a,b,c,d,f)], Theory, [operators([inter_construction])]).
%   Theory = [(g :- e, concept_1), (h :- f, concept_1), (concept_1 :- a, b, c, d)].
%   ==
%
%   @error domain_error(propositional_rule, Rule) if Rule has a variable or several heads.
%   @error permission_error(create, concept, Name) if the oracle gives a name that is in use.

duce(Rules, Theory) :-
    duce(Rules, Theory, []).

duce(Rules, Theory, Qualified) :-
    strip_module(Qualified, Module, Given),
    checked_options(Given, [oracle, consistent, operators, classes, transcript, replay], duce/3, Options),
    restructure(Rules, Module, Options, Result),
    Theory = Result.

%!  characteristic_sample(+Program, -Examples) is det.
%
%   Examples are rules over Program's primitive symbols from which absorption and intra-construction can
%   derive Program. There is one for each clause of Program, less one for each symbol that is both defined
%   and used. Two of them may be equal, where two concepts have the same definition.
%
%   ==
%   ?- characteristic_sample([(h :- a, p), (p :- b), (p :- c)], Examples).
%   Examples = [(h :- a, b), (h :- a, c)].
%   ==
%
%   @error domain_error(non_recursive_program, Symbol) if Symbol is defined in terms of itself.

characteristic_sample(Program, Examples) :-
    ferrogol:'$characteristic_sample'(Program, Examples).
