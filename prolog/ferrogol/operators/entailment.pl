% Powers, roots, implication, models and bottom sets. Included by library(ferrogol).
