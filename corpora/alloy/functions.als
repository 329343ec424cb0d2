-- Functions from one labelled set to another.

sig Source { image: one Target }
sig Target {}

-- expected: 81; 3^4 functions from 4 elements to 3
run any {} for exactly 4 Source, exactly 3 Target

-- expected: 60; 5 * 4 * 3 injections from 3 elements to 5
run injective { all y: Target | lone image.y } for exactly 3 Source, exactly 5 Target

-- expected: 150; 3^5 - 3 * 2^5 + 3 surjections from 5 elements to 3
run surjective { Source.image = Target } for exactly 5 Source, exactly 3 Target
