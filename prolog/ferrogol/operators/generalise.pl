% Subsumption, flattening, partitions, inverse resolution and saturation. Included by library(ferrogol).
