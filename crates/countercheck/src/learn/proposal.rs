//! The values to try: those of the help, as the profile amends them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use countercheck_cnf::Options;
use countercheck_subject::options::{Described, describe};
use countercheck_subject::profile::Profile;

use crate::lab::Subject;

#[derive(Default)]
pub(super) struct Proposal {
    pub(super) values: BTreeMap<String, Vec<String>>,
    pub(super) defaults: Options,
    /// The options whose 0 would be divided by, if only on formulas that reach that code.
    pub(super) divisors: BTreeSet<String>,
    /// The options that are not even tried, each with the reason.
    pub(super) left_out: BTreeMap<String, String>,
}

impl Proposal {
    pub(super) fn new(help: &str, profile: &Profile) -> Self {
        let bare = |word: &str| word.split('=').next().unwrap_or_default().to_owned();
        let mut proposal = Self { values: profile.options.clone(), ..Self::default() };
        for Described { name, flags, default, divides, values } in describe(help) {
            let is_it = |word: &str| flags.contains(&bare(word));
            let own_name = profile.options.keys().find(|name| is_it(name));
            proposal.defaults.extend(default.map(|it| (own_name.unwrap_or(&name).clone(), it)));
            let values = match values {
                _ if own_name.is_some() => continue,
                _ if profile.all_args().any(is_it) => Err("the arguments set it already"),
                _ if profile.skip_options.iter().any(|it| is_it(it)) => Err("the profile skips it"),
                values => values,
            };
            proposal.divisors.extend(divides.then(|| name.clone()));
            match values {
                Ok(values) => drop(proposal.values.insert(name, values)),
                Err(why) => drop(proposal.left_out.insert(name, why.into())),
            }
        }
        proposal
    }
}

/// The defaults that a subject's help gives, with no value tried.
pub(crate) fn defaults(subject: &Subject) -> io::Result<Options> {
    let help = subject.runner.help()?;
    Ok(help.map(|help| Proposal::new(&help.text, subject.profile()).defaults).unwrap_or_default())
}
