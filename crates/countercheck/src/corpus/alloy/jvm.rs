//! A Java process that runs `Export.java`, which describes the requests and the replies.

use std::fs;
use std::io::{self, BufRead, BufReader, PipeWriter, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::AlloyError;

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

/// Why the replies to a request did not end.
#[derive(Debug, thiserror::Error)]
pub(super) enum Stopped {
    #[error("Alloy was stopped at the time limit of {0:?}")]
    TooSlow(Duration),
    #[error("Java ended early")]
    Ended,
}

/// The process ends when this is dropped.
pub(super) struct Jvm {
    process: duct::Handle,
    requests: PipeWriter,
    replies: Receiver<String>,
}

impl Jvm {
    /// Starts in `scratch`, which holds the [`JAR`], and waits until the source is compiled.
    pub(super) fn start(scratch: &Path) -> Result<Self, AlloyError> {
        let failed = AlloyError::at(scratch);
        fs::write(scratch.join(SOURCE), include_str!("Export.java")).map_err(&failed)?;
        let (input, requests) = io::pipe().map_err(&failed)?;
        let (answers, output) = io::pipe().map_err(&failed)?;
        let process = duct::cmd("java", FLAGS.into_iter().chain(["-cp", JAR, SOURCE]))
            .dir(scratch)
            // Java 17 takes the encoding of file names from the locale.
            .env("LC_ALL", "C.UTF-8")
            .stdin_file(input)
            .stdout_file(output)
            .stderr_path(scratch.join(LOG))
            .unchecked()
            .start()
            .map_err(AlloyError::NoJava)?;

        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(answers).lines().map_while(Result::ok).try_for_each(|l| sender.send(l))
        });
        let jvm = Self { process, requests, replies };
        jvm.receive(START_LIMIT)
            .try_for_each(|reply| reply.map(drop))
            .map_err(unusable(scratch))?;
        Ok(jvm)
    }

    /// Sends a request, and gives the replies as they come. After an error the process is spent.
    pub(super) fn ask(
        &self,
        request: &str,
        argument: &str,
        limit: Duration,
    ) -> impl Iterator<Item = Result<String, Stopped>> {
        // If Java has ended, the missing replies say so.
        _ = writeln!(&self.requests, "{request}\t{argument}");
        self.receive(limit)
    }

    fn receive(&self, limit: Duration) -> impl Iterator<Item = Result<String, Stopped>> {
        let start = Instant::now();
        std::iter::from_fn(move || {
            match self.replies.recv_timeout(limit.saturating_sub(start.elapsed())) {
                Ok(reply) => (reply != "done").then_some(Ok(reply)),
                Err(RecvTimeoutError::Timeout) => Some(Err(Stopped::TooSlow(limit))),
                Err(RecvTimeoutError::Disconnected) => Some(Err(Stopped::Ended)),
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
pub(super) fn unusable(scratch: &Path) -> impl FnOnce(Stopped) -> AlloyError {
    move |stopped| {
        let log = fs::read(scratch.join(LOG)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let lines: Vec<_> = log.lines().take(3).map(super::printable).collect();
        AlloyError::Unusable(if lines.is_empty() { stopped.to_string() } else { lines.join("\n") })
    }
}
