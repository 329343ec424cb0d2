//! A counter, solvers and samplers with switchable faults, to test the tester.
