//! Property testing for model counters, SAT and QBF solvers and samplers.
