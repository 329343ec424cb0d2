//! A Java process that runs `Export.java`, which describes the requests and the replies.

use std::fs;
use std::io::{self, BufRead, BufReader, PipeWriter, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow};

use crate::text;

/// The jar's name in the scratch folder. A class path cannot hold every name that a user's can.
pub(super) const JAR: &str = "alloy.jar";

/// Enough to start Java and compile the source on a busy machine.
pub(super) const START_LIMIT: Duration = Duration::from_secs(120);

const SOURCE: &str = "Export.java";
const LOG: &str = "java.log";
const FLAGS: [&str; 5] = [
    "-Xss64m",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Djava.awt.headless=true",
    "-Djava.io.tmpdir=.",
];

/// The process ends when this is dropped.
pub(super) struct Jvm {
    process: duct::Handle,
    requests: PipeWriter,
    replies: Receiver<String>,
}

impl Jvm {
    /// Starts in `scratch`, which holds the [`JAR`], and waits until the source is compiled.
    pub(super) fn start(scratch: &Path) -> Result<Self> {
        fs::write(scratch.join(SOURCE), include_str!("Export.java"))?;
        let (input, requests) = io::pipe()?;
        let (answers, output) = io::pipe()?;
        let process = duct::cmd("java", FLAGS.into_iter().chain(["-cp", JAR, SOURCE]))
            .dir(scratch)
            // Java 17 takes the encoding of file names from the locale.
            .env("LC_ALL", "C.UTF-8")
            .stdin_file(input)
            .stdout_file(output)
            .stderr_path(scratch.join(LOG))
            .unchecked()
            .start()
            .context(
                "cannot run `java`: install a JDK of version 17 or later and put it on PATH",
            )?;

        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(answers).lines().map_while(Result::ok).try_for_each(|l| sender.send(l))
        });
        let jvm = Self { process, requests, replies };
        jvm.receive(START_LIMIT).collect::<Result<Vec<_>>>().map_err(unusable(scratch))?;
        Ok(jvm)
    }

    /// Sends a request, and gives the replies as they come. After an error the process is spent.
    pub(super) fn ask(
        &self,
        request: &str,
        argument: &str,
        limit: Duration,
    ) -> impl Iterator<Item = Result<String>> {
        // If Java has ended, the missing replies say so.
        _ = writeln!(&self.requests, "{request}\t{argument}");
        self.receive(limit)
    }

    fn receive(&self, limit: Duration) -> impl Iterator<Item = Result<String>> {
        let start = Instant::now();
        std::iter::from_fn(move || {
            match self.replies.recv_timeout(limit.saturating_sub(start.elapsed())) {
                Ok(reply) => (reply != "done").then_some(Ok(reply)),
                Err(RecvTimeoutError::Timeout) => {
                    Some(Err(anyhow!("Alloy was stopped at the time limit of {limit:?}")))
                }
                Err(RecvTimeoutError::Disconnected) => Some(Err(anyhow!("Java ended early"))),
            }
        })
    }
}

impl Drop for Jvm {
    fn drop(&mut self) {
        if self.process.kill().is_ok() {
            _ = self.process.wait();
        }
    }
}

/// The error for a process that failed before any model, with the start of what it printed.
pub(super) fn unusable(scratch: &Path) -> impl FnOnce(Error) -> Error {
    move |stopped| {
        let log = fs::read(scratch.join(LOG)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let log = Some(text::excerpt(&log, 3)).filter(|log| !log.is_empty());
        let cause = log.unwrap_or(stopped.to_string());
        anyhow!("the export needs an Alloy 6.1 jar and a full JDK of version 17 or later:\n{cause}")
    }
}
