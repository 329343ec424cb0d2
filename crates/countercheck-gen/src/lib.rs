//! Generators, transformations and shrinking for countercheck.
