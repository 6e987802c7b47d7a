:- module(ferrogol_theory, []).

/** <module> Ordinary Prolog as the theory of an operator

The foreign library loads this file when it first meets a theory that is not a list of pure Horn clauses. That
also happens after a bare use_foreign_library/1, so nothing here may load the foreign library itself.

  1. theory/source.pl reads the clauses from a list or a module.
  2. theory/steps.pl parses each body, finds the predicate that each goal refers to, and refuses side effects.
  3. theory/dataflow.pl infers which arguments each goal needs.
  4. theory/rules.pl makes Horn clauses. Each part that only Prolog can run becomes a special literal, a *call*.
  5. theory/calls.pl answers those calls while the operator works.
*/

:- reexport(theory/calls, [assume_facts/2, call_answers/5, free_scratch_module/1]).
:- reexport(theory/rules, [translate_theory/5]).
:- reexport(theory/source, [module_clauses/2]).
