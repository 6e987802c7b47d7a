flags(learn, [output, set, method, time, threads, folds, fold, json]).
flags(test, [explain, json]).
flags(check, [time]).
flags(duce, [class, ignore, output, dot, oracle, transcript, replay, folds, seed]).

% json_keys(Arguments, Keys), where `a/Keys` names the keys of the object, or of each object in the list, under a.
json_keys([learn, 'examples/trains/trains', '--folds', 2],
          [ rules/[clause, positives, negatives], ending, clauses_tested,
            training/[tp, fn, fp, tn, accuracy, precision, recall, f1],
            cross_validation/[ tp, fn, fp, tn, accuracy, accuracy_sd, precision, precision_sd, recall, recall_sd, f1, f1_sd,
                               folds/[fold, tp, fn, fp, tn, accuracy, precision, recall, f1, theory] ] ]).
json_keys([learn, 'examples/trains/trains', '--fold', '1/2'],
          [ rules/[clause, positives, negatives], test/[fold, tp, fn, fp, tn, accuracy, precision, recall, f1, theory] ]).
json_keys([test, 'examples/krk/krk', 'tests/released/8bb3e0f/krk_theory.pl'],
          [ rules/[clause, positives, negatives], test/[tp, fn, fp, tn, accuracy, precision, recall, f1] ]).
