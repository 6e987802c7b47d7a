clay(bed2).
clay(bed3).
clay(bed6).
clay(bed10).
clay(bed11).
grows_in(plant0, bed0).
grows_in(plant1, bed0).
grows_in(plant2, bed0).
grows_in(plant3, bed0).
grows_in(plant4, bed0).
grows_in(plant5, bed1).
grows_in(plant6, bed1).
grows_in(plant7, bed1).
grows_in(plant8, bed1).
grows_in(plant9, bed1).
grows_in(plant10, bed2).
grows_in(plant11, bed2).
grows_in(plant12, bed2).
grows_in(plant13, bed2).
grows_in(plant14, bed2).
grows_in(plant15, bed3).
grows_in(plant16, bed3).
grows_in(plant17, bed3).
grows_in(plant18, bed3).
grows_in(plant19, bed3).
grows_in(plant20, bed4).
grows_in(plant21, bed4).
grows_in(plant22, bed4).
grows_in(plant23, bed4).
grows_in(plant24, bed4).
grows_in(plant25, bed5).
grows_in(plant26, bed5).
grows_in(plant27, bed5).
grows_in(plant28, bed5).
grows_in(plant29, bed5).
grows_in(plant30, bed6).
grows_in(plant31, bed6).
grows_in(plant32, bed6).
grows_in(plant33, bed6).
grows_in(plant34, bed6).
grows_in(plant35, bed7).
grows_in(plant36, bed7).
grows_in(plant37, bed7).
grows_in(plant38, bed7).
grows_in(plant39, bed7).
grows_in(plant40, bed8).
grows_in(plant41, bed8).
grows_in(plant42, bed8).
grows_in(plant43, bed8).
grows_in(plant44, bed8).
grows_in(plant45, bed9).
grows_in(plant46, bed9).
grows_in(plant47, bed9).
grows_in(plant48, bed9).
grows_in(plant49, bed9).
grows_in(plant50, bed10).
grows_in(plant51, bed10).
grows_in(plant52, bed10).
grows_in(plant53, bed10).
grows_in(plant54, bed10).
grows_in(plant55, bed11).
grows_in(plant56, bed11).
grows_in(plant57, bed11).
grows_in(plant58, bed11).
grows_in(plant59, bed11).
loam(bed0).
loam(bed1).
loam(bed4).
loam(bed5).
loam(bed7).
loam(bed8).
loam(bed9).
sunny(bed1).
sunny(bed2).
sunny(bed4).
sunny(bed5).
sunny(bed7).
sunny(bed8).
sunny(bed10).
sunny(bed11).
watered(bed0).
watered(bed1).
watered(bed5).
watered(bed6).
watered(bed10).
watered(bed11).
