//! What a user may set on a generator, and its checking.

use std::collections::BTreeMap;

/// One thing that a user may set.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// The name that users type.
    pub name: &'static str,
    /// What it sets, in a line.
    pub about: &'static str,
    pub(crate) values: Values,
}

/// The values that a parameter takes, from the first bound to the second.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Values {
    Whole(u32, u32),
    Real(f64, f64),
    List(u32, u32),
}

/// Values as a user typed them, collected from `(name, value)` pairs. The last for a name holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parameters {
    typed: BTreeMap<String, String>,
    pub(crate) max_prime: Option<u64>,
}

impl Parameters {
    /// The same, with a limit on the primes of the task `modular` other than 2^31 - 1.
    pub fn with_max_prime(self, max_prime: Option<u64>) -> Self {
        Self { max_prime, ..self }
    }
}

/// Why a generator cannot make what was asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParameterError(pub(crate) String);

impl<N: AsRef<str>, V: AsRef<str>> FromIterator<(N, V)> for Parameters {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let own = |(name, value): (N, V)| (name.as_ref().to_owned(), value.as_ref().to_owned());
        Self { typed: pairs.into_iter().map(own).collect(), max_prime: None }
    }
}

impl Values {
    fn parse(self, text: &str) -> Option<Vec<f64>> {
        let whole = |text: &str, low: u32, high: u32| {
            text.trim().parse::<u32>().ok().filter(|n| (low..=high).contains(n)).map(f64::from)
        };
        match self {
            Self::Whole(low, high) => whole(text, low, high).map(|n| vec![n]),
            Self::Real(low, high) => {
                text.trim().parse().ok().filter(|x| (low..=high).contains(x)).map(|x| vec![x])
            }
            Self::List(low, high) => text.split(',').map(|item| whole(item, low, high)).collect(),
        }
    }

    fn describe(self) -> String {
        match self {
            Self::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Self::Real(low, high) => format!("a number from {low} to {high}"),
            Self::List(low, high) => format!("whole numbers from {low} to {high}, between commas"),
        }
    }
}

/// Parameters that one generator has, each with a value in its range.
#[derive(Clone, Debug)]
pub(crate) struct Settings(BTreeMap<&'static str, Vec<f64>>);

impl Settings {
    pub(crate) fn read(
        generator: &str,
        known: &[Parameter],
        given: &Parameters,
    ) -> Result<Self, ParameterError> {
        let read_one = |(name, value): (&String, &String)| {
            let Some(parameter) = known.iter().find(|it| it.name == name) else {
                let names: Vec<_> = known.iter().map(|parameter| parameter.name).collect();
                let names = if names.is_empty() { "none".into() } else { names.join(", ") };
                return Err(format!(
                    "the generator {generator} has no parameter `{name}`; it has {names}"
                ));
            };
            let wrong =
                || format!("`{name}` must be {}, not `{value}`", parameter.values.describe());
            let numbers = parameter.values.parse(value).ok_or_else(wrong)?;
            Ok((parameter.name, numbers))
        };
        given.typed.iter().map(read_one).collect::<Result<_, _>>().map(Self).map_err(ParameterError)
    }

    pub(crate) fn real(&self, parameter: &Parameter) -> Option<f64> {
        self.0.get(parameter.name).map(|numbers| numbers[0])
    }

    pub(crate) fn whole(&self, parameter: &Parameter) -> Option<u32> {
        self.real(parameter).map(|number| number as u32)
    }

    pub(crate) fn list(&self, parameter: &Parameter) -> Option<Vec<u32>> {
        self.0.get(parameter.name).map(|numbers| numbers.iter().map(|&n| n as u32).collect())
    }
}
