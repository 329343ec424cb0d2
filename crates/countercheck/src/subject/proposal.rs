//! The values to try: those of the help, as the profile amends them.

use std::collections::{BTreeMap, BTreeSet};

use countercheck_cnf::Options;
use countercheck_subject::options::{Described, describe};
use countercheck_subject::profile::Profile;

#[derive(Default)]
pub(crate) struct Proposal {
    pub(crate) values: BTreeMap<String, Vec<String>>,
    pub(crate) defaults: Options,
    /// Every option that the help has.
    pub(crate) described: BTreeSet<String>,
    /// The options whose 0 would be divided by, if only on formulas that reach that code.
    divisors: BTreeSet<String>,
    /// The options of which the help says that they change what is computed.
    pub(crate) other_questions: BTreeSet<String>,
    /// The options that are not even tried, each with the reason.
    pub(crate) left_out: BTreeMap<String, String>,
}

impl Proposal {
    pub(crate) fn new(help: &str, profile: &Profile) -> Self {
        let bare = |word: &str| word.split('=').next().unwrap_or_default().to_owned();
        let mut proposal = Self { values: profile.options.clone(), ..Self::default() };
        for Described { name, flags, default, divides, changes_question, values } in describe(help)
        {
            let is_it = |word: &str| flags.contains(&bare(word));
            let own_name = profile.options.keys().find(|name| is_it(name));
            proposal.described.insert(own_name.unwrap_or(&name).clone());
            proposal.defaults.extend(default.map(|it| (own_name.unwrap_or(&name).clone(), it)));
            if let Some(own_name) = own_name {
                // A capacity goes wrong at 0, whatever other values the profile has thought of.
                let (own, zero) =
                    (proposal.values.entry(own_name.clone()).or_default(), "0".to_owned());
                let is_skipped = profile.skip_options.iter().any(|it| is_it(it));
                if values.is_ok_and(|it| it.contains(&zero))
                    && !own.contains(&zero)
                    && !(divides || changes_question || is_skipped)
                {
                    own.push(zero);
                }
                continue;
            }
            let values = match values {
                _ if profile.all_args().any(is_it) => Err("the arguments set it already"),
                _ if profile.skip_options.iter().any(|it| is_it(it)) => Err("the profile skips it"),
                values => values,
            };
            proposal.divisors.extend(divides.then(|| name.clone()));
            proposal.other_questions.extend(changes_question.then(|| name.clone()));
            match values {
                Ok(values) => drop(proposal.values.insert(name, values)),
                Err(why) => drop(proposal.left_out.insert(name, why.into())),
            }
        }
        proposal
    }

    pub(crate) fn is_divided_by(&self, name: &str, value: &str) -> bool {
        value == "0" && self.divisors.contains(name)
    }
}
