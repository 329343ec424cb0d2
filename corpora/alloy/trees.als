-- Rooted trees and forests on a set of labelled nodes.

sig Node { parent: lone Node }

fact { no iden & ^parent }

-- expected: 625; 5^4 rooted trees on 5 labelled nodes, by Cayley's formula
run rooted { one Node - parent.Node } for exactly 5 Node

-- expected: 125; 5^3 rooted forests on 4 labelled nodes, by Cayley's formula
run forests {} for exactly 4 Node
