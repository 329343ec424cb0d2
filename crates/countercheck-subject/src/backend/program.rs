//! A subject that is started anew for each case.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use countercheck_cnf::Case;

use super::{Backend, Reproduction, invocation, reply};
use crate::output::decode;
use crate::process::{Limits, Sandbox};
use crate::profile::Profile;
use crate::reply::Reply;

/// The most that is read of a file that the subject wrote.
const RESULT_BYTES: u64 = 16 << 20;

pub(crate) struct Program {
    pub(crate) path: PathBuf,
    pub(crate) sandbox: Arc<Sandbox>,
}

impl Backend for Program {
    fn ask(&self, profile: &Profile, case: &Case, limits: Limits, _: bool) -> io::Result<Reply> {
        let mut folder = self.sandbox.folder()?;
        for (name, text) in invocation::files(profile, case) {
            folder.write(&name, &text)?;
        }
        let arguments = invocation::arguments(profile, case, folder.path());
        let mut finished = folder.run(&self.path, &arguments, limits)?;
        if profile.uses("{result-file}", case.task())
            && let Ok(file) = File::open(folder.path().join(invocation::RESULT_FILE))
        {
            let mut result = b"\n".to_vec();
            file.take(RESULT_BYTES).read_to_end(&mut result)?;
            finished.stdout += &decode(&result);
        }
        Ok(reply(profile, case.task(), finished))
    }

    fn reproduction(&self, profile: &Profile, case: &Case) -> Option<Reproduction> {
        let mut command = vec![self.path.display().to_string()];
        command.extend(invocation::arguments(profile, case, Path::new(".")));
        Some(Reproduction { files: invocation::files(profile, case), install: None, command })
    }
}
