% Four generations of an invented family: the background of both problems in this folder.

parent(ada, cora). parent(ben, cora). parent(ada, dan). parent(ben, dan).
parent(eva, gus). parent(finn, gus). parent(eva, hana). parent(finn, hana).
parent(cora, ivy). parent(gus, ivy). parent(cora, jon). parent(gus, jon).
parent(kim, leo). parent(dan, leo).
parent(hana, nina). parent(max, nina).
parent(ivy, pia). parent(otto, pia). parent(ivy, rex). parent(otto, rex).
parent(sara, tom). parent(leo, tom).

female(ada). female(cora). female(eva). female(hana). female(ivy).
female(kim). female(nina). female(pia). female(sara).

male(ben). male(dan). male(finn). male(gus). male(jon).
male(leo). male(max). male(otto). male(rex). male(tom).
