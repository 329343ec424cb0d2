-- Partial orders on a set of labelled elements.

sig Element { below: set Element }

fact {
  no iden & below
  below.below in below
}

-- expected: 219; the number of partial orders on 4 labelled elements
run partial {} for exactly 4 Element

-- expected: 120; 5! total orders on 5 labelled elements
run total { all disj x, y: Element | x in y.below or y in x.below } for exactly 5 Element
