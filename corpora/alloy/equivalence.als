-- Equivalence relations on a set of labelled elements.

sig Element { same: set Element }

fact {
  all x: Element | x in x.same
  same = ~same
  same.same in same
}

-- expected: 15; the Bell number B(4)
run four {} for exactly 4 Element

-- expected: 203; the Bell number B(6)
run six {} for exactly 6 Element
