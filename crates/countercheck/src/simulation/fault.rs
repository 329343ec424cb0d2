//! The faults of a simulated build: any ending, with any trigger.

use countercheck_cnf::{Case, Feature};
use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::sample::select;

use crate::seed;

/// The options of every simulated build. Each is 0 or 1.
pub(super) const OPTIONS: [&str; 2] = ["--cache", "--restart"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fault {
    pub(super) ending: Ending,
    pub(super) trigger: Trigger,
    /// How often it shows on a case that triggers it.
    pub(super) chance: f64,
}

/// From the mildest to the worst. Of several on one case, the worst shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    /// It prints a count in floating point, and a little off.
    Rounds,
    SaysApproximate,
    SaysUnknown,
    IsKilled,
    Hangs,
    Refuses,
    PrintsNothing,
    /// It catches a segfault, and then ends as a refusal does.
    Catches,
    Aborts,
    Segfaults,
    FailsAssertion(u8),
    IgnoresWeights,
    Adds(u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trigger {
    Has(Feature),
    VariablesOver(u32),
    OptionOff(&'static str),
    /// One case in so many, by the build's heuristic.
    OneIn(u64),
}

impl Fault {
    pub(super) fn is_triggered(self, case: &Case, heuristic: u8) -> bool {
        match self.trigger {
            Trigger::Has(feature) => feature.is_in(case),
            Trigger::VariablesOver(most) => case.problem.vars > most,
            Trigger::OptionOff(name) => case.options.get(name).is_some_and(|it| it == "0"),
            Trigger::OneIn(cases) => {
                case.problem.clauses.len() > 5
                    && seed::derive((&case.problem, heuristic)).is_multiple_of(cases)
            }
        }
    }
}

impl Ending {
    /// How bad it is by rule 9.
    pub(super) fn rank(self) -> u8 {
        match self {
            Self::Rounds | Self::SaysApproximate => 0,
            Self::SaysUnknown | Self::IsKilled | Self::Hangs | Self::Refuses => 1,
            Self::PrintsNothing
            | Self::Catches
            | Self::Aborts
            | Self::Segfaults
            | Self::FailsAssertion(_) => 2,
            Self::IgnoresWeights | Self::Adds(_) => 3,
        }
    }

    /// Whether only a look at the count shows it.
    pub(super) fn is_an_answer(self) -> bool {
        matches!(self.rank(), 0 | 3)
    }
}

pub(super) fn any() -> impl Strategy<Value = Fault> + Clone {
    use Ending::*;
    use Feature::*;
    let endings = select(vec![
        Rounds,
        SaysApproximate,
        SaysUnknown,
        IsKilled,
        Hangs,
        Hangs,
        Refuses,
        Refuses,
        PrintsNothing,
        Catches,
        Aborts,
        Segfaults,
        FailsAssertion(0),
        FailsAssertion(0),
        FailsAssertion(1),
        Adds(1),
        Adds(1),
        Adds(2),
    ]);
    let features = vec![
        EmptyClause,
        NoClauses,
        Tautology,
        RepeatedLiteral,
        UnitClause,
        UnusedVariable,
        LargeWeight,
        ZeroWeight,
    ];
    let triggers = prop_oneof![
        4 => select(features).prop_map(Trigger::Has),
        2 => (6..10u32).prop_map(Trigger::VariablesOver),
        1 => select(&OPTIONS[..]).prop_map(Trigger::OptionOff),
        2 => select(vec![2, 5, 50]).prop_map(Trigger::OneIn),
    ];
    let chances = select(vec![1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.5, 0.2]);
    prop_oneof![
        20 => (endings, triggers, chances).prop_map(|(ending, trigger, chance)| Fault { ending, trigger, chance }),
        1 => Just(Fault { ending: IgnoresWeights, trigger: Trigger::Has(Weights), chance: 1.0 }),
    ]
}
