//! Right answers and witnesses for countercheck.
